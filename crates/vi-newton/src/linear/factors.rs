//! What every kind of factorisation offers.

use faer::MatRef;
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;

use super::square::Square;
use crate::cost::Price;

/// The matrix to factorise: a square one plus a diagonal. Where that is infinite the unknown is
/// *held*, and its row and column are those of the identity.
#[derive(Clone, Copy)]
pub(crate) struct Shifted<'a> {
    pub matrix: &'a Square,
    pub shift: &'a [f64],
    /// Whether nothing else has changed since the last factorisation.
    pub only_diagonal: bool,
}

impl Shifted<'_> {
    /// Calls `visit(place, row, column, value)` for each place of the pattern.
    #[inline]
    pub fn for_each(self, visit: impl FnMut(usize, usize, usize, f64)) {
        Self { only_diagonal: false, ..self }.for_each_changed(visit);
    }

    /// The same for the places that may have changed.
    #[inline]
    pub fn for_each_changed(self, mut visit: impl FnMut(usize, usize, usize, f64)) {
        let free = |i: usize| self.shift[i] < f64::INFINITY;
        for (i, (&first, &shift)) in self.matrix.starts.iter().zip(self.shift).enumerate() {
            visit(
                first as usize,
                i,
                i,
                if free(i) { self.matrix.diagonal(i) + shift } else { 1.0 },
            );
            let row = (first as usize..).zip(self.matrix.row(i)).skip(1);
            for (place, (j, value)) in row.take_while(|_| !self.only_diagonal) {
                visit(place, i, j, if free(i) && free(j) { value } else { 0.0 });
            }
        }
    }
}

/// The factors of matrices of one pattern. Memory for them is taken at the first use.
pub(crate) trait Factors {
    fn price(&self) -> Price;

    /// Returns how many pivots had to be corrected, or nothing if it failed.
    fn factorise(&mut self, matrix: Shifted<'_>) -> Option<usize>;

    fn solve(&mut self, rhs: &mut [f64]);
}

/// With signs that make it symmetric, a monotone matrix is quasi-definite: any order of pivots
/// works, and each has the sign of its row. One that rounding has left below this is spoilt.
pub(super) const LEAST_PIVOT: f64 = 1e-30;
/// What takes the place of a spoilt pivot.
pub(super) const REPLACEMENT: f64 = 1e-7;

pub(super) fn regularization(signs: &[i8]) -> LdltRegularization<'_, f64> {
    LdltRegularization {
        dynamic_regularization_signs: Some(signs),
        dynamic_regularization_epsilon: LEAST_PIVOT,
        dynamic_regularization_delta: REPLACEMENT,
    }
}

/// The replaced pivots on the diagonal of a block. faer's own count leaves out the negative ones.
pub(super) fn replaced(block: MatRef<'_, f64>) -> usize {
    (0..block.ncols()).filter(|&k| block[(k, k)].abs() == REPLACEMENT).count()
}
