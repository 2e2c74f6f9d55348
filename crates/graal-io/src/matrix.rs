//! Matrices and vectors, as read.

use crate::align::{align, share_a_label};
use crate::error::{Error, Place, Result};
use crate::{limits, number};

/// A matrix of finite numbers with at least one row and one column.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Matrix {
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub columns: usize,
    /// The numbers.
    pub entries: Entries,
    /// A name for each row, if the file has them.
    pub row_labels: Option<Vec<String>>,
    /// A name for each column, if the file has them.
    pub column_labels: Option<Vec<String>>,
    /// What the reader skipped or assumed, for the user to see.
    pub notes: Vec<String>,
}

/// The numbers of a [`Matrix`], stored as the file stored them.
#[derive(Clone, Debug, PartialEq)]
pub enum Entries {
    /// Every entry, row after row.
    Dense(Vec<f64>),
    /// `(row, column, value)`, counted from 0. Entries at the same position add up.
    Sparse(Vec<(usize, usize, f64)>),
}

/// A single row or column of numbers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vector {
    /// The numbers.
    pub values: Vec<f64>,
    /// A name for each number, if the file has them.
    pub labels: Option<Vec<String>>,
    /// What the reader skipped or assumed, for the user to see.
    pub notes: Vec<String>,
}

impl Matrix {
    pub(crate) fn new(rows: usize, columns: usize, entries: Entries) -> Self {
        Self { rows, columns, entries, row_labels: None, column_labels: None, notes: Vec::new() }
    }

    /// Every entry, row after row. Dense entries are moved, not copied.
    ///
    /// # Errors
    /// If a sparse matrix would take more than [`limits::DENSE_ENTRIES`], or than memory allows.
    pub fn into_dense(self) -> Result<Vec<f64>> {
        let Self { rows, columns, .. } = self;
        let triplets = match self.entries {
            Entries::Dense(values) => return Ok(values),
            Entries::Sparse(triplets) => triplets,
        };
        let (count, limit) = (rows.saturating_mul(columns), limits::DENSE_ENTRIES);
        let mut values = Vec::new();
        if count > limit || values.try_reserve_exact(count).is_err() {
            return Err(Error::TooLarge(format!(
                "a {rows} × {columns} matrix cannot be held in full (the limit is {limit} entries, \
                 memory permitting)"
            )));
        }
        values.resize(count, 0.0);
        for (row, column, value) in triplets {
            values[row * columns + column] += value;
        }
        Ok(values)
    }

    /// Puts the columns in the order of the rows, if the two [share a label](share_a_label).
    ///
    /// # Errors
    /// If they cannot be [aligned](align). Messages call the matrix `name`.
    pub fn align_columns(&mut self, name: &str) -> Result<()> {
        let (Some(rows), Some(columns)) = (&self.row_labels, &mut self.column_labels) else {
            return Ok(());
        };
        if share_a_label(rows, columns)
            && let Some(order) = align(&format!("{name}, header"), columns, &[("the rows", rows)])?
        {
            match &mut self.entries {
                Entries::Dense(values) => values.chunks_exact_mut(order.len()).for_each(|row| {
                    row.copy_from_slice(&order.iter().map(|&at| row[at]).collect::<Vec<_>>());
                }),
                Entries::Sparse(triplets) => {
                    let mut moved_to: Vec<_> = (0..order.len()).collect();
                    moved_to.sort_by_key(|&to| order[to]);
                    triplets.iter_mut().for_each(|entry| entry.1 = moved_to[entry.1]);
                }
            }
            columns.clone_from(rows);
        }
        Ok(())
    }

    pub(crate) fn into_vector(mut self, place: Place) -> Result<Vector> {
        let labels = match (self.rows, self.columns) {
            (_, 1) => self.row_labels.take(),
            (1, _) => self.column_labels.take(),
            (rows, columns) => {
                let cause = format!("expected one row or column, found {rows} × {columns} numbers");
                let remedy = "pass --row-labels yes if the first column is an index, \
                              or --decimal comma if the commas are decimal marks";
                return Err(match columns {
                    2 => place.ambiguous(cause, remedy),
                    _ => place.invalid(cause),
                });
            }
        };
        let notes = std::mem::take(&mut self.notes);
        Ok(Vector { values: self.into_dense()?, labels, notes })
    }
}

/// What a reader does with an infinite number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Infinity {
    Refuse,
    Allow,
}

impl Infinity {
    pub fn admits(self, value: f64) -> bool {
        value.is_finite() || (self == Self::Allow && value.is_infinite())
    }

    /// A number in a format that programs write.
    pub fn parse(self, word: &str) -> Option<f64> {
        number::strict(word).or_else(|| word.parse().ok().filter(|&x| self.admits(x)))
    }
}

/// Column after column to row after row.
pub(crate) fn transposed(rows: usize, columns: usize, by_column: &[f64]) -> Vec<f64> {
    (0..rows * columns).map(|at| by_column[at % columns * rows + at / columns]).collect()
}
