//! Large sparse problems: a membrane over an obstacle, with and without wind, and optimal transport.

use anyhow::{Context, Result};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

use super::contest::Contest;
use super::program::{ACCURACY, FIRST_ORDER, PIQP, TOLERANCES, Way};
use super::python::Peer;
use super::ratio::Round;
use super::{Bench, contest};
use crate::certificate::program::Program;
use crate::instance::Instance;

const HIGHS: [Peer; 2] = [
    Peer::new("HiGHS simplex", "program_highs", "simplex", &TOLERANCES),
    Peer::new("HiGHS IPM", "program_highs", "ipx", &TOLERANCES),
];
const TIME_LIMIT: f64 = 10.0;

pub fn obstacle(bench: &mut Bench) -> Result<()> {
    let make = |seed| membrane(300, 0.0, seed);
    row(bench, "Obstacle problem, 90,000 nodes, to 1e-6", make, &[PIQP])
}

pub fn transport(bench: &mut Bench) -> Result<()> {
    row(bench, "Optimal transport, 100 × 100, to 1e-6", |seed| shipments(100, seed), &HIGHS)
}

pub fn linear_program(bench: &mut Bench) -> Result<()> {
    const PDLP: Peer = Peer::new("PDLP", "program_pdlp", "", &FIRST_ORDER);
    bench.python()?;
    bench.row("Sparse linear program, 4,000 × 8,000, to 1e-6", |bench, seed| {
        let (program, limit) = (covering(4000, seed), 3.0 * TIME_LIMIT);
        let ours = program
            .attempt_with(Way::Default, &FIRST_ORDER, limit)?
            .solved()
            .context("graal ran out of time")?;
        Ok(Round { ours, peers: program.race(bench.python()?, &[PDLP], limit)? })
    });
    bench.row("The same program, with each stopped by a count of iterations", |bench, seed| {
        let (python, program) = (bench.python()?, covering(4000, seed));
        program.give(python)?;
        let judge = program.judge()?;
        let contest = Contest::new(&judge, ACCURACY);
        let counts = Vec::from_iter((24..34).map(|k| (0.5 * f64::from(k)).exp2().round()));
        let theirs = |count, limit| {
            let settings = json!({ "iterations": count, "tolerance": 0, "time_limit": limit });
            python.solve("program_pdlp", &settings)
        };
        let ours = contest.attempt(&counts, |count, _| program.iterate(count as u64))?;
        let ours = ours.solved().context("graal's answer fails its check")?;
        Ok(Round { ours, peers: vec![("PDLP", contest.attempt(&counts, theirs)?)] })
    });
    Ok(())
}

/// A covering program with twice as many columns as rows, and five random entries in each column.
fn covering(rows: usize, seed: u64) -> Program {
    let (rng, mut program) = (&mut ChaCha8Rng::seed_from_u64(seed), Program::default());
    program.row_bounds.extend((0..rows).map(|_| [rng.random_range(0.5..1.5), f64::INFINITY]));
    for column in 0..2 * rows {
        program.offset.push(rng.random_range(1.0..2.0));
        program.bounds.push([0.0, f64::INFINITY]);
        let others = rand::seq::index::sample(rng, rows - 1, 4).into_iter().map(|step| step + 1);
        program.rows.extend(
            [0].into_iter()
                .chain(others)
                .map(|step| ((column + step) % rows, column, rng.random_range(0.1..1.0))),
        );
    }
    program
}

/// The peers all minimise, and this problem has no objective.
pub fn unsymmetric(bench: &mut Bench) {
    bench.row("Sparse LCP that is not symmetric, 10,000 nodes, to 1e-6", |_, seed| {
        let lcp = membrane(100, 100.0, seed);
        let peers = vec![("golden ratio alone", lcp.attempt(Way::GoldenRatio, TIME_LIMIT)?)];
        Ok(Round { ours: contest::ours(&lcp, ACCURACY)?, peers })
    });
}

fn row(bench: &mut Bench, work: &str, make: impl Fn(u64) -> Program, peers: &[Peer]) -> Result<()> {
    bench.python()?;
    bench.row(work, |bench, seed| {
        let program = make(seed);
        let peers = program.race(bench.python()?, peers, TIME_LIMIT)?;
        Ok(Round { ours: contest::ours(&program, ACCURACY)?, peers })
    });
    Ok(())
}

/// A membrane on the unit square, fixed at its edge, which sags onto five hills. A `wind` that
/// circles the centre adds a skew part to the five-point Laplacian.
pub fn membrane(side: usize, wind: f64, seed: u64) -> Program {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let hills = [(); 5].map(|()| [(); 2].map(|()| rng.random_range(-0.25..0.25)));
    let (cells, mut program) = ((side + 1) as f64, Program::default());
    let stiffness = cells * cells;
    for node in 0..side * side {
        let (row, column) = (node / side, node % side);
        let [x, y] = [column, row].map(|index| (index + 1) as f64 / cells - 0.5);
        let heights = hills.map(|[a, b]| (-30.0 * ((x - a).powi(2) + (y - b).powi(2))).exp());
        program.bounds.push([heights.iter().sum::<f64>() - 0.5, f64::INFINITY]);
        program.offset.push(10.0);
        program.matrix.push((node, node, 4.0 * stiffness));
        for (index, next, speed) in [(column, node + 1, -y), (row, node + side, x)] {
            if index + 1 < side {
                let drift = 0.5 * wind * speed * cells;
                program.matrix.push((node, next, drift - stiffness));
                program.matrix.push((next, node, -drift - stiffness));
            }
        }
    }
    program
}

/// The cheapest way to move random masses between two sets of `n` points in the unit square.
fn shipments(n: usize, seed: u64) -> Program {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let points: Vec<[f64; 2]> = (0..2 * n).map(|_| [rng.random(), rng.random()]).collect();
    let masses: Vec<f64> = (0..2 * n).map(|_| rng.random_range(0.1..1.0)).collect();
    let mut program = Program::default();
    for masses in masses.chunks(n) {
        let mean = masses.iter().sum::<f64>() / n as f64;
        program.row_bounds.extend(masses.iter().map(|mass| [mass / mean; 2]));
    }
    for route in 0..n * n {
        let ends = [route / n, n + route % n];
        let [from, to] = ends.map(|end| points[end]);
        program.offset.push((from[0] - to[0]).hypot(from[1] - to[1]));
        program.bounds.push([0.0, f64::INFINITY]);
        program.rows.extend(ends.map(|end| (end, route, 1.0)));
    }
    program
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case::obstacle(membrane(12, 0.0, 1))]
    #[case::wind(membrane(12, 100.0, 1))]
    #[case::covering(covering(20, 1))]
    #[case::transport(shipments(6, 1))]
    fn a_small_instance_passes_the_check(#[case] program: Program) -> Result<()> {
        contest::ours(&program, ACCURACY).map(drop)
    }
}
