//! Relative errors.

/// The rounding in a sum, relative to its terms.
pub(super) const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A point is in doubt once its rounding passes this share of the loads, which it could then hide.
pub(super) const RESOLVED: f64 = 1e-4;

/// part / (part + whole), which keeps an error between 0 and 1.
#[inline(always)]
pub(super) fn share(part: f64, whole: f64) -> f64 {
    if part <= 0.0 { 0.0 } else { part / (part + whole) }
}

/// The larger of two errors, of which NaN is the largest.
pub(super) fn worst(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { 1.0 } else { a.max(b) }
}
