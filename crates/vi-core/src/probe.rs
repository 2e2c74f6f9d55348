//! Looking at F near a point.

use bregman::kernels::{larger, map, sweep, vectorised};

use crate::{Blocks, Error, Problem};

/// The relative size of a probe: far above rounding, and small enough to stay local.
pub(crate) const PROBE: f64 = 1.0 / 1024.0;
/// The size of one that must fit inside a narrow box.
pub(crate) const FINE_PROBE: f64 = PROBE * PROBE * PROBE;

/// A fixed number with no pattern, for a repeatable probe in a random direction. Its size is
/// between ½ and 1, and it has either sign.
#[inline(always)]
pub fn dither(index: usize, round: u64) -> f64 {
    let seed = (index as u64).wrapping_add(1 + (round << 40)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let bits = (seed ^ (seed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    f64::from_bits((bits & 1 << 63) | 0.5f64.to_bits() | (bits >> 11 & ((1 << 52) - 1)))
}

/// Writes F at its first argument to its second.
pub(crate) type Apply<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]) -> Result<(), Error>;

/// Finds the terms of F by small moves of z, where F is `value`.
pub(crate) struct Prober<'p, 'a> {
    pub problem: &'p mut Problem<'a>,
    pub blocks: &'p Blocks,
    pub room: [&'p mut [f64]; 2],
    pub z: &'p [f64],
    pub value: &'p [f64],
}

impl Prober<'_, '_> {
    /// Raises `response` to the rate at which F changes as z moves by `length` times `shift`,
    /// within its set. The multipliers of a constraint matrix stay where they are.
    pub fn probe(
        &mut self,
        length: f64,
        shift: impl Fn(usize) -> f64,
        response: &mut [f64],
    ) -> Result<(), Error> {
        let Self { problem, blocks, room: [input, output], z, value } = self;
        for length in [length, length * PROBE] {
            let (moving, still) = output.split_at_mut(problem.sampled_dim());
            let steps = moving.iter_mut().enumerate();
            vectorised(
                #[inline(always)]
                || steps.for_each(|(i, step)| *step = 2.0 * length * shift(i)),
            );
            still.fill(0.0);
            // A probe that a bound cut short would miss the terms, so it turns round.
            let inputs = [z, &output[..], blocks.bounds().lower(), blocks.bounds().upper()];
            map(
                input,
                inputs,
                |[z, step, l, u]| {
                    if (l <= z + step) & (z + step <= u) { z + step } else { z - step }
                },
            );
            blocks.restore(input);
            blocks.project_others(problem.g(), input, output)?;
            if input == z {
                break;
            }
            // Going half way keeps off a boundary, where F may be undefined.
            sweep([z], [input], |[z], [far]| {
                *far = z + 0.5 * (*far - z);
                []
            });
            problem.evaluate(input, output)?;
            let [undefined] = sweep([output, value], [response], |[probed, value], [response]| {
                let rate = (probed - value).abs() / length;
                *response = larger(if rate < f64::INFINITY { rate } else { 0.0 }, *response);
                [if rate < f64::INFINITY { 0.0 } else { 1.0 }]
            });
            if undefined == 0.0 {
                break;
            }
        }
        Ok(())
    }
}
