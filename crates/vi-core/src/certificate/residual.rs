//! The residual r: the part of F that g does not balance. At the reference point it is the load.

use bregman::Convex;
use bregman::kernels::parallel::{map, sweep};
use bregman::kernels::{clamp, copy, dot, larger, max_norm, total};

use super::{Certifier, ROUNDING, Terms};
use crate::{Blocks, Error};

/// Case "a projection's rounding": a proximal map that moves x⁰ by this share has no pull.
const NOISE: f64 = 4.0 * ROUNDING;

/// The size of `f`, unless it pushes against a bound that the coordinate is exactly on.
#[inline(always)]
pub(crate) fn unbalanced([x, f, lower, upper]: [f64; 4]) -> f64 {
    if x == if f > 0.0 { lower } else { upper } { 0.0 } else { f.abs() }
}

/// Adds to `net` the slopes of the penalties, and takes out the level of each simplex at x.
/// Case "a penalty's own stiffness": its ℓ2 slope changes as F does, so it is read at F's point y.
pub(crate) fn polyhedral_net(blocks: &Blocks, [x, y]: [&[f64]; 2], net: &mut [f64]) {
    for &(ref at, [l1, l2]) in blocks.penalties() {
        sweep([&x[at.clone()], &y[at.clone()]], [&mut net[at.clone()]], |[x, y], [f]| {
            *f += if x == 0.0 { clamp(-*f, -l1, l1) } else { l1.copysign(x) + l2 * y };
            []
        });
    }
    for (at, _) in blocks.simplices() {
        let (x, net) = (&x[at.clone()], &mut net[at.clone()]);
        // Case "equal costs on a simplex": the second round takes out the rounding of the first.
        for _ in 0..2 {
            let level = dot(x, net) / total(x);
            net.iter_mut().for_each(|f| *f -= level);
        }
    }
}

impl Certifier {
    /// Finds `net` from F's `value` at x, or else at the reference point, with the slopes and the
    /// levels of x. A block that is known only by its proximal map gets (y − prox(y − τF))/τ.
    pub(crate) fn find_net(
        &mut self,
        g: &dyn Convex,
        x: &[f64],
        value: Option<&[f64]>,
    ) -> Result<(), Error> {
        let Self { blocks, reference, terms: Terms { steps, room: (room, _), .. }, net, .. } = self;
        let (y, value, noise) = value
            .map_or((&reference.point[..], &reference.value[..], NOISE), |value| (x, value, 0.0));
        copy(net, value);
        polyhedral_net(blocks, [x, y], net);
        blocks.try_for_each_other(g, |k, at, block| {
            let (y, value, net) = (&y[at.clone()], &value[at.clone()], &mut net[at]);
            room.iter_mut().for_each(|room| room.resize(y.len(), 0.0));
            let ([input, moved], noise) = (&mut *room, noise * max_norm(y));
            net.fill(0.0);
            for &step in steps[k].iter().flatten() {
                map(input, [y, value], |[y, value]| y - step * value);
                block.prox(step, input, moved)?;
                sweep([y, moved], [net], |[y, moved], [net]| {
                    let size = ((y - moved).abs() - noise) / step;
                    *net = larger(net.abs(), size).copysign(y - moved);
                    []
                });
            }
            Ok(())
        })
    }

    pub(super) fn find_load(&mut self, g: &dyn Convex, x: &[f64]) -> Result<(), Error> {
        self.find_net(g, x, None)?;
        std::mem::swap(&mut self.net, &mut self.load);
        // Cases "the data is in g" and "a load that a cone bears": the larger of the two counts.
        for at in self.blocks.others() {
            let (pull, own) = (&mut self.load[at.clone()], &self.reference.value[at.clone()]);
            if max_norm(pull) <= max_norm(own) {
                copy(pull, own);
            }
        }
        Ok(())
    }
}
