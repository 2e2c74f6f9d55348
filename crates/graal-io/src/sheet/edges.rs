//! Cells as a list of edges.

use super::edge_columns::{EdgeColumns, named_ends};
use super::rows::Row;
use super::{Sheet, brackets, cells};
use crate::align::count_from;
use crate::attributes::Attributes;
use crate::error::{Result, quoted};
use crate::network::checked_weight;
use crate::nodes::{EdgeList, lookalikes};
use crate::number::{self, is_number};
use crate::{Decimal, Network, Weights};

impl<'a> Sheet<'a> {
    pub fn network(&self, wanted: &Weights) -> Result<Network> {
        self.check_columns()?;
        self.refuse_adjacency_lists()?;
        if let Some(network) = self.dialect.text.attempt(|| self.adjacency(wanted))? {
            return Ok(network);
        }
        let columns = self.edge_columns()?;
        let EdgeColumns { header, data, ends } = &columns;
        let model = header.as_ref().unwrap_or(&data[0]);
        let dictionaries = columns.dictionaries();
        let (weight, has_weights) = match dictionaries {
            Some(_) => (None, false),
            None => self.weight_column(&columns, wanted)?,
        };
        let decimal = match weight {
            Some(weight) => self.decimal(data[0].source, |column| column == weight)?,
            None => Decimal::Point,
        };

        let mut network = Network { directed: self.is_directed(&columns)?, ..Network::default() };
        network.ignored_weights = has_weights && weight.is_none();
        let mut edges = EdgeList::new(self.body.len());
        let (mut weights, mut attributes, mut sources) =
            (Vec::new(), Attributes::default(), Vec::new());
        let (mut rest, mut row) = (data[0].source, Row::default());
        while self.dialect.next(&mut rest, &mut row)? {
            if row.len() != model.len() {
                self.check_uneven(&row, model, header.is_some())?;
                network.ignored_weights |= weight.is_none() && row.len() > model.len();
            }
            let node = |column| match row.cell(column) {
                "" => Err(self.dialect.place(&row, column).expected("the name of a node", "")),
                name => Ok(name),
            };
            edges.push([node(ends[0])?, node(ends[1])?]);
            if let Some(column) = weight {
                let value = self.number(&row, column, decimal, f64::is_finite)?;
                weights.push(checked_weight(value, || self.dialect.place(&row, column))?);
            } else if let Some(column) = dictionaries {
                let cell = row.cell(column);
                let inside = (brackets::dictionary(cell))
                    .ok_or_else(|| self.dialect.place(&row, column).expected("`{...}`", cell))?;
                for (name, value) in brackets::pairs(inside) {
                    attributes.set(sources.len(), name, value, value);
                }
                sources.push(row.source);
            }
        }
        (network.nodes, network.edges) = edges.finish();
        self.check_missing_ends(&network)?;
        if let Some(names) = lookalikes(&network.nodes) {
            self.note(format_args!("{} are different nodes", names.map(quoted).join(" and ")));
        }
        network.weights = weight.map(|_| weights);
        network.end_columns = Some(ends.map(|column| column + self.dialect.margin));
        if dictionaries.is_some() {
            attributes.apply(&mut network, wanted, self.dialect.text, &sources)?;
        }
        if header.is_none() && self.options.header.is_none() {
            self.check_first_edge(&network, data)?;
        }
        Ok(network)
    }

    /// Cells at the end may be empty, and a list with no header may weigh only some of its edges.
    fn check_uneven(&self, row: &Row<'_>, model: &Row<'_>, has_header: bool) -> Result<()> {
        let (short, long) = if row.len() < model.len() { (row, model) } else { (model, row) };
        let is_padded = !self.dialect.has_spaces() && short.slots >= long.len();
        let lacks_weight = short.len() == 2 && long.len() == 3 && is_number(long.cell(2));
        match has_header {
            true if row.len() < model.len() && is_padded => Ok(()),
            false if is_padded || lacks_weight => Ok(()),
            _ => Err(self.ragged(row, model.len(), model)),
        }
    }

