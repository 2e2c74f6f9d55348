//! Finding where an edge list starts, and which columns hold the ends and the weights.

use super::rows::Row;
use super::{Sheet, cells, lacks_corner, matrix_or_edges};
use crate::align::count_from;
use crate::error::{Origin, Result, listed, quoted};
use crate::network::is_weight_name;
use crate::number::{self, is_number};

/// The headings of the two ends, without spaces or a closing `id` or `node`.
const END_NAMES: [[&str; 2]; 16] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["origin", "destination"],
    ["origin", "dest"],
    ["start", "end"],
    ["tail", "head"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["id1", "id2"],
    ["u", "v"],
    ["i", "j"],
];

pub(super) struct EdgeColumns<'s, 'a> {
    pub header: Option<Row<'a>>,
    /// The rows of the sample that hold edges. There is at least one.
    pub data: &'s [Row<'a>],
    pub ends: [usize; 2],
}

pub(super) fn named_ends(row: &Row<'_>) -> Option<[usize; 2]> {
    let bare = |cell: &&str| {
        let key = cells::key(cell.trim_start_matches(['#', '%'])).replace(' ', "");
        let key = key.strip_suffix("id").unwrap_or(&key);
        key.strip_suffix("node").unwrap_or(key).to_owned()
    };
    let keys: Vec<_> = row.cells.iter().map(bare).collect();
    let find = |name| keys.iter().position(|key| key == name);
    END_NAMES.iter().find_map(|&[from, to]| Some([find(from)?, find(to)?]))
}

impl<'a> Sheet<'a> {
    pub(super) fn edge_columns(&self) -> Result<EdgeColumns<'_, 'a>> {
        let may_have_titles = !matches!(self.dialect.text.origin, Origin::Frame(_) | Origin::Array);
        let last = if may_have_titles { self.sample.len() - 1 } else { 0 };
        let titles = (0..last).take_while(|&index| self.is_title_of_edges(index)).count();
        self.note_titles(titles);
        let has_header = self.options.header.unwrap_or_else(|| self.is_header_of_edges(titles));
        let data = &self.sample[titles + usize::from(has_header)..];
        if data.is_empty() {
            return Err(self.dialect.text.at_end().invalid("no edges follow the header"));
        }
        let mut header = match has_header {
            true => Some(self.sample[titles].clone()),
            false => self.commented_header().filter(|row| named_ends(row).is_some()),
        };
        if let Some(header) =
            header.as_mut().filter(|_| has_header && self.is_over_row_numbers(titles))
        {
            header.cells.insert(0, &header.source[..0]);
        }
        let ends = match (&self.options.ends, &header) {
            (Some([from, to]), _) => {
                let find = |name| self.column_called(name, header.as_ref(), data[0].len());
                [find(from)?, find(to)?]
            }
            (None, Some(header)) => {
                named_ends(header).map_or_else(|| self.likely_ends(header, data), Ok)?
            }
            (None, None) => self.check_first_two_are_ends(data).map(|()| [0, 1])?,
        };
        Ok(EdgeColumns { header, data, ends })
    }

    /// Whether a row is a header as R writes it, with no heading for the numbers of the rows.
    fn is_over_row_numbers(&self, index: usize) -> bool {
        let (row, below) = (&self.sample[index], &self.sample[index + 1..]);
        let is_quoted = |row: &Row<'_>| row.source.starts_with('"');
        let is_like_rows = |first: &Row<'_>| !first.after_gap && is_quoted(first) == is_quoted(row);
        row.len() > 1
            && row.cells.iter().all(|cell| cells::is_text(cell))
            && below.first().is_some_and(is_like_rows)
            && below.iter().all(|row| row.cell(0).parse::<usize>().is_ok())
            && lacks_corner(row, below)
    }

    /// Whether either end of a row comes again below it, as a node's name would.
    fn names_a_node(&self, index: usize) -> bool {
        let row = &self.sample[index];
        let names = named_ends(row).unwrap_or([0, 1]).map(|column| row.cell(column));
        let mut below = self.sample[index + 1..].iter().flat_map(|row| row.cells.iter().take(2));
        below.any(|cell| !cell.is_empty() && names.contains(cell))
    }

    fn is_title_of_edges(&self, index: usize) -> bool {
        let (row, below) = (&self.sample[index], &self.sample[index + 1]);
        let is_note = self.is_before_gap(index) && self.is_named_header(index + 1);
        let is_apart =
            row.len() != self.width && row.len() != below.slots && self.is_heading(index);
        let has_header_below =
            (index + 1..self.sample.len().min(10)).any(|at| self.is_named_header(at));
        // An edge between names with spaces has too many cells, as a title has.
        let mut words = row.cells.iter().skip(2).take(100).filter(|cell| cells::is_text(cell));
        let is_node = |word| self.sample[index + 1..].iter().any(|row| row.cells.contains(word));
        let is_edge = !below.after_gap && words.any(is_node);
        ((is_apart && !is_edge) || is_note || row.len() == 1 || has_header_below)
            && !self.is_over_row_numbers(index)
            && !is_number(row.cell(0))
            && !self.names_a_node(index)
            && !(self.is_named_header(index) && row.len() <= below.slots)
    }

