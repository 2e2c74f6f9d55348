//! Handing over to a method of `vi-newton`, when the budget allows.

use bregman::kernels::copy;
use vi_core::{Blocks, Problem};
use vi_newton::{Barrier, Krylov, Newton, Pivoting, Semismooth, Step, Work};

use super::{Action, Stage, Tools, View};
use crate::budget::Budget;
use crate::{Error, Run, Settings, StageName};

/// An attempt that is under way may overdraw its allowance by this many times its forecast.
const OVERDRAFT: f64 = 2.0;
/// The share of the iteration's work for a method whose cost is only guessed: before it has been
/// tried, and after it has gained more slowly than the iteration.
const GUESSED_SHARES: [f64; 2] = [0.5, 0.1];
/// Work that nobody would wait for, which is about a hundredth of a second.
const TRIFLE: f64 = 5e7;
/// A method that goes first may spend this many times its forecast.
const HEAD_START: f64 = 4.0;
/// The semismooth method goes first on so many unknowns at most, unless the caller asks.
const SMALL: usize = 1000;
/// The work of a last try, beyond the usual allowance.
const LAST_TRY: f64 = 2e9;
/// The time of an operation on an ordinary processor, for the sake of a time limit.
const SECONDS: f64 = 2e-10;

type Made = Result<Option<Box<dyn Newton>>, vi_core::Error>;
type Maker = Box<dyn FnOnce(&Problem<'_>) -> Made>;

fn boxed(method: Option<impl Newton + 'static>) -> Made {
    Ok(method.map(|method| Box::new(method) as _))
}

/// When a method may first have a turn.
#[derive(Clone, Copy, PartialEq)]
enum Turn {
    /// Before the iteration, whatever it costs.
    First,
    /// Before the iteration, if it is cheap.
    Early,
    Usual,
    /// Once another has failed, or F has shown that it is not monotone.
    Late,
}

pub(super) fn stages(run: &Run<'_>, settings: &Settings) -> Vec<Box<dyn Stage>> {
    let problem = &run.context.problem;
    let (affine, asked) = (problem.linear_part().is_some(), settings.newton_first);
    let sampled = !affine && !problem.has_jacobian();
    let unless_asked = |turn| if asked { Turn::First } else { turn };
    let leads = !affine && (asked || (!sampled && problem.dim() <= SMALL));
    // The iteration seldom finishes a program before its first check.
    let is_program = affine && run.multipliers.own() < problem.dim();
    // Each of Krylov's steps would take a Jacobian, which the barrier path makes better use of.
    let is_polyhedral = || Blocks::new(problem.g()).is_ok_and(|blocks| blocks.others().is_empty());
    let krylov_waits = problem.has_jacobian() && problem.dim() <= SMALL && is_polyhedral();
    let warm = run.warm.then(|| run.state.current.point.clone());
    let barrier = |problem: &Problem<'_>| {
        boxed(
            Barrier::new(problem)?
                .map(|method| warm.into_iter().fold(method, Barrier::with_warm_start)),
        )
    };
    let krylov = move |problem: &Problem<'_>| {
        boxed((!affine || !Blocks::new(problem.g())?.others().is_empty()).then(Krylov::new))
    };
    let semismooth = |problem: &Problem<'_>| boxed(Semismooth::new(problem)?);
    let mut stages = vec![
        attempts(StageName::Pivoting, Turn::Usual, false, |problem| boxed(Pivoting::new(problem)?)),
        attempts(
            StageName::Barrier,
            unless_asked(if is_program { Turn::Early } else { Turn::Usual }),
            sampled,
            barrier,
        ),
        attempts(
            StageName::Semismooth,
            if leads { Turn::First } else { unless_asked(Turn::Late) },
            sampled,
            semismooth,
        ),
        attempts(
            StageName::Krylov,
            unless_asked(if krylov_waits { Turn::Late } else { Turn::Usual }),
            true,
            krylov,
        ),
    ];
    stages[..=2].rotate_right(usize::from(leads));
    stages
}

