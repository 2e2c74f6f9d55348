//! Comparing the paths in use with the cheapest, and adding those that are better.

use super::origin::{Origin, Route};
use super::shortest::{Hierarchy, NONE, Search, Weights};
use super::tree::{Branches, ROOT, Tree};

/// A path is new only if it is cheaper than all of its pair's by more than rounding.
const CHEAPER: f64 = 1.0 - 16.0 * f64::EPSILON;

/// The network under one class's link costs.
#[derive(Clone, Copy)]
pub(super) struct Prices<'a> {
    pub hierarchy: &'a Hierarchy,
    pub weights: &'a Weights,
    pub link_cost: &'a [f64],
}

/// What some origins pay.
#[derive(Clone, Copy, Default)]
pub(super) struct Bill {
    /// The cost if every trip took its cheapest path.
    pub least: f64,
    /// What they pay above that.
    pub excess: f64,
    pub new_paths: usize,
}

impl Bill {
    pub fn plus(self, other: &Self) -> Self {
        Self {
            least: self.least + other.least,
            excess: self.excess + other.excess,
            new_paths: self.new_paths + other.new_paths,
        }
    }

    /// The relative gap. Where every trip could travel for nothing, all that is paid is excess.
    pub fn gap(&self) -> f64 {
        match self.least {
            0.0 => f64::from(self.excess != 0.0),
            least if least.is_finite() => self.excess / least,
            _ => f64::NAN,
        }
    }
}

/// One thread's room for pricing.
pub(super) struct Pricer {
    search: Search,
    tracer: Tracer,
    step_costs: Vec<f64>,
    routes: Vec<Route>,
}

impl Pricer {
    pub fn new(hierarchy: &Hierarchy) -> Self {
        let tracer = Tracer { step_at: vec![NONE; hierarchy.vertex_count()], ..Tracer::default() };
        Self { search: Search::new(hierarchy), tracer, step_costs: Vec::new(), routes: Vec::new() }
    }

    /// Prices as many origins as one search serves. A pair with no route yet puts all its trips on
    /// the cheapest, if there is one.
    pub fn price(&mut self, prices: Prices<'_>, origins: &mut [Origin]) -> Bill {
        self.search.run(prices.hierarchy, prices.weights, origins.iter().map(|origin| origin.zone));
        let lanes = origins.iter_mut().enumerate();
        lanes.fold(Bill::default(), |bill, (lane, origin)| {
            bill.plus(&self.bill(prices, lane, origin))
        })
    }

    fn bill(&mut self, prices: Prices<'_>, lane: usize, origin: &mut Origin) -> Bill {
        let Self { search, tracer, step_costs, routes } = self;
        origin.tree.costs(prices.link_cost, step_costs);
        tracer.forget();
        routes.clear();
        let (mut bill, mut known) = (Bill::default(), origin.routes.iter());
        for pair in &mut origin.pairs {
            let (sink, first) = (prices.hierarchy.sink(pair.destination as usize), routes.len());
            let (mut least, mut best_known) = (search.cost(lane, sink), f64::INFINITY);
            for route in known.by_ref().take(pair.routes as usize) {
                let cost = step_costs[route.last as usize];
                bill.excess += route.flow * (cost - least).max(0.0);
                best_known = best_known.min(cost);
                routes.push(*route);
            }
            if least < CHEAPER * best_known {
                let ends = [prices.hierarchy.source(origin.zone), sink];
                let last = tracer.trace(prices, (search, lane), ends, &mut origin.tree);
                if routes[first..].iter().all(|route| route.last != last) {
                    let flow = if routes.len() == first { pair.demand } else { 0.0 };
                    routes.push(Route { last, flow });
                    bill.new_paths += 1;
                }
            }
            least = least.min(best_known);
            bill.least += pair.demand * least;
            pair.routes = (routes.len() - first) as u32;
        }
        origin.routes.clone_from(routes);
        bill
    }
}

/// Copies the paths of a search into an origin's tree, each only as far back as it is new.
#[derive(Default)]
struct Tracer {
    /// The step by which the cheapest path reaches each vertex, where that is known.
    step_at: Vec<u32>,
    visited: Vec<u32>,
    branches: Branches,
    /// Links, each with the vertex that it reaches.
    trail: Vec<(u32, u32)>,
    pending: Vec<u32>,
}

impl Tracer {
    fn forget(&mut self) {
        self.visited.drain(..).for_each(|vertex| self.step_at[vertex as usize] = NONE);
    }

    fn trace(
        &mut self,
        prices: Prices<'_>,
        (search, lane): (&Search, usize),
        [source, sink]: [u32; 2],
        tree: &mut Tree,
    ) -> u32 {
        let Self { step_at, visited, branches, trail, pending } = self;
        if visited.is_empty() {
            branches.index(tree);
            step_at[source as usize] = ROOT;
            visited.push(source);
        }
        let mut vertex = sink;
        if step_at[sink as usize] == NONE {
            let graph = (prices.hierarchy, prices.weights);
            search.retrace(graph, (lane, sink), pending, |link, before| {
                trail.push((link, std::mem::replace(&mut vertex, before)));
                step_at[before as usize] == NONE
            });
        }
        let mut step = step_at[vertex as usize];
        while let Some((link, vertex)) = trail.pop() {
            // A vertex met twice closes a loop of links that cost nothing, which is left out.
            let known = &mut step_at[vertex as usize];
            if *known == NONE {
                *known = if link == NONE { step } else { branches.follow(tree, step, link) };
                visited.push(vertex);
            }
            step = *known;
        }
        step
    }
}
