//! Column generation: solving a problem that has too many coordinates to list.
//!
//! A *column* is a coordinate that the answer may use, such as a strategy of a game or a path
//! through a network. Few are ever used. So solve the problem *restricted* to the columns known so
//! far, ask the model for better ones, and repeat. You write that model as an [`Oracle`], and
//! [`ColumnGeneration`] supplies the limits, the clock, the observers and the status.
//!
//! The example `blotto` solves a game from its players' best replies in this way.

use std::fmt;
use std::ops::ControlFlow;

use bregman::Convex;
use vi_core::Problem;

use crate::clock::Clock;
use crate::run::Choices;
use crate::start::check_inside;
use crate::{
    Error, Geometry, Method, MethodName, Progress, Record, Report, Settings, Solution, Solver,
    StageName, State, Status,
};

/// A model that finds its own columns. It holds the columns so far, and a point on them.
pub trait Oracle {
    /// The model's own error.
    type Error: From<Error>;

    /// The error to which a restricted problem is solved, as a share of the whole problem's.
    /// Make it small where pricing costs much more than solving.
    const ACCURACY: f64 = 0.1;

    /// Measures the point on the whole problem, and adds the columns that would improve it.
    ///
    /// This is called first and last, even after a limit has run out, so that the error reported is
    /// always that of the point returned.
    fn price(&mut self, outer: &mut ColumnGeneration<'_>) -> Result<Pricing, Self::Error>;

    /// Moves the point until its error on the columns so far is at most `tolerance`.
    ///
    /// Either call [`ColumnGeneration::solve_restricted`], or work in your own way and report to
    /// [`count`](ColumnGeneration::count) and [`poll`](ColumnGeneration::poll).
    fn improve(
        &mut self,
        tolerance: f64,
        outer: &mut ColumnGeneration<'_>,
    ) -> Result<(), Self::Error>;

    /// The point, as observers should see it.
    fn point(&self) -> &[f64];
}

/// What [`Oracle::price`] found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pricing {
    /// The relative error of the point on the whole problem. This alone decides the status.
    pub error: f64,
    /// Whether there are new columns.
    pub grew: bool,
}

/// The outer loop of column generation, with the options of one [`Solver`].
///
/// Limits apply to all the rounds together, and counts add up over them.
pub struct ColumnGeneration<'a> {
    settings: Settings,
    geometry: Option<Box<dyn Geometry + 'a>>,
    method: Option<Box<dyn Method + 'a>>,
    start: Option<Vec<f64>>,
    clock: Clock<'a>,
    /// The totals so far, and the error at the last pricing.
    report: Report,
    step: f64,
    stopped: Option<Status>,
}

impl<'a> ColumnGeneration<'a> {
    /// Checks the settings and starts the clock.
    pub fn new(solver: Solver<'a>) -> Result<Self, Error> {
        let Solver { choices: Choices { settings, geometry, method, start, .. }, observers } =
            solver;
        settings.validate()?;
        let (clock, report) = (Clock::start(&settings, observers), Report::new());
        Ok(Self { settings, geometry, method, start, clock, report, step: 0.0, stopped: None })
    }

    /// Prices and improves in turn, until the error meets the tolerance or something ends the solve.
    pub fn run<O: Oracle>(mut self, oracle: &mut O) -> Result<Report, O::Error> {
        let tolerance = self.settings.tolerance;
        let (mut target, mut idle) = (1f64, false);
        self.report.status = loop {
            let Pricing { error, grew } = oracle.price(&mut self)?;
            self.report.error = error;
            self.tick(true, oracle.point());
            if self.settings.accepts(error) {
                break Status::Converged;
            } else if let Some(status) = self.stopped {
                break status;
            } else if idle && !grew {
                break Status::Stalled;
            }

            let needed = O::ACCURACY * error.min(if grew { 1.0 } else { target });
            target = if needed < 1e-15 { 0.0 } else { needed }.max(0.5 * tolerance);
            let before = self.report.iterations;
            oracle.improve(target, &mut self)?;
            idle = !grew && target <= tolerance && self.report.iterations == before;
        };
        self.report.seconds = self.clock.seconds();
        Ok(self.report)
    }

    /// The solver's settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Whether the caller left the method to the model, by naming none and giving no geometry.
    pub fn is_automatic(&self) -> bool {
        self.method.is_none() && self.geometry.is_none() && self.settings.method == MethodName::Auto
    }

    /// Takes the caller's start, for a model that can list the coordinates of its whole `set`.
    ///
    /// It is an error if the start is outside that set, or the geometry named does not suit it.
    pub fn take_start(&mut self, set: &dyn Convex) -> Result<Option<Vec<f64>>, Error> {
        if self.geometry.is_none() {
            self.settings.geometry.build(set)?;
        }
        self.start.take().map(|start| check_inside(set, &start)).transpose()
    }

