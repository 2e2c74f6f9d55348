//! Badly conditioned problems, and the hand-over to Newton's methods.

use std::cell::Cell;
use std::ops::ControlFlow;

use graal::functions::{ElasticNet, GroupL2Norm, L1Norm};
use graal::sets::{Bounds, Simplex};
use graal::{Affine, Convex, Matrix, Operator, Problem, Progress, Solver, StageName, Status};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rstest::rstest;

use crate::{affine, assert_close, assert_solves, banded, towards};

/// A string of n nodes under this load, pinned at both ends and below a ceiling of 0.16.
fn string(n: usize, load: f64) -> Problem<'static> {
    let h = 1.0 / (n + 1) as f64;
    affine(
        banded(n, &[-1.0, 2.0, -1.0]),
        vec![-load * h * h; n],
        Bounds::uniform(n, 0.0, 0.16).unwrap(),
    )
}

/// Its shape under the load 2.
fn shape(n: usize) -> Vec<f64> {
    (0..n)
        .map(|i| ((i + 1).min(n - i) as f64 / (n + 1) as f64).min(0.4))
        .map(|t| t * (0.8 - t))
        .collect()
}

#[test]
fn a_solution_far_beyond_the_data_is_reached() {
    let n = 30_000;
    let problem = affine(banded(n, &[-1.0, 2.0, -1.0]), vec![-1.0; n], Bounds::orthant(n));
    let solution = graal::solve(problem).unwrap();
    let is_right =
        |(i, z): (usize, &f64)| (2.0 * z / ((i + 1) * (n - i)) as f64 - 1.0).abs() < 1e-5;
    assert!(solution.is_converged() && solution.point.iter().enumerate().all(is_right));
}

#[test]
fn the_barrier_path_solves_a_long_string_with_exact_contact() {
    let solution = graal::solve(string(19_999, 2.0)).unwrap();
    assert_solves(&solution, &shape(19_999), 1e-8);
    assert_eq!((solution.stage, solution.point[10_000]), (Some(StageName::Barrier), 0.16));
    assert!(
        (1..60).contains(&solution.factorisations) && solution.iterations < 500,
        "{:?}",
        solution.report
    );
}

/// With no floor, the first step of the path overshoots its start a millionfold.
#[rstest]
fn a_string_with_only_a_ceiling_is_solved(#[values(4_999, 19_999)] n: usize) {
    let load = -2.0 / ((n + 1) as f64).powi(2);
    let ceiling = Bounds::uniform(n, f64::NEG_INFINITY, 0.16).unwrap();
    let problem = affine(banded(n, &[-1.0, 2.0, -1.0]), vec![load; n], ceiling);
    assert_solves(&Solver::new().max_iterations(2000).solve(problem).unwrap(), &shape(n), 1e-8);
}

#[rstest]
#[case::sparse(|| string(199, 2.0))]
#[case::opaque(|| crate::opaque(string(99, 2.0), Bounds::uniform(99, 0.0, 0.16).unwrap()))]
#[case::dense(|| {
    let entry = |i: usize, j: usize| 1.0 / (1 + i + j) as f64 + 1e-6 * f64::from(i == j);
    affine(Matrix::from_fn(40, 40, entry).unwrap(), vec![-1.0; 40], Bounds::free(40))
})]
fn no_newton_method_begins_beyond_the_memory_limit(#[case] problem: fn() -> Problem<'static>) {
    let solve = |solver: Solver<'_>| solver.max_iterations(3000).solve(problem()).unwrap();
    let [ample, scant] = [1 << 24, 1000].map(|bytes| solve(Solver::new().memory_limit(bytes)));
    assert!(ample.is_converged() && ample.stage != Some(StageName::Iteration));
    assert_eq!(ample.point, solve(Solver::new()).point);
    assert_eq!((scant.stage, scant.factorisations), (Some(StageName::Iteration), 0));
}

#[test]
fn without_the_finish_nothing_is_factorised() {
    let solution = Solver::new().finish(false).solve(string(19, 2.0)).unwrap();
    assert_solves(&solution, &shape(19), 1e-6);
    assert_eq!((solution.stage, solution.factorisations), (Some(StageName::Iteration), 0));
}

