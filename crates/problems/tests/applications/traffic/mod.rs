//! Traffic against closed forms, and on random towns against an audit by Bellman and Ford's method.

mod audit;
mod closed_forms;
mod control;
mod towns;

use graal::Solver;
use problems::traffic::{Class, Link, Network, Traffic};

fn tight<'a>() -> Solver<'a> {
    Solver::new().tolerance(1e-12)
}

/// A link that takes `base` + `slope`·flow.
fn straight(from: usize, to: usize, base: f64, slope: f64) -> Link {
    Link::new(from, to, base, 1.0).with_curve(slope / base, 1.0)
}

fn cars(nodes: usize, links: &[Link], trips: &[(usize, usize, f64)]) -> Traffic {
    let network = Network::new(nodes, links.to_vec()).unwrap();
    Traffic::new(network, [Class::new(trips.to_vec())]).unwrap()
}
