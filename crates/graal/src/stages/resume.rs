//! Going on from the best point, when a stage has found a far better one than the method's.

use super::{Action, From, Stage, Tools, View};
use crate::{Error, StageName};

pub(super) fn stage() -> Box<dyn Stage> {
    Box::new(Resume { looked_at: 0 })
}

struct Resume {
    looked_at: u64,
}

impl Stage for Resume {
    fn propose(&mut self, view: &View<'_>, _: Tools<'_, '_>) -> Result<Option<Action>, Error> {
        let (best, since) =
            (view.best, std::mem::replace(&mut self.looked_at, view.iterations + 1));
        let is_new =
            best.found_at >= since && (best.found_at > 0 || best.stage != StageName::Iteration);
        let is_better = is_new && best.score.merit < 0.5 * view.standing.iterate.merit;
        // The method would never come back from a point that has drifted along solutions.
        Ok((is_better && !best.score.is_unresolved).then_some(Action::Restart(From::Best)))
    }
}