    pub(super) fn is_named_header(&self, index: usize) -> bool {
        named_ends(&self.sample[index]).is_some_and(|[from, _]| {
            // `u v` is as likely to be an edge, unless nothing comes before it.
            self.sample[index].cell(from).len() > 1 || index == 0 || self.sample[index].after_gap
        }) && !self.names_a_node(index)
    }

    fn is_header_of_edges(&self, index: usize) -> bool {
        let (row, below) = (&self.sample[index], &self.sample[index + 1..]);
        let heads_numbers = |column: usize| {
            cells::is_text(row.cell(column)) && below.iter().all(|row| is_number(row.cell(column)))
        };
        let is_words = !row.cells.iter().any(|cell| is_number(cell));
        // pandas numbers the columns that have no names, and leaves the corner of its index empty.
        let is_counting = |skipped| {
            row.len() > skipped + 1 && count_from(row.cells[skipped..].iter().copied()) == Some(0)
        };
        let are_named = below.iter().all(|row| !is_number(row.cell(0)) && !is_number(row.cell(1)));
        self.is_named_header(index)
            || !below.is_empty()
                && (self.is_over_row_numbers(index)
                    || (row.cell(0).is_empty() && is_counting(1))
                    || (is_counting(0) && are_named)
                    || (is_words
                        && (named_ends(row).is_some() || !self.names_a_node(index))
                        && (0..row.len()).any(heads_numbers)))
    }

    /// The ends under a header that does not name them in a known way.
    fn likely_ends(&self, header: &Row<'_>, data: &[Row<'_>]) -> Result<[usize; 2]> {
        if self.options.adjacency.is_none() && is_cross_table(header, data) {
            return Err(matrix_or_edges(self.dialect.text));
        }
        let is_fraction = |cell| number::either(cell).is_some_and(|x| x.fract() != 0.0);
        let has_fractions = |at: usize| data.iter().any(|row| is_fraction(row.cell(at)));
        let may_be_end = |&at: &usize| !is_weight_name(&cells::key(header.cell(at)));
        let is_index = header.len() > 2
            && ["", "index", "unnamed 0"].contains(&cells::key(header.cell(0)).as_str());
        let candidates: Vec<_> =
            (usize::from(is_index)..header.len()).filter(may_be_end).take(100).collect();
        let has_words = |at: &usize| data.iter().any(|row| cells::is_text(row.cell(*at)));
        let worded: Vec<_> = candidates.iter().copied().filter(has_words).collect();
        let siblings =
            |pair: &&[usize]| cells::are_siblings(header.cell(pair[0]), header.cell(pair[1]));
        let whole: Vec<_> = candidates.iter().copied().filter(|&at| !has_fractions(at)).collect();
        let ends = match (
            &candidates[..],
            &worded[..],
            &whole[..],
            candidates.windows(2).find(siblings),
        ) {
            (&[from, to], ..)
            | (_, &[from, to], ..)
            | (.., &[from, to], _)
            | (.., Some(&[from, to])) => [from, to],
            _ if header.len() == 2 => [0, 1],
            _ => {
                let cause =
                    format!("the ends of an edge could be any two of {}", listed(&header.cells));
                return Err(self
                    .dialect
                    .place(header, 0)
                    .ambiguous(cause, "name them with --ends FROM,TO"));
            }
        };
        let [from, to] = ends.map(|at| quoted(header.cell(at)));
        self.note(format_args!("took the columns headed {from} and {to} as the ends (see --ends)"));
        Ok(ends)
    }

    /// The column with this heading, or else this number from 1.
    pub(super) fn column_called(
        &self,
        name: &str,
        header: Option<&Row<'_>>,
        width: usize,
    ) -> Result<usize> {
        let names = header.map_or(&[][..], |row| &row.cells);
        let is_called =
            |cell: &&str| cell.eq_ignore_ascii_case(name) || cells::key(cell) == cells::key(name);
        let exact = names.iter().position(|cell| *cell == name);
        let numbered = name.parse().ok().filter(|number| (1..=width).contains(number));
        (exact.or(names.iter().position(is_called)).or(numbered.map(|number: usize| number - 1)))
            .ok_or_else(|| {
                let known = match header {
                    Some(_) => format!("the header has {}", listed(names)),
                    None => format!("with no header, they go by number from 1 to {width}"),
                };
                self.dialect
                    .text
                    .whole()
                    .invalid(format!("no column is called {}: {known}", quoted(name)))
            })
    }
}

/// Whether the headings are nodes, over counts for the nodes that name the rows.
fn is_cross_table(header: &Row<'_>, data: &[Row<'_>]) -> bool {
    let entries = || data.iter().flat_map(|row| &row.cells[1..]);
    let is_heading = |row: &Row<'_>| header.cells[1..].contains(&row.cell(0));
    header.len() > 2
        && data.iter().all(|row| cells::is_text(row.cell(0)))
        && entries().all(|cell| is_number(cell))
        && (data.iter().any(is_heading) || entries().all(|&cell| cell == "0" || cell == "1"))
}
