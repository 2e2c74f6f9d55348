//! Matrices, stored in whichever exact form is fastest to multiply.

mod dense;
mod kernel;
mod norm;
mod product;
mod sliced;
mod sparse;
#[cfg(feature = "serde")]
mod stored;
mod symmetric;

use std::fmt;
use std::sync::{Arc, OnceLock};

use bregman::Require;

use crate::Error;
use dense::Dense;
pub(crate) use product::Workspace;
use sparse::Sparse;

/// A finite real matrix, dense or sparse. Clones share their entries.
///
/// Dense entries that all fit in a byte, such as hop counts, are stored in one.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(into = "stored::Stored", try_from = "stored::Stored"))]
pub struct Matrix {
    rows: usize,
    columns: usize,
    range: (f64, f64),
    shared: Arc<Shared>,
}

struct Shared {
    storage: Storage,
    symmetric: OnceLock<bool>,
}

enum Storage {
    Dense(Dense),
    Sparse(Sparse),
}

impl Matrix {
    /// A dense matrix from its entries, row after row.
    pub fn new(rows: usize, columns: usize, entries: &[f64]) -> Result<Self, Error> {
        Require::length("the list of entries", rows.saturating_mul(columns), entries.len())?;
        Self::dense(rows, columns, |i, row| row.copy_from_slice(&entries[i * columns..][..columns]))
    }

    /// A dense matrix from its rows.
    pub fn from_rows(rows: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let columns = rows.first().map_or(0, |row| row.as_ref().len());
        for row in rows {
            Require::length("a row of the matrix", columns, row.as_ref().len())?;
        }
        Self::dense(rows.len(), columns, |i, row| row.copy_from_slice(rows[i].as_ref()))
    }

    /// A dense matrix from `entry(row, column)`, which is called once for each, row after row.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> f64,
    ) -> Result<Self, Error> {
        Self::dense(rows, columns, |i, row| {
            row.iter_mut().enumerate().for_each(|(j, value)| *value = entry(i, j));
        })
    }

    /// A sparse matrix from `(row, column, value)` in any order. Repeated entries are added.
    pub fn sparse(
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error> {
        Self::from_entries(rows, columns, &mut Vec::from_iter(entries))
    }

    pub(crate) fn from_entries(
        rows: usize,
        columns: usize,
        entries: &mut [(usize, usize, f64)],
    ) -> Result<Self, Error> {
        let (sparse, range) = Sparse::new(rows, columns, entries)?;
        Ok(Self::with(rows, columns, range, Storage::Sparse(sparse)))
    }

    fn dense(
        rows: usize,
        columns: usize,
        fill: impl FnMut(usize, &mut [f64]),
    ) -> Result<Self, Error> {
        let (dense, range) = Dense::new(rows, columns, fill)?;
        Ok(Self::with(rows, columns, range, Storage::Dense(dense)))
    }

    fn with(rows: usize, columns: usize, range: (f64, f64), storage: Storage) -> Self {
        let range = if range.0 <= range.1 { range } else { (0.0, 0.0) };
        Self {
            rows,
            columns,
            range,
            shared: Arc::new(Shared { storage, symmetric: OnceLock::new() }),
        }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The least and the greatest entry, counting the zeros of a sparse matrix.
    pub fn range(&self) -> (f64, f64) {
        self.range
    }

    /// An entry, if the matrix has that row and column.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> Option<f64> {
        (row < self.rows && column < self.columns).then(|| match &self.shared.storage {
            Storage::Dense(dense) => dense.get(row, column),
            Storage::Sparse(sparse) => sparse.get(row, column),
        })
    }

    /// ‖M‖₂, by the Lanczos method, to about ten digits.
    pub fn norm(&self) -> f64 {
        norm::spectral_norm(self)
    }

    /// The matrix of `change(row, column, entry)`. The zeros of a sparse matrix stay as they are.
    pub fn map_stored(&self, change: impl Fn(usize, usize, f64) -> f64) -> Result<Self, Error> {
        let (rows, columns) = (self.rows, self.columns);
        match &self.shared.storage {
            Storage::Dense(dense) => {
                Self::from_fn(rows, columns, |i, j| change(i, j, dense.get(i, j)))
            }
            Storage::Sparse(sparse) => {
                let (changed, (least, most)) = sparse.map(change)?;
                let has_zeros = sparse.len() < rows.saturating_mul(columns);
                let range = if has_zeros { (least.min(0.0), most.max(0.0)) } else { (least, most) };
                Ok(Self::with(rows, columns, range, Storage::Sparse(changed)))
            }
        }
    }

    /// The number of entries that are stored, which is all of them in a dense matrix.
    pub fn stored(&self) -> usize {
        match &self.shared.storage {
            Storage::Dense(_) => self.rows * self.columns,
            Storage::Sparse(sparse) => sparse.len(),
        }
    }

    /// A distance that unequal entries are known to keep, or else 0. No entry is read.
    #[deprecated(since = "0.1.2", note = "it serves the solver alone")]
    pub fn spacing(&self) -> f64 {
        f64::from(matches!(self.shared.storage, Storage::Dense(Dense::Bytes { .. })))
    }

    /// The time of a product, in units of the time for one entry of a dense matrix.
    pub fn cost(&self) -> f64 {
        match &self.shared.storage {
            Storage::Dense(_) => self.rows as f64 * self.columns as f64,
            Storage::Sparse(sparse) => 10.0 * sparse.len() as f64,
        }
    }

    pub(crate) fn is_sparse(&self) -> bool {
        matches!(self.shared.storage, Storage::Sparse(_))
    }

    pub(crate) fn largest(&self) -> f64 {
        self.range.1.max(-self.range.0)
    }

    /// Calls `visit(row, column, entry)` for the entries that are not 0, row after row.
    #[inline]
    pub fn for_each_entry(&self, mut visit: impl FnMut(usize, usize, f64)) {
        let visit = |i, j, value| {
            if value != 0.0 {
                visit(i, j, value);
            }
        };
        match &self.shared.storage {
            Storage::Dense(dense) => dense.for_each(self.rows, visit),
            Storage::Sparse(sparse) => sparse.for_each(visit),
        }
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Matrix({} × {})", self.rows, self.columns)
    }
}
