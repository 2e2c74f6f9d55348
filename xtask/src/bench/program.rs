//! A [`Program`], posed to graal and to its peers.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use graal::sets::Bounds;
use graal::{Affine, Matrix, Problem, Solver};
use serde_json::json;
use vi_core::{Certifier, Multipliers};
use vi_newton::{Barrier, Newton, Step};

use super::contest::{Answer, Contest, Finish};
use super::python::{Peer, Python};
use crate::certificate::program::{Entry, Program};
use crate::instance::{Instance, Judge, Solved};
use crate::measure::{repeated, timed};

pub const ACCURACY: f64 = 1e-6;
/// The tolerances that each solver tries, as multiples of the accuracy.
pub const TOLERANCES: [f64; 4] = [1.0, 0.1, 1e-2, 1e-4];
/// The same for first-order solvers, whose time depends far more on it.
pub const FIRST_ORDER: [f64; 6] = [1e3, 100.0, 10.0, 1.0, 0.1, 1e-2];

pub const PIQP: Peer = Peer::new("PIQP", "program_piqp", "", &TOLERANCES);
pub const CLARABEL: Peer = Peer::new("Clarabel", "program_clarabel", "", &TOLERANCES);

/// The parts of graal that a solve may use.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Default,
    Newton,
    GoldenRatio,
}

/// One of graal's constraints: `sign` times a row is at most, or exactly, `sign` times `end`.
#[derive(Clone, Copy)]
struct Side {
    row: usize,
    sign: f64,
    end: f64,
}

impl Program {
    /// Reads a .mat file, by SciPy.
    pub fn load(python: &Python, path: &Path) -> Result<Self> {
        python.solve("program_file", &json!({ "path": path.canonicalize()?.to_string_lossy() }))?;
        let pairs = |name| anyhow::Ok(python.take(name)?.as_chunks().0.to_vec());
        let entries = |name| {
            let entry = |&[i, j, value]: &[f64; 3]| (i as usize, j as usize, value);
            anyhow::Ok(python.take(name)?.as_chunks().0.iter().map(entry).collect())
        };
        Ok(Self {
            matrix: entries("matrix")?,
            offset: python.take("offset")?,
            bounds: pairs("bounds")?,
            rows: entries("rows")?,
            row_bounds: pairs("row_bounds")?,
        })
    }

    /// Hands the program to the peers.
    pub fn give(&self, python: &Python) -> Result<()> {
        for (name, entries) in [("matrix", &self.matrix), ("rows", &self.rows)] {
            let triples = entries.iter().flat_map(|&(i, j, value)| [i as f64, j as f64, value]);
            python.give(name, &triples.collect::<Vec<_>>())?;
        }
        python.give("offset", &self.offset)?;
        python.give("bounds", self.bounds.as_flattened())?;
        python.give("row_bounds", self.row_bounds.as_flattened())
    }

    /// How each of `peers` does.
    pub fn race(
        &self,
        python: &Python,
        peers: &[Peer],
        time_limit: f64,
    ) -> Result<Vec<(&'static str, Finish)>> {
        self.give(python)?;
        python.race(Contest::new(&self.judge()?, ACCURACY).within(time_limit), peers, &json!({}))
    }

    /// How graal does, on the same terms as a peer.
    pub fn attempt(&self, way: Way, time_limit: f64) -> Result<Finish> {
        self.attempt_with(way, &TOLERANCES, time_limit)
    }

