//! The residual r: the part of F that g does not balance.

use bregman::Convex;
use bregman::kernels::parallel::{map, sweep};
use bregman::kernels::{clamp, copy, dot, larger, max_norm, total};

use super::{ROUNDING, Terms};
use crate::reference::Reference;
use crate::{Blocks, Error};

/// A step too short to change z must not pass for a residual of 0, nor rounding for a load.
pub(crate) const OF_RESIDUAL: f64 = 0.5 * f64::EPSILON;
const OF_LOAD: f64 = -4.0 * ROUNDING;

/// The size of `f`, unless it pushes against a bound that the coordinate is exactly on.
#[inline(always)]
pub(crate) fn unbalanced([z, f, lower, upper]: [f64; 4]) -> f64 {
    if z == if f > 0.0 { lower } else { upper } { 0.0 } else { f.abs() }
}

/// Adds to `net` the slopes of the penalties at z, and takes out the level of each simplex.
pub(crate) fn polyhedral_net(blocks: &Blocks, z: &[f64], net: &mut [f64]) {
    for &(ref at, [l1, l2]) in blocks.penalties() {
        sweep([&z[at.clone()]], [&mut net[at.clone()]], |[z], [f]| {
            *f += if z == 0.0 { clamp(-*f, -l1, l1) } else { l1.copysign(z) + l2 * z };
            []
        });
    }
    for (at, _) in blocks.simplices() {
        let (z, net) = (&z[at.clone()], &mut net[at.clone()]);
        // Case "an offset on a simplex": the second round recovers what it took from the first.
        for _ in 0..2 {
            let level = dot(z, net) / total(z);
            net.iter_mut().for_each(|f| *f -= level);
        }
    }
}

/// Room for the residual, which the probes borrow too.
#[derive(Debug)]
pub(crate) struct Residual {
    pub input: Vec<f64>,
    pub output: Vec<f64>,
    /// Empty on a box, where it is F itself.
    net: Vec<f64>,
}

impl Residual {
    pub fn new(blocks: &Blocks) -> Self {
        let zeros = || vec![0.0; blocks.bounds().dim()];
        let net = if blocks.is_box() { Vec::new() } else { zeros() };
        Self { input: zeros(), output: zeros(), net }
    }

    /// F plus all that g adds to it, except for the reactions of bounds. Simplices and penalties
    /// are taken at z. Any other block has (x − prox(x − τF))/τ, since it is known by no more,
    /// with `doubt` times the length of x added to the difference.
    pub fn net<'a>(
        &'a mut self,
        g: &dyn Convex,
        blocks: &Blocks,
        terms: &Terms,
        [z, x, value]: [&'a [f64]; 3],
        doubt: f64,
    ) -> Result<&'a [f64], Error> {
        if !self.net.is_empty() {
            copy(&mut self.net, value);
            polyhedral_net(blocks, z, &mut self.net);
        }
        blocks.try_for_each_other(g, |k, at, block| {
            let (x, value, net) = (&x[at.clone()], &value[at.clone()], &mut self.net[at.clone()]);
            let (input, moved) = (&mut self.input[at.clone()], &mut self.output[at]);
            net.fill(0.0);
            let doubt = doubt * max_norm(x);
            for &step in terms.steps[k].iter().flatten() {
                map(input, [x, value], |[x, value]| x - step * value);
                block.prox(step, input, moved)?;
                sweep([x, moved], [net], |[x, moved], [net]| {
                    let size = ((x - moved).abs() + doubt) / step;
                    *net = larger(net.abs(), size).copysign(x - moved);
                    []
                });
            }
            Ok(())
        })?;
        Ok(if self.net.is_empty() { value } else { &self.net })
    }

    /// The same at the reference point, which it leaves in `input`.
    pub(super) fn load(
        &mut self,
        g: &dyn Convex,
        blocks: &Blocks,
        terms: &Terms,
        z: &[f64],
        Reference { point, value, .. }: &Reference,
    ) -> Result<&mut [f64], Error> {
        self.net(g, blocks, terms, [z, point, value], OF_LOAD)?;
        copy(&mut self.input, if self.net.is_empty() { value } else { &self.net });
        // Case "the data is in g": a proximal map can pull more than F does.
        for at in blocks.others() {
            let (pull, own) = (&mut self.input[at.clone()], &value[at.clone()]);
            if max_norm(pull) <= max_norm(own) {
                copy(pull, own);
            }
        }
        Ok(&mut self.input)
    }
}
