//! The part of F that g does not balance.

use bregman::kernels::{clamp, copy, larger, map, max, max_norm, sweep, total};
use bregman::{Convex, Shape};

use crate::{Blocks, Error};

/// A stand-in for the length of a block that is 0.
const TINY: f64 = 1e-100;

/// How far a coordinate can go in the direction that `f` pushes it.
#[inline(always)]
pub(super) fn slack([z, f, lower, upper]: [f64; 4]) -> f64 {
    (z - if f > 0.0 { lower } else { upper }).abs()
}

/// The size of `f`, unless it pushes against a bound that the coordinate is exactly on.
#[inline(always)]
pub(super) fn free_part(row: [f64; 4]) -> f64 {
    if slack(row) == 0.0 { 0.0 } else { row[1].abs() }
}

/// Scratch for the residual, which the probes borrow too.
#[derive(Debug)]
pub(super) struct Residual {
    pub input: Vec<f64>,
    pub output: Vec<f64>,
    /// Empty on a box, where it is F itself.
    net: Vec<f64>,
}

impl Residual {
    pub fn new(blocks: &Blocks) -> Self {
        let zeros = || vec![0.0; blocks.bounds().dim()];
        let plain = blocks.simplices().is_empty()
            && blocks.penalties().is_empty()
            && blocks.others().is_empty();
        Self { input: zeros(), output: zeros(), net: if plain { Vec::new() } else { zeros() } }
    }

    /// F plus all that g adds to it, except for the reactions of bounds. Also returns how far z is
    /// outside its simplices, relatively.
    pub fn net<'a>(
        &'a mut self,
        g: &dyn Convex,
        blocks: &Blocks,
        value: &'a [f64],
        [z, scale, terms]: [&[f64]; 3],
    ) -> Result<(&'a [f64], f64), Error> {
        if self.net.is_empty() {
            return Ok((value, 0.0));
        }
        copy(&mut self.net, value);
        let mut outside = 0f64;
        for (at, sum) in blocks.simplices() {
            let (z, net) = (&z[at.clone()], &mut self.net[at.clone()]);
            remove_level(z, &terms[at.clone()], net);
            outside = outside.max((total(z) / sum - 1.0).abs() - z.len() as f64 * f64::EPSILON);
        }
        for &(ref at, [l1, l2]) in blocks.penalties() {
            sweep([&z[at.clone()]], [&mut self.net[at.clone()]], |[z], [f]| {
                *f += if z == 0.0 { clamp(-*f, -l1, l1) } else { l1.copysign(z) + l2 * z };
                []
            });
        }
        if !blocks.others().is_empty() {
            g.try_for_each_block(|at, block| match block.shape() {
                Shape::Bounds { .. } | Shape::Simplex { .. } | Shape::ElasticNet { .. } => Ok(()),
                _ => {
                    let [z, value, scale] = [z, value, scale].map(|x| &x[at.clone()]);
                    let scratch = [&mut self.input, &mut self.output, &mut self.net];
                    natural_residual(block, [z, value, scale], scratch.map(|x| &mut x[at.clone()]))
                }
            })?;
        }
        Ok((&self.net, outside))
    }
}

/// Subtracts the value that F shares on a simplex's support. Rows with small terms set it, since
/// they have to meet it most closely.
fn remove_level(z: &[f64], terms: &[f64], net: &mut [f64]) {
    let least = -max([z, terms], |[z, terms]| if z > 0.0 { -terms } else { f64::MIN });
    let weight = |z: f64, terms: f64| if terms > least { z * (least / terms).powi(2) } else { z };
    // The second round recovers what a large offset took from the first.
    for _ in 0..2 {
        let [sum, weights] = sweep([z, terms, net], [], |[z, terms, f], []| {
            [weight(z, terms) * f, weight(z, terms)]
        });
        let level = sum / weights;
        net.iter_mut().for_each(|f| *f -= level);
    }
}

/// (z − prox(z − τF))/τ, for the τ at which F's terms are as long as z.
fn natural_residual(
    block: &dyn Convex,
    [z, value, scale]: [&[f64]; 3],
    [input, moved, net]: [&mut [f64]; 3],
) -> Result<(), Error> {
    // A solution is a fixed point for every τ. At 0 nothing says which is long, so try two.
    let lengths = Some(max_norm(z)).filter(|&length| length > 0.0);
    let lengths = lengths.as_ref().map_or(&[TINY, 1.0][..], std::slice::from_ref);
    net.fill(0.0);
    for length in lengths {
        let step =
            (length / larger(max_norm(scale), length * TINY)).clamp(f64::MIN_POSITIVE, f64::MAX);
        map(input, [z, value], |[z, value]| z - step * value);
        block.prox(step, input, moved)?;
        // A step too short to change z must not pass for a residual of 0.
        sweep([z, moved], [net], |[z, moved], [net]| {
            *net = larger(*net, ((z - moved).abs() + 0.5 * f64::EPSILON * z.abs()) / step);
            []
        });
    }
    Ok(())
}
