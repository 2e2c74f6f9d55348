//! Compressed sparse rows.

use std::sync::OnceLock;

use bregman::kernels::{larger, smaller};

use super::sliced::Sliced;
use crate::Error;

pub(super) struct Sparse {
    starts: Vec<usize>,
    columns: Vec<u32>,
    values: Vec<f64>,
    /// M and Mᵀ, each made once its product has been asked for often enough.
    sliced: [OnceLock<Sliced>; 2],
}

impl Sparse {
    /// Returns the least and greatest entry too.
    pub fn new(
        rows: usize,
        columns: usize,
        entries: &mut [(usize, usize, f64)],
    ) -> Result<(Self, (f64, f64)), Error> {
        let mut starts = Vec::new();
        if rows.max(columns) >= u32::MAX as usize || starts.try_reserve_exact(rows + 1).is_err() {
            return Err(Error::TooLarge { rows, columns });
        }
        let mut sparse = Self::with(starts, entries.len());
        // A Jacobian comes row by row, so only each short row needs sorting.
        if !entries.is_sorted_by_key(|entry| entry.0) {
            entries.sort_by_key(|entry| entry.0);
        }
        let mut range = (f64::INFINITY, f64::NEG_INFINITY);
        for entries in entries.chunk_by_mut(|a, b| a.0 == b.0) {
            sparse.starts.resize(entries[0].0.min(rows) + 1, sparse.len());
            entries.sort_by_key(|entry| entry.1);
            for repeats in entries.chunk_by(|a, b| a.1 == b.1) {
                let (row, column, _) = repeats[0];
                let value: f64 = repeats.iter().map(|entry| entry.2).sum();
                if row >= rows || column >= columns {
                    return Err(Error::OutOfRange { row, column, rows, columns });
                } else if !value.is_finite() {
                    return Err(Error::NotFinite { row, column, value });
                }
                range = (smaller(value, range.0), larger(value, range.1));
                sparse.columns.push(column as u32);
                sparse.values.push(value);
            }
        }
        sparse.starts.resize(rows + 1, sparse.len());
        if sparse.len() < rows.saturating_mul(columns) {
            range = (range.0.min(0.0), range.1.max(0.0));
        }
        Ok((sparse, range))
    }

    fn with(starts: Vec<usize>, room: usize) -> Self {
        let (columns, values) = (Vec::with_capacity(room), Vec::with_capacity(room));
        Self { starts, columns, values, sliced: Default::default() }
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn row(&self, row: usize) -> (&[u32], &[f64]) {
        let at = self.starts[row]..self.starts[row + 1];
        (&self.columns[at.clone()], &self.values[at])
    }

    #[inline]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        let (columns, values) = self.row(row);
        columns.binary_search(&(column as u32)).map_or(0.0, |k| values[k])
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.rows()).flat_map(|i| {
            let (columns, values) = self.row(i);
            columns.iter().zip(values).map(move |(&j, &value)| (i, j as usize, value))
        })
    }

    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(usize, usize, f64)) {
        for i in 0..self.rows() {
            let (columns, values) = self.row(i);
            columns.iter().zip(values).for_each(|(&j, &value)| visit(i, j as usize, value));
        }
    }

    /// The same pattern with other values, and their least and greatest.
    pub fn map(
        &self,
        change: impl Fn(usize, usize, f64) -> f64,
    ) -> Result<(Self, (f64, f64)), Error> {
        let (mut values, mut range) =
            (Vec::with_capacity(self.len()), (f64::INFINITY, f64::NEG_INFINITY));
        for (row, column, value) in self.entries().map(|(i, j, x)| (i, j, change(i, j, x))) {
            if !value.is_finite() {
                return Err(Error::NotFinite { row, column, value });
            }
            range = (range.0.min(value), range.1.max(value));
            values.push(value);
        }
        let (starts, columns) = (self.starts.clone(), self.columns.clone());
        Ok((Self { starts, columns, values, sliced: Default::default() }, range))
    }

    /// `out` = Mx.
    pub fn product(&self, x: &[f64], out: &mut [f64]) {
        // A linear program's F has no entries.
        if self.values.is_empty() {
            return out.fill(0.0);
        }
        for (out, at) in out.iter_mut().zip(self.starts.windows(2)) {
            let entries = self.columns[at[0]..at[1]].iter().zip(&self.values[at[0]..at[1]]);
            *out = entries.fold(0.0, |sum, (&j, value)| sum + value * x[j as usize]);
        }
    }

    /// `out` = Mᵀy, from the rows whose weight is not 0.
    pub fn scatter(&self, y: &[f64], out: &mut [f64]) {
        out.fill(0.0);
        for (i, &weight) in y.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
            let (columns, values) = self.row(i);
            columns.iter().zip(values).for_each(|(&j, value)| out[j as usize] += weight * value);
        }
    }

    /// M, laid out for many products.
    pub fn sliced(&self) -> &Sliced {
        self.sliced[0].get_or_init(|| Sliced::new(self))
    }

    /// The same for Mᵀ. It adds the same terms in the same order as [`scatter`](Self::scatter) does.
    pub fn sliced_transpose(&self, columns: usize) -> &Sliced {
        self.sliced[1].get_or_init(|| {
            let mut starts = vec![0; columns + 1];
            self.columns.iter().for_each(|&j| starts[j as usize + 1] += 1);
            (0..columns).for_each(|j| starts[j + 1] += starts[j]);
            let (mut next, mut columns, mut values) =
                (starts.clone(), vec![0; self.len()], vec![0.0; self.len()]);
            self.for_each(|i, j, value| {
                (columns[next[j]], values[next[j]]) = (i as u32, value);
                next[j] += 1;
            });
            Sliced::new(&Self { starts, columns, values, sliced: Default::default() })
        })
    }
}
