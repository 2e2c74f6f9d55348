//! The problems of the tables.

use bregman::Convex;
use bregman::functions::ProxFn;
use bregman::sets::{AffineSubspace, Bounds, L2Ball, Product, SecondOrderCone, Simplex};
use vi_core::{Affine, Matrix, Problem};

pub const INF: f64 = f64::INFINITY;
pub const LARGE: usize = 4096;

pub fn affine<const N: usize>(
    rows: [[f64; N]; N],
    offset: [f64; N],
    g: impl Convex + 'static,
) -> Problem<'static> {
    Problem::from_operator(Affine::new(Matrix::from_rows(&rows).unwrap(), offset).unwrap(), g)
}

pub fn equal<const N: usize>(
    problem: Problem<'static>,
    row: [f64; N],
    rhs: f64,
) -> Problem<'static> {
    problem.with_equalities(Matrix::from_rows(&[row]).unwrap(), [rhs]).unwrap()
}

pub fn between(lower: f64, upper: f64) -> Bounds {
    Bounds::uniform(1, lower, upper).unwrap()
}

/// Output, price and wage, where land is to spare and yet its rent is fixed at 1.
pub fn free_numeraire() -> Problem<'static> {
    let economy = |z: &[f64], out: &mut [f64]| {
        out.copy_from_slice(&[z[2] + 1.0 - z[1], z[0] - (5.0 * z[2] + 6.0) / z[1], 5.0 - z[0]])
    };
    Problem::new(economy, Bounds::orthant(3))
}

/// Skew terms that are 0 along (1, 1, 1), and poles that pull each coordinate to ½.
pub fn skew_beside_poles() -> Problem<'static> {
    let skew = |z: &[f64], i: usize| z[(i + 1) % 3] - z[(i + 2) % 3];
    let operator = move |z: &[f64], out: &mut [f64]| {
        (0..3).for_each(|i| out[i] = skew(z, i) + 2.0 - 1.0 / z[i])
    };
    Problem::new(operator, Bounds::uniform(3, 1e-9, INF).unwrap())
}

pub fn fit_to_one() -> ProxFn<impl Fn(f64, &[f64], &mut [f64])> {
    ProxFn::new(1, |step, u: &[f64], out: &mut [f64]| out[0] = (u[0] + step) / (1.0 + step))
}

pub fn beside_a_pole() -> Problem<'static> {
    Problem::new(|z, out| out[0] = 1.0 - 1.0 / z[0], between(1e-9, INF))
}

/// Beside a coordinate of 10⁹, a difference at 0 takes a step that is far too long for the cubic.
pub fn flat_root() -> Problem<'static> {
    let operator =
        |z: &[f64], out: &mut [f64]| out.copy_from_slice(&[z[0] - 2e9, (1e9 * z[1]).powi(3)]);
    Problem::new(operator, Product::new().with(between(1e9, INF)).with(Bounds::free(1)))
}

/// A round trip that gains, at two prices that are free to cancel and have no load.
pub fn nothing_at_stake() -> Problem<'static> {
    let operator = |z: &[f64], out: &mut [f64]| {
        let (net, price) = (z[2] - z[3], z[0] - z[1]);
        out.copy_from_slice(&[net, -net, -price - 1.0, price + 0.5])
    };
    Problem::new(operator, Product::new().with(Bounds::free(2)).with(Bounds::orthant(2)))
}

/// F(z) = z − level, in too many coordinates for a Jacobian to be sampled.
pub fn large(level: f64, g: impl Convex + 'static) -> Problem<'static> {
    Problem::new(move |z, out| out.iter_mut().zip(z).for_each(|(f, z)| *f = z - level), g)
}

pub fn large_with_a_total() -> Problem<'static> {
    equal(large(1e-20, Bounds::free(LARGE)), [1.0; LARGE], LARGE as f64)
}

