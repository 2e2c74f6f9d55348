//! Dense factors: LDLᵀ where signs make the matrix symmetric, and LU otherwise.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::{factor, solve};
use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{Mat, MatMut, Par};

use super::factors::{Factors, Shifted, regularization, replaced};
use crate::cost::Price;

pub(super) struct Dense {
    dim: usize,
    signs: Option<Vec<i8>>,
    entries: Mat<f64>,
    lu: Option<PartialPivLu<f64>>,
}

impl Dense {
    pub fn new(dim: usize, signs: Option<&[f64]>) -> Self {
        let signs = signs.map(|signs| signs.iter().map(|&sign| sign as i8).collect());
        Self { dim, signs, entries: Mat::new(), lu: None }
    }
}

impl Factors for Dense {
    fn price(&self) -> Price {
        Price::dense(self.dim, self.signs.is_some())
    }

    fn factorise(&mut self, matrix: Shifted<'_>) -> Option<usize> {
        let Self { dim, signs, entries, lu } = self;
        *lu = None;
        entries.resize_with(*dim, *dim, |_, _| 0.0);
        entries.fill(0.0);
        let Some(signs) = signs else {
            matrix.for_each(|_, i, j, value| entries[(i, j)] = value);
            *lu = Some(entries.partial_piv_lu());
            return Some(0);
        };
        matrix.for_each(|_, i, j, value| entries[(j, i)] = f64::from(signs[i]) * value);
        let needed = factor::cholesky_in_place_scratch::<f64>(*dim, Par::Seq, Default::default());
        let mut scratch = MemBuffer::try_new(needed).ok()?;
        let stack = MemStack::new(&mut scratch);
        let (matrix, rule) = (entries.as_mut(), regularization(signs));
        factor::cholesky_in_place(matrix, rule, Par::Seq, stack, Default::default()).ok()?;
        Some(replaced(entries.as_ref()))
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        let signs = self.signs.iter().flatten();
        rhs.iter_mut().zip(signs).for_each(|(x, &sign)| *x *= f64::from(sign));
        let rhs = MatMut::from_column_major_slice_mut(rhs, self.dim, 1);
        match &self.lu {
            Some(lu) => lu.solve_in_place(rhs),
            None => {
                let (factors, stack) = (self.entries.as_ref(), MemStack::new(&mut []));
                solve::solve_in_place(factors, factors.diagonal(), rhs, Par::Seq, stack);
            }
        }
    }
}

/// The factors of no matrix.
impl Default for Box<dyn Factors> {
    fn default() -> Self {
        Box::new(Dense::new(0, None))
    }
}
