//! Balancing choices whose links' times depend on their own flows alone.
//!
//! A sweep takes the choices one by one, and shifts flow to the cheapest alternative of each. That
//! settles which alternatives are used, but crawls where choices pull against each other on a
//! congested link. So a Newton step on all of them together follows each sweep.

use super::choices::{Choice, Choices};
use super::newton::Newton;
use super::roads::{Difference, Roads};
use crate::traffic::delay::Curve;

/// After so many sweeps, new paths are likely to help more than another.
const MOST_SWEEPS: usize = 30;

#[derive(Default)]
pub(super) struct Sweeps {
    costs: Vec<f64>,
    difference: Difference,
    newton: Newton,
}

impl Sweeps {
    /// Sweeps until the trips pay at most `allowed` above their cheapest alternatives.
    /// `must_stop` is asked after each pass over the choices, and told whether that was a sweep.
    pub fn balance<C: Curve>(
        &mut self,
        choices: &mut Choices,
        roads: &mut Roads<C>,
        allowed: f64,
        must_stop: &mut dyn FnMut(bool) -> bool,
    ) {
        self.difference.reserve(roads.0.len());
        for _ in 0..MOST_SWEEPS {
            let excess: f64 =
                (0..choices.list.len()).map(|k| self.settle(choices.list[k], choices, roads)).sum();
            if must_stop(true) || excess <= allowed {
                return;
            }
            let mut stopped = false;
            self.newton.step(choices, roads, &mut self.difference, &mut || {
                stopped = must_stop(false);
                stopped
            });
            if stopped {
                return;
            }
        }
    }

    /// Shifts one choice's flow to its cheapest alternative, and returns the excess that it paid.
    fn settle<C: Curve>(&mut self, choice: Choice, all: &mut Choices, roads: &mut Roads<C>) -> f64 {
        let Choices { paths, charges, flows, .. } = all;
        let alternatives = choice.alternatives();
        self.costs.clear();
        self.costs.extend(alternatives.clone().map(|k| charges[k] + roads.along(&paths[k]).0));
        let priced = alternatives.zip(self.costs.iter().copied());
        let Some((to, least)) = priced.clone().min_by(|a, b| a.1.total_cmp(&b.1)) else {
            return 0.0;
        };
        let mut excess = 0.0;
        for (from, cost) in priced {
            if !(flows[from] > 0.0 && cost > least) {
                continue;
            }
            excess += flows[from] * (cost - least);
            let both = [&paths[from], &paths[to]];
            let links = if self.costs.len() == 2 { both } else { self.difference.of(both) };
            let amount = shift(roads, links, charges[from] - charges[to], flows[from]);
            flows[from] -= amount;
            flows[to] += amount;
        }
        excess
    }
}

/// Moves up to `most` from some links to others by Newton's rule, and returns how much it moved.
#[inline(always)]
fn shift<C: Curve>(roads: &mut Roads<C>, links: [&[u32]; 2], charge: f64, most: f64) -> f64 {
    let (saving, slope) = roads.saving(links);
    let saving = saving + charge;
    if saving.is_nan() || saving <= 0.0 {
        return 0.0;
    }
    let mut amount = (saving / slope).min(most);
    roads.shift(links, amount);
    // An empty link's slope hides how steeply it will rise. Never leave things worse than before.
    for _ in 0..f64::MANTISSA_DIGITS {
        if roads.saving(links).0 + charge >= -saving {
            break;
        }
        amount *= 0.5;
        roads.shift(links, -amount);
    }
    amount
}