pub fn far_from_0() -> Problem<'static> {
    Problem::new(|z, out| out[0] = (z[0] - 1e9) - 0.3, between(1e9, 1e9 + 1.0))
}

pub fn shifted() -> ProxFn<impl Fn(f64, &[f64], &mut [f64])> {
    ProxFn::new(1, |_, u: &[f64], out: &mut [f64]| out[0] = (u[0] + 1.0).clamp(0.0, 2.0) - 1.0)
}

/// z₁ + z₂ = 1 is stated twice, so its two multipliers can be any pair with the right sum.
pub fn offset_under_two_equalities() -> Problem<'static> {
    let problem = affine([[1.0, 0.0], [0.0, 3.0]], [1e7; 2], Bounds::free(2));
    equal(equal(problem, [1.0; 2], 1.0), [1.0; 2], 1.0)
}

/// The same offset, where the second coordinate is fixed and a second row says so too.
pub fn fixed_under_an_offset() -> Problem<'static> {
    let problem =
        affine([[1.0, 0.0], [0.0, 1.0]], [1e7; 2], Bounds::new([-INF, 1.0], [INF, 1.0]).unwrap());
    equal(equal(problem, [1.0, 2.0], 3.0), [1.0, 1.0], 2.0)
}

/// Minimise z₁ + 2z₂ + 3z₃ with z₁ + z₂ = 2 and z₂ + z₃ = 1. The first row has no idle column.
pub fn chain_of_rows() -> Problem<'static> {
    let problem = affine([[0.0; 3]; 3], [1.0, 2.0, 3.0], Bounds::orthant(3));
    equal(equal(problem, [1.0, 1.0, 0.0], 2.0), [0.0, 1.0, 1.0], 1.0)
}

/// Two cones with constant costs and one row. At the solution the first has its point inside.
pub fn two_cones() -> Problem<'static> {
    let cones = Product::new().with(SecondOrderCone::new(1)).with(SecondOrderCone::new(1));
    equal(affine([[0.0; 2]; 2], [1.0, 2.0], cones), [1.0; 2], 1.0)
}

/// Trades of one good, bought and sold at these costs, under two prices that are free to cancel.
/// The first price also pays for a third trade, at a cost of 10⁹, if there is a `need` for it.
pub fn round_trip([buy, sell]: [f64; 2], need: f64) -> Problem<'static> {
    let rows = [
        [0.0, 0.0, 0.0, 1.0, 1.0],
        [0.0, 0.0, 0.0, -1.0, -1.0],
        [0.0, 0.0, 0.0, need, 0.0],
        [-1.0, 1.0, -need, 0.0, 0.0],
        [-1.0, 1.0, 0.0, 0.0, 0.0],
    ];
    let g = Product::new().with(Bounds::orthant(3)).with(Bounds::free(2));
    affine(rows, [buy, sell, 1e9, need, 0.0], g)
}

/// The first coordinate runs until it meets a cost of 10¹², and the next two gain by running on.
pub fn overcome_on_both_sides() -> Problem<'static> {
    let rows = [
        [1.0, 1.0, -1.0, 1.0],
        [1.0, 1.0, -1.0, 0.0],
        [-1.0, -1.0, 1.0, 0.0],
        [-1.0, 0.0, 0.0, 0.0],
    ];
    affine(rows, [-2.0, -1.0, 0.9998, 1e12], Bounds::orthant(4))
}

