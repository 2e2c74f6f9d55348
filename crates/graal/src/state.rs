//! What a method shows of its progress.

use std::mem::swap;
use std::ops::Range;

use bregman::Point;
use bregman::kernels::copy;

/// A point, its dual coordinates and F there.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Iterate {
    /// z.
    pub point: Vec<f64>,
    /// ∇h(z).
    pub dual: Vec<f64>,
    /// F(z).
    pub value: Vec<f64>,
}

impl Iterate {
    pub(crate) fn zeros(dim: usize) -> Self {
        Self { point: vec![0.0; dim], dual: vec![0.0; dim], value: vec![0.0; dim] }
    }

    /// The form that [`Geometry::distance`](bregman::Geometry::distance) takes.
    pub fn as_point(&self) -> Point<'_> {
        Point { primal: &self.point, dual: &self.dual }
    }

    pub(crate) fn part(&self, at: &Range<usize>) -> Point<'_> {
        Point { primal: &self.point[at.clone()], dual: &self.dual[at.clone()] }
    }

    /// Copies an iterate of the same size, without allocating.
    pub fn assign(&mut self, other: &Self) {
        copy(&mut self.point, &other.point);
        copy(&mut self.dual, &other.dual);
        copy(&mut self.value, &other.value);
    }
}

/// The state of a [`Method`](crate::Method), here named as it stands after step k.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct State {
    /// zₖ₊₁, the point that the solver certifies.
    pub current: Iterate,
    /// zₖ.
    pub previous: Iterate,
    /// Room in which a step builds the next iterate.
    pub next: Iterate,
    /// The dual coordinates of the point that steps start from: ∇h(z̄ₖ) in a golden ratio method.
    pub anchor: Vec<f64>,
    /// λₖ, or 0 before the method has started.
    pub step: f64,
}

impl State {
    pub(crate) fn new(start: Iterate) -> Self {
        let (previous, next, anchor) = (start.clone(), start.clone(), start.dual.clone());
        Self { current: start, previous, next, anchor, step: 0.0 }
    }

    /// Forgets the past: everything is at `current`.
    pub(crate) fn settle(&mut self) {
        self.previous.assign(&self.current);
        copy(&mut self.anchor, &self.current.dual);
    }

    /// Makes `next` the current iterate, and `current` the previous one.
    pub fn advance(&mut self) {
        swap(&mut self.previous, &mut self.current);
        swap(&mut self.current, &mut self.next);
    }

    /// ‖Jₖ‖ of a golden ratio method: see [`step_residual`](crate::measure::step_residual).
    pub fn step_residual(&self) -> f64 {
        let values = [&self.previous.value[..], &self.current.value];
        vi_core::measure::step_residual(self.step, [&self.anchor, &self.current.dual], values)
    }
}
