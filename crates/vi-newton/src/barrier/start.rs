//! Where a path begins: well inside the box, with products of slack and dual that are alike.

use bregman::kernels::{add_scaled, clamp, larger, map, max, max_norm};
use vi_core::{Error, Problem};

use super::boxed::Boxed;
use super::walls::Walls;

/// In our units a push against a bound is about 1. One above this only forbids a choice.
const FORBIDDING: f64 = 1e3;
/// No product starts above this many times the usual one. Otherwise far bounds would swamp μ.
const WIDEST_PRODUCT: f64 = 100.0;

/// A point from which to start, and how far inside the box to move it.
pub(super) struct Start {
    x: Vec<f64>,
    /// How hard G pushes each unknown against a bound that it is on, as a multiple of `FORBIDDING`.
    push: Vec<f64>,
    pub margin: f64,
}

/// A point inside the box, G there and its walls.
pub(super) struct Inside {
    pub x: Vec<f64>,
    pub value: Vec<f64>,
    pub walls: Walls,
}

impl Start {
    pub fn at(
        boxed: &mut Boxed,
        problem: &mut Problem<'_>,
        x: Vec<f64>,
        margin: f64,
    ) -> Result<Self, Error> {
        let (mut value, mut push) = (x.clone(), x.clone());
        boxed.evaluate(problem, &x, &mut value)?;
        map(&mut push, [&x, &value, &boxed.lower, &boxed.upper], |[x, g, l, u]| {
            if x == if g > 0.0 { l } else { u } { g / FORBIDDING } else { 0.0 }
        });
        Ok(Self { x, push, margin })
    }

    /// For an affine G: the solution with a spring in place of each bound, as Mehrotra does it.
    pub fn cold(boxed: &mut Boxed, problem: &mut Problem<'_>) -> Result<Self, Error> {
        let mut step = vec![0.0; boxed.dim()];
        map(&mut step, [&boxed.lower, &boxed.upper], |[l, u]| clamp(0.0, l, u));
        let Self { mut x, push, .. } = Self::at(boxed, problem, step.clone(), 0.0)?;
        boxed.evaluate(problem, &x, &mut step)?;
        boxed.expect_unit_sizes();
        map(&mut boxed.system.shift, [&boxed.lower, &boxed.upper, &push], |[l, u, push]| {
            if l == u || push.abs() > 1.0 {
                f64::INFINITY
            } else {
                f64::from(l.is_finite() || u.is_finite())
            }
        });
        if boxed.system.factorise(1e-7).is_some() && boxed.system.solve_regularised(&mut step) {
            add_scaled(&mut x, -1.0, &step);
        }
        let outside = max([&x, &boxed.lower, &boxed.upper], |[x, l, u]| larger(l - x, x - u));
        let margin = (1.5 * outside).max(0.01 * max_norm(&x)).max(1e-3);
        Ok(Self { x, push, margin })
    }

    /// Moves the point inside the box, unless G is not finite there.
    pub fn inside(
        &self,
        boxed: &mut Boxed,
        problem: &mut Problem<'_>,
    ) -> Result<Option<Inside>, Error> {
        let (mut x, mut value) = (self.x.clone(), self.x.clone());
        for (i, x) in x.iter_mut().enumerate() {
            let (l, u) = (boxed.lower[i], boxed.upper[i]);
            let margin = larger(self.margin, 1e-12 * x.abs()).min(0.25 * (u - l));
            // A forbidding push calls for a slack as small, so that their product is like the others.
            let [below, above] =
                [self.push[i], -self.push[i]].map(|push| margin / larger(push, 1.0));
            *x = x.max(l + below).min(u - above);
        }
        if !boxed.is_affine() {
            boxed.normalise(&mut x);
        }
        if !boxed.evaluate(problem, &x, &mut value)? {
            return Ok(None);
        }

        let mut walls = Walls::new(&x, &value, [&boxed.lower, &boxed.upper]);
        let ordinary = |&i: &u32| {
            if self.push[i as usize].abs() > 1.0 { 0.0 } else { value[i as usize].abs() }
        };
        let mean = walls.unknown.iter().map(ordinary).sum::<f64>() / walls.len();
        let lift = larger(mean, 0.01 * self.margin);
        let forbidding = if max_norm(&self.push) > 1.0 { 2.0 * FORBIDDING } else { 0.0 };
        let [least, most] =
            [0.1 * lift, (WIDEST_PRODUCT * lift).max(forbidding)].map(|dual| dual * self.margin);
        walls
            .dual
            .iter_mut()
            .zip(&walls.slack)
            .for_each(|(a, s)| *a = clamp(*a + lift, least / s, most / s));
        Ok(Some(Inside { x, value, walls }))
    }
}
