//! Dense factors: LDLᵀ where signs make the matrix symmetric, and LU otherwise.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::{factor, solve};
use faer::linalg::solvers::PartialPivLu;
use faer::prelude::Solve;
use faer::{Mat, MatMut, Par};

use super::factors::{Factors, PIVOTS, Price, Shifted};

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

/// The operations of a dense LU factorisation.
pub(crate) fn lu_operations(dim: usize) -> f64 {
    let dim = dim as f64;
    0.15 * dim.powi(3) + 60.0 * dim * dim + 1e4
}

impl Factors for Dense {
    fn price(&self) -> Price {
        let (entries, share) =
            ((self.dim as f64).powi(2), if self.signs.is_some() { 0.5 } else { 1.0 });
        Price {
            factorise: share * lu_operations(self.dim),
            solve: 2.0 * entries + 3e3,
            bytes: 16.0 * share * entries,
        }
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
        let regularization = factor::LdltRegularization {
            dynamic_regularization_signs: Some(signs),
            dynamic_regularization_epsilon: PIVOTS.0,
            dynamic_regularization_delta: PIVOTS.1,
        };
        let needed = factor::cholesky_in_place_scratch::<f64>(*dim, Par::Seq, Default::default());
        let mut scratch = MemBuffer::try_new(needed).ok()?;
        let stack = MemStack::new(&mut scratch);
        factor::cholesky_in_place(
            entries.as_mut(),
            regularization,
            Par::Seq,
            stack,
            Default::default(),
        )
        .ok()
        .map(|info| info.dynamic_regularization_count)
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        rhs.iter_mut()
            .zip(self.signs.iter().flatten())
            .for_each(|(x, &sign)| *x *= f64::from(sign));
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
