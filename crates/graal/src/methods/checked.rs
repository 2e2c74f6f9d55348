use bregman::kernels::{max_norm, sum, sweep};

use super::golden::{average_and_step, growth};
use crate::probe::first_step;
use crate::{Context, Error, Method, State};

const PHI: f64 = 1.5;
/// The share of the energy inequality's slack that a step may use.
const DELTA: f64 = 0.95;
/// A refused step shrinks by this factor, and faster if it is refused again and again.
const SHRINK: f64 = 0.8;
const PATIENCE: u32 = 4;
/// A step this many times too long for the change in F that it caused has hit a wall.
const OVERSHOOT: f64 = 1e3;
const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// How far the step may grow while it has no new effect.
const MOST_GROWTH: f64 = 1e30;

/// The default method: the golden ratio iteration with a step that is checked, not estimated.
///
/// It tries λₖ = ρλₖ₋₁, and shortens that until
///
/// ```text
/// λₖ ⟨F(zₖ) − F(zₖ₋₁), zₖ − zₖ₊₁⟩ ≤ δ/2 · (θₖ₋₁ D(zₖ, zₖ₋₁) + θₖ D(zₖ₊₁, zₖ)),
/// ```
///
/// which is all that the proof of [`Adaptive`](super::Adaptive) needs of its step rule. The test
/// does not involve F(zₖ₊₁), so a refusal costs a proximal map and no evaluation. A point where F
/// is not finite is refused too.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Checked {
    /// θₖ₋₁ D(zₖ, zₖ₋₁).
    slack: f64,
    most_slack: f64,
    /// At a solution nothing refuses a step, so this keeps it from growing without end.
    ceiling: f64,
}

impl Checked {
    /// The method. It has no parameters.
    pub fn new() -> Self {
        Self::default()
    }

    /// Tests `state.next`, and evaluates F there if it passes.
    fn try_step(
        &mut self,
        context: &mut Context<'_>,
        state: &mut State,
        step: f64,
    ) -> Result<Trial, Error> {
        let State { previous, current, next, .. } = state;
        let distance = context.geometry().distance(next.as_point(), current.as_point());
        let slack = PHI * step / state.step * distance;
        let inputs = [&current.value[..], &previous.value, &current.point, &next.point];
        // Rounding in the proximal map moves z however short the step is, so it must not refuse one.
        let used = step
            * sum(inputs, |[f, f_old, z, z_new]| {
                (f - f_old) * (z - z_new) - ROUNDING * ((f - f_old) * z).abs()
            });
        if !(slack.is_finite() && used <= 0.5 * DELTA * (self.slack + slack).max(0.0)) {
            return Ok(Trial::TooLong);
        }

        context.evaluate(next)?;
        let inputs = [
            &next.value[..],
            &current.value,
            &next.point,
            &current.point,
            &next.dual,
            &current.dual,
        ];
        let [response, travel] = sweep(inputs, [], |[f_new, f, z_new, z, u_new, u], []| {
            [(f_new - f) * (z_new - z), (u_new - u) * (z_new - z)]
        });
        let in_rounding = || {
            let moved = bregman::kernels::distance(&next.point, &current.point);
            moved <= 1e-10 * max_norm(&current.point)
        };
        if !(response.is_finite() && (step * response <= OVERSHOOT * travel || in_rounding())) {
            return Ok(Trial::HitWall);
        }
        if response != 0.0 || slack > self.most_slack {
            self.ceiling = MOST_GROWTH * step;
        }
        (self.slack, self.most_slack) = (slack, self.most_slack.max(slack));
        Ok(Trial::Stands)
    }
}

enum Trial {
    Stands,
    TooLong,
    HitWall,
}

impl Method for Checked {
    fn start(&mut self, context: &mut Context<'_>, state: &mut State) -> Result<(), Error> {
        self.slack = 0.0;
        if state.step == 0.0 {
            state.step = first_step(context, state)?;
            (self.most_slack, self.ceiling) = (0.0, MOST_GROWTH * state.step);
        }
        Ok(())
    }

    fn step(&mut self, context: &mut Context<'_>, state: &mut State) -> Result<(), Error> {
        let mut step = (growth(PHI) * state.step).min(self.ceiling);
        average_and_step(context, state, PHI, step)?;
        let (mut refusals, mut walls) = (0, 0);
        loop {
            match self.try_step(context, state, step)? {
                Trial::Stands => break,
                Trial::TooLong => refusals += 1,
                Trial::HitWall => (refusals, walls) = (refusals + 1, walls + 1),
            }
            step *= SHRINK.powi(1 + (refusals / PATIENCE) as i32).min(0.5f64.powi(walls));
            if step < f64::MIN_POSITIVE {
                // No step is short enough. The solver reports this.
                state.next.value.fill(f64::NAN);
                break;
            }
            if walls == PATIENCE as i32 {
                // Short steps end near the anchor, where F may be undefined. It is defined here.
                state.settle();
            }
            context.prox_step(&state.anchor, step, &state.current.value, &mut state.next)?;
        }
        state.step = step;
        state.advance();
        Ok(())
    }

    fn restarts(&self) -> bool {
        true
    }
}