fn attempts(
    name: StageName,
    turn: Turn,
    is_guessed: bool,
    maker: impl FnOnce(&Problem<'_>) -> Made + 'static,
) -> Box<dyn Stage> {
    let share = if is_guessed { GUESSED_SHARES[0] } else { f64::INFINITY };
    let (maker, from_start) =
        (Some(Box::new(maker) as _), name == StageName::Semismooth || turn == Turn::First);
    Box::new(Attempts {
        name,
        turn,
        is_guessed,
        share,
        maker,
        from_start,
        has_failed: false,
        method: None,
        attempt: None,
        spent: 0.0,
        credit: 0.0,
        next_try: 0,
    })
}

struct Attempts {
    name: StageName,
    turn: Turn,
    is_guessed: bool,
    /// The most that it may spend, as a share of what the iteration has.
    share: f64,
    /// The method is made at its first turn, which many solves never reach.
    maker: Option<Maker>,
    method: Option<Box<dyn Newton>>,
    attempt: Option<Attempt>,
    /// Whether the next attempt sets out from the start. The first or the second does.
    from_start: bool,
    has_failed: bool,
    spent: f64,
    /// What it may spend beyond its allowance.
    credit: f64,
    next_try: u64,
}

#[derive(Clone, Copy)]
struct Attempt {
    forecast: f64,
    /// The iteration's merit and our spending when it began.
    merit: f64,
    spent: f64,
    has_proposed: bool,
}

fn operations(budget: &Budget, work: Work) -> f64 {
    work.operations + work.evaluations * budget.evaluation
}

impl Attempts {
    fn allowance(&self, budget: &Budget) -> f64 {
        self.credit + budget.allowance.min(TRIFLE + self.share * budget.iterated.max(1.0))
    }

    /// A method whose cost is guessed earns its full allowance by gaining faster than the iteration.
    fn review(&mut self, view: &View<'_>, budget: &Budget) {
        if let Some(attempt) =
            self.attempt.as_mut().filter(|attempt| attempt.has_proposed && self.is_guessed)
        {
            let rate =
                (attempt.merit / view.standing.candidate.merit).ln() / (self.spent - attempt.spent);
            (self.share, attempt.has_proposed) =
                (if rate > budget.rate { f64::INFINITY } else { GUESSED_SHARES[1] }, false);
        }
    }

    /// Begins an attempt if it is due, and says whether one may go on.
    fn may_work(&mut self, view: &View<'_>, budget: &Budget) -> bool {
        let ([elapsed, in_stages], limit) =
            (budget.seconds, view.settings.time_limit.unwrap_or(f64::INFINITY));
        let (mut allowance, in_time) = (self.allowance(budget), (limit - elapsed) / SECONDS);
        let Some(method) = &mut self.method else { return false };
        if let Some(Attempt { forecast, spent, .. }) = self.attempt {
            // Half of a time limit is the iteration's, unless the attempt is going as it was forecast to.
            let on_course = !self.is_guessed && self.spent - spent < OVERDRAFT * forecast;
            let overdraft = forecast * if self.is_guessed { 1.0 } else { OVERDRAFT };
            return self.spent <= allowance + overdraft && (in_stages < 0.5 * limit || on_course);
        } else if view.iterations < self.next_try {
            return false;
        }
        let point = if self.from_start { view.start } else { &view.state.current.point };
        let forecast = operations(budget, method.forecast(point));
        let is_first = self.turn == Turn::First && view.iterations == 0;
        if is_first && forecast.is_finite() {
            self.credit = TRIFLE + HEAD_START * forecast;
            allowance += self.credit;
        } else if self.turn == Turn::Early && view.iterations == 0 {
            self.credit = TRIFLE;
            allowance = allowance.max(TRIFLE);
        }
        if self.spent + forecast > allowance || forecast > in_time {
            return false;
        }
        method.set_work_limit(if is_first { in_time } else { allowance.min(in_time) });
        method.begin(point);
        self.attempt = Some(Attempt {
            forecast,
            merit: view.standing.iterate.merit,
            spent: self.spent,
            has_proposed: false,
        });
        true
    }
}

impl Stage for Attempts {
    fn name(&self) -> StageName {
        self.name
    }

    fn record(&mut self, view: &View<'_>) -> bool {
        view.iterations == 0 && matches!(self.turn, Turn::First | Turn::Early)
    }

    fn last_chance(&mut self) -> bool {
        (self.turn, self.share, self.is_guessed) = (Turn::Usual, f64::INFINITY, false);
        (self.attempt, self.from_start, self.spent, self.credit, self.next_try) =
            (None, true, 0.0, LAST_TRY, 0);
        true
    }

    fn propose(&mut self, view: &View<'_>, tools: Tools<'_, '_>) -> Result<Option<Action>, Error> {
        let (Tools { context, candidate, budget }, standing) = (tools, view.standing);
        if self.turn == Turn::Late && !standing.not_monotone && budget.failed_attempts == 0 {
            return Ok(None);
        } else if let Some(maker) = self.maker.take() {
            self.method = maker(&context.problem)?;
            self.method
                .iter_mut()
                .zip(view.settings.memory_limit)
                .for_each(|(method, bytes)| method.set_memory_limit(bytes));
        }
        self.review(view, budget);
        let may_work = self.may_work(view, budget);
        let (true, Some(method), Some(attempt)) = (may_work, &mut self.method, &mut self.attempt)
        else {
            return Ok(None);
        };
        let before = context.problem.evaluations();
        let (step, work) = (method.step(&mut context.problem)?, method.take_work());
        self.spent += operations(budget, work)
            + (context.problem.evaluations() - before) as f64 * budget.evaluation;
        budget.products += work.evaluations as u64;
        budget.factorisations += work.factorisations;
        match step {
            Step::Point | Step::Direction => {
                copy(&mut candidate.point, method.proposal());
                attempt.has_proposed = step == Step::Point;
                return Ok(Some(if step == Step::Point {
                    Action::Point
                } else {
                    Action::Direction
                }));
            }
            Step::Working => {}
            Step::Planned => (self.attempt, self.spent) = (None, 0.0),
            _ => {
                self.from_start =
                    !(self.from_start | std::mem::replace(&mut self.has_failed, true));
                (self.attempt, self.next_try) = (None, 2 * view.iterations + 1);
                budget.failed_attempts = budget.failed_attempts.saturating_add(1);
            }
        }
        Ok(Some(Action::Wait))
    }
}
