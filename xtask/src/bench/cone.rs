//! A sparse second-order cone program with a planted solution.

use anyhow::{Context, Result};
use graal::sets::{Product, SecondOrderCone};
use graal::{Affine, Matrix, Problem, Solver};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde_json::json;

use super::Bench;
use super::contest::{Answer, Contest};
use super::program::{ACCURACY, FIRST_ORDER};
use super::python::Peer;
use super::ratio::Round;
use crate::certificate::cone::ConeProgram;
use crate::measure::timed;

const SCS: [Peer; 2] = [
    Peer::new("SCS indirect", "cone_scs", "cpu_indirect", &FIRST_ORDER),
    Peer::new("SCS direct", "cone_scs", "auto", &FIRST_ORDER),
];
const WIDTH: usize = 5;
const ENTRIES_IN_A_COLUMN: usize = 5;
const TIME_LIMIT: f64 = 20.0;

/// A third each of the cones have x inside, its dual inside, or both on the boundary.
fn planted(cones: usize, seed: u64) -> ConeProgram {
    let (rng, mut point) = (&mut ChaCha8Rng::seed_from_u64(seed), Vec::new());
    let (mut cost, mut rows, mut rhs) = (Vec::new(), Vec::new(), vec![0.0; 5 * cones / 2]);
    let prices: Vec<f64> = rhs.iter().map(|_| rng.sample(StandardNormal)).collect();
    for cone in 0..cones {
        let axis: [f64; WIDTH - 1] = std::array::from_fn(|_| rng.sample(StandardNormal));
        let length = axis.iter().map(|x| x * x).sum::<f64>().sqrt();
        let ends = [[[2.0, 1.0], [0.0; 2]], [[0.0; 2], [2.0, 1.0]], [[1.0; 2], [1.0, -1.0]]];
        for (all, [height, width]) in [&mut point, &mut cost].into_iter().zip(ends[cone % 3]) {
            all.extend([height * length].into_iter().chain(axis.map(|x| width * x)));
        }
    }
    for (j, cost) in cost.iter_mut().enumerate() {
        for i in rand::seq::index::sample(rng, rhs.len(), ENTRIES_IN_A_COLUMN) {
            let entry: f64 = rng.sample(StandardNormal);
            rows.push((i, j, entry));
            rhs[i] += entry * point[j];
            *cost -= entry * prices[i];
        }
    }
    ConeProgram { width: WIDTH, cost, rows, rhs }
}

fn ours(program: &ConeProgram, tolerance: f64) -> Result<Answer> {
    let (n, ConeProgram { cost, rows, rhs, .. }) = (program.cost.len(), program);
    let cones = (0..n / WIDTH).fold(Product::new(), |all, _| all.with(SecondOrderCone::new(WIDTH)));
    let problem = Problem::from_operator(Affine::new(Matrix::sparse(n, n, [])?, &cost[..])?, cones)
        .with_equalities(Matrix::sparse(rhs.len(), n, rows.iter().copied())?, &rhs[..])?;
    let solver = Solver::new().tolerance(tolerance).absolute_tolerance(tolerance);
    let (solution, seconds) = timed(|| solver.solve(problem));
    let graal::Solution { point, multipliers, .. } = solution?;
    Ok(Answer { point: [point, multipliers].concat(), seconds })
}

pub fn against_scs(bench: &mut Bench) -> Result<()> {
    bench.python()?;
    bench.row("Cone program, 2,000 cones and 5,000 rows, to 1e-6", |bench, seed| {
        let (python, program) = (bench.python()?, planted(2000, seed));
        let triples = program.rows.iter().flat_map(|&(i, j, entry)| [i as f64, j as f64, entry]);
        python.give("rows", &Vec::from_iter(triples))?;
        python.give("offset", &program.cost)?;
        python.give("rhs", &program.rhs)?;
        let judge = |point: &[f64]| program.error(point);
        let contest = Contest::new(&judge, ACCURACY).within(TIME_LIMIT);
        let tolerances = FIRST_ORDER.map(|share| share * ACCURACY);
        let finish = contest.attempt(&tolerances, |tolerance, _| ours(&program, tolerance))?;
        let ours = finish.solved().context("graal's answer fails its check")?;
        Ok(Round { ours, peers: python.race(contest, &SCS, &json!({ "width": WIDTH }))? })
    });
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_check_passes_a_solution_and_refuses_a_point_beside_it() -> Result<()> {
        let program = planted(12, 1);
        let mut point = ours(&program, 1e-9)?.point;
        assert!(program.error(&point) < ACCURACY);
        point[0] += 1e-3;
        assert!(program.error(&point) > ACCURACY);
        Ok(())
    }
}
