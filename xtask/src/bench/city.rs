//! A generated city, written as a planner's two tables.

use std::fmt::Write;

use anyhow::Result;
use graal_io::{Input, RoadInputs, Roads};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Blocks between avenues, and between zones.
const AVENUES: usize = 6;
const ZONES: usize = 4;
/// The blocks over which the pull of a destination falls by a factor of e.
const REACH: f64 = 8.0;
const TRIPS_FROM_A_ZONE: f64 = 1800.0;

/// A square grid of two-way streets and faster avenues, whose trips follow a gravity model. It is
/// about as congested at any size.
pub fn city(side: usize, seed: u64) -> Result<Roads> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut links = String::from("from,to,time,capacity,two way\n");
    for (line, at) in (0..side).flat_map(|line| (1..side).map(move |at| (line, at))) {
        let (time, capacity) = if line % AVENUES == 3 { (0.5, 2400) } else { (1.0, 700) };
        for (to, step) in [(line * side + at, 1), (at * side + line, side)] {
            let time = time * rng.random_range(0.8..1.2);
            writeln!(links, "{},{to},{time},{capacity},yes", to - step)?;
        }
    }

    let places = || (ZONES / 2..side).step_by(ZONES);
    let zones = places().flat_map(|x| places().map(move |y| (x, y)));
    let zones: Vec<_> = zones.map(|(x, y)| (x, y, rng.random_range(0.2..1.8))).collect();
    let mut trips = String::from("origin,destination,trips\n");
    for &(x, y, size) in &zones {
        let others = || zones.iter().filter(|zone| (zone.0, zone.1) != (x, y));
        let pull = |to: &(usize, usize, f64)| {
            to.2 * (-((x.abs_diff(to.0) + y.abs_diff(to.1)) as f64) / REACH).exp()
        };
        let scale = size * TRIPS_FROM_A_ZONE / others().map(pull).sum::<f64>();
        for to in others() {
            writeln!(trips, "{},{},{}", x * side + y, to.0 * side + to.1, scale * pull(to))?;
        }
    }
    Ok(RoadInputs::new(Input::new("links", links)).demand("", Input::new("trips", trips)).read()?)
}
