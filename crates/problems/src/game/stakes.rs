//! What is in play in a game. Its gap is measured by that, so payoffs that nobody risks have no say.

use std::cell::OnceCell;
use std::cmp::Ordering;

use bregman::kernels::{maximum, minimum};
use graal::Matrix;

use super::gap::{bounds, expected, relative};

/// The gap is measured by this many times the stakes, or by the range of the payoffs if that is less.
const MULTIPLE: f64 = 100.0;
/// The payoffs that stand for all in a large game, and the strategies that stand for a mixture.
const PAYOFFS_SAMPLED: usize = 256;
const STRATEGIES_SAMPLED: usize = 24;

pub(crate) struct Stakes {
    matrix: Matrix,
    /// Some payoffs, and all the distinct ones, in increasing order.
    sample: Vec<f64>,
    distinct: OnceCell<Vec<f64>>,
}

impl Stakes {
    pub fn new(matrix: Matrix) -> Self {
        let (columns, stored) = (matrix.columns(), matrix.stored());
        let mut sample = Vec::with_capacity(stored.min(PAYOFFS_SAMPLED) + 1);
        if stored < matrix.rows().saturating_mul(columns) {
            let (stride, mut count) = (stored.div_ceil(PAYOFFS_SAMPLED), 0..);
            matrix.for_each_entry(|_, _, payoff| {
                sample.extend(count.next().filter(|k| k % stride == 0).map(|_| payoff))
            });
            sample.push(0.0);
        } else {
            // Steps of the golden ratio fall into no pattern of rows or columns.
            let golden = |k: usize| {
                ((k as f64 * std::f64::consts::GOLDEN_RATIO).fract() * stored as f64) as usize
            };
            let places = (0..stored.min(PAYOFFS_SAMPLED))
                .map(|k| if stored > PAYOFFS_SAMPLED { golden(k) } else { k });
            sample.extend(places.filter_map(|k| matrix.get(k / columns, k % columns)));
        }
        // Payoffs are finite, and this is faster than the total order.
        sample.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        Self { matrix, sample, distinct: OnceCell::new() }
    }

    /// The most that the scale can be, where this payoff is expected. Huge stakes of both signs can
    /// cancel in a wrong answer, so it is held to the lower quartile of the payoffs' distances.
    pub fn widest_scale(&self, expected: f64) -> f64 {
        let (least, most) = self.matrix.range();
        let count = self.sample.len() - ties(&self.sample, expected).len();
        let quartile = distances(&self.sample, expected).nth(count.saturating_sub(1) / 4);
        (MULTIPLE * quartile.unwrap_or(f64::INFINITY)).min(most - least)
    }

    /// The scale of the gap at z = (x, y), where F is `value`.
    pub fn scale(&self, z: &[f64], value: &[f64]) -> f64 {
        let columns = self.matrix.columns();
        let ((lower, upper), expected) = (bounds(value, columns), expected(z, value, columns));
        let (gap, widest) = ((upper - lower).max(0.0), self.widest_scale(expected));
        if MULTIPLE * gap >= widest {
            return widest;
        }
        let [x, y] = [&z[..columns], &z[columns..]].map(usual_strategies);
        let [x, y] = [&x, &y].map(|usual| &usual[..usual.partition_point(|place| place.1 > 0.0)]);
        let distance = |i, j| (self.matrix.get(i, j).unwrap_or(expected) - expected).abs();
        let stakes: f64 =
            y.iter().flat_map(|&(i, p)| x.iter().map(move |&(j, q)| p * q * distance(i, j))).sum();
        let scale = MULTIPLE * (stakes + gap);
        if scale >= widest {
            return widest;
        }
        // Where the payoffs in use all tie, the next one sets the scale. Reading them all to find
        // it can take longer than the solve, so that is the last resort.
        let next = |sorted: &[f64]| distances(sorted, expected).next().unwrap_or(f64::INFINITY);
        #[expect(deprecated, reason = "it is kept for this")]
        let least = match self.matrix.spacing() {
            _ if scale >= MULTIPLE * next(&self.sample) => 0.0,
            0.0 => next(self.distinct()),
            spacing => 0.5 * spacing,
        };
        scale.max(MULTIPLE * least).min(widest)
    }

    /// The certificate of z, whose [scale](Self::scale) is known.
    pub fn error(&self, z: &[f64], value: &[f64], scale: f64) -> f64 {
        let (columns, (least, most)) = (self.matrix.columns(), self.matrix.range());
        let ((lower, upper), size) = (bounds(value, columns), most.max(-least));
        let in_doubt = size > 1e3 * scale && upper - lower <= 1e-13 * size;
        relative(
            if in_doubt { self.exact_gap(z, expected(z, value, columns)) } else { upper - lower },
            scale,
        )
    }

