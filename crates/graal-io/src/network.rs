//! Networks, as read, and the rules for their weights.

use std::collections::HashSet;

use crate::align::share_a_label;
use crate::error::{Place, Result, listed, quoted};
use crate::text::{Text, position};
use crate::{Entries, Matrix, Names};

/// Nodes and the edges between them. Loops and repeated edges are kept as the file has them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// A distinct name for each node: in the order of the file, or of an edge list's numbers.
    pub nodes: Names,
    /// The two ends of each edge, as indices into `nodes`.
    pub edges: Vec<(u32, u32)>,
    /// A finite weight, not below zero, for each edge, if weights were asked for.
    pub weights: Option<Vec<f64>>,
    /// The columns that hold the two ends, counted from 0, if the file is a table of edges.
    pub end_columns: Option<[usize; 2]>,
    /// Whether the file says that its edges have a direction.
    pub directed: bool,
    /// Whether the file has weights that were not asked for.
    pub ignored_weights: bool,
    /// What the reader skipped or assumed, for the user to see.
    pub notes: Vec<String>,
}

/// Which edge weights to read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// None.
    #[default]
    Ignore,
    /// Those called `weight`, or else the only ones that the file has.
    Detect,
    /// The column or attribute of this name. An edge list's columns also go by number, from 1.
    Named(String),
}

const WEIGHT_NAMES: [&str; 8] =
    ["weight", "weights", "length", "distance", "dist", "cost", "value", "time"];

pub(crate) fn is_weight_name(name: &str) -> bool {
    WEIGHT_NAMES.iter().any(|known| name.eq_ignore_ascii_case(known))
}

impl Weights {
    /// The index of the wanted one among the `names` of the edges' numeric attributes.
    pub(crate) fn choose(&self, names: &[&str], place: Place) -> Result<Option<usize>> {
        let find = |wanted| position(names, wanted);
        match (self, names) {
            (Self::Ignore, _) => Ok(None),
            (_, []) => Err(place.invalid("expected weights, but the edges have none")),
            (Self::Named(name), _) => find(name).map(Some).ok_or_else(|| {
                let (name, names) = (quoted(name), listed(names));
                place.invalid(format!("the edges have no weight called {name}, only {names}"))
            }),
            (Self::Detect, [_]) => Ok(Some(0)),
            (Self::Detect, _) => find("weight").map(Some).ok_or_else(|| {
                let cause = format!("the weight could be any of {}", listed(names));
                place.ambiguous(cause, "name it with --weight")
            }),
        }
    }
}

/// `value`, if it can be an edge's weight.
#[inline]
pub(crate) fn checked_weight(value: f64, place: impl FnOnce() -> Place) -> Result<f64> {
    if value < 0.0 {
        return Err(
            place().invalid(format!("expected a length, found the negative weight {value}"))
        );
    }
    Ok(value)
}

impl Network {
    /// `count` nodes called 1, 2, 3 and so on.
    pub(crate) fn numbered(count: usize) -> Self {
        Self { nodes: (1..=count).map(|node| node.to_string()).collect(), ..Self::default() }
    }

    /// The network with an edge for each finite entry that is stored, or in a dense matrix not 0.
    pub(crate) fn from_adjacency(
        mut matrix: Matrix,
        wanted: &Weights,
        text: &Text,
    ) -> Result<Self> {
        let place = text.whole();
        if let (Some(rows), Some(columns)) = (&matrix.row_labels, &matrix.column_labels)
            && !share_a_label(rows, columns)
        {
            let (rows, columns) = (listed(rows.iter().take(3)), listed(columns.iter().take(3)));
            return Err(place.invalid(format!(
                "expected the same labels on both sides of an adjacency matrix, \
                 but the rows start with {rows} and the columns with {columns}"
            )));
        }
        matrix.align_columns(&place.to_string())?;
        let Matrix { rows, columns, entries, row_labels, column_labels, .. } = matrix;
        if rows != columns {
            let cause = format!("expected a square adjacency matrix, found {rows} × {columns}");
            return Err(place.invalid(cause));
        }
        let mut triplets = match entries {
            Entries::Sparse(triplets) => triplets,
            Entries::Dense(values) => (values.into_iter().enumerate())
                .filter(|&(_, value)| value != 0.0)
                .map(|(at, value)| (at / rows, at % rows, value))
                .collect(),
        };
        triplets.retain(|entry| entry.2 != f64::INFINITY);
        if triplets.iter().any(|&(row, column, value)| row != column && value == 0.0) {
            text.note("a zero that is stored in a sparse matrix was read as an edge");
        }
        let mut network = Self::numbered(rows);
        if let Some(labels) = row_labels.or(column_labels) {
            network.label(labels);
        }
        network.directed = !is_symmetric(&triplets);
        triplets.retain(|&(row, column, _)| network.directed || row >= column);
        network.edges = triplets.iter().map(|&(from, to, _)| (from as u32, to as u32)).collect();
        if wanted.choose(&["weight"], place.clone())?.is_some() {
            let weights = triplets.iter().map(|entry| checked_weight(entry.2, || place.clone()));
            network.weights = Some(weights.collect::<Result<_>>()?);
        } else {
            network.ignored_weights = triplets.iter().any(|entry| entry.2 != 1.0);
        }
        Ok(network)
    }

    /// Calls nodes by their labels, adding the present name where a label is not enough.
    pub(crate) fn label(&mut self, labels: Vec<String>) {
        let mut seen = HashSet::new();
        let repeated: HashSet<_> = labels.iter().filter(|&label| !seen.insert(label)).collect();
        let names = self.nodes.iter().zip(&labels).map(|(id, label)| match label.as_str() {
            "" => id.to_owned(),
            _ if repeated.contains(label) => format!("{label} ({id})"),
            _ => label.clone(),
        });
        let mut taken = HashSet::new();
        let distinct = names.zip(self.nodes.iter()).map(|(mut name, id)| {
            while !taken.insert(name.clone()) {
                name = format!("{name} ({id})");
            }
            name
        });
        self.nodes = distinct.collect();
    }
}

fn is_symmetric(triplets: &[(usize, usize, f64)]) -> bool {
    let side = |below: bool| {
        let half = triplets.iter().filter(|&&(i, j, _)| i != j && (i > j) == below);
        let mut half: Vec<_> = half.map(|&(i, j, x)| (i.max(j), i.min(j), x.to_bits())).collect();
        half.sort_unstable();
        half
    };
    side(true) == side(false)
}
