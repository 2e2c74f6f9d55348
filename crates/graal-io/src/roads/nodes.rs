//! The nodes: those of their own table, or else those that the links name.

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::fields::{Header, Source};
use super::headings::NODES;
use super::tntp;
use crate::error::{Result, quoted};
use crate::{Input, Names, Table};

#[derive(Default)]
pub(super) struct Nodes {
    pub names: Names,
    pub coordinates: Vec<Option<(f64, f64)>>,
    pub centroids: Vec<usize>,
    /// Each node that its table puts in a zone, with the name of that zone.
    pub members: Vec<(usize, String)>,
    /// The name of their table, if they have one.
    pub file: Option<String>,
    index: HashMap<String, usize>,
}

impl Nodes {
    pub fn read(input: Input, notes: &mut Vec<String>) -> Result<Self> {
        let source = Source::open(input, "a table of nodes")?;
        let table = if tntp::lists_nodes(&source.text) {
            tntp::nodes(&source.text)?
        } else {
            let sheet = source.sheet()?;
            Header::of(&sheet, &NODES).read(&sheet, &source.text, &NODES)?
        };
        notes.extend(source.text.into_notes());

        let mut nodes = Self { file: Some(table.whole.file.clone()), ..Self::default() };
        for row in 0..table.rows() {
            let name = table.word(row, "node");
            if nodes.find(name).is_some() {
                let cause = format!("the node {} is listed a second time", quoted(name));
                return Err(table.place(row, "node").invalid(cause));
            }
            nodes.add(name, table.given(row, "x").zip(table.given(row, "y")));
            if table.answer(row, "centroid")? == Some(true) {
                nodes.centroids.push(row);
            }
            if !matches!(table.word(row, "zone"), "" | "NA" | "NaN" | "nan") {
                nodes.members.push((row, table.word(row, "zone").into()));
            }
        }
        Ok(nodes)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.index.get(name).copied()
    }

    /// The node at one end of a link. It must be in the table of nodes, unless that `may_lack` it.
    pub fn of_link(&mut self, links: &Table, at: (usize, &str), may_lack: bool) -> Result<usize> {
        let name = links.word(at.0, at.1);
        match (self.find(name), &self.file) {
            (Some(node), _) => Ok(node),
            (None, Some(file)) if !may_lack => {
                let cause = format!("the node {} is not in {file}", quoted(name));
                Err(links.place(at.0, at.1).invalid(cause))
            }
            (None, _) => Ok(self.add(name, None)),
        }
    }

    /// Without a table of nodes, a slip of the pen makes a new node and cuts a road in two.
    pub fn lookalikes(&self) -> Option<[&str; 2]> {
        let mut seen = HashMap::default();
        let words = self.names.iter().filter(|name| name.contains(char::is_alphabetic));
        words.filter(|_| self.file.is_none()).find_map(|name| {
            let letters = name.nfkc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase);
            Some([seen.insert(letters.collect::<String>(), name)?, name])
        })
    }

    fn add(&mut self, name: &str, coordinates: Option<(f64, f64)>) -> usize {
        self.index.insert(name.into(), self.names.len());
        self.names.push(name);
        self.coordinates.push(coordinates);
        self.names.len() - 1
    }
}
