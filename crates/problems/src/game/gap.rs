//! A game's certificate: the gap between what the two strategies guarantee.

use bregman::kernels::{dot, minimum};
use bregman::sets::{Product, Simplex};
use graal::{Bilinear, Matrix, Problem};

/// What each strategy guarantees, from F = (Mᵀy, −Mx).
pub(super) fn bounds(value: &[f64], columns: usize) -> (f64, f64) {
    (minimum(&value[..columns]), -minimum(&value[columns..]))
}

/// The payoff that the two strategies expect.
pub(super) fn expected(point: &[f64], value: &[f64], columns: usize) -> f64 {
    dot(&point[..columns], &value[..columns])
}

/// A gap over its scale. Where every payoff is the same, every strategy is optimal.
pub(super) fn relative(gap: f64, scale: f64) -> f64 {
    match scale {
        0.0 => 0.0,
        _ if gap.is_nan() || !scale.is_finite() => f64::MAX,
        _ => (gap / scale).max(0.0),
    }
}

/// The problem of a game, with a certificate of the two strategies and F there.
pub(super) fn problem<'a>(
    payoffs: Matrix,
    error: impl FnMut(&[f64], &[f64]) -> f64 + 'a,
) -> Problem<'a> {
    let sets = Product::from_iter([payoffs.columns(), payoffs.rows()].map(Simplex::new));
    Problem::from_operator(Bilinear::new(payoffs), sets).with_certificate(error)
}

/// The same with the gap over a fixed scale, for a part of a solve.
pub(super) fn part(payoffs: Matrix, scale: f64) -> Problem<'static> {
    let columns = payoffs.columns();
    problem(payoffs, move |_, value| {
        let (lower, upper) = bounds(value, columns);
        relative(upper - lower, scale)
    })
}
