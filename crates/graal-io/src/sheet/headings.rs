//! Looking at a header before choosing which of its columns to read.

use super::Sheet;
pub(crate) use super::cells::{key, label};

impl<'a> Sheet<'a> {
    /// The cells of the first row that has the most headings that are `known`, if any has one.
    pub fn headings(&self, known: impl Fn(&str) -> bool) -> Vec<&'a str> {
        let count = |cells: &Vec<&str>| cells.iter().filter(|cell| known(&key(cell))).count();
        let rows = self.sample.iter().cloned().chain(self.commented_header());
        let best = rows.rev().map(|row| row.cells).max_by_key(count);
        best.filter(|cells| count(cells) > 0).unwrap_or_default()
    }
}
