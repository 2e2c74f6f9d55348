//! Finding where a matrix starts, and which of its sides have labels.

use super::Sheet;
use super::cells::{are_siblings, heads_labels, is_split_corner, is_text};
use super::rows::Row;
use crate::align::count_from;
use crate::error::{Result, quoted};
use crate::number::{self, is_number};

const HEADER_REMEDY: &str = "pass --header yes or --header no";
const LABELS_REMEDY: &str = "pass --row-labels yes or --row-labels no";

pub(super) struct Layout<'s, 'a> {
    pub header: Option<&'s Row<'a>>,
    /// The rows of the sample that hold numbers. There is at least one.
    pub data: &'s [Row<'a>],
    pub has_row_labels: bool,
}

impl<'a> Sheet<'a> {
    pub(super) fn layout(&self) -> Result<Layout<'_, 'a>> {
        let count = self.sample.len();
        let headings = (0..count).take_while(|&index| self.is_heading(index)).count();
        if headings == count {
            let row = &self.sample[count - 1];
            let column = usize::from(row.len() > 1);
            return Err(self.dialect.place(row, column).expected("a number", row.cell(column)));
        }
        let has_words_on_top = headings > 0 && self.heads_columns(headings - 1)?;
        let header = match self.options.header {
            Some(false) => None,
            _ if has_words_on_top => Some(headings - 1),
            Some(true) => Some(headings),
            None => self.has_numbers_as_header(&self.sample[headings..])?.then_some(headings),
        };
        self.note_titles(header.unwrap_or(headings));
        let data = &self.sample[header.map_or(headings, |index| index + 1)..];
        if data.is_empty() {
            return Err(self.dialect.text.at_end().invalid("no numbers follow the header"));
        }
        let has_numeric_header = header.is_some() && !has_words_on_top;
        let header = header.map(|index| &self.sample[index]);
        let has_row_labels = match self.options.row_labels {
            Some(told) => told,
            None if has_numeric_header && header.is_some_and(|row| is_text(row.cell(0))) => true,
            None => self.has_row_labels(header, data)?,
        };
        Ok(Layout { header, data, has_row_labels })
    }

    /// Whether a row of words, the last above the numbers, is a header rather than a title.
    fn heads_columns(&self, index: usize) -> Result<bool> {
        let (row, below) = (&self.sample[index], &self.sample[index + 1]);
        let is_over_labels = is_text(below.cell(0)) || below.source.starts_with('"');
        let lacks_corner = row.len() + 1 == self.width
            && !row.cell(0).is_empty()
            && match row.len() {
                1 => is_over_labels && row.slots == 1 && !below.after_gap,
                _ => is_over_labels || !below.after_gap,
            };
        if row.len() != self.width && !lacks_corner {
            let has_corner =
                row.cell(0).is_empty() && row.cells.iter().filter(|c| is_text(c)).count() > 1;
            let is_wider = row.len() > self.width && !self.dialect.has_spaces() && !below.after_gap;
            return match has_corner || is_wider {
                true => Err(self.ragged(below, row.len(), row)),
                false => Ok(false),
            };
        }
        let above = index.checked_sub(1).map(|index| &self.sample[index]);
        if above.is_some_and(|above| above.len() == self.width && !row.after_gap) && self.width > 1
        {
            let cause = format!("{} could be a second header or a faulty row", quoted(row.cell(1)));
            let remedy = "mend the row, or pass over the lines above the header with --skip";
            return Err(self.dialect.place(row, 1).ambiguous(cause, remedy));
        }
        Ok(true)
    }

