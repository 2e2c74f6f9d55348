//! Input that people really give: far bounds, the point of a failed solve, and short time limits.

use std::time::Duration;

use graal::sets::{Bounds, SecondOrderCone};
use graal::{Affine, Matrix, Problem, Solver, Status};
use rstest::rstest;

use crate::{affine, assert_close, assert_solves, banded};

#[rstest]
fn a_far_bound_does_not_draw_the_answer_out(#[values(1e9, 1e15, 1e20)] far: f64) {
    // Every z with z₂ = 2z₁ has the least cost, and the last coordinate appears nowhere.
    let problem =
        affine(banded(3, &[0.0]), [-2.0, 1.0, 0.0], Bounds::uniform(3, 0.0, far).unwrap());
    let problem = problem.with_equalities(Matrix::new(1, 3, &[-2.0, 1.0, 0.0]).unwrap(), [0.0]);
    let solution = graal::solve(problem.unwrap()).unwrap();
    assert_solves(&solution, &[0.0; 3], 0.0);
    assert_close(&solution.multipliers, &[-1.0], 1e-8);
}

#[test]
fn an_answer_is_kept_if_f_refuses_the_nearer_one() {
    // No load drives z to the root at 1, so it is tried back at the start.
    let (mut has_arrived, mut has_refused) = (false, false);
    let operator = |z: &[f64], out: &mut [f64]| {
        out[0] = z[0] * (z[0] - 1.0);
        has_arrived |= (z[0] - 1.0).abs() < 1e-7;
        let refuses = has_arrived && z[0] == 0.9;
        has_refused |= refuses;
        if refuses { Err("refused") } else { Ok(()) }
    };
    let solution = Solver::new().start([0.9]).solve(Problem::fallible(operator, Bounds::free(1)));
    assert_solves(&solution.unwrap(), &[1.0], 1e-7);
    assert!(has_refused);
}

#[test]
fn a_root_far_from_0_is_not_given_up_for_the_one_at_0() {
    let problem = Problem::new(|z, out| out[0] = z[0] * (z[0] - 1.0), Bounds::free(1));
    assert_solves(&Solver::new().start([0.9]).solve(problem).unwrap(), &[1.0], 1e-7);
}

#[test]
fn constraints_that_are_nearly_dependent_are_solved_exactly() {
    let rows = Matrix::from_rows(&[[1.0, 1.0, 1.0], [1.0, 1.0 + 1e-4, 1.0]]).unwrap();
    let problem = affine(banded(3, &[1.0]), [-1.5, -2.5, -1.5], Bounds::orthant(3));
    let solution = graal::solve(problem.with_equalities(rows, [4.0, 4.0 + 2e-4]).unwrap());
    assert_solves(&solution.unwrap(), &[1.0, 2.0, 1.0], 1e-9);
}

#[test]
fn the_point_of_a_failed_solve_is_no_worse_a_start_than_none() {
    // F is constant along (1, 0, 1), on the cone's edge, so its slope there decides.
    let with_slope = |slope: f64| {
        let matrix = Matrix::from_rows(&[[5.0, 4.0, -5.0], [4.0, 16.0, -4.0], [-5.0, -4.0, 5.0]]);
        let operator = Affine::new(matrix.unwrap(), [slope - 3.0, -2.0, slope + 3.0]).unwrap();
        Problem::from_operator(operator, SecondOrderCone::new(3))
    };
    let failed = Solver::new().max_iterations(3000).solve(with_slope(-0.5)).unwrap();
    let cold = graal::solve(with_slope(0.5)).unwrap();
    let warm = Solver::new().warm_start(&failed).solve(with_slope(0.5)).unwrap();
    assert!(!failed.is_converged() && cold.is_converged());
    assert_solves(&warm, &cold.point, 1e-6);
    assert!(warm.evaluations <= 3 * cold.evaluations, "{:?}", [warm.report, cold.report]);
}

#[test]
fn a_time_limit_stops_the_certificates_jacobian_and_its_verdict() {
    // The start is the solution, but rows with no load make the certificate ask for a Jacobian.
    let slow_chain = |z: &[f64], out: &mut [f64]| {
        std::thread::sleep(Duration::from_millis(1));
        (0..z.len()).for_each(|i| out[i] = z[i] - if i == 0 { 1.0 } else { z[i - 1] });
    };
    let solver = Solver::new().start([1.0; 1500]).time_limit(Duration::ZERO);
    let solution = solver.solve(Problem::new(slow_chain, Bounds::orthant(1500))).unwrap();
    assert!(
        solution.status == Status::TimeLimit && solution.evaluations < 100,
        "{:?}",
        solution.report
    );
}
