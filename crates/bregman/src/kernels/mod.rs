//! Fast loops over vectors, for writing your own operator, geometry or method.
//!
//! A kernel is a scalar formula handed to [`map`], [`sum`], [`max`] or [`sweep`], which compile it
//! once for each instruction set and choose at run time. Sums always use eight accumulators and
//! nothing is contracted into an FMA, so every instruction set gives the same bits.
//!
//! Mark a long formula `#[inline(always)]`: left as a call, it would run one element at a time.
//! Slices of unequal length fill the outputs with NaN and give NaN: loud, but never a panic.
//!
//! ```
//! use bregman::kernels::{exp, map, sum};
//!
//! let (x, y, mut out) = ([0.0, 1.0], [2.0, 3.0], [0.0; 2]);
//! map(&mut out, [&x, &y], #[inline(always)] |[x, y]| y * exp(x));
//! assert_eq!(out[0], 2.0);
//! assert_eq!(sum([&x, &y], |[x, y]| (x - y).powi(2)), 8.0);
//! ```

mod elementary;
mod isa;
mod loops;
pub mod parallel;

pub(crate) use elementary::logistic;
pub use elementary::{exp, ln, ln_1p};
pub use isa::{Isa, vectorised};
pub use loops::{map, max, maxima, sum, sweep};

/// The larger of two numbers in one instruction; `b` if either is NaN.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The smaller of two numbers in one instruction; `b` if either is NaN.
#[inline(always)]
pub fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// `x` held between the bounds. NaN stays NaN, and crossed bounds do not panic.
#[inline(always)]
pub fn clamp(x: f64, lower: f64, upper: f64) -> f64 {
    smaller(upper, larger(lower, x))
}

/// `out = x`.
pub fn copy(out: &mut [f64], x: &[f64]) {
    if out.len() == x.len() { parallel::copy(out, x) } else { out.fill(f64::NAN) }
}

/// `x *= factor`.
pub fn scale(x: &mut [f64], factor: f64) {
    parallel::sweep([], [x], |[], [x]| {
        *x *= factor;
        []
    });
}

/// `y += factor · x`.
pub fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    parallel::sweep([x], [y], |[x], [y]| {
        *y += factor * x;
        []
    });
}

/// Σ xᵢ.
pub fn total(x: &[f64]) -> f64 {
    parallel::sum([x], |[x]| x)
}

/// ⟨x, y⟩.
pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    parallel::sum([x, y], |[x, y]| x * y)
}

/// The largest entry, or −∞ if there is none.
pub fn maximum(x: &[f64]) -> f64 {
    parallel::max([x], |[x]| x)
}

/// The smallest entry, or +∞ if there is none.
pub fn minimum(x: &[f64]) -> f64 {
    -parallel::max([x], |[x]| -x)
}

/// ‖x‖∞.
pub fn max_norm(x: &[f64]) -> f64 {
    larger(0.0, parallel::max([x], |[x]| x.abs()))
}

/// ‖x‖₂.
pub fn norm(x: &[f64]) -> f64 {
    root(dot(x, x), [x], |[x]| x)
}

/// ‖x − y‖₂.
pub fn distance(x: &[f64], y: &[f64]) -> f64 {
    root(parallel::sum([x, y], |[x, y]| (x - y).powi(2)), [x, y], |[x, y]| x - y)
}

/// The ℓ2 norm of a formula's values, also where their squares would overflow or underflow.
pub fn norm_of<const I: usize>(inputs: [&[f64]; I], formula: impl Fn([f64; I]) -> f64) -> f64 {
    root(sum(inputs, |x| formula(x).powi(2)), inputs, formula)
}

/// The root of the sum of their `squares`, which is taken again in other units if it is out of range.
fn root<const I: usize>(
    squares: f64,
    inputs: [&[f64]; I],
    formula: impl Fn([f64; I]) -> f64,
) -> f64 {
    if (1e-280..f64::INFINITY).contains(&squares) {
        return squares.sqrt();
    }
    let largest = larger(0.0, max(inputs, |x| formula(x).abs()));
    if largest == 0.0 || !largest.is_finite() {
        return largest;
    }
    largest * sum(inputs, |x| (formula(x) / largest).powi(2)).sqrt()
}

/// Whether no entry is NaN or infinite.
pub fn all_finite(x: &[f64]) -> bool {
    parallel::sum([x], |[x]| 0.0 * x) == 0.0
}
