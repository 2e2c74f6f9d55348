//! The terms Aᵀμ and Az of shared constraints.
//!
//! Case "an offset under an equality": a multiplier may only be cancelling a constant in F. So it
//! counts in T no further than its row's *price*, the change in it that would move the coordinates.

use bregman::kernels::parallel::map;
use bregman::kernels::{copy, larger};

use super::{Certifier, Terms, polyhedral_net, unbalanced};
use crate::Jacobian;
use crate::units::Entries;

/// A row's price is the lower quartile of its coordinates', and μ counts as up to so many times it.
const PRICES: f64 = 10.0;
/// Case "inside a cone": below this share of the load, F is only what is left to be solved.
const UNBORNE: f64 = 1e-3;

impl Certifier {
    /// The multipliers follow the first `own` coordinates.
    pub(super) fn add_constraints(&mut self, a: &Jacobian, own: usize, [x, value]: [&[f64]; 2]) {
        let Self { blocks, reference, terms, net, load: reaction, .. } = self;
        let Terms { changing, all, extent, room: (_, prices), .. } = terms;
        // Case "a linear program": where F has no terms, it is g that holds x in place.
        copy(net, value);
        polyhedral_net(blocks, [x; 2], net);
        let [lower, upper] = blocks.ends();
        map(reaction, [x, net, lower, upper], |row @ [_, f, ..]| f.abs() - unbalanced(row));
        // Case "basis pursuit": a kink holds a coordinate at 0 as a bound would.
        for (at, [l1, _]) in blocks.penalties() {
            let at_kink = at.clone().filter(|&j| x[j] == 0.0);
            at_kink.for_each(|j| reaction[j] = larger(l1 - value[j].abs(), 0.0));
        }
        for j in blocks.others().iter().cloned().flatten() {
            reaction[j] = larger(value[j].abs() - UNBORNE * reference.value[j].abs(), 0.0);
        }
        extent[own..].fill(0.0);
        changing[own..].fill(0.0);
        a.for_each_stored(|k, j, entry, _| changing[k] += entry.abs() * extent[j]);
        // Case "a row at rest": if none of its coordinates has moved, μ may be all offset.
        let is_due = |k: usize, extent: f64| extent == 0.0 && x[k] != 0.0 && changing[k] > 0.0;
        let by_price = |a: &(usize, f64), b: &(usize, f64)| a.1.total_cmp(&b.1);
        // Case "a row of basic columns": it has no price until those of the other rows count too.
        for _ in 0..2 {
            prices.clear();
            a.for_each_stored(|k, j, entry, _| {
                if changing[j] + reaction[j] > 0.0 && is_due(k, extent[k]) {
                    prices.push((k, (changing[j] + reaction[j]) / entry.abs()));
                }
            });
            for row in prices.chunk_by_mut(|a, b| a.0 == b.0) {
                let (k, price) = *row.select_nth_unstable_by((row.len() - 1) / 4, by_price).1;
                extent[k] = x[k].abs().min(PRICES * price);
            }
            if !(own..x.len()).any(|k| is_due(k, extent[k])) {
                break;
            }
            a.for_each_stored(|k, j, entry, _| reaction[j] += entry.abs() * extent[k]);
        }
        a.for_each_stored(|k, j, entry, _| {
            changing[j] += entry.abs() * extent[k];
            all[j] += (entry * x[k]).abs();
            all[k] += (entry * x[j]).abs();
        });
    }
}
