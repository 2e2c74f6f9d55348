//! Telling an adjacency matrix from a list of edges.

use super::{Sheet, edge_columns, matrix_or_edges};
use crate::align::{count_from, share_a_label};
use crate::error::{Origin, Result};
use crate::grid::{Cell, Grid};
use crate::matrix::Infinity;
use crate::number;
use crate::text::Text;
use crate::{Entries, Matrix, Network, Options, Weights};

/// The signs that a square of numbers is an adjacency matrix.
struct Signs {
    is_hollow: bool,
    is_symmetric: bool,
    is_binary: bool,
}

impl Signs {
    fn of(size: usize, values: &[f64]) -> Self {
        let at = |row: usize, column: usize| values[row * size + column];
        Self {
            is_hollow: (0..size).all(|i| at(i, i) == 0.0 || at(i, i) == f64::INFINITY),
            is_symmetric: (0..size).all(|i| (0..i).all(|j| at(i, j) == at(j, i))),
            is_binary: values.iter().all(|&value| value == 0.0 || value == 1.0),
        }
    }
}

/// The network of an array: an adjacency matrix if it is sparse or square, and else its edges.
pub(crate) fn array_network(
    text: &mut Text,
    array: Matrix,
    options: &Options,
    wanted: &Weights,
) -> Result<Network> {
    let told = options.adjacency.or(options.ends.as_ref().map(|_| false));
    let (rows, columns, Entries::Dense(values)) = (array.rows, array.columns, &array.entries)
    else {
        if told == Some(false) {
            text.note(
                "a sparse matrix is an adjacency matrix, whatever --adjacency and --ends say",
            );
        }
        return Network::from_adjacency(array, wanted, text);
    };
    // From 2^53 on, different numbers of nodes would become the same.
    let is_exact = |x: &f64| x.abs() < 2f64.powi(53) || !x.is_finite();
    let is_node = |x: &f64| x.fract() == 0.0 && is_exact(x);
    let has_nodes = columns > 1 && values.chunks(columns).all(|row| row[..2].iter().all(is_node));
    let is_matrix = match told {
        Some(told) => told,
        None if rows != columns => !has_nodes || columns > 4,
        None if rows > 3 || !has_nodes => true,
        None => match Signs::of(rows, values) {
            Signs { is_hollow: false, is_binary: false, .. } => return Err(matrix_or_edges(text)),
            _ => true,
        },
    };
    if is_matrix {
        return Network::from_adjacency(array, wanted, text);
    }
    if !(has_nodes || options.ends.is_some() && values.iter().all(is_exact)) {
        let cause = "expected two columns of whole numbers below 2^53, for the ends of the edges";
        return Err(text.whole().invalid(cause));
    }
    let mut grid = Grid::new(Origin::Array, None);
    for (row, numbers) in values.chunks(columns).enumerate() {
        grid.set_row(&text.name, row, numbers.iter().copied().map(Cell::Number))?;
    }
    text.fill(grid);
    text.note("read each row of the array as an edge");
    let ends = options.ends.clone();
    let options =
        Options { ends, header: Some(false), adjacency: Some(false), ..Options::default() };
    Sheet::new(text, &options)?.network(wanted)
}

impl Sheet<'_> {
    /// The network, if the sheet is an adjacency matrix.
    pub(super) fn adjacency(&self, wanted: &Weights) -> Result<Option<Network>> {
        let matrix = match self.options.adjacency {
            Some(true) => Some(self.matrix(Infinity::Allow)?),
            Some(false) => None,
            None => self.evident_adjacency()?,
        };
        matrix.map(|matrix| Network::from_adjacency(matrix, wanted, self.dialect.text)).transpose()
    }

    fn evident_adjacency(&self) -> Result<Option<Matrix>> {
        const HEADINGS: usize = 10;
        let names_ends = |row| edge_columns::named_ends(row).is_some();
        let commented = self.commented_header();
        let last = &self.sample[self.sample.len() - 1];
        let is_entry = |cell: &str| number::is_number(cell) || cell.eq_ignore_ascii_case("inf");
        let is_numeric = last.cells[1..].iter().all(|cell| cell.is_empty() || is_entry(cell));
        let is_named = (0..self.sample.len().min(HEADINGS)).any(|at| self.is_named_header(at));
        if is_named
            || commented.iter().any(names_ends)
            || self.options.ends.is_some()
            || !is_numeric
        {
            return Ok(None);
        }
        let doubt = || Err(matrix_or_edges(self.dialect.text));
        let is_wide = self.width > 4;
        if self.sample.len() > self.width + HEADINGS {
            return if is_wide { doubt() } else { Ok(None) };
        }
        let matrix = match self.matrix(Infinity::Allow) {
            Ok(matrix) => matrix,
            Err(error) if is_wide || self.has_zero_diagonal() => return Err(error),
            Err(_) => return Ok(None),
        };
        let (size, Entries::Dense(values)) = (matrix.rows, &matrix.entries) else {
            return Ok(None);
        };
        if size != matrix.columns || size == 1 {
            return if is_wide { doubt() } else { Ok(None) };
        }
        let Signs { is_hollow, is_symmetric, is_binary } = Signs::of(size, values);
        let labels = matrix.row_labels.as_ref().zip(matrix.column_labels.as_ref());
        let is_mirrored = labels.is_some_and(|(rows, columns)| share_a_label(rows, columns));
        // pandas numbers both sides of a frame of two or three edges in just that way.
        let is_numbered =
            labels.is_some_and(|(_, top)| count_from(top.iter().map(String::as_str)) == Some(0));
        let is_plain = match size {
            2 => is_hollow && is_symmetric,
            3 => is_hollow || is_symmetric || is_binary,
            _ => true,
        };
        if is_numbered && !is_plain {
            doubt()
        } else if is_mirrored
            || (size > 2 && (is_binary || is_hollow && is_symmetric))
            || (size > 3 && is_hollow)
        {
            self.note("read as an adjacency matrix, in which 0 is no edge");
            Ok(Some(matrix))
        } else if size > 3 || (size == 3 && is_hollow) {
            doubt()
        } else {
            Ok(None)
        }
    }

    /// Whether the rows make such a square, apart from a top row that counts from 0.
    fn has_zero_diagonal(&self) -> bool {
        let is_numbered = count_from(self.sample[0].cells.iter().copied()) == Some(0);
        let rows = &self.sample[usize::from(is_numbered && self.sample.len() > self.width)..];
        let is_zero = |cell| number::either(cell) == Some(0.0);
        self.width > 2
            && rows.len() == self.width
            && rows.iter().zip(0..).all(|(row, at)| is_zero(row.cell(at)))
    }
}
