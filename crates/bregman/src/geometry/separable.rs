//! The proximal map of the geometries that act on each coordinate alone.

use crate::error::check_prox;
use crate::kernels::{clamp, sweep};
use crate::{Convex, Error, Geometry, Shape};

/// The proximal map of a box under a separable h: invert the gradient, then clamp.
pub(super) fn prox_on_boxes<H: Geometry + ?Sized>(
    h: &H,
    g: &dyn Convex,
    dual: &mut [f64],
    primal: &mut [f64],
    unsupported: impl Fn() -> Error,
) -> Result<(), Error> {
    check_prox(g.dim(), dual, primal)?;
    h.inverse_gradient(dual, primal);
    let mut clamped = 0.0;
    g.try_for_each_block(|at, block| {
        let Shape::Bounds { lower, upper } = block.shape() else { return Err(unsupported()) };
        if !h.is_separable() && lower.iter().chain(upper).any(|bound| bound.is_finite()) {
            return Err(unsupported());
        }
        let [count] = sweep([lower, upper], [&mut primal[at]], |[l, u], [x]| {
            let outside = (*x < l) | (*x > u);
            *x = clamp(*x, l, u);
            [if outside { 1.0 } else { 0.0 }]
        });
        clamped += count;
        Ok(())
    })?;
    if clamped > 0.0 {
        h.gradient(primal, dual);
    }
    Ok(())
}
