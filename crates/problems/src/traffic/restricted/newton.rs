//! A Newton step on all the alternatives in use.
//!
//! Each choice's busiest alternative is its base, and the unknowns are the flows that move from
//! there to each of the others.

use super::choices::Choices;
use super::conjugate::{Model, Swap};
use super::roads::{Difference, Roads};
use crate::traffic::delay::Curve;

const MOST_CUTS: usize = 20;

#[derive(Default)]
pub(super) struct Newton {
    model: Model,
    /// The base and the other alternative of each swap.
    ends: Vec<[usize; 2]>,
}

impl Newton {
    pub fn step<C: Curve>(
        &mut self,
        choices: &mut Choices,
        roads: &mut Roads<C>,
        difference: &mut Difference,
        must_stop: &mut dyn FnMut() -> bool,
    ) {
        self.linearise(choices, roads, difference);
        self.model.minimise(must_stop);
        let Some(length) = self.step_length(roads) else { return };
        for (swap, &[base, other]) in self.model.swaps.iter().zip(&self.ends) {
            let amount = length * swap.amount;
            choices.flows[base] = (choices.flows[base] - amount).max(0.0);
            choices.flows[other] = (choices.flows[other] + amount).max(0.0);
        }
        let changes = roads.0.iter_mut().zip(&self.model.change);
        changes.for_each(|(road, change)| road.add(length * change));
    }

    fn linearise<C: Curve>(
        &mut self,
        all: &Choices,
        roads: &Roads<C>,
        difference: &mut Difference,
    ) {
        let Choices { list, paths, charges, flows, .. } = all;
        self.model.reset(roads.0.iter().map(|road| road.slope));
        self.ends.clear();
        for choice in list {
            let used = choice.alternatives().filter(|&k| flows[k] > 0.0);
            let Some(base) = used.clone().max_by(|&a, &b| flows[a].total_cmp(&flows[b])) else {
                continue;
            };
            let others = used.filter(|&k| k != base);
            let share = flows[base] / others.clone().count() as f64;
            for other in others {
                let links = difference.of([&paths[base], &paths[other]]);
                let (saving, slope) = roads.saving(links);
                if slope.is_normal() {
                    let saving = saving + (charges[base] - charges[other]);
                    self.model.add(Swap::new(saving, slope, [-flows[other], share]), links);
                    self.ends.push([base, other]);
                }
            }
        }
    }

    /// How much of the model's step to take under the true curves. The objective's changes are
    /// lost in its rounding long before the end, so this goes by its derivative.
    fn step_length<C: Curve>(&self, roads: &Roads<C>) -> Option<f64> {
        let gain: f64 = self.model.swaps.iter().map(|swap| swap.saving * swap.amount).sum();
        let mut length = 1.0;
        for _ in 0..MOST_CUTS {
            let changes = roads.0.iter().zip(&self.model.change);
            let loss: f64 = changes
                .map(|(road, change)| {
                    change * (road.curve.at(road.flow + length * change).0 - road.time)
                })
                .sum();
            if loss <= 1.5 * gain {
                return (gain > 0.0).then_some(length);
            }
            length *= (gain / loss).max(0.2);
        }
        None
    }
}
