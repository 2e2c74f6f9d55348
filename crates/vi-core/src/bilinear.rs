//! The operator of a bilinear saddle point.

use bregman::kernels::scale;

use crate::matrix::Workspace;
use crate::operator::check_lengths;
use crate::{Error, Jacobian, Matrix, Operator};

/// F(x, y) = (Mᵀy, −Mx), the operator of minₓ maxᵧ ⟨y, Mx⟩. The rows of M belong to y.
///
/// Both products take one pass over M, which skips rows and columns of weight zero.
#[derive(Clone, Debug)]
pub struct Bilinear {
    matrix: Matrix,
    workspace: Workspace,
}

impl Bilinear {
    /// The operator of any M, dense or sparse.
    pub fn new(matrix: Matrix) -> Self {
        Self { workspace: Workspace::new(&matrix), matrix }
    }

    fn len(&self) -> usize {
        self.matrix.columns().saturating_add(self.matrix.rows())
    }
}

impl Operator for Bilinear {
    fn apply(&mut self, z: &[f64], out: &mut [f64]) -> Result<(), Error> {
        check_lengths(self.len(), z, out)?;
        let (x, y) = z.split_at(self.matrix.columns());
        let (for_x, for_y) = out.split_at_mut(x.len());
        self.matrix.both_products(&mut self.workspace, (x, for_y), (y, for_x));
        scale(for_y, -1.0);
        Ok(())
    }

    fn dim(&self) -> Option<usize> {
        Some(self.len())
    }

    fn lipschitz(&mut self) -> Option<f64> {
        Some(self.matrix.norm())
    }

    fn linear_part(&self) -> Option<Jacobian> {
        Jacobian::zero(self.matrix.columns()).bordered(self.matrix.clone()).ok()
    }
}
