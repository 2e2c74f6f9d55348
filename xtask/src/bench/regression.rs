//! Regressions with an ℓ1 penalty on data in raw units, against scikit-learn.

use anyhow::Result;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, Col, ColRef, Mat, MatRef, Par};
use graal::functions::L1Norm;
use graal::{Affine, Matrix, Problem, ProblemError, Solver};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde_json::json;

use super::Bench;
use super::contest::{self, Contest};
use super::python::Peer;
use super::ratio::Round;
use crate::certificate::regression::{Loss, Regression};
use crate::instance::{Instance, Judge, Solved};
use crate::measure::timed;

const ACCURACY: f64 = 1e-6;
const MODULE: &str = "regression_sklearn";
const TOLERANCES: [f64; 6] = [10.0, 1.0, 0.1, 1e-2, 1e-3, 1e-4];
/// The correlation between one feature and the next.
const CORRELATION: f64 = 0.9;

pub fn lasso(bench: &mut Bench) -> Result<()> {
    let descent = Peer::new("scikit-learn descent", MODULE, "descent", &TOLERANCES);
    let lars = Peer::new("scikit-learn LARS", MODULE, "lars", &[0.0]);
    row(bench, "Lasso", Loss::Squares, &[descent, lars])
}

pub fn logistic(bench: &mut Bench) -> Result<()> {
    let liblinear = Peer::new("scikit-learn liblinear", MODULE, "liblinear", &TOLERANCES);
    row(bench, "ℓ1 logistic regression", Loss::Logistic, &[liblinear])
}

fn row(bench: &mut Bench, name: &str, loss: Loss, peers: &[Peer]) -> Result<()> {
    bench.python()?;
    bench.row(format!("{name} in raw units, 5000 × 200, to {ACCURACY:e}"), |bench, seed| {
        let (python, data) = (bench.python()?, generate(loss, 5000, 200, seed));
        python.give("matrix", &data.features)?;
        python.give("targets", &data.targets)?;
        let settings = json!({ "rows": data.x().ncols(), "penalty": data.penalty });
        let peers = python.race(Contest::new(&data.judge()?, ACCURACY), peers, &settings)?;
        Ok(Round { ours: contest::ours(&data, ACCURACY)?, peers })
    });
    Ok(())
}

/// Correlated features in units from 0.01 to 1000. Every tenth bears on the target.
fn generate(loss: Loss, samples: usize, count: usize, seed: u64) -> Regression {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let normal = |rng: &mut ChaCha8Rng| rng.sample::<f64, _>(StandardNormal);
    let mut feature: Vec<f64> = (0..samples).map(|_| normal(rng)).collect();
    let (mut features, mut scores) = (Vec::new(), vec![0.0; samples]);
    for index in 0..count {
        let unit = 10_f64.powf(rng.random_range(-2.0..3.0));
        let effect = if index % 10 == 0 { 0.5 * normal(rng) } else { 0.0 };
        for (x, score) in feature.iter_mut().zip(&mut scores) {
            *x = CORRELATION * *x + (1.0 - CORRELATION.powi(2)).sqrt() * normal(rng);
            *score += effect * *x;
            features.push(unit * *x);
        }
    }
    let targets = scores.iter().map(|&score| match loss {
        Loss::Squares => score + normal(rng),
        Loss::Logistic => f64::from(rng.random_bool(sigmoid(score))),
    });
    Regression { loss, features, targets: targets.collect(), penalty: (samples as f64).sqrt() }
}

fn sigmoid(score: f64) -> f64 {
    1.0 / (1.0 + (-score).exp())
}

/// XᵀX.
fn gram(x: MatRef<f64>) -> Result<Matrix, ProblemError> {
    use BlockStructure::{Rectangular, TriangularLower};
    let (n, xt) = (x.ncols(), x.transpose());
    let mut half = Mat::zeros(n, n);
    triangular::matmul(
        &mut half,
        TriangularLower,
        Accum::Replace,
        xt,
        Rectangular,
        x,
        Rectangular,
        1.0,
        Par::Seq,
    );
    Matrix::from_fn(n, n, |i, j| half[(i.max(j), i.min(j))])
}

impl Regression {
    fn x(&self) -> MatRef<'_, f64> {
        let samples = self.targets.len();
        MatRef::from_column_major_slice(&self.features, samples, self.features.len() / samples)
    }

    fn problem(&self) -> Result<Problem<'_>> {
        let (x, y) = (self.x(), ColRef::from_slice(&self.targets));
        let penalty = L1Norm::new(x.ncols(), self.penalty)?;
        if self.loss == Loss::Squares {
            let offset: Vec<f64> = (x.transpose() * y).iter().map(|entry| -entry).collect();
            return Ok(Problem::from_operator(Affine::new(gram(x)?, offset)?, penalty));
        }
        let chances = move |weights: &[f64]| -> Col<f64> {
            (x * ColRef::from_slice(weights)).iter().map(|&score| sigmoid(score)).collect()
        };
        let gradient = move |weights: &[f64], out: &mut [f64]| {
            let gradient = x.transpose() * (chances(weights) - y);
            out.iter_mut().zip(gradient.iter()).for_each(|(out, &entry)| *out = entry);
        };
        Ok(Problem::new(gradient, penalty).with_jacobian(move |weights| {
            let roots: Col<f64> = chances(weights).iter().map(|p| (p * (1.0 - p)).sqrt()).collect();
            gram((roots.as_diagonal() * x).as_ref())
        }))
    }
}

impl Instance for Regression {
    fn judge(&self) -> Result<Judge> {
        let data = self.clone();
        Ok(Box::new(move |weights| data.gap(weights)))
    }

    /// The time includes forming XᵀX, as scikit-learn's does.
    fn solve_to(&self, tolerance: f64) -> Result<(Solved, f64)> {
        let solve = || anyhow::Ok(Solver::new().tolerance(tolerance).solve(self.problem()?)?);
        let (solution, seconds) = timed(solve);
        let graal::Solution { point, report, .. } = solution?;
        Ok((Solved { point, report, searches: None }, seconds))
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    fn a_small_instance_passes_the_check(
        #[values(Loss::Squares, Loss::Logistic)] loss: Loss,
    ) -> Result<()> {
        contest::ours(&generate(loss, 200, 12, 1), ACCURACY).map(drop)
    }
}
