//! Cells that come already cut: those of a workbook, a data frame or an array.
//!
//! They are stored end to end, in one dialect of delimited text that leaves nothing to guess. So
//! the code that gives a file's cells their meaning gives these the same.

use std::fmt::Write;

use crate::error::{Origin, Place, Result};
use crate::{Decimal, limits};

/// A cell of a table in memory, for [`Input::from_cells`](crate::Input::from_cells).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// A missing value.
    Empty,
    /// A whole number, which keeps all its digits as a name.
    Integer(i64),
    /// Any other number.
    Number(f64),
    /// A name, or a number as a file would spell it.
    Text(&'a str),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    pub origin: Origin,
    pub body: String,
    /// Where in `body` each row but the first starts. A cell may hold line breaks of its own.
    pub row_starts: Vec<usize>,
    pub width: usize,
    pub decimal: Option<Decimal>,
    /// The column that the end of `body` is in.
    column: usize,
}

impl Grid {
    pub const SEPARATOR: u8 = b'\t';

    pub fn new(origin: Origin, decimal: Option<Decimal>) -> Self {
        Self { origin, decimal, ..Self::default() }
    }

    /// Adds a row of cells. Rows and columns count from 0.
    pub fn set_row<'a>(
        &mut self,
        file: &str,
        row: usize,
        cells: impl IntoIterator<Item = Cell<'a>>,
    ) -> Result<()> {
        cells.into_iter().enumerate().try_for_each(|(at, cell)| self.set(file, (row, at), cell))
    }

    /// Adds a cell that comes after all the others.
    pub fn set(&mut self, file: &str, at: (usize, usize), cell: Cell<'_>) -> Result<()> {
        let (row, column) = at;
        if !self.body.is_empty() && at <= (self.row_starts.len(), self.column) {
            return Err(self.place(file, at).invalid("this cell is stored out of order"));
        }
        let new_rows = row.saturating_sub(self.row_starts.len());
        let length = if let Cell::Text(text) = cell { 2 * text.len() } else { 0 };
        let most = new_rows + column + length + 32;
        if (self.body.len() + most) as u64 > limits::FILE_BYTES
            || self.body.try_reserve(most).is_err()
            || self.row_starts.try_reserve(new_rows).is_err()
        {
            return Err(self.place(file, at).too_large("there are more cells than can be held"));
        }
        for _ in 0..new_rows {
            self.body.push('\n');
            self.row_starts.push(self.body.len());
            self.column = 0;
        }
        self.body.extend((self.column..column).map(|_| char::from(Self::SEPARATOR)));
        (self.column, self.width) = (column, self.width.max(column + 1));
        self.spell(cell);
        Ok(())
    }

    pub fn place(&self, file: &str, (row, column): (usize, usize)) -> Place {
        let (line, column) = (Some(row + 1), Some(column + 1));
        Place { line, column, origin: self.origin.clone(), ..Place::whole(file) }
    }

    fn spell(&mut self, cell: Cell<'_>) {
        let is_bare = |text: &str| {
            text.starts_with(char::is_alphanumeric) && !text.contains(['"', '\t', '\n', '(', '{'])
        };
        let (start, body) = (self.body.len(), &mut self.body);
        let _ = match cell {
            Cell::Empty => Ok(()),
            Cell::Integer(number) => write!(body, "{number}"),
            Cell::Number(x) if x == 0.0 || (1e-5..1e21).contains(&x.abs()) => write!(body, "{x}"),
            Cell::Number(x) => write!(body, "{x:e}"),
            Cell::Text(text) if is_bare(text) => body.write_str(text),
            Cell::Text(text) => write!(body, "\"{}\"", text.replace('"', "\"\"")),
        };
        if let (Cell::Number(_), Some(Decimal::Comma)) = (cell, self.decimal)
            && let Some(point) = body[start..].find('.')
        {
            body.replace_range(start + point..=start + point, ",");
        }
    }
}
