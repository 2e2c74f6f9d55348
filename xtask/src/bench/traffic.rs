//! Traffic equilibrium against AequilibraE, on generated cities and on public networks.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use graal::Solver;
use graal_io::{Input, RoadInputs, Roads};
use problems::traffic::Traffic;
use serde_json::json;

use super::Bench;
use super::city::city;
use super::contest::{Answer, Contest, Finish};
use super::python::Python;
use super::ratio::Round;
use crate::certificate::traffic::gap;
use crate::markdown::grouped;
use crate::measure::{repeated, timed, with_threads};

/// The gap that AequilibraE reaches within seconds on every network.
const LOOSE: f64 = 1e-4;
const TIGHT: f64 = 1e-12;
/// The sides of the cities, whose links are ten times apart in number.
const SIDES: [usize; 2] = [20, 62];

/// A network's title, the stem of its files, and its usual toll and distance factors.
const PUBLIC: [(&str, &str, [f64; 2]); 5] = [
    ("Sioux Falls", "SiouxFalls", [0.0; 2]),
    ("Anaheim", "Anaheim", [0.0; 2]),
    ("Winnipeg", "Winnipeg", [0.0; 2]),
    ("Chicago Sketch", "ChicagoSketch", [0.02, 0.04]),
    ("Berlin Center", "berlin-center", [0.0; 2]),
];

struct Case {
    roads: Roads,
    traffic: Traffic,
    /// What each link costs besides its time.
    charges: Vec<f64>,
}

/// `folder` holds the public networks, in subfolders or not.
pub fn against_aequilibrae(bench: &mut Bench, folder: Option<&Path>) -> Result<()> {
    bench.python()?;
    for side in SIDES {
        let name = format!("a city of {} links", grouped(4 * side * (side - 1)));
        row(bench, &name, LOOSE, |seed| Case::new(city(side, seed)?, [0.0; 2]));
    }
    let Some(folder) = folder else { return Ok(()) };
    let case = |(_, stem, factors): (&str, &str, _)| {
        let open = |part| anyhow::Ok(Input::open(find(folder, &format!("{stem}_{part}.tntp"))?)?);
        Case::new(RoadInputs::new(open("net")?).demand("", open("trips")?).read()?, factors)
    };
    for network in PUBLIC {
        row(bench, network.0, LOOSE, |_| case(network));
    }
    let [_, anaheim, winnipeg, _, berlin] = PUBLIC;
    row(bench, anaheim.0, 1e-6, |_| case(anaheim));
    bench.row("Traffic on Winnipeg, to 1e-12, by the golden ratio method", |_, _| {
        let case = case(winnipeg)?;
        Ok(Round::pair(case.seconds(TIGHT, false)?, "the default", case.seconds(TIGHT, true)?))
    });
    bench.row("Traffic on Berlin Center, to 1e-12, on two threads", |_, _| {
        let case = case(berlin)?;
        let two = with_threads(2, || case.seconds(TIGHT, true))?;
        Ok(Round::pair(two, "one thread", case.seconds(TIGHT, true)?))
    });
    Ok(())
}

/// A row with both solvers at one gap.
fn row(bench: &mut Bench, name: &str, accuracy: f64, make: impl Fn(u64) -> Result<Case>) {
    bench.row(format!("Traffic on {name}, to {accuracy:e}"), |bench, seed| {
        let case = make(seed)?;
        let finish = case.aequilibrae(bench.python()?, accuracy)?;
        Ok(Round { ours: case.seconds(accuracy, true)?, peers: vec![("AequilibraE", finish)] })
    });
}

fn find(folder: &Path, name: &str) -> Result<PathBuf> {
    let missing = || format!("there is no {name} in {} or its subfolders", folder.display());
    let inner = folder.read_dir().with_context(missing)?.flatten().map(|entry| entry.path());
    let mut places = [folder.to_owned()].into_iter().chain(inner).map(|place| place.join(name));
    places.find(|path| path.is_file()).with_context(missing)
}

impl Case {
    fn new(roads: Roads, [toll, distance]: [f64; 2]) -> Result<Self> {
        let charges = roads.links.iter().map(|l| toll * l.toll + distance * l.length).collect();
        Ok(Self { traffic: roads.traffic(toll, distance)?, roads, charges })
    }

    fn seconds(&self, accuracy: f64, finish: bool) -> Result<f64> {
        let solver = || Solver::new().tolerance(accuracy).finish(finish);
        let (solution, seconds) = repeated(|| Ok(timed(|| self.traffic.solve_with(solver()))))?;
        let error = gap(&self.roads, &self.charges, &solution?.flow);
        // The check's own sums lose that much.
        ensure!(error <= accuracy + 1e-13, "graal's gap is {error:e}");
        Ok(seconds)
    }

    fn aequilibrae(&self, python: &Python, accuracy: f64) -> Result<Finish> {
        let Roads { links, zone_nodes, centroids, classes, .. } = &self.roads;
        let links = links.iter().zip(&self.charges).flat_map(|(l, &charge)| {
            [l.from as f64, l.to as f64, l.free_time, l.capacity, l.b, l.power, charge]
        });
        let zones: Vec<f64> = zone_nodes.iter().map(|nodes| nodes[0] as f64).collect();
        let mut trips = vec![0.0; zones.len().pow(2)];
        classes[0].trips.iter().for_each(|&(from, to, all)| trips[from * zones.len() + to] += all);
        python.give("links", &links.collect::<Vec<_>>())?;
        python.give("zones", &zones)?;
        python.give("trips", &trips)?;

        let judge = |flow: &[f64]| gap(&self.roads, &self.charges, flow);
        let solve = |tolerance: f64, limit: f64| -> Result<Answer> {
            let blocked = !centroids.is_empty();
            let settings =
                json!({ "tolerance": tolerance, "time_limit": limit, "blocked": blocked });
            python.solve("traffic_aequilibrae", &settings)
        };
        Contest::new(&judge, accuracy).attempt(&[1.0, 0.7, 0.4].map(|part| part * accuracy), solve)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_city_passes_the_check() -> Result<()> {
        let case = Case::new(city(12, 1)?, [0.0; 2])?;
        assert_eq!((case.roads.links.len(), case.roads.zones.len()), (528, 9));
        case.seconds(TIGHT, true).map(drop)
    }
}
