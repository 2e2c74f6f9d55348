//! The best point so far. This is the only place where a point is certified.

use bregman::kernels::{all_finite, copy};
use vi_core::Certifier;

use crate::merit::Merit;
use crate::{Context, Error, Iterate, Settings};

/// Errors above this say little about which of two points is better.
const TELLING: f64 = 1e-3;

/// How good a point is.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Score {
    /// The certificate, or an estimate of it that does not meet the tolerance.
    pub error: f64,
    pub merit: f64,
    /// The [gap](vi_core::Errors::gap) and the [stakes](vi_core::Errors::stakes).
    pub gap: [f64; 2],
}

#[derive(Debug)]
pub(crate) struct Incumbent {
    settings: Settings,
    /// The standard certificate, unless the problem has its own.
    pub certifier: Option<Certifier>,
    merit: Merit,
    /// The merit and the iteration at which the certifier was last fitted.
    fitted: (f64, u64),
    pub point: Vec<f64>,
    pub value: Vec<f64>,
    pub score: Score,
    pub certified: bool,
    pub found_at: u64,
}

impl Incumbent {
    pub fn new(
        context: &mut Context<'_>,
        start: &Iterate,
        settings: Settings,
    ) -> Result<Self, Error> {
        let (point, value, mut merit) = (start.point.clone(), start.value.clone(), Merit::new());
        let mut certifier = None;
        if !context.problem.has_certificate() {
            let certifier = certifier.insert(Certifier::new(&mut context.problem, &point, &value)?);
            merit.fit(context, [&point, &value, certifier.scale()]);
        }
        let score = Score::default();
        let mut this = Self {
            settings,
            certifier,
            merit,
            fitted: (0.0, 0),
            point,
            value,
            score,
            certified: false,
            found_at: 0,
        };
        this.score = this.estimate(context, start)?;
        (this.fitted.0, this.certified) = (this.score.merit, settings.accepts(this.score.error));
        Ok(this)
    }

    /// The merit of a point whose value may be an estimate. It is finite, and leaves no mark.
    pub fn merit(&mut self, context: &mut Context<'_>, at: &Iterate) -> Result<f64, Error> {
        merit_of(&mut self.merit, context, &at.point, &at.value)
    }

    /// The same with an estimate of its error.
    pub fn estimate(&mut self, context: &mut Context<'_>, at: &Iterate) -> Result<Score, Error> {
        let merit = self.merit(context, at)?;
        self.score(context, at, merit)
    }

    fn score(&mut self, context: &Context<'_>, at: &Iterate, merit: f64) -> Result<Score, Error> {
        let Some(certifier) = &mut self.certifier else {
            return Ok(Score { error: merit, merit, gap: [0.0; 2] });
        };
        let errors = certifier.errors(&context.problem, &at.point, &at.value)?;
        Ok(Score { error: errors.error, merit, gap: [errors.gap, errors.stakes] })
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
        let score = self.estimate(context, at)?;
        self.fitted = (score.merit, iterations);
        if !self.settings.accepts(score.error) {
            self.score.merit = merit_of(&mut self.merit, context, &self.point, &self.value)?;
        }
        Ok(score)
    }

    /// Scores a point where F was evaluated, and keeps it if it is the best. Says whether it was.
    ///
    /// A point that `jumped` may be far from the last, where an estimate would mislead.
    pub fn offer(
        &mut self,
        context: &mut Context<'_>,
        candidate: &Iterate,
        iterations: u64,
        jumped: bool,
    ) -> Result<(Score, bool), Error> {
        let merit = self.merit(context, candidate)?;
        let may_fit = self.certifier.is_some() && merit < f64::MAX;
        let outdated = merit < 0.01 * self.fitted.0 || iterations > 2 * self.fitted.1;
        let score = if may_fit && outdated {
            self.refit(context, candidate, iterations)?
        } else {
            let estimate @ Score { error, gap: [gap, stakes], .. } =
                self.score(context, candidate, merit)?;
            let promising = self.settings.accepts(error) || (jumped && gap <= TELLING * stakes);
            if may_fit && promising {
                self.refit(context, candidate, iterations)?
            } else {
                estimate
            }
        };

        let rank = |score: &Score| (score.error.min(TELLING), score.merit);
        let certified = self.settings.accepts(score.error);
        let best = !self.certified && (certified || rank(&score) < rank(&self.score));
        if best {
            copy(&mut self.point, &candidate.point);
            copy(&mut self.value, &candidate.value);
            (self.score, self.certified, self.found_at) = (score, certified, iterations);
        }
        Ok((score, best))
    }

    /// Replaces the estimate of the best point's error by its certificate.
    pub fn certify(&mut self, context: &mut Context<'_>) -> Result<(), Error> {
        if let Some(certifier) = self.certifier.as_mut().filter(|_| !self.certified) {
            certifier.fit(&mut context.problem, &self.point, &self.value)?;
            self.score.error = certifier.errors(&context.problem, &self.point, &self.value)?.error;
            self.certified = self.settings.accepts(self.score.error);
        }
        Ok(())
    }
}

fn merit_of(
    merit: &mut Merit,
    context: &mut Context<'_>,
    z: &[f64],
    value: &[f64],
) -> Result<f64, Error> {
    let merit = match all_finite(z) && all_finite(value) {
        true => {
            context.problem.certificate(z, value).map_or_else(|| merit.of(context, z, value), Ok)?
        }
        false => f64::NAN,
    };
    Ok(if merit.is_nan() { f64::MAX } else { merit.clamp(0.0, f64::MAX) })
}
