//! Finding what stands between the cells.

use super::rows::{Dialect, Row, split_line};
use crate::error::Result;
use crate::{Decimal, Separator, number};

/// In order of precedence: a file that holds semicolons and commas has decimal commas.
const MARKS: [u8; 4] = [b'\t', b';', b'|', b','];

/// The separator of `body`. That of `dialect` is not looked at.
pub(super) fn detect(dialect: Dialect<'_>, body: &str, told: Option<Decimal>) -> Result<Separator> {
    let sample = |separator| {
        let mut rows = Dialect { separator, ..dialect }.sample(body).unwrap_or_default();
        // A tab at the end of a line is no sign of the separator.
        if separator == Separator::Byte(b'\t') {
            rows.iter_mut().for_each(|row| row.slots = row.len());
        }
        rows
    };
    let words = sample(Separator::Spaces);
    let marked = (MARKS.into_iter().rev())
        .filter(|&mark| mark == b'\t' || !is_only_in_quotes(dialect, mark, &words))
        .map(|mark| (mark, sample(Separator::Byte(mark))))
        .filter(|(_, rows)| is_split(rows))
        .max_by_key(|(_, rows)| rows.iter().map(tidiness).sum::<usize>());
    match marked {
        Some((b'\t', rows)) if mixes_tabs_and_spaces(&rows, &words) => Ok(Separator::Spaces),
        Some((b',', rows)) if has_commas_only_in_numbers(&words) => {
            commas_or_spaces(dialect, &rows, &words, told)
        }
        Some((_, rows)) if is_mark_in_labels(&rows, &words) => Ok(Separator::Spaces),
        Some((mark, _)) => Ok(Separator::Byte(mark)),
        None => Ok(unmarked(dialect, body, &words)),
    }
}

/// Whether `mark` is there, but only within quoted names that have spaces between them.
fn is_only_in_quotes(dialect: Dialect<'_>, mark: u8, words: &[Row<'_>]) -> bool {
    let cells = words.iter().flat_map(|row| &row.cells);
    let mut holders = cells.filter(|cell| cell.as_bytes().contains(&mark)).peekable();
    holders.peek().is_some() && holders.all(|cell| dialect.is_quoted(cell))
}

fn is_split(rows: &[Row<'_>]) -> bool {
    let has_numbers =
        |row: &Row<'_>| row.len() > 1 && row.cells.iter().any(|c| number::is_number(c));
    2 * rows.iter().filter(|row| row.slots > 1).count() > rows.len()
        || rows.last().is_some_and(has_numbers)
}

/// One point for a row that is split, and another if no other separator is left in it.
fn tidiness(row: &Row<'_>) -> usize {
    let is_tidy =
        |cell: &&str| !cell.bytes().any(|b| MARKS.contains(&b)) || number::is_number(cell);
    match row.len() {
        0 | 1 => 0,
        _ => 1 + usize::from(row.cells.iter().all(is_tidy)),
    }
}

/// Whether spaces give a label and several numbers, where the mark gives no number at all.
fn is_mark_in_labels(rows: &[Row<'_>], words: &[Row<'_>]) -> bool {
    let (Some(row), Some(words)) = (rows.last(), words.last()) else { return false };
    let is_number = |cell: &&str| number::is_number(cell);
    words.len() > 2 && words.cells[1..].iter().all(is_number) && !row.cells.iter().any(is_number)
}

/// An empty cell between tabs may be a hole, so it is never closed up.
fn mixes_tabs_and_spaces(rows: &[Row<'_>], words: &[Row<'_>]) -> bool {
    let cells = || rows.iter().flat_map(|row| &row.cells);
    let is_even = |rows: &[Row<'_>]| rows.windows(2).all(|pair| pair[0].len() == pair[1].len());
    let holds_several =
        |cell: &&str| !number::is_number(cell) && cell.split_whitespace().all(number::is_number);
    !words.is_empty()
        && is_even(words)
        && cells().all(|cell| !cell.is_empty())
        && (!is_even(rows) || cells().any(holds_several))
}

/// Titles, which come before the first number, do not count unless they are a header with commas.
fn has_commas_only_in_numbers(words: &[Row<'_>]) -> bool {
    let is_prose = |cell: &str| cell.ends_with(',');
    let has_number = |row: &Row<'_>| row.cells.iter().any(|cell| number::is_number(cell));
    let start = words.iter().position(has_number).unwrap_or(0);
    let is_fit = |row: usize, cell: &str| {
        !cell.contains(',') || number::is_number(cell) || (row + 1 < start && is_prose(cell))
    };
    !words.is_empty()
        && words.iter().enumerate().all(|(at, row)| row.cells.iter().all(|cell| is_fit(at, cell)))
}

fn commas_or_spaces(
    dialect: Dialect<'_>,
    rows: &[Row<'_>],
    words: &[Row<'_>],
    told: Option<Decimal>,
) -> Result<Separator> {
    let Some(row) = rows.last() else { return Ok(Separator::Spaces) };
    let has_space = |cell: &&str| cell.contains(' ');
    let is_numbers =
        |cell: &str| cell.split(' ').all(number::is_number) && !number::is_number(cell);
    if told == Some(Decimal::Comma) {
        Ok(Separator::Spaces)
    } else if words.last().is_none_or(|row| row.len() == 1) {
        Ok(Separator::Byte(b','))
    } else if row.cells[1.min(row.len())..].iter().any(has_space) || is_numbers(row.cell(0)) {
        Ok(Separator::Spaces)
    } else {
        let cause = "the comma could stand between cells or within a number";
        Err(dialect.place(row, 0).ambiguous(cause, "pass --separator comma or --separator space"))
    }
}

/// Spaces, unless there is one column, or a fault in the quoting hid the separator.
fn unmarked(dialect: Dialect<'_>, body: &str, words: &[Row<'_>]) -> Separator {
    let is_broken =
        |mark| Dialect { separator: Separator::Byte(mark), ..dialect }.sample(body).is_err();
    let line = split_line(body.trim_start()).0.as_bytes();
    match MARKS.into_iter().find(|mark| line.contains(mark)) {
        Some(mark) if words.is_empty() && is_broken(mark) => Separator::Byte(mark),
        _ if words.len() > 1 && words[1..].iter().all(|row| row.len() == 1) => {
            let is_numbers = words[0].cells.iter().all(|cell| number::is_number(cell));
            if is_numbers { Separator::Spaces } else { Separator::Byte(b'\t') }
        }
        _ => Separator::Spaces,
    }
}
