//! Bad input, limits and starts.

use std::ops::ControlFlow;
use std::time::Duration;

use graal::{GeometryName, MethodName, Progress, Solver, Status};
use problems::Error;
use problems::traffic::{Class, Link, Network, Paths, Traffic};

use super::audit::Town;
use super::{cars, straight, tight};
use crate::named;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn bad_links_and_trips_are_named() {
    let road = Link::new(0, 1, 1.0, 10.0);
    let network = |link| Network::new(2, [road, link]);
    assert_refused(network(Link::new(1, 0, 1.0, 0.0)), "capacity of link 1, from 1 to 0");
    assert_refused(network(Link::new(1, 0, -1.0, 5.0)), "free-flow time of link 1");
    assert_refused(network(road.with_curve(0.1, f64::NAN)), "power of link 1");
    assert_refused(network(Link::new(1, 2, 1.0, 5.0)), "no node 2");
    assert_refused(network(road).unwrap().with_zones([[0, 7]]), "no node 7");

    let traffic = |class| Traffic::new(network(road).unwrap(), [class]);
    assert_refused(traffic(Class::new([(0, 2, 1.0)])), "no zone 2");
    assert_refused(traffic(Class::new([(0, 1, -1.0)])), "a number of trips");
    assert_refused(traffic(Class::new([]).with_closed_links([2])), "no link 2");
    assert_refused(traffic(Class::new([]).with_equivalent(0.0)), "equivalent");
    assert_refused(traffic(Class::new([(0, 1, 1e200)])).unwrap().solve(), "the time of link 0");
}

#[test]
fn trips_with_no_route_name_their_zones() {
    let links = [Link::new(0, 1, 1.0, 10.0), Link::new(1, 2, 1.0, 10.0)];
    let network = Network::new(3, links).unwrap().with_centroids([1]).unwrap();
    let network = network.with_names(["a", "b", "c"], ["A", "B", "C"]).unwrap();
    let vans = Class::new([(0, 1, 1.0), (0, 2, 1.0), (2, 0, 1.0), (1, 0, 0.0)]).with_name("vans");
    let solved = Traffic::new(network, [vans]).unwrap().solve();
    assert_refused(solved, "from zone A to zone C for the class vans: 2 pairs");
}

#[test]
fn faults_of_own_times_reach_the_caller() {
    let traffic = cars(2, &[straight(0, 1, 1.0, 1.0); 2], &[(0, 1, 4.0)]);
    assert_refused(
        traffic.solve_with_times(tight(), |_, _| Err("no signal plan")),
        "no signal plan",
    );
    let half = |_: &[f64], time: &mut [f64]| {
        time[0] = 1.0;
        Ok::<_, String>(())
    };
    assert_refused(traffic.solve_with_times(tight(), half), "the time of link 1");
    assert_refused(traffic.solve_with(tight().start([2.0, 2.0])), "paths");
    assert_refused(traffic.solve_with(named(MethodName::Auto, GeometryName::Entropy)), "geometry");
    assert_refused(traffic.with_system_optimum().solve_with_times(tight(), half), "marginal");
}

#[test]
fn limits_and_observers_end_the_solve() {
    let traffic = Town::random(2, 7, 9).traffic();
    for finish in [true, false] {
        let status = |solver: Solver<'_>| traffic.solve_with(solver.finish(finish)).unwrap().status;
        assert_eq!(status(tight().max_iterations(2)), Status::IterationLimit);
        assert_eq!(status(tight().time_limit(Duration::ZERO)), Status::TimeLimit);
        assert_eq!(status(tight().tolerance(0.0).max_iterations(300)), Status::IterationLimit);
        assert_eq!(status(tight().tolerance(1e-30)), Status::Stalled);
        let impatient = |progress: &Progress<'_>| match progress.record.iteration {
            0..3 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        };
        assert_eq!(status(tight().observer(impatient)), Status::Interrupted);
    }
}

#[test]
fn a_start_finds_its_way_by_names() {
    let solve = |order: [usize; 3], start: Option<Paths>| {
        let [a, b, c] = order;
        let mut links =
            [straight(a, c, 9.0, 1.0), straight(a, b, 1.0, 1.0), straight(b, c, 1.0, 2.0)];
        links.rotate_left(a);
        let mut names = [""; 3];
        (names[a], names[b], names[c]) = ("a", "b", "c");
        let network = Network::new(3, links)?.with_names(names, names)?;
        let traffic = Traffic::new(network, [Class::new([(a, c, 9.0)])])?;
        start.into_iter().try_fold(traffic, Traffic::with_start)?.solve()
    };
    let first = solve([0, 1, 2], None).unwrap();
    let second = solve([2, 0, 1], Some(first.paths.clone())).unwrap();
    assert!(first.iterations > 0 && second.iterations == 0);
    crate::assert_close(&second.flow, &[4.0, 5.0, 4.0], 1e-7);

    let elsewhere = cars(2, &[straight(0, 1, 1.0, 1.0)], &[]);
    assert_refused(elsewhere.with_start(first.paths), "no link in common");
}

#[test]
fn damaged_paths_are_refused_or_repaired() {
    let town = Town::random(4, 3, 4);
    let text = serde_json::to_string(&town.traffic().solve().unwrap().paths).unwrap();
    let mut opened = 0;
    for (at, _) in text.match_indices(|c: char| c.is_ascii_digit()) {
        let damaged = [&text[..at], ["0", "1", "7"][at % 3], &text[at + 1..]].concat();
        if let Ok(paths) = serde_json::from_str::<Paths>(&damaged) {
            let solution = town.traffic().with_start(paths).unwrap().solve_with(tight()).unwrap();
            assert!(town.audit(&solution, &town.times(&solution.flow)) < 1.1e-12);
            opened += 1;
        }
    }
    assert!(opened > 0);
}

#[test]
fn paths_stored_in_format_1_open() {
    let stored = r#"{"format":1,"nodes":[],"zones":[],"links":[[0,1],[1,2],[1,2]],"classes":[
        {"name":"","equivalent":2.0,"origins":[
            {"zone":0,"forks":[[3,1]],"turns":[0,1,0],"paths":[[2,2,6.0],[2,3,1.0]]}]}]}"#;
    let paths: Paths = serde_json::from_str(stored).unwrap();
    let found: Vec<_> =
        paths.iter().map(|path| (path.destination, path.flow, path.links)).collect();
    assert_eq!(found, [(2, 3.0, vec![0, 2]), (2, 0.5, vec![0, 1])]);
}
