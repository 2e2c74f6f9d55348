//! Holding back a Newton method's point that lies far beyond the sizes that the data suggest.
//!
//! Out there rounding can hide a gentle slope, or multipliers that only cancel, from any test of
//! the point alone. So it must be earned: its residual has to be well below the least that the
//! iteration finds nearer home.

use bregman::kernels::max;

use crate::incumbent::Incumbent;
use crate::{Context, Error, Iterate, StageName};

/// A point is far at this many times the expected size, or the start's.
const FAR: f64 = 1e7;
/// The iterations that it waits for, and the share of their least merit that it must be below.
pub(crate) const WAIT: u64 = 100;
const EARNED: f64 = 0.01;
/// Below this share of the best merit so far, it need not wait.
const PLAINLY_EARNED: f64 = 1e-6;

#[derive(Default)]
pub(crate) struct FarPoints {
    /// The expected size of each coordinate, which is known of an affine problem only.
    units: Vec<f64>,
    limit: f64,
    best: Option<(Iterate, StageName)>,
}

impl FarPoints {
    pub fn new(units: Vec<f64>, start: &[f64]) -> Self {
        let this = Self { units, ..Self::default() };
        Self { limit: FAR * this.size(start).max(1.0), ..this }
    }

    fn size(&self, z: &[f64]) -> f64 {
        if self.units.is_empty() { 0.0 } else { max([z, &self.units], |[z, unit]| z.abs() / unit) }
    }

    /// Says whether a point must wait, and keeps the best of those.
    pub fn hold(
        &mut self,
        context: &mut Context<'_>,
        incumbent: &Incumbent,
        point: &Iterate,
        stage: StageName,
    ) -> Result<bool, Error> {
        let is_far = stage != StageName::Iteration && self.size(&point.point) > self.limit;
        if is_far {
            let merit = incumbent.merit.of(context, &point.point, &point.value)?;
            if merit < PLAINLY_EARNED * incumbent.best.score.merit {
                self.limit = f64::INFINITY;
                return Ok(false);
            } else if merit < self.merit(context, incumbent)? {
                self.best = Some((point.clone(), stage));
            }
        }
        Ok(is_far)
    }

    fn merit(&self, context: &mut Context<'_>, incumbent: &Incumbent) -> Result<f64, Error> {
        let Some((best, _)) = &self.best else { return Ok(f64::MAX) };
        incumbent.merit.of(context, &best.point, &best.value)
    }

    /// Gives up the point that was kept, and offers it if it is earned.
    pub fn release(
        &mut self,
        context: &mut Context<'_>,
        incumbent: &mut Incumbent,
        iterations: u64,
    ) -> Result<(), Error> {
        let is_earned = self.merit(context, incumbent)? < EARNED * incumbent.best.score.merit;
        if let Some((point, stage)) = self.best.take().filter(|_| is_earned) {
            // The solution is out there, so better points need not earn their place again.
            self.limit = f64::INFINITY;
            incumbent.offer(context, &point, (iterations, stage), true)?;
        }
        Ok(())
    }
}
