//! Finding the terms of F by small moves of z.

use bregman::kernels::{larger, map, sweep};

use super::residual::Residual;
use crate::probe::jitter;
use crate::{Blocks, Error, Problem};

/// The relative size of a probe: far above rounding, and small enough to stay local.
pub(super) const PROBE: f64 = 1.0 / 1024.0;
/// The size of one that must fit inside a narrow box.
pub(super) const FINE_PROBE: f64 = PROBE * PROBE * PROBE;

pub(super) struct Prober<'p, 'a> {
    pub problem: &'p mut Problem<'a>,
    pub blocks: &'p Blocks,
    pub residual: &'p mut Residual,
    pub z: &'p [f64],
    pub value: &'p [f64],
}

impl Prober<'_, '_> {
    /// The response to the weights of the simplices, or nothing if there are none or nothing else.
    pub fn weights_alone(&mut self) -> Result<Vec<f64>, Error> {
        let simplices = self.blocks.simplices();
        let count: usize = simplices.iter().map(|(at, _)| at.len()).sum();
        if count == 0 || count == self.problem.own_dim() {
            return Ok(Vec::new());
        }
        let [mut mean, mut response] = [(); 2].map(|()| vec![0.0; self.z.len()]);
        simplices.iter().for_each(|(at, total)| mean[at.clone()].fill(total / at.len() as f64));
        self.probe(PROBE, |i| mean[i] * jitter(i, 3), &mut response)?;
        Ok(response)
    }

    /// Raises `response` to the rate at which F changes as z moves along `shift`, within its set.
    /// The multipliers stay where they are.
    pub fn probe(
        &mut self,
        reach: f64,
        shift: impl Fn(usize) -> f64,
        response: &mut [f64],
    ) -> Result<(), Error> {
        let Self { problem, blocks, residual: Residual { input, output, .. }, z, value } = self;
        for reach in [reach, reach * PROBE] {
            let (own, multipliers) = output.split_at_mut(problem.own_dim());
            own.iter_mut().enumerate().for_each(|(i, step)| *step = 2.0 * reach * shift(i));
            multipliers.fill(0.0);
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
                let rate = (probed - value).abs() / reach;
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
