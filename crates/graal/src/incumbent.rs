//! The best point so far. This is the only place where a point is certified.

use bregman::kernels::copy;
use vi_core::{Certifier, Diagnosis, Errors};

use crate::merit::Merit;
use crate::{Context, Error, Iterate, Run, Settings, StageName};

/// Errors above this say little about which of two points is better.
const TELLING: f64 = 1e-3;
/// The certifier is fitted again when the merit has fallen to this share, or the iterations doubled.
const OUTDATED: f64 = 0.01;

/// How good a point is.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Score {
    /// The certificate, or an estimate of it that does not meet the tolerance.
    pub error: f64,
    pub merit: f64,
    /// The [gap](vi_core::Errors::gap) and the [stakes](vi_core::Errors::stakes).
    pub gap: f64,
    pub stakes: f64,
    /// Whether the point has drifted so far that rounding hides the data.
    pub is_unresolved: bool,
}

#[derive(Debug)]
pub(crate) struct Best {
    pub point: Vec<f64>,
    pub value: Vec<f64>,
    pub score: Score,
    pub found_at: u64,
    pub stage: StageName,
}

#[derive(Debug)]
pub(crate) struct Incumbent {
    settings: Settings,
    /// The standard certificate, unless the problem's own is the whole of the verdict.
    pub certifier: Option<Certifier>,
    pub merit: Merit,
    /// The merit and the iteration at which the certifier was last fitted.
    fitted: (f64, u64),
    pub best: Best,
    certified: bool,
}

impl Incumbent {
    pub fn new(run: &mut Run<'_>, settings: Settings) -> Result<Self, Error> {
        let (is_own, found_at) = (run.certifies_itself(), run.iterations());
        let Run { context, state, .. } = run;
        let (point, value, mut merit) =
            (state.current.point.clone(), state.current.value.clone(), Merit::new(is_own));
        let certifier =
            (!is_own).then(|| Certifier::new(&mut context.problem, &point, &value)).transpose()?;
        let certifier = certifier
            .map(|certifier| certifier.with_absolute_tolerance(settings.absolute_tolerance));
        certifier
            .iter()
            .for_each(|certifier| merit.fit(context, [&point, &value, certifier.scale()]));
        let fitted = (merit.of(context, &point, &value)?, found_at);
        let best =
            Best { point, value, score: Score::default(), found_at, stage: StageName::Iteration };
        let mut this = Self { settings, certifier, merit, fitted, best, certified: false };
        this.best.score = this.score(context, &state.current, fitted.0)?;
        this.certified = settings.accepts(this.best.score.error);
        Ok(this)
    }

    pub fn is_certified(&self) -> bool {
        self.certified
    }

    fn score(
        &mut self,
        context: &mut Context<'_>,
        at: &Iterate,
        merit: f64,
    ) -> Result<Score, Error> {
        let Some(certifier) = &mut self.certifier else {
            return Ok(Score { error: merit, merit, ..Score::default() });
        };
        let Errors { error, gap, stakes, .. } =
            certifier.errors(&context.problem, &at.point, &at.value)?;
        let own =
            (merit < f64::MAX).then(|| context.problem.certificate(&at.point, &at.value)).flatten();
        let own = own.map_or(0.0, |own| if own.is_nan() { f64::MAX } else { own.min(f64::MAX) });
        let least = if certifier.is_cut_short() { self.settings.tolerance.next_up() } else { 0.0 };
        Ok(Score { error: error.max(own).max(least), merit, gap, stakes, is_unresolved: false })
    }

    /// Fits the certifier and the merit to a point, and returns its certificate.
    fn refit(
        &mut self,
        context: &mut Context<'_>,
        at: &Iterate,
        iterations: u64,
    ) -> Result<Score, Error> {
        if let Some(certifier) = &mut self.certifier {
            certifier.fit(&mut context.problem, &at.point, &at.value)?;
            self.merit.fit(context, [&at.point, &at.value, certifier.scale()]);
        }
        self.fitted = (self.merit.of(context, &at.point, &at.value)?, iterations);
        let score = self.score(context, at, self.fitted.0)?;
        if !self.settings.accepts(score.error) {
            self.best.score.merit = self.merit.of(context, &self.best.point, &self.best.value)?;
        }
        Ok(Score {
            is_unresolved: self.certifier.as_ref().is_some_and(Certifier::is_unresolved),
            ..score
        })
    }

