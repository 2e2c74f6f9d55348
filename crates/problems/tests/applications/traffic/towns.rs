use graal::Solver;
use problems::traffic::{Paths, TrafficSolution};

use super::audit::Town;
use super::tight;
use crate::assert_close;

fn towns() -> impl Iterator<Item = (u64, Town)> {
    (0..77).map(|seed| (seed, Town::random(seed, 2 + seed as usize % 7, 2 + seed as usize % 11)))
}

#[track_caller]
fn assert_solves(town: &Town, solution: &TrafficSolution, time: &[f64], seed: u64) {
    let gap = town.audit(solution, time);
    assert!(solution.is_converged() && gap < 1.1e-12, "town {seed}: {gap}, {:?}", solution.report);
}

#[test]
fn equilibria_pass_the_audit_by_both_methods() {
    for (seed, town) in towns() {
        for finish in [true, false] {
            let solution = town.traffic().solve_with(tight().finish(finish)).unwrap();
            assert_solves(&town, &solution, &town.times(&solution.flow), seed);
        }
    }
}

#[test]
fn the_gap_of_an_unfinished_solve_is_that_of_its_flows() {
    for (seed, town) in towns() {
        let solution = town.traffic().solve_with(tight().max_iterations(seed % 3)).unwrap();
        let gap = town.audit(&solution, &town.times(&solution.flow));
        assert_close(&[solution.error], &[gap], 1e-12 * (1.0 + gap));
    }
}

#[test]
fn a_system_optimum_is_the_equilibrium_of_marginal_times() {
    for (seed, town) in towns() {
        let solution = town.traffic().with_system_optimum().solve_with(tight()).unwrap();
        let mut marginal = town.clone();
        marginal.links.iter_mut().filter(|l| l.power > 0.0).for_each(|l| l.b *= 1.0 + l.power);
        assert_solves(&town, &solution, &marginal.times(&solution.flow), seed);
        let time = town.times(&solution.flow);
        assert_close(&solution.time, &time, 1e-12 * time.iter().sum::<f64>());
    }
}

#[test]
fn times_with_no_objective_pass_the_audit() {
    for (seed, town) in towns() {
        // Each link is delayed by the one before it. The Jacobian's diagonal outweighs that.
        let times = |flow: &[f64]| {
            let mut time = town.times(flow);
            (1..flow.len()).for_each(|k| time[k] += 0.005 * flow[k] + 0.004 * flow[k - 1]);
            time[0] += 0.005 * flow[0];
            time
        };
        let own = |flow: &[f64], time: &mut [f64]| {
            time.copy_from_slice(&times(flow));
            Ok::<_, String>(())
        };
        let solution = town.traffic().solve_with_times(tight(), own).unwrap();
        assert_solves(&town, &solution, &times(&solution.flow), seed);
        assert_eq!((solution.objective, &solution.time), (None, &times(&solution.flow)));
    }
}

#[test]
fn skims_are_the_cheapest_costs() {
    for (_, town) in towns() {
        let (traffic, class) = (town.traffic(), town.fleets.len() - 1);
        let solution = traffic.solve_with(Solver::new().max_iterations(1)).unwrap();
        let rows =
            (0..town.zones.len()).map(|o| town.cheapest(&town.fleets[class], &solution.time, o));
        let right: Vec<f64> = rows.flatten().collect();
        let tolerance = 1e-13 * right.iter().sum::<f64>();
        assert_close(&traffic.skims(&solution, class).unwrap(), &right, tolerance);
    }
}

#[test]
fn a_stored_start_is_a_solution_and_serves_a_changed_town() {
    for (seed, mut town) in towns() {
        let first = town.traffic().solve_with(tight()).unwrap();
        let stored: TrafficSolution =
            serde_json::from_str(&serde_json::to_string(&first).unwrap()).unwrap();
        assert_eq!(stored, first);
        let from = |town: &Town, paths: &Paths, solver| {
            town.traffic().with_start(paths.clone()).unwrap().solve_with(solver).unwrap()
        };
        assert_eq!(from(&town, &stored.paths, Solver::new().tolerance(1e-11)).iterations, 0);

        // Paths that were legal are no longer: links close and go, and zones move.
        let last = town.links.len() - 1;
        town.links.pop();
        for fleet in &mut town.fleets {
            fleet.closed.retain(|&link| link != last);
            fleet.closed.push(last - 1);
            fleet.trips.iter_mut().for_each(|trip| *trip = (trip.1, trip.0, 1.2 * trip.2));
        }
        town.zones.swap(0, 1);
        let second = from(&town, &stored.paths, tight());
        assert_solves(&town, &second, &town.times(&second.flow), seed);
    }
}

#[test]
fn few_origins_on_a_large_town_search_its_core() {
    let town = Town::random(4, 30, 3);
    let solution = town.traffic().solve_with(tight()).unwrap();
    assert_solves(&town, &solution, &town.times(&solution.flow), 4);
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let traffic = Town::random(1, 24, 100).traffic();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| traffic.solve_with(Solver::new().tolerance(1e-5))).unwrap()
    });
    assert_eq!(
        (one.flow, one.report.error, one.paths),
        (three.flow, three.report.error, three.paths)
    );
}
