//! Balancing choices under any monotone link times, by the golden ratio method.
//!
//! The method works on link flows, in the metric of the links' slopes. There F is close to the
//! identity, however the paths overlap, so it takes few evaluations. A proximal map in that metric
//! is an assignment with times that are straight lines, which the sweeps solve.

use std::sync::{Mutex, MutexGuard, PoisonError};

use bregman::Convex;
use graal::columns::ColumnGeneration;
use graal::{Problem, State};

use super::choices::Choices;
use super::fit::Fit;
use super::roads::Roads;
use super::sweeps::Sweeps;
use crate::Error;
use crate::traffic::delay::{Curve, Times};

/// A fall in the excess that is worth a new metric and a restart.
const SUFFICIENT: f64 = 0.5;
/// The steps in one metric without such a fall, at first. Each time they run out, they double.
const PATIENCE: usize = 10;
/// After so many restarts, new paths are likely to help more than another.
const MOST_RESTARTS: usize = 8;
/// The excess to which a proximal map is solved, as a share of the last iterate's.
const PROX_ACCURACY: f64 = 0.3;
/// The step that suits a metric which fits, once the method has lengthened it by a ninth.
const FIRST_STEP: f64 = 0.9;
/// The most passes over the choices in a proximal map, which no limit can interrupt.
const MOST_PASSES: usize = 1000;
/// A shorter step is as good as a projection.
const SHORTEST_STEP: f64 = 1e-12;

/// Moves the choices until their trips pay at most `allowed` above their cheapest alternatives.
pub(super) fn balance(
    (choices, sweeps): (&mut Choices, &mut Sweeps),
    (times, shown): (&mut Times<'_>, &[f64]),
    allowed: f64,
    outer: &mut ColumnGeneration<'_>,
) -> Result<(), Error> {
    let (mut flow, mut patience) = (shown.to_vec(), PATIENCE);
    let mut steepest = vec![0.0; choices.links.len()];
    for restart in 0..MOST_RESTARTS {
        let mut time = vec![0.0; flow.len()];
        times.at(&flow, &mut time)?;
        let first = choices.excess(|link| time[choices.links[link] as usize]);
        outer.count(u64::from(restart == 0), 1);
        if first.is_nan() || first <= allowed || outer.poll(shown).is_some() {
            break;
        }
        let fit = Fit::new(choices, times, (&flow, &time), (first, &steepest), outer)?;
        steepest.fill(0.0);
        let shifted = vec![0.0; choices.links.len()];
        let mut trial = flow.clone();
        let links = choices.links.clone();
        let operator = |point: &[f64], value: &mut [f64]| {
            for (k, &link) in links.iter().enumerate() {
                trial[link as usize] = (flow[link as usize] + fit.flow(k, point[k])).max(0.0);
            }
            times.at(&trial, &mut time)?;
            for (k, &link) in links.iter().enumerate() {
                value[k] = fit.value(k, time[link as usize]);
                steepest[k] = fit.secant(k, point[k], value[k]).max(steepest[k]);
            }
            Ok::<_, vi_core::Error>(())
        };

        let moving = Mutex::new(Moving { choices, sweeps, shifted, excess: first });
        let assignments = Assignments { fit: &fit, moving };
        let mut steps = 0;
        outer.step_restricted(
            Problem::fallible(operator, &assignments),
            FIRST_STEP,
            shown,
            |state| {
                let excess = assignments.measure(state);
                steps += 1;
                excess.is_nan() || excess <= allowed.max(SUFFICIENT * first) || steps == patience
            },
        )?;
        patience *= if steps == patience { 2 } else { 1 };
        for (&link, shifted) in links.iter().zip(&assignments.lock().shifted) {
            flow[link as usize] = (flow[link as usize] + shifted).max(0.0);
        }
    }
    Ok(())
}

/// The function g: on the link flows that the choices can make, what they cost at the times of
/// the fit. F is the change in the times since then, which keeps its digits to the end.
struct Assignments<'a> {
    fit: &'a Fit,
    moving: Mutex<Moving<'a>>,
}

/// The choices, where the last proximal map left them.
struct Moving<'a> {
    choices: &'a mut Choices,
    sweeps: &'a mut Sweeps,
    /// How much each link's flow has changed since the fit.
    shifted: Vec<f64>,
    /// What the trips paid above their cheapest alternatives after the last step.
    excess: f64,
}

impl<'a> Assignments<'a> {
    fn lock(&self) -> MutexGuard<'_, Moving<'a>> {
        self.moving.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn measure(&self, state: &State) -> f64 {
        let mut moving = self.lock();
        moving.excess = moving.choices.excess(|k| self.fit.time(k, state.current.value[k]));
        moving.excess
    }
}

impl Convex for Assignments<'_> {
    fn dim(&self) -> usize {
        self.fit.links.len()
    }

    fn prox(&self, step: f64, input: &[f64], out: &mut [f64]) -> Result<(), bregman::Error> {
        let Moving { choices, sweeps, shifted, excess } = &mut *self.lock();
        let fit = self.fit;
        let is_here = || (0..input.len()).all(|k| input[k] == fit.point(k, shifted[k]));
        // Projecting a point of the set must not move it at all.
        if step < SHORTEST_STEP && is_here() {
            out.copy_from_slice(input);
            return Ok(());
        }
        let step = step.max(SHORTEST_STEP);
        let line = |(k, &shifted): (usize, &f64)| {
            let (time, slope) = (fit.time(k, 0.0), fit.links[k].slope / step);
            (Line { time, slope, at: fit.flow(k, input[k]) }, shifted)
        };
        let mut roads = Roads::new(shifted.iter().enumerate().map(line));
        let allowed = PROX_ACCURACY * *excess / step.min(1.0);
        let mut passes = 0..MOST_PASSES;
        sweeps.balance(choices, &mut roads, allowed, &mut |_| passes.next().is_none());
        for (k, road) in roads.0.iter().enumerate() {
            (shifted[k], out[k]) = (road.flow, fit.point(k, road.flow));
        }
        Ok(())
    }
}

/// A straight line through `time` at the flow `at`.
struct Line {
    time: f64,
    slope: f64,
    at: f64,
}

impl Curve for Line {
    #[inline(always)]
    fn at(&self, flow: f64) -> (f64, f64) {
        (self.time + self.slope * (flow - self.at), self.slope)
    }
}
