//! The pairs that have several paths, stripped of the links that all their paths share.

use crate::traffic::lists::Lists;
use crate::traffic::origin::{Origin, Route};
use crate::traffic::tree::Tree;

/// A pair with several paths.
#[derive(Clone, Copy)]
pub(super) struct Split {
    /// The same for pairs whose paths differ in the same links. Were two others to share a key,
    /// the next pricing would still measure the true flows.
    pub key: u64,
    /// Its origin's place in the batch.
    pub origin: u32,
    pub first_route: u32,
    pub routes: u32,
    pub demand: f64,
    /// The choice that it became part of.
    pub choice: u32,
}

/// The split pairs of a batch of origins.
#[derive(Default)]
pub(super) struct Stripped {
    pub splits: Vec<Split>,
    /// The links that are left of each of their paths in turn.
    pub paths: Lists<u32>,
    pub flows: Vec<f64>,
}

/// One thread's room for stripping.
pub(super) struct Stripper {
    /// How many of the pair's paths use each link.
    users: Vec<u32>,
    /// The steps at which the pair's paths meet for good.
    ends: Vec<u32>,
    /// Their links, from where they fork to there.
    forks: Lists<u32>,
    /// Each path's key, its place in `forks` and its route.
    keyed: Vec<(u64, usize, Route)>,
}

impl Stripper {
    pub fn new(links: usize) -> Self {
        Self { users: vec![0; links], ends: Vec::new(), forks: Lists::default(), keyed: Vec::new() }
    }

    /// Strips a batch, and puts each pair's routes in the order of their keys.
    pub fn strip(&mut self, origins: &mut [Origin], out: &mut Stripped) {
        out.splits.clear();
        out.paths.clear();
        out.flows.clear();
        for (origin, Origin { pairs, routes: all, tree, .. }) in (0..).zip(origins) {
            let mut first_route = 0;
            for pair in pairs {
                let (routes, demand) = (pair.routes, pair.demand);
                if routes > 1 {
                    let own = &mut all[first_route as usize..][..routes as usize];
                    let key = self.strip_pair(tree, own, out);
                    out.splits.push(Split { key, origin, first_route, routes, demand, choice: 0 });
                }
                first_route += routes;
            }
        }
    }

    fn strip_pair(&mut self, tree: &Tree, routes: &mut [Route], out: &mut Stripped) -> u64 {
        let Self { users, ends, forks, keyed } = self;
        ends.clear();
        ends.extend(routes.iter().map(|route| route.last));
        tree.drop_common_tail(ends);
        let fork = ends[1..].iter().fold(ends[0], |fork, &end| tree.fork(fork, end));
        forks.clear();
        ends.iter().for_each(|&end| forks.push(tree.links_back(end, fork)));
        forks.items.iter().for_each(|&link| users[link as usize] += 1);

        let all = routes.len() as u32;
        let own = |path: usize| forks[path].iter().copied().filter(|&l| users[l as usize] < all);
        let key = |path| own(path).fold(0u64, |key, link| key.wrapping_add(mix(link.into())));
        keyed.clear();
        keyed.extend(routes.iter().enumerate().map(|(path, &route)| (key(path), path, route)));
        keyed.sort_unstable_by_key(|&(key, path, _)| (key, path));
        for (route, &(_, path, sorted)) in routes.iter_mut().zip(&*keyed) {
            *route = sorted;
            out.paths.push(own(path));
            out.flows.push(sorted.flow);
        }
        forks.items.iter().for_each(|&link| users[link as usize] = 0);
        keyed.iter().fold(0, |all, &(key, ..)| mix(all ^ key))
    }
}

/// Spreads a number's bits over all 64.
pub(super) fn mix(number: u64) -> u64 {
    let product = u128::from(number ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    let folded = (product >> 64) as u64 ^ product as u64;
    folded.wrapping_mul(folded | 1).rotate_left(32)
}
