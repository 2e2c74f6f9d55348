//! Server placement, against Floyd and Warshall's distances.

use graal::{GeometryName, MethodName};
use problems::{Error, Graph, Placement, PlacementSolution, Share, Solver, Status, generate};
use rstest::rstest;

use crate::{assert_close, assert_on_simplex, named};

fn all_distances(graph: &Graph) -> Vec<Vec<f64>> {
    let n = graph.node_count();
    let mut d = vec![vec![f64::INFINITY; n]; n];
    (0..n).for_each(|v| d[v][v] = 0.0);
    graph.edges().for_each(|(a, b, weight)| (d[a][b], d[b][a]) = (weight, weight));
    for via in 0..n {
        let onward = d[via].clone();
        for row in &mut d {
            let first = row[via];
            row.iter_mut().zip(&onward).for_each(|(best, rest)| *best = best.min(first + rest));
        }
    }
    d
}

#[track_caller]
fn assert_valid(placement: &Placement, solution: &PlacementSolution) {
    let d = all_distances(placement.graph());
    let expected = |shares: &[Share]| -> Vec<f64> {
        assert_on_simplex(&shares.iter().map(|share| share.probability).collect::<Vec<_>>(), 1.0);
        d.iter()
            .map(|row| shares.iter().map(|share| share.probability * row[share.node]).sum())
            .collect()
    };
    let upper = expected(&solution.server).into_iter().fold(0.0, f64::max);
    let lower = expected(&solution.request).into_iter().fold(f64::INFINITY, f64::min);
    assert_close(&[solution.lower, solution.upper], &[lower, upper], 1e-10);

    let eccentricity: Vec<f64> =
        d.iter().map(|row| row.iter().copied().fold(0.0, f64::max)).collect();
    let radius = eccentricity.iter().copied().fold(f64::INFINITY, f64::min);
    assert_close(&[solution.radius], &[eccentricity[solution.center]], 1e-10);
    assert!(solution.radius_lower <= radius + 1e-10);
    let diameter = eccentricity.into_iter().fold(0.0, f64::max);
    assert!(upper - lower <= (solution.error + 1e-12) * diameter);
}

fn cycle(nodes: usize) -> Placement {
    Placement::new(Graph::new(nodes, (0..nodes).map(|v| (v, (v + 1) % nodes))).unwrap()).unwrap()
}

#[rstest]
fn random_graphs_are_solved(
    #[values(generate::erdos_renyi, generate::tree, generate::geometric, generate::planar)]
    graph: fn(usize, u64) -> Result<Placement, Error>,
    #[values(1, 2, 3, 20, 70, 250)] nodes: usize,
) {
    for seed in 0..3 {
        let placement = graph(nodes, seed).unwrap();
        let solution = placement.solve().unwrap();
        assert!(solution.is_converged());
        assert_valid(&placement, &solution);
        assert_eq!(
            placement.solve_with(Solver::new().start(solution.point())).unwrap().iterations,
            0
        );
    }
}

#[test]
fn graphs_that_need_every_node_have_their_closed_forms() {
    for n in [5, 101, 501] {
        let solution = cycle(n).solve().unwrap();
        assert!(solution.is_converged() && solution.server.len() == n);
        assert_close(&[solution.value], &[(n * n - 1) as f64 / (4 * n) as f64], 1e-6);
    }
    let n = 150;
    let complete = Graph::new(n, (0..n * n).map(|k| (k / n, k % n))).unwrap();
    let solution = Placement::new(complete).unwrap().solve().unwrap();
    assert_eq!(
        (solution.status, solution.edges, solution.radius),
        (Status::Converged, n * (n - 1) / 2, 1.0)
    );
    assert_close(&[solution.value], &[1.0 - 1.0 / n as f64], 1e-8);
}

#[test]
fn a_large_odd_cycle_stops_with_valid_bounds() {
    let n = 20_001;
    let solution = cycle(n).solve_with(Solver::new().max_iterations(300)).unwrap();
    let value = (n * n - 1) as f64 / (4 * n) as f64;
    assert!(solution.lower <= value && value <= solution.upper);
    assert!(
        solution.status == Status::IterationLimit || solution.upper - solution.lower <= 1e-4,
        "{:?}",
        solution.report
    );
}

#[test]
fn a_start_that_uses_every_node_can_be_cut_short() {
    let placement = generate::tree(200, 1).unwrap();
    let solver = Solver::new().start([1.0 / 200.0; 400]).time_limit(std::time::Duration::ZERO);
    let solution = placement.solve_with(solver).unwrap();
    assert!(solution.status == Status::TimeLimit && solution.searches <= 2);
    assert_valid(&placement, &solution);
}

