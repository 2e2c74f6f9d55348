//! The certificate that decides whether a point x is a solution.
//!
//! Each row has a [residual] r, [terms] T that change with x and W in all, and a size s. Its
//! [class](classes) has [data] D, a slope γ, a growth and a floor U. The point passes if every row
//! passes three tests, which `docs/methods.md` states in full.
//!
//! ```text
//! backward error    r ≤ tolerance · T · min(1, 100/growth) + ε (W + U/s)
//! resolution        ε W s ≤ 10⁻⁴ γ D
//! cancellation      ε (W − |F|) s ≤ 10⁻⁶ max(T of the class, 10⁻⁶ D)
//! ```
//!
//! A case that a comment names is a test that fails without that line; see `tests/certificate`.

mod classes;
mod data;
mod prices;
mod residual;
mod terms;

use bregman::kernels::parallel::{map, max, sweep};
use bregman::kernels::{all_finite, larger, smaller};

use crate::operator::check_lengths;
use crate::reference::Reference;
use crate::units::Sizes;
use crate::{Blocks, Error, Errors, Problem};
pub(crate) use data::{LEAST_SLOPE, Side};
pub(crate) use residual::{polyhedral_net, unbalanced};
use terms::Terms;

/// ε, the rounding in a sum relative to its terms.
pub(crate) const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// The growth up to which terms count in full, which ordinary problems stay below.
const ORDINARY_GROWTH: f64 = 100.0;
/// Rounding must leave four digits of the data, and what cancels six of the terms.
const RESOLUTION: f64 = 1e-4;
const CANCELLATION: f64 = 1e-6;
/// Cases "a far bound": a held row's bound bears over this share of its terms, and no mere dust.
const HELD: f64 = 1e-3;

/// part / (part + whole), which keeps an error between 0 and 1.
#[inline(always)]
fn share(part: f64, whole: f64) -> f64 {
    if part <= 0.0 { 0.0 } else { part / (part + whole) }
}

/// The standard certificate of one problem, whose shared constraints must have been lifted.
#[derive(Debug)]
pub struct Certifier {
    pub(crate) blocks: Blocks,
    pub(crate) reference: Reference,
    pub(crate) sizes: Sizes,
    pub(crate) classes: Vec<data::Class>,
    pub(crate) terms: Terms,
    /// F plus what g adds to it, but for the reactions of bounds: at x, and at the reference point.
    pub(crate) net: Vec<f64>,
    pub(crate) load: Vec<f64>,
    /// 0 for a row that is held, and otherwise 1.
    pub(crate) free: Vec<f64>,
    /// What the tolerance multiplies in each row, and the row's error in the other two tests.
    pub(crate) scale: Vec<f64>,
    pub(crate) hidden: Vec<f64>,
    atol: f64,
}

impl Certifier {
    /// A certifier that is fitted to `start`, where F is `value`. It evaluates F a few times.
    pub fn new(problem: &mut Problem<'_>, start: &[f64], value: &[f64]) -> Result<Self, Error> {
        check_lengths(problem.dim(), start, value)?;
        let blocks = Blocks::new(problem.g())?;
        let reference = Reference::new(problem, start, value)?;
        let (sizes, terms) = (Sizes::new(problem, &blocks), Terms::new(&blocks));
        let [net, load, free, scale, hidden] = [(); 5].map(|()| vec![0.0; start.len()]);
        let (classes, atol) = (Vec::new(), 0.0);
        let mut this =
            Self { blocks, reference, sizes, classes, terms, net, load, free, scale, hidden, atol };
        this.fit(problem, start, value).map(|()| this)
    }

    /// Lets a row pass whose residual, in the caller's units, is surely at most `tolerance`.
    #[must_use]
    pub fn with_absolute_tolerance(self, tolerance: f64) -> Self {
        Self { atol: tolerance, ..self }
    }

