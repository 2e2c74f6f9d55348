//! The last step of a coordinate that only ever approaches its bound, or 0.

use super::Certifier;
use crate::{Error, Problem};

/// A coordinate has not settled if it is within this many times its last change of a target.
const UNSETTLED: f64 = 4.0;

impl Certifier {
    /// Writes z to `out`, with the coordinates that are on their way to a bound or to 0 put there.
    /// Says whether there were any.
    ///
    /// Nothing but 0 is near 0 in relative terms, so such a point would never pass as it is. A
    /// coordinate is on its way if F pushes it there by more than `error` of its terms, or if it
    /// is still changing by about its own distance since `earlier`. This is a guess, to be certified.
    pub fn snap(
        &mut self,
        problem: &Problem<'_>,
        [z, value, earlier]: [&[f64]; 3],
        error: f64,
        out: &mut [f64],
    ) -> Result<bool, Error> {
        crate::operator::check_lengths(self.scale.rows.len(), z, value)?;
        crate::operator::check_lengths(z.len(), earlier, out)?;
        let (g, scale) = (problem.g(), &self.scale);
        self.residual.input.fill(0.0);
        g.prox(f64::MIN_POSITIVE, &self.residual.input, out)?;
        let (net, _) = self.residual.net(g, &self.blocks, value, [z, &scale.rows, &scale.terms])?;
        let (lower, upper) = (self.blocks.bounds().lower(), self.blocks.bounds().upper());
        for (i, out) in out.iter_mut().enumerate() {
            let pushed_to = if net[i] > 0.0 { lower[i] } else { upper[i] };
            let distance = |target: &f64| (z[i] - target).abs();
            let targets = [lower[i], upper[i], *out].into_iter();
            let nearest =
                targets.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(z[i]);
            let pushed = nearest == pushed_to && net[i].abs() > error * scale.rows[i];
            let unsettled = distance(&nearest) <= UNSETTLED * distance(&earlier[i]);
            *out = if pushed || unsettled { nearest } else { z[i] };
        }
        if out == z {
            return Ok(false);
        }
        self.blocks.restore(out);
        self.blocks.project_others(g, out, &mut self.residual.output)?;
        Ok(true)
    }
}
