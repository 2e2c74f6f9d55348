use super::L1Norm;
use crate::kernels::{dot, scale};
use crate::{Convex, Error, Require, Shape};

/// g(x) = l1·‖x‖₁ + ½·l2·‖x‖₂².
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ElasticNet {
    l1: L1Norm,
    l2: f64,
}

impl ElasticNet {
    /// The penalty on `dim` coordinates, with weights that are not negative.
    pub fn new(dim: usize, l1: f64, l2: f64) -> Result<Self, Error> {
        Ok(Self { l1: L1Norm::new(dim, l1)?, l2: Require::NON_NEGATIVE.of("the l2 weight", l2)? })
    }
}

impl Convex for ElasticNet {
    fn dim(&self) -> usize {
        self.l1.dim()
    }

    fn prox(&self, step: f64, input: &[f64], out: &mut [f64]) -> Result<(), Error> {
        self.l1.prox(step, input, out)?;
        scale(out, 1.0 / (1.0 + step * self.l2));
        Ok(())
    }

    fn value(&self, x: &[f64]) -> f64 {
        self.l1.value(x) + 0.5 * self.l2 * dot(x, x)
    }

    fn shape(&self) -> Shape<'_> {
        Shape::ElasticNet { l1: self.l1.weight, l2: self.l2 }
    }
}
