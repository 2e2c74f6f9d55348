//! Loops that turn a scalar formula into vector code.

use std::array::from_fn;

use super::{larger, vectorised};

const LANES: usize = 8;

/// `out[i] = formula(inputs[i])`.
#[inline(always)]
pub fn map<const I: usize>(
    out: &mut [f64],
    inputs: [&[f64]; I],
    formula: impl Fn([f64; I]) -> f64,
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

/// `Σ formula(inputs[i])`.
#[inline(always)]
pub fn sum<const I: usize>(inputs: [&[f64]; I], formula: impl Fn([f64; I]) -> f64) -> f64 {
    let [total] = sweep(
        inputs,
        [],
        #[inline(always)]
        move |x, []| [formula(x)],
    );
    total
}

/// The largest `formula(inputs[i])`: −∞ if there is none, and NaN if any is NaN.
#[inline(always)]
pub fn max<const I: usize>(inputs: [&[f64]; I], formula: impl Fn([f64; I]) -> f64) -> f64 {
    let [largest, undefined] = fold(
        inputs,
        [],
        f64::NEG_INFINITY,
        #[inline(always)]
        |best, x| larger(x, best),
        #[inline(always)]
        move |x, []| {
            let value = formula(x);
            [value, if value.is_nan() { 1.0 } else { 0.0 }]
        },
    );
    if undefined > 0.0 || undefined.is_nan() { f64::NAN } else { largest }
}

/// The largest of each of a formula's values in one pass, or 0 if that is more. NaN is passed over.
#[doc(hidden)]
#[inline(always)]
pub fn maxima<const I: usize, const R: usize>(
    inputs: [&[f64]; I],
    formula: impl Fn([f64; I]) -> [f64; R],
) -> [f64; R] {
    fold(
        inputs,
        [],
        0.0,
        #[inline(always)]
        |best, x| larger(x, best),
        #[inline(always)]
        move |x, []| formula(x),
    )
}

/// One fused pass: `body` reads the inputs, updates the outputs, and returns terms to be summed.
#[inline(always)]
pub fn sweep<const I: usize, const O: usize, const R: usize>(
    inputs: [&[f64]; I],
    outputs: [&mut [f64]; O],
    body: impl Fn([f64; I], &mut [f64; O]) -> [f64; R],
) -> [f64; R] {
    fold(inputs, outputs, 0.0, |total, x| total + x, body)
}

#[inline(always)]
fn fold<const I: usize, const O: usize, const R: usize>(
    inputs: [&[f64]; I],
    outputs: [&mut [f64]; O],
    identity: f64,
    combine: impl Fn(f64, f64) -> f64,
    body: impl Fn([f64; I], &mut [f64; O]) -> [f64; R],
) -> [f64; R] {
    let lanes = vectorised(
        #[inline(always)]
        || fold_lanes(inputs, outputs, identity, &combine, body),
    );
    lanes.map(|[a, b, c, d, e, f, g, h]| {
        combine(combine(combine(a, e), combine(c, g)), combine(combine(b, f), combine(d, h)))
    })
}

#[inline(always)]
fn fold_lanes<const I: usize, const O: usize, const R: usize>(
    inputs: [&[f64]; I],
    mut outputs: [&mut [f64]; O],
    identity: f64,
    combine: impl Fn(f64, f64) -> f64,
    body: impl Fn([f64; I], &mut [f64; O]) -> [f64; R],
) -> [[f64; LANES]; R] {
    let len = if I > 0 { inputs[0].len() } else { outputs.first().map_or(0, |out| out.len()) };
    if inputs.iter().any(|x| x.len() != len) || outputs.iter().any(|out| out.len() != len) {
        outputs.iter_mut().for_each(|out| out.fill(f64::NAN));
        return [[f64::NAN; LANES]; R];
    }

    // With nothing to accumulate, the flat loop at the end vectorises by itself.
    let blocks = if R == 0 { 0 } else { len / LANES };
    let mut totals = [[identity; LANES]; R];
    for block in 0..blocks {
        // By reference and without `from_fn`, since many inputs would be copied out of line.
        let mut x = [&[0.0; LANES]; I];
        for k in 0..I {
            x[k] = &inputs[k].as_chunks().0[block];
        }
        let mut y: [[f64; LANES]; O] = from_fn(|k| outputs[k].as_chunks().0[block]);
        for lane in 0..LANES {
            let mut out = from_fn(|k| y[k][lane]);
            let terms = body(from_fn(|k| x[k][lane]), &mut out);
            for k in 0..O {
                y[k][lane] = out[k];
            }
            for k in 0..R {
                totals[k][lane] = combine(totals[k][lane], terms[k]);
            }
        }
        for k in 0..O {
            outputs[k].as_chunks_mut().0[block] = y[k];
        }
    }

    let mut rest = [identity; R];
    for i in blocks * LANES..len {
        let mut out = from_fn(|k| outputs[k][i]);
        let terms = body(from_fn(|k| inputs[k][i]), &mut out);
        for k in 0..O {
            outputs[k][i] = out[k];
        }
        for k in 0..R {
            rest[k] = combine(rest[k], terms[k]);
        }
    }
    for k in 0..R {
        totals[k][0] = combine(totals[k][0], rest[k]);
    }
    totals
}
