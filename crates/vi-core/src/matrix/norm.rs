//! The spectral norm, without a singular value decomposition of the matrix.

use bregman::kernels::{add_scaled, dot, norm, scale};

use super::{Matrix, Workspace};
use crate::probe::dither;

const MAX_STEPS: usize = 400;

/// Lanczos's method on MᵀM. Its largest Ritz value needs no reorthogonalisation.
pub(super) fn spectral_norm(matrix: &Matrix) -> f64 {
    let size = matrix.largest();
    if size < f64::MIN_POSITIVE {
        return size;
    }
    let mut workspace = Workspace::new(matrix);
    let mut current: Vec<f64> = (0..matrix.columns).map(|j| dither(j, 0)).collect();
    let length = norm(&current);
    scale(&mut current, 1.0 / length);
    let (mut previous, mut next) = (vec![0.0; matrix.columns], vec![0.0; matrix.columns]);
    let mut image = vec![0.0; matrix.rows];
    let mut tridiagonal: Vec<(f64, f64)> = Vec::new();
    let (mut estimate, mut beta) = (0.0, 0.0);

    for step in 1..=MAX_STEPS {
        matrix.both_products(&mut workspace, (&current, &mut image), (&[], &mut []));
        scale(&mut image, 1.0 / size);
        matrix.both_products(&mut workspace, (&[], &mut []), (&image, &mut next));
        scale(&mut next, 1.0 / size);
        add_scaled(&mut next, -beta, &previous);
        let alpha = dot(&next, &current);
        add_scaled(&mut next, -alpha, &current);
        beta = norm(&next);
        tridiagonal.push((alpha, beta));

        let exhausted = beta <= 1e-13 * alpha.max(estimate);
        if exhausted || step % 8 == 0 {
            let last = std::mem::replace(&mut estimate, largest_eigenvalue(&tridiagonal));
            if exhausted || estimate - last <= 1e-11 * estimate {
                break;
            }
        }
        scale(&mut next, 1.0 / beta);
        (previous, current, next) = (current, next, previous);
    }
    size * estimate.sqrt()
}

/// Of the positive semidefinite tridiagonal T with these diagonal and subdiagonal entries, by
/// bisection: x is above every eigenvalue exactly if all the pivots of xI − T are positive.
fn largest_eigenvalue(entries: &[(f64, f64)]) -> f64 {
    let is_above = |x: f64| {
        let eliminate = |fill: f64, &(diagonal, below): &(f64, f64)| {
            let pivot = x - diagonal - fill;
            (pivot > 0.0).then(|| below * below / pivot)
        };
        entries.iter().try_fold(0.0, eliminate).is_some()
    };
    // No entry exceeds the largest on the diagonal, and a row has three.
    let mut low = entries.iter().map(|entry| entry.0).fold(0.0, f64::max);
    let mut high = 3.0 * low;
    loop {
        let middle = low.midpoint(high);
        if !(low < middle && middle < high) {
            return low;
        }
        if is_above(middle) { high = middle } else { low = middle }
    }
}
