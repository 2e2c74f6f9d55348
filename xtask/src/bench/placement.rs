//! Placement on a million nodes from file to answer, against one shortest-path search by SciPy.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use graal_io::{Input, Names, Weights};
use problems::{Graph, Placement, generate};
use serde_json::json;

use super::Bench;
use super::ratio::Round;
use crate::certificate::relative_distance;
use crate::instance::{Instance, network};
use crate::measure::timed;
use crate::output::write;

const NODES: usize = 1_000_000;

pub fn against_scipy(bench: &mut Bench) -> Result<()> {
    bench.python()?;
    let work = "Placement on 1,000,000 nodes, from file to answer, to 1e-8";
    bench.row(work, |bench, seed| {
        let (python, original) = (bench.python()?, generate::planar(NODES, seed)?);
        let edges = || original.graph().edges();
        let path = python.scratch("edges.txt");
        write(
            &path,
            edges().map(|(a, b, length)| format!("{a} {b} {length}\n")).collect::<String>(),
        )?;
        let (loaded, reading) = timed(|| load(&path));
        let (placement, names) = loaded?;
        let (mut solved, solving) = placement.solve_to(1e-8)?;
        solved.point = by_name(&solved.point, &names)?;
        solved.checked(&original.judge()?, 1e-8)?;

        let triples: Vec<f64> = edges().flat_map(|(a, b, w)| [a as f64, b as f64, w]).collect();
        python.give("edges", &triples)?;
        let answer = python.solve("dijkstra", &json!({ "nodes": NODES }))?;
        let apart = relative_distance(&answer.point, &network(&original).distances(0));
        ensure!(apart < 1e-12, "SciPy's distances are wrong by {apart:.1e}");
        Ok(Round::pair(reading + solving, "one search by SciPy", answer.seconds))
    });
    Ok(())
}

/// The problem in an edge list, and the names of its nodes.
fn load(path: &Path) -> Result<(Placement, Names)> {
    let network = Input::open(path)?.network(&Weights::Detect)?;
    let weights = network.weights.context("the edge list has no weights")?;
    let edges = network.edges.iter().zip(weights).map(|(&(a, b), w)| (a as usize, b as usize, w));
    Ok((Placement::new(Graph::weighted(network.nodes.len(), edges)?)?, network.nodes))
}

/// Both strategies, moved from the reader's numbering of the nodes to the one in the file.
fn by_name(point: &[f64], names: &Names) -> Result<Vec<f64>> {
    let mut moved = vec![0.0; point.len()];
    for (from, to) in point.chunks(names.len()).zip(moved.chunks_mut(names.len())) {
        for (&weight, name) in from.iter().zip(names.iter()) {
            *to.get_mut(name.parse::<usize>()?).context("the reader invented a node")? = weight;
        }
    }
    Ok(moved)
}