#[test]
fn the_iteration_keeps_a_problem_that_it_is_winning() {
    let n = 2000;
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let scattered = (0..6 * n).map(|k| (k / 6, rng.random_range(0..n), 0.1));
    let matrix = Matrix::sparse(n, n, scattered.chain((0..n).map(|i| (i, i, 2.0)))).unwrap();
    let solution = graal::solve(affine(
        matrix,
        (0..n).map(|i| (i as f64).sin()).collect::<Vec<_>>(),
        Bounds::orthant(n),
    ))
    .unwrap();
    assert!(solution.is_converged() && solution.factorisations == 0, "{:?}", solution.report);
}

#[test]
fn a_warm_start_tries_its_face_first() {
    let n = 199;
    let (earlier, cold) =
        (graal::solve(string(n, 1.99)).unwrap(), graal::solve(string(n, 2.0)).unwrap());
    let warm = Solver::new().warm_start(&earlier).solve(string(n, 2.0)).unwrap();
    assert_solves(&warm, &shape(n), 1e-10);
    assert!(3 * warm.factorisations <= cold.factorisations, "{:?}", [warm.report, cold.report]);
}

#[test]
fn an_observer_can_stop_a_solve_between_factorisations() {
    let stop = |progress: &Progress| match progress.stage {
        StageName::Barrier => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let solution = Solver::new().observer(stop).solve(string(999, 2.0)).unwrap();
    assert_eq!((solution.status, solution.factorisations), (Status::Interrupted, 0));
}

#[rstest]
fn a_logit_choice_has_every_share_to_full_precision(#[values(20.0, 60.0, 200.0)] dearest: f64) {
    let cost = [0.0, 5.0, dearest];
    let logit = |z: &[f64], out: &mut [f64]| {
        assert!((z.iter().sum::<f64>() - 1.0).abs() < 1e-12, "F is only for the simplex");
        (0..3).for_each(|i| out[i] = cost[i] + z[i].ln());
    };
    let solution = graal::solve(Problem::new(logit, Simplex::new(3))).unwrap();
    assert!(solution.is_converged());
    assert_close(&[1, 2].map(|i| (solution.point[0] / solution.point[i]).ln()), &cost[1..], 1e-7);
}

#[test]
fn entropic_transport_agrees_with_sinkhorn() {
    const N: usize = 8;
    let cost = |k: usize| ((k / N) as f64 - 0.7 * (k % N) as f64).powi(2);
    let mut expected: Vec<f64> = (0..N * N).map(|k| (-cost(k)).exp()).collect();
    for round in 0..20_000 {
        let line = |k: usize| [k / N, k % N][round % 2];
        let mut sums = [0.0; N];
        expected.iter().enumerate().for_each(|(k, mass)| sums[line(k)] += mass);
        expected.iter_mut().enumerate().for_each(|(k, mass)| *mass /= sums[line(k)]);
    }

    let f = |z: &[f64], out: &mut [f64]| (0..N * N).for_each(|k| out[k] = cost(k) + z[k].ln());
    let sums = (0..N * N).flat_map(|k| [(k / N, k, 1.0), (N + k % N, k, 1.0)]);
    let problem = Problem::new(f, Bounds::orthant(N * N))
        .with_equalities(Matrix::sparse(2 * N, N * N, sums).unwrap(), [1.0; 2 * N])
        .unwrap();
    let solution = graal::solve(problem).unwrap();
    assert!(solution.is_converged());
    let logs = |masses: &[f64]| Vec::from_iter(masses.iter().map(|mass| mass.ln()));
    assert_close(&logs(&solution.point), &logs(&expected), 1e-6);
}

#[rstest]
#[case(L1Norm::new(6, 30.0).unwrap(), StageName::Barrier)]
#[case(ElasticNet::new(6, 30.0, 2.0).unwrap(), StageName::Barrier)]
#[case(GroupL2Norm::new(&[2, 2, 2], 30.0).unwrap(), StageName::Krylov)]
fn a_regression_in_raw_units_is_solved(
    #[case] penalty: impl Convex,
    #[case] stage: StageName,
    #[values(false, true)] closure: bool,
) {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let units = [1e3, 30.0, 1.0, 200.0, 1e-3, 1e-2];
    let data: Vec<[f64; 6]> =
        (0..50).map(|_| units.map(|unit| unit * rng.random_range(4.0..5.0))).collect();
    let gram = Matrix::from_fn(6, 6, |i, j| data.iter().map(|x| x[i] * x[j]).sum()).unwrap();
    let offset =
        [0, 1, 2, 3, 4, 5].map(|i| -data.iter().map(|x| x[i] * (x[0] / 50.0 - x[1])).sum::<f64>());
    let mut gradient = Affine::new(gram, offset).unwrap();
    let problem = match closure {
        true => Problem::fallible(|z, out| gradient.apply(z, out), &penalty),
        false => Problem::from_operator(&mut gradient, &penalty),
    };
    let solution = graal::solve(problem).unwrap();
    assert!(solution.is_converged() && solution.stage == Some(stage), "{solution:?}");

    // The proximal step from a solution goes nowhere.
    let (mut value, mut moved) = ([0.0; 6], [0.0; 6]);
    gradient.apply(&solution.point, &mut value).unwrap();
    penalty
        .prox(1e-3, &[0, 1, 2, 3, 4, 5].map(|i| solution.point[i] - 1e-3 * value[i]), &mut moved)
        .unwrap();
    assert_close(&moved, &solution.point, 1e-3 * 1e-8 * offset[0].abs());
    assert_eq!(solution.point[4..], [0.0; 2]);
}

/// A string that is stiffened by z³, with the solution planted at `shape`.
fn stiffened(n: usize) -> Problem<'static> {
    let mut linear = string(n, 2.0);
    let (cubes, h) = (shape(n).iter().map(|z| z.powi(3)).collect::<Vec<_>>(), 1.0 / (n + 1) as f64);
    let operator = move |z: &[f64], out: &mut [f64]| {
        linear.evaluate(z, out).unwrap();
        (0..n).for_each(|i| out[i] += 100.0 * h * h * (z[i].powi(3) - cubes[i]));
    };
    Problem::new(operator, Bounds::uniform(n, 0.0, 0.16).unwrap())
}

