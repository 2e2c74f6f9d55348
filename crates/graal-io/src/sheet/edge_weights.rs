//! Finding where an edge list keeps its weights.

use super::edge_columns::EdgeColumns;
use super::rows::Row;
use super::{Sheet, brackets, cells};
use crate::Weights;
use crate::error::{Result, quoted};
use crate::network::is_weight_name;
use crate::number::is_number;

impl EdgeColumns<'_, '_> {
    /// The column in which NetworkX writes all attributes, if the rows have only that and the ends.
    pub fn dictionaries(&self) -> Option<usize> {
        let has_index = self.header.as_ref().is_some_and(|header| header.cell(0).is_empty());
        let (first, last) = (&self.data[0], 2 + usize::from(has_index));
        let is_alone = first.len() == last + 1 && !self.ends.contains(&last);
        (is_alone && brackets::dictionary(first.cell(last)).is_some()).then_some(last)
    }
}

impl<'a> Sheet<'a> {
    /// The column of weights, if they are wanted, and whether there is any that could be.
    pub(super) fn weight_column(
        &self,
        EdgeColumns { header, data, ends }: &EdgeColumns<'_, 'a>,
        wanted: &Weights,
    ) -> Result<(Option<usize>, bool)> {
        let width = header.as_ref().map_or(self.width, Row::len);
        if let Weights::Named(name) = wanted {
            return Ok((Some(self.column_called(name, header.as_ref(), width)?), true));
        }
        let name = |at: usize| match header {
            Some(header) => cells::key(header.cell(at)),
            None => (at + 1).to_string(),
        };
        let may_weigh = |at: &usize| {
            let (name, has_numbers) = (name(*at), data.iter().any(|row| is_number(row.cell(*at))));
            !ends.contains(at)
                && (is_weight_name(&name)
                    || (has_numbers && !cells::heads_labels(&name) && name != "key"))
        };
        let columns: Vec<_> = (0..width).filter(may_weigh).collect();
        let names: Vec<_> = columns.iter().map(|&at| name(at)).collect();
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        let chosen = wanted.choose(&names, self.dialect.text.whole())?;
        match (chosen.map(|index| names[index]), header) {
            (None | Some("weight"), _) => {}
            (Some(name), Some(_)) => self.note(format_args!("took {} as the weight", quoted(name))),
            (Some(at), None) if width > 3 => {
                self.note(format_args!("took column {at} as the weight"))
            }
            _ => {}
        }
        Ok((chosen.map(|index| columns[index]), !columns.is_empty()))
    }
}
