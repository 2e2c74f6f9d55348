//! Matrix games.

use std::ops::ControlFlow;

use graal::{GeometryName, MethodName, Progress, Trace};
use problems::{Error, Game, GameSolution, Matrix, Placement, Solver, Status, generate};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rstest::rstest;

use crate::{assert_close, assert_on_simplex, named, partial};

/// Each row's payoff against the column strategy, and each column's against the row strategy.
fn replies(game: &Game, solution: &GameSolution) -> [Vec<f64>; 2] {
    let (m, GameSolution { row, column, .. }) = (game.payoffs(), solution);
    let entry = |i, j| m.get(i, j).unwrap();
    let by_row = (0..m.rows()).map(|i| (0..m.columns()).map(|j| entry(i, j) * column[j]).sum());
    let by_column = (0..m.columns()).map(|j| (0..m.rows()).map(|i| entry(i, j) * row[i]).sum());
    [by_row.collect(), by_column.collect()]
}

/// Checks the bounds, and returns the gap over the range.
#[track_caller]
fn true_error(game: &Game, solution: &GameSolution) -> f64 {
    assert_on_simplex(&solution.row, 1.0);
    assert_on_simplex(&solution.column, 1.0);
    let [by_row, by_column] = replies(game, solution);
    let (upper, lower) = (
        by_row.into_iter().reduce(f64::max).unwrap(),
        by_column.into_iter().reduce(f64::min).unwrap(),
    );
    let (least, most) = game.payoffs().range();
    assert_close(&[solution.lower, solution.upper], &[lower, upper], 1e-12 * most.max(-least));
    assert!(solution.lower <= solution.value && solution.value <= solution.upper);
    if most > least { (upper - lower) / (most - least) } else { 0.0 }
}

#[track_caller]
fn assert_optimal(game: &Game, solution: &GameSolution) {
    assert!(solution.is_converged() && true_error(game, solution) <= 1e-8, "{:?}", solution.report);
    let ([by_row, by_column], (least, most)) = (replies(game, solution), game.payoffs().range());
    for (weight, payoff) in
        solution.row.iter().zip(by_row).chain(solution.column.iter().zip(by_column))
    {
        assert!(*weight == 0.0 || (payoff - solution.value).abs() <= 1e-3 * (most - least) + 1e-12);
    }
}

#[test]
fn the_operator_is_the_gradient_of_the_payoff() {
    let game = generate::gaussian_game(2, 3, 1).unwrap();
    let payoff = |z: &[f64]| {
        (0..6).map(|k| z[3 + k / 3] * game.payoffs().get(k / 3, k % 3).unwrap() * z[k % 3]).sum()
    };
    let (z, mut value) = ([0.2, 0.3, 0.5, 0.9, 0.1], [0.0; 5]);
    game.problem().evaluate(&z, &mut value).unwrap();
    let right: Vec<f64> =
        (0..5).map(|i| if i < 3 { 1.0 } else { -1.0 } * partial(&z, i, payoff)).collect();
    assert_close(&value, &right, 1e-9);
}

#[rstest]
fn any_scale_or_offset_gives_the_same_strategies(
    #[values((1.0, 0.0), (1e-310, 0.0), (1e-12, 0.0), (5e307, 0.0), (1.0, 1e15), (1e-3, -1e3))]
    (scale, offset): (f64, f64),
) {
    let payoffs =
        Matrix::new(2, 2, &[3.0, -1.0, -2.0, 1.0].map(|payoff| scale * payoff + offset)).unwrap();
    let solution = Game::new(payoffs).unwrap().solve().unwrap();
    assert!(solution.is_converged());
    assert_close(&solution.point(), &[2.0, 5.0, 3.0, 4.0].map(|sevenths| sevenths / 7.0), 1e-7);
    assert_close(&[solution.value], &[scale / 7.0 + offset], 1e-7 * scale + 1e-15 * offset.abs());
}

#[test]
fn degenerate_games_of_every_shape_are_solved() {
    for seed in 0..240 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let [m, n] = [0; 2].map(|_| [1, 2, 7, 40, 170][rng.random_range(0..5)]);
        let (levels, period) = (rng.random_range(1..5), rng.random_range(1..200));
        // Few levels make ties, and a short period repeats rows.
        let pool: Vec<f64> =
            (0..period * n).map(|_| f64::from(rng.random_range(0..levels) - 1)).collect();
        let entries = (0..m * n).map(|k| (k / n, k % n, pool[k % pool.len()]));
        let payoffs = match seed % 3 {
            0 => Matrix::sparse(m, n, entries.filter(|_| rng.random_bool(0.1))),
            _ => Matrix::new(m, n, &entries.map(|entry| entry.2).collect::<Vec<_>>()),
        };
        let game = Game::new(payoffs.unwrap()).unwrap();
        assert_optimal(&game, &game.solve().unwrap());
    }
}

