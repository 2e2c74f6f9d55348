//! The last step of a coordinate that only ever approaches its bound, or 0.

use bregman::kernels::copy;

use crate::certificate::polyhedral_net;
use crate::operator::check_lengths;
use crate::{Certifier, Error, Problem};

/// A coordinate has not settled if it is within this many times its last change of a target.
const UNSETTLED: f64 = 4.0;

impl Certifier {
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
        let (lower, upper) = (self.blocks.bounds().lower(), self.blocks.bounds().upper());
        copy(out, value);
        polyhedral_net(&self.blocks, z, out);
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
