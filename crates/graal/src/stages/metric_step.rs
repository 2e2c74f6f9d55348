//! In a metric that is close to F's Jacobian, a step of length 1 is a Newton step.

use super::stage::{Proposal, Stage, View};
use crate::budget::Budget;
use crate::{Error, Run, StageName};

const MOST_STEPS: usize = 30;

pub(super) fn stage(view: &View<'_>) -> Option<Box<dyn Stage>> {
    (view.may_finish() && view.run.context.follows_curvature())
        .then(|| Box::new(MetricSteps { taken: 0 }) as _)
}

/// Takes such steps after each restart, for as long as each halves the merit.
struct MetricSteps {
    taken: usize,
}

impl Stage for MetricSteps {
    fn name(&self) -> StageName {
        StageName::Metric
    }

    fn record(&mut self, view: &View<'_>) -> bool {
        self.taken = 0;
        view.run.iterations() == 1
    }

    fn propose(&mut self, view: &mut View<'_>, _: &mut Budget) -> Result<Option<Proposal>, Error> {
        if self.taken > 0 {
            if view.score.merit >= 0.5 * view.iterate.merit {
                return Ok(None);
            }
            view.restart(true)?;
        }
        if view.epoch.0 < view.checked_at || self.taken == MOST_STEPS {
            return Ok(None);
        }
        self.taken += 1;
        let Run { context, state, .. } = &view.run;
        context.prox_step(&state.current.dual, 1.0, &state.current.value, &mut view.candidate)?;
        Ok(Some(Proposal::Step))
    }
}