    /// Measures the terms at x, where F is `f`. Without a matrix that takes two or three
    /// evaluations, and near a solution perhaps one Jacobian.
    pub fn fit(&mut self, problem: &mut Problem<'_>, x: &[f64], f: &[f64]) -> Result<(), Error> {
        check_lengths(self.net.len(), x, f)?;
        self.measure_terms(problem, [x, f])?;
        self.find_load(problem.g(), x)?;
        self.find_net(problem.g(), x, Some(f))?;
        let [lower, upper] = self.blocks.ends();
        let rows = [x, &self.net, lower, upper, &self.terms.all, &self.load];
        map(&mut self.free, rows, |[x, f, l, u, all, load]| {
            let least = HELD * all + data::DUST * load.abs();
            f64::from((l < u) & ((unbalanced([x, f, l, u]) > 0.0) | (f.abs() <= least)))
        });
        self.find_sizes(problem, x);
        self.measure_classes(x, f);
        self.apply_data(f, problem.linear_part().is_some());
        Ok(())
    }

    /// Sets the scale and adds the floor for the first test, and does the other two.
    fn apply_data(&mut self, f: &[f64], is_affine: bool) {
        let Self { classes, terms, free, sizes, scale, hidden, .. } = self;
        for (at, class) in &sizes.runs {
            let side = Side::of(classes, *class);
            let discount = smaller(ORDINARY_GROWTH / side.growth(), 1.0);
            let resolved = RESOLUTION * side.slope() * side.data();
            // Case "multipliers that outgrow an offset": the offset is data, but the terms are not.
            let uncancelled = CANCELLATION * side.terms().max(CANCELLATION * side.data());
            // Cases "a large closure with a follower", "the dust of differences": sizes mislead.
            let floor = if is_affine { side.floor() } else { 0.0 };
            sweep(
                [&terms.changing, f, free, &sizes.size].map(|row| &row[at.clone()]),
                [&mut *scale, hidden, &mut terms.all].map(|row| &mut row[at.clone()]),
                #[inline(always)]
                |[changing, f, free, s], [scale, hidden, all]| {
                    let error = |terms: f64, limit: f64| {
                        let rounding = ROUNDING * free * terms * s;
                        if rounding > limit { share(RESOLUTION * rounding, limit) } else { 0.0 }
                    };
                    *scale = discount * changing;
                    *hidden = larger(error(*all, resolved), error(*all - f.abs(), uncancelled));
                    *all += floor / s;
                    []
                },
            );
        }
    }

    /// The errors of x, with no evaluation: a certificate if x was last fitted, and else an estimate.
    /// Where a problem with multipliers has its own certificate, they are the constraints' alone.
    pub fn errors(&mut self, problem: &Problem<'_>, x: &[f64], f: &[f64]) -> Result<Errors, Error> {
        check_lengths(self.net.len(), x, f)?;
        if !(all_finite(x) && all_finite(f)) {
            return Ok(Errors { error: 1.0, gap: f64::MAX, stakes: 0.0 });
        }
        self.find_net(problem.g(), x, Some(f))?;
        let Self { blocks, terms, net, scale, hidden, .. } = &*self;
        let ([lower, upper], mut worst) = (blocks.ends(), blocks.outside_simplices(x));
        let first = if problem.has_certificate() { problem.own_dim() % x.len().max(1) } else { 0 };
        for (at, unit) in problem.row_units().filter(|(at, _)| at.start >= first) {
            let atol = self.atol * unit;
            let error = max(
                [x, net, lower, upper, scale, &terms.all, hidden].map(|row| &row[at.clone()]),
                #[inline(always)]
                |[x, f, l, u, scale, all, hidden]| {
                    let (residual, rounding) = (unbalanced([x, f, l, u]), ROUNDING * all);
                    // Case "a tolerance below rounding": the second share keeps it from being met.
                    let row = larger(share(residual - rounding, scale), share(residual, all));
                    let error = if residual + rounding < atol { 0.0 } else { larger(hidden, row) };
                    if (l <= x) & (x <= u) & (rounding < f64::INFINITY) { error } else { 1.0 }
                },
            );
            worst = if error.is_nan() { 1.0 } else { worst.max(error) };
        }
        Ok(Errors { error: worst, ..Errors::totals(blocks, x, net, &terms.changing) })
    }
}
