//! Rows that would pass for edges and are not: lists of neighbours, and names split at spaces.

use foldhash::HashSet;

use super::rows::Row;
use super::{Sheet, brackets, cells};
use crate::align::count_from;
use crate::error::{Result, quoted};
use crate::number::is_number;

const NO_LISTS: &str = "which is not a supported format: save one edge to a row, or GraphML";

impl Sheet<'_> {
    /// Names the adjacency lists of NetworkX and igraph.
    pub(super) fn refuse_adjacency_lists(&self) -> Result<()> {
        let is_pair = |row: &Row<'_>| row.len() == 2 && !row.cell(1).starts_with('{');
        let is_signed =
            self.preface().lines().nth(1).is_some_and(|line| line.starts_with("# GMT "));
        // Each node has a row with its degree, and then a row for each neighbour's attributes.
        let is_multiline = self.sample.windows(2).take(10).any(|pair| {
            let is_attributes =
                pair[1].len() == 2 && brackets::dictionary(pair[1].cell(1)).is_some();
            is_attributes && pair[0].len() == 2 && is_number(pair[0].cell(1))
        });
        // Each node has a line `# name`, and then a row for each neighbour.
        let mut heads = self.comments().take(100).map(|line| line.strip_prefix("# "));
        let is_neighbour = |name| self.sample.iter().any(|row| row.cell(0) == name);
        let is_lgl = self.width <= 2
            && self.options.comments.is_none()
            && self.preface().split_whitespace().count() == 2
            && heads.by_ref().skip(1).any(|name| name.is_some_and(is_neighbour));
        let list = match is_multiline || (is_signed && !self.sample.iter().all(is_pair)) {
            true => "an adjacency list of NetworkX",
            false if is_lgl => "an adjacency list in the LGL format",
            false => return Ok(()),
        };
        Err(self.dialect.text.whole().invalid(format!("this is {list}, {NO_LISTS}")))
    }

    /// Checks that the first two columns of rows with no header are the ends of edges.
    pub(super) fn check_first_two_are_ends(&self, data: &[Row<'_>]) -> Result<()> {
        let doubt = |cause: &str, remedy| {
            let row = data.iter().rev().max_by_key(|row| row.len()).unwrap_or(&data[0]);
            Err(self.dialect.place(row, row.len().min(3) - 1).ambiguous(cause, remedy))
        };
        if lists_neighbours(data) {
            return doubt(
                "these rows could be edges, or an adjacency list of each node and its neighbours",
                "write one edge to a row, with names that have spaces in quotes, or pass --ends 1,2",
            );
        }
        let is_word = |cell: &&str| cells::is_text(cell) && brackets::dictionary(cell).is_none();
        let words: HashSet<_> = beyond_ends(data).filter(is_word).collect();
        let [from, to]: [HashSet<_>; 2] =
            [0, 1].map(|at| data.iter().map(|row| row.cell(at)).collect());
        let are_nodes = words.iter().any(|word| from.contains(word) || to.contains(word));
        if data[0].len() > 2 && count_from(data.iter().map(|row| row.cell(0))).is_some() {
            // R puts the numbers of rows in quotes, and those of nodes not.
            let is_quoted = |column| self.dialect.is_quoted(data[0].cell(column));
            if are_nodes || (is_quoted(0) && !is_quoted(1)) {
                let remedy = "name the columns of the nodes with --ends 2,3 or --ends 1,2";
                return doubt("the first column could number the rows", remedy);
            }
            if data.iter().any(|row| to.contains(row.cell(2))) {
                self.note(
                    "took the first column as nodes (if it numbers the rows, pass --ends 2,3)",
                );
            }
        }
        if !self.dialect.has_spaces() || from.iter().chain(&to).all(|cell| is_number(cell)) {
            return Ok(());
        }
        // Halves of names do not link up as the ends of edges do, and are not a few categories.
        let pairs: HashSet<_> = data.iter().map(|row| (row.cell(0), row.cell(1))).collect();
        let are_categories = 4 * words.len() <= data.len() && pairs.len() == data.len();
        let is_unlinked = !words.is_empty() && from.is_disjoint(&to) && !are_categories;
        let is_displaced =
            |row: &Row<'_>| row.cells.iter().skip(3).any(|cell| cell.starts_with('{'));
        if are_nodes || is_unlinked || data.iter().any(is_displaced) {
            return doubt(
                "the words here could describe the edge, or belong to names that have spaces",
                "put such names in quotes, or pass --ends 1,2 if the first two words are the nodes",
            );
        }
        if let Some(word) = beyond_ends(data).find(is_word) {
            let word = quoted(word);
            self.note(format_args!(
                "took the first two words of each row as nodes, and not {word}"
            ));
        }
        Ok(())
    }
}

fn beyond_ends<'a>(data: &[Row<'a>]) -> impl Iterator<Item = &'a str> {
    data.iter().flat_map(|row| row.cells.iter().skip(2).copied())
}

/// Whether no node starts two rows, and what follows the first two cells are nodes that start one.
fn lists_neighbours(data: &[Row<'_>]) -> bool {
    let firsts: HashSet<_> = data.iter().map(|row| row.cell(0)).collect();
    let is_lone = |row: &Row<'_>| row.slots == 1;
    let is_uneven = data.iter().any(|row| row.slots != data[0].slots);
    let is_wide = data[0].len() > 3 || (data[0].len() == 3 && cells::is_text(data[0].cell(2)));
    let are_nodes = beyond_ends(data).all(|cell| firsts.contains(cell));
    firsts.len() == data.len()
        && ((is_wide || is_uneven) && are_nodes
            || data.iter().filter(|row| is_lone(row)).count() > 1)
}
