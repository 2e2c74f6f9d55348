use std::sync::Arc;

use crate::error::check_prox;
use crate::kernels::parallel::map;
use crate::kernels::{all_finite, clamp, sum};
use crate::{Convex, Error, Require, Shape};

/// The box lower ≤ x ≤ upper. Bounds may be infinite or equal. Clones share their storage.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    lower: Arc<[f64]>,
    upper: Arc<[f64]>,
    bounded: bool,
}

impl Bounds {
    /// A box with its own bounds in each coordinate.
    pub fn new(lower: impl Into<Arc<[f64]>>, upper: impl Into<Arc<[f64]>>) -> Result<Self, Error> {
        let (lower, upper) = (lower.into(), upper.into());
        Require::length("the upper bound", lower.len(), upper.len())?;
        Require::each("the lower bound", "a number or -inf", &lower, |x| x < f64::INFINITY)?;
        Require::each("the upper bound", "a number or inf", &upper, |x| x > f64::NEG_INFINITY)?;
        if let Some(index) = lower.iter().zip(&*upper).position(|(l, u)| l > u) {
            return Err(Error::CrossedBounds { index, lower: lower[index], upper: upper[index] });
        }
        let bounded = all_finite(&lower) && all_finite(&upper);
        Ok(Self { lower, upper, bounded })
    }

    /// A box with the same bounds in every coordinate.
    pub fn uniform(dim: usize, lower: f64, upper: f64) -> Result<Self, Error> {
        Require::memory(dim)?;
        Self::new(filled(dim, lower), filled(dim, upper))
    }

    /// The orthant x ≥ 0. Like `vec!`, it assumes that `dim` numbers fit in memory, which
    /// [`uniform`](Self::uniform) checks.
    pub fn orthant(dim: usize) -> Self {
        Self { lower: filled(dim, 0.0), ..Self::free(dim) }
    }

    /// The whole space. It too assumes that `dim` numbers fit in memory.
    pub fn free(dim: usize) -> Self {
        let (lower, upper) = (filled(dim, f64::NEG_INFINITY), filled(dim, f64::INFINITY));
        Self { lower, upper, bounded: dim == 0 }
    }

    /// The lower bounds.
    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    /// The upper bounds.
    pub fn upper(&self) -> &[f64] {
        &self.upper
    }
}

fn filled(dim: usize, value: f64) -> Arc<[f64]> {
    std::iter::repeat_n(value, dim).collect()
}

impl Convex for Bounds {
    fn dim(&self) -> usize {
        self.lower.len()
    }

    fn prox(&self, _step: f64, input: &[f64], out: &mut [f64]) -> Result<(), Error> {
        check_prox(self.dim(), input, out)?;
        map(out, [input, &self.lower, &self.upper], |[x, l, u]| clamp(x, l, u));
        Ok(())
    }

    fn gap(&self, x: &[f64], slope: &[f64]) -> Option<f64> {
        let term = |[x, c, l, u]: [f64; 4]| c * (x - if c > 0.0 { l } else { u });
        self.bounded.then(|| sum([x, slope, &self.lower, &self.upper], term))
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Bounds { lower: &self.lower, upper: &self.upper }
    }

    fn as_bounds(&self) -> Option<&Bounds> {
        Some(self)
    }
}