#[rstest]
#[case(generate::gaussian_game(300, 300, 1), 1500)]
#[case(generate::uniform_game(200, 400, 1), 1500)]
#[case(generate::gaussian_game(20_000, 5, 1), 1000)]
#[case(generate::erdos_renyi(500, 1).unwrap().game(), 1500)]
#[case(generate::tree(500, 1).unwrap().game(), 400)]
#[case(generate::geometric(500, 1).unwrap().game(), 600)]
fn random_games_take_few_evaluations(#[case] game: Result<Game, Error>, #[case] most: u64) {
    let game = game.unwrap();
    let solution = game.solve().unwrap();
    assert_optimal(&game, &solution);
    assert!(solution.evaluations <= most, "{}", solution.evaluations);
    assert_eq!(game.solve_with(Solver::new().start(solution.point())).unwrap().iterations, 0);
}

#[rstest]
fn a_loose_tolerance_holds_for_the_whole_game(#[values(2e-5, 1e-4, 5e-4)] tolerance: f64) {
    // The last needs every strategy, so no shortlist can serve.
    let diagonal = Matrix::from_fn(450, 450, |i, j| f64::from(i == j) / (1.0 + (i % 7) as f64));
    let games = [
        generate::gaussian_game(450, 450, 1),
        generate::uniform_game(300, 700, 2),
        Game::new(diagonal.unwrap()),
    ];
    for game in games.map(Result::unwrap) {
        let solution = game.solve_with(Solver::new().tolerance(tolerance)).unwrap();
        assert!(solution.is_converged() && true_error(&game, &solution) <= tolerance);

        let limit = solution.iterations * 9 / 10;
        let cut =
            game.solve_with(Solver::new().tolerance(tolerance).max_iterations(limit)).unwrap();
        assert!(cut.iterations <= limit);
        assert_close(&[cut.error], &[true_error(&game, &cut)], 1e-14);
    }
}

#[rstest]
#[case(generate::geometric, GeometryName::Euclidean, 600)]
#[case(generate::geometric, GeometryName::Entropy, 3500)]
#[case(generate::erdos_renyi, GeometryName::Euclidean, 15_000)]
fn the_iteration_alone_meets_its_counts(
    #[case] graph: fn(usize, u64) -> Result<Placement, Error>,
    #[case] geometry: GeometryName,
    #[case] most: u64,
) {
    let mut counts = [0, 1, 2, 3, 4].map(|seed| {
        let problem = graph(300, seed).unwrap().game().unwrap().problem();
        let solution =
            named(MethodName::Auto, geometry).tolerance(1e-9).finish(false).solve(problem).unwrap();
        assert!(solution.is_converged());
        solution.evaluations
    });
    counts.sort_unstable();
    assert!(counts[2] <= most, "{counts:?}");
}

#[rstest]
fn other_methods_and_geometries_give_exact_zeros_too(
    #[values(MethodName::Auto, MethodName::Fixed, MethodName::Adaptive)] method: MethodName,
    #[values(GeometryName::Euclidean, GeometryName::Entropy)] geometry: GeometryName,
) {
    let game = Game::new(
        Matrix::from_rows(&[[2.0, -1.0, 3.0], [-1.0, 1.0, 2.0], [-2.0, -2.0, 0.0]]).unwrap(),
    )
    .unwrap();
    let solution = game.solve_with(named(method, geometry)).unwrap();
    assert_optimal(&game, &solution);
    assert_eq!([solution.row[2], solution.column[2]], [0.0; 2]);
}

