//! Dense storage, one row after another.

use bregman::kernels::{Isa, maximum, minimum};
use faer::Mat;

use crate::Error;

pub(super) enum Dense {
    Bytes {
        entries: Vec<u8>,
        columns: usize,
    },
    /// The transpose, so that each row is one of faer's aligned columns.
    Floats(Mat<f64>),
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
                let mut floats = Mat::new();
                floats.try_reserve(columns, rows).map_err(|_| too_large())?;
                floats.resize_with(columns, i, |j, i| f64::from(entries[i * columns + j]));
                dense = Self::Floats(floats);
            }
            if let Self::Floats(floats) = &mut dense {
                floats.resize_with(columns, i + 1, |j, _| row[j]);
            }
        }
        Ok((dense, range))
    }

    #[inline]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        match self {
            Self::Bytes { entries, columns } => f64::from(entries[row * columns + column]),
            Self::Floats(floats) => floats[(column, row)],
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
                    floats.col_as_slice(i).iter().enumerate().for_each(|(j, &x)| visit(i, j, x));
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
    Isa::active().run(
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
