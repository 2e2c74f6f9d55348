//! The one solve loop. It owns limits, certificates, restarts and observers.

use std::mem::swap;

use bregman::kernels::{all_finite, max_norm};

use crate::clock::Clock;
use crate::finish::{Finish, newton_steps};
use crate::lifted::Lifted;
use crate::restart::Restarts;
use crate::watch::Watch;
use crate::{Error, Progress, Record, Report, Run, Settings, Solution, Status};

/// The iterations between certificates.
const CHECK_EVERY: u64 = 10;
/// A point or a step beyond these is on its way to infinity.
const FARTHEST: f64 = 1e100;
const LONGEST_STEP: f64 = 1e291;
/// The most iterations in a metric that was fitted to a curvature that changes.
const REFIT_EVERY: u64 = 30;

pub(crate) fn solve<'a>(
    mut run: Run<'a>,
    settings: Settings,
    mut clock: Clock<'a>,
) -> Result<Solution, Error> {
    let watch = Watch::new(&mut run.context, &run.state.current, settings)?;
    let dim = run.context.g().dim();
    clock.shown = run.lifted.as_ref().map_or(dim, Lifted::own);
    let accelerate = run.method.restarts();
    let curved = run.context.follows_curvature();
    let longest_run = if curved { REFIT_EVERY } else { u64::MAX };
    let mut driver = Driver {
        restarts: accelerate.then(|| Restarts::new(dim, watch.best_merit, longest_run)),
        finish: (accelerate && settings.finish).then(|| Finish::new(&mut run.context)).flatten(),
        clock,
        newton: settings.finish && curved,
        farthest: FARTHEST.max(1e20 * max_norm(&run.state.current.point)),
        run,
        watch,
    };
    let status = driver.iterate(settings.max_iterations)?;
    driver.conclude(status)
}

struct Driver<'a> {
    run: Run<'a>,
    watch: Watch,
    restarts: Option<Restarts>,
    finish: Option<Finish>,
    clock: Clock<'a>,
    /// Whether to try whole steps in a fitted metric.
    newton: bool,
    farthest: f64,
}