/// Two coordinates that gain this much by running on together, beside a third between ½ and 1.
/// That one also meets so many forbidding costs.
pub fn runaway_beside(gain: f64, leaves: usize) -> Problem<'static> {
    let core = [[0.0, -1.0, 1.0], [1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
    let entry = |i: usize, j: usize| match (i, j) {
        (..3, ..3) => core[i][j],
        _ => f64::from(j == 0) - f64::from(i == 0),
    };
    let matrix = Matrix::from_fn(3 + leaves, 3 + leaves, entry).unwrap();
    let offset = [vec![0.0, -2.0, 2.0 - gain], vec![1e3; leaves]].concat();
    let g = Product::new().with(between(0.5, 1.0)).with(Bounds::orthant(2 + leaves));
    Problem::from_operator(Affine::new(matrix, offset).unwrap(), g)
}

/// A linear program with positive costs, and a ridge of 10⁻¹² on top.
pub fn tiny_ridge() -> Problem<'static> {
    let ridge = std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j) * 1e-12));
    equal(affine(ridge, [1.0, 2.0, 2.0, 2.0, 2.0], Bounds::orthant(5)), [1.0; 5], 1.0)
}

/// The stiffness of a chain that is held at both ends.
fn chain(links: usize) -> Matrix {
    let neighbours = (1..links).flat_map(|i| [(i - 1, i, -1.0), (i, i - 1, -1.0)]);
    Matrix::sparse(links, links, (0..links).map(|i| (i, i, 2.0)).chain(neighbours)).unwrap()
}

/// That chain with a load of 1 on each link.
pub fn loaded_chain(links: usize) -> Problem<'static> {
    let operator = Affine::new(chain(links), vec![-1.0; links]).unwrap();
    Problem::from_operator(operator, Bounds::free(links))
}

/// The same as the equalities of a linear program, with a gain of 1 for each coordinate.
pub fn chain_of_equalities(links: usize) -> Problem<'static> {
    let gains = Affine::new(Matrix::sparse(links, links, []).unwrap(), vec![-1.0; links]).unwrap();
    let problem = Problem::from_operator(gains, Bounds::free(links));
    problem.with_equalities(chain(links), vec![1.0; links]).unwrap()
}

/// The shape of that chain, which its multipliers have too.
pub fn parabola(links: usize) -> Vec<f64> {
    (1..=links).map(|i| 0.5 * i as f64 * (links + 1 - i) as f64).collect()
}

pub fn disc() -> L2Ball {
    L2Ball::new(2, 1.0).unwrap()
}

/// Minimise ½ `ridge` ‖z‖² + ⟨`costs`, z⟩ with z₁ + z₂ = 1, which is stated twice, and as rows of F.
pub fn stated_twice(ridge: f64, costs: [f64; 2]) -> Problem<'static> {
    let rows = [
        [ridge, 0.0, 1.0, 1.0],
        [0.0, ridge, 1.0, 1.0],
        [-1.0, -1.0, 0.0, 0.0],
        [-1.0, -1.0, 0.0, 0.0],
    ];
    let g = Product::new().with(Bounds::orthant(2)).with(Bounds::free(2));
    affine(rows, [costs[0], costs[1], 1.0, 1.0], g)
}

/// The second coordinate is fixed at 1, and an equality says so to within rounding. The first is 0.
pub fn fixed_twice() -> Problem<'static> {
    let bounds = Bounds::new([-INF, 1.0], [INF, 1.0]).unwrap();
    equal(affine([[1.0, 0.5], [0.5, 1.0]], [-0.5, 0.0], bounds), [0.0, 1.0], 1.0 + f64::EPSILON)
}

/// z₂ ≤ −10⁻¹⁷, where 0 was meant.
pub fn dust_that_conflicts() -> Problem<'static> {
    let problem = affine([[1.0, 0.5], [0.5, 1.0]], [-1.0, 0.0], Bounds::orthant(2));
    problem.with_inequalities(Matrix::from_rows(&[[0.0, 1.0]]).unwrap(), [-1e-17]).unwrap()
}

/// The solution is (2³⁰ + 1, 2³⁰, 1), and the last coordinate hardly feels the others.
pub fn beside_a_soft_spring() -> Problem<'static> {
    let soft = 0.5f64.powi(30);
    let rows = [[1.0, -1.0, 0.0], [-1.0, 1.0 + soft, soft], [0.0, soft, 1.0]];
    affine(rows, [-1.0, -soft, -2.0], Bounds::free(3))
}

