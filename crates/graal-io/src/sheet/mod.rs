//! Tables of cells: delimited text, which has no specification worth the name, and grids.
//!
//! A sample of the first rows settles the layout. Then one pass reads the data and holds every row
//! to that layout, so a wrong guess ends in an error and not in wrong numbers.

mod adjacency;
mod brackets;
mod cells;
mod comments;
mod decimal;
mod edge_columns;
mod edge_weights;
mod edges;
pub(crate) mod headings;
mod labels;
mod matrix;
mod neighbours;
mod rows;
mod separator;
mod table;

use std::fmt::Display;

pub(crate) use adjacency::array_network;
use rows::{Dialect, Row, split_line};

use crate::align::count_from;
use crate::error::{Error, Result, quoted};
use crate::grid::Grid;
use crate::text::Text;
use crate::{Options, Separator, limits, number};

pub(crate) struct Sheet<'a> {
    dialect: Dialect<'a>,
    options: &'a Options,
    /// The file without the lines that the options skip.
    body: &'a str,
    /// The first rows, of which there is at least one.
    sample: Vec<Row<'a>>,
    /// The commonest length of those rows.
    width: usize,
}

impl<'a> Sheet<'a> {
    pub fn new(text: &'a Text, options: &'a Options) -> Result<Self> {
        let mut body = text.after_lines(options.skip);
        let told = match text.is_grid() {
            true => Some(Separator::Byte(Grid::SEPARATOR)),
            false => options.separator.or(declared_separator(&mut body)),
        };
        let comments = options.comments != Some(false) && !text.is_grid();
        let mut dialect = Dialect { text, separator: Separator::Spaces, comments, margin: 0 };
        dialect.separator = match told {
            Some(Separator::Byte(byte)) if !byte.is_ascii() => {
                return Err(Error::Option("a separator is an ASCII character".into()));
            }
            Some(separator) => separator,
            None => separator::detect(dialect, body, options.decimal)?,
        };
        dialect.margin = margin(&dialect.sample(body)?);
        let sample = dialect.sample(body)?;
        if sample.is_empty() {
            let cause = "no data: every line is empty, skipped or a comment (see --comments)";
            return Err(text.whole().invalid(cause));
        }
        let sheet = Self { dialect, options, body, width: commonest_width(&sample), sample };
        sheet.check_comments()?;
        Ok(sheet)
    }

    fn note(&self, note: impl Display) {
        self.dialect.text.note(note);
    }

    /// Whether a row of the sample holds no data: it is words, or a note such as `Year:,2024`.
    fn is_heading(&self, index: usize) -> bool {
        let row = &self.sample[index];
        let filled = || row.cells.iter().copied().filter(|cell| !cell.is_empty());
        let words = filled().filter(|cell| cells::is_text(cell)).count();
        let others = filled().count() - words;
        let has_label = cells::is_text(row.cell(0));
        let is_prose = self.dialect.has_spaces() && row.len() != self.width && words > others;
        let is_set_off = self.is_before_gap(index) || row.cell(0).ends_with(':');
        others == 0
            || words > others + usize::from(has_label)
            || (is_prose && words > 1)
            || (has_label && is_set_off && row.len() < self.width)
    }

    fn check_columns(&self) -> Result<()> {
        match self.sample.iter().find(|row| row.len() > limits::COLUMNS) {
            Some(row) => Err(self
                .dialect
                .place(row, limits::COLUMNS)
                .too_large(format_args!("over {} columns", limits::COLUMNS))),
            None => Ok(()),
        }
    }

    fn is_before_gap(&self, index: usize) -> bool {
        self.sample.get(index + 1).is_some_and(|next| next.after_gap)
    }

    /// Tells the user that the first `count` rows of the sample were not read.
    fn note_titles(&self, count: usize) {
        if count > 0 {
            let first = quoted(split_line(self.sample[0].source).0.trim());
            match count - 1 {
                0 => self.note(format_args!("skipped the title {first}")),
                more => self.note(format_args!("skipped the title {first} and {more} more")),
            }
        }
    }

    /// The error for a row that is not `width` cells long, as the row `model` is.
    #[cold]
    fn ragged(&self, row: &Row<'_>, width: usize, model: &Row<'_>) -> Error {
        let (found, line) = (row.len(), self.dialect.text.at(model.source).line.unwrap_or(1));
        let hint = match self.dialect.separator {
            Separator::Byte(b',') if (width, found) == (1, 2) => " (see --decimal)",
            Separator::Spaces if found > width => " (see --header, and quote names with spaces)",
            _ => "",
        };
        let cells = if width == 1 { "cell" } else { "cells" };
        let cause = format!("expected {width} {cells}, as on line {line}, found {found}{hint}");
        self.dialect.place(row, width.min(found)).invalid(cause)
    }

    /// Whether the row or column that this cell labels like totals is to be left out.
    fn leaves_out(&self, row: &Row<'_>, column: usize) -> Result<bool> {
        match self.options.totals {
            Some(told) => Ok(told),
            None => Err(self.dialect.place(row, column).ambiguous(
                format!("{} could label totals or data", quoted(row.cell(column))),
                "pass --totals yes to leave it out, or --totals no to keep it",
            )),
        }
    }
}

fn matrix_or_edges(text: &Text) -> Error {
    let cause = "this could be an adjacency matrix or a list of edges";
    text.whole().ambiguous(cause, "pass --adjacency yes or --adjacency no")
}

/// Takes Excel's `sep=;` line off `body`.
fn declared_separator(body: &mut &str) -> Option<Separator> {
    let (line, rest) = split_line(body);
    let separator = line.trim_matches('"').strip_prefix("sep=")?.parse().ok()?;
    *body = rest;
    Some(separator)
}

/// Whether `header` lacks a heading for the names of the rows below it, as R's does.
///
/// R puts them in quotes. Without those they must count, and what follows must not be like them.
fn lacks_corner(header: &Row<'_>, data: &[Row<'_>]) -> bool {
    let is_quoted = data.iter().all(|row| row.source.starts_with('"'));
    let counts = data.len() > 1 && count_from(data.iter().map(|row| row.cell(0))).is_some();
    let is_apart = data.iter().all(|row| cells::is_text(row.cell(1)))
        || cells::are_siblings(header.cell(0), header.cell(1));
    data.iter().all(|row| row.len() == header.len() + 1) && (is_quoted || (counts && is_apart))
}

/// The empty columns on the left of every row that is more than a title.
fn margin(sample: &[Row<'_>]) -> usize {
    let indents = sample
        .iter()
        .map(|row| (row.cells.iter().take_while(|cell| cell.is_empty()).count(), row.len()));
    let of_tables = indents.clone().filter(|&(indent, width)| width > indent + 1).min();
    of_tables.or(indents.min()).map_or(0, |(indent, _)| indent)
}

/// Rows with numbers outvote those without, and later rows break a tie.
fn commonest_width(sample: &[Row<'_>]) -> usize {
    let has_number = |row: &&Row<'_>| row.cells.iter().any(|cell| number::is_number(cell));
    let numeric: Vec<_> = sample.iter().filter(has_number).map(Row::len).collect();
    let widths = if numeric.is_empty() { sample.iter().map(Row::len).collect() } else { numeric };
    let votes = |width: &usize| widths.iter().filter(|&other| other == width).count();
    widths.iter().copied().max_by_key(votes).unwrap_or(0)
}
