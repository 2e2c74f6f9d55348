//! The crate's error.

/// Why a problem could not be built or solved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data or the solver's options are not valid.
    #[error(transparent)]
    Solver(#[from] graal::Error),
    /// There is nothing to solve.
    #[error("{0}")]
    Empty(&'static str),
    /// Under so inelastic a demand, the firms can always earn more by making less.
    #[error(
        "the market has no equilibrium: with {firms} producing, the elasticity must be above 1/{firms}"
    )]
    NoEquilibrium {
        /// The number of firms whose capacity is not 0.
        firms: usize,
    },
    /// An edge names a node that the graph does not have.
    #[error("an edge ends at node {node}, but the graph has {nodes} nodes, numbered from 0")]
    NoSuchNode {
        /// The node that was named.
        node: usize,
        /// The number of nodes.
        nodes: usize,
    },
    /// An edge's weight cannot be a length.
    #[error(
        "weights must be finite and not negative, but the edge from {from} to {to} has {weight}"
    )]
    Weight {
        /// One end of the edge.
        from: usize,
        /// Its other end.
        to: usize,
        /// Its weight.
        weight: f64,
    },
    /// Some nodes cannot reach others, so every placement has an infinite distance.
    #[error("the graph is not connected: {}", describe(sizes))]
    Disconnected {
        /// The number of nodes in each component, largest first.
        sizes: Vec<usize>,
    },
    /// A number of a road link is outside its range.
    #[error("the {what} of link {link}, from {from} to {to}, must be {expected}, but is {value}")]
    #[non_exhaustive]
    Link {
        /// The link's position, from 0.
        link: usize,
        /// The name of the node that it leaves.
        from: String,
        /// The name of the node that it reaches.
        to: String,
        /// The number's role.
        what: &'static str,
        /// The range it should be in.
        expected: &'static str,
        /// The number.
        value: f64,
    },
    /// A traffic problem names a part that it does not have.
    #[error("there is no {what} {index}: they are numbered from 0, and there are {count}")]
    #[non_exhaustive]
    NoSuch {
        /// "node", "link", "zone" or "class".
        what: &'static str,
        /// The one that was named.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// Some trips cannot be made.
    #[error(
        "there is no route from zone {origin} to zone {destination}{}",
        describe_stranded(class, *pairs)
    )]
    #[non_exhaustive]
    NoRoute {
        /// The name of the zone where the first such trips start.
        origin: String,
        /// The name of the zone where they end.
        destination: String,
        /// The name of their class, which may be empty.
        class: String,
        /// How many pairs of zones have trips of that class and no route.
        pairs: usize,
    },
    /// The problem is beyond a limit of size.
    #[error("{what} may be at most {limit}, but is {found}")]
    TooLarge {
        /// What is too large.
        what: &'static str,
        /// The most it may be.
        limit: usize,
        /// What it is.
        found: usize,
    },
}

fn describe(sizes: &[usize]) -> String {
    let listed: Vec<String> = sizes.iter().take(10).map(usize::to_string).collect();
    let more = if sizes.len() > listed.len() { ", …" } else { "" };
    format!("its {} components have {}{more} nodes", sizes.len(), listed.join(", "))
}

fn describe_stranded(class: &str, pairs: usize) -> String {
    let class = if class.is_empty() { String::new() } else { format!(" for the class {class}") };
    match pairs {
        0 | 1 => format!("{class}, but there are trips between them"),
        _ => format!("{class}: {pairs} pairs of zones have trips and no route"),
    }
}

impl From<bregman::Error> for Error {
    fn from(error: bregman::Error) -> Self {
        Self::Solver(error.into())
    }
}

impl From<vi_core::Error> for Error {
    fn from(error: vi_core::Error) -> Self {
        Self::Solver(error.into())
    }
}

pub(crate) fn at_most(what: &'static str, limit: usize, found: usize) -> Result<(), Error> {
    if found <= limit { Ok(()) } else { Err(Error::TooLarge { what, limit, found }) }
}