#[test]
fn a_limit_also_stops_the_forming_of_the_whole_matrix() {
    let placement = generate::tree(200, 1).unwrap();
    let solver = named(MethodName::Fixed, GeometryName::Auto);
    let solution = placement.solve_with(solver.time_limit(std::time::Duration::ZERO)).unwrap();
    assert!(solution.status == Status::TimeLimit && solution.searches <= 2);
    assert_valid(&placement, &solution);
}

#[rstest]
fn a_loose_tolerance_still_gives_true_bounds(#[values(0.9, 0.3, 0.03)] tolerance: f64) {
    let placement = generate::erdos_renyi(200, 1).unwrap();
    let solver = Solver::new().start([1.0 / 200.0; 400]).tolerance(tolerance);
    assert_valid(&placement, &placement.solve_with(solver).unwrap());
}

#[test]
fn a_large_planar_graph_takes_few_searches() {
    let solution = generate::planar(40_000, 1).unwrap().solve().unwrap();
    assert!(solution.is_converged() && solution.searches <= 40, "{}", solution.searches);
}

#[test]
fn the_order_of_the_nodes_does_not_matter() {
    let placement = generate::planar(40_000, 2).unwrap();
    let shuffle = |node: usize| node * 7919 % 40_000;
    let edges = placement.graph().edges().map(|(a, b, weight)| (shuffle(a), shuffle(b), weight));
    let shuffled = Placement::new(Graph::weighted(40_000, edges).unwrap()).unwrap();
    let plain = placement.solve().unwrap();
    assert_close(&[shuffled.solve().unwrap().value], &[plain.value], 1e-5);
    let start = [&plain.server, &plain.request].map(|shares| {
        let mut weights = vec![0.0; 40_000];
        shares.iter().for_each(|share| weights[shuffle(share.node)] = share.probability);
        weights
    });
    // A start whose weights fall short of 1 must keep its zeros.
    let start: Vec<f64> = start.concat().iter().map(|weight| weight * (1.0 - 1e-10)).collect();
    let warm = shuffled.solve_with(Solver::new().start(start)).unwrap();
    assert!(warm.iterations == 0 && warm.searches < 40, "{}", warm.searches);
}

#[rstest]
fn weights_of_any_spread_give_exact_distances(
    #[values(0.0, 3.0, 40.0)] decades: f64,
    #[values(5, 200)] nodes: usize,
) {
    let graph = generate::planar(nodes, 1).unwrap();
    let edges = graph
        .graph()
        .edges()
        .map(|(a, b, length)| (a, b, 10f64.powf(-decades * (1e4 * length).fract())));
    for edges in
        [edges.collect(), (1..nodes).map(|v| (v - 1, v, 1.0 / v as f64)).collect::<Vec<_>>()]
    {
        let placement = Placement::new(Graph::weighted(nodes, edges).unwrap()).unwrap();
        assert_valid(&placement, &placement.solve().unwrap());
    }
}

#[rstest]
fn loops_repeats_and_zero_weights_are_ordinary(
    #[values(MethodName::Auto, MethodName::Adaptive)] method: MethodName,
) {
    let graph =
        Graph::weighted(4, [(0, 1, 9.0), (1, 0, 2.0), (1, 1, 5.0), (1, 2, 0.0), (2, 3, 4.0)])
            .unwrap();
    let placement = Placement::new(graph).unwrap();
    let solution = placement.solve_with(named(method, GeometryName::Auto)).unwrap();
    assert_valid(&placement, &solution);
    assert_eq!((solution.edges, solution.radius, solution.radius_lower), (3, 4.0, 4.0));
    assert_close(&[solution.value], &[3.0], 1e-7);
}

#[test]
fn bad_graphs_are_errors() {
    let split = Graph::new(6, [(0, 5), (1, 2), (2, 4)]).unwrap();
    let error = Placement::new(split.clone()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the graph is not connected: its 3 components have 3, 2, 1 nodes"
    );
    let (largest, members) = split.largest_component().unwrap();
    assert_eq!((largest.edge_count(), largest.is_weighted(), members), (2, false, vec![1, 2, 4]));

    assert!(matches!(Graph::new(2, [(0, 2)]), Err(Error::NoSuchNode { node: 2, .. })));
    assert!(matches!(Graph::new(usize::MAX, []), Err(Error::TooLarge { .. })));
    assert!(matches!(Placement::new(Graph::new(0, []).unwrap()), Err(Error::Empty(_))));
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Graph::weighted(2, [(0, 1, weight)]), Err(Error::Weight { .. })));
    }
}

#[rstest]
fn a_closed_road_changes_nothing(#[values(1e6, 1e12, 1e300)] length: f64) {
    let open = generate::planar(60, 1).unwrap();
    let edges = open.graph().edges().chain([(0, 59, length), (7, 31, length)]);
    let solution = Placement::new(Graph::weighted(60, edges).unwrap()).unwrap().solve().unwrap();
    assert!(solution.is_converged());
    assert_valid(&open, &solution);
}
