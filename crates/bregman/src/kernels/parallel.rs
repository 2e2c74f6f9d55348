//! The same loops on rayon's threads, for vectors that are long enough to gain.
//!
//! A vector is cut by its length alone and the parts are added in order, so no result depends on the
//! number of threads. The kernels that take no formula, such as [`dot`](super::dot), use these.

use std::array::from_fn;

/// The most entries that one thread takes. Fewer would not pay for waking another.
pub(crate) const PART: usize = 1 << 17;

/// Does both jobs, on two threads if there are two.
pub fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[cfg(feature = "threads")]
    if rayon::current_num_threads() > 1 {
        return rayon::join(first, second);
    }
    (first(), second())
}

/// Runs `whole` on each part of the vectors, and combines what it returns.
#[inline(always)]
fn in_parts<const I: usize, const O: usize, T: Send>(
    inputs: [&[f64]; I],
    outputs: [&mut [f64]; O],
    whole: impl Fn([&[f64]; I], [&mut [f64]; O]) -> T + Sync,
    combine: fn(T, T) -> T,
) -> T {
    let len = if I > 0 { inputs[0].len() } else { outputs.first().map_or(0, |out| out.len()) };
    let is_even =
        || inputs.iter().all(|x| x.len() == len) && outputs.iter().all(|x| x.len() == len);
    if len > PART && is_even() {
        halve(len, inputs, outputs, &whole, combine)
    } else {
        whole(inputs, outputs)
    }
}

type Whole<'a, const I: usize, const O: usize, T> =
    &'a (dyn Fn([&[f64]; I], [&mut [f64]; O]) -> T + Sync);

fn halve<const I: usize, const O: usize, T: Send>(
    len: usize,
    inputs: [&[f64]; I],
    outputs: [&mut [f64]; O],
    whole: Whole<'_, I, O, T>,
    combine: fn(T, T) -> T,
) -> T {
    if len <= PART {
        return whole(inputs, outputs);
    }
    let half = (len / 2).next_multiple_of(8);
    let mut halves = outputs.map(|out| out.split_at_mut(half));
    let front = from_fn(|k| std::mem::take(&mut halves[k].0));
    let back = halves.map(|halves| halves.1);
    let (first, second) = join(
        || halve(half, inputs.map(|x| &x[..half]), front, whole, combine),
        || halve(len - half, inputs.map(|x| &x[half..]), back, whole, combine),
    );
    combine(first, second)
}

/// [`sweep`](super::sweep), in parts.
pub fn sweep<const I: usize, const O: usize, const R: usize>(
    inputs: [&[f64]; I],
    outputs: [&mut [f64]; O],
    body: impl Fn([f64; I], &mut [f64; O]) -> [f64; R] + Sync + Copy,
) -> [f64; R] {
    let add = |a: [f64; R], b: [f64; R]| from_fn(|k| a[k] + b[k]);
    in_parts(inputs, outputs, |inputs, outputs| super::sweep(inputs, outputs, body), add)
}

/// [`max`](super::max), in parts.
pub fn max<const I: usize>(
    inputs: [&[f64]; I],
    formula: impl Fn([f64; I]) -> f64 + Sync + Copy,
) -> f64 {
    let larger = |a: f64, b: f64| if a.is_nan() { a } else { super::larger(a, b) };
    in_parts(inputs, [], |inputs, []| super::max(inputs, formula), larger)
}

/// [`map`](super::map), in parts.
pub fn map<const I: usize>(
    out: &mut [f64],
    inputs: [&[f64]; I],
    formula: impl Fn([f64; I]) -> f64 + Sync + Copy,
) {
    sweep(
        inputs,
        [out],
        #[inline(always)]
        move |x, [out]| {
            *out = formula(x);
            []
        },
    );
}

/// [`sum`](super::sum), in parts.
pub fn sum<const I: usize>(
    inputs: [&[f64]; I],
    formula: impl Fn([f64; I]) -> f64 + Sync + Copy,
) -> f64 {
    sweep(
        inputs,
        [],
        #[inline(always)]
        move |x, []| [formula(x)],
    )[0]
}

pub(super) fn copy(out: &mut [f64], x: &[f64]) {
    in_parts([x], [out], |[x], [out]| out.copy_from_slice(x), |(), ()| ());
}
