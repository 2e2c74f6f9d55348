//! The one solve loop.

use std::cell::RefCell;
use std::mem::take;
use std::rc::Rc;

use bregman::kernels::{copy, max_norm};
use vi_core::{Pairing, proves_infeasible};

use crate::budget::{Budget, CHECK_EVERY};
use crate::clock::Clock;
use crate::incumbent::Incumbent;
use crate::monotonicity::Monotonicity;
use crate::stages::{self, Action, From, Stage, Standing, Tools, View};
use crate::stopping::Stopping;
use crate::{Error, Iterate, Progress, Record, Report, Run, Settings, Solution, StageName, Status};

/// The most evaluations for a Jacobian whose only use may be to pair the equations.
const PAIRING_BY_DIFFERENCES: f64 = 2000.0;

type SharedClock<'a> = Rc<RefCell<Clock<'a>>>;

pub(crate) fn solve<'a>(
    mut run: Run<'a>,
    settings: Settings,
    mut clock: Clock<'a>,
) -> Result<Solution, Error> {
    clock.shown = run.multipliers.own();
    let clock = Rc::new(RefCell::new(clock));
    if clock.borrow().is_watched() {
        let clock = clock.clone();
        let poll =
            move |evaluations, is_optional| clock.borrow_mut().poll(evaluations, is_optional);
        run.context.problem.set_interrupt(poll);
    }
    let start = run.state.current.point.clone();
    // With a Jacobian at hand the equations are paired at once, and otherwise if the need shows.
    let problem = &mut run.context.problem;
    let (may_pair, has_matrix) =
        (run.method.restarts(), problem.has_jacobian() || problem.linear_part().is_some());
    let may_pair_later = may_pair
        && !has_matrix
        && settings.finish
        && problem.jacobian_cost().0 <= PAIRING_BY_DIFFERENCES;
    clock.borrow_mut().allow_interrupts(Some(&start));
    let pairing = if may_pair && has_matrix {
        unless_stopped(Pairing::apply(problem, &start).map_err(Error::from))?.flatten()
    } else {
        None
    };
    let mut driver = Driver::new(run, settings, clock, start, pairing)?;
    driver.may_pair = may_pair_later;
    let status = loop {
        match unless_stopped(driver.iterate())? {
            Some(End::With(status)) => break status,
            Some(End::Paired(pairing)) => {
                let Driver { run, clock, start, budget, .. } = driver;
                driver = Driver::new(run, settings, clock, start, Some(pairing))?;
                (driver.budget.products, driver.budget.factorisations) =
                    (budget.products, budget.factorisations);
            }
            None => break driver.clock.borrow().stopped.unwrap_or(Status::Interrupted),
        }
    };
    driver.conclude(status)
}

/// The result of some work, unless the clock cut it short.
fn unless_stopped<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::Problem(vi_core::Error::Interrupted)) => Ok(None),
        other => other.map(Some),
    }
}

enum End {
    With(Status),
    /// The equations have been paired, so the solve begins again.
    Paired(Pairing),
}

struct Driver<'a> {
    settings: Settings,
    run: Run<'a>,
    start: Vec<f64>,
    incumbent: Incumbent,
    standing: Standing,
    candidate: Iterate,
    budget: Budget,
    stopping: Stopping,
    monotonicity: Monotonicity,
    clock: SharedClock<'a>,
    pairing: Option<Pairing>,
    may_pair: bool,
    /// The proof that there is no solution, and the stage that found it.
    direction: Option<(Vec<f64>, StageName)>,
    wrong_jacobian: bool,
    /// The least error at the last check.
    error: f64,
}

macro_rules! view {
    ($driver:ident) => {
        View {
            settings: &$driver.settings,
            standing: &$driver.standing,
            iterations: $driver.run.iterations,
            state: &$driver.run.state,
            start: &$driver.start,
            best: &$driver.incumbent.best,
            merit: &$driver.incumbent.merit,
            certifier: $driver.incumbent.certifier.as_ref(),
        }
    };
}

impl<'a> Driver<'a> {
    fn new(
        mut run: Run<'a>,
        settings: Settings,
        clock: SharedClock<'a>,
        start: Vec<f64>,
        pairing: Option<Pairing>,
    ) -> Result<Self, Error> {
        clock.borrow_mut().allow_interrupts(None);
        let mut candidate = Iterate::zeros(start.len());
        if pairing.is_some() {
            copy(&mut candidate.point, &start);
            run.context.evaluate(&mut candidate)?;
            run.move_to(Some(&mut candidate));
            run.state.step = 0.0;
        }
        run.fit_geometry()?;
        let incumbent = Incumbent::new(&mut run, settings)?;
        let (score, now) = (incumbent.best.score, run.iterations);
        run.context.merit = Some(score.merit);
        Ok(Self {
            standing: Standing {
                checked_at: now,
                iterate: score,
                epoch: (now, score.merit),
                ..Standing::default()
            },
            budget: Budget::new(&run.context.problem, score.merit),
            stopping: Stopping::new(&run, settings, score.merit),
            monotonicity: Monotonicity::new(&run.state.current),
            settings,
            run,
            start,
            incumbent,
            candidate,
            clock,
            pairing,
            may_pair: false,
            direction: None,
            wrong_jacobian: false,
            error: score.error,
        })
    }

