//! When to start afresh, and the average of the iterates to start from.

use bregman::kernels::copy;
use bregman::kernels::parallel::sweep;

use super::{Action, From, Stage, Tools, View};
use crate::{Error, Iterate, Run, State};

/// A fall in the merit that is worth a restart at once.
const SUFFICIENT: f64 = 0.2;
/// The share of all iterations after which an epoch ends regardless.
const LONGEST: f64 = 0.36;
/// The most iterations in a metric that was fitted to a curvature that changes.
const REFIT_EVERY: u64 = 30;

pub(super) fn stage(run: &Run<'_>) -> Box<dyn Stage> {
    let [point, value] = [(); 2].map(|()| Vec::with_capacity(run.context.problem.dim()));
    let (average, refits) =
        (Iterate { point, value, dual: Vec::new() }, run.context.follows_curvature());
    Box::new(Restart { average, weight: 0.0, refits, proposed: false, looked_at: 0 })
}

struct Restart {
    /// The iterates and their values, weighted by step. For an affine F the value is exact.
    average: Iterate,
    weight: f64,
    refits: bool,
    /// Whether the average has just been proposed.
    proposed: bool,
    looked_at: u64,
}

impl Restart {
    /// Whether to restart, given the merit of the better of the average and the last iterate.
    fn is_due(&self, view: &View<'_>, merit: f64) -> bool {
        let (began, first_merit) = view.standing.epoch;
        let length = view.iterations - began;
        merit < SUFFICIENT * first_merit
            || length as f64 > LONGEST * view.iterations as f64
            || (length >= REFIT_EVERY && self.refits)
    }
}

impl Stage for Restart {
    fn record(&mut self, view: &View<'_>) -> bool {
        // The theorem weighs zₖ by the step that was taken from it.
        let State { previous, step, .. } = view.state;
        let Iterate { point, value, .. } = &mut self.average;
        if view.iterations <= view.standing.epoch.0 + 1 {
            self.weight = 0.0;
            return false;
        } else if self.weight == 0.0 {
            self.weight = *step;
            previous.point.clone_into(point);
            previous.value.clone_into(value);
            return false;
        }
        self.weight += step;
        // In this form, rounding cannot take the average out of a box.
        let share = (step / self.weight).min(0.999);
        sweep([&previous.point, &previous.value], [point, value], |[z, f], [point, value]| {
            *point += share * (z - *point);
            *value += share * (f - *value);
            []
        });
        false
    }

    fn propose(&mut self, view: &View<'_>, tools: Tools<'_, '_>) -> Result<Option<Action>, Error> {
        let iterate = view.standing.iterate;
        if std::mem::take(&mut self.proposed) {
            let is_better = view.standing.candidate.merit < iterate.merit;
            return Ok(Some(Action::Restart(if is_better {
                From::Candidate
            } else {
                From::Iterate
            })));
        } else if std::mem::replace(&mut self.looked_at, view.iterations) == view.iterations {
            return Ok(None);
        }
        let Iterate { point, value, .. } = &self.average;
        let estimate = if self.weight > 0.0 {
            view.merit.of(tools.context, point, value)?
        } else {
            iterate.merit
        };
        let due = self.is_due(view, estimate.min(iterate.merit));
        // Only a true evaluation can vouch for the average, whose error is guessed from its merit.
        self.proposed = estimate < iterate.merit
            && (due || view.settings.accepts(estimate * (iterate.error / iterate.merit)));
        if self.proposed {
            copy(&mut tools.candidate.point, &self.average.point);
            return Ok(Some(Action::Point));
        }
        Ok(due.then_some(Action::Restart(From::Iterate)))
    }
}
