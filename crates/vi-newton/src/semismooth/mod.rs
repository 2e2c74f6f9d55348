//! A projected semismooth Newton method on the [Fischer–Burmeister equations](fischer) Φ(x) = 0.
//!
//! A step is halved until ‖Φ‖ is below the largest of its last few values. If that fails, a
//! Levenberg–Marquardt step takes its place. At a local minimum of ‖Φ‖, Billups's proximal
//! perturbation solves G(x) + λ(x − centre) roughly and moves the centre, until ‖Φ‖ has halved.

mod fischer;
mod iterate;

use std::collections::VecDeque;

use bregman::Require;
use bregman::kernels::{all_finite, clamp, map};
use vi_core::{Blocks, Error, Problem};

use crate::linear::{Limits, Refusal, System};
use crate::{Newton, Step, Work, cost};
use iterate::{Iterate, Scaled, Scaling};

parameters! {
    /// The steps that an attempt usually takes, and the most.
    steps: (f64, usize) = (12.0, 400),
    /// How many values of ‖Φ‖ the line search remembers.
    memory: usize = 8,
    /// The lengths that Newton's step tries, and that the damped step does.
    tries: [i32; 2] = [7, 14],
    /// Armijo's constant.
    armijo: f64 = 1e-4,
    /// μ is this times the lesser of ‖Φ‖ and its square.
    damping: f64 = 1e-3,
    /// After so many steps that do not cut ‖Φ‖ to this share, the method is stuck.
    stuck: (usize, f64) = (10, 0.9),
    /// The first λ, and its factors after a success and after a failure.
    proximal: [f64; 3] = [0.1, 0.5, 4.0],
    /// A perturbed problem is solved when its ‖Φ‖ has fallen to this share, in at most so many steps.
    inner: (f64, usize) = (0.1, 6),
    /// The largest λ.
    most_proximal: f64 = 1e8,
    /// Points are proposed once ‖Φ‖ is below this.
    proposed_from: f64 = 1e-7,
    /// An attempt ends below this, since underflow would pass for a solution.
    faded: f64 = 1e-40,
    /// How far inside the box to go, in turn, if F or its Jacobian is not finite at the start.
    margins: [f64; 5] = [0.0, 1e-6, 1e-3, 0.1, 1.0],
    /// The share of a step that is taken back if the Jacobian is not finite at its end.
    retreat: f64 = 0.01,
    /// The scalings of successive attempts.
    scalings: [Scaling; 3] = [Scaling::Rows, Scaling::None, Scaling::Both],
}

/// Newton's method for any F on a box, monotone or not. It takes few steps from a fair start.
///
/// Each [attempt](Newton::begin) tries several scalings in turn.
pub struct Semismooth {
    blocks: Blocks,
    step: Work,
    start: Vec<f64>,
    /// How many scalings have been tried from there.
    tried: usize,
    search: Option<Search>,
    system: Option<System>,
    proposal: Vec<f64>,
    limits: Limits,
    work: Work,
}

/// The iteration in one scaling.
struct Search {
    scaled: Scaled,
    at: Iterate,
    centre: Iterate,
    /// The last x that had a finite Jacobian.
    before: Vec<f64>,
    /// The last values of ‖Φ‖, with the proximal term.
    recent: VecDeque<f64>,
    /// The least ‖Φ‖ without it, and its point.
    best: (f64, Iterate),
    /// ‖Φ‖ at the last real gain or move of the centre, and the steps since.
    mark: (f64, usize),
    /// ‖Φ‖ where the method got stuck.
    stuck_at: f64,
    steps: usize,
}

impl Search {
    fn new((scaled, at): (Scaled, Iterate)) -> Self {
        let residual = scaled.residual(&at, 0.0);
        let (recent, best) = (VecDeque::from([residual]), (residual, at.clone()));
        let (centre, before) = (at.clone(), at.x.clone());
        Self {
            scaled,
            at,
            centre,
            before,
            recent,
            best,
            mark: (residual, 0),
            stuck_at: 0.0,
            steps: 0,
        }
    }

    /// Moves along `direction` to where ‖Φ‖ is below `reference`, and returns the length of the step.
    fn advance(
        &mut self,
        problem: &mut Problem<'_>,
        direction: &[f64],
        tries: i32,
        reference: f64,
    ) -> Result<Option<f64>, Error> {
        for length in (0..tries).map(|k| 0.5f64.powi(k)) {
            let trial = self.scaled.step(problem, &self.at, direction, length)?;
            let residual = self.scaled.residual(&trial, self.scaled.proximal);
            if residual < (1.0 - PARAMETERS.armijo * length) * reference && trial.x != self.at.x {
                self.at = trial;
                self.recent.truncate(PARAMETERS.memory - 1);
                self.recent.push_front(residual);
                return Ok(Some(length));
            }
        }
        Ok(None)
    }

