//! A pair of mixed strategies: what it guarantees, and its support.

use bregman::Require;
use bregman::kernels::{minimum, scale, total};
use graal::Settings;

use super::gap::{bounds, expected, relative};
use super::payoffs::{Payoffs, unhurried};
use crate::Error;

/// Both strategies, with F there.
pub(super) struct Strategies {
    pub point: Vec<f64>,
    pub value: Vec<f64>,
    pub columns: usize,
    /// What [`measure`](Self::measure) last found.
    pub scale: f64,
    pub error: f64,
}

impl Strategies {
    pub fn zeros([columns, rows]: [usize; 2]) -> Result<Self, Error> {
        let dim = Require::memory(columns + rows)?;
        Ok(Self {
            point: vec![0.0; dim],
            value: vec![0.0; dim],
            columns,
            scale: 0.0,
            error: f64::INFINITY,
        })
    }

    /// Turns zeros into each player's first strategy.
    pub fn play_first(&mut self) {
        (self.point[0], self.point[self.columns]) = (1.0, 1.0);
    }

    pub fn assign(&mut self, other: &Self) {
        self.point.clone_from(&other.point);
        self.value.clone_from(&other.value);
        (self.scale, self.error) = (other.scale, other.error);
    }

    pub fn evaluate(&mut self, payoffs: &mut impl Payoffs) -> Result<(), Error> {
        unhurried(payoffs.evaluate(&self.point, &mut self.value, &mut || Ok(())))
    }

    /// The coordinates of the column player (0) or the row player (1).
    pub fn side(&self, player: usize) -> std::ops::Range<usize> {
        if player == 0 { 0..self.columns } else { self.columns..self.point.len() }
    }

    /// Finds the scale by which the gap is measured, and the error.
    pub fn measure(&mut self, payoffs: &impl Payoffs) {
        let Self { point, value, .. } = &*self;
        (self.scale, self.error) = match payoffs.stakes() {
            Some(stakes) => {
                let scale = stakes.scale(point, value);
                (scale, stakes.error(point, value, scale))
            }
            None => {
                let (lower, upper) = bounds(value, self.columns);
                (payoffs.range(), relative(upper - lower, payoffs.range()))
            }
        };
    }

    /// The lower bound, the expected payoff and the upper bound, in that order despite rounding.
    pub fn values(&self) -> [f64; 3] {
        let (lower, upper) = bounds(&self.value, self.columns);
        let (lower, upper) = (lower.min(upper), lower.max(upper));
        let expected = expected(&self.point, &self.value, self.columns);
        // Adding 0 turns −0 into 0.
        [lower, expected.max(lower).min(upper), upper].map(|value| value + 0.0)
    }

    /// Removes the traces of weight that averages and Legendre geometries leave off the support,
    /// if the tolerance allows.
    pub fn prune(&mut self, payoffs: &mut impl Payoffs, settings: &Settings) -> Result<(), Error> {
        for range in [self.scale, f64::INFINITY] {
            let Some(point) = self.pruned(1e-4 * settings.tolerance, range) else { continue };
            let mut pruned = Self { point, value: self.value.clone(), ..*self };
            pruned.evaluate(payoffs)?;
            pruned.measure(payoffs);
            if settings.accepts(pruned.error) {
                *self = pruned;
                break;
            }
        }
        Ok(())
    }

    /// The point without the weights that are on their way to 0, if there are any: those smaller
    /// than `dust`, or than their strategy's loss against the best reply, in units of `range`.
    fn pruned(&self, dust: f64, range: f64) -> Option<Vec<f64>> {
        let mut pruned = None;
        for side in [self.side(0), self.side(1)] {
            let best = minimum(&self.value[side.clone()]);
            let dying = |&k: &usize| {
                0.0 < self.point[k] && self.point[k] < dust.max((self.value[k] - best) / range)
            };
            let mut dying = side.clone().filter(dying).peekable();
            if dying.peek().is_some() {
                let point: &mut Vec<f64> = pruned.get_or_insert_with(|| self.point.clone());
                dying.for_each(|k| point[k] = 0.0);
                let left = Some(total(&point[side.clone()])).filter(|&left| left > 0.5)?;
                scale(&mut point[side], 1.0 / left);
            }
        }
        pruned
    }
}
