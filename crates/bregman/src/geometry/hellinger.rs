use super::on_box::{Formulas, OnBox};
use crate::Error;
use crate::kernels::clamp;
use crate::sets::Bounds;

/// h(x) = −Σ √((x − l)(u − x)) on the box l ≤ x ≤ u, with σ = 2 / max(u − l).
#[derive(Clone, Debug, PartialEq)]
pub struct Hellinger(pub(super) OnBox<Self>);

impl Hellinger {
    /// The geometry of a finite box. It is fastest with a clone of the problem's own [`Bounds`].
    pub fn new(bounds: Bounds) -> Result<Self, Error> {
        OnBox::new(bounds).map(Self)
    }
}

impl Formulas for Hellinger {
    const NAME: &str = "Hellinger";
    const STRONG_CONVEXITY: f64 = 2.0;

    #[inline(always)]
    fn value(below: f64, above: f64) -> f64 {
        -below.sqrt() * above.sqrt()
    }

    #[inline(always)]
    fn gradient(below: f64, above: f64) -> f64 {
        0.5 * (below - above) / (below.sqrt() * above.sqrt())
    }

    #[inline(always)]
    fn conjugate(dual: f64, lower: f64, upper: f64) -> f64 {
        0.5 * ((lower + upper) * dual + (upper - lower) * dual.hypot(1.0))
    }

    #[inline(always)]
    fn share_above(dual: f64) -> f64 {
        let square = 1.0 + dual * dual;
        0.5 / (square + dual * square.sqrt())
    }

    #[inline(always)]
    fn distance(u: f64, v: f64) -> f64 {
        // Beyond this the squares overflow, and the point has long been on the boundary.
        const FAR: f64 = 1e100;
        let (u, v) = (clamp(u, -FAR, FAR), clamp(v, -FAR, FAR));
        let root = (1.0 + u * u).sqrt();
        let (roots, inner) = (root * (1.0 + v * v).sqrt(), 1.0 + u * v);
        // roots² − inner² = (u − v)², which gives their difference without cancellation.
        let difference =
            if inner > 0.0 { (u - v) * (u - v) / (roots + inner) } else { roots - inner };
        0.5 * (difference / root)
    }
}