#[rstest]
fn a_solve_cut_short_has_valid_bounds(
    #[values(0, 25, 400)] limit: u64,
    #[values(5, 300)] size: usize,
) {
    let game = generate::gaussian_game(size, size, 2).unwrap();
    let mut trace = Trace::new();
    let limited = game
        .solve_with(Solver::new().tolerance(0.0).max_iterations(limit).observer(&mut trace))
        .unwrap();
    assert_eq!((limited.status, limited.iterations), (Status::IterationLimit, limit));
    assert_close(&[limited.error], &[true_error(&game, &limited)], 1e-14);
    assert!(trace.records().is_sorted_by_key(|record| record.iteration));
    assert_eq!(trace.records().last().unwrap().error, limited.error);

    let cancel = |progress: &Progress| {
        assert_eq!(progress.point.len(), 2 * size);
        if progress.record.iteration >= limit {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let cancelled = game.solve_with(Solver::new().tolerance(0.0).observer(cancel)).unwrap();
    assert_eq!((cancelled.status, cancelled.iterations), (Status::Interrupted, limit));
    assert_close(&[cancelled.error], &[true_error(&game, &cancelled)], 1e-14);
}

#[test]
fn a_tolerance_of_0_runs_to_the_limit_at_a_pure_saddle_point() {
    let game = Game::new(Matrix::from_fn(200, 200, |i, j| (i + j) as f64).unwrap()).unwrap();
    let solution = game.solve_with(Solver::new().tolerance(0.0).max_iterations(500)).unwrap();
    assert_eq!(
        (solution.status, solution.iterations, solution.value),
        (Status::IterationLimit, 500, 199.0)
    );
}

#[test]
fn bad_games_and_starts_are_errors() {
    assert!(matches!(Game::new(Matrix::new(0, 3, &[]).unwrap()), Err(Error::Empty(_))));
    let game = generate::uniform_game(2, 2, 1).unwrap();
    assert!(game.solve_with(Solver::new().start([1.0; 4])).is_err());
    assert!(game.solve_with(Solver::new().start([1.0])).is_err());
    assert!(game.solve_with(named(MethodName::Auto, GeometryName::Hellinger)).is_err());
}

#[rstest]
fn a_forbidden_move_has_no_say(
    #[values(1e6, 1e9, 1e15, 1e100)] huge: f64,
    #[values(false, true)] sparse: bool,
) {
    let games = [
        vec![vec![3.0, -1.0, huge], vec![-2.0, 1.0, huge]],
        vec![vec![3.0, -1.0], vec![-2.0, 1.0], vec![4.0, -huge]],
        vec![vec![3.0, -1.0, huge, 0.0], vec![-2.0, 1.0, 0.0, huge], vec![-huge, 0.0, 0.0, 0.0]],
    ];
    for rows in games {
        let (m, n) = (rows.len(), rows[0].len());
        let entries =
            (0..m * n).map(|k| (k / n, k % n, rows[k / n][k % n])).filter(|entry| entry.2 != 0.0);
        let payoffs = if sparse { Matrix::sparse(m, n, entries) } else { Matrix::from_rows(&rows) };
        let solution = Game::new(payoffs.unwrap()).unwrap().solve().unwrap();
        assert!(solution.is_converged(), "{solution:?}");
        let found = [solution.value, solution.row[0], solution.column[0]];
        assert_close(&found, &[1.0 / 7.0, 3.0 / 7.0, 2.0 / 7.0], 1e-6);
    }
}

#[test]
fn a_huge_payoff_may_be_in_play_with_a_tiny_weight() {
    // Each player mixes in inverse proportion to the diagonal.
    let diagonal = [1.0, 2.0, 1e10];
    let game = Game::new(Matrix::from_fn(3, 3, |i, j| f64::from(i == j) * diagonal[i]).unwrap());
    let solution = game.unwrap().solve().unwrap();
    assert!(solution.is_converged());
    assert_close(
        &[solution.value, solution.row[2] * 1e10, solution.column[2] * 1e10],
        &[2.0 / 3.0; 3],
        1e-5,
    );
}

#[test]
fn dominated_strategies_change_no_answer() {
    for seed in 0..60 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let [m, n, more_rows, more_columns] =
            [40, 40, 60, 60].map(|most| rng.random_range(2..most));
        let (plain, huge) =
            (generate::gaussian_game(m, n, seed).unwrap(), 10f64.powi(rng.random_range(3..15)));
        let entry = |i: usize, j: usize| {
            plain.payoffs().get(i, j).unwrap_or(if i < m { huge } else { -huge })
        };
        let padded =
            Game::new(Matrix::from_fn(m + more_rows, n + more_columns, entry).unwrap()).unwrap();
        let (right, found) = (plain.solve().unwrap(), padded.solve().unwrap());
        assert!(found.is_converged(), "seed {seed}: {:?}", found.report);
        assert_close(&[found.lower, found.upper], &[right.value; 2], 1e-6);
    }
}

#[test]
fn no_method_is_fooled_by_a_forbidden_move() {
    let game =
        Game::new(Matrix::from_rows(&[[3.0, -1.0, 1e9], [-2.0, 1.0, 1e9]]).unwrap()).unwrap();
    for &method in MethodName::ALL {
        let solver = || named(method, GeometryName::Auto).max_iterations(2000);
        let (solved, posed) =
            (game.solve_with(solver()).unwrap(), solver().solve(game.problem()).unwrap());
        assert!(!solved.is_converged() || (solved.value - 1.0 / 7.0).abs() < 1e-6, "{solved:?}");
        assert!(!posed.is_converged() || (posed.point[0] - 2.0 / 7.0).abs() < 1e-6, "{posed:?}");
    }
}
