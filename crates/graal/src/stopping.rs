//! The detectors of an iteration that is getting nowhere.

use bregman::kernels::{all_finite, max_norm};

use crate::{Run, Settings, Status};

/// A point or a step beyond these is on its way to infinity.
const FARTHEST: f64 = 1e100;
const LONGEST_STEP: f64 = 1e291;
/// A merit that has fallen this far without a certificate belongs to no solution.
const FADED: f64 = 1e-100;

#[derive(Debug)]
pub(crate) struct Stopping {
    settings: Settings,
    farthest: f64,
    /// The merit and the iteration of the last real improvement.
    improved: (f64, u64),
    /// The merit and the size of the start.
    start: (f64, f64),
}

impl Stopping {
    pub fn new(run: &Run<'_>, settings: Settings, merit: f64) -> Self {
        let size = max_norm(&run.state.current.point);
        Self {
            settings,
            farthest: FARTHEST.max(1e20 * size),
            improved: (merit, 0),
            start: (merit, size),
        }
    }

    /// Takes note of the merit of a point.
    pub fn inspect(&mut self, merit: f64, iterations: u64) {
        if merit < 0.999 * self.improved.0 {
            self.improved = (merit, iterations);
        }
    }

    /// What has gone wrong with the last step, if anything. A look that is not `thorough` is free.
    pub fn trouble(&self, run: &Run<'_>, thorough: bool) -> Option<Status> {
        let state = &run.state;
        let undefined = |x: &[f64]| {
            if thorough { !all_finite(x) } else { x.first().is_some_and(|x| !x.is_finite()) }
        };
        // F may fade away as z runs off. It must not get as far as underflowing to 0.
        let faded = (f64::MIN_POSITIVE..FADED * self.start.0).contains(&self.improved.0)
            && self.settings.tolerance > 0.0;
        let farthest = if faded { self.start.1 } else { self.farthest };
        if thorough && (max_norm(&state.current.point) > farthest || state.step > LONGEST_STEP) {
            Some(Status::Diverged)
        } else if undefined(&state.current.value) || undefined(&state.current.point) {
            let far = max_norm(&state.previous.point) > self.farthest;
            Some(if far { Status::Diverged } else { Status::NotFinite })
        } else {
            // Plateaus are normal for first-order methods, so only a very long one counts.
            let stalled = run.iterations() > 50_000 + 10 * self.improved.1;
            (stalled && self.settings.tolerance > 0.0).then_some(Status::Stalled)
        }
    }

    pub fn limit(&self, run: &Run<'_>) -> Option<Status> {
        (run.iterations() >= self.settings.max_iterations).then_some(Status::IterationLimit)
    }
}
