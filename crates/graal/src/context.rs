//! What a method may do: evaluate F, and take proximal steps.

use std::fmt;

use bregman::kernels::map;
use bregman::{Convex, Geometry};
use vi_core::Problem;

use crate::fitted::Fitted;
use crate::{Error, Iterate};

/// The problem and the geometry, as a [`Method`](crate::Method) sees them. It counts evaluations.
pub struct Context<'a> {
    pub(crate) problem: Problem<'a>,
    pub(crate) geometry: Space<'a>,
    /// The weight of each coordinate in a geometry that stands in for units, or else empty.
    pub(crate) weights: Vec<f64>,
}

pub(crate) enum Space<'a> {
    Fixed(Box<dyn Geometry + 'a>),
    Fitted(Fitted),
}

impl<'a> Context<'a> {
    /// The geometry h.
    pub fn geometry(&self) -> &(dyn Geometry + 'a) {
        match &self.geometry {
            Space::Fixed(geometry) => geometry.as_ref(),
            Space::Fitted(fitted) => &fitted.metric,
        }
    }

    /// The set or function g.
    pub fn g(&self) -> &(dyn Convex + 'a) {
        self.problem.g()
    }

    /// F's Lipschitz constant, if the operator knows it.
    pub fn lipschitz(&mut self) -> Option<f64> {
        self.problem.lipschitz()
    }

    /// Sets the iterate's value to F at its point.
    pub fn evaluate(&mut self, iterate: &mut Iterate) -> Result<(), Error> {
        Ok(self.problem.evaluate(&iterate.point, &mut iterate.value)?)
    }

    /// Moves `to` to argmin { ⟨direction, z⟩ + g(z) + D(z, y)/step }, where `from` = ∇h(y).
    /// Its value is left as it was.
    pub fn prox_step(
        &self,
        from: &[f64],
        step: f64,
        direction: &[f64],
        to: &mut Iterate,
    ) -> Result<(), Error> {
        map(&mut to.dual, [from, direction], |[from, direction]| from - step * direction);
        self.prox(step, to)
    }

    /// Applies the Bregman proximal map of step·g to the iterate's dual coordinates.
    pub(crate) fn prox(&self, step: f64, iterate: &mut Iterate) -> Result<(), Error> {
        Ok(self.geometry().prox(self.g(), step, &mut iterate.dual, &mut iterate.point)?)
    }

    /// Moves the iterate to the nearest point of the domain of g, by its dual coordinates.
    pub(crate) fn project(&self, iterate: &mut Iterate) -> Result<(), Error> {
        self.prox(f64::MIN_POSITIVE, iterate)
    }

    /// Whether the metric is fitted to a curvature that may change from point to point.
    pub(crate) fn follows_curvature(&self) -> bool {
        matches!(self.geometry, Space::Fitted(_))
    }

    /// Fits such a metric to z.
    pub(crate) fn refit(&mut self, z: &[f64]) {
        if let Space::Fitted(fitted) = &mut self.geometry {
            fitted.refit(&mut self.problem, z);
        }
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("evaluations", &self.problem.evaluations())
            .finish_non_exhaustive()
    }
}
