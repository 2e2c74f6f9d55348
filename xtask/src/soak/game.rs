//! Small games with huge payoffs that should not matter, or matter only a little.

use graal::{Matrix, Report, Solver};
use problems::Game;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::disguise::{factor, huge};
use super::judge::{ACCURACY, Verdict};
use super::program::dot;

pub fn trial(rng: &mut ChaCha8Rng, solver: Solver<'_>) -> anyhow::Result<(Verdict, Report)> {
    let [m, n] = [0; 2].map(|_| rng.random_range(2..=10));
    let levels = rng.random_range(0..3);
    let mut draw = || match levels {
        0 => rng.random_range(-1.0..1.0),
        1 => f64::from(rng.random_range(-2..=2)),
        _ => f64::from(rng.random_bool(0.25)) * rng.random_range(-1.0..1.0),
    };
    let mut payoffs: Vec<Vec<f64>> = (0..m).map(|_| (0..n).map(|_| draw()).collect()).collect();

    // Each of these leaves a row and a column of ordinary payoffs, so the value stays ordinary.
    let (size, kind) = (huge(rng), rng.random_range(0..7));
    let share = if kind < 3 { rng.random_range(0.1..0.9) } else { rng.random_range(0.05..0.7) };
    let [rows, columns] =
        [m, n].map(|len| (0..len).map(|k| k > 0 && rng.random_bool(share)).collect::<Vec<_>>());
    for (i, j) in (0..m * n).map(|k| (k / n, k % n)) {
        let (marked, sign) = (rng.random_bool(share), if rng.random() { 1.0 } else { -1.0 });
        payoffs[i][j] = match kind {
            // Forbidden rows, columns, or both.
            0 | 2 if rows[i] => -size,
            1 | 2 if columns[j] => size * rng.random_range(1.0..2.0),
            // Forbidden cells, for one player or for both.
            3 if i > 0 && marked => -size,
            4 if j > 0 && marked => size,
            5 if i > 0 && j > 0 && marked => sign * size,
            _ => payoffs[i][j],
        };
    }

    let (unit, offset) = (factor(rng, 9.0), f64::from(rng.random_bool(0.2)) * factor(rng, 6.0));
    let solution = Game::new(Matrix::from_fn(m, n, |i, j| (payoffs[i][j] + offset) * unit)?)?
        .solve_with(solver)?;
    if !solution.is_converged() {
        return Ok((Verdict::Short, solution.report));
    }
    // Neither player may gain by leaving, beyond the rounding of the reply's own payoff. A huge
    // payoff counts towards the tolerance only as far as it is really played.
    let played = |k: usize| solution.row[k / n] * payoffs[k / n][k % n] * solution.column[k % n];
    let tolerance = ACCURACY + 1e-7 * (0..m * n).map(|k| played(k).abs()).sum::<f64>();
    let value = solution.value / unit - offset;
    let gains = |payoffs: Vec<f64>, weights: &[f64], sign: f64| {
        let terms: f64 = payoffs.iter().zip(weights).map(|(payoff, p)| (payoff * p).abs()).sum();
        sign * (dot(&payoffs, weights) - value) > tolerance + 1e-14 * terms
    };
    let mixed = |weights: &[f64]| {
        weights.iter().all(|&p| p >= 0.0) && (weights.iter().sum::<f64>() - 1.0).abs() < 1e-12
    };
    let wrong = (0..m).any(|i| gains(payoffs[i].clone(), &solution.column, 1.0))
        || (0..n).any(|j| gains(payoffs.iter().map(|row| row[j]).collect(), &solution.row, -1.0))
        || !(mixed(&solution.row) && mixed(&solution.column) && value.is_finite());
    Ok((if wrong { Verdict::Wrong } else { Verdict::Right }, solution.report))
}
