//! Random towns, and a check of a solution that shares no code with the solver.

use std::collections::BTreeMap;

use problems::traffic::{Class, Link, Network, Traffic, TrafficSolution};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[derive(Clone)]
pub struct Town {
    pub nodes: usize,
    pub links: Vec<Link>,
    pub zones: Vec<Vec<usize>>,
    pub centroids: Vec<usize>,
    pub fleets: Vec<Fleet>,
}

#[derive(Clone)]
pub struct Fleet {
    pub trips: Vec<(usize, usize, f64)>,
    pub equivalent: f64,
    pub toll_factor: f64,
    pub closed: Vec<usize>,
}

impl Town {
    /// A grid with every quirk of real data: links that are free, constant, parallel, one-way or
    /// loops, odd powers, centroids, zones of several nodes, and classes kept off some links.
    pub fn random(seed: u64, side: usize, zones: usize) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (grid, mut ends) = (side * side, Vec::new());
        for node in 0..grid {
            let right = (node % side + 1 < side).then_some(node + 1);
            for next in right.into_iter().chain((node + side < grid).then_some(node + side)) {
                ends.extend([(node, next), (next, node)]);
            }
        }
        let mut town =
            Self { nodes: grid, links: vec![], zones: vec![], centroids: vec![], fleets: vec![] };
        for zone in 0..zones {
            let near = [zone * grid / zones, rng.random_range(0..grid)];
            town.zones.push(match rng.random_range(0..3) {
                0 => vec![near[0]],
                1 => near.to_vec(),
                _ => {
                    ends.extend(near.iter().flat_map(|&n| [(n, town.nodes), (town.nodes, n)]));
                    town.centroids.push(town.nodes);
                    town.nodes += 1;
                    vec![town.nodes - 1]
                }
            });
        }
        let needed = ends.len();
        ends.extend((0..side).map(|_| (rng.random_range(0..grid), rng.random_range(0..grid))));
        let traffic = 10f64.powf(rng.random_range(-0.5..1.0)) * 200.0 * side as f64;
        for (from, to) in ends {
            let free_time = [0.0, 1.0, 1.0, rng.random_range(0.1..5.0)][rng.random_range(0..4)];
            let power = [0.0, 0.5, 1.0, 2.5, 4.0, 4.0, 4.0, 8.0][rng.random_range(0..8)];
            let b = [0.0, 0.15, 0.15, 1.0][rng.random_range(0..4)];
            let link = Link::new(from, to, free_time, rng.random_range(50.0..200.0));
            town.links.push(link.with_curve(b, power).with_toll(rng.random_range(0..3).into()));
        }
        for class in 0..1 + seed % 3 {
            let pairs = (0..zones * zones).map(|k| (k / zones, k % zones));
            let volume = |rng: &mut ChaCha8Rng| rng.random_range(-0.5..1f64).max(0.0) * traffic;
            town.fleets.push(Fleet {
                trips: pairs.map(|(o, d)| (o, d, volume(rng) / (zones * zones) as f64)).collect(),
                equivalent: 1.0 + class as f64,
                toll_factor: 0.3 * class as f64,
                closed: (needed..town.links.len()).filter(|_| rng.random_bool(0.3)).collect(),
            });
        }
        town
    }

    pub fn traffic(&self) -> Traffic {
        let network = Network::new(self.nodes, self.links.clone()).unwrap();
        let network = network.with_zones(self.zones.clone()).unwrap();
        let class = |fleet: &Fleet| {
            let class = Class::new(fleet.trips.clone()).with_equivalent(fleet.equivalent);
            class.with_toll_factor(fleet.toll_factor).with_closed_links(fleet.closed.clone())
        };
        let network = network.with_centroids(self.centroids.clone()).unwrap();
        Traffic::new(network, self.fleets.iter().map(class)).unwrap()
    }

    pub fn times(&self, flow: &[f64]) -> Vec<f64> {
        let time = |(link, flow): (&Link, &f64)| {
            link.free_time * (1.0 + link.b * (flow / link.capacity).powf(link.power))
        };
        self.links.iter().zip(flow).map(time).collect()
    }

    /// The least cost to a class from one zone to each.
    pub fn cheapest(&self, fleet: &Fleet, time: &[f64], origin: usize) -> Vec<f64> {
        let start = |node| if self.zones[origin].contains(&node) { 0.0 } else { f64::INFINITY };
        let mut cost: Vec<f64> = (0..self.nodes).map(start).collect();
        let mut fell = true;
        while std::mem::take(&mut fell) {
            for (k, link) in self.links.iter().enumerate() {
                let may_leave = start(link.from) == 0.0 || !self.centroids.contains(&link.from);
                let offer = cost[link.from] + time[k] + fleet.toll_factor * link.toll;
                if may_leave && offer < cost[link.to] && !fleet.closed.contains(&k) {
                    (cost[link.to], fell) = (offer, true);
                }
            }
        }
        let least = |zone: &Vec<usize>| zone.iter().map(|&n| cost[n]).fold(f64::INFINITY, f64::min);
        self.zones.iter().map(least).collect()
    }

    /// Checks that the paths carry the trips and make the flows, and returns the gap at `time`.
    #[track_caller]
    pub fn audit(&self, solution: &TrafficSolution, time: &[f64]) -> f64 {
        let (mut flow, mut carried) = (vec![0.0; self.links.len()], BTreeMap::new());
        let mut paid = 0.0;
        for path in solution.paths.iter() {
            let fleet = &self.fleets[path.class];
            let roads: Vec<&Link> = path.links.iter().map(|&k| &self.links[k]).collect();
            let (origin, destination) = (&self.zones[path.origin], &self.zones[path.destination]);
            match (roads.first(), roads.last()) {
                (Some(a), Some(z)) => {
                    assert!(origin.contains(&a.from) && destination.contains(&z.to))
                }
                _ => assert!(origin.iter().any(|node| destination.contains(node))),
            }
            for (k, pair) in roads.windows(2).enumerate() {
                assert!(pair[0].to == pair[1].from && !self.centroids.contains(&pair[0].to));
                assert!(roads[..=k].iter().all(|road| road.from != pair[1].to), "a loop");
            }
            assert!(path.flow > 0.0 && path.links.iter().all(|k| !fleet.closed.contains(k)));
            *carried.entry((path.class, path.origin, path.destination)).or_insert(0.0) += path.flow;
            for (&k, road) in path.links.iter().zip(roads) {
                flow[k] += fleet.equivalent * path.flow;
                paid += fleet.equivalent * path.flow * (time[k] + fleet.toll_factor * road.toll);
            }
        }
        crate::assert_close(&solution.flow, &flow, 1e-9);

        let mut least = 0.0;
        for (class, fleet) in self.fleets.iter().enumerate() {
            let skims: Vec<_> =
                (0..self.zones.len()).map(|o| self.cheapest(fleet, time, o)).collect();
            for &(o, d, trips) in fleet.trips.iter().filter(|trip| trip.0 != trip.1 && trip.2 > 0.0)
            {
                crate::assert_close(
                    &[carried.remove(&(class, o, d)).unwrap()],
                    &[trips],
                    1e-12 * trips,
                );
                least += fleet.equivalent * trips * skims[o][d];
            }
        }
        assert!(carried.is_empty());
        if paid == 0.0 { 0.0 } else { paid / least - 1.0 }
    }
}
