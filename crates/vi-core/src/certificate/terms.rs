//! The terms of each row: T = |J||x − base|, and W = |J||x| + |F|.

use bregman::Convex;
use bregman::kernels::parallel::{map, sweep};
use bregman::kernels::{add_scaled, clamp, copy, larger, max_norm};

use super::{Residual, polyhedral_net, unbalanced};
use crate::probe::{FINE_PROBE, PROBE, Prober, dither};
use crate::reference::DUST;
use crate::units::{Entries, quantile};
use crate::{Blocks, Error, Jacobian, Problem};

/// A multiplier counts as up to this many times the change in it that would move its row.
const PRICES: f64 = 10.0;
/// Case "a row with no terms in a ball": each row has this share of its block's terms.
const MIXED: f64 = 1e-3;
/// Case "a constant F in a ball": it counts as this share of itself, so that τ is long but finite.
const CONSTANT: f64 = 1e-6;
/// The share of the load below which such a block is not taken to bear anything.
const UNBORNE: f64 = 1e-3;
/// A stand-in for a length, or a slope, that is 0.
const TINY: f64 = 1e-100;

#[derive(Debug)]
pub(crate) struct Terms {
    /// T, the terms that change with z, and W, all of them. Weighing adds the floor to W.
    pub changing: Vec<f64>,
    pub all: Vec<f64>,
    /// The size with which each coordinate counts in T.
    pub extent: Vec<f64>,
    /// τ for each block that is known only by its proximal map.
    pub steps: Vec<[Option<f64>; 2]>,
    /// The box's nearest point to 0, unless that is 0.
    base: Option<Vec<f64>>,
    prices: Vec<f64>,
}

impl Terms {
    pub fn new(blocks: &Blocks) -> Self {
        let [changing, all, extent] = [(); 3].map(|()| vec![0.0; blocks.bounds().dim()]);
        let base = Some(blocks.base()).filter(|base| max_norm(base) > 0.0);
        let steps = vec![[None; 2]; blocks.others().len()];
        Self { changing, all, extent, steps, base, prices: Vec::new() }
    }

    /// Measures the terms at z, where F is `value`. It is `load` at the reference point.
    pub fn measure(
        &mut self,
        problem: &mut Problem<'_>,
        blocks: &Blocks,
        Residual { input, output, .. }: &mut Residual,
        [z, value, load]: [&[f64]; 3],
    ) -> Result<(), Error> {
        let Self { changing, all, extent, base, .. } = self;
        let (lower, upper) = (blocks.bounds().lower(), blocks.bounds().upper());
        // Case "a box far from 0": moving the box must make nothing easier to pass.
        map(extent, [z, lower, upper], |[z, l, u]| (z - clamp(0.0, l, u)).abs());
        changing.fill(0.0);
        all.fill(0.0);
        if let Some(matrix) = problem.exact_jacobian(z, blocks)? {
            matrix.add_terms(problem.own_dim(), extent, changing);
            base.iter().for_each(|base| matrix.add_terms(problem.own_dim(), base, all));
        } else {
            let mut prober = Prober { problem, blocks, room: [input, output], z, value };
            for round in 0..if max_norm(extent) > 0.0 { 2 } else { 0 } {
                prober.probe(PROBE, |i| extent[i] * dither(i, round), changing)?;
            }
            if let Some(base) = base {
                prober.probe(FINE_PROBE, |i| base[i] * dither(i, 2).abs(), all)?;
            }
        }
        for &(ref at, [l1, l2]) in blocks.penalties() {
            add_scaled(&mut changing[at.clone()], l2, &extent[at.clone()]);
            all[at.clone()].iter_mut().for_each(|all| *all += l1);
        }
        sweep([changing, value], [all], |[changing, f], [all]| {
            *all += changing + f.abs();
            []
        });
        if let Some(coupling) = problem.constraint_matrix() {
            // Case "a linear program": what the set bears gives the prices a size.
            copy(input, value);
            polyhedral_net(blocks, z, input);
            map(output, [z, input, lower, upper], |row @ [_, f, ..]| f.abs() - unbalanced(row));
            // Case "inside a cone": there F is only what is left to be solved, which is far below the load.
            for j in blocks.others().iter().cloned().flatten() {
                output[j] = larger(value[j].abs() - UNBORNE * load[j].abs(), 0.0);
            }
            // Case "a fixed coordinate under an offset": beyond the load, it is the multipliers' own doing.
            map(input, [output, load], |[reaction, load]| reaction.min(load * load / reaction));
            self.add_multipliers(coupling, problem.own_dim(), z, input);
        }
        self.mix_blocks(blocks, z, value);
        Ok(())
    }

    /// Adds the terms Aᵀμ and Az. Case "an offset under an equality": a multiplier may only be
    /// cancelling a constant in F, so it counts no further than the prices of its row.
    fn add_multipliers(&mut self, coupling: &Jacobian, own: usize, z: &[f64], borne: &mut [f64]) {
        let Self { changing, all, extent, prices, .. } = self;
        extent[own..].fill(0.0);
        // Case "a row of basic columns": it has no price until those of the other rows count too.
        for _ in 0..2 {
            let mut row = own;
            let close = |row: usize, prices: &mut Vec<f64>, extent: &mut [f64]| {
                extent[row] = extent[row].max(z[row].abs().min(PRICES * quantile(prices, 0.25)));
                prices.clear();
            };
            coupling.for_each_stored(|k, j, entry, _| {
                if k != row {
                    close(std::mem::replace(&mut row, k), prices, extent);
                }
                let terms = changing[j] + borne[j];
                if terms > 0.0 && z[k] != 0.0 && extent[k] == 0.0 {
                    prices.push(terms / entry.abs());
                }
            });
            close(row, prices, extent);
            if (own..z.len()).all(|k| z[k] == 0.0 || extent[k] > 0.0) {
                break;
            }
            coupling.for_each_stored(|k, j, entry, _| borne[j] += entry.abs() * extent[k]);
        }
        changing[own..].fill(0.0);
        coupling.for_each_stored(|k, j, entry, _| {
            changing[j] += entry.abs() * extent[k];
            changing[k] += entry.abs() * extent[j];
            all[j] += (entry * z[k]).abs();
            all[k] += (entry * z[j]).abs();
        });
    }

    /// Shares out the terms of each block that is known only by its proximal map, and sets its τ so
    /// that they move it by its own length.
    fn mix_blocks(&mut self, blocks: &Blocks, z: &[f64], value: &[f64]) {
        for (at, steps) in blocks.others().iter().zip(&mut self.steps) {
            let (changing, all) = (&mut self.changing[at.clone()], &mut self.all[at.clone()]);
            let [length, value] = [z, value].map(|x| max_norm(&x[at.clone()]));
            let length = if length < DUST { 0.0 } else { length };
            let terms = max_norm(changing).max(CONSTANT * value).max(TINY * length);
            let step = |x: f64| (x / larger(terms, TINY * x)).clamp(f64::MIN_POSITIVE, f64::MAX);
            // Case "a prox that loses a short step": at 0 nothing says which τ is long, so try two.
            let lengths = if length > 0.0 { [Some(length), None] } else { [Some(TINY), Some(1.0)] };
            *steps = lengths.map(|length| length.map(step));
            changing.iter_mut().for_each(|own| *own = own.max(MIXED * terms));
            all.fill((max_norm(all) + terms) * (at.len() as f64).sqrt());
        }
    }
}
