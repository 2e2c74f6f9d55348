//! The attributes of edges, in formats that name them edge by edge.

use crate::error::{Result, quoted};
use crate::network::{checked_weight, is_weight_name};
use crate::text::Text;
use crate::{Network, Weights, limits, number};

#[derive(Default)]
pub(crate) struct Attributes<'a> {
    /// For each name, the edges that have it and their values.
    columns: Vec<(String, Vec<(usize, Attribute<'a>)>)>,
}

struct Attribute<'a> {
    /// NaN stands for a number that is missing, infinite or misspelt, and `None` for words.
    value: Option<f64>,
    source: &'a str,
}

impl<'a> Attributes<'a> {
    /// `source` is the slice of the file that `value` came from.
    pub fn set(&mut self, edge: usize, name: &str, value: &str, source: &'a str) {
        let known = self.columns.iter().position(|(known, _)| known == name);
        let value = without_numpy(value.trim());
        let is_failed = || number::is_failed(value) || number::is_number(value);
        let value = number::strict(value).or_else(|| is_failed().then_some(f64::NAN));
        let attribute = (edge, Attribute { value, source });
        match known {
            Some(index) => self.columns[index].1.push(attribute),
            // One past the limit is kept, for `apply` to refuse.
            None if self.columns.len() > limits::ATTRIBUTES => {}
            None => self.columns.push((name.to_owned(), vec![attribute])),
        }
    }

    /// Gives `network` its weights. `sources` holds the slice of the file where each edge starts.
    pub fn apply(
        mut self,
        network: &mut Network,
        wanted: &Weights,
        text: &Text,
        sources: &[&str],
    ) -> Result<()> {
        if self.columns.len() > limits::ATTRIBUTES {
            let limit = limits::ATTRIBUTES;
            return Err(text.whole().too_large(format_args!("over {limit} edge attributes")));
        }
        self.columns.retain(|(name, values)| {
            let is_name = ["id", "key", "label"].iter().any(|word| name.eq_ignore_ascii_case(word));
            // A few faulty numbers must not hand the choice to another attribute.
            let numbers = values.iter().filter(|(_, attribute)| attribute.value.is_some()).count();
            let is_numeric = 2 * numbers >= values.len();
            matches!(wanted, Weights::Named(_)) || is_weight_name(name) || (is_numeric && !is_name)
        });
        let names: Vec<_> = self.columns.iter().map(|(name, _)| name.as_str()).collect();
        let Some(chosen) = wanted.choose(&names, text.whole())? else {
            network.ignored_weights = !names.is_empty();
            return Ok(());
        };
        let name = quoted(names[chosen]);
        if *wanted == Weights::Detect && !names[chosen].eq_ignore_ascii_case("weight") {
            text.note(format_args!("took {name} as the weight"));
        }
        let mut weights = vec![f64::NAN; sources.len()];
        for (edge, Attribute { value, source }) in &self.columns[chosen].1 {
            let place = || text.at(source);
            let value = (value.filter(|value| !value.is_nan()))
                .ok_or_else(|| place().expected(&format!("a finite weight for {name}"), source))?;
            weights[*edge] = checked_weight(value, place)?;
        }
        if let Some(edge) = weights.iter().position(|weight| weight.is_nan()) {
            return Err(text.at(sources[edge]).invalid(format!("expected a {name} on this edge")));
        }
        network.weights = Some(weights);
        Ok(())
    }
}

/// NetworkX writes NumPy's numbers as `np.float64(1.5)`, and in GML in capitals.
fn without_numpy(value: &str) -> &str {
    let call = value.strip_prefix("np.").or_else(|| value.strip_prefix("NP."));
    let argument = call.and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
    argument.map_or(value, |argument| argument.trim_matches('\''))
}
