//! A game's certificate: the gap between what the two strategies guarantee.

use bregman::kernels::minimum;
use bregman::sets::{Product, Simplex};
use graal::{Bilinear, Matrix, Problem};

/// What each strategy guarantees, from F = (Mᵀy, −Mx).
pub(super) fn bounds(value: &[f64], columns: usize) -> (f64, f64) {
    (minimum(&value[..columns]), -minimum(&value[columns..]))
}

/// A gap over a range. Where every payoff is the same, every strategy is optimal.
pub(super) fn relative(gap: f64, range: f64) -> f64 {
    match range {
        0.0 => 0.0,
        _ if gap.is_nan() || !range.is_finite() => f64::MAX,
        _ => (gap / range).max(0.0),
    }
}

/// The problem of a game, whose gap is measured in units of `range`.
pub(super) fn problem(payoffs: Matrix, range: f64) -> Problem<'static> {
    let (columns, (least, most)) = (payoffs.columns(), payoffs.range());
    let sets = Product::from_iter([columns, payoffs.rows()].map(Simplex::new));
    // Under a large offset, a gap of 0 may be rounding's doing.
    let doubt = 4.0 * f64::EPSILON * (least.max(-most) - 4.0 * range).max(0.0);
    Problem::from_operator(Bilinear::new(payoffs), sets).with_certificate(move |_, value| {
        let (lower, upper) = bounds(value, columns);
        relative(upper - lower + doubt, range)
    })
}
