use bregman::Require;
use bregman::kernels::{copy, sweep};

use super::constant_step::strong_convexity;
use super::golden::{GOLDEN_RATIO, average_and_step, growth};
use crate::error::require;
use crate::probe::{longest_local_step, nudge};
use crate::start::check_inside;
use crate::{Context, Error, Method, State};

/// B-aGRAAL, Algorithm 3 of Tam and Uteda, as printed. In the Euclidean geometry it is Malitsky's
/// aGRAAL.
///
/// ```text
/// λₖ = min { ρλₖ₋₁,  σφθₖ₋₁/(4λₖ₋₁) · ‖zₖ − zₖ₋₁‖²/‖F(zₖ) − F(zₖ₋₁)‖²,  λmax }
/// θₖ = φλₖ/λₖ₋₁
/// ```
///
/// The solver's start is z₁ = z̄₀. The parameters are checked when the solve begins.
#[derive(Clone, Debug, PartialEq)]
pub struct Adaptive {
    phi: f64,
    rho: Option<f64>,
    first_step: Option<f64>,
    max_step: f64,
    previous: Option<Vec<f64>>,
    sigma: f64,
    theta: f64,
}

impl Default for Adaptive {
    fn default() -> Self {
        let (rho, first_step, previous) = (None, None, None);
        Self { phi: 1.5, rho, first_step, max_step: 1e6, previous, sigma: 1.0, theta: 1.0 }
    }
}

impl Adaptive {
    /// The method with the paper's parameters.
    pub fn new() -> Self {
        Self::default()
    }

    /// φ, above 1 and at most the golden ratio. The default is 1.5.
    #[must_use]
    pub fn phi(self, phi: f64) -> Self {
        Self { phi, ..self }
    }

    /// ρ, between 1 and the default 1/φ + 1/φ².
    #[must_use]
    pub fn rho(self, rho: f64) -> Self {
        Self { rho: Some(rho), ..self }
    }

    /// λ₀. The default is the reciprocal of F's slope near the start.
    #[must_use]
    pub fn first_step(self, step: f64) -> Self {
        Self { first_step: Some(step), ..self }
    }

    /// λmax. The default is 10⁶.
    #[must_use]
    pub fn max_step(self, max_step: f64) -> Self {
        Self { max_step, ..self }
    }

    /// z₀, which serves only for the first difference of F. The default lies close to the start.
    #[must_use]
    pub fn previous(self, point: impl Into<Vec<f64>>) -> Self {
        Self { previous: Some(point.into()), ..self }
    }

    fn growth(&self) -> f64 {
        self.rho.unwrap_or(growth(self.phi))
    }

    fn validate(&self) -> Result<(), Error> {
        let (phi, rho) = (self.phi, self.growth());
        require(
            "φ",
            "above 1 and at most the golden ratio",
            phi,
            1.0 < phi && phi <= GOLDEN_RATIO,
        )?;
        // At the golden ratio the range is the one number 1, up to rounding.
        let range = 1.0 - f64::EPSILON..=growth(phi) + f64::EPSILON;
        require("ρ", "between 1 and 1/φ + 1/φ²", rho, range.contains(&rho))?;
        Require::POSITIVE.of("the largest step", self.max_step)?;
        self.first_step.map(|step| Require::POSITIVE.of("the first step", step)).transpose()?;
        Ok(())
    }
}

impl Method for Adaptive {
    fn start(&mut self, context: &mut Context<'_>, state: &mut State) -> Result<(), Error> {
        self.validate()?;
        (self.sigma, self.theta) = (strong_convexity(context)?, 1.0);
        state.step = match self.first_step {
            Some(step) => step,
            None => longest_local_step(context, state)?,
        };
        let previous = &mut state.previous;
        match &self.previous {
            Some(point) => {
                check_inside(context.g(), point)?;
                copy(&mut previous.point, point);
                context.geometry().gradient(point, &mut previous.dual);
            }
            None => nudge(context, &state.current, previous)?,
        }
        context.evaluate(previous)
    }

    fn step(&mut self, context: &mut Context<'_>, state: &mut State) -> Result<(), Error> {
        let State { current, previous, step: last, .. } = &*state;
        let inputs = [&current.point[..], &previous.point, &current.value, &previous.value];
        let [moved, changed] = sweep(inputs, [], |[z, z_old, f, f_old], []| {
            [(z - z_old).powi(2), (f - f_old).powi(2)]
        });
        let local = match changed {
            0.0 => f64::INFINITY,
            _ => self.sigma * self.phi * self.theta / (4.0 * last) * moved / changed,
        };
        let step = (self.growth() * last).min(local).min(self.max_step);
        self.theta = self.phi * step / last;

        average_and_step(context, state, self.phi, step)?;
        state.step = step;
        state.advance();
        context.evaluate(&mut state.current)
    }
}
