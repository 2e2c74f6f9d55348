mod energy;
mod weights;

use bregman::kernels::parallel::sum;
use bregman::kernels::{distance, max_norm};

use crate::probe::first_step;
use crate::{Context, Error, Method, State};
use energy::{Energy, Terms};
use weights::Weights;

/// The share of the reserve that one step hands on to the next.
const CARRIED: f64 = 0.5;
/// The share of θ·D(zₖ₊₁, zₖ) that a step must leave in it.
const KEPT: f64 = 0.25;
/// A step grows by this much more for each that has passed since a refusal, and at most by the second.
const GROWTH: (f64, f64) = (0.02, 0.2);
/// A refused step shrinks by this factor, and faster if it is refused again and again.
const SHRINK: f64 = 0.8;
const PATIENCE: i32 = 4;
/// A step this many times too long for the change in F that it caused has hit a wall.
const OVERSHOOT: f64 = 1e3;
/// A move below this share of the point says nothing of F but its rounding.
const IN_ROUNDING: f64 = 1e-10;
/// How far the step may grow while it has no new effect.
const MOST_GROWTH: f64 = 1e30;

/// The default method: the golden ratio iteration with the *energy step*, which is checked and not
/// estimated.
///
/// All the terms that the paper's energy inequality has to bound add up to a remainder Rₖ, which is
/// known before F(zₖ₊₁) is. The method keeps a reserve Bₖ = ½Bₖ₋₁ − Rₖ, and shortens λₖ until
///
/// ```text
/// Bₖ ≥ ¼ θₖ D(zₖ₊₁, zₖ).
/// ```
///
/// So a refusal costs a proximal map and no evaluation. A point where F is not finite is refused too.
///
/// In a solve it also restarts, gives each side of the problem a weight, and updates sides that F
/// [couples linearly](crate::Operator::coupling) in turn. A [`Run`](crate::Run) does none of these.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Checked {
    no_restarts: bool,
    no_weights: bool,
    energy: Energy,
    weights: Weights,
    /// Bₖ₋₁, unless the next step is the first.
    reserve: Option<f64>,
    /// The steps since the last refusal.
    streak: f64,
    /// At a solution nothing refuses a step, so this keeps it from growing without end.
    ceiling: f64,
    most_distance: f64,
}

impl Checked {
    /// The method. It has no parameters.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether a solve may restart it, fit a metric and hand over to Newton. The default is true.
    #[must_use]
    pub fn with_restarts(self, restarts: bool) -> Self {
        Self { no_restarts: !restarts, ..self }
    }

    /// Whether the sides get weights and take turns. The default is true.
    #[must_use]
    pub fn with_weights(self, weights: bool) -> Self {
        Self { no_weights: !weights, ..self }
    }

    /// Evaluates F at the trial, and says whether it is finite and near enough to what it was.
    fn is_tame(
        &mut self,
        context: &mut Context<'_>,
        state: &mut State,
        step: f64,
        terms: &Terms,
    ) -> Result<bool, Error> {
        let State { current, next, .. } = state;
        context.evaluate(next)?;
        // The rows of a side that takes its turn are linear, and have no walls.
        let own = ..self.energy.golden().unwrap_or(next.point.len());
        let response = sum(
            [&next.value, &current.value, &next.point, &current.point].map(|x| &x[own]),
            |[f_new, f, z_new, z]| (f_new - f) * (z_new - z),
        );
        let in_rounding =
            || distance(&next.point, &current.point) <= IN_ROUNDING * max_norm(&current.point);
        let tame =
            response.is_finite() && (step * response <= OVERSHOOT * terms.travel || in_rounding());
        if tame && (response != 0.0 || terms.travel > self.most_distance) {
            (self.ceiling, self.most_distance) =
                (MOST_GROWTH * step, self.most_distance.max(terms.travel));
        }
        Ok(tame)
    }

    /// Finds the sides, their first weights and the first step.
    fn prepare(&mut self, context: &mut Context<'_>, state: &mut State) -> Result<(), Error> {
        let in_turn = context.divide(!self.no_weights && context.merit.is_some());
        self.energy = Energy::new(context, in_turn);
        self.weights.reset(context.sides.len(), &state.current, context.merit.unwrap_or(0.0));
        // A balanced metric has taken account of the slopes already.
        let probed =
            if context.weights.is_empty() { context.sides.len() - usize::from(in_turn) } else { 0 };
        let steepest = if probed > 1 { self.weights.probe(context, state, probed)? } else { None };
        state.step =
            steepest.map_or_else(|| first_step(context, state), |slope| Ok(1.0 / slope))?;
        (self.most_distance, self.ceiling, self.streak) =
            (0.0, MOST_GROWTH * state.step, GROWTH.1 / GROWTH.0);
        Ok(())
    }
}

impl Method for Checked {
    fn start(&mut self, context: &mut Context<'_>, state: &mut State) -> Result<(), Error> {
        if state.step == 0.0 || context.sides.is_empty() {
            self.prepare(context, state)?;
        } else if let Some(merit) = context.merit.filter(|_| context.sides.len() > 1) {
            self.weights.adapt(context, &state.current, merit);
        }
        self.reserve = None;
        self.energy.restart(context, state)
    }

    fn step(&mut self, context: &mut Context<'_>, state: &mut State) -> Result<(), Error> {
        self.streak += 1.0;
        let mut step =
            ((1.0 + (GROWTH.0 * self.streak).min(GROWTH.1)) * state.step).min(self.ceiling);
        let (mut refusals, mut walls) = (0, 0);
        let (terms, reserve) = loop {
            let terms = self.energy.trial(context, state, &self.weights.of, step, refusals == 0)?;
            let least = KEPT * terms.distance;
            let reserve = self.reserve.map_or(least, |reserve| CARRIED * reserve - terms.remainder);
            if reserve.is_finite() && reserve >= least {
                if self.is_tame(context, state, step, &terms)? {
                    break (terms, reserve);
                }
                walls += 1;
            }
            (refusals, self.streak) = (refusals + 1, 0.0);
            step *= SHRINK.powi(1 + refusals / PATIENCE).min(0.5f64.powi(walls));
            if step < f64::MIN_POSITIVE {
                // No step is short enough. The solver reports this.
                state.next.value.fill(f64::NAN);
                state.advance();
                return Ok(());
            } else if walls == PATIENCE {
                // Short steps end near the anchor, where F may be undefined. It is defined here.
                context.evaluate(&mut state.current)?;
                state.settle();
                self.reserve = None;
                self.energy.restart(context, state)?;
            }
        };
        (state.step, self.reserve) = (step, Some(reserve.max(0.0)));
        self.energy.accept(state, &terms);
        Ok(())
    }

    fn restarts(&self) -> bool {
        !self.no_restarts
    }
}
