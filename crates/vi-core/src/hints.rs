//! What the certifier can tell a solver of the point last fitted.

use std::ops::Range;

use bregman::kernels::{copy, max_norm};

use crate::certificate::{LEAST_SLOPE, Side, polyhedral_net, unbalanced};
use crate::operator::check_lengths;
use crate::{Certifier, Error, Problem};

/// A coordinate has not settled if it is within this many times its last change of a target.
const UNSETTLED: f64 = 4.0;

impl Certifier {
    /// The size of the terms of each component of F that change with z, at the point last fitted.
    pub fn scale(&self) -> &[f64] {
        &self.terms.changing
    }

    /// How many times those terms exceed the problem's data, at most.
    #[doc(hidden)]
    pub fn growth(&self) -> f64 {
        (0..self.classes.len())
            .map(|class| Side::of(&self.classes, class).growth())
            .fold(0.0, f64::max)
    }

    /// Whether rounding hides so much that no point near this one can pass.
    #[doc(hidden)]
    pub fn is_unresolved(&self) -> bool {
        max_norm(&self.hidden) > 0.0
    }

    /// Whether a limit stopped a Jacobian that the verdict needs. The error is only an estimate then.
    #[doc(hidden)]
    pub fn is_cut_short(&self) -> bool {
        self.sizes.is_cut_short
    }

    /// The runs of coordinates that have moved for no gain, where no data gives them a size.
    #[doc(hidden)]
    pub fn idle(&self) -> impl Iterator<Item = Range<usize>> {
        let others = (0..self.classes.len()).map(|class| Side::of(&self.classes, class ^ 1));
        let mut is_idle = Vec::from_iter(
            others.map(|other| other.data().is_infinite() && other.slope() == LEAST_SLOPE),
        );
        // A class that keeps a row of the other on its bound does no work, and yet it is needed.
        let (x0, [lower, upper]) = (&self.reference.point, self.blocks.ends());
        let drives = |i: usize| unbalanced([x0[i], self.load[i], lower[i], upper[i]]) > 0.0;
        for (at, class) in &self.sizes.runs {
            is_idle[class ^ 1] = is_idle[class ^ 1] && !at.clone().any(drives);
        }
        self.sizes.runs.iter().filter(move |run| is_idle[run.1]).map(|run| run.0.clone())
    }

    /// Writes z to `out`, with the coordinates that are on their way to a bound or to 0 put there.
    /// Says whether there were any.
    ///
    /// Nothing but 0 is near 0 in relative terms, so such a point would never pass as it is. A
    /// coordinate is on its way if F pushes it there by more than `error` of its terms, or if it
    /// is still changing by about its own distance since `earlier`. This is a guess, to be certified.
    #[deprecated(since = "0.1.2", note = "it serves the solver alone")]
    pub fn snap(
        &self,
        problem: &Problem<'_>,
        [z, value, earlier]: [&[f64]; 3],
        error: f64,
        out: &mut [f64],
    ) -> Result<bool, Error> {
        check_lengths(self.scale().len(), z, value)?;
        check_lengths(z.len(), earlier, out)?;
        let [lower, upper] = self.blocks.ends();
        copy(out, value);
        polyhedral_net(&self.blocks, [z; 2], out);
        for (i, out) in out.iter_mut().enumerate() {
            let (net, distance) = (*out, |target: &f64| (z[i] - target).abs());
            let targets = [lower[i], upper[i], 0f64.clamp(lower[i], upper[i])].into_iter();
            let nearest =
                targets.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(z[i]);
            let pushed = nearest == (if net > 0.0 { lower[i] } else { upper[i] })
                && net.abs() > error * self.scale()[i];
            let unsettled = distance(&nearest) <= UNSETTLED * distance(&earlier[i]);
            *out = if pushed || unsettled { nearest } else { z[i] };
        }
        if out == z {
            return Ok(false);
        }
        self.blocks.restore(out);
        if !self.blocks.others().is_empty() {
            self.blocks.project_others(problem.g(), out, &mut z.to_vec())?;
        }
        Ok(true)
    }
}
