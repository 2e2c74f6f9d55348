//! Dense storage, one row after another.

use bregman::kernels::{maximum, minimum, vectorised};

use crate::Error;

pub(super) enum Dense {
    Bytes { entries: Vec<u8>, columns: usize },
    Floats(AlignedRows),
}

/// The numbers in a cache line.
const LINE: usize = 8;

/// Rows that each begin on a cache line, so that no vector load straddles two.
pub(super) struct AlignedRows {
    /// Its capacity is reserved once, so it never moves.
    entries: Vec<f64>,
    first: usize,
    columns: usize,
}

impl AlignedRows {
    /// Room for so many rows, if the system grants it.
    fn reserve(rows: usize, columns: usize) -> Option<Self> {
        let mut entries = Vec::<f64>::new();
        let length = rows.checked_mul(columns.next_multiple_of(LINE))?.checked_add(LINE)?;
        entries.try_reserve_exact(length).ok()?;
        let first = entries.as_ptr().align_offset(LINE * size_of::<f64>()) % LINE;
        entries.resize(first, 0.0);
        Some(Self { entries, first, columns })
    }

    fn push(&mut self, row: impl IntoIterator<Item = f64>) {
        let end = self.entries.len() + self.stride();
        self.entries.extend(row);
        self.entries.resize(end, 0.0);
    }

    /// The entries from the start of one row to that of the next.
    #[inline]
    pub fn stride(&self) -> usize {
        self.columns.next_multiple_of(LINE)
    }

    #[inline]
    pub fn row(&self, i: usize) -> &[f64] {
        &self.entries[self.first + i * self.stride()..][..self.columns]
    }
}

impl Dense {
    /// Takes each row from `fill`, and returns the least and greatest entry too.
    pub fn new(
        rows: usize,
        columns: usize,
        mut fill: impl FnMut(usize, &mut [f64]),
    ) -> Result<(Self, (f64, f64)), Error> {
        let too_large = || Error::TooLarge { rows, columns };
        let mut entries = Vec::new();
        let bytes = rows.max(1).saturating_mul(columns.max(1));
        entries.try_reserve_exact(bytes).map_err(|_| too_large())?;
        let mut dense = Self::Bytes { entries, columns };
        let mut range = (f64::INFINITY, f64::NEG_INFINITY);
        let mut row = vec![0.0; columns];
        for i in (0..rows).take_while(|_| columns > 0) {
            fill(i, &mut row);
            let (least, most) = (minimum(&row), maximum(&row));
            if !(least.is_finite() && most.is_finite()) {
                let column = row.iter().position(|x| !x.is_finite()).unwrap_or(0);
                return Err(Error::NotFinite { row: i, column, value: row[column] });
            }
            range = (range.0.min(least), range.1.max(most));
            if let Self::Bytes { entries, .. } = &mut dense
                && !(least >= 0.0 && most <= 255.0 && push_if_whole(entries, &row))
            {
                let mut floats = AlignedRows::reserve(rows, columns).ok_or_else(too_large)?;
                for earlier in entries.chunks(columns).take(i) {
                    floats.push(earlier.iter().map(|&byte| f64::from(byte)));
                }
                dense = Self::Floats(floats);
            }
            if let Self::Floats(floats) = &mut dense {
                floats.push(row.iter().copied());
            }
        }
        Ok((dense, range))
    }

    #[inline]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        match self {
            Self::Bytes { entries, columns } => f64::from(entries[row * columns + column]),
            Self::Floats(floats) => floats.entries[floats.first + row * floats.stride() + column],
        }
    }

    #[inline]
    pub fn for_each(&self, rows: usize, mut visit: impl FnMut(usize, usize, f64)) {
        for i in 0..rows {
            match self {
                Self::Bytes { entries, columns } => {
                    let row = &entries[i * columns..][..*columns];
                    row.iter().enumerate().for_each(|(j, &x)| visit(i, j, f64::from(x)));
                }
                Self::Floats(floats) => {
                    floats.row(i).iter().enumerate().for_each(|(j, &x)| visit(i, j, x));
                }
            }
        }
    }
}

/// Appends a row of numbers between 0 and 255, and says whether all of them are whole.
fn push_if_whole(entries: &mut Vec<u8>, row: &[f64]) -> bool {
    // Adding 2⁵² rounds to a whole number and leaves it in the low bits, which vectorises.
    const SHIFT: f64 = (1u64 << 52) as f64;
    let start = entries.len();
    entries.resize(start + row.len(), 0);
    vectorised(
        #[inline(always)]
        || {
            let mut whole = true;
            for (byte, &x) in entries[start..].iter_mut().zip(row) {
                *byte = (x + SHIFT).to_bits() as u8;
                whole &= (x + SHIFT) - SHIFT == x;
            }
            whole
        },
    )
}
