//! Keeping the multipliers of shared constraints in scale with F's slope, which may change.

use bregman::kernels::{copy, norm};

use super::stage::{Proposal, Stage, View};
use crate::budget::Budget;
use crate::probe::slope_for_constraints;
use crate::{Error, Iterate, State};

/// A change of slope by less than this factor is not worth a fresh start.
const SLACK: f64 = 4.0;
/// How many times longer than the point the scaled multipliers can be expected to be.
const PLAUSIBLE: f64 = 1e3;

pub(super) fn stage(view: &View<'_>) -> Option<Box<dyn Stage>> {
    let lifted = view.run.lifted.as_ref().filter(|_| view.run.method.restarts())?;
    Some(Box::new(Balance {
        scratch: State::new(Iterate::zeros(view.candidate.point.len())),
        lifted_slope: lifted.slope,
        slope: lifted.slope,
        distance: lifted.distance,
        longest: 0.0,
        next_look: 0,
        proposed: false,
    }))
}

struct Balance {
    scratch: State,
    /// The slope to which the constraints are scaled, and the one that the geometry now suits.
    lifted_slope: f64,
    slope: f64,
    /// How far from 0 the nearest constraint lies, and the point has been.
    distance: f64,
    longest: f64,
    next_look: u64,
    proposed: bool,
}

impl Stage for Balance {
    fn propose(&mut self, view: &mut View<'_>, _: &mut Budget) -> Result<Option<Proposal>, Error> {
        if std::mem::take(&mut self.proposed) {
            return view.restart(true).map(|()| None);
        } else if view.checked_at < self.next_look {
            return Ok(None);
        }
        self.next_look = 2 * view.checked_at;
        let View { run, candidate, .. } = view;
        let own = run.multipliers.own();
        let (z, multipliers) = run.state.current.point.split_at(own);
        // A length for z that does not follow it all the way to a solution at 0.
        self.longest = self.longest.max(norm(z));
        let length = Some(norm(z).max(self.distance.min(self.longest))).filter(|&x| x > 0.0);
        let length = length.unwrap_or(self.distance);

        let at = &mut self.scratch.current;
        copy(&mut at.point[..own], z);
        run.context.geometry().gradient(&at.point, &mut at.dual);
        run.context.evaluate(at)?;
        let slope = slope_for_constraints(&mut run.context, &mut self.scratch, own, length)?;
        let Some(slope) =
            slope.filter(|slope| !(1.0 / SLACK..SLACK).contains(&(slope / self.slope)))
        else {
            return Ok(None);
        };

        // Multipliers that grew under a far steeper F are a worse start than none.
        let [before, after] =
            [self.slope, slope].map(|slope| norm(multipliers) * (self.lifted_slope / slope));
        copy(&mut candidate.point, &run.state.current.point);
        if after > PLAUSIBLE * length.max(before) {
            candidate.point[own..].fill(0.0);
        }
        run.weigh_multipliers((self.lifted_slope / slope).clamp(1e-150, 1e150).powi(2))?;
        (self.slope, self.proposed) = (slope, true);
        Ok(Some(Proposal::Point))
    }
}
