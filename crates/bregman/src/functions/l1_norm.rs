use crate::error::check_prox;
use crate::kernels::{clamp, map, sum};
use crate::{Convex, Error, Require, Shape};

/// g(x) = weight·‖x‖₁, whose proximal map is soft thresholding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct L1Norm {
    dim: usize,
    pub(super) weight: f64,
}

impl L1Norm {
    /// The norm on `dim` coordinates, times `weight` ≥ 0.
    pub fn new(dim: usize, weight: f64) -> Result<Self, Error> {
        Ok(Self { dim, weight: Require::NON_NEGATIVE.of("the l1 weight", weight)? })
    }
}

impl Convex for L1Norm {
    fn dim(&self) -> usize {
        self.dim
    }

    fn prox(&self, step: f64, input: &[f64], out: &mut [f64]) -> Result<(), Error> {
        check_prox(self.dim, input, out)?;
        let threshold = step * self.weight;
        map(out, [input], |[u]| u - clamp(u, -threshold, threshold));
        Ok(())
    }

    fn value(&self, x: &[f64]) -> f64 {
        self.weight * sum([x], |[x]| x.abs())
    }

    fn shape(&self) -> Shape<'_> {
        Shape::ElasticNet { l1: self.weight, l2: 0.0 }
    }
}
