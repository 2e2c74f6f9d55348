//! The relative gap of link flows, by a textbook Dijkstra search from each origin.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graal_io::Roads;

/// The gap of one class, whose zones are single nodes and which pays `charges` besides the times.
/// It is infinite unless the flows carry the trips, without passing through a centroid.
pub fn gap(roads: &Roads, charges: &[f64], flow: &[f64]) -> f64 {
    let Roads { links, zone_nodes, centroids, .. } = roads;
    if flow.len() != links.len() || !flow.iter().all(|flow| (0.0..f64::INFINITY).contains(flow)) {
        return f64::INFINITY;
    }
    let nodes = roads.nodes.len();
    let (mut exits, mut trips) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
    let (mut leaving, mut arriving, mut paid) = (vec![0.0; nodes], vec![0.0; nodes], 0.0);
    for ((link, &flow), charge) in links.iter().zip(flow).zip(charges) {
        let time = link.free_time * (1.0 + link.b * (flow / link.capacity).powf(link.power));
        exits[link.from].push((link.to, time + charge));
        paid += flow * (time + charge);
        leaving[link.from] += flow;
        arriving[link.to] += flow;
    }
    let mut total = 0.0;
    for &(origin, destination, vehicles) in &roads.classes[0].trips {
        let [from, to] = [origin, destination].map(|zone| zone_nodes[zone][0]);
        trips[from].push((to, vehicles));
        leaving[from] -= vehicles;
        arriving[to] -= vehicles;
        total += vehicles;
    }
    let is_nothing = |vehicles: f64| vehicles.abs() <= 1e-9 * total;
    if !(0..nodes).all(|node| is_nothing(leaving[node] - arriving[node]))
        || !centroids.iter().all(|&node| is_nothing(leaving[node]))
    {
        return f64::INFINITY;
    }

    let mut is_open = vec![true; nodes];
    centroids.iter().for_each(|&node| is_open[node] = false);
    let least = |(origin, trips): (usize, &Vec<(usize, f64)>)| {
        let costs = search(&exits, &is_open, origin);
        trips.iter().map(|&(to, vehicles)| vehicles * costs[to]).sum::<f64>()
    };
    let origins = trips.iter().enumerate().filter(|(_, trips)| !trips.is_empty());
    (paid / origins.map(least).sum::<f64>() - 1.0).abs()
}

fn search(exits: &[Vec<(usize, f64)>], is_open: &[bool], origin: usize) -> Vec<f64> {
    let mut costs = vec![f64::INFINITY; exits.len()];
    let mut queue = BinaryHeap::from([Reverse((0, origin))]);
    costs[origin] = 0.0;
    while let Some(Reverse((bits, node))) = queue.pop() {
        if bits == costs[node].to_bits() && (is_open[node] || node == origin) {
            for &(next, cost) in &exits[node] {
                if costs[node] + cost < costs[next] {
                    costs[next] = costs[node] + cost;
                    queue.push(Reverse((costs[next].to_bits(), next)));
                }
            }
        }
    }
    costs
}

#[cfg(test)]
mod tests {
    use graal_io::{Input, RoadInputs};

    use super::*;

    #[test]
    fn gap_on_two_roads_beside_a_centroid() {
        let links =
            "from,to,time,capacity,b,power\na,b,1,1,1,1\na,b,2,2,1,1\na,c,0,1,0,1\nc,b,0,1,0,1";
        let roads = RoadInputs::new(Input::new("links", links))
            .nodes(Input::new("nodes", "node,centroid\na,no\nb,no\nc,yes"))
            .demand("", Input::new("trips", "from,to,trips\na,b,4"));
        let (roads, charges) = (roads.read().unwrap(), [0.0, 1.0, 0.0, 0.0]);
        assert_eq!(gap(&roads, &charges, &[3.0, 1.0, 0.0, 0.0]), 0.0);
        assert_eq!(gap(&roads, &charges, &[0.0, 4.0, 0.0, 0.0]), 6.0);
        for wrong in [[3.0, 0.5, 0.0, 0.0], [0.0, 0.0, 4.0, 4.0]] {
            assert_eq!(gap(&roads, &charges, &wrong), f64::INFINITY);
        }
    }
}
