//! Where a path begins: well inside the box, with products of slack and dual that are alike.

use bregman::kernels::{add_scaled, clamp, larger, map, max, max_norm};
use vi_core::Error;

use super::box_form::{BoxForm, Operator};
use super::slacks::Slacks;
use crate::collect;

parameters! {
    /// In our units a push against a bound is about 1. One above this only forbids a choice.
    forbidding: f64 = 1e3,
    /// The range of products of slack and dual, over the usual one. Far bounds would swamp μ.
    products: [f64; 2] = [0.1, 100.0],
    /// The regularisation of the first solve.
    regularisation: f64 = 1e-7,
    /// The margin is the largest of these times the worst violation, the point's size, and 1.
    margin: [f64; 3] = [1.5, 0.01, 1e-3],
    /// It stays between the first share of the coordinate and the second of its box's width.
    room: [f64; 2] = [1e-12, 0.25],
    /// The least that is added to each dual, as a share of the margin.
    least_dual: f64 = 0.01,
}

/// A point from which to start, and how far inside the box to move it.
pub(super) struct Start {
    pub x: Vec<f64>,
    /// How hard G pushes each unknown against a bound that it is on, as a multiple of a forbidding one.
    pub push: Vec<f64>,
    pub margin: f64,
}

/// G at x, and its pushes.
fn pushes(op: &mut Operator<'_, '_>, x: &[f64]) -> Result<[Vec<f64>; 2], Error> {
    let mut value = x.to_vec();
    op.evaluate(x, &mut value)?;
    let push = collect([x, &value, &op.form.lower, &op.form.upper], |[x, g, l, u]| {
        if x == if g > 0.0 { l } else { u } { g / PARAMETERS.forbidding } else { 0.0 }
    });
    Ok([value, push])
}

impl Start {
    pub fn at(op: &mut Operator<'_, '_>, x: Vec<f64>, margin: f64) -> Result<Self, Error> {
        pushes(op, &x).map(|[_, push]| Self { x, push, margin })
    }

    /// For an affine G: the solution with a spring in place of each bound, as Mehrotra does it.
    pub fn cold(op: &mut Operator<'_, '_>) -> Result<Self, Error> {
        let mut x = collect([&op.form.lower, &op.form.upper], |[l, u]| clamp(0.0, l, u));
        let [mut step, push] = pushes(op, &x)?;
        op.form.expect_unit_sizes();
        let BoxForm { system, lower, upper, .. } = &mut *op.form;
        map(&mut system.shift, [lower, upper, &push], |[l, u, push]| {
            let spring = f64::from(l.is_finite() || u.is_finite());
            if l == u || push.abs() > 1.0 { f64::INFINITY } else { spring }
        });
        let is_factorised = system.factorise(PARAMETERS.regularisation).is_some();
        if is_factorised && system.solve_regularised(&mut step) {
            add_scaled(&mut x, -1.0, &step);
        }
        let outside = max([&x, lower, upper], |[x, l, u]| larger(l - x, x - u));
        let [of_violation, of_size, least] = PARAMETERS.margin;
        let margin = (of_violation * outside).max(of_size * max_norm(&x)).max(least);
        Ok(Self { x, push, margin })
    }

    /// The point, moved inside the box.
    pub fn inside(&self, form: &BoxForm) -> Vec<f64> {
        let [of_point, of_width] = PARAMETERS.room;
        collect([&self.x, &self.push, &form.lower, &form.upper], |[x, push, l, u]| {
            let margin = larger(self.margin, of_point * x.abs()).min(of_width * (u - l));
            // A forbidding push calls for a slack as small, so that their product is like the others.
            x.max(l + margin / larger(push, 1.0)).min(u - margin / larger(-push, 1.0))
        })
    }

    /// The bounds around that point, where G is `value`.
    pub fn slacks(&self, form: &BoxForm, x: &[f64], value: &[f64]) -> Slacks {
        let mut slacks = Slacks::new(x, value, [&form.lower, &form.upper]);
        let ordinary = |i: usize| if self.push[i].abs() > 1.0 { 0.0 } else { value[i].abs() };
        let mean = slacks.unknown.iter().map(|&i| ordinary(i as usize)).sum::<f64>() / slacks.len();
        let lift = larger(mean, PARAMETERS.least_dual * self.margin);
        let forbidding = if max_norm(&self.push) > 1.0 { 2.0 * PARAMETERS.forbidding } else { 0.0 };
        let [least, most] = PARAMETERS.products.map(|product| product * lift);
        let [least, most] = [least, most.max(forbidding)].map(|dual| dual * self.margin);
        let each = slacks.dual.iter_mut().zip(&slacks.slack);
        each.for_each(|(a, s)| *a = clamp(*a + lift, least / s, most / s));
        slacks
    }
}
