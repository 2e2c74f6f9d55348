//! The point at which a problem's own numbers are read.

use bregman::kernels::all_finite;

use crate::{Error, Problem};

pub(crate) const DUST: f64 = 1e-200;

/// The set's nearest point to 0, and F there.
///
/// A row that is not finite there is read at the nearest point to all ones, or else at the start.
/// The start comes last, since it may be a point that has already run away.
#[derive(Debug)]
pub(crate) struct Reference {
    pub point: Vec<f64>,
    pub value: Vec<f64>,
    /// The last of those points that was needed.
    pub regular: Vec<f64>,
}

impl Reference {
    pub fn new(problem: &mut Problem<'_>, start: &[f64], at_start: &[f64]) -> Result<Self, Error> {
        let (own, dim) = (problem.own_dim(), start.len());
        let mut this =
            Self { point: start.to_vec(), value: vec![f64::NAN; dim], regular: Vec::new() };
        let [mut point, mut value] = [(); 2].map(|()| vec![0.0; dim]);
        for level in [0.0, 1.0] {
            value[..own].fill(level);
            value[own..].fill(0.0);
            problem.g().prox(f64::MIN_POSITIVE, &value, &mut point)?;
            // A function's proximal map leaves dust, however short its step.
            point.iter_mut().filter(|x| x.abs() < DUST).for_each(|x| *x = 0.0);
            // The caller did not ask for this point, so F is free to refuse it.
            if point == start {
                this.complete(start, at_start);
            } else if problem.evaluate(&point, &mut value).is_ok() {
                this.complete(&point, &value);
            }
            if all_finite(&this.value) {
                return Ok(Self { regular: point, ..this });
            }
        }
        this.complete(start, at_start);
        Ok(Self { regular: start.to_vec(), ..this })
    }

    fn complete(&mut self, point: &[f64], value: &[f64]) {
        for (i, known) in self.value.iter_mut().enumerate().filter(|(_, known)| !known.is_finite())
        {
            (self.point[i], *known) = (point[i], value[i]);
        }
    }
}
