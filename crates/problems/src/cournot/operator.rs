//! Each firm's marginal loss, and its curvature.

use bregman::kernels::{exp, larger, ln, map, smaller, sweep, total};
use graal::Operator;

use super::Cournot;

/// Fᵢ(q) = marginal costᵢ(qᵢ) − p(Q) − qᵢ p′(Q).
pub(super) struct MarginalLoss<'a>(pub &'a Cournot);

/// base^exponent. The reflected gradient method strays below 0, where it is continued by 0.
#[inline(always)]
fn power(base: f64, exponent: f64) -> f64 {
    if base > 0.0 { exp(exponent * ln(base)) } else { 0.0 }
}

impl Operator for MarginalLoss<'_> {
    fn apply(&mut self, quantity: &[f64], out: &mut [f64]) -> Result<(), vi_core::Error> {
        let Cournot { cost, coefficient, exponent, demand, .. } = self.0;
        let (price, slope) = demand.at(total(quantity));
        if coefficient.is_empty() {
            map(out, [quantity, cost], |[q, cost]| (cost - price) - q * slope);
        } else {
            map(
                out,
                [quantity, cost, coefficient, exponent],
                #[inline(always)]
                |[q, cost, k, e]| (cost - price) - q * slope + k * power(q, e),
            );
        }
        Ok(())
    }

    fn lipschitz(&mut self) -> Option<f64> {
        let Cournot { cost, coefficient, demand: crate::Demand::Linear { slope, .. }, .. } = self.0
        else {
            return None;
        };
        coefficient.is_empty().then_some(slope * (cost.len() as f64 + 1.0))
    }

    /// diag(cost″ + |p′|) + |p′|·11ᵀ, which for linear demand and costs is the Jacobian itself.
    fn curvature(&mut self, quantity: &[f64], diagonal: &mut [f64], rank_one: &mut [f64]) -> bool {
        let Cournot { cost, coefficient, exponent, demand, .. } = self.0;
        let (price, slope) = demand.at(total(quantity));
        let fall = slope.abs();
        rank_one.fill(fall.sqrt());
        if coefficient.is_empty() {
            diagonal.fill(fall);
            return true;
        }
        sweep(
            [quantity, cost, coefficient, exponent],
            [diagonal],
            #[inline(always)]
            |[q, cost, k, e], [out]| {
                // cost″ is 0 or ∞ at q = 0, so take the secant to where the firm is heading. For
                // a firm that is priced out, that is where it would head at the opposite margin.
                let margin = larger(1e-9 * price.abs(), (price - cost).abs());
                let heading = larger(1e-100, smaller(power(margin / k, 1.0 / e), margin / fall));
                let to = if (price < cost) & (q > 0.0) { 0.0 } else { heading };
                let rise = power(q, e);
                let (tangent, secant) = (e * rise / q, (rise - power(to, e)) / (q - to));
                *out = fall + k * if (q - to).abs() < 1e-3 * q { tangent } else { secant };
                []
            },
        );
        true
    }
}
