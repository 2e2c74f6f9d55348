//! The error of the whole. The rows alone would pass a point that is running away, or that bends a
//! stiff system wrongly, because its terms are huge. Its loads are not.

use std::ops::Range;

use bregman::kernels::{clamp, smaller, sweep, total};

use super::Errors;
use super::residual::{free_part, slack};
use super::share::{RESOLVED, ROUNDING, share, worst};
use crate::units;
use crate::{Blocks, Problem};

/// Sums over each [class](crate::Units::classes), so that a large one cannot hide a small one.
#[derive(Debug)]
pub(super) struct Whole {
    classes: Vec<(Range<usize>, usize)>,
    sums: Vec<[f64; 8]>,
    /// For each pair of classes, the most work that multipliers can do against F. Any more only
    /// cancels among themselves.
    most_work: Vec<f64>,
}

/// A row's gap, rounding, stake and load, and F at 0 with its sign and without. Each is weighted by
/// the row's coordinate. Then whether it has a load that rounding hides, or one that it does not.
#[inline(always)]
fn parts([z, f, l, u, terms, stake, load, at_origin]: [f64; 8]) -> [f64; 8] {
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
        f64::from((load > 0.0) & (rounding > RESOLVED * load)),
        f64::from((load > 0.0) & (rounding <= RESOLVED * load) & !firmly_held),
    ]
}

impl Whole {
    pub fn new(problem: &Problem<'_>, blocks: &Blocks) -> Self {
        // These blocks tie their coordinates together in ways that the matrix does not show.
        let tied = !(blocks.simplices().is_empty() && blocks.others().is_empty());
        let (own, dim) = (problem.own_dim(), problem.dim());
        // Multipliers are a side of their own, since they can grow with no effect on the rest.
        let by_part = |classes: &[u32]| {
            let class = |(i, class): (usize, &u32)| (class & !1) + u32::from(i >= own);
            units::runs(&Vec::from_iter(classes.iter().enumerate().map(class))).collect()
        };
        let classes: Vec<_> = match problem.linear_part() {
            Some(matrix) if tied => by_part(&units::parts(&matrix, blocks)),
            Some(matrix) if own < dim => by_part(&matrix.units().class),
            Some(matrix) => matrix.units().classes().collect(),
            None if problem.derivative.parts.len() == dim => by_part(&problem.derivative.parts),
            None => vec![(0..own, 0), (own..dim, 1)],
        };
        let count = classes.iter().map(|run| (run.1 | 1) + 1).max().unwrap_or(0);
        Self { classes, sums: vec![[0.0; 8]; count], most_work: vec![f64::INFINITY; count / 2] }
    }

    /// Takes note of F's own work in each coordinate, which is given if there are multipliers.
    pub fn limit_work(&mut self, work: &[f64]) {
        if !work.is_empty() {
            self.most_work.fill(0.0);
            for (at, class) in &self.classes {
                self.most_work[class / 2] += total(&work[at.clone()]);
            }
        }
    }

    /// The worst error of a class, and the gap and the stakes of all. Also the most by which a
    /// class's terms outweigh its loads.
    pub fn errors(&mut self, rows: [&[f64]; 8]) -> (Errors, f64) {
        self.sums.fill([0.0; 8]);
        for (at, class) in &self.classes {
            let run = sweep(
                rows.map(|x| &x[at.clone()]),
                [],
                #[inline(always)]
                |row, []| parts(row),
            );
            self.sums[*class].iter_mut().zip(run).for_each(|(sum, part)| *sum += part);
        }
        let (mut all, mut cancellation) = (Errors { error: 0.0, gap: 0.0, stakes: 0.0 }, 0f64);
        for (class, sums) in self.sums.iter().enumerate() {
            let [gap, rounding, stakes, loads, signed, unsigned, hidden, seen] = *sums;
            if loads == 0.0 && hidden > 0.0 && seen == 0.0 {
                // Coordinates with no load have run so far that no load can be felt.
                all.error = 1.0;
            }
            // The other side's loads do work on this one. With signs, its runaways cancel.
            let work = self.sums[class ^ 1][4].abs().min(self.most_work[class / 2]);
            let (stakes, loads, mut allowed) = (stakes + work, loads + work, rounding);
            if loads > 0.0 {
                // Loads that contradict each other do net work on a runaway, and that is its gap.
                allowed = rounding.min(RESOLVED * (loads - unsigned + signed.abs()));
                cancellation = cancellation.max(rounding / loads / ROUNDING);
                if rounding > RESOLVED * loads {
                    all.error = worst(all.error, share(rounding, loads));
                }
            }
            all.error = worst(all.error, share(gap - allowed, stakes));
            (all.gap, all.stakes) = (all.gap + gap, all.stakes + stakes);
        }
        (all, cancellation)
    }
}
