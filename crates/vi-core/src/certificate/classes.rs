//! The numbers of each class of rows. Sizes s make them comparable: x counts as x/s, and F as sF.

use bregman::kernels::parallel::{map, max};
use bregman::kernels::{larger, maxima, smaller, sweep};

use super::data::Class;
use super::{Certifier, ROUNDING, unbalanced};
use crate::{Errors, Problem};

/// A Jacobian waits for this average error, since rows outgrow their loads on the way too.
const NEAR: f64 = 1e-3;
/// The greatest size, and the reciprocal of the least.
const LARGEST: f64 = 1e150;

/// A row's residual at x⁰. Cases "a reward at its cap": what a bound now bears of it is spent.
#[inline(always)]
fn drive([x, x0, l, u, f, load, free]: [f64; 7]) -> f64 {
    free * larger(unbalanced([x0, load, l, u]) - (f.abs() - unbalanced([x, f, l, u])), 0.0)
}

impl Certifier {
    /// Takes the sizes of a nonlinear F from its Jacobian if that is worthwhile, and else from x.
    pub(super) fn find_sizes(&mut self, problem: &mut Problem<'_>, x: &[f64]) {
        let Self { sizes, blocks, reference, terms, net, load, free, .. } = self;
        let (x0, all, [lower, upper]) = (&reference.point, &terms.all, blocks.ends());
        if let Some(growth) = sizes.worthwhile_growth(problem)
            && max([all, free, load], |[all, free, q]| free * all - growth * q.abs()) > 0.0
            && let Errors { gap, stakes, .. } = Errors::totals(blocks, x, net, all)
            && (gap <= NEAR * stakes && x != x0)
        {
            // Case "a free numeraire": far out, the Jacobian would make a runaway look ordinary.
            sizes.sample(problem, blocks, reference.regular.as_ref().unwrap_or(x0));
        }
        if !sizes.are_balanced {
            // Cases "a large closure". With s² = |x|/(|J||x|), a symmetric |J| has a norm of 1.
            let rows = [x, x0, lower, upper, net, load, free, &terms.changing, all];
            map(&mut sizes.size, rows, |[x, x0, l, u, f, q, free, terms, all]| {
                let terms = drive([x, x0, l, u, f, q, free]) + if free > 0.0 { all } else { terms };
                smaller(larger(((x.abs() + (x - x0).abs()) / terms).sqrt(), 1.0 / LARGEST), LARGEST)
            });
        }
    }

    pub(super) fn measure_classes(&mut self, x: &[f64], value: &[f64]) {
        let Self { classes, sizes, blocks, reference, terms, net, load, free, .. } = self;
        classes.clear();
        classes.extend(sizes.stiffness.iter().map(|&k| Class { stiffness: k, ..Class::default() }));
        let (x0, g0, s, [l, u]) = (&reference.point, &reference.value, &sizes.size, blocks.ends());
        let rows = [x, x0, l, u, net, load, &terms.changing, &terms.all, free, s, value, g0];
        for (at, class) in &sizes.runs {
            let rows = rows.map(|row| &row[at.clone()]);
            let largest = maxima(
                rows,
                #[inline(always)]
                |[x, x0, l, u, f, q, terms, all, free, s, ..]| {
                    // Case "flows at capacity": a bound that holds x is data.
                    let fixed = if free > 0.0 { smaller(x.abs(), x0.abs()) } else { x.abs() };
                    let (drive, way, k) = (drive([x, x0, l, u, f, q, free]), x - x0, free * s);
                    [fixed / s, way.abs() / s, k * drive, k * q.abs(), k * terms, k * all]
                },
            );
            let [work, of_bounds, gap, energy] = sweep(
                rows,
                [],
                #[inline(always)]
                |[x, x0, l, u, f, q, _, all, free, _, g, g0], []| {
                    let (way, held) = (x - x0, 1.0 - free);
                    let error = unbalanced([x, f, l, u]) + ROUNDING * (all - held * f.abs());
                    [free * way * q, held * way * (q - f), way.abs() * error, way * (g - g0)]
                },
            );
            // Case "a price that a bound cancels": a bound is a constraint of the other side.
            classes[class ^ 1].work += of_bounds;
            let c = &mut classes[*class];
            (c.work, c.gap, c.energy) = (c.work + work, c.gap + gap, c.energy + energy);
            let Class { fixed, distance, drive, load, terms, all_terms, .. } = c;
            let numbers = [fixed, distance, drive, load, terms, all_terms];
            numbers.into_iter().zip(largest).for_each(|(most, here)| *most = most.max(here));
        }
    }
}