impl Driver<'_> {
    fn iterate(&mut self, max_iterations: u64) -> Result<Status, Error> {
        let mut checked = true;
        loop {
            if self.watch.certified.is_some() {
                return Ok(Status::Converged);
            }
            let stop = self.clock.tick(Progress {
                record: self.record(),
                checked,
                point: &self.run.state.current.point,
            });
            let exhausted =
                (self.run.iterations() >= max_iterations).then_some(Status::IterationLimit);
            if let Some(status) = stop.or(exhausted) {
                if !checked {
                    self.examine_current()?;
                }
                return Ok(status);
            }

            let state = self.run.step()?;
            if let Some(restarts) = &mut self.restarts {
                restarts.add(&state.current, state.step);
            }
            let iterations = self.run.iterations();
            checked = iterations.is_multiple_of(CHECK_EVERY) || (self.newton && iterations == 1);
            if let Some(status) = self.trouble(checked) {
                return Ok(status);
            }
            if checked && let Some(status) = self.check()? {
                return Ok(status);
            }
        }
    }

    fn record(&self) -> Record {
        let (iteration, evaluations) = (self.run.iterations(), self.run.evaluations());
        Record {
            iteration,
            evaluations,
            seconds: 0.0,
            step: self.run.state.step,
            error: self.watch.error,
        }
    }

    fn trouble(&self, thorough: bool) -> Option<Status> {
        let state = &self.run.state;
        let undefined = |x: &[f64]| {
            if thorough { !all_finite(x) } else { x.first().is_some_and(|x| !x.is_finite()) }
        };
        if thorough && (max_norm(&state.current.point) > self.farthest || state.step > LONGEST_STEP)
        {
            Some(Status::Diverged)
        } else if undefined(&state.current.value) || undefined(&state.current.point) {
            let far = max_norm(&state.previous.point) > self.farthest;
            Some(if far { Status::Diverged } else { Status::NotFinite })
        } else {
            self.watch.is_stalled(self.run.iterations()).then_some(Status::Stalled)
        }
    }

    fn examine_current(&mut self) -> Result<f64, Error> {
        let iterations = self.run.iterations();
        let Run { context, method, state, .. } = &mut self.run;
        if !method.evaluates_iterates() {
            context.evaluate(&mut state.current)?;
        }
        self.watch.examine(context, &state.current, iterations)
    }

    fn check(&mut self) -> Result<Option<Status>, Error> {
        let merit = self.examine_current()?;
        if self.watch.certified.is_none() {
            self.restart_if_due(merit)?;
        }
        if self.watch.certified.is_none() {
            self.tend_multipliers()?;
        }
        if self.watch.certified.is_none() {
            return self.finish_if_due();
        }
        Ok(None)
    }

    fn tend_multipliers(&mut self) -> Result<(), Error> {
        let Self { run, watch, restarts, .. } = self;
        let iterations = run.iterations();
        let Run { context, state, lifted: Some(lifted), .. } = run else { return Ok(()) };
        if let Some(snapped) = lifted.snapped(context, &state.current, &watch.settings)? {
            let error = watch.error;
            watch.examine(context, snapped, iterations)?;
            watch.error = watch.certified.unwrap_or(error);
        }
        if watch.certified.is_none()
            && let Some(restarts) = restarts
            && lifted.rescale(context, &mut state.current, iterations)?
        {
            watch.begin_again(context, &state.current, iterations)?;
            restarts.reset(watch.best_merit, iterations);
            state.step = 0.0;
            run.restart()?;
        }
        Ok(())
    }

    fn restart_if_due(&mut self, mut merit: f64) -> Result<(), Error> {
        let Self { restarts: Some(restarts), watch, run, newton, .. } = self else { return Ok(()) };
        let iterations = run.iterations();
        let Run { context, state, .. } = run;
        let estimate = watch.merit(context, &restarts.average)?;
        let due = restarts.is_due(merit.min(estimate), iterations);
        if !(due || (estimate < merit && watch.looks_solved(context, &restarts.average)?)) {
            return Ok(());
        }
        if estimate < merit {
            // Only a true evaluation can vouch for the average.
            context.evaluate(&mut restarts.average)?;
            let (error, actual) =
                (watch.error, watch.examine(context, &restarts.average, iterations)?);
            if actual < merit {
                swap(&mut state.current, &mut restarts.average);
                context.geometry().gradient(&state.current.point, &mut state.current.dual);
                merit = actual;
            } else {
                watch.error = error;
            }
        }
        if watch.certified.is_none() && context.refit(&mut state.current) && *newton {
            merit = newton_steps(context, watch, state, (merit, iterations))?;
        }
        restarts.reset(merit, iterations);
        run.restart()
    }

    fn finish_if_due(&mut self) -> Result<Option<Status>, Error> {
        let record = self.record();
        let Self { finish: Some(finish), restarts: Some(restarts), watch, run, clock, .. } = self
        else {
            return Ok(None);
        };
        let before = watch.best_merit;
        let Run { context, state, .. } = run;
        if !finish.is_due(&state.current.point, record.iteration, watch.is_nearly_done()) {
            return Ok(None);
        }
        let mut poll = |evaluations| {
            clock.tick(Progress {
                record: Record { evaluations, ..record },
                checked: false,
                point: &state.current.point,
            })
        };
        let stop = finish.run(context, watch, &state.current, &mut poll)?;
        if watch.best_merit < 0.5 * before {
            state.current.point.clone_from(&watch.best.point);
            state.current.value.clone_from(&watch.best.value);
            context.geometry().gradient(&state.current.point, &mut state.current.dual);
            restarts.reset(watch.best_merit, record.iteration);
            run.restart()?;
        } else if watch.certified.is_none() {
            watch.error = record.error;
        }
        Ok(stop)
    }

    fn conclude(mut self, status: Status) -> Result<Solution, Error> {
        let error = self.watch.certify_best(&mut self.run.context)?;
        let status = if self.watch.certified.is_some() { Status::Converged } else { status };
        self.clock.tick(Progress {
            record: Record { error, ..self.record() },
            checked: true,
            point: &self.watch.best.point,
        });

        let mut report = Report { status, error, ..Report::new() };
        (report.iterations, report.evaluations) = (self.run.iterations(), self.run.evaluations());
        report.not_monotone = self.watch.not_monotone;
        let mut point = self.watch.best.point;
        let multipliers = self.run.lifted.map_or(Vec::new(), |lifted| lifted.split_off(&mut point));
        report.seconds = self.clock.seconds();
        Ok(Solution { report, point, multipliers })
    }
}
