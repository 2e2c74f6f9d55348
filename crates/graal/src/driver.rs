//! The one solve loop.

use bregman::kernels::max_norm;
use vi_core::proves_infeasible;

use crate::budget::Budget;
use crate::clock::Clock;
use crate::incumbent::Incumbent;
use crate::monotonicity::Monotonicity;
use crate::stages::{self, Proposal, Stage, View};
use crate::stopping::Stopping;
use crate::{Error, Progress, Record, Report, Run, Settings, Solution, StageName, Status};

/// The iterations between checks, unless a stage asks for one.
const CHECK_EVERY: u64 = 10;

pub(crate) fn solve<'a>(
    run: Run<'a>,
    settings: Settings,
    clock: Clock<'a>,
) -> Result<Solution, Error> {
    let mut driver = Driver::new(run, settings, clock)?;
    let mut stages = stages::all(&driver.view);
    let status = driver.iterate(&mut stages)?;
    driver.conclude(status)
}

struct Driver<'a> {
    view: View<'a>,
    budget: Budget,
    stopping: Stopping,
    monotonicity: Monotonicity,
    clock: Clock<'a>,
    /// The stage that found the incumbent, or the proof that there is no solution.
    finder: StageName,
    direction: Option<Vec<f64>>,
    /// The least error at the last check.
    error: f64,
}

impl<'a> Driver<'a> {
    fn iterate(&mut self, stages: &mut [Box<dyn Stage>]) -> Result<Status, Error> {
        let mut checked = true;
        loop {
            if let Some(status) = self.verdict(StageName::Iteration, checked) {
                return Ok(status);
            } else if let Some(status) = self.stopping.limit(&self.view.run) {
                return Ok(status);
            }

            self.view.run.step()?;
            checked = self.view.run.iterations().is_multiple_of(CHECK_EVERY);
            stages.iter_mut().for_each(|stage| checked |= stage.record(&self.view));
            if let Some(status) = self.stopping.trouble(&self.view.run, checked) {
                return Ok(status);
            } else if !checked {
                continue;
            }

            self.offer_iterate()?;
            for stage in stages.iter_mut() {
                while !self.view.incumbent.certified
                    && let Some(proposal) = stage.propose(&mut self.view, &mut self.budget)?
                {
                    self.consider(proposal, stage.name())?;
                    if let Some(status) = self.verdict(stage.name(), false) {
                        return Ok(status);
                    }
                }
            }
        }
    }

    fn new(mut run: Run<'a>, settings: Settings, mut clock: Clock<'a>) -> Result<Self, Error> {
        let incumbent = Incumbent::new(&mut run.context, &run.state.current, settings)?;
        clock.shown = run.multipliers.own();
        Ok(Self {
            budget: Budget::new(&run.context.problem, incumbent.score.merit),
            stopping: Stopping::new(&run, settings, incumbent.score.merit),
            monotonicity: Monotonicity::new(&run.state.current),
            clock,
            finder: StageName::Iteration,
            direction: None,
            error: incumbent.score.error,
            view: View::new(run, incumbent, settings),
        })
    }

    /// Whether the solve has its answer, or has been told to stop.
    fn verdict(&mut self, stage: StageName, checked: bool) -> Option<Status> {
        if self.view.incumbent.certified {
            return Some(Status::Converged);
        } else if self.direction.is_some() {
            return Some(Status::Infeasible);
        }
        let (record, point) = (self.record(), &self.view.run.state.current.point);
        self.clock.tick(Progress { record, checked, point, stage })
    }

    fn offer_iterate(&mut self) -> Result<(), Error> {
        let View { run, incumbent, iterate, checked_at, settings, .. } = &mut self.view;
        *checked_at = run.iterations();
        let Run { context, method, state, .. } = run;
        if !method.evaluates_iterates() {
            context.evaluate(&mut state.current)?;
        }
        let best;
        (*iterate, best) = incumbent.offer(context, &state.current, *checked_at, false)?;
        self.finder = if best { StageName::Iteration } else { self.finder };
        self.error = iterate.error;
        self.stopping.inspect(iterate.merit, *checked_at);
        self.budget.update(*checked_at, iterate.merit, iterate.error / settings.tolerance);
        self.monotonicity
            .inspect(&state.current, incumbent.certifier.as_ref().map_or(&[], |c| c.scale()));
        Ok(())
    }

    fn consider(&mut self, proposal: Proposal, stage: StageName) -> Result<(), Error> {
        let View { run, incumbent, candidate, score, checked_at, .. } = &mut self.view;
        match proposal {
            Proposal::Working => {}
            Proposal::Point | Proposal::Step => {
                run.context.evaluate(candidate)?;
                let jumped = proposal == Proposal::Point;
                let (new, best) =
                    incumbent.offer(&mut run.context, candidate, *checked_at, jumped)?;
                *score = new;
                self.finder = if best { stage } else { self.finder };
                self.error = self.error.min(score.error);
                self.stopping.inspect(score.merit, *checked_at);
            }
            Proposal::Direction
                if proves_infeasible(&mut run.context.problem, &candidate.point)? =>
            {
                (self.direction, self.finder) = (Some(candidate.point.clone()), stage);
            }
            Proposal::Direction => {}
        }
        Ok(())
    }

    fn record(&self) -> Record {
        let run = &self.view.run;
        let (iteration, evaluations) = (run.iterations(), run.evaluations() + self.budget.products);
        Record { iteration, evaluations, seconds: 0.0, step: run.state.step, error: self.error }
    }

    fn conclude(mut self, status: Status) -> Result<Solution, Error> {
        if self.view.checked_at < self.view.run.iterations() {
            self.offer_iterate()?;
        }
        self.view.incumbent.certify(&mut self.view.run.context)?;
        self.error = self.view.incumbent.score.error;
        let (record, View { run, incumbent, wrong_jacobian, .. }) = (self.record(), self.view);
        self.clock.tick(Progress {
            record,
            checked: true,
            point: &incumbent.point,
            stage: self.finder,
        });

        let (point, multipliers) = run.multipliers.back(incumbent.point);
        let direction = self.direction.filter(|_| !incumbent.certified).map(|direction| {
            let (own, weights) = run.multipliers.back(direction);
            let largest = max_norm(&own).max(max_norm(&weights));
            own.iter().chain(&weights).map(|d| d / largest + 0.0).collect()
        });
        let report = Report {
            status: if incumbent.certified { Status::Converged } else { status },
            error: record.error,
            iterations: record.iteration,
            evaluations: record.evaluations,
            seconds: self.clock.seconds(),
            not_monotone: self.monotonicity.violated,
            stage: Some(self.finder),
            factorisations: self.budget.factorisations,
            wrong_jacobian,
            ..Report::new()
        };
        Ok(Solution { report, point, multipliers, direction })
    }
}
