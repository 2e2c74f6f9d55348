//! Text to rows of cells: RFC 4180, and the liberties that people and programs take with it.

use crate::error::{Place, Result};
use crate::text::Text;
use crate::{Separator, limits, number};

use super::brackets;

/// A row with something in it. Each cell is a slice of the file, without its padding or quotes.
#[derive(Clone, Default)]
pub(super) struct Row<'a> {
    /// The cells, from after the margin to the last one that is not empty.
    pub cells: Vec<&'a str>,
    /// The number of cells with the empty ones at the end.
    pub slots: usize,
    /// The file, from the start of this row.
    pub source: &'a str,
    /// Whether a blank row comes before this one.
    pub after_gap: bool,
}

impl<'a> Row<'a> {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// A cell, which is empty past the end of the row.
    #[inline]
    pub fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).copied().unwrap_or(&self.source[..0])
    }
}

/// How a file is cut into cells.
#[derive(Clone, Copy)]
pub(super) struct Dialect<'a> {
    pub text: &'a Text,
    pub separator: Separator,
    pub comments: bool,
    /// The empty columns to the left of the data.
    pub margin: usize,
}

impl<'a> Dialect<'a> {
    /// Takes the next row off `rest` into `row`, unless there are no more.
    #[inline]
    pub fn next(&self, rest: &mut &'a str, row: &mut Row<'a>) -> Result<bool> {
        row.after_gap = false;
        while !rest.is_empty() {
            if rest.starts_with('\n') {
                (*rest, row.after_gap) = (rest.trim_start_matches('\n'), true);
                continue;
            }
            row.source = rest;
            if !rest.as_bytes()[0].is_ascii_alphanumeric() && self.is_decoration(rest) {
                *rest = split_line(rest).1;
                continue;
            }
            *rest = match self.split_plain(rest, &mut row.cells) {
                Some(after) => after,
                None => self.split(rest, row)?,
            };
            row.slots = row.len().max(self.text.width).saturating_sub(self.margin);
            while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
            if row.cells.is_empty() {
                row.after_gap = true;
                continue;
            }
            if self.margin > 0 {
                self.drop_margin(row)?;
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// The first rows of `rest`: enough to see how the file is laid out.
    pub fn sample(&self, mut rest: &'a str) -> Result<Vec<Row<'a>>> {
        const ROWS: usize = 100;
        const CELLS: usize = 50_000;
        let (mut rows, mut row, mut cells) = (Vec::new(), Row::default(), 0);
        while rows.len() < ROWS && (cells < CELLS || rows.len() < 4) {
            if !self.next(&mut rest, &mut row)? {
                break;
            }
            cells += row.len();
            rows.push(std::mem::take(&mut row));
        }
        Ok(rows)
    }

    #[cold]
    pub fn place(&self, row: &Row<'_>, column: usize) -> Place {
        Place { column: Some(self.margin + column + 1), ..self.text.at(row.cell(column)) }
    }

    /// Whether `rest` starts with a comment, a code fence or a ruled line.
    pub fn is_decoration(&self, line: &str) -> bool {
        let rest = line.trim_start_matches([' ', '\t']);
        let is_later_cell = self.separator == Separator::Byte(b'\t') && line.starts_with('\t');
        match rest.as_bytes() {
            [b'#' | b'%', next, ..] if is_later_cell && *next != b' ' => false,
            [b'#' | b'%', next, ..] if self.separator == Separator::Byte(*next) => {
                self.comments && *next == b'\t'
            }
            [b'#' | b'%', ..] => self.comments && !number::starts_with_spreadsheet_error(rest),
            [b'`', b'`', b'`', ..] => {
                split_line(rest).0.trim_start_matches('`').trim().chars().all(char::is_alphanumeric)
            }
            [b'-' | b'=' | b'|' | b'+', next, ..] if !next.is_ascii_digit() => {
                let line = split_line(rest).0;
                line.bytes().all(|byte| b"-=|+: ".contains(&byte))
                    && (line.contains("---") || line.contains("==="))
            }
            _ => false,
        }
    }

    /// Does the work of `split` faster, unless the row has quotes, brackets, padding or a comment.
    #[inline]
    fn split_plain(&self, rest: &'a str, cells: &mut Vec<&'a str>) -> Option<&'a str> {
        let separator = match self.separator {
            Separator::Spaces => b' ',
            Separator::Byte(byte) => byte,
        };
        cells.clear();
        let mut start = 0;
        for (index, word) in rest.as_bytes().as_chunks().0.iter().enumerate() {
            let mut marks = unusual_bytes(u64::from_le_bytes(*word), separator);
            while marks != 0 {
                let at = 8 * index + marks.trailing_zeros() as usize / 8;
                marks &= marks - 1;
                let byte = rest.as_bytes()[at];
                if (byte != separator && byte != b'\n')
                    || at == start
                    || cells.len() == limits::ROW_CELLS
                {
                    return None;
                }
                cells.push(&rest[start..at]);
                start = at + 1;
                if byte == b'\n' {
                    return Some(&rest[start..]);
                }
            }
        }
        None
    }

    /// Cuts the row at the start of `rest` into `row`, and returns what follows it.
    fn split(&self, rest: &'a str, row: &mut Row<'a>) -> Result<&'a str> {
        let bytes = rest.as_bytes();
        let (spaces, [one, other]) = match self.separator {
            Separator::Spaces => (true, [b' ', b'\t']),
            Separator::Byte(byte) => (false, [byte; 2]),
        };
        let is_padding = |byte: u8| (byte == b' ' || byte == b'\t') && (spaces || byte != one);
        let is_end = |byte: u8| byte == one || byte == other || byte == b'\n';
        let skip_padding =
            |at: usize| at + bytes[at..].iter().take_while(|&&b| is_padding(b)).count();
        row.cells.clear();
        let (mut at, mut is_balanced) = (0, true);
        loop {
            at = skip_padding(at);
            if bytes.get(at) == Some(&b'"') {
                let end = self.closing_quote(rest, at)?;
                row.cells.push(rest[at + 1..end].trim());
                at = if spaces { end + 1 } else { skip_padding(end + 1) };
                if bytes.get(at).is_some_and(|&byte| !is_end(byte)) {
                    let found = split_line(&rest[at..]).0;
                    let place = self.place(row, row.len() - 1);
                    return Err(place.expected("a separator after the closing quote", found));
                }
            } else {
                let start = at;
                let is_mark = |byte| matches!(byte, b'#' | b'(' | b'{');
                let length = bytes[at..].iter().position(|&byte| is_end(byte) || is_mark(byte));
                at = length.map_or(bytes.len(), |length| at + length);
                if bytes.get(at).is_some_and(|&byte| is_mark(byte)) {
                    let (before, mark) = (&rest[start..at], &rest[at..]);
                    if self.is_comment_after(before, mark, row) {
                        row.cells.extend(Some(before.trim()).filter(|cell| !cell.is_empty()));
                        return Ok(split_line(mark).1);
                    }
                    // Brackets hold a cell together, until one is found that never closes.
                    let whole = is_balanced.then(|| brackets::length(mark, 0, is_end)).flatten();
                    is_balanced = whole.is_some();
                    at += whole.unwrap_or_else(|| mark.bytes().take_while(|&b| !is_end(b)).count());
                }
                row.cells.push(trimmed(&rest[start..at]));
            }
            if row.len() > limits::ROW_CELLS {
                let what = format!("a row of over {} cells", limits::ROW_CELLS);
                return Err(self.text.at(rest).too_large(what));
            }
            match bytes.get(at) {
                None => return Ok(&rest[at..]),
                Some(b'\n') => return Ok(&rest[at + 1..]),
                Some(_) => at += 1,
            }
        }
    }

    /// Whether `mark`, which follows `before` in a cell of `row`, starts a comment.
    fn is_comment_after(&self, before: &str, mark: &str, row: &Row<'_>) -> bool {
        let is_comment = self.comments
            && mark.starts_with('#')
            && match before {
                "" => !row.cells.is_empty() && mark.starts_with("# ") && self.has_spaces(),
                _ => before.ends_with([' ', '\t']) && number::is_number(before.trim()),
            };
        if is_comment && !mark.starts_with("# ") {
            self.text.note("took a `#` after a number as a comment (if not, pass --comments no)");
        }
        is_comment
    }

    pub fn is_quoted(&self, cell: &str) -> bool {
        self.text.body[..self.text.offset(cell)].ends_with('"')
    }

    pub fn has_spaces(&self) -> bool {
        self.separator == Separator::Spaces
    }

    fn closing_quote(&self, rest: &str, opening: usize) -> Result<usize> {
        let mut at = opening + 1;
        while let Some(length) = memchr::memchr(b'"', &rest.as_bytes()[at..]) {
            at += length;
            if !rest[at + 1..].starts_with('"') {
                return Ok(at);
            }
            at += 2;
        }
        Err(self.text.at(&rest[opening..]).invalid("this quote is never closed"))
    }

    /// A title may stand in the margin, but nothing else.
    fn drop_margin(&self, row: &mut Row<'a>) -> Result<()> {
        let empty = row.cells.iter().take_while(|cell| cell.is_empty()).count();
        if empty < self.margin && row.len() > empty + 1 {
            let place = Self { margin: 0, ..*self }.place(row, empty);
            return Err(place.expected("an empty cell, as in the rows above", row.cell(empty)));
        }
        row.cells.drain(..empty.min(self.margin));
        Ok(())
    }
}

/// The top bit of each byte of `word` that is the separator, or is outside `)` to `z`.
#[inline]
fn unusual_bytes(word: u64, separator: u8) -> u64 {
    const EACH: u64 = u64::MAX / 0xff;
    let low = word & (0x7f * EACH);
    let at_least = |bytes: u64, least: u8| bytes + u64::from(0x80 - least) * EACH;
    let is_other = at_least(low ^ (u64::from(separator) * EACH), 1);
    (word | at_least(low, b'{') | !(at_least(low, b')') & is_other)) & (0x80 * EACH)
}

#[inline]
fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => cell,
        _ => cell.trim(),
    }
}

/// The first line, and what follows it.
pub(super) fn split_line(text: &str) -> (&str, &str) {
    text.split_once('\n').unwrap_or((text, &text[text.len()..]))
}
