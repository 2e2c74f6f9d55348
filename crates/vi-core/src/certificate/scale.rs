//! How large the terms of each component of F are.

use bregman::kernels::{all_finite, clamp, copy, map, max, max_norm, smaller, sweep};

use super::prober::{FINE_PROBE, PROBE, Prober};
use super::residual::{Residual, free_part};
use super::share::{RESOLVED, ROUNDING, share};
use crate::probe::jitter;
use crate::units::{Entries, quantile};
use crate::{Blocks, Error, Jacobian, Problem};

/// The share of its usual terms that a row keeps when its own terms vanish.
const VANISHED: f64 = 1e-4;
/// The same within a block whose proximal map mixes its coordinates.
const MIXED: f64 = 1e-6;
/// Multipliers are in doubt once their rounding passes this share of F.
const BLURRED: f64 = 1e-7;

#[derive(Debug)]
pub(super) struct Scale {
    /// The terms that change with z. The tolerance is relative to these.
    pub rows: Vec<f64>,
    /// All the terms, offsets included. Rounding is relative to these.
    pub terms: Vec<f64>,
    /// The size of F where z is as near 0 as it can be. Rounding must not hide it.
    pub load: Vec<f64>,
    /// The part of `rows` that cannot grow as z runs away.
    pub stakes: Vec<f64>,
    /// F at that point, with the slope that an ℓ1 penalty has at z.
    pub at_origin: Vec<f64>,
    /// F alone there, if there are such penalties.
    unpenalised: Vec<f64>,
    /// The terms that the simplices' weights alone give, if other coordinates could add to them.
    of_weights: Vec<f64>,
    /// The work of F without its multipliers in each coordinate, if there are any.
    pub own_work: Vec<f64>,
    /// The error that the rounding of huge multipliers could hide, if it is not negligible.
    pub blur: f64,
    known: Option<Jacobian>,
}

impl Scale {
    pub fn new(
        problem: &mut Problem<'_>,
        blocks: &Blocks,
        residual: &mut Residual,
        start: &[f64],
        value: &[f64],
    ) -> Result<Self, Error> {
        let Residual { input, output: origin, .. } = residual;
        let mut at_origin = value.to_vec();
        problem.g.prox(f64::MIN_POSITIVE, input, origin)?;
        // The caller did not ask for this point, so F is free to refuse it. A logarithm does.
        for share in [0.0, FINE_PROBE].into_iter().filter(|_| origin != start) {
            map(input, [origin, start], |[origin, start]| origin + share * (start - origin));
            if problem.evaluate(input, &mut at_origin).is_ok() && all_finite(&at_origin) {
                break;
            }
            at_origin.fill(f64::INFINITY);
        }
        let [rows, terms, load, stakes] = [(); 4].map(|()| vec![0.0; start.len()]);
        let of_weights = Prober { problem, blocks, residual, z: start, value }.weights_alone()?;
        Ok(Self {
            of_weights,
            rows,
            terms,
            load,
            stakes,
            unpenalised: if blocks.penalties().is_empty() { Vec::new() } else { at_origin.clone() },
            at_origin,
            own_work: Vec::new(),
            blur: 0.0,
            known: problem.known_part(),
        })
    }

