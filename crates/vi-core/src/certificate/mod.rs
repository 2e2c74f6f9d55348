//! The certificate that decides whether a point is a solution.
//!
//! With each row's residual r, its terms T, what rounding acts on W, its floor U and its data D, a
//! point passes if every row meets both of these. `docs/methods.md` defines them all.
//!
//! ```text
//! r ≤ tolerance · T · min(1, 100/growth) + ε (W + U)     a backward error
//! ε W ≤ 10⁻⁴ D,    ε (W − |F|) ≤ 10⁻⁶ T                  rounding hides neither
//! ```

mod data;
mod residual;
mod terms;

use bregman::kernels::parallel::{map, max, sum, sweep};
use bregman::kernels::{all_finite, larger, smaller};

use crate::operator::check_lengths;
use crate::reference::Reference;
use crate::{Blocks, Error, Errors, Problem, Units};
use data::{Class, ORDINARY_GROWTH};
pub(crate) use residual::{OF_RESIDUAL, Residual, polyhedral_net, unbalanced};
use terms::Terms;

/// A Jacobian is sampled for its units once the average error is `NEAR`, if some row has outgrown its
/// own load by the first number of a pair, and it takes at most the second in evaluations.
const WORTHWHILE: [[f64; 2]; 2] = [[ORDINARY_GROWTH, 102.0], [1e6, 2002.0]];
const NEAR: f64 = 1e-3;
/// ε, the rounding in a sum relative to its terms.
pub(crate) const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// part / (part + whole), which keeps an error between 0 and 1.
#[inline(always)]
pub(crate) fn share(part: f64, whole: f64) -> f64 {
    if part <= 0.0 { 0.0 } else { part / (part + whole) }
}

/// The standard certificate of one problem, whose shared constraints must have been lifted.
#[derive(Debug)]
pub struct Certifier {
    pub(crate) blocks: Blocks,
    pub(crate) terms: Terms,
    pub(crate) residual: Residual,
    pub(crate) reference: Reference,
    /// 1 for a row that no bound holds, and otherwise 0.
    pub(crate) free: Vec<f64>,
    /// What the tolerance multiplies in each row.
    pub(crate) scale: Vec<f64>,
    /// The error of a row whose rounding hides its data, and otherwise 0.
    hidden: Vec<f64>,
    units: Option<Units>,
    classes: Vec<Class>,
    growth: f64,
    is_affine: bool,
    is_sampled: bool,
    absolute_tolerance: f64,
}

impl Certifier {
    /// A certifier that is fitted to `start`, where F is `value`. It evaluates F a few times.
    pub fn new(problem: &mut Problem<'_>, start: &[f64], value: &[f64]) -> Result<Self, Error> {
        check_lengths(problem.dim(), start, value)?;
        let (blocks, zeros) = (Blocks::new(problem.g())?, || vec![0.0; start.len()]);
        let units = problem.linear_part().map(|matrix| matrix.units_on(&blocks));
        let mut this = Self {
            terms: Terms::new(&blocks),
            residual: Residual::new(&blocks),
            reference: Reference::new(problem, start, value)?,
            free: zeros(),
            scale: zeros(),
            hidden: zeros(),
            classes: Vec::new(),
            growth: 0.0,
            is_affine: units.is_some(),
            is_sampled: units.is_some(),
            absolute_tolerance: 0.0,
            blocks,
            units,
        };
        this.fit(problem, start, value).map(|()| this)
    }

    /// Lets a row pass whose residual, in the caller's units, is surely at most `tolerance`.
    #[must_use]
    pub fn with_absolute_tolerance(self, tolerance: f64) -> Self {
        Self { absolute_tolerance: tolerance, ..self }
    }

