//! The builder that sets up a solve.

use std::fmt;
use std::mem::take;
use std::time::Duration;

use bregman::Geometry;
use vi_core::Problem;

use crate::clock::Clock;
use crate::{Error, Method, Observer, Run, Settings, Solution, driver};

/// The options of a solve. Nothing is checked until it begins, and nothing panics.
#[derive(Default)]
#[must_use]
pub struct Solver<'a> {
    pub(crate) settings: Settings,
    pub(crate) geometry: Option<Box<dyn Geometry + 'a>>,
    pub(crate) method: Option<Box<dyn Method + 'a>>,
    pub(crate) start: Option<Vec<f64>>,
    pub(crate) multipliers: Option<Vec<f64>>,
    pub(crate) observers: Vec<Box<dyn Observer + 'a>>,
}

impl<'a> Solver<'a> {
    /// A solver with the default method and settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces all the [`Settings`]. A [`method`](Self::method) or [`geometry`](Self::geometry)
    /// given as a value still overrides the one named there.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Sets [`Settings::tolerance`].
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.settings.tolerance = tolerance;
        self
    }

    /// Sets [`Settings::max_iterations`].
    pub fn max_iterations(mut self, iterations: u64) -> Self {
        self.settings.max_iterations = iterations;
        self
    }

    /// Sets [`Settings::time_limit`].
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.settings.time_limit = Some(limit.as_secs_f64());
        self
    }

    /// Sets [`Settings::finish`].
    pub fn finish(mut self, finish: bool) -> Self {
        self.settings.finish = finish;
        self
    }

    /// The geometry h. The multipliers of shared constraints are always Euclidean.
    pub fn geometry(self, geometry: impl Geometry + 'a) -> Self {
        Self { geometry: Some(Box::new(geometry)), ..self }
    }

    /// The method.
    pub fn method(self, method: impl Method + 'a) -> Self {
        Self { method: Some(Box::new(method)), ..self }
    }

    /// The first point, which must be in the domain of g and of h. The default is the point of the
    /// set at which h is least, or one nearby if F is not defined there.
    pub fn start(self, point: impl Into<Vec<f64>>) -> Self {
        Self { start: Some(point.into()), ..self }
    }

    /// The first multipliers of the shared constraints. The default is 0.
    pub fn start_multipliers(self, multipliers: impl Into<Vec<f64>>) -> Self {
        Self { multipliers: Some(multipliers.into()), ..self }
    }

    /// Starts from the point and multipliers of an earlier solve.
    pub fn warm_start(self, earlier: &Solution) -> Self {
        self.start(earlier.point.clone()).start_multipliers(earlier.multipliers.clone())
    }

    /// Adds an observer.
    pub fn observer(mut self, observer: impl Observer + 'a) -> Self {
        self.observers.push(Box::new(observer));
        self
    }

    /// Iterates until the certificate meets the tolerance, or something else ends the solve.
    pub fn solve(mut self, problem: Problem<'a>) -> Result<Solution, Error> {
        let (settings, clock) =
            (self.settings, Clock::start(&self.settings, take(&mut self.observers)));
        driver::solve(self.begin(problem)?, settings, clock)
    }

    /// Starts the method and hands it over, for you to step. No limit, restart or observer applies.
    pub fn begin(self, problem: Problem<'a>) -> Result<Run<'a>, Error> {
        self.settings.validate()?;
        Run::new(self, problem)
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("settings", &self.settings).finish_non_exhaustive()
    }
}