/// Every z with z₂ = 2z₁ + 3 and z₃ = 0 is a solution, as far as a bound that stands for none.
pub fn solutions_up_to_a_far_bound() -> Problem<'static> {
    let bounds = Bounds::new([-INF, 0.0, 0.0], [INF, 2e20, INF]).unwrap();
    equal(affine([[0.0; 3]; 3], [-2.0, 1.0, 5.0], bounds), [-2.0, 1.0, 1.0], 3.0)
}

/// An offset of 10⁹ and a forbidding cost share a row. The solution is (1, −1, 0).
pub fn offset_beside_a_forbidding_cost() -> Problem<'static> {
    let rows = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0; 3]];
    let bounds = Bounds::new([-INF, -INF, 0.0], [INF; 3]).unwrap();
    equal(affine(rows, [1e9 - 1.0, 1e9 + 1.0, 1e12], bounds), [1.0; 3], 0.0)
}

/// Two coordinates that gain by running on together, and a third that a reward holds at 1.
pub fn runaway_beside_a_reward(reward: f64) -> Problem<'static> {
    let rows = [[2.0, -2.0, 1.0], [-2.0, 2.0, -1.0], [1.0, -1.0, 1.0]];
    affine(rows, [-2.0, 1.0, -reward], Bounds::new([0.0; 3], [INF, INF, 1.0]).unwrap())
}

/// The solution is (10¹², 1, 10⁶ + 1). At 0 the second row is far steeper than it is there.
pub fn steep_at_first() -> Problem<'static> {
    let operator = |z: &[f64], out: &mut [f64]| {
        let (far, root) = (z[0] - 1e12, (1e6 * z[1]).tanh() + z[1] - 2.0);
        out.copy_from_slice(&[far, root, z[2] - z[1] - 1e-6 * z[0]])
    };
    Problem::new(operator, Bounds::free(3))
}

/// Many coordinates tend to 1, and the first two gain by running on together. The third has a
/// `reward` and a cap of 1.
pub fn large_with_a_runaway(reward: f64) -> Problem<'static> {
    let operator = move |z: &[f64], out: &mut [f64]| {
        out.iter_mut().zip(z).for_each(|(f, z)| *f = z - 1.0);
        out[..3].copy_from_slice(&[z[0] - z[1] - 1.0, z[1] - z[0] + 0.99, -reward]);
    };
    Problem::new(operator, Bounds::new([0.0; LARGE], padded(&[INF, INF, 1.0], INF)).unwrap())
}

/// Many coordinates tend to 1, and the first follows the second.
pub fn large_with_a_follower() -> Problem<'static> {
    let operator = |z: &[f64], out: &mut [f64]| {
        out.iter_mut().zip(z).for_each(|(f, z)| *f = z - 1.0);
        out[0] = z[0] - z[1];
    };
    Problem::new(operator, Bounds::free(LARGE))
}

/// The first coordinate is much the cheapest.
pub fn large_with_a_vertex() -> Problem<'static> {
    let operator = |z: &[f64], out: &mut [f64]| {
        out.iter_mut().zip(z).enumerate().for_each(|(i, (f, z))| *f = z + 2.0 * i as f64)
    };
    Problem::new(operator, Simplex::new(LARGE))
}

/// The `first` coordinates of a large problem, and then the `rest`.
pub fn padded(first: &[f64], rest: f64) -> Vec<f64> {
    first.iter().copied().chain(std::iter::repeat(rest)).take(LARGE).collect()
}

/// F(z) = z − (1, …, 1), plus 10⁹ times the normal of a plane through that point.
pub fn offset_across_a_plane() -> Problem<'static> {
    let normal = vec![0.3; LARGE];
    let plane = AffineSubspace::new(&[normal], &[0.3 * LARGE as f64]).unwrap();
    Problem::new(|z, out| out.iter_mut().zip(z).for_each(|(f, z)| *f = z - 1.0 + 0.3e9), plane)
}

