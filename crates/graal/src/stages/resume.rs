//! Going on from the best point, when a stage has found a far better one than the method's.

use bregman::kernels::copy;

use super::stage::{Proposal, Stage, View};
use crate::Error;
use crate::budget::Budget;

pub(super) fn stage(view: &View<'_>) -> Option<Box<dyn Stage>> {
    view.may_finish().then(|| Box::new(Resume) as _)
}

struct Resume;

impl Stage for Resume {
    fn propose(&mut self, view: &mut View<'_>, _: &mut Budget) -> Result<Option<Proposal>, Error> {
        let View { incumbent, candidate, iterate, .. } = view;
        if incumbent.found_at == view.checked_at && incumbent.score.merit < 0.5 * iterate.merit {
            copy(&mut candidate.point, &incumbent.point);
            copy(&mut candidate.value, &incumbent.value);
            view.score = incumbent.score;
            // The step that suited the old point may not suit this one.
            view.run.state.step = 0.0;
            view.restart(true)?;
        }
        Ok(None)
    }
}
