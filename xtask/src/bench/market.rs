//! A linear Cournot market, against solvers of quadratic programs and against bisection.

use anyhow::Result;
use problems::generate;
use serde_json::{Value, json};

use super::Bench;
use super::contest::{self, Contest};
use super::python::{Peer, Python};
use super::ratio::Round;
use crate::certificate::market::Linear;
use crate::instance::{Instance, linear};
use crate::measure::{repeated, timed};

const FIRMS: usize = 100_000;
const WORK: &str = "Linear Cournot market, N = 100,000, to 1e-8";
/// The relative distance from the equilibrium at which an answer passes.
const ACCURACY: f64 = 1e-8;

const PEERS: [Peer; 2] = [
    Peer::new("Clarabel", "market_clarabel", "", &[1e-2, 1e-4, 1e-6, 1e-8]),
    Peer::new("OSQP", "market_osqp", "", &[1e5, 1e4, 1e3, 1e2, 1.0]),
];

pub fn against_peers(bench: &mut Bench) -> Result<()> {
    bench.python()?;
    bench.row(WORK, |bench, seed| {
        let (python, market) = (bench.python()?, generate::cournot(FIRMS, seed)?);
        let (judge, settings) = (market.judge()?, give(python, &linear(&market)?)?);
        let peers = python.race(Contest::new(&judge, ACCURACY), &PEERS, &settings)?;
        Ok(Round { ours: contest::ours(&market, ACCURACY)?, peers })
    });
    bench.row("The same market", |_, seed| {
        let market = generate::cournot(FIRMS, seed)?;
        let linear = linear(&market)?;
        let (_, theirs) = repeated(|| Ok(timed(|| linear.equilibrium())))?;
        Ok(Round::pair(contest::ours(&market, ACCURACY)?, "exact bisection", theirs))
    });
    Ok(())
}

/// Hands the firms to the peers, and returns the demand as their settings.
pub fn give(python: &Python, market: &Linear) -> Result<Value> {
    python.give("cost", &market.cost)?;
    python.give("capacity", &market.capacity)?;
    Ok(json!({ "intercept": market.intercept, "slope": market.slope }))
}
