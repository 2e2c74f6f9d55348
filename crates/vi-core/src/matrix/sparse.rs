//! Compressed sparse rows.

use std::ops::Range;

use crate::Error;

pub(super) struct Sparse {
    starts: Vec<usize>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl Sparse {
    /// Returns the least and greatest entry too.
    pub fn new(
        rows: usize,
        columns: usize,
        mut entries: Vec<(usize, usize, f64)>,
    ) -> Result<(Self, (f64, f64)), Error> {
        let mut starts = Vec::new();
        if rows.max(columns) >= u32::MAX as usize || starts.try_reserve_exact(rows + 1).is_err() {
            return Err(Error::TooLarge { rows, columns });
        }
        entries.sort_by_key(|&(row, column, _)| (row, column));
        let mut sparse = Self {
            starts,
            columns: Vec::with_capacity(entries.len()),
            values: Vec::with_capacity(entries.len()),
        };
        let mut range = (f64::INFINITY, f64::NEG_INFINITY);
        for repeats in entries.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (row, column, _) = repeats[0];
            let value: f64 = repeats.iter().map(|entry| entry.2).sum();
            if row >= rows || column >= columns {
                return Err(Error::OutOfRange { row, column, rows, columns });
            }
            if !value.is_finite() {
                return Err(Error::NotFinite { row, column, value });
            }
            range = (range.0.min(value), range.1.max(value));
            sparse.starts.resize(row + 1, sparse.len());
            sparse.columns.push(column as u32);
            sparse.values.push(value);
        }
        sparse.starts.resize(rows + 1, sparse.len());
        if sparse.len() < rows.saturating_mul(columns) {
            range = (range.0.min(0.0), range.1.max(0.0));
        }
        Ok((sparse, range))
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    fn row(&self, row: usize) -> (&[u32], &[f64]) {
        let at = self.starts[row]..self.starts[row + 1];
        (&self.columns[at.clone()], &self.values[at])
    }

    pub fn get(&self, row: usize, column: usize) -> f64 {
        let (columns, values) = self.row(row);
        columns.binary_search(&(column as u32)).map_or(0.0, |k| values[k])
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.starts.len() - 1).flat_map(|i| {
            let (columns, values) = self.row(i);
            columns.iter().zip(values).map(move |(&j, &value)| (i, j as usize, value))
        })
    }

    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(usize, usize, f64)) {
        for i in 0..self.starts.len() - 1 {
            let (columns, values) = self.row(i);
            columns.iter().zip(values).for_each(|(&j, &value)| visit(i, j as usize, value));
        }
    }

    /// For these rows, `mx` = Mx and `mty` += Mᵀy. An empty `mx` or `y` leaves its product out.
    pub fn products(
        &self,
        rows: Range<usize>,
        (x, mx): (&[f64], &mut [f64]),
        (y, mty): (&[f64], &mut [f64]),
    ) {
        for (k, i) in rows.enumerate() {
            let (columns, values) = self.row(i);
            let entries = columns.iter().map(|&j| j as usize).zip(values);
            if let Some(out) = mx.get_mut(k) {
                *out = entries.clone().fold(0.0, |sum, (j, value)| sum + value * x[j]);
            }
            if let Some(&weight) = y.get(k).filter(|&&weight| weight != 0.0) {
                entries.for_each(|(j, value)| mty[j] += weight * value);
            }
        }
    }
}
