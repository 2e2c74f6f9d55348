//! Dropping a caller's Jacobian that plainly disagrees with F, before any work is spent on it.

use vi_core::Blocks;

use super::stage::{Proposal, Stage, View};
use crate::Error;
use crate::budget::Budget;

pub(super) fn stage(view: &View<'_>) -> Option<Box<dyn Stage>> {
    (view.may_finish() && view.run.context.problem.has_jacobian())
        .then(|| Box::new(Check { done: false }) as _)
}

struct Check {
    done: bool,
}

impl Stage for Check {
    fn propose(&mut self, view: &mut View<'_>, _: &mut Budget) -> Result<Option<Proposal>, Error> {
        if !std::mem::replace(&mut self.done, true) {
            let (problem, z) = (&mut view.run.context.problem, &view.run.state.current.point);
            view.wrong_jacobian = problem.drop_wrong_jacobian(z, &Blocks::new(problem.g())?)?;
        }
        Ok(None)
    }
}
