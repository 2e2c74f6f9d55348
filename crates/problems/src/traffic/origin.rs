//! The trips of one class from one zone, and the paths that they take.

use super::Class;
use super::tree::Tree;

/// The trips to one zone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pair {
    pub destination: u32,
    /// How many of the origin's routes are this pair's.
    pub routes: u32,
    /// In passenger cars, as all flows are.
    pub demand: f64,
}

/// A path, as its last step in the origin's tree, and its flow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Route {
    pub last: u32,
    pub flow: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Origin {
    pub zone: usize,
    pub pairs: Vec<Pair>,
    /// The routes of each pair in turn.
    pub routes: Vec<Route>,
    pub tree: Tree,
}

/// One class of vehicles, under way.
pub(super) struct Fleet {
    pub origins: Vec<Origin>,
    /// What each link costs besides its time, and infinity where it is closed.
    pub charges: Vec<f64>,
    /// Its part of each link's flow.
    pub flow: Vec<f64>,
}

/// One thread's room for loading.
#[derive(Default)]
pub(super) struct Loader {
    flows: Vec<f64>,
    renumbered: Vec<u32>,
}

impl Origin {
    /// The origins of a class, with no routes yet.
    pub fn all_of(class: &Class) -> Vec<Self> {
        let pair = |&(_, destination, vehicles): &(usize, usize, f64)| Pair {
            destination: destination as u32,
            routes: 0,
            demand: vehicles * class.equivalent,
        };
        let origin = |trips: &[(usize, usize, f64)]| Self {
            zone: trips[0].0,
            pairs: trips.iter().map(pair).collect(),
            ..Self::default()
        };
        class.trips.chunk_by(|a, b| a.0 == b.0).map(origin).collect()
    }

    /// Each route, with its pair.
    pub fn each_route(&self) -> impl Iterator<Item = (&Pair, &Route)> {
        let pairs =
            self.pairs.iter().flat_map(|pair| std::iter::repeat_n(pair, pair.routes as usize));
        pairs.zip(&self.routes)
    }

    /// Adds its flows to the links. With `prune` it drops the routes that have no flow, and their
    /// steps too if those are many.
    pub fn load(&mut self, link_flow: &mut [f64], prune: bool, loader: &mut Loader) {
        let Loader { flows, renumbered } = loader;
        flows.clear();
        flows.resize(self.tree.steps.len(), 0.0);
        self.routes.iter().for_each(|route| flows[route.last as usize] += route.flow);
        let unused = self.tree.load(flows, link_flow);
        if prune {
            self.drop_unused_routes();
        }
        if prune && 8 * unused > flows.len() {
            self.tree.prune(flows, renumbered);
            self.routes.iter_mut().for_each(|route| route.last = renumbered[route.last as usize]);
        }
    }

    /// Leaves what stored paths hold: routes that have a flow, and demands that are their sums.
    pub fn tidy(&mut self) {
        self.drop_unused_routes();
        let mut flows = self.routes.iter().map(|route| route.flow);
        self.pairs
            .iter_mut()
            .for_each(|pair| pair.demand = flows.by_ref().take(pair.routes as usize).sum());
    }

    fn drop_unused_routes(&mut self) {
        let mut routes = self.routes.iter();
        for pair in &mut self.pairs {
            let own = routes.by_ref().take(pair.routes as usize);
            pair.routes = own.filter(|route| route.flow > 0.0).count() as u32;
        }
        self.routes.retain(|route| route.flow > 0.0);
    }
}
