//! Equilibrium on the paths found so far.
//!
//! The pairs with several paths are boiled down to a few distinct [`Choices`]. Where each link's
//! time depends on its own flow, [`sweeps`] balance them. Any other times take the [`golden`] ratio
//! method, whose proximal maps are sweeps again.

mod choices;
mod conjugate;
mod fit;
mod golden;
mod newton;
mod roads;
mod strip;
mod sweeps;

use graal::columns::ColumnGeneration;

use super::delay::Times;
use super::origin::Fleet;
use super::shortest::LANES;
use super::workers;
use crate::Error;
use choices::Choices;
use roads::Roads;
use strip::{Stripped, Stripper};
use sweeps::Sweeps;

pub(super) struct Restricted {
    choices: Choices,
    strippers: Vec<Stripper>,
    /// The split pairs of every batch of origins, one class after another.
    batches: Vec<Stripped>,
    sweeps: Sweeps,
}

impl Restricted {
    pub fn new(links: usize, threads: usize) -> Self {
        Self {
            choices: Choices::new(links),
            strippers: (0..threads).map(|_| Stripper::new(links)).collect(),
            batches: Vec::new(),
            sweeps: Sweeps::default(),
        }
    }

    /// Moves the fleets' flows, which add up to `flow`, until they pay at most `excess` more than
    /// on the cheapest of their paths, or until it is time to look for others.
    pub fn improve(
        &mut self,
        fleets: &mut [Fleet],
        (times, flow): (&mut Times<'_>, &[f64]),
        excess: f64,
        outer: &mut ColumnGeneration<'_>,
    ) -> Result<(), Error> {
        self.gather(fleets);
        let Self { choices, sweeps, .. } = self;
        match times {
            Times::Separate(delays) if outer.is_automatic() && outer.settings().finish => {
                let road = |&link: &u32| (delays[link as usize], flow[link as usize]);
                let mut roads = Roads::new(choices.links.iter().map(road));
                sweeps.balance(choices, &mut roads, excess, &mut |swept| {
                    outer.count(swept.into(), 1);
                    outer.poll(flow).is_some()
                });
            }
            _ => golden::balance((choices, sweeps), (times, flow), excess, outer)?,
        }
        let origins = fleets.iter_mut().flat_map(|fleet| fleet.origins.chunks_mut(LANES));
        origins.zip(&self.batches).for_each(|(origins, batch)| choices.hand_back(batch, origins));
        Ok(())
    }

    fn gather(&mut self, fleets: &mut [Fleet]) {
        let count = |fleet: &Fleet| fleet.origins.len().div_ceil(LANES);
        self.batches.resize_with(fleets.iter().map(count).sum(), Stripped::default);
        let origins = fleets.iter_mut().flat_map(|fleet| fleet.origins.chunks_mut(LANES));
        let jobs = origins.zip(&mut self.batches);
        workers::share(&mut self.strippers, jobs, |own, (origins, out)| own.strip(origins, out));

        self.choices.clear();
        let mut rest = &mut self.batches[..];
        for fleet in fleets {
            let own;
            (own, rest) = rest.split_at_mut(count(fleet));
            self.choices.add(own, &fleet.charges);
        }
    }
}
