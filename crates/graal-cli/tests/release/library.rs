//! What the release's crates stored with serde opens whole, and a solve starts from it.

use graal::sets::Bounds;
use graal::{GeometryName, MethodName, Problem, Solution, Trace};
use problems::{
    Channel, ChannelSolution, Cournot, CournotSolution, Game, GameSolution, Graph, Lcp,
    LcpSolution, Matrix, Placement, PlacementSolution, Settings, Solver, Status,
};
use rstest::rstest;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::{ACCURACY, EFFORT, assert_keeps, read};

fn stored(name: &str) -> Value {
    serde_json::from_str(&read(&format!("stored/library/{name}.json"))).unwrap()
}

/// Opens a file, and checks that storing the value again gives back every bit of it.
#[track_caller]
fn open<T: Serialize + DeserializeOwned>(name: &str) -> T {
    let value: T = serde_json::from_str(&read(&format!("stored/library/{name}.json"))).unwrap();
    assert_keeps(&json!(value), &stored(name), 0.0, &["format"]);
    value
}

/// Checks that each of these public fields holds what is stored under its name.
macro_rules! assert_fields {
    ($value:expr, $stored:expr, $($field:ident),*) => {
        assert_keeps(&$stored, &json!({$(stringify!($field): $value.$field),*}), 0.0, &[])
    };
}

/// The same for a result, with the fields of its report.
macro_rules! assert_result {
    ($value:expr, $stored:expr, $($field:ident),*) => {
        assert_fields!(
            $value, $stored, status, error, iterations, evaluations, seconds, not_monotone, $($field),*
        )
    };
}

/// Maximise 3x + 2y with x + y ≤ 4, in the box [0, 3]².
fn plan() -> Problem<'static> {
    let set = Bounds::uniform(2, 0.0, 3.0).unwrap();
    Problem::new(|_, out| out.copy_from_slice(&[-3.0, -2.0]), set)
        .with_inequalities(Matrix::from_rows(&[[1.0, 1.0]]).unwrap(), [4.0])
        .unwrap()
}

#[rstest]
fn a_solution_starts_a_solve(#[values("solution", "solution-unfinished")] name: &str) {
    let earlier: Solution = open(name);
    assert_result!(earlier, stored(name), point, multipliers);
    let solution = Solver::new().warm_start(&earlier).solve(plan()).unwrap();
    let exact = json!({"status": "converged", "point": [3, 1], "multipliers": [2]});
    assert_keeps(&json!(solution), &exact, 1e-6, &[]);
}

#[test]
fn a_solution_that_ran_away_opens() {
    let earlier: Solution = open("solution-diverged");
    assert_result!(earlier, stored("solution-diverged"), point, multipliers);
    assert_eq!(earlier.status, Status::Diverged);
}

#[test]
fn a_trace_takes_more_records() {
    let (mut trace, stored) = (open::<Trace>("trace"), stored("trace"));
    let earlier = trace.records().to_vec();
    for (index, record) in earlier.iter().enumerate() {
        let stored = &stored["records"][index];
        assert_fields!(record, stored, iteration, evaluations, seconds, step, error);
    }
    assert!(Solver::new().observer(&mut trace).solve(plan()).unwrap().is_converged());
    assert!(trace.records().len() > earlier.len() && trace.records().starts_with(&earlier));
}

#[rstest]
fn settings_govern_a_solve(#[values("settings", "settings-default")] name: &str) {
    let (settings, stored) = (open::<Settings>(name), stored(name));
    assert_fields!(settings, stored, tolerance, max_iterations, time_limit);
    assert_fields!(settings, stored, method, geometry, finish);
    let solution = open::<Game>("game").solve_with(Solver::new().settings(settings)).unwrap();
    assert!(solution.is_converged() && solution.error <= settings.tolerance);
    assert!((solution.value - 1.0 / 7.0).abs() < 1e-5);
}

#[test]
fn names_keep_their_spelling() {
    let spelled = |name, words: Vec<&str>| assert_eq!(json!(words), stored(name));
    spelled("statuses", open::<Vec<Status>>("statuses").iter().map(|s| s.as_str()).collect());
    spelled("methods", open::<Vec<MethodName>>("methods").iter().map(|m| m.as_str()).collect());
    let geometries = open::<Vec<GeometryName>>("geometries");
    spelled("geometries", geometries.iter().map(|g| g.as_str()).collect());
}

#[rstest]
#[case("matrix-dense", json!([[3, -1, 4], [-2, 1, 2]]))]
#[case("matrix-sparse", json!([[2, -1, 0], [-1, 2, -1], [0, -1, 2]]))]
fn a_matrix_has_its_entries(#[case] name: &str, #[case] rows: Value) {
    let matrix: Matrix = open(name);
    let row = |i| (0..matrix.columns()).map(|j| matrix.get(i, j)).collect::<Vec<_>>();
    assert_keeps(&(0..matrix.rows()).map(|i| json!(row(i))).collect(), &rows, 0.0, &[]);
}

#[test]
fn a_graph_has_its_edges() {
    let graph: Graph = open("placement-weighted");
    let (nodes, weighted) = (graph.node_count(), graph.is_weighted());
    let edges: Vec<_> = graph.edges().collect();
    let found = json!({"nodes": nodes, "weighted": weighted, "edges": edges});
    assert_keeps(&stored("placement-weighted"), &found, 0.0, &[]);
}

/// An instance gives its stored solution again, from no start and from that solution.
macro_rules! application {
    ($test:ident: $name:literal, $instance:ty => $solution:ty, $fields:tt) => {
        application!($test: $name, $instance => $solution, $fields, ties []);
    };
    ($test:ident: $name:literal, $instance:ty => $solution:ty, [$($field:ident),*], ties $ties:expr) => {
        #[test]
        fn $test() {
            let result = concat!($name, "-solution");
            let (instance, earlier): ($instance, $solution) = (open($name), open(result));
            assert_result!(earlier, stored(result), $($field),*);
            let ties: &[&str] = &$ties;
            for solver in [Solver::new(), Solver::new().start(earlier.point())] {
                let solution = instance.solve_with(solver).unwrap();
                assert_keeps(&json!(solution), &stored(result), ACCURACY, &[&EFFORT, ties].concat());
            }
        }
    };
}

application!(game: "game", Game => GameSolution, [value, lower, upper, row, column]);
application!(lcp: "lcp", Lcp => LcpSolution, [x]);
application!(channel: "channel", Channel => ChannelSolution, [value, lower, upper, power, noise]);
application!(linear_market: "cournot-linear", Cournot => CournotSolution, [price, quantity, profit]);
application!(
    isoelastic_market: "cournot-isoelastic", Cournot => CournotSolution, [price, quantity, profit]
);
application!(
    weighted_placement: "placement-weighted", Placement => PlacementSolution,
    [value, lower, upper, server, request, center, radius, radius_lower, nodes, edges, searches],
    ties ["center"]
);
application!(
    ring_placement: "placement-hops", Placement => PlacementSolution,
    [value, lower, upper, server, request, center, radius, radius_lower, nodes, edges, searches],
    ties ["server", "request", "center"]
);
