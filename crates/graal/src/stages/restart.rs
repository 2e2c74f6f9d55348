//! When to start afresh, and the average of the iterates to start from.

use bregman::kernels::{copy, sweep};

use super::stage::{Proposal, Stage, View};
use crate::budget::Budget;
use crate::{Error, Iterate, State};

/// A fall in the merit that is worth a restart at once.
const SUFFICIENT: f64 = 0.2;
/// A fall that is worth one when the merit has begun to rise again.
const NECESSARY: f64 = 0.8;
/// The share of all iterations after which an epoch ends regardless.
const LONGEST: f64 = 0.36;
/// The most iterations in a metric that was fitted to a curvature that changes.
const REFIT_EVERY: u64 = 30;

pub(super) fn stage(view: &View<'_>) -> Option<Box<dyn Stage>> {
    view.run.method.restarts().then(|| {
        let average = Iterate::zeros(view.candidate.point.len());
        Box::new(Restart { average, weight: 0.0, last_merit: 0.0, proposed: false }) as _
    })
}

struct Restart {
    /// The iterates and their values, weighted by step. For an affine F the value is exact.
    average: Iterate,
    weight: f64,
    last_merit: f64,
    /// Whether the average has just been proposed.
    proposed: bool,
}

impl Restart {
    /// Whether to restart, given the merit of the better of the average and the last iterate.
    fn is_due(&mut self, view: &View<'_>, merit: f64) -> bool {
        let (length, first_merit) = (view.checked_at - view.epoch.0, view.epoch.1);
        let rising = merit > std::mem::replace(&mut self.last_merit, merit);
        merit < SUFFICIENT * first_merit
            || (merit < NECESSARY * first_merit && rising)
            || length as f64 > LONGEST * view.checked_at as f64
            || (length >= REFIT_EVERY && view.run.context.follows_curvature())
    }
}

impl Stage for Restart {
    fn record(&mut self, view: &View<'_>) -> bool {
        let State { current, step, .. } = &view.run.state;
        let Iterate { point, value, .. } = &mut self.average;
        if view.run.iterations() == view.epoch.0 + 1 {
            (self.weight, self.last_merit) = (*step, view.epoch.1);
            copy(point, &current.point);
            copy(value, &current.value);
            return false;
        }
        self.weight += step;
        // In this form, rounding cannot take the average out of a box.
        let share = (step / self.weight).min(0.999);
        sweep([&current.point, &current.value], [point, value], |[z, f], [point, value]| {
            *point += share * (z - *point);
            *value += share * (f - *value);
            []
        });
        false
    }

    fn propose(&mut self, view: &mut View<'_>, _: &mut Budget) -> Result<Option<Proposal>, Error> {
        if std::mem::take(&mut self.proposed) {
            return view.restart(view.score.merit < view.iterate.merit).map(|()| None);
        }
        let estimate = view.incumbent.merit(&mut view.run.context, &self.average)?;
        let due = self.is_due(view, estimate.min(view.iterate.merit));
        if estimate < view.iterate.merit {
            let View { incumbent, run, settings, candidate, .. } = view;
            // Only a true evaluation can vouch for the average.
            self.proposed =
                due || settings.accepts(incumbent.estimate(&mut run.context, &self.average)?.error);
            if self.proposed {
                copy(&mut candidate.point, &self.average.point);
            }
        } else if due {
            view.restart(false)?;
        }
        Ok(self.proposed.then_some(Proposal::Point))
    }
}