/// A ring of stiff links with a load of 1 on each, which only springs of 2⁻⁴² hold up.
pub fn ring_on_soft_springs() -> Problem<'static> {
    let links = (0..LARGE).flat_map(|i| [(i, (i + 1) % LARGE, -1.0), ((i + 1) % LARGE, i, -1.0)]);
    let diagonal = (0..LARGE).map(|i| (i, i, 2.0 + 0.5f64.powi(42)));
    let matrix = Matrix::sparse(LARGE, LARGE, diagonal.chain(links)).unwrap();
    Problem::from_operator(Affine::new(matrix, [-1.0; LARGE]).unwrap(), Bounds::free(LARGE))
}

/// z₁ + z₂ = 0 is stated twice under an offset of 10⁷. The solution is (0.1, −0.1).
pub fn offset_with_no_terms() -> Problem<'static> {
    let problem = affine([[1.0, 0.0], [0.0, 1.0]], [1e7 - 0.1, 1e7 + 0.1], Bounds::free(2));
    equal(equal(problem, [1.0; 2], 0.0), [1.0; 2], 0.0)
}

/// Two prices must meet p ≥ 1 and p + q ≥ −½, whose multipliers come first.
pub fn two_limits_on_prices() -> Problem<'static> {
    let rows =
        [[0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 1.0, 1.0], [-1.0, -1.0, 0.0, 0.0], [0.0, -1.0, 0.0, 0.0]];
    affine(
        rows,
        [-1.0, 0.5, 0.0, 0.0],
        Product::new().with(Bounds::orthant(2)).with(Bounds::free(2)),
    )
}

pub fn cubic_with_a_root_at_0() -> Problem<'static> {
    let operator = |z: &[f64], out: &mut [f64]| {
        out.copy_from_slice(&[2.0 * z[0] + z[0].powi(3), z[0] + z[1] - 1.0])
    };
    Problem::new(operator, Bounds::free(2))
}

pub fn nothing_on_a_plane() -> Problem<'static> {
    affine([[0.0; 3]; 3], [0.0; 3], AffineSubspace::new(&[[0.3, 0.7, 1.1]], &[1.0]).unwrap())
}

/// z₁² = 4 and z₂ = z₁, with z₂ ≥ ½ as the row of a third coordinate that appears in none.
pub fn a_side_condition() -> Problem<'static> {
    let operator = |z: &[f64], out: &mut [f64]| {
        out.copy_from_slice(&[z[0] * z[0] - 4.0, z[0] - z[1], z[1] - 0.5])
    };
    Problem::new(operator, Product::new().with(Bounds::free(2)).with(Bounds::orthant(1)))
}

/// A reward holds the second coordinate at its cap, and that lifts the first against its own cost.
pub fn a_follower() -> Problem<'static> {
    let operator =
        |z: &[f64], out: &mut [f64]| out.copy_from_slice(&[2.0 * z[0] - z[1] + 1.0, -1.0]);
    Problem::new(operator, Bounds::new([0.0; 2], [INF, 2.0]).unwrap())
}

/// The last coordinate is free to drift, and presses the second against its cap. The first row is 6.
pub fn a_cap_beside_a_runaway() -> Problem<'static> {
    let rows = [
        [0.0, 2.0, 2.0, -2.0, 0.0],
        [0.0, 2.0, 0.0, -2.0, -2.0],
        [1.0, 0.0, 0.0, -2.0, 0.0],
        [0.0, 0.0, 1.0, 2.0, 2.0],
        [0.0, 0.0, -2.0, 0.0, 0.0],
    ];
    let bounds = Bounds::new([0.0; 5], [INF, 2.0, INF, INF, INF]).unwrap();
    affine(rows, [2.0, 1.0, -1.0, -2.0, 0.0], bounds)
}
