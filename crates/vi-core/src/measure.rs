//! How far a point is from solving a problem, in the problem's own units.
//!
//! Each function takes `value` = F(z), so none of them evaluates F.

use bregman::Convex;
use bregman::kernels::{distance, map, norm_of};

use crate::Error;

/// The gap supᵤ ⟨F(z), z − u⟩ + g(z) − g(u), if the domain of g is bounded.
///
/// It is 0 exactly at solutions. For a matrix game it is the duality gap, and for any
/// convex-concave saddle point it is an upper bound on that.
pub fn gap(g: &dyn Convex, z: &[f64], value: &[f64]) -> Option<f64> {
    g.gap(z, value)
}

/// The natural residual ‖z − prox(z − step·F(z))‖₂ / step, which is 0 exactly at solutions.
pub fn natural_residual(g: &dyn Convex, z: &[f64], value: &[f64], step: f64) -> Result<f64, Error> {
    bregman::Require::POSITIVE.of("the step", step)?;
    bregman::Require::length("the operator's value", z.len(), value.len())?;
    let (mut input, mut moved) = (vec![0.0; z.len()], vec![0.0; z.len()]);
    map(&mut input, [z, value], |[z, value]| z - step * value);
    g.prox(step, &input, &mut moved)?;
    Ok(distance(z, &moved) / step)
}

/// ‖Jₖ‖₂, for Jₖ = (∇h(z̄ₖ) − ∇h(zₖ₊₁))/λₖ + F(zₖ₊₁) − F(zₖ), the residual that Tam and Uteda plot.
///
/// Each pair of arguments has the older vector first. Jₖ lies in F(zₖ₊₁) + ∂g(zₖ₊₁), but it is no
/// stopping rule: unless h is Euclidean, it does not vanish at a solution on the boundary.
pub fn step_residual(step: f64, duals: [&[f64]; 2], values: [&[f64]; 2]) -> f64 {
    let rate = 1.0 / step;
    norm_of([duals[0], duals[1], values[0], values[1]], |[anchor, dual, old, new]| {
        (anchor - dual) * rate + (new - old)
    })
}
