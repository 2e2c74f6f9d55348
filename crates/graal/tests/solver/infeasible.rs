//! Problems that have no solution, and the directions that prove it.

use bregman::kernels::dot;
use graal::sets::{Bounds, Simplex};
use graal::{Matrix, Problem, Solution, Status};
use rstest::rstest;

use crate::{affine, assert_close, banded, towards, transport};

#[track_caller]
fn assert_proves(solution: &Solution, right: &[f64]) {
    assert_eq!(solution.status, Status::Infeasible, "{solution:?}");
    assert_close(solution.direction.as_ref().unwrap(), right, 1e-7);
}

#[rstest]
fn demand_above_supply_conflicts_in_any_units(
    #[values(1e-9, 1.0, 1e9)] costs: f64,
    #[values(1e-9, 1.0, 1e9)] amounts: f64,
) {
    let problem =
        transport(costs, [3.5, 5.0].map(|x| x * amounts), [3.25, 3.0, 2.75].map(|x| x * amounts));
    let solution = graal::solve(problem).unwrap();
    assert_eq!(solution.status, Status::Infeasible, "{solution:?}");
    // By Farkas's lemma, any weights will do by which no route gains and the demand is the greater.
    let direction = solution.direction.unwrap();
    let (supply, demand) = direction[6..].split_at(2);
    assert_eq!(direction[..6], [0.0; 6]);
    assert!(supply.iter().all(|s| demand.iter().all(|d| (0.0..=s + 1e-14).contains(d))));
    assert!(dot(supply, &[3.5, 5.0]) < dot(demand, &[3.25, 3.0, 2.75]) - 0.1);
}

#[test]
fn supply_that_just_meets_demand_is_enough() {
    let solution = graal::solve(transport(1.0, [0.1 + 0.2, 0.3], [0.1, 0.2, 0.3])).unwrap();
    assert!(solution.is_converged() && solution.direction.is_none(), "{solution:?}");
}

#[test]
fn an_unbounded_objective_has_its_ray() {
    // Maximise z₀ with z₀ ≤ 1 + 2z₁ and z₁ ≤ z₀/2. The third coordinate has no part in it.
    let problem =
        affine(Matrix::sparse(3, 3, [(2, 2, 1.0)]).unwrap(), [-1.0, 0.0, -1.0], Bounds::orthant(3));
    let rows = Matrix::from_rows(&[[1.0, -2.0, 0.0], [-0.5, 1.0, 0.0]]).unwrap();
    assert_proves(
        &graal::solve(problem.with_inequalities(rows, [1.0, 0.0]).unwrap()).unwrap(),
        &[1.0, 0.5, 0.0, 0.0, 0.0],
    );
}

#[test]
fn constraints_conflict_whatever_f_is() {
    let problem = Problem::new(towards(&[1.0, 0.0]), Simplex::new(2));
    let rows = Matrix::from_rows(&[[1.0, 0.0], [3.0, 3.0]]).unwrap();
    assert_proves(
        &graal::solve(problem.with_inequalities(rows, [5.0, 2.9]).unwrap()).unwrap(),
        &[0.0, 0.0, 0.0, 1.0],
    );
}

#[test]
fn a_body_that_nothing_holds_up_falls() {
    let n = 3000;
    let chain = banded(n, &[-1.0, 2.0, -1.0])
        .map_stored(|i, j, x| if i == j && i % (n - 1) == 0 { 1.0 } else { x });
    let solution = graal::solve(affine(chain.unwrap(), vec![-1.0; n], Bounds::orthant(n))).unwrap();
    assert_eq!(solution.status, Status::Infeasible);
    assert_close(&solution.direction.unwrap(), &vec![1.0; n], 1e-8);
}

#[test]
fn the_proof_is_stored_with_the_result() {
    let solution = graal::solve(affine(banded(1, &[0.0]), [-1.0], Bounds::orthant(1))).unwrap();
    let text = serde_json::to_string(&solution).unwrap();
    assert!(
        text.contains(r#""status":"infeasible""#) && text.contains(r#""direction":[1.0]"#),
        "{text}"
    );
    assert_eq!(serde_json::from_str::<Solution>(&text).unwrap(), solution);
}

#[test]
fn separable_data_has_no_best_classifier() {
    let logistic = |w: &[f64], out: &mut [f64]| {
        out[0] = [1.0, 2.0].iter().map(|x| -x / (1.0 + (x * w[0]).exp())).sum()
    };
    assert_eq!(
        graal::solve(Problem::new(logistic, Bounds::free(1))).unwrap().status,
        Status::Diverged
    );
}
