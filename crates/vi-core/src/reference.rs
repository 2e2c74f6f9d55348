//! The point at which a problem's own numbers are read.

use bregman::kernels::{all_finite, copy, max, sweep};

use crate::{Error, Problem};

pub(crate) const DUST: f64 = 1e-200;
/// People keep off a pole by a bound below this. A row is beside one if it then falls to this share.
const POLE: f64 = 1e-3;

/// The set's nearest point to 0, and F there.
///
/// A row that has a pole there or just beside it is read at the nearest point to all ones, or else
/// at the start. The start comes last, since it may be a point that has already run away.
#[derive(Debug)]
pub(crate) struct Reference {
    pub point: Vec<f64>,
    pub value: Vec<f64>,
    /// The last of those other points that was needed, if any.
    pub regular: Option<Vec<f64>>,
}

impl Reference {
    pub fn new(problem: &mut Problem<'_>, start: &[f64], at_start: &[f64]) -> Result<Self, Error> {
        let mut this = Self::nearest_to(0.0, problem, [start, at_start])?;
        let is_tiny = max([&this.point], |[x]| f64::from((x != 0.0) & (x.abs() < POLE))) > 0.0;
        if !all_finite(&this.value) || (is_tiny && problem.linear_part().is_none()) {
            let Self { point, value, .. } = Self::nearest_to(1.0, problem, [start, at_start])?;
            this.complete(&point, &value, POLE);
            this.complete(start, at_start, 0.0);
        }
        Ok(this)
    }

    fn nearest_to(
        level: f64,
        problem: &mut Problem<'_>,
        [start, at_start]: [&[f64]; 2],
    ) -> Result<Self, Error> {
        let [mut point, mut value] = [(); 2].map(|()| vec![0.0; start.len()]);
        value[..problem.own_dim()].fill(level);
        problem.g().prox(f64::MIN_POSITIVE, &value, &mut point)?;
        // A function's proximal map leaves dust, however short its step.
        sweep([], [&mut point], |[], [x]| {
            *x = if x.abs() < DUST { 0.0 } else { *x };
            []
        });
        if point == start {
            copy(&mut value, at_start);
        } else if problem.evaluate(&point, &mut value).is_err() {
            // The caller did not ask for this point, so F is free to refuse it.
            value.fill(f64::NAN);
        }
        Ok(Self { point, value, regular: None })
    }

    /// Takes the rows that were not finite, or that have fallen below this share.
    fn complete(&mut self, point: &[f64], value: &[f64], share: f64) {
        let mut is_needed = false;
        for (i, known) in self.value.iter_mut().enumerate() {
            if !known.is_finite() || value[i].abs() < share * known.abs() {
                (self.point[i], *known, is_needed) = (point[i], value[i], true);
            }
        }
        if is_needed {
            self.regular = Some(point.to_vec());
        }
    }
}