fn stiffened_jacobian(z: &[f64]) -> Result<Matrix, graal::ProblemError> {
    let h = 1.0 / (z.len() + 1) as f64;
    banded(z.len(), &[-1.0, 2.0, -1.0])
        .map_stored(|i, j, x| x + f64::from(i == j) * 300.0 * (h * z[i]).powi(2))
}

#[test]
fn a_jacobian_or_its_pattern_saves_the_differences() {
    let n = 4999;
    let problems = [
        stiffened(n).with_jacobian(stiffened_jacobian),
        stiffened(n).with_sparsity(&banded(n, &[1.0; 3])).unwrap(),
    ];
    for problem in problems {
        let solution = graal::solve(problem).unwrap();
        assert_solves(&solution, &shape(n), 1e-8);
        assert!(!solution.wrong_jacobian && solution.evaluations < 1000, "{:?}", solution.report);
    }
}

#[test]
fn a_wrong_jacobian_costs_only_time() {
    let n = 99;
    let problems = [
        stiffened(n).with_jacobian(|z| stiffened_jacobian(z)?.map_stored(|_, _, x| -x)),
        stiffened(n).with_jacobian(|z| Matrix::sparse(z.len(), z.len(), [])),
        stiffened(n).with_sparsity(&banded(n, &[1.0])).unwrap(),
    ];
    for problem in problems {
        let solution = graal::solve(problem).unwrap();
        assert_solves(&solution, &shape(n), 1e-7);
        assert!(solution.wrong_jacobian);
    }
}

#[test]
fn a_jacobian_of_the_wrong_size_is_an_error() {
    assert!(graal::solve(stiffened(99).with_jacobian(|_| Matrix::new(1, 1, &[1.0]))).is_err());
    assert!(
        Problem::new(towards(&[1.0]), Bounds::free(1)).with_sparsity(&banded(2, &[1.0])).is_err()
    );
}

#[test]
fn a_failing_stage_leaves_the_solve_to_the_iteration() {
    let asked = Cell::new(0);
    let undefined = |z: &[f64]| {
        asked.set(asked.get() + 1);
        stiffened_jacobian(z)?.map_stored(|_, _, _| f64::NAN)
    };
    assert_solves(&graal::solve(stiffened(19).with_jacobian(undefined)).unwrap(), &shape(19), 1e-6);
    assert!(asked.get() > 1);
}