    /// KONECT and SNAP say so in a comment, and Gephi in a column.
    fn is_directed(&self, columns: &EdgeColumns<'_, 'a>) -> Result<bool> {
        let preface = self.preface().trim_start();
        if preface.starts_with("% bip") {
            let cause = "the two sides of a bipartite KONECT network share their numbers: \
                         give the nodes distinct names, and remove this line";
            return Err(self.dialect.text.at(preface).invalid(cause));
        }
        let others = |row: &Row<'a>| {
            (0..row.len()).any(|at| !columns.ends.contains(&at) && row.cell(at) == "Directed")
        };
        Ok(preface.starts_with("% asym")
            || preface.starts_with("# Directed")
            || columns.data.iter().any(others))
    }

    /// Among numbered nodes, `NaN` is a gap in the data, which would join unrelated edges.
    fn check_missing_ends(&self, network: &Network) -> Result<()> {
        let is_gap = |name: &&str| !is_number(name) && number::is_failed(name);
        let named =
            network.nodes.iter().filter(|name| !name.starts_with(|c: char| c.is_ascii_digit()));
        match named.clone().next() {
            Some(gap)
                if named.clone().all(|name| is_gap(&name))
                    && named.count() < network.nodes.len() =>
            {
                let (mut rest, mut row) = (self.body, Row::default());
                while self.dialect.next(&mut rest, &mut row)? && !row.cells.contains(&gap) {}
                let column = row.cells.iter().position(|&cell| cell == gap).unwrap_or(0);
                Err(self.dialect.place(&row, column).expected("the number of a node", gap))
            }
            // Among names it may be one, as NA is Namibia.
            Some(_) => {
                let mut gaps =
                    network.nodes.iter().filter(|name| matches!(*name, "NA" | "NaN" | "nan"));
                if let Some(gap) = gaps.next() {
                    self.note(format_args!("read {} as the name of a node", quoted(gap)));
                }
                Ok(())
            }
            None => Ok(()),
        }
    }

    /// The first row may instead count the nodes and edges, or be a header with unusual names.
    fn check_first_edge(&self, network: &Network, data: &[Row<'_>]) -> Result<()> {
        let (first, below) = (&data[0], &data[1..]);
        let [(from, to), others @ ..] = &network.edges[..] else { return Ok(()) };
        let doubt = |cause| {
            let remedy = "pass --header no if it is an edge, or --header yes";
            Err(self.dialect.place(first, 0).ambiguous(cause, remedy))
        };
        let is_met = |&node: &u32| others.iter().any(|edge| edge.0 == node || edge.1 == node);
        let count = |column| first.cell(column).parse::<usize>().ok();
        if first.len() == 2 && count(1) == Some(others.len()) && others.len() > 1 {
            let unmet = usize::from(!is_met(from)) + usize::from(from != to && !is_met(to));
            if count(0) == Some(network.nodes.len() - unmet) {
                return doubt("this row could be an edge, or the numbers of nodes and edges");
            }
        }
        // pandas numbers the columns that have no names, and gives every float a decimal point.
        let is_numbering =
            !self.dialect.has_spaces() && count_from(first.cells.iter().copied()) == Some(0);
        if is_numbering && below.len() > 1 && below.iter().all(|row| row.cell(2).contains('.')) {
            return doubt("this row could be an edge, or the numbers of the columns");
        }
        let is_over_numbers = first.len() > 2 && is_number(first.cell(1));
        let is_alone = || !is_met(from) && (is_over_numbers || !is_met(to));
        let is_like_a_header = is_numbering
            || named_ends(first).is_some()
            || (cells::is_text(first.cell(0)) && is_alone());
        if is_like_a_header && !others.is_empty() {
            self.note("read the first row as an edge (if it is a header, pass --header yes)");
        }
        Ok(())
    }
}
