//! Games with a few huge payoffs, such as those that forbid a move.
//!
//! No method can see ordinary payoffs beside those. But cutting them down to size seldom changes
//! which strategies are in use, and the weights of those can then be set by the true payoffs.

use faer::Mat;
use faer::prelude::SolveLstsq;
use graal::Matrix;

use super::stakes::distances;
use crate::Error;

/// The factor by which the window grows when it has proved too narrow.
const WIDENING: f64 = 100.0;

/// The payoffs that are kept as they are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Window {
    pub centre: f64,
    pub radius: f64,
}

impl Window {
    /// The first window for a game with these distinct payoffs, in increasing order.
    pub fn new(payoffs: &Matrix, distinct: &[f64]) -> Self {
        let (rows, columns) = (0..payoffs.rows(), 0..payoffs.columns());
        let entry = |i, j| payoffs.get(i, j).unwrap_or(0.0);
        let worst = |i| columns.clone().map(|j| entry(i, j)).fold(f64::INFINITY, f64::min);
        let best = |j| rows.clone().map(|i| entry(i, j)).fold(f64::NEG_INFINITY, f64::max);
        // The value lies between what pure strategies guarantee.
        let maximin = rows.clone().map(worst).fold(f64::NEG_INFINITY, f64::max);
        let minimax = columns.clone().map(best).fold(f64::INFINITY, f64::min);
        let [first, last] =
            [maximin, minimax].map(|end| distinct.partition_point(|&payoff| payoff < end));
        let centre = distinct.get(first.midpoint(last)).copied().unwrap_or(maximin);
        let at = |rank: usize| distances(distinct, centre).take(rank + 1).last().unwrap_or(1.0);
        Self { centre, radius: WIDENING * at(distinct.len() / 4).min(1e3 * at(0)) }
    }

    /// The next window, after a game that was cut to this one has turned out to have this value.
    pub fn widened(self, value: f64) -> Self {
        Self {
            centre: value.clamp(self.centre - self.radius, self.centre + self.radius),
            radius: WIDENING * self.radius,
        }
    }

    /// The payoffs, cut to the window. Those of a dense game are measured from its centre.
    pub fn clamp(self, payoffs: &Matrix) -> Result<Matrix, Error> {
        let dense = payoffs.stored() == payoffs.rows().saturating_mul(payoffs.columns());
        let shift = if dense { 0.0 } else { self.centre };
        Ok(payoffs.map_stored(|_, _, payoff| {
            (payoff - self.centre).clamp(-self.radius, self.radius) + shift
        })?)
    }
}

/// Changes the weights of the strategies in use, so that all pay alike by the true payoffs.
pub(super) fn settle(payoffs: &Matrix, point: &mut [f64], near: f64) {
    let (x, y) = point.split_at_mut(payoffs.columns());
    let [columns, rows] = [&*x, &*y]
        .map(|weights| (0..weights.len()).filter(|&k| weights[k] > 0.0).collect::<Vec<_>>());
    let entry = |i, j| payoffs.get(i, j).unwrap_or(0.0);
    level(x, &columns, rows.len(), near, |i, j| entry(rows[i], j));
    level(y, &rows, columns.len(), near, |j, i| entry(i, columns[j]));
}

/// Makes the least relative changes to `weights` with which all the replies get the same payoff.
fn level(
    weights: &mut [f64],
    used: &[usize],
    replies: usize,
    mut value: f64,
    payoff: impl Fn(usize, usize) -> f64,
) {
    let count = used.len();
    // A weight may have to fall by many orders, and each round finds about eight.
    for _ in 0..4 {
        let term = |i: usize, k: usize| (payoff(i, used[k]) - value) * weights[used[k]];
        let sizes: Vec<f64> =
            (0..replies).map(|i| (0..count).map(|k| term(i, k).abs()).sum()).collect();
        let unit = sizes.iter().copied().filter(|&size| size > 0.0).reduce(f64::min).unwrap_or(1.0);
        // The unknowns are the relative changes, and then the change in the value. After the replies
        // come the total, and a slight preference for no change.
        let system =
            Mat::from_fn(replies + count + 2, count + 1, |i, k| match i.checked_sub(replies) {
                None => (if k < count { term(i, k) } else { -unit }) / sizes[i].max(unit),
                Some(0) => used.get(k).map_or(0.0, |&j| weights[j]),
                Some(i) => 1e-13 * f64::from(i - 1 == k),
            });
        let excess =
            |i: usize| (0..count).map(|k| system[(i, k)]).sum::<f64>() - f64::from(i == replies);
        let changes = system.qr().solve_lstsq(Mat::from_fn(system.nrows(), 1, |i, _| {
            if i <= replies { -excess(i) } else { 0.0 }
        }));
        if !changes.is_all_finite() {
            break;
        }
        used.iter()
            .enumerate()
            .for_each(|(k, &j)| weights[j] *= (1.0 + changes[(k, 0)]).abs().max(1e-14));
        value += unit * changes[(count, 0)];
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);
    }
}
