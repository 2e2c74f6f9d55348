//! The step of the methods that keep one length throughout.

use bregman::Require;

use crate::error::require;
use crate::probe::longest_local_step;
use crate::{Context, Error, State};

/// The caller's step, if there is one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct ConstantStep(pub Option<f64>);

pub(super) fn strong_convexity(context: &Context<'_>) -> Result<f64, Error> {
    match context.geometry().strong_convexity(context.g()) {
        sigma if sigma > 0.0 => Ok(sigma.min(f64::MAX)),
        _ => Err(Error::MethodNeeds("a geometry that is strongly convex on the set")),
    }
}

impl ConstantStep {
    /// Sets the state's step: the caller's, or else `share`·σ/L.
    pub fn choose(
        self,
        share: f64,
        context: &mut Context<'_>,
        state: &mut State,
    ) -> Result<(), Error> {
        state.step = match self.0 {
            Some(step) => Require::POSITIVE.of("the step", step)?,
            None => match context.lipschitz().filter(|&lipschitz| lipschitz > 0.0) {
                Some(lipschitz) => (share * strong_convexity(context)? / lipschitz).min(1e290),
                // Half, since F may be steeper elsewhere.
                None => 0.5 * share * longest_local_step(context, state)?,
            },
        };
        Ok(())
    }

    /// Refuses a caller's step above `share`·σ/L, where both of those are known.
    pub fn check_at_most(
        self,
        share: f64,
        expected: &'static str,
        context: &mut Context<'_>,
    ) -> Result<(), Error> {
        if let Some(step) = self.0
            && let Ok(sigma) = strong_convexity(context)
            && let Some(lipschitz) = context.lipschitz()
        {
            // L itself is computed to about ten digits.
            require("the step", expected, step, step * lipschitz <= share * sigma * (1.0 + 1e-8))?;
        }
        Ok(())
    }
}

/// Declares a method's type, with a field `step`, and its two constructors.
macro_rules! constant_step_method {
    ($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty),* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct $name {
            step: super::constant_step::ConstantStep,
            $($field: $type,)*
        }

        impl $name {
            /// The method with [its usual step](crate::methods).
            pub fn new() -> Self {
                Self::default()
            }

            /// The method with the step λ.
            pub fn with_step(step: f64) -> Self {
                Self { step: super::constant_step::ConstantStep(Some(step)), $($field: <$type>::default(),)* }
            }
        }
    };
}
pub(super) use constant_step_method;