    fn iterate(&mut self) -> Result<End, Error> {
        let mut stages = stages::all(&self.run, &self.settings);
        // The default method's first step takes evaluations, which a stage that goes first may save.
        let waits = self.run.method.restarts()
            && self.settings.finish
            && self.run.context.problem.has_jacobian();
        if !waits {
            self.run.start()?;
        }
        if let Some(status) =
            self.verdict(StageName::Iteration, true).or(self.stopping.limit(&self.run))
        {
            return Ok(End::With(status));
        }
        let early: Vec<bool> = stages.iter_mut().map(|stage| stage.record(&view!(self))).collect();
        if let Some(status) = self.give_turns(
            stages.iter_mut().zip(early).filter_map(|(stage, early)| early.then_some(stage)),
        )? {
            return Ok(End::With(status));
        } else if waits && self.run.state.step == 0.0 {
            self.run.start()?;
        }
        loop {
            self.run.step()?;
            let mut checked = self.run.iterations.is_multiple_of(CHECK_EVERY);
            stages.iter_mut().for_each(|stage| checked |= stage.record(&view!(self)));
            let trouble = self.stopping.trouble(&self.run, checked);
            if checked && trouble.is_none() {
                self.offer_iterate()?;
            }
            if (trouble.is_some() || self.standing.not_monotone)
                && let Some(pairing) = self.pair()?
            {
                return Ok(End::Paired(pairing));
            }
            let status = match trouble {
                Some(_) => self
                    .give_turns(
                        stages.iter_mut().filter_map(|stage| stage.last_chance().then_some(stage)),
                    )?
                    .or(trouble),
                None if checked => self.give_turns(stages.iter_mut())?,
                None => None,
            };
            if let Some(status) = status
                .or_else(|| self.verdict(StageName::Iteration, checked))
                .or(self.stopping.limit(&self.run))
            {
                return Ok(End::With(status));
            }
        }
    }

    fn pair(&mut self) -> Result<Option<Pairing>, Error> {
        if !take(&mut self.may_pair) || self.incumbent.is_certified() {
            return Ok(None);
        }
        self.clock.borrow_mut().allow_interrupts(Some(&self.run.state.current.point));
        let pairing = Pairing::apply(&mut self.run.context.problem, &self.start)?;
        self.clock.borrow_mut().allow_interrupts(None);
        Ok(pairing)
    }

