use graal::{GeometryName, MethodName};
use problems::traffic::{Class, Link, Network, Traffic};

use super::{cars, straight, tight};
use crate::{assert_close, bisect, named};

/// Braess's network, whose last link is the short cut.
fn braess(links: usize) -> Traffic {
    let steep = |from, to| straight(from, to, 1e-12, 10.0);
    let slow = |from, to| straight(from, to, 50.0, 1.0);
    let all = [steep(0, 1), slow(0, 2), slow(1, 3), steep(2, 3), straight(1, 2, 10.0, 1.0)];
    cars(4, &all[..links], &[(0, 3, 6.0)])
}

#[test]
fn braess_s_short_cut_slows_everyone() {
    let [without, with] = [4, 5].map(|links| braess(links).solve_with(tight()).unwrap());
    assert_close(&with.flow, &[4.0, 2.0, 2.0, 4.0, 2.0], 1e-9);
    assert_close(&[without.total_time, with.total_time], &[6.0 * 83.0, 6.0 * 92.0], 1e-8);
    assert_close(&[with.objective.unwrap()], &[386.0], 1e-8);

    let best = braess(5).with_system_optimum().solve_with(tight()).unwrap();
    assert_close(&best.flow, &[3.0, 3.0, 3.0, 3.0, 0.0], 1e-9);
    assert_close(&[best.total_time, best.objective.unwrap()], &[498.0; 2], 1e-8);
}

#[test]
fn every_method_finds_braess_s_equilibrium() {
    for &method in MethodName::ALL {
        let solver = named(method, GeometryName::Auto).max_iterations(20_000);
        let solution = braess(5).solve_with(solver).unwrap();
        assert!(solution.is_converged(), "{method}: {:?}", solution.report);
        assert_close(&solution.flow, &[4.0, 2.0, 2.0, 4.0, 2.0], 1e-5);
    }
}

#[test]
fn two_routes_take_equally_long_under_any_power() {
    for power in [0.3, 1.0, 1.5, 4.0, 16.0] {
        let links = [(10.0, 300.0), (11.0, 100.0)]
            .map(|(time, capacity)| Link::new(0, 1, time, capacity).with_curve(0.15, power));
        let time = |k: usize, x: f64| {
            links[k].free_time * (1.0 + 0.15 * (x / links[k].capacity).powf(power))
        };
        let first = bisect(0.0, 900.0, |x| time(0, x) - time(1, 900.0 - x));
        let solution = cars(2, &links, &[(0, 1, 900.0)]).solve_with(tight()).unwrap();
        assert_close(&solution.flow, &[first, 900.0 - first], 1e-7);
    }
}

#[test]
fn classes_sort_themselves_by_what_a_toll_is_worth() {
    // The tolled road takes 10 + x/10 and the free one 20 + x/10.
    let links =
        [straight(0, 1, 10.0, 0.1).with_toll(5.0), straight(0, 1, 20.0, 0.1).with_length(2.0)];
    let hurried = Class::new([(0, 1, 30.0), (0, 1, 20.0), (1, 1, 7.0)]).with_distance_factor(0.5);
    let thrifty = Class::new([(0, 1, 100.0)]).with_toll_factor(2.0);
    let lorries = Class::new([(0, 1, 10.0)]).with_equivalent(3.0).with_closed_links([0]);
    let traffic =
        Traffic::new(Network::new(2, links).unwrap(), [hurried, thrifty, lorries]).unwrap();
    let solution = traffic.solve_with(tight()).unwrap();
    assert_close(&solution.flow, &[90.0, 90.0], 1e-9);
    assert_close(&solution.class_flow.concat(), &[50.0, 0.0, 40.0, 60.0, 0.0, 10.0], 1e-9);
    assert_close(&solution.cost, &[19.0, 30.0], 1e-9);
    assert_close(&[solution.total_time], &[90.0 * 19.0 + 70.0 * 29.0], 1e-8);
    assert_close(&[solution.objective.unwrap()], &[1305.0 + 2205.0 + 400.0], 1e-8);
    let skims = traffic.skims(&solution, 1).unwrap();
    assert_close(&skims[..2], &[0.0, 29.0], 1e-9);
    assert_eq!(skims[2..], [f64::INFINITY, 0.0]);
}

#[test]
fn times_that_turn_the_flows_in_circles_are_solved() {
    // Each of three roads is delayed by the next and eased by the last: monotone, and only just.
    let traffic = cars(2, &[Link::new(0, 1, 1.0, 1.0); 3], &[(0, 1, 6.0)]);
    let own = |x: &[f64], time: &mut [f64]| {
        for (k, base) in [21.0, 18.0, 21.0].into_iter().enumerate() {
            time[k] = base + x[(k + 1) % 3] - x[(k + 2) % 3];
        }
        Ok::<_, String>(())
    };
    let solution = traffic.solve_with_times(tight(), own).unwrap();
    assert!(solution.is_converged(), "{:?}", solution.report);
    assert_close(&solution.flow, &[1.0, 2.0, 3.0], 1e-9);
}

#[test]
fn no_trips_and_free_roads_are_solved_at_once() {
    for trips in [&[][..], &[(0, 1, 5.0)]] {
        let solution = cars(2, &[Link::new(0, 1, 0.0, 0.0)], trips).solve().unwrap();
        assert!(solution.is_converged() && solution.error == 0.0 && solution.total_time == 0.0);
        assert_eq!(solution.flow, [5.0 * trips.len() as f64]);
    }
}