    /// Whether the first of `rows`, which holds numbers, names the columns with them.
    fn has_numbers_as_header(&self, rows: &[Row<'a>]) -> Result<bool> {
        let [top, below @ ..] = rows else { return Ok(false) };
        let Some(second) = below.first() else { return Ok(false) };
        let (corner, side) = (top.cell(0), || below.iter().map(|row| row.cell(0)));
        let across = || top.cells.iter().copied();
        let doubt = || {
            let cause = "this row could be a header or a row of numbers";
            Err(self.dialect.place(top, 0).ambiguous(cause, HEADER_REMEDY))
        };
        let is_mirrored =
            below.len() > 1 && top.len() > 2 && side().zip(across().skip(1)).all(|(a, b)| a == b);
        if corner.is_empty() {
            if side().any(is_text) {
                return Ok(true);
            }
            // The corner may be a hole in the data, unless the numbers beside it look like labels.
            let is_scale = is_sorted(across().skip(1)) && is_sorted(side());
            if !is_mirrored && !(is_scale && (top.len() > 3 || !top.cell(1).starts_with('-'))) {
                return doubt();
            }
            self.note("the corner is empty, so the first row and column were read as labels");
            return Ok(true);
        }
        if is_text(corner) {
            let counts = count_from(across().skip(1)).is_some();
            return if side().all(is_number) {
                let is_index = counts && count_from(side()).is_some();
                if is_index || is_mirrored || heads_labels(corner) { Ok(true) } else { doubt() }
            } else if are_siblings(corner, second.cell(0)) {
                Ok(false)
            } else if heads_labels(corner) && (counts || is_split_corner(corner)) {
                Ok(true)
            } else if heads_labels(corner) || (counts && top.len() > 3) {
                doubt()
            } else {
                Ok(false)
            };
        }
        let first = count_from(across()).filter(|_| top.len() > 1);
        let is_indented = top.source.starts_with(' ') && count_from(side()).is_some();
        if first.is_some() && top.len() + 1 == second.len() && (is_indented || side().all(is_text))
        {
            return Ok(true);
        }
        let is_over_floats = are_floats(below.iter().flat_map(|row| &row.cells));
        let is_over_square = top.len() > 1 && below.len() == top.len();
        let is_numbering = is_numbering(across(), [corner].into_iter().chain(side()));
        let is_small = below.len() == 1 && top.len() < 4;
        if first == Some(0) && (is_over_square || is_over_floats || (is_numbering && !is_small)) {
            return doubt();
        }
        let is_whole = across().all(|cell| cell.parse::<u32>().is_ok());
        let is_scale = first.is_some() || (is_over_floats && is_whole && is_sorted(across()));
        if is_numbering || (top.len() > 2 && is_scale) {
            self.note("read the first row as numbers (if not, pass --header yes)");
        }
        Ok(false)
    }

    fn has_row_labels(&self, header: Option<&Row<'a>>, data: &[Row<'a>]) -> Result<bool> {
        let side = || data.iter().map(|row| row.cell(0));
        let doubt = || {
            let cause = "the first column could hold labels or numbers";
            Err(self.dialect.place(&data[0], 0).ambiguous(cause, LABELS_REMEDY))
        };
        if self.width == 1 {
            return Ok(false);
        }
        if side().any(is_text) && !side().any(is_number) {
            return Ok(true);
        }
        let counts = count_from(side()).is_some();
        let is_numbering = is_numbering(side(), data[0].cells.iter().copied());
        match header {
            // R leaves out the corner, and quotes the row numbers. pandas indents the header.
            Some(header) if header.len() + 1 == self.width && !header.cell(0).is_empty() => {
                if data[0].source.starts_with('"') || (counts && header.source.starts_with(' ')) {
                    Ok(true)
                } else {
                    doubt()
                }
            }
            Some(header) if heads_labels(header.cell(0)) && !is_no_and_yes(header) => {
                match header.cell(0) {
                    corner if counts || corner.is_empty() || is_split_corner(corner) => Ok(true),
                    _ => doubt(),
                }
            }
            Some(header) if counts && data.len() > 2 => {
                if are_siblings(header.cell(0), header.cell(1)) { Ok(false) } else { doubt() }
            }
            _ if side().filter(|cell| is_text(cell)).count() > 1 => doubt(),
            None if counts && data.len() > 3 && data.len() + 1 == self.width => doubt(),
            None if is_numbering && (data.len() > 2 || self.width > 2) => doubt(),
            None if counts
                && data.len() > 1
                && self.width > 2
                && are_floats(data.iter().flat_map(|row| &row.cells[1..])) =>
            {
                doubt()
            }
            _ => {
                let is_odd_one = header.is_some_and(|row| !are_siblings(row.cell(0), row.cell(1)));
                let is_suspect = data.len() > 2 || is_odd_one || (is_numbering && header.is_none());
                if counts && data.len() > 1 && is_suspect {
                    self.note("read the first column as numbers (if not, pass --row-labels yes)");
                }
                Ok(false)
            }
        }
    }
}

/// Whether one side of a table counts from 0, as pandas' labels do, and the `other` does not.
///
/// In a table of distances or differences, both do.
fn is_numbering<'a>(
    side: impl Iterator<Item = &'a str> + Clone,
    other: impl Iterator<Item = &'a str>,
) -> bool {
    side.clone().nth(1).is_some()
        && count_from(side) == Some(0)
        && count_from(other.map(|cell| cell.trim_start_matches('-'))).is_none()
}

/// `No` also heads the numbers of rows.
fn is_no_and_yes(header: &Row<'_>) -> bool {
    header.cells.iter().any(|cell| cell.eq_ignore_ascii_case("yes"))
}

/// Whether every cell has a decimal mark, as those that a program writes do and its labels do not.
fn are_floats<'a>(cells: impl IntoIterator<Item = &'a &'a str>) -> bool {
    cells.into_iter().all(|cell| cell.contains(['.', ',']))
}

/// Whether the cells are numbers that only rise or only fall.
fn is_sorted<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let numbers: Option<Vec<_>> = cells.map(number::either).collect();
    numbers.is_some_and(|all| all.is_sorted_by(|a, b| a < b) || all.is_sorted_by(|a, b| a > b))
}