    /// Gives the proximal term this weight and the present point as its centre.
    fn perturb(&mut self, proximal: f64) {
        self.scaled.centre.clone_from(&self.at.x);
        self.centre.clone_from(&self.at);
        let residual = self.scaled.residual(&self.at, 0.0);
        (self.scaled.proximal, self.recent, self.mark) =
            (proximal, VecDeque::from([residual]), (residual, 0));
    }

    /// Takes note of a step that did or did not move, and begins, steers or ends the perturbation.
    fn review(&mut self, moved: bool) {
        let (residual, proximal) = (self.scaled.residual(&self.at, 0.0), self.scaled.proximal);
        let [first, success, failure] = PARAMETERS.proximal;
        (self.steps, self.mark.1) = (self.steps + 1, self.mark.1 + 1);
        if residual < self.best.0 {
            self.best = (residual, self.at.clone());
        }
        if proximal == 0.0 && residual < PARAMETERS.stuck.1 * self.mark.0 {
            self.mark = (residual, 0);
        } else if proximal == 0.0 && (!moved || self.mark.1 >= PARAMETERS.stuck.0) {
            (self.stuck_at, self.at) = self.best.clone();
            self.perturb(first);
        } else if proximal > 0.0 && residual < 0.5 * self.stuck_at {
            self.perturb(0.0);
        } else if proximal > 0.0 && self.recent[0] <= PARAMETERS.inner.0 * self.mark.0 {
            self.perturb(success * proximal);
        } else if proximal > 0.0 && (!moved || self.mark.1 >= PARAMETERS.inner.1) {
            self.at.clone_from(&self.centre);
            self.perturb(failure * proximal);
        }
    }

    fn is_over(&self) -> bool {
        let is_at_rounding = self.scaled.proximal > 0.0 && self.best.0 < PARAMETERS.proposed_from;
        is_at_rounding
            || self.best.0 < PARAMETERS.faded
            || self.steps >= PARAMETERS.steps.1
            || self.scaled.proximal > PARAMETERS.most_proximal
    }
}

impl Semismooth {
    /// The method for a problem, if its g is a box.
    pub fn new(problem: &Problem<'_>) -> Result<Option<Self>, Error> {
        let (blocks, dim) = (Blocks::new(problem.g())?, problem.dim());
        let (evaluations, entries) = problem
            .linear_part()
            .map_or_else(|| problem.jacobian_cost(), |matrix| (0.0, matrix.stored() as f64));
        let step = Work::new(
            cost::sampling(entries, dim) + cost::sparse_step(entries, dim),
            evaluations + 2.0,
        );
        let is_box = blocks.simplices().is_empty()
            && blocks.penalties().is_empty()
            && blocks.others().is_empty();
        let (start, proposal, limits, work) =
            (Vec::new(), Vec::new(), Limits::default(), Work::default());
        let tried = PARAMETERS.scalings.len();
        Ok((is_box && dim > 0).then_some(Self {
            blocks,
            step,
            start,
            tried,
            search: None,
            system: None,
            proposal,
            limits,
            work,
        }))
    }

    /// Begins at the start, or as near it as F and its Jacobian are finite.
    fn set_out(
        &self,
        problem: &mut Problem<'_>,
        scaling: Scaling,
    ) -> Result<Option<Search>, Error> {
        Require::length("the point", problem.dim(), self.start.len())?;
        let (bounds, [mut z, mut value]) =
            (self.blocks.bounds(), [(); 2].map(|()| self.start.clone()));
        for margin in PARAMETERS.margins {
            map(&mut z, [&self.start, bounds.lower(), bounds.upper()], |[z, l, u]| {
                let margin = margin.min(0.5 * (u - l));
                // A free coordinate has no inside, but a pole at 0 is as likely there.
                if z == 0.0 && u - l == f64::INFINITY && l < 0.0 && u > 0.0 {
                    margin
                } else {
                    clamp(z, l + margin, u - margin)
                }
            });
            problem.evaluate(&z, &mut value)?;
            if all_finite(&value)
                && let Some(jacobian) = self.limits.jacobian(problem, &z, &self.blocks)?
            {
                return Ok(Some(Search::new(Scaled::new(
                    scaling,
                    &jacobian,
                    bounds,
                    [&z, &value],
                ))));
            }
        }
        Ok(None)
    }

