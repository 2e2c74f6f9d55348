//! A network whose nodes are declared with ids and labels, as in GML and GraphML.

use std::borrow::Cow;

use foldhash::HashMap;

use crate::attributes::Attributes;
use crate::error::{Result, quoted};
use crate::text::{Text, normalised};
use crate::{Network, Weights};

/// Edges may come before their nodes, so ids are resolved at the end.
///
/// Each `source` is the slice of the file where the node or edge starts.
#[derive(Default)]
pub(super) struct Declared<'a> {
    pub directed: bool,
    pub attributes: Attributes<'a>,
    pub labels: Vec<String>,
    ids: Vec<(Cow<'a, str>, &'a str)>,
    ends: Vec<[Cow<'a, str>; 2]>,
    edge_sources: Vec<&'a str>,
}

impl<'a> Declared<'a> {
    /// Adds a node, and returns its index.
    pub fn node(&mut self, id: Cow<'a, str>, label: String, source: &'a str) -> usize {
        self.ids.push((id, source));
        self.labels.push(label);
        self.ids.len() - 1
    }

    /// Adds an edge, and returns its index.
    pub fn edge(&mut self, ends: [Cow<'a, str>; 2], source: &'a str) -> usize {
        self.ends.push(ends);
        self.edge_sources.push(source);
        self.ends.len() - 1
    }

    pub fn into_network(self, text: &Text, wanted: &Weights) -> Result<Network> {
        let mut network = Network { directed: self.directed, ..Network::default() };
        let mut indices = HashMap::default();
        for (index, (id, source)) in self.ids.iter().enumerate() {
            if indices.insert(&**id, index as u32).is_some() {
                return Err(text
                    .at(source)
                    .invalid(format!("a second node has id {}", quoted(id))));
            }
            network.nodes.push(id);
        }
        for ([from, to], source) in self.ends.iter().zip(&self.edge_sources) {
            let index = |id| {
                let index = indices.get(id).copied();
                index.ok_or_else(|| text.at(source).expected("the id of a declared node", id))
            };
            network.edges.push((index(from)?, index(to)?));
        }
        network.label(self.labels.iter().map(|label| normalised(label.trim()).into()).collect());
        self.attributes.apply(&mut network, wanted, text, &self.edge_sources)?;
        Ok(network)
    }
}