    /// Solves a restricted problem by the caller's method, within what is left of the limits.
    /// Meanwhile observers see `shown`, and the error at the last pricing.
    pub fn solve_restricted(
        &mut self,
        problem: Problem<'_>,
        start: Option<Vec<f64>>,
        tolerance: f64,
        shown: &[f64],
    ) -> Result<Solution, Error> {
        self.solve(problem, start, tolerance, Some(shown))
    }

    /// The same for a problem that has every column, so that observers see its own progress.
    pub fn solve_whole(
        &mut self,
        problem: Problem<'_>,
        start: Option<Vec<f64>>,
        tolerance: f64,
    ) -> Result<Solution, Error> {
        self.solve(problem, start, tolerance, None)
    }

    fn solve(
        &mut self,
        problem: Problem<'_>,
        start: Option<Vec<f64>>,
        tolerance: f64,
        shown: Option<&[f64]>,
    ) -> Result<Solution, Error> {
        let Self { geometry, method, clock, report, step, stopped, .. } = self;
        let mut settings = self.settings;
        (settings.tolerance, settings.time_limit) = (tolerance, None);
        settings.max_iterations = settings.max_iterations.saturating_sub(report.iterations);
        let mut solver = Solver::new().settings(settings);
        solver.choices.start = start;
        solver.choices.geometry = geometry.as_ref().map(|geometry| Box::new(geometry) as _);
        solver.choices.method = method.as_mut().map(|method| Box::new(method) as _);
        if clock.is_watched() {
            solver = solver.observer(|inner: &Progress<'_>| {
                let mut progress = *inner;
                progress.record.iteration += report.iterations;
                progress.record.evaluations += report.evaluations;
                if let Some(point) = shown {
                    (progress.point, progress.checked) = (point, false);
                    progress.record.error = report.error;
                }
                *step = progress.record.step;
                *stopped = stopped.or(clock.tick(progress));
                if stopped.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
        }
        let solution = solver.solve(problem)?;
        self.report.add(&solution.report);
        if !solution.is_converged() {
            self.stop(solution.status);
        }
        Ok(solution)
    }

    /// Steps the caller's method on a restricted problem until `enough` says so, or a limit does.
    /// There are no restarts or short cuts, and the model judges the iterates itself. A method that
    /// adapts its step begins with one of at most `first_step`.
    pub fn step_restricted(
        &mut self,
        problem: Problem<'_>,
        first_step: f64,
        shown: &[f64],
        mut enough: impl FnMut(&State) -> bool,
    ) -> Result<(), Error> {
        let (geometry, mut method) = (self.geometry.take(), self.method.take());
        let mut solver = Solver::new().settings(self.settings);
        solver.choices.geometry = geometry.as_ref().map(|geometry| Box::new(geometry) as _);
        solver.choices.method = method.as_mut().map(|method| Box::new(method) as _);
        let stepped = solver.begin(problem).and_then(|mut run| {
            run.state.step = run.state.step.min(first_step);
            let mut counted = 0;
            loop {
                self.step = run.step()?.step;
                self.count(1, run.evaluations() - counted);
                counted = run.evaluations();
                if self.poll(shown).is_some() || enough(run.state()) {
                    return Ok(());
                }
            }
        });
        (self.geometry, self.method) = (geometry, method);
        stepped
    }

    /// Adds work that the model did by itself to the totals.
    pub fn count(&mut self, iterations: u64, evaluations: u64) {
        self.report.iterations = self.report.iterations.saturating_add(iterations);
        self.report.evaluations = self.report.evaluations.saturating_add(evaluations);
    }

    /// Shows `point` to the observers during long work, and says why that must stop, if it must.
    pub fn poll(&mut self, point: &[f64]) -> Option<Status> {
        self.tick(false, point);
        self.stopped
    }

    /// Ends the solve after the next pricing, with this status unless that meets the tolerance.
    /// Only the error can make a solve `Converged`, so that counts as `Stalled` here.
    pub fn stop(&mut self, status: Status) {
        let status = if status == Status::Converged { Status::Stalled } else { status };
        self.stopped.get_or_insert(status);
    }

    /// Why the solve is about to end, if it is.
    pub fn stopped(&self) -> Option<Status> {
        self.stopped
    }

    fn tick(&mut self, checked: bool, point: &[f64]) {
        let Report { iterations: iteration, evaluations, error, .. } = self.report;
        let record = Record { iteration, evaluations, seconds: 0.0, step: self.step, error };
        let stop =
            self.clock.tick(Progress { record, checked, point, stage: StageName::Iteration });
        let spent = (iteration >= self.settings.max_iterations).then_some(Status::IterationLimit);
        self.stopped = self.stopped.or(stop).or(spent);
    }
}

impl fmt::Debug for ColumnGeneration<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ColumnGeneration").field("report", &self.report).finish_non_exhaustive()
    }
}