    /// The gap, where rounding matters. It is found from the payoffs' differences from the expected
    /// one, and each reply's gain counts only beyond the rounding of its own terms.
    fn exact_gap(&self, z: &[f64], expected: f64) -> f64 {
        let (x, y) = z.split_at(self.matrix.columns());
        // The zeros of a sparse matrix are not visited, so they are counted by their weight.
        let (mut sums, mut weights) = (vec![[0.0; 2]; z.len()], vec![1.0; z.len()]);
        let sparse = self.matrix.stored() < x.len().saturating_mul(y.len());
        let mut add = |i: usize, j: usize, payoff: f64| {
            for (k, weight) in [(j, y[i]), (x.len() + i, x[j])] {
                let term = weight * (payoff - expected);
                (sums[k], weights[k]) =
                    ([sums[k][0] + term, sums[k][1] + term.abs()], weights[k] - weight);
            }
        };
        if sparse {
            self.matrix.for_each_entry(add);
        } else {
            (0..x.len() * y.len())
                .map(|k| (k / x.len(), k % x.len()))
                .for_each(|(i, j)| add(i, j, self.matrix.get(i, j).unwrap_or(f64::NAN)));
        }
        let payoff = |k: usize, sign: f64| {
            let zeros = if sparse { weights[k] * expected } else { 0.0 };
            sums[k][0] - zeros + sign * 8.0 * f64::EPSILON * sums[k][1]
        };
        let by_column: Vec<f64> = (0..x.len()).map(|j| payoff(j, 1.0)).collect();
        maximum(&(x.len()..z.len()).map(|i| payoff(i, -1.0)).collect::<Vec<_>>())
            - minimum(&by_column)
    }

    pub fn payoffs(&self) -> &Matrix {
        &self.matrix
    }

    /// The distinct payoffs, in increasing order.
    pub fn distinct(&self) -> &[f64] {
        self.distinct.get_or_init(|| {
            let (mut payoffs, mut nonzero) = (Vec::new(), 0usize);
            self.matrix.for_each_entry(|_, _, payoff| {
                payoffs.push(payoff);
                nonzero += 1;
            });
            payoffs.extend(
                (nonzero < self.matrix.rows().saturating_mul(self.matrix.columns())).then_some(0.0),
            );
            payoffs.sort_unstable_by(f64::total_cmp);
            payoffs.dedup();
            payoffs
        })
    }
}

/// Where the payoff nearest `centre` and its ties stand among sorted payoffs.
fn ties(sorted: &[f64], centre: f64) -> std::ops::Range<usize> {
    let above = sorted.partition_point(|&payoff| payoff < centre);
    let neighbours = sorted[above.saturating_sub(1)..sorted.len().min(above + 1)].iter();
    let nearest = neighbours.min_by(|a, b| (*a - centre).abs().total_cmp(&(*b - centre).abs()));
    nearest.map_or(0..0, |nearest| {
        sorted.partition_point(|x| x < nearest)..sorted.partition_point(|x| x <= nearest)
    })
}

/// The distances of the other payoffs from `centre`, least first.
pub(super) fn distances(sorted: &[f64], centre: f64) -> impl Iterator<Item = f64> {
    let ties = ties(sorted, centre);
    let mut below = sorted[..ties.start].iter().rev().map(move |payoff| centre - payoff).peekable();
    let mut above = sorted[ties.end..].iter().map(move |payoff| payoff - centre).peekable();
    std::iter::from_fn(move || match (below.peek(), above.peek()) {
        (Some(low), Some(high)) if high < low => above.next(),
        (Some(_), _) => below.next(),
        (None, _) => above.next(),
    })
}

/// The strategies at evenly spaced quantiles of a mixture, each with its share of those.
fn usual_strategies(weights: &[f64]) -> [(usize, f64); STRATEGIES_SAMPLED] {
    let (mut usual, count) = ([(0, 0.0); STRATEGIES_SAMPLED], STRATEGIES_SAMPLED as f64);
    let (mut places, mut total, mut taken) = (usual.iter_mut(), 0.0, 0.0);
    for (k, weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
        total += weight * count;
        if total >= taken + 0.5
            && let Some(place) = places.next()
        {
            *place = (k, (total.round() - taken) / count);
            taken = total.round();
        }
    }
    usual
}
