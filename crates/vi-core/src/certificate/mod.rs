//! The certificates that decide whether a point is a solution, and whether there is none.
//!
//! The standard one is a backward error. Each row's residual is compared with that row's own terms,
//! so no coordinate is compared with another and units do not matter. `docs/methods.md` states it
//! in full.

mod prober;
mod ray;
mod residual;
mod scale;
mod share;
mod snap;
mod whole;

use bregman::kernels::{all_finite, larger, max};

use crate::{Blocks, Error, Problem};
pub use ray::proves_infeasible;
use residual::{Residual, free_part};
use scale::Scale;
use share::{ROUNDING, share, worst};
use whole::Whole;

/// Terms count as scale up to this many times the loads that they cancel down to.
const CANCELLATION: f64 = 100.0;
/// The share of a single row's terms that may be rounding. Probes can miss most of those terms.
const SOLVED: f64 = 1e-11;

/// How far a point is from a solution. Both errors lie between 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Errors {
    /// The certificate, which is the worst of the rows' errors and the error of the whole.
    pub error: f64,
    /// The residuals, each weighted by how far its coordinate can go with it, and added up.
    pub gap: f64,
    /// The loads, weighted by the coordinates. The error of the whole is the gap over this.
    pub stakes: f64,
}

/// The standard certificate of one problem, whose shared constraints must have been lifted.
#[derive(Debug)]
pub struct Certifier {
    blocks: Blocks,
    scale: Scale,
    residual: Residual,
    whole: Whole,
}

impl Certifier {
    /// A certifier that is fitted to `start`, where F is `value`. It evaluates F a few times.
    pub fn new(problem: &mut Problem<'_>, start: &[f64], value: &[f64]) -> Result<Self, Error> {
        crate::operator::check_lengths(problem.dim(), start, value)?;
        let blocks = Blocks::new(problem.g())?;
        let mut residual = Residual::new(&blocks);
        let scale = Scale::new(problem, &blocks, &mut residual, start, value)?;
        let mut this = Self { whole: Whole::new(problem, &blocks), blocks, scale, residual };
        this.fit(problem, start, value)?;
        Ok(this)
    }

    /// Measures the terms of F at z, by two or three evaluations.
    pub fn fit(
        &mut self,
        problem: &mut Problem<'_>,
        z: &[f64],
        value: &[f64],
    ) -> Result<(), Error> {
        crate::operator::check_lengths(self.scale.rows.len(), z, value)?;
        if !problem.derivative.parts.is_empty() {
            self.whole = Whole::new(problem, &self.blocks);
        }
        self.scale.fit(problem, &self.blocks, &mut self.residual, z, value)?;
        self.whole.limit_work(&self.scale.own_work);
        Ok(())
    }

    /// The size of the terms of each component of F that change with z, at the point last fitted.
    pub fn scale(&self) -> &[f64] {
        &self.scale.rows
    }

    /// The errors of z, with no evaluation. They are a certificate if z was the point last fitted,
    /// and an estimate otherwise.
    pub fn errors(
        &mut self,
        problem: &Problem<'_>,
        z: &[f64],
        value: &[f64],
    ) -> Result<Errors, Error> {
        crate::operator::check_lengths(self.scale.rows.len(), z, value)?;
        if !(all_finite(z) && all_finite(value)) {
            return Ok(Errors { error: 1.0, gap: f64::MAX, stakes: 0.0 });
        }
        let Scale { rows, terms, load, stakes, at_origin, .. } = &self.scale;
        let (net, outside) =
            self.residual.net(problem.g(), &self.blocks, value, [z, rows, terms])?;
        let (lower, upper) = (self.blocks.bounds().lower(), self.blocks.bounds().upper());
        let worst_row = max(
            [z, net, lower, upper, rows, terms],
            #[inline(always)]
            |[z, f, l, u, scale, terms]| {
                let residual = free_part([z, f, l, u]);
                // An offset counts as rounding, never as scale. No tolerance is met below rounding.
                let error = share(residual - ROUNDING * terms, scale);
                if (l <= z) & (z <= u) { larger(share(residual, terms), error) } else { 1.0 }
            },
        );
        let inputs = [z, net, lower, upper, terms, stakes, load, at_origin];
        let (whole, cancellation) = self.whole.errors(inputs);
        let mut error = worst(worst(worst_row, outside.max(self.scale.blur)), whole.error);
        if cancellation > CANCELLATION {
            // The whole overlooks a row whose own coordinate is small, even as the others run away.
            let discount = CANCELLATION / cancellation;
            let row = |[z, f, l, u, terms]: [f64; 5]| {
                share(free_part([z, f, l, u]) - SOLVED * terms, discount * terms)
            };
            error = worst(error, max([z, net, lower, upper, terms], row));
        }
        Ok(Errors { error, ..whole })
    }
}
