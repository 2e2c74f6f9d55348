use super::entropy::x_ln_x;
use super::on_box::{Formulas, OnBox};
use crate::Error;
use crate::kernels::{exp, larger, ln, ln_1p, logistic};
use crate::sets::Bounds;

/// The Fermi–Dirac entropy h(x) = Σ (x − l) ln(x − l) + (u − x) ln(u − x) on the box l ≤ x ≤ u,
/// with σ = 4 / max(u − l). Its proximal map on that box is one sigmoid.
#[derive(Clone, Debug, PartialEq)]
pub struct FermiDirac(pub(super) OnBox<Self>);

impl FermiDirac {
    /// The geometry of a finite box. It is fastest with a clone of the problem's own [`Bounds`].
    pub fn new(bounds: Bounds) -> Result<Self, Error> {
        OnBox::new(bounds).map(Self)
    }
}

/// ln(1 + eᵛ).
#[inline(always)]
fn softplus(v: f64) -> f64 {
    larger(0.0, v) + ln_1p(exp(-v.abs()))
}

impl Formulas for FermiDirac {
    const NAME: &str = "Fermi-Dirac";
    const STRONG_CONVEXITY: f64 = 4.0;

    #[inline(always)]
    fn value(below: f64, above: f64) -> f64 {
        x_ln_x(below) + x_ln_x(above)
    }

    #[inline(always)]
    fn gradient(below: f64, above: f64) -> f64 {
        ln(below) - ln(above)
    }

    #[inline(always)]
    fn conjugate(dual: f64, lower: f64, upper: f64) -> f64 {
        lower * dual + (upper - lower) * softplus(dual) - x_ln_x(upper - lower)
    }

    #[inline(always)]
    fn share_above(dual: f64) -> f64 {
        logistic(-dual)
    }

    #[inline(always)]
    fn distance(u: f64, v: f64) -> f64 {
        // By symmetry, let the first point p be in the lower half.
        let (u, v) = if u > 0.0 { (-u, -v) } else { (u, v) };
        let odds = exp(u);
        let p = odds / (1.0 + odds);
        let t = v - u;
        // For small t, the cumulants of a coin with bias p.
        let (variance, skew) = (p * (1.0 - p), 1.0 - 2.0 * p);
        let tail = (1.0 - 6.0 * variance) * (1.0 / 24.0)
            + t * skew * (1.0 - 12.0 * variance) * (1.0 / 120.0);
        let series = variance * (t * t) * (0.5 + t * (skew * (1.0 / 6.0) + t * tail));
        if t.abs() < 0.01 { series } else { softplus(v) - ln_1p(odds) - p * t }
    }
}
