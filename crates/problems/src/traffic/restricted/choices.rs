//! The problem on the paths in use, in its smallest form.

use std::ops::Range;

use foldhash::HashMap;

use super::strip::Stripped;
use crate::traffic::lists::Lists;
use crate::traffic::origin::Origin;
use crate::traffic::shortest::NONE;

/// Trips that choose among the same alternatives, such as the two sides of a block. Many pairs of
/// zones face the same choice, and are merged into one.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    first: u32,
    count: u32,
}

impl Choice {
    #[inline(always)]
    pub fn alternatives(&self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }
}

/// Links are numbered afresh here, leaving out those that no alternative uses.
pub(super) struct Choices {
    pub list: Vec<Choice>,
    /// The links of each alternative.
    pub paths: Lists<u32>,
    /// What each alternative costs besides its time.
    pub charges: Vec<f64>,
    /// The flow on each alternative.
    pub flows: Vec<f64>,
    /// The network's number for each link.
    pub links: Vec<u32>,
    /// The reverse.
    places: Vec<u32>,
    by_key: HashMap<(u64, u32), u32>,
}

impl Choices {
    pub fn new(links: usize) -> Self {
        Self {
            list: Vec::new(),
            paths: Lists::default(),
            charges: Vec::new(),
            flows: Vec::new(),
            links: Vec::new(),
            places: vec![NONE; links],
            by_key: HashMap::default(),
        }
    }

    pub fn clear(&mut self) {
        self.list.clear();
        self.paths.clear();
        self.charges.clear();
        self.flows.clear();
        self.links.drain(..).for_each(|link| self.places[link as usize] = NONE);
    }

    /// Adds the split pairs of one class, which pays these charges.
    pub fn add(&mut self, batches: &mut [Stripped], charges: &[f64]) {
        self.by_key.clear();
        for Stripped { splits, paths, flows } in batches {
            let mut first = 0;
            for split in splits {
                let (own, next) = (first..first + split.routes as usize, self.list.len() as u32);
                first = own.end;
                split.choice = *self.by_key.entry((split.key, split.routes)).or_insert(next);
                if split.choice == next {
                    let first = self.flows.len() as u32;
                    self.list.push(Choice { first, count: split.routes });
                    own.clone().for_each(|path| self.add_alternative(&paths[path], charges));
                }
                let totals = &mut self.flows[self.list[split.choice as usize].alternatives()];
                totals.iter_mut().zip(&flows[own]).for_each(|(total, flow)| *total += flow);
            }
        }
    }

    fn add_alternative(&mut self, links: &[u32], charges: &[f64]) {
        let mut charge = 0.0;
        self.paths.push(links.iter().map(|&link| {
            let place = &mut self.places[link as usize];
            if *place == NONE {
                *place = self.links.len() as u32;
                self.links.push(link);
            }
            charge += charges[link as usize];
            *place
        }));
        self.charges.push(charge);
        self.flows.push(0.0);
    }

    /// What the trips pay above their cheapest alternatives, when each link takes this time.
    pub fn excess(&self, time: impl Fn(usize) -> f64) -> f64 {
        let mut costs = Vec::new();
        let time = |path: &[u32]| path.iter().map(|&link| time(link as usize)).sum::<f64>();
        let of_choice = |choice: &Choice| {
            costs.clear();
            costs.extend(choice.alternatives().map(|k| self.charges[k] + time(&self.paths[k])));
            let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
            let flows = self.flows[choice.alternatives()].iter();
            flows.zip(&costs).map(|(flow, cost)| flow * (cost - least)).sum::<f64>()
        };
        self.list.iter().map(of_choice).sum()
    }

    /// Splits each pair's trips in the proportions of its choice.
    pub fn hand_back(&self, batch: &Stripped, origins: &mut [Origin]) {
        for split in &batch.splits {
            let flows = &self.flows[self.list[split.choice as usize].alternatives()];
            let total: f64 = flows.iter().sum();
            let routes = &mut origins[split.origin as usize].routes[split.first_route as usize..];
            for (route, flow) in routes.iter_mut().zip(flows) {
                route.flow = split.demand * (flow / total);
            }
        }
    }
}
