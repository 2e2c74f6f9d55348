//! Putting coordinates on the bounds, or at the zeros, that the method only approaches.

use bregman::kernels::{copy, larger, sweep};

use super::{Action, Stage, Tools, View};
use crate::{Error, Run};

/// A coordinate that has fallen to this share of its peak is on its way to 0, even if it stands still.
const DUST: f64 = 1e-12;

pub(super) fn stage(run: &Run<'_>) -> Box<dyn Stage> {
    // A solve that ends before its first turn never touches this memory.
    let [earlier, peak] = [(); 2].map(|()| Vec::with_capacity(run.context.problem.dim()));
    Box::new(Snap { earlier, peak, ..Snap::default() })
}

#[derive(Default)]
struct Snap {
    /// The point with which to compare, and its iteration and merit.
    earlier: Vec<f64>,
    marked: (u64, f64),
    widest_gap: f64,
    /// The largest size that each coordinate has had at those times.
    peak: Vec<f64>,
    /// Whether this guess ignores what F pushes, since dust can push a multiplier. Every other does.
    ignores_pushes: bool,
}

impl Stage for Snap {
    fn propose(&mut self, view: &View<'_>, tools: Tools<'_, '_>) -> Result<Option<Action>, Error> {
        let (score, now) = (view.standing.iterate, view.iterations);
        self.widest_gap = self.widest_gap.max(score.gap);
        if !(score.merit < 0.5 * self.marked.1 || now > 2 * self.marked.0) {
            return Ok(None);
        }
        if self.earlier.is_empty() {
            self.earlier.extend(view.start);
            self.peak.resize(view.start.len(), 0.0);
        }
        // Half way to the tolerance, the coordinates that matter have settled.
        let (half_way, current) = (view.settings.tolerance.sqrt(), &view.state.current);
        let [dust] =
            sweep([&current.point], [&mut self.peak, &mut self.earlier], |[z], [peak, earlier]| {
                *peak = larger(*peak, z.abs());
                let is_dust = z != 0.0 && z.abs() < DUST * *peak;
                *earlier = if is_dust { *peak } else { *earlier };
                [f64::from(is_dust)]
            });
        self.ignores_pushes = dust > 0.0 && !self.ignores_pushes;
        let push = if self.ignores_pushes { f64::INFINITY } else { half_way };
        #[expect(deprecated, reason = "it is kept for this")]
        let snapped = match view.certifier {
            Some(certifier)
                if dust > 0.0 || score.gap <= half_way * score.stakes.max(self.widest_gap) =>
            {
                let points = [&current.point[..], &current.value, &self.earlier];
                certifier.snap(&tools.context.problem, points, push, &mut tools.candidate.point)?
            }
            _ => false,
        };
        copy(&mut self.earlier, &current.point);
        self.marked = (now, score.merit);
        Ok(snapped.then_some(Action::Point))
    }
}
