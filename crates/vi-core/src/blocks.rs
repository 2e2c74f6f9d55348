//! What g says of itself, coordinate by coordinate.

use std::convert::Infallible;
use std::ops::Range;

use bregman::kernels::{clamp, larger, map, scale, sweep};
use bregman::sets::Bounds;
use bregman::{Convex, Require, Shape};

use crate::Error;

/// The blocks of a set or function, sorted by their kind.
#[derive(Clone, Debug)]
pub struct Blocks {
    bounds: Bounds,
    simplices: Vec<(Range<usize>, f64)>,
    penalties: Vec<(Range<usize>, [f64; 2])>,
    others: Vec<Range<usize>>,
}

impl Blocks {
    /// The blocks of g.
    pub fn new(g: &dyn Convex) -> Result<Self, Error> {
        let (mut simplices, mut penalties, mut others) = (vec![], vec![], vec![]);
        if let Some(bounds) = g.as_bounds() {
            return Ok(Self { bounds: bounds.clone(), simplices, penalties, others });
        }
        let (mut low, mut high) = (Vec::new(), Vec::new());
        Require::memory(g.dim())?;
        let Ok(()) = g.try_for_each_block(|at, block| {
            let (end, mut ends) = (at.end, [f64::NEG_INFINITY, f64::INFINITY]);
            match block.shape() {
                Shape::Bounds { lower, upper } => {
                    low.extend_from_slice(lower);
                    high.extend_from_slice(upper);
                }
                Shape::Simplex { total: 0.0 } => ends = [0.0; 2],
                Shape::Simplex { total } => {
                    ends[0] = 0.0;
                    simplices.push((at, total));
                }
                Shape::ElasticNet { l1, l2 } => penalties.push((at, [l1, l2])),
                _ => others.push(at),
            }
            low.resize(end, ends[0]);
            high.resize(end, ends[1]);
            Ok::<_, Infallible>(())
        });
        Require::length("the blocks of the set", g.dim(), low.len())?;
        Ok(Self { bounds: Bounds::new(low, high)?, simplices, penalties, others })
    }

    /// The box of each coordinate: its own, z ≥ 0 on a simplex, and none elsewhere.
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// Its lower and upper ends.
    pub(crate) fn ends(&self) -> [&[f64]; 2] {
        [self.bounds.lower(), self.bounds.upper()]
    }

    /// The coordinates and the total of each simplex.
    pub fn simplices(&self) -> &[(Range<usize>, f64)] {
        &self.simplices
    }

    /// The coordinates of each elastic net, with its ℓ1 and ℓ2 weights.
    pub fn penalties(&self) -> &[(Range<usize>, [f64; 2])] {
        &self.penalties
    }

    /// The coordinates of each block that is known only by its proximal map.
    pub fn others(&self) -> &[Range<usize>] {
        &self.others
    }

    /// The blocks whose coordinates g ties together.
    pub(crate) fn tied(&self) -> impl Iterator<Item = &Range<usize>> {
        self.simplices.iter().map(|(at, _)| at).chain(&self.others)
    }

    /// Visits [the other blocks](Self::others) of g, each with its place among them.
    pub(crate) fn try_for_each_other(
        &self,
        g: &dyn Convex,
        mut visit: impl FnMut(usize, Range<usize>, &dyn Convex) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut others = self.others.iter().enumerate().peekable();
        if others.peek().is_none() {
            return Ok(());
        }
        g.try_for_each_block(|at, block| {
            others.next_if(|(_, other)| **other == at).map_or(Ok(()), |(k, _)| visit(k, at, block))
        })
    }

    /// By what share of its total z misses a simplex, beyond rounding.
    pub(crate) fn outside_simplices(&self, z: &[f64]) -> f64 {
        let miss = |(at, total): &(Range<usize>, f64)| {
            (bregman::kernels::total(&z[at.clone()]) / total - 1.0).abs()
                - at.len() as f64 * f64::EPSILON
        };
        self.simplices.iter().map(miss).fold(0.0, f64::max).min(1.0)
    }

    /// The point of the box that is nearest 0.
    pub fn base(&self) -> Vec<f64> {
        let mut base = vec![0.0; self.bounds.dim()];
        map(&mut base, [self.bounds.lower(), self.bounds.upper()], |[l, u]| clamp(0.0, l, u));
        base
    }

    /// Projects the blocks that [`restore`](Self::restore) leaves alone.
    pub(crate) fn project_others(
        &self,
        g: &dyn Convex,
        z: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<(), Error> {
        if !self.others.is_empty() {
            g.prox(f64::MIN_POSITIVE, z, scratch)?;
            self.others.iter().for_each(|at| z[at.clone()].copy_from_slice(&scratch[at.clone()]));
        }
        Ok(())
    }

    /// Puts a point that has strayed a little back in the boxes and simplices. Unlike a
    /// projection, this keeps zeros. The point may leave out its last blocks.
    pub fn restore(&self, z: &mut [f64]) {
        let len = z.len().min(self.bounds.dim());
        let (lower, upper) = (&self.bounds.lower()[..len], &self.bounds.upper()[..len]);
        sweep([lower, upper], [z], |[l, u], [z]| {
            *z = clamp(*z, l, u);
            []
        });
        for (at, total) in &self.simplices {
            let Some(block) = z.get_mut(at.clone()) else { continue };
            match bregman::kernels::total(block) {
                sum if sum > 0.0 => scale(block, total / larger(sum, total * 1e-300)),
                _ => block.fill(total / at.len() as f64),
            }
        }
    }
}