    /// One step. Says whether it moved, unless its factors are refused.
    fn iterate(
        &mut self,
        problem: &mut Problem<'_>,
        search: &mut Search,
    ) -> Result<Result<bool, Refusal>, Error> {
        let Some(jacobian) =
            self.limits.jacobian(problem, &search.scaled.point(&search.at), &self.blocks)?
        else {
            // F is infinitely steep here, so go back a little towards where it was not.
            let back: Vec<f64> = search
                .before
                .iter()
                .zip(&search.at.x)
                .map(|(before, x)| PARAMETERS.retreat * (before - x))
                .collect();
            return Ok(Ok(search.advance(problem, &back, 1, f64::MAX)?.is_some()));
        };
        search.before.clone_from(&search.at.x);
        self.work.operations += cost::sampling(jacobian.stored() as f64, jacobian.dim());
        let (equations, residual) =
            (search.scaled.linearise(&jacobian, &search.at), search.recent[0]);
        let (mut length, mut mu) = (None, 0.0);
        match iterate::newton(&mut self.system, &equations, self.limits) {
            Ok(Some(direction)) => {
                let reference = search.recent.iter().copied().fold(0.0, f64::max);
                length = search.advance(problem, &direction, PARAMETERS.tries[0], reference)?;
            }
            Ok(None) => {}
            Err(refusal) => return Ok(Err(refusal)),
        }
        if length.is_none() {
            mu = PARAMETERS.damping * residual.min(residual * residual);
            if let Some(direction) =
                search.scaled.damped(&equations, &search.at, mu, self.limits, &mut self.work)?
            {
                length = search.advance(problem, &direction, PARAMETERS.tries[1], residual)?;
            }
        }
        let (Search { steps, recent, scaled, .. }, taken) = (search, length.unwrap_or(0.0));
        log::debug!(
            "semismooth {steps:3} residual {:7.1e}  length {taken:.3}  damping {mu:.0e}  regularisation {:.0e}",
            recent[0],
            scaled.proximal
        );
        Ok(Ok(length.is_some()))
    }

    /// Orders the matrix at the start, so that the price of a step is known before it is paid.
    fn plan(&mut self, problem: &mut Problem<'_>, search: Search) -> Result<Step, Error> {
        let z = search.scaled.point(&search.at);
        let Some(jacobian) = self.limits.jacobian(problem, &z, &self.blocks)? else {
            return Ok(Step::Done);
        };
        match System::new(search.scaled.linearise(&jacobian, &search.at).0, None, self.limits) {
            Ok(system) => {
                self.step.operations += system.price().total();
                (self.system, self.search) = (Some(system), Some(search));
            }
            Err(Refusal(least)) => self.step.operations = least,
        }
        Ok(Step::Planned)
    }
}

impl Newton for Semismooth {
    fn forecast(&self, _point: &[f64]) -> Work {
        self.step.times(PARAMETERS.steps.0)
    }

    fn set_memory_limit(&mut self, bytes: u64) {
        self.limits.memory.0 = Some(bytes);
    }

    fn set_work_limit(&mut self, operations: f64) {
        self.limits.operations = operations;
    }

    fn begin(&mut self, point: &[f64]) {
        // A search that was only planned from this point goes on.
        if self.start != point || self.search.as_ref().is_none_or(|search| search.steps > 0) {
            (self.start, self.tried, self.search) = (point.to_vec(), 0, None);
        }
    }

    fn step(&mut self, problem: &mut Problem<'_>) -> Result<Step, Error> {
        let Some(mut search) = self.search.take() else {
            let Some(&scaling) = PARAMETERS.scalings.get(self.tried) else { return Ok(Step::Done) };
            let Some(search) = self.set_out(problem, scaling)? else { return Ok(Step::Done) };
            self.tried += 1;
            if self.system.is_none() {
                return self.plan(problem, search);
            }
            self.search = Some(search);
            return Ok(Step::Working);
        };
        let (Ok(moved), before) = (self.iterate(problem, &mut search)?, search.best.0) else {
            return Ok(Step::Done);
        };
        search.review(moved);
        let is_new = search.best.0 < before.min(PARAMETERS.proposed_from) || search.is_over();
        if is_new {
            self.proposal = search.scaled.point(&search.best.1);
        }
        self.search = Some(search).filter(|search| !search.is_over());
        Ok(if is_new { Step::Point } else { Step::Working })
    }

    fn proposal(&self) -> &[f64] {
        &self.proposal
    }

    fn take_work(&mut self) -> Work {
        let factors = self.system.iter_mut().map(|system| std::mem::take(&mut system.work));
        factors.fold(std::mem::take(&mut self.work), Work::plus)
    }
}
