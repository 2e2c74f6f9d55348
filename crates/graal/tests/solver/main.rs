//! The solver against closed forms and optimality conditions.

mod columns;
mod constraints;
mod default_method;
mod energy;
mod honesty;
mod infeasible;
mod interface;
mod lcp;
mod methods;
mod newton;
mod ordinary;
mod pairing;
mod units;

use graal::sets::Bounds;
use graal::{Affine, Matrix, Problem, Solution};

#[track_caller]
fn assert_solves(solution: &Solution, right: &[f64], tolerance: f64) {
    assert!(solution.is_converged(), "{solution:?}");
    assert_close(&solution.point, right, tolerance);
}

#[track_caller]
fn assert_close(got: &[f64], right: &[f64], tolerance: f64) {
    let close = got.iter().zip(right).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(got.len() == right.len() && close, "{got:?} is not {right:?}");
}

/// F(z) = z − target, whose solution is the proximal point of the target.
fn towards(target: &[f64]) -> impl FnMut(&[f64], &mut [f64]) {
    move |z, out| (0..z.len()).for_each(|i| out[i] = z[i] - target[i])
}

/// A rotation about (3, 2), which is monotone and nothing more.
fn rotation(z: &[f64], out: &mut [f64]) {
    out.copy_from_slice(&[z[1] - 2.0, 3.0 - z[0]]);
}

fn affine(matrix: Matrix, offset: impl Into<Vec<f64>>, bounds: Bounds) -> Problem<'static> {
    Problem::from_operator(Affine::new(matrix, offset).unwrap(), bounds)
}

/// The same problem, with F known only by its values.
fn opaque(mut problem: Problem<'static>, bounds: Bounds) -> Problem<'static> {
    Problem::fallible(move |z, out| problem.evaluate(z, out), bounds)
}

/// The matrix with these entries on and around the diagonal.
fn banded(n: usize, band: &[f64]) -> Matrix {
    let row = |i: usize| {
        band.iter().enumerate().map(move |(k, &x)| (i, (i + k).wrapping_sub(band.len() / 2), x))
    };
    Matrix::sparse(n, n, (0..n).flat_map(row).filter(|entry| entry.1 < n)).unwrap()
}

/// Dantzig's transport problem as an LCP in six shipments, two rents and three prices.
fn transport(costs: f64, supplies: [f64; 2], demands: [f64; 3]) -> Problem<'static> {
    let links = (0..6).flat_map(|k| [(k, 6 + k / 3, 1.0), (k, 8 + k % 3, -1.0)]);
    let matrix =
        Matrix::sparse(11, 11, links.flat_map(|(i, j, x)| [(i, j, x), (j, i, -x)])).unwrap();
    let unit_costs = [2.4, 1.7, 1.8, 2.5, 2.0, 1.4].map(|cost| cost * costs);
    affine(matrix, [&unit_costs[..], &supplies, &demands.map(|d| -d)].concat(), Bounds::orthant(11))
}