    /// Lets each stage propose for as long as it likes, and says whether that ends the solve.
    fn give_turns<'s>(
        &mut self,
        stages: impl Iterator<Item = &'s mut Box<dyn Stage>>,
    ) -> Result<Option<Status>, Error> {
        self.clock.borrow_mut().allow_interrupts(Some(&self.run.state.current.point));
        self.budget.seconds[0] = self.seconds();
        for stage in stages {
            while !self.incumbent.is_certified() {
                let tools = Tools {
                    context: &mut self.run.context,
                    candidate: &mut self.candidate,
                    budget: &mut self.budget,
                };
                let Some(action) = stage.propose(&view!(self), tools)? else { break };
                self.act(action, stage.name())?;
                let ([before, in_stages], now) = (self.budget.seconds, self.seconds());
                self.budget.seconds = [now, in_stages + (now - before)];
                // A restart is no news to an observer.
                if !matches!(action, Action::Restart(_))
                    && let Some(status) = self.verdict(stage.name(), false)
                {
                    return Ok(Some(status));
                }
            }
        }
        self.clock.borrow_mut().allow_interrupts(None);
        Ok(None)
    }

    /// The time so far, if there is a limit on it.
    fn seconds(&self) -> f64 {
        self.settings.time_limit.map_or(0.0, |_| self.clock.borrow().seconds())
    }

    /// Whether the solve has its answer, or has been told to stop.
    fn verdict(&mut self, stage: StageName, checked: bool) -> Option<Status> {
        if self.incumbent.is_certified() {
            return Some(Status::Converged);
        } else if self.direction.is_some() {
            return Some(Status::Infeasible);
        }
        let (record, point, mut clock) =
            (self.record(), &self.run.state.current.point, self.clock.borrow_mut());
        clock.stopped.or_else(|| clock.tick(Progress { record, checked, point, stage }))
    }

    fn offer_iterate(&mut self) -> Result<(), Error> {
        let Run { context, method, state, iterations, .. } = &mut self.run;
        if !method.evaluates_iterates() {
            context.evaluate(&mut state.current)?;
        }
        let score = self.incumbent.offer(
            context,
            &state.current,
            (*iterations, StageName::Iteration),
            false,
        )?;
        self.stopping.inspect(score.merit, *iterations, &state.current.point);
        self.budget.update(*iterations, score.merit, score.error / self.settings.tolerance);
        self.monotonicity
            .inspect(&state.current, self.incumbent.certifier.as_ref().map_or(&[], |c| c.scale()));
        (self.standing.checked_at, self.standing.iterate, self.error) =
            (*iterations, score, score.error);
        self.standing.not_monotone = self.monotonicity.violated;
        Ok(())
    }

    fn act(&mut self, action: Action, stage: StageName) -> Result<(), Error> {
        let Self { run, incumbent, candidate, standing, .. } = self;
        match action {
            Action::Point | Action::Step => {
                run.context.evaluate(candidate)?;
                standing.candidate = incumbent.offer(
                    &mut run.context,
                    candidate,
                    (run.iterations, stage),
                    action == Action::Point,
                )?;
                self.error = self.error.min(standing.candidate.error);
                self.stopping.inspect(standing.candidate.merit, run.iterations, &candidate.point);
            }
            Action::Direction if proves_infeasible(&mut run.context.problem, &candidate.point)? => {
                self.direction = Some((candidate.point.clone(), stage));
            }
            Action::Restart(from) => {
                if from == From::Best {
                    copy(&mut candidate.point, &incumbent.best.point);
                    copy(&mut candidate.value, &incumbent.best.value);
                    standing.candidate = incumbent.best.score;
                }
                // The iteration's own points are near enough for its step and weights to hold.
                let by_newton = from == From::Best && incumbent.best.stage != StageName::Iteration;
                if by_newton || from == From::FarCandidate {
                    run.state.step = 0.0;
                }
                standing.iterate =
                    if from == From::Iterate { standing.iterate } else { standing.candidate };
                (standing.epoch, run.context.merit) =
                    ((run.iterations, standing.iterate.merit), Some(standing.iterate.merit));
                run.move_to(Some(candidate).filter(|_| from != From::Iterate));
                run.start()?;
            }
            Action::WrongJacobian => self.wrong_jacobian = true,
            Action::Wait | Action::Direction => {}
        }
        Ok(())
    }

    fn record(&self) -> Record {
        let (iteration, evaluations) =
            (self.run.iterations, self.run.evaluations() + self.budget.products);
        Record {
            iteration,
            evaluations,
            seconds: 0.0,
            step: self.run.state.step,
            error: self.error,
        }
    }

    fn conclude(mut self, status: Status) -> Result<Solution, Error> {
        self.clock.borrow_mut().allow_interrupts(None);
        self.clock.borrow_mut().stopped =
            matches!(status, Status::TimeLimit | Status::Interrupted).then_some(status);
        if self.standing.checked_at < self.run.iterations && !self.incumbent.is_certified() {
            self.offer_iterate()?;
        }
        // The diagnosis can have this memory.
        drop(take(&mut self.candidate));
        let mut diagnosis = self.incumbent.conclude(&mut self.run.context, &self.start)?;
        self.pairing.iter().for_each(|pairing| pairing.diagnosis_back(&mut diagnosis));
        self.error = self.incumbent.best.score.error;
        let (record, certified, best) =
            (self.record(), self.incumbent.is_certified(), self.incumbent.best);
        let (direction, stage) = self
            .direction
            .filter(|_| !certified)
            .map_or((None, best.stage), |(d, stage)| (Some(d), stage));
        self.clock.borrow_mut().tick(Progress { record, checked: true, point: &best.point, stage });
        let (point, multipliers) = self.run.multipliers.back(best.point);
        let direction = direction.map(|direction| {
            let (own, weights) = self.run.multipliers.back(direction);
            let own =
                self.pairing.as_ref().map(|pairing| pairing.weights_back(&own)).unwrap_or(own);
            let largest = max_norm(&own).max(max_norm(&weights));
            own.iter().chain(&weights).map(|d| d / largest + 0.0).collect()
        });
        let report = Report {
            status: if certified { Status::Converged } else { status },
            error: record.error,
            iterations: record.iteration,
            evaluations: record.evaluations,
            seconds: self.clock.borrow().seconds(),
            not_monotone: self.monotonicity.violated,
            stage: Some(stage),
            factorisations: self.budget.factorisations,
            wrong_jacobian: self.wrong_jacobian,
            ..Report::new()
        };
        Ok(Solution { report, point, multipliers, direction, diagnosis })
    }
}