    pub fn fit(
        &mut self,
        problem: &mut Problem<'_>,
        blocks: &Blocks,
        residual: &mut Residual,
        z: &[f64],
        value: &[f64],
    ) -> Result<(), Error> {
        let (lower, upper) = (blocks.bounds().lower(), blocks.bounds().upper());
        // A coordinate's size is its distance from its box's nearest point to 0. So moving a box
        // far from 0 makes nothing easier to pass.
        let shifted = max([lower, upper], |[l, u]| clamp(0.0, l, u).abs()) > 0.0;
        let base = |i: usize| if shifted { clamp(0.0, lower[i], upper[i]) } else { 0.0 };
        let extent = |i: usize| z[i] - base(i);
        let mut prober = Prober { problem, blocks, residual, z, value };
        self.rows.fill(0.0);
        let moved = (0..z.len()).any(|i| extent(i) != 0.0);
        for round in (0..2).filter(|_| moved) {
            prober.probe(PROBE, |i| extent(i) * jitter(i, round), &mut self.rows)?;
        }
        // The terms that a box's distance from 0 adds are there wherever z is.
        self.terms.fill(0.0);
        if shifted && !prober.problem.is_affine() {
            prober.probe(FINE_PROBE, |i| base(i) * jitter(i, 2).abs(), &mut self.terms)?;
        }
        if let Some(known) = self.known.as_ref().filter(|_| shifted) {
            known.for_each_entry(|i, j, entry| self.terms[i] += (entry * base(j)).abs());
        }
        for (at, [l1, _]) in blocks.penalties() {
            at.clone().for_each(|i| self.at_origin[i] = self.unpenalised[i] + l1.copysign(z[i]));
        }
        let outputs = [&mut self.terms[..], &mut self.load, &mut self.stakes];
        sweep(
            [value, &self.at_origin, &self.rows],
            outputs,
            |[f, at_origin, scale], [terms, load, stake]| {
                // Rounding that the loads themselves carry hides nothing.
                (*load, *stake) =
                    (at_origin.abs() + 10.0 * ROUNDING / RESOLVED * *terms, at_origin.abs());
                *terms += scale + f.abs();
                []
            },
        );
        let mut energy = 0.0;
        if let Some(lagrangian) = &problem.lagrangian {
            // Unlike its terms, F's own value stays small as z runs away.
            let (own, force) = (0..problem.own_dim(), &mut residual.output);
            copy(force, value);
            lagrangian.coupling.for_each_stored(|k, j, entry, _| force[j] -= entry * z[k]);
            self.own_work.resize(z.len(), 0.0);
            own.clone().for_each(|i| self.own_work[i] = (force[i] * extent(i)).abs());
            energy =
                own.map(|i| (self.rows[i] + self.load[i].min(f64::MAX)) * extent(i).abs()).sum();
        }
        self.allow_for_g(blocks, z, value);

        let mut in_play = Vec::new();
        if self.known.is_some() {
            in_play.extend((0..z.len()).map(|i| extent(i).abs()));
        }
        if let Some(lagrangian) = &problem.lagrangian {
            let (net, _) =
                residual.net(problem.g(), blocks, value, [z, &self.rows, &self.terms])?;
            let reaction = |i: usize| net[i].abs() - free_part([z[i], net[i], lower[i], upper[i]]);
            let work = self.allow_for_multipliers(
                &lagrangian.coupling,
                problem.own_dim(),
                z,
                reaction,
                &mut in_play,
            );
            let blurred = energy > 0.0 && ROUNDING * work > BLURRED * energy;
            self.blur = if blurred { share(ROUNDING * work, energy) } else { 0.0 };
        }
        sweep(
            [z, lower, upper],
            [&mut self.rows, &mut self.stakes],
            |[z, l, u], [scale, stake]| {
                *stake = smaller(*stake, *scale);
                // The error of the whole gives no weight to a row whose coordinate has not moved.
                *scale *= if z == clamp(0.0, l, u) { VANISHED } else { 1.0 };
                []
            },
        );
        if let Some(known) = &self.known {
            for (i, usual) in known.units().usual_terms(&in_play).enumerate() {
                self.rows[i] += VANISHED * usual;
                self.terms[i] += VANISHED * usual;
            }
        }
        Ok(())
    }

    fn allow_for_g(&mut self, blocks: &Blocks, z: &[f64], value: &[f64]) {
        for (at, total) in blocks.simplices() {
            // A constant added to F changes nothing here, and the weights cannot run away.
            let level = at.clone().map(|i| z[i] * self.at_origin[i]).sum::<f64>() / total;
            for i in at.clone() {
                self.stakes[i] = smaller((self.at_origin[i] - level).abs(), f64::MAX);
                self.load[i] += self.rows[i].min(*self.of_weights.get(i).unwrap_or(&f64::MAX));
            }
        }
        for &(ref at, [l1, l2]) in blocks.penalties() {
            for i in at.clone() {
                self.rows[i] += l2 * z[i].abs();
                self.terms[i] += l1 + l2 * z[i].abs();
            }
        }
        for at in blocks.others() {
            // Where F is constant, only a long step shows whether g lets z move.
            let largest = max_norm(&self.rows[at.clone()]);
            let constant = MIXED * max_norm(&value[at.clone()]);
            let (least, largest) =
                if largest > 0.0 { (MIXED * largest, largest) } else { (constant, constant) };
            for i in at.clone() {
                self.rows[i] = self.rows[i].max(least);
                self.terms[i] += largest;
                self.stakes[i] += least;
            }
        }
    }

    /// Adds the terms Aᵀμ and Az. A multiplier may only be cancelling an offset in F. So it counts
    /// as scale no further than the change in it that would move the coordinates of its row.
    /// Returns |μ|ᵀ|A||z|.
    fn allow_for_multipliers(
        &mut self,
        coupling: &Jacobian,
        own: usize,
        z: &[f64],
        reaction: impl Fn(usize) -> f64,
        in_play: &mut [f64],
    ) -> f64 {
        let (mut row, mut prices) = (own, Vec::new());
        let mut close = |row: usize, prices: &mut Vec<f64>| {
            if let Some(multiplier) = in_play.get_mut(row) {
                *multiplier = multiplier.min(quantile(prices, 0.25));
            }
            prices.clear();
        };
        coupling.for_each_stored(|k, j, entry, _| {
            if k != row {
                close(std::mem::replace(&mut row, k), &mut prices);
            }
            // A reaction beyond the load may be the doing of multipliers that only cancel.
            let price = (self.rows[j] + reaction(j).min(self.load[j])) / entry.abs();
            if price > 0.0 && z[k] != 0.0 {
                prices.push(price);
            }
        });
        close(row, &mut prices);

        self.rows[own..].fill(0.0);
        let mut work = 0.0;
        coupling.for_each_stored(|k, j, entry, _| {
            let entry = entry.abs();
            self.rows[j] += entry * in_play[k];
            self.terms[j] += entry * z[k].abs();
            work += entry * z[k].abs() * in_play[j];
            self.rows[k] += entry * in_play[j];
            self.terms[k] += entry * in_play[j];
        });
        work
    }
}