    /// Measures the terms of F at z. Unless F has a matrix, that takes two or three evaluations,
    /// and near a solution perhaps one Jacobian.
    pub fn fit(
        &mut self,
        problem: &mut Problem<'_>,
        z: &[f64],
        value: &[f64],
    ) -> Result<(), Error> {
        check_lengths(self.scale().len(), z, value)?;
        let Self { blocks, terms, residual, reference, free, .. } = self;
        terms.measure(problem, blocks, residual, [z, value, &reference.value])?;
        let (g, lower, upper) = (problem.g(), blocks.bounds().lower(), blocks.bounds().upper());
        let net = residual.net(g, blocks, terms, [z, z, value], OF_RESIDUAL)?;
        let Errors { gap, stakes, .. } = Errors::totals(blocks, z, net, &terms.all);
        map(free, [z, net, lower, upper, &terms.all], |[z, f, l, u, all]| {
            f64::from((l < u) & ((unbalanced([z, f, l, u]) > 0.0) | (f.abs() <= ROUNDING * all)))
        });
        let load = residual.load(g, blocks, terms, z, reference)?;
        // Cases "a forbidding cost" and "beside a pole": neither is data that z has to meet. Case
        // "a load that is held off": one that has been met is, though its coordinate never moved.
        sweep([z, &reference.point, free, &terms.all], [load], |[z, x0, free, all], [load]| {
            *load = smaller(load.abs(), if z == x0 { all } else { free * all }).copysign(*load);
            []
        });
        let is_due = |[growth, evaluations]: [f64; 2]| {
            let outgrown =
                |[all, free, load]: [f64; 3]| f64::from(free * all > growth * load.abs());
            problem.jacobian_cost().0 <= evaluations
                && sum([&terms.all, free, load], outgrown) > 0.0
        };
        // Case "nothing at stake": far from x⁰, the gap and the stakes may both be 0.
        let is_near = gap < NEAR * stakes || (gap == 0.0 && z != reference.point);
        if !self.is_sampled && is_near && WORTHWHILE.into_iter().any(is_due) {
            // Case "a free numeraire": far out, the Jacobian would make a runaway look ordinary.
            let regular = reference.regular.as_ref().unwrap_or(&reference.point);
            let matrix = problem.jacobian(regular, blocks).unwrap_or_default();
            (self.units, self.is_sampled) = (matrix.map(|matrix| matrix.units_on(blocks)), true);
        }
        self.weigh(problem, z, value);
        Ok(())
    }

    /// The size of the terms of each component of F that change with z, at the point last fitted.
    pub fn scale(&self) -> &[f64] {
        &self.terms.changing
    }

    /// How many times those terms exceed the problem's data, at most.
    #[doc(hidden)]
    pub fn growth(&self) -> f64 {
        self.growth
    }

    /// The errors of z, with no evaluation. They are a certificate if z was the point last fitted,
    /// and an estimate otherwise. Where the problem has a certificate of its own and multipliers,
    /// the error is that of the constraints alone.
    pub fn errors(
        &mut self,
        problem: &Problem<'_>,
        z: &[f64],
        value: &[f64],
    ) -> Result<Errors, Error> {
        check_lengths(self.scale().len(), z, value)?;
        if !(all_finite(z) && all_finite(value)) {
            return Ok(Errors { error: 1.0, gap: f64::MAX, stakes: 0.0 });
        }
        let Self { blocks, terms, residual, scale, hidden, .. } = self;
        let net = residual.net(problem.g(), blocks, terms, [z, z, value], OF_RESIDUAL)?;
        let (lower, upper) = (blocks.bounds().lower(), blocks.bounds().upper());
        let first = if problem.has_certificate() { problem.own_dim() % z.len().max(1) } else { 0 };
        let mut worst = blocks.outside_simplices(z);
        for (at, unit) in problem.row_units().filter(|(at, _)| at.start >= first) {
            let rows = [z, net, lower, upper, scale, &terms.all, hidden];
            let absolute = self.absolute_tolerance * unit;
            let error = max(
                rows.map(|x| &x[at.clone()]),
                #[inline(always)]
                |[z, f, l, u, scale, rounded, hidden]| {
                    let (residual, rounding) = (unbalanced([z, f, l, u]), ROUNDING * rounded);
                    // The second share is there because no tolerance can be met below rounding.
                    let error = larger(share(residual - rounding, scale), share(residual, rounded));
                    let error =
                        if residual + rounding < absolute { 0.0 } else { larger(hidden, error) };
                    if (l <= z) & (z <= u) & (rounding < f64::INFINITY) { error } else { 1.0 }
                },
            );
            worst = if error.is_nan() { 1.0 } else { worst.max(error) };
        }
        Ok(Errors { error: worst, ..Errors::totals(blocks, z, net, &terms.changing) })
    }
}
