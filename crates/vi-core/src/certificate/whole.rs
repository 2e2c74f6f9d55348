//! The error of the whole. The rows alone would pass a point that is running away, or that bends a
//! stiff system wrongly, because its terms are huge. Its loads are not.

use std::ops::Range;

use bregman::kernels::{clamp, smaller, sweep};

use super::residual::{free_part, slack};
use super::share::{RESOLVED, ROUNDING, share, worst};
use crate::{Blocks, Problem};

/// Sums over each [class](crate::Units::classes), so that a large one cannot hide a small one.
#[derive(Debug)]
pub(super) struct Whole {
    classes: Vec<(Range<usize>, usize)>,
    sums: Vec<[f64; 6]>,
}

/// A row's gap, rounding, stake and load, and F at 0 with its sign and without, each times its coordinate.
#[inline(always)]
fn parts([z, f, l, u, terms, stake, load, at_origin]: [f64; 8]) -> [f64; 6] {
    let moved = z - clamp(0.0, l, u);
    let gap = free_part([z, f, l, u]) * smaller(moved.abs(), slack([z, f, l, u]));
    let signed = if at_origin.abs() < f64::INFINITY { at_origin * moved } else { 0.0 };
    let firmly_held = (gap == 0.0) & (f.abs() > ROUNDING * terms);
    let rounding = if firmly_held { 0.0 } else { ROUNDING * terms };
    [
        gap,
        rounding * moved.abs(),
        stake * moved.abs(),
        smaller(load, f64::MAX) * moved.abs(),
        signed,
        signed.abs(),
    ]
}

impl Whole {
    pub fn new(problem: &Problem<'_>, blocks: &Blocks) -> Self {
        // These blocks tie their coordinates together in ways that the matrix does not show.
        let tied = !(blocks.simplices().is_empty() && blocks.others().is_empty());
        let (own, dim) = (problem.own_dim(), problem.dim());
        let classes: Vec<_> = match problem.linear_part().filter(|_| !tied) {
            Some(matrix) => matrix.units().classes().collect(),
            None => vec![(0..own, 0), (own..dim, 1)],
        };
        let count = classes.iter().map(|run| (run.1 | 1) + 1).max().unwrap_or(0);
        Self { classes, sums: vec![[0.0; 6]; count] }
    }

    /// The worst error of a class, and the gap and the stakes of all.
    pub fn errors(&mut self, rows: [&[f64]; 8], most_work: f64) -> [f64; 3] {
        self.sums.fill([0.0; 6]);
        for (at, class) in &self.classes {
            let run = sweep(
                rows.map(|x| &x[at.clone()]),
                [],
                #[inline(always)]
                |row, []| parts(row),
            );
            self.sums[*class].iter_mut().zip(run).for_each(|(sum, part)| *sum += part);
        }
        let mut all = [0.0; 3];
        for (class, &[gap, rounding, stakes, loads, signed, unsigned]) in
            self.sums.iter().enumerate()
        {
            // The other side's loads do work on this one. With signs, its runaways cancel.
            let work = self.sums[class ^ 1][4].abs().min(most_work);
            let hidden = loads + work > 0.0 && rounding > RESOLVED * (loads + work);
            // Loads that contradict each other do net work on a runaway, and that work is its gap.
            let net_work = loads - unsigned + signed.abs() + work;
            let allowed =
                if loads + work > 0.0 { rounding.min(RESOLVED * net_work) } else { rounding };
            let error = share(gap - allowed, stakes + work);
            let error = if hidden { error.max(share(rounding, loads + work)) } else { error };
            all = [worst(all[0], error), all[1] + gap, all[2] + stakes + work];
        }
        all
    }
}
