//! Putting coordinates on the bounds, or at the zeros, that the method only approaches.

use bregman::kernels::copy;

use super::stage::{Proposal, Stage, View};
use crate::Error;
use crate::budget::Budget;

pub(super) fn stage(view: &View<'_>) -> Option<Box<dyn Stage>> {
    view.incumbent.certifier.is_some().then(|| {
        let (earlier, score) = (view.incumbent.point.clone(), view.iterate);
        Box::new(Snap { earlier, marked: (0, score.merit), widest_gap: score.gap[0] }) as _
    })
}

struct Snap {
    /// The point with which to compare, and its iteration and merit.
    earlier: Vec<f64>,
    marked: (u64, f64),
    widest_gap: f64,
}

impl Stage for Snap {
    fn propose(&mut self, view: &mut View<'_>, _: &mut Budget) -> Result<Option<Proposal>, Error> {
        let View { run, incumbent, candidate, iterate, checked_at, settings, .. } = view;
        let [gap, stakes] = iterate.gap;
        self.widest_gap = self.widest_gap.max(gap);
        if !(iterate.merit < 0.5 * self.marked.1 || *checked_at > 2 * self.marked.0) {
            return Ok(None);
        }
        // Half way to the tolerance, the coordinates that matter have settled.
        let (half_way, current) = (settings.tolerance.sqrt(), &run.state.current);
        let snapped = match &mut incumbent.certifier {
            Some(certifier) if gap <= half_way * stakes.max(self.widest_gap) => {
                let points = [&current.point[..], &current.value, &self.earlier];
                certifier.snap(&run.context.problem, points, half_way, &mut candidate.point)?
            }
            _ => false,
        };
        copy(&mut self.earlier, &current.point);
        self.marked = (*checked_at, iterate.merit);
        Ok(snapped.then_some(Proposal::Point))
    }
}
