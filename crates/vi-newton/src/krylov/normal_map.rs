//! The normal map: with z = prox(u) for steps τ, a solution is a root of F(z) + (u − z)/τ.

use bregman::Shape;
use bregman::kernels::{clamp, map, sweep};
use vi_core::{Blocks, Error, Problem};

use super::scales::Scales;

/// A push against a bound counts up to this many of its units. More would only add rounding.
pub(super) const STRONGEST_PUSH: f64 = 1e3;

/// A point u, with z and the normal map there.
#[derive(Clone, Debug, Default)]
pub(super) struct Image {
    pub u: Vec<f64>,
    pub z: Vec<f64>,
    pub value: Vec<f64>,
}

pub(super) struct NormalMap {
    pub blocks: Blocks,
    pub scales: Scales,
}

impl NormalMap {
    /// The image of a forward step from z.
    pub fn near(&self, problem: &mut Problem<'_>, z: &[f64]) -> Result<Image, Error> {
        let mut image = Image { u: z.to_vec(), z: z.to_vec(), value: z.to_vec() };
        self.evaluate(problem, &mut image)?;
        map(&mut image.u, [z, &image.value, &self.scales.step], |[z, f, step]| z - step * f);
        self.apply(problem, &mut image)?;
        Ok(image)
    }

    /// Completes an image from its u.
    pub fn apply(&self, problem: &mut Problem<'_>, image: &mut Image) -> Result<(), Error> {
        problem.g().try_for_each_block(|at, block| {
            let step = self.scales.step.get(at.start).copied().unwrap_or(1.0);
            let (u, z) = (&image.u[at.clone()], &mut image.z[at]);
            let Shape::Bounds { lower, upper } = block.shape() else {
                return block.prox(step, u, z);
            };
            map(z, [u, lower, upper], |[u, l, h]| clamp(u, l, h));
            Ok(())
        })?;
        self.evaluate(problem, image)?;
        sweep([&image.u, &image.z, &self.scales.step], [&mut image.value], |[u, z, step], [f]| {
            *f += (u - z) / step;
            []
        });
        Ok(())
    }

    fn evaluate(&self, problem: &mut Problem<'_>, image: &mut Image) -> Result<(), Error> {
        problem.evaluate(&image.z, &mut image.value)?;
        let (bounds, unit) = (self.blocks.bounds(), &self.scales.value_unit);
        let rows = [&image.z, bounds.lower(), bounds.upper(), unit];
        sweep(rows, [&mut image.value], |[z, l, u, unit], [f]| {
            let most = |is_held: bool| if is_held { STRONGEST_PUSH * unit } else { f64::MAX };
            *f = clamp(*f, -most(z == u), most(z == l));
            []
        });
        Ok(())
    }
}
