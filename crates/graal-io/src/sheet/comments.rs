//! Lines that start with `#` or `%`, which are not always mere comments.

use super::rows::{Dialect, Row, split_line};
use super::{Sheet, cells, edge_columns};
use crate::error::{Result, quoted};
use crate::number::is_number;

/// The comments that are cut into cells. A fault in one costs a count of the lines above it.
const EXAMINED: usize = 200;

impl<'a> Sheet<'a> {
    /// Refuses a comment that would pass for a row, and notes the others that may hold data.
    pub(super) fn check_comments(&self) -> Result<()> {
        if self.options.comments.is_some() {
            return Ok(());
        }
        let (mut first, mut count) = (None, 0);
        for (index, line) in self.comments().enumerate() {
            let is_inside = line.as_ptr() > self.sample[0].source.as_ptr();
            let row = Some(line).filter(|_| index < EXAMINED).and_then(|line| self.as_row(line));
            let shaped = row.as_ref().filter(|row| self.is_shaped_like_data(row));
            if shaped.is_some_and(|row| self.passes_for_data(row, is_inside)) {
                let cause = "this line could be a comment or a row of data";
                let place = self.dialect.text.at(line);
                return Err(place.ambiguous(cause, "pass --comments yes or --comments no"));
            }
            // Where spaces separate cells, prose has as many as a row by mere chance.
            let is_prose = self.dialect.has_spaces() && line[1..].starts_with(' ');
            if is_inside
                || (shaped.is_some() && !is_prose)
                || row.is_some_and(|row| is_prose && self.ends_like_an_edge(&row))
            {
                (first, count) = (first.or(Some(line)), count + 1);
            }
        }
        if let Some(line) = first {
            let number = self.dialect.text.at(line).line.unwrap_or(1);
            let more = if count > 1 { format!(" and {} more", count - 1) } else { String::new() };
            self.note(format_args!(
                "skipped the comment {} on line {number}{more} (if not, pass --comments no)",
                quoted(line)
            ));
        }
        Ok(())
    }

    /// The lines that are passed over as comments, without their indents.
    pub(super) fn comments(&self) -> impl Iterator<Item = &'a str> {
        let (body, dialect) = (self.body, self.dialect);
        let searched = if dialect.comments { body } else { "" };
        memchr::memchr2_iter(b'#', b'%', searched.as_bytes()).filter_map(move |at| {
            let before = body[..at].trim_end_matches([' ', '\t']);
            let starts_line = before.is_empty() || before.ends_with('\n');
            (starts_line && dialect.is_decoration(&body[before.len()..]))
                .then(|| split_line(&body[at..]).0)
        })
    }

    fn is_shaped_like_data(&self, row: &Row<'_>) -> bool {
        let is_as_long =
            (row.len()..=row.slots).contains(&self.width) || self.model().slots == row.slots;
        is_as_long && edge_columns::named_ends(row).is_none()
    }

    fn model(&self) -> &Row<'a> {
        &self.sample[self.sample.len() - 1]
    }

    fn is_used(&self, cell: &str) -> bool {
        self.sample.iter().any(|row| row.cells.contains(&cell))
    }

    /// Whether the words could be a name with spaces, and then a node that other rows name.
    fn ends_like_an_edge(&self, row: &Row<'_>) -> bool {
        let has_names = self.sample.iter().any(|row| cells::is_text(row.cell(0)));
        let second = row.cell((row.len() + 1).saturating_sub(self.width));
        has_names && self.is_used(second) && edge_columns::named_ends(row).is_none()
    }

    /// Whether the first cell is a name that other rows use, or would do as well as theirs.
    fn passes_for_data(&self, row: &Row<'_>, is_inside: bool) -> bool {
        let (name, model) = (row.cell(0), self.model());
        let bare = name.trim_start_matches(['#', '%']);
        // Before a number in a column of numbers, the mark puts a row aside.
        let is_name = !is_number(model.cell(0))
            || (is_inside && (cells::is_text(bare.trim()) || self.sample[0].cell(0).is_empty()));
        let others = || (1..self.width).map(|column| (row.cell(column), model.cell(column)));
        let is_attached = row.source[1..].starts_with(char::is_alphanumeric);
        let has_data = !self.dialect.has_spaces()
            && (others().any(|(cell, _)| is_number(cell)) || self.is_used(row.cell(1)));
        // Above the data, a comment is the likelier reading, so there the match must be exact.
        let fits = |(cell, model): (&str, &str)| match is_number(model) {
            true => is_number(cell) || (is_inside && !cells::is_text(cell)),
            false => !is_number(cell) || is_inside,
        };
        self.is_used(name)
            || (self.width > 1 && is_name && (is_attached || has_data) && others().all(fits))
    }

    /// The lines above the first row.
    pub(super) fn preface(&self) -> &'a str {
        &self.body[..self.body.len() - self.sample[0].source.len()]
    }

    /// The comment just above the first row, where NumPy and SNAP put the header.
    pub(super) fn commented_header(&self) -> Option<Row<'a>> {
        let line = self.preface().trim_end().lines().next_back()?;
        let bare = line.trim_start().strip_prefix(['#', '%'])?.trim_start_matches([' ', '\t']);
        self.as_row(bare).filter(|row| row.len() == self.width)
    }

    fn as_row(&self, mut line: &'a str) -> Option<Row<'a>> {
        let (dialect, mut row) =
            (Dialect { margin: 0, comments: false, ..self.dialect }, Row::default());
        dialect.next(&mut line, &mut row).ok()?.then_some(row)
    }
}
