//! An iteration allocates nothing, so a long solve allocates no more than a short one.

use graal::{GeometryName, MethodName, Problem, Trace};
use problems::generate;

use crate::named;

fn assert_flat<'a>(problem: impl Fn() -> Problem<'a>, geometries: &[GeometryName]) {
    for (&method, &geometry) in
        MethodName::ALL.iter().flat_map(|m| geometries.iter().map(move |g| (m, g)))
    {
        let count = |iterations| {
            let mut trace = Trace::thinned(8);
            let solver =
                named(method, geometry).tolerance(0.0).finish(false).max_iterations(iterations);
            let solve = || {
                assert_eq!(
                    solver.observer(&mut trace).solve(problem()).unwrap().iterations,
                    iterations
                )
            };
            allocation_counter::measure(solve).count_total
        };
        // The first solve also pays for choosing the instruction set.
        let [_, short, long] = [1, 1, 300].map(count);
        assert!(short > 0 && long == short, "{method}, {geometry}: {short} and {long}");
    }
}

#[test]
fn iterations_do_not_allocate() {
    use GeometryName::*;
    let (distances, dense) = (
        generate::tree(90, 1).unwrap().game().unwrap(),
        generate::gaussian_game(30, 70, 1).unwrap(),
    );
    let (channel, market) = (generate::channel(50, 1).unwrap(), generate::cournot(50, 1).unwrap());
    assert_flat(|| distances.problem(), &[Auto, Entropy]);
    assert_flat(|| dense.problem(), &[Auto, Entropy]);
    assert_flat(|| channel.problem(), &[Auto]);
    assert_flat(|| market.problem(), &[Auto, FermiDirac, Hellinger]);
}
