use std::ops::Range;

use crate::error::check_prox;
use crate::kernels::parallel::{sum, sweep};
use crate::kernels::{clamp, copy, dot};
use crate::{Convex, Error, Geometry, Point, Shape};

/// h(x) = ½‖x‖², with D(x, y) = ½‖x − y‖² and σ = 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Euclidean;

impl Geometry for Euclidean {
    fn value(&self, x: &[f64]) -> f64 {
        0.5 * dot(x, x)
    }

    fn gradient(&self, x: &[f64], out: &mut [f64]) {
        copy(out, x);
    }

    fn conjugate(&self, u: &[f64]) -> f64 {
        self.value(u)
    }

    fn inverse_gradient(&self, u: &[f64], out: &mut [f64]) {
        copy(out, u);
    }

    fn is_quadratic(&self) -> bool {
        true
    }

    fn restrict<'a>(&self, _: Range<usize>) -> Option<Box<dyn Geometry + 'a>>
    where
        Self: 'a,
    {
        Some(Box::new(Self))
    }

    fn is_separable(&self) -> bool {
        true
    }

    fn is_interior(&self, x: &[f64]) -> bool {
        x.iter().all(|x| x.is_finite())
    }

    fn strong_convexity(&self, _g: &dyn Convex) -> f64 {
        1.0
    }

    fn distance(&self, x: Point<'_>, y: Point<'_>) -> f64 {
        0.5 * sum([x.primal, y.primal], |[x, y]| (x - y) * (x - y))
    }

    fn prox(
        &self,
        g: &dyn Convex,
        step: f64,
        dual: &mut [f64],
        primal: &mut [f64],
    ) -> Result<(), Error> {
        if let Shape::Bounds { lower, upper } = g.shape() {
            // A box is so cheap that a second pass, to copy, would show.
            check_prox(g.dim(), dual, primal)?;
            sweep([lower, upper], [dual, primal], |[l, u], [dual, x]| {
                *x = clamp(*dual, l, u);
                *dual = *x;
                []
            });
            return Ok(());
        }
        g.prox(step, dual, primal)?;
        copy(dual, primal);
        Ok(())
    }
}
