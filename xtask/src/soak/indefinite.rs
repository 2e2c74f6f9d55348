//! Complementarity problems of small whole numbers whose F need not be monotone. The solver promises
//! no answer there, but one that it calls converged must be a solution.

use graal::sets::Bounds;
use graal::{Affine, Matrix, Problem, Report, Solver, Status};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::judge::{ACCURACY, Verdict, by_residual};
use super::program::dot;
use super::sets::{digits, units};

const INF: f64 = f64::INFINITY;
const ENDS: [[f64; 2]; 4] = [[0.0, INF], [0.0, INF], [-INF, INF], [0.0, 2.0]];

/// Knuth's sum with its rounding carried along, since huge terms that cancel would swallow the offset.
fn exact_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (sum, lost) = terms.fold((0.0, 0.0), |(sum, lost): (f64, f64), term| {
        let taken = (sum + term) - sum;
        (sum + term, lost + ((sum - ((sum + term) - taken)) + (term - taken)))
    });
    sum + lost
}

pub fn trial(rng: &mut ChaCha8Rng, solver: Solver<'_>) -> anyhow::Result<(Verdict, Report)> {
    let dim = rng.random_range(1..=5);
    let rows = Vec::from_iter((0..dim).map(|_| digits(rng, dim, 0.6)));
    let ends = Vec::from_iter((0..dim).map(|_| ENDS[rng.random_range(0..ENDS.len())]));
    let project = |i: usize, u: f64| u.clamp(ends[i][0], ends[i][1]);
    // The projection of any u is a solution where F is that point less u.
    let (is_planted, mut offset) = (rng.random::<bool>(), digits(rng, dim, 0.8));
    if is_planted {
        let point = Vec::from_iter((0..dim).map(|i| project(i, offset[i])));
        (0..dim).for_each(|i| offset[i] = point[i] - offset[i] - dot(&rows[i], &point));
    }

    let [unit, value] = units(rng);
    let [lower, upper] = [0, 1].map(|end| Vec::from_iter(ends.iter().map(|e| e[end] * unit)));
    let (bounds, f) =
        (Bounds::new(lower, upper)?, |z: &[f64], i: usize| dot(&rows[i], z) / unit + offset[i]);
    let problem = if rng.random() {
        Problem::new(|z, out| (0..dim).for_each(|i| out[i] = f(z, i) * value), bounds)
    } else {
        let matrix = Matrix::from_fn(dim, dim, |i, j| rows[i][j] * value / unit)?;
        let offset = Vec::from_iter(offset.iter().map(|offset| offset * value));
        Problem::from_operator(Affine::new(matrix, offset)?, bounds)
    };
    let solution = solver.max_iterations(300).solve(problem)?;

    let z = &solution.point;
    let residual = |i: usize| {
        let (x, [lower, upper]) = (z[i] / unit, ends[i]);
        let terms = rows[i].iter().zip(z).map(|(entry, z)| entry * z / unit);
        exact_sum(terms.chain([offset[i]])).min(x - lower).max(x - upper).abs()
    };
    let residual = (0..dim).map(residual).fold(0.0, f64::max);
    let verdict = match by_residual(solution.status, residual, ACCURACY) {
        // Stopping short is no fault here.
        Verdict::Short => Verdict::Right,
        Verdict::Wrong if solution.status == Status::Infeasible && !is_planted => Verdict::Right,
        verdict => verdict,
    };
    Ok((verdict, solution.report))
}
