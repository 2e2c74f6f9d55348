//! What the methods have in common.

use vi_core::{Error, Problem};

/// A method that works in steps, each of at most about one factorisation.
///
/// Always give it the problem that it was made for.
pub trait Newton {
    /// About how much work must be done from `point` before anything comes of it. It is infinite if
    /// the method cannot go on, as when its factors would not fit in memory.
    fn forecast(&self, point: &[f64]) -> Work;

    /// Starts an attempt from a point in the domain of g, and drops any that is under way.
    fn begin(&mut self, point: &[f64]);

    /// Takes the next step of the attempt. An error is one of F or g.
    fn step(&mut self, problem: &mut Problem<'_>) -> Result<Step, Error>;

    /// The point or the direction that the last step announced.
    fn proposal(&self) -> &[f64];

    /// The work since this was last called. The problem counts the evaluations of F itself.
    fn take_work(&mut self) -> Work;

    /// Sets the most bytes that factors or a basis may take, before the first attempt. The default
    /// is three quarters of the machine's memory, or of the process's limit if that is less.
    ///
    /// A method that keeps only a few vectors need not implement it.
    fn set_memory_limit(&mut self, _bytes: u64) {}

    /// Sets the most [operations](Work::operations) that the caller would now pay for a factorisation.
    /// The search for an ordering gives up once it is plain that the fill would cost more.
    fn set_work_limit(&mut self, _operations: f64) {}
}

/// What came of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Nothing yet.
    Working,
    /// The forecast has changed, so the caller may want to wait before it goes on.
    Planned,
    /// The proposal is a point in the domain of g, which may be a solution.
    Point,
    /// The proposal is a direction, which may [prove](vi_core::proves_infeasible) that there is none.
    Direction,
    /// The attempt is over.
    Done,
}

/// An amount of work. A model stands in for a clock, so that a solve is repeatable.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Work {
    /// Arithmetic, in the units of [`Matrix::cost`](vi_core::Matrix::cost).
    pub operations: f64,
    /// Evaluations of F or products with its matrix, which `operations` leaves out.
    pub evaluations: f64,
    /// Factorisations, which `operations` includes.
    pub factorisations: u64,
}

impl Work {
    pub(crate) const ENDLESS: Self = Self::new(f64::INFINITY, 0.0);

    pub(crate) fn plus(self, other: Self) -> Self {
        let sum =
            Self::new(self.operations + other.operations, self.evaluations + other.evaluations);
        Self { factorisations: self.factorisations + other.factorisations, ..sum }
    }

    pub(crate) fn times(self, count: f64) -> Self {
        Self::new(count * self.operations, count * self.evaluations)
    }

    pub(crate) const fn new(operations: f64, evaluations: f64) -> Self {
        Self { operations, evaluations, factorisations: 0 }
    }
}