    /// Scores a point where F was evaluated, and keeps it if it is the best.
    ///
    /// A point that `jumped` may be far from the last, where an estimate would mislead.
    pub fn offer(
        &mut self,
        context: &mut Context<'_>,
        candidate: &Iterate,
        (iterations, stage): (u64, StageName),
        jumped: bool,
    ) -> Result<Score, Error> {
        let merit = self.merit.of(context, &candidate.point, &candidate.value)?;
        let may_fit = self.certifier.is_some() && merit < f64::MAX;
        let outdated = merit < OUTDATED * self.fitted.0 || iterations > 2 * self.fitted.1;
        let score = if may_fit && outdated {
            self.refit(context, candidate, iterations)?
        } else {
            let estimate = self.score(context, candidate, merit)?;
            let promising = self.settings.accepts(estimate.error)
                || (jumped && estimate.gap <= TELLING * estimate.stakes);
            if may_fit && promising {
                self.refit(context, candidate, iterations)?
            } else {
                estimate
            }
        };
        let rank = |score: &Score| (score.error.min(TELLING), score.merit);
        let (certified, best) = (self.settings.accepts(score.error), &mut self.best);
        if !self.certified && (certified || rank(&score) < rank(&best.score)) {
            copy(&mut best.point, &candidate.point);
            copy(&mut best.value, &candidate.value);
            (best.score, best.found_at, best.stage, self.certified) =
                (score, iterations, stage, certified);
        }
        Ok(score)
    }

    fn copy_of_best(&self) -> Iterate {
        Iterate { point: self.best.point.clone(), value: self.best.value.clone(), dual: Vec::new() }
    }

    /// Where solutions go on for ever, a far bound or a Newton step can have drawn the answer out along
    /// them. So puts what is idle back at the start, if that is a solution too.
    fn recall_idle(&mut self, context: &mut Context<'_>, start: &[f64]) -> Result<(), Error> {
        let idle = self.certifier.iter().flat_map(Certifier::idle);
        let moved =
            Vec::from_iter(idle.filter(|at| self.best.point[at.clone()] != start[at.clone()]));
        if moved.is_empty() {
            return Ok(());
        }
        let mut near = self.copy_of_best();
        moved.into_iter().for_each(|at| copy(&mut near.point[at.clone()], &start[at]));
        // The caller did not ask for this point, so F is free to refuse it.
        let score = context.evaluate(&mut near).and_then(|()| self.refit(context, &near, 0));
        if let Some(score) = score.ok().filter(|score| self.settings.accepts(score.error)) {
            (self.best.point, self.best.value, self.best.score) = (near.point, near.value, score);
            return Ok(());
        }
        // The diagnosis is of the point last fitted.
        self.refit(context, &self.copy_of_best(), 0).map(drop)
    }

    /// Replaces the estimate of the best point's error by its certificate, and diagnoses that point.
    pub fn conclude(
        &mut self,
        context: &mut Context<'_>,
        start: &[f64],
    ) -> Result<Diagnosis, Error> {
        if self.certified {
            self.recall_idle(context, start)?;
        } else if self.certifier.is_some() {
            self.best.score = self.refit(context, &self.copy_of_best(), 0)?;
            self.certified = self.settings.accepts(self.best.score.error);
        }
        let (Best { point, value, .. }, missed) =
            (&self.best, Some(self.settings.tolerance).filter(|_| !self.certified));
        Ok(match &mut self.certifier {
            Some(certifier) => {
                certifier.diagnose(&mut context.problem, [point, value, start], missed)?
            }
            None => Diagnosis::of_step(&context.problem, point, value, missed.is_some())?,
        })
    }
}