    /// The same with other multiples of the accuracy.
    pub fn attempt_with(&self, way: Way, shares: &[f64], time_limit: f64) -> Result<Finish> {
        let (judge, limit) = (self.judge()?, Duration::from_secs_f64(time_limit));
        let solve = |problem: Problem<'static>, tolerance| {
            if way == Way::Newton {
                return barrier_alone(problem, self.origin(), tolerance, limit);
            }
            let solver = Solver::new().tolerance(tolerance).max_iterations(u64::MAX);
            let solution = solver.time_limit(limit).finish(way == Way::Default).solve(problem)?;
            Ok((solution.point, solution.multipliers))
        };
        let contest = Contest::new(&judge, ACCURACY).within(time_limit);
        contest.attempt(
            &Vec::from_iter(shares.iter().map(|share| share * ACCURACY)),
            |tolerance, _| {
                let (found, seconds) = repeated(|| {
                    // A matrix remembers what a solve learns about it, so each solve gets a new one.
                    let problem = self.problem()?;
                    let (found, seconds) = timed(|| solve(problem, tolerance));
                    Ok((found?, seconds))
                })?;
                Ok(Answer { point: self.point(found), seconds })
            },
        )
    }

    /// The best point of so many golden ratio iterations.
    pub fn iterate(&self, count: u64) -> Result<Answer> {
        let (problem, solver) =
            (self.problem()?, Solver::new().finish(false).max_iterations(count));
        let (solution, seconds) = timed(|| solver.solve(problem));
        let graal::Solution { point, multipliers, .. } = solution?;
        Ok(Answer { point: self.point((point, multipliers)), seconds })
    }

    /// The point of the box that is nearest 0.
    fn origin(&self) -> Vec<f64> {
        self.bounds.iter().map(|&[low, high]| 0_f64.clamp(low, high)).collect()
    }

    /// The inequalities, and the equalities.
    fn sides(&self) -> [Vec<Side>; 2] {
        let (mut inequalities, mut equalities) = (Vec::new(), Vec::new());
        for (row, &[low, high]) in self.row_bounds.iter().enumerate() {
            let sides = [(1.0, high), (-1.0, low)].map(|(sign, end)| Side { row, sign, end });
            if low == high {
                equalities.push(sides[0]);
            } else {
                inequalities.extend(sides.into_iter().filter(|side| side.end.is_finite()));
            }
        }
        [inequalities, equalities]
    }

    fn problem(&self) -> Result<Problem<'static>> {
        let n = self.offset.len();
        let matrix = Matrix::sparse(n, n, self.matrix.iter().copied())?;
        let [lower, upper] = [0, 1].map(|end| Vec::from_iter(self.bounds.iter().map(|b| b[end])));
        let operator = Affine::new(matrix, self.offset.clone())?;
        let mut problem = Problem::from_operator(operator, Bounds::new(lower, upper)?);

        let mut rows: Vec<Vec<Entry>> = vec![Vec::new(); self.row_bounds.len()];
        self.rows.iter().for_each(|&entry| rows[entry.0].push(entry));
        let kinds = [Problem::with_inequalities, Problem::with_equalities];
        for (sides, with) in self.sides().iter().zip(kinds).filter(|kind| !kind.0.is_empty()) {
            let entries = sides.iter().enumerate().flat_map(|(i, side)| {
                rows[side.row].iter().map(move |&(_, j, value)| (i, j, side.sign * value))
            });
            let ends: Vec<f64> = sides.iter().map(|side| side.sign * side.end).collect();
            problem = with(problem, Matrix::sparse(sides.len(), n, entries)?, ends)?;
        }
        Ok(problem)
    }

    /// graal's point and multipliers, in the form that is checked.
    fn point(&self, (mut point, multipliers): (Vec<f64>, Vec<f64>)) -> Vec<f64> {
        let n = point.len();
        point.resize(n + self.row_bounds.len(), 0.0);
        for (side, multiplier) in self.sides().concat().iter().zip(multipliers) {
            point[n + side.row] += side.sign * multiplier;
        }
        point
    }
}

impl Instance for Program {
    fn judge(&self) -> Result<Judge> {
        let program = self.clone();
        Ok(Box::new(move |point| program.error(point)))
    }

    fn solve_to(&self, tolerance: f64) -> Result<(Solved, f64)> {
        let problem = self.problem()?;
        let (solution, seconds) = timed(|| Solver::new().tolerance(tolerance).solve(problem));
        let graal::Solution { point, multipliers, report, .. } = solution?;
        Ok((Solved { point: self.point((point, multipliers)), report, searches: None }, seconds))
    }
}

/// The best point and multipliers that one barrier path finds, with no first-order step.
fn barrier_alone(
    problem: Problem<'_>,
    start: Vec<f64>,
    tolerance: f64,
    limit: Duration,
) -> Result<(Vec<f64>, Vec<f64>)> {
    let began = Instant::now();
    let (mut problem, multipliers) = Multipliers::lift(problem, 1.0)?;
    let start = multipliers.forward(start, None)?;
    let mut value = start.clone();
    problem.evaluate(&start, &mut value)?;
    let mut certifier = Certifier::new(&mut problem, &start, &value)?;
    let mut barrier = Barrier::new(&problem)?.context("the program has no variables")?;
    barrier.begin(&start);
    let (mut best, mut least, mut step) = (start, f64::INFINITY, Step::Working);
    while step != Step::Done && least > tolerance && began.elapsed() < limit {
        step = barrier.step(&mut problem)?;
        if step == Step::Point {
            let point = barrier.proposal();
            problem.evaluate(point, &mut value)?;
            certifier.fit(&mut problem, point, &value)?;
            let error = certifier.errors(&problem, point, &value)?.error;
            if error < least {
                (best, least) = (point.to_vec(), error);
            }
        }
    }
    Ok(multipliers.back(best))
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    fn every_way_solves_a_program_with_every_kind_of_row(
        #[values(Way::Default, Way::Newton, Way::GoldenRatio)] way: Way,
    ) -> Result<()> {
        let program = Program {
            matrix: (0..3).map(|i| (i, i, 1.0)).collect(),
            offset: vec![0.0; 3],
            bounds: vec![[-9.0, f64::INFINITY]; 3],
            rows: (0..3).map(|i| (i, i, 2.0)).collect(),
            row_bounds: vec![[5.0, 5.0], [1.0, 3.0], [f64::NEG_INFINITY, -4.0]],
        };
        assert!(program.attempt(way, 10.0)?.solved().is_some());
        Ok(())
    }
}
