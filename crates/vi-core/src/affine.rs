//! Affine operators.

use bregman::Require;
use bregman::kernels::{add_scaled, map};

use crate::operator::check_lengths;
use crate::{Error, Jacobian, Matrix, Operator};

/// F(z) = Mz + q, which is monotone if M + Mᵀ is positive semidefinite.
///
/// On the orthant it poses a linear complementarity problem.
#[derive(Clone, Debug)]
pub struct Affine {
    matrix: Matrix,
    offset: Vec<f64>,
    jacobian: Jacobian,
}

impl Affine {
    /// The operator of a square M, dense or sparse.
    pub fn new(matrix: Matrix, offset: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let offset = offset.into();
        let jacobian = Jacobian::new(matrix.clone())?;
        Require::length("the vector", matrix.rows(), offset.len())?;
        Require::FINITE.of_each("the vector", &offset)?;
        Ok(Self { matrix, offset, jacobian })
    }
}

impl Operator for Affine {
    fn apply(&mut self, z: &[f64], out: &mut [f64]) -> Result<(), Error> {
        check_lengths(self.offset.len(), z, out)?;
        self.jacobian.product(z, out);
        add_scaled(out, 1.0, &self.offset);
        Ok(())
    }

    fn dim(&self) -> Option<usize> {
        Some(self.offset.len())
    }

    fn lipschitz(&mut self) -> Option<f64> {
        Some(self.matrix.norm())
    }

    fn curvature(&mut self, _z: &[f64], diagonal: &mut [f64], _rank_one: &mut [f64]) -> bool {
        map(diagonal, [self.jacobian.units().size()], |[size]| 1.0 / (size * size));
        true
    }

    fn linear_part(&self) -> Option<Jacobian> {
        Some(self.jacobian.clone())
    }
}
