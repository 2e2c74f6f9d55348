//! The terms of each row: T = |J||x − base| that change with x, and W = |J||x| + |F| in all.

use bregman::Convex;
use bregman::kernels::parallel::{map, sweep};
use bregman::kernels::{add_scaled, clamp, larger, max_norm};

use super::Certifier;
use crate::probe::{FINE_PROBE, PROBE, Prober, dither};
use crate::{Blocks, Error, Problem};

/// Case "a row with no terms in a ball": each row has this share of its block's terms.
const MIXED: f64 = 1e-3;
/// Case "a constant F in a ball": it counts as this share of itself, so that τ is long but finite.
const CONSTANT: f64 = 1e-6;
/// Case "any point will do": a stand-in for a length, or a slope, that is 0.
const TINY: f64 = 1e-100;

#[derive(Debug)]
pub(crate) struct Terms {
    pub changing: Vec<f64>,
    pub all: Vec<f64>,
    /// The size with which each coordinate counts in T.
    pub extent: Vec<f64>,
    /// τ for each block that is known only by its proximal map.
    pub steps: Vec<[Option<f64>; 2]>,
    /// Room for that map, and for the prices of the constraints' entries, each with its row.
    pub room: ([Vec<f64>; 2], Vec<(usize, f64)>),
    /// The box's nearest point to 0, unless that is 0.
    base: Option<Vec<f64>>,
}

impl Terms {
    pub fn new(blocks: &Blocks) -> Self {
        let [changing, all, extent] = [(); 3].map(|()| vec![0.0; blocks.bounds().dim()]);
        let base = Some(blocks.base()).filter(|base| max_norm(base) > 0.0);
        let steps = vec![[None; 2]; blocks.others().len()];
        Self { changing, all, extent, steps, room: Default::default(), base }
    }
}

impl Certifier {
    pub(super) fn measure_terms(
        &mut self,
        problem: &mut Problem<'_>,
        [x, value]: [&[f64]; 2],
    ) -> Result<(), Error> {
        let Self { blocks, terms: Terms { changing, all, extent, base, .. }, net, load, .. } = self;
        let [lower, upper] = blocks.ends();
        // Case "a box far from 0": moving the box must make nothing easier to pass.
        map(extent, [x, lower, upper], |[x, l, u]| (x - clamp(0.0, l, u)).abs());
        changing.fill(0.0);
        all.fill(0.0);
        if let Some(matrix) = problem.exact_jacobian(x, blocks)? {
            matrix.add_terms(problem.own_dim(), extent, changing);
            base.iter().for_each(|base| matrix.add_terms(problem.own_dim(), base, all));
        } else {
            let mut prober = Prober { problem, blocks, room: [net, load], z: x, value };
            for round in 0..if max_norm(extent) > 0.0 { 2 } else { 0 } {
                prober.probe(PROBE, |i| extent[i] * dither(i, round), changing)?;
            }
            if let Some(base) = base {
                prober.probe(FINE_PROBE, |i| base[i] * dither(i, 2).abs(), all)?;
            }
        }
        for &(ref at, [_, l2]) in blocks.penalties() {
            add_scaled(&mut changing[at.clone()], l2, &extent[at.clone()]);
        }
        sweep([changing, value], [all], |[changing, f], [all]| {
            *all += changing + f.abs();
            []
        });
        if let Some(a) = problem.constraint_matrix() {
            self.add_constraints(a, problem.own_dim(), [x, value]);
        }
        // A block known by its proximal map shares its terms, and τ moves it by its length.
        let Terms { changing, all, steps, .. } = &mut self.terms;
        for (at, steps) in self.blocks.others().iter().zip(steps) {
            let (changing, all) = (&mut changing[at.clone()], &mut all[at.clone()]);
            let [length, value] = [x, value].map(|row| max_norm(&row[at.clone()]));
            let terms = max_norm(changing).max(CONSTANT * value).max(TINY * length);
            let step = |l: f64| (l / larger(terms, TINY * l)).clamp(f64::MIN_POSITIVE, f64::MAX);
            // Cases "a prox that loses a short step" and "a tiny ball": at 0, no one τ is safe.
            let lengths = if length > 0.0 { [Some(length), None] } else { [Some(TINY), Some(1.0)] };
            *steps = lengths.map(|length| length.map(step));
            changing.iter_mut().for_each(|own| *own = own.max(MIXED * terms));
            // Case "an offset across a plane": a projection's rounding grows with the block.
            all.fill((max_norm(all) + terms) * (at.len() as f64).sqrt());
        }
        Ok(())
    }
}
