//! Small problems, a point of each, and whether it must pass.

use bregman::Convex;
use bregman::functions::{L1Norm, ProxFn};
use bregman::sets::{Bounds, HalfSpace, L2Ball, Product, SecondOrderCone, Simplex};
use rstest::rstest;
use vi_core::{Affine, Certifier, Matrix, Multipliers, Problem};

const INF: f64 = f64::INFINITY;
const LARGE: usize = 4096;

fn affine<const N: usize>(
    rows: [[f64; N]; N],
    offset: [f64; N],
    g: impl Convex + 'static,
) -> Problem<'static> {
    Problem::from_operator(Affine::new(Matrix::from_rows(&rows).unwrap(), offset).unwrap(), g)
}

fn equal<const N: usize>(problem: Problem<'static>, row: [f64; N], rhs: f64) -> Problem<'static> {
    problem.with_equalities(Matrix::from_rows(&[row]).unwrap(), [rhs]).unwrap()
}

fn between(lower: f64, upper: f64) -> Bounds {
    Bounds::uniform(1, lower, upper).unwrap()
}

/// Output, price and wage, where land is to spare and yet its rent is fixed at 1.
fn free_numeraire() -> Problem<'static> {
    let economy = |z: &[f64], out: &mut [f64]| {
        out.copy_from_slice(&[z[2] + 1.0 - z[1], z[0] - (5.0 * z[2] + 6.0) / z[1], 5.0 - z[0]])
    };
    Problem::new(economy, Bounds::orthant(3))
}

/// Skew terms that are 0 along (1, 1, 1), and poles that pull each coordinate to ½.
fn skew_beside_poles() -> Problem<'static> {
    let skew = |z: &[f64], i: usize| z[(i + 1) % 3] - z[(i + 2) % 3];
    let operator = move |z: &[f64], out: &mut [f64]| {
        (0..3).for_each(|i| out[i] = skew(z, i) + 2.0 - 1.0 / z[i])
    };
    Problem::new(operator, Bounds::uniform(3, 1e-9, INF).unwrap())
}

fn fit_to_one() -> ProxFn<impl Fn(f64, &[f64], &mut [f64])> {
    ProxFn::new(1, |step, u: &[f64], out: &mut [f64]| out[0] = (u[0] + step) / (1.0 + step))
}

fn beside_a_pole() -> Problem<'static> {
    Problem::new(|z, out| out[0] = 1.0 - 1.0 / z[0], between(1e-9, INF))
}

/// Beside a coordinate of 10⁹, a difference at 0 takes a step that is far too long for the cubic.
fn flat_root() -> Problem<'static> {
    let operator =
        |z: &[f64], out: &mut [f64]| out.copy_from_slice(&[z[0] - 2e9, (1e9 * z[1]).powi(3)]);
    Problem::new(operator, Product::new().with(between(1e9, INF)).with(Bounds::free(1)))
}

/// A round trip that gains, at two prices that are free to cancel and have no load.
fn nothing_at_stake() -> Problem<'static> {
    let operator = |z: &[f64], out: &mut [f64]| {
        let (net, price) = (z[2] - z[3], z[0] - z[1]);
        out.copy_from_slice(&[net, -net, -price - 1.0, price + 0.5])
    };
    Problem::new(operator, Product::new().with(Bounds::free(2)).with(Bounds::orthant(2)))
}

/// F(z) = z − level, in too many coordinates for a Jacobian to be sampled.
fn large(level: f64, g: impl Convex + 'static) -> Problem<'static> {
    Problem::new(move |z, out| out.iter_mut().zip(z).for_each(|(f, z)| *f = z - level), g)
}

fn large_with_a_total() -> Problem<'static> {
    equal(large(1e-20, Bounds::free(LARGE)), [1.0; LARGE], LARGE as f64)
}

fn far_from_0() -> Problem<'static> {
    Problem::new(|z, out| out[0] = (z[0] - 1e9) - 0.3, between(1e9, 1e9 + 1.0))
}

fn shifted() -> ProxFn<impl Fn(f64, &[f64], &mut [f64])> {
    ProxFn::new(1, |_, u: &[f64], out: &mut [f64]| out[0] = (u[0] + 1.0).clamp(0.0, 2.0) - 1.0)
}

/// z₁ + z₂ = 1 is stated twice, so its two multipliers can be any pair with the right sum.
fn offset_under_two_equalities() -> Problem<'static> {
    let problem = affine([[1.0, 0.0], [0.0, 3.0]], [1e7; 2], Bounds::free(2));
    equal(equal(problem, [1.0; 2], 1.0), [1.0; 2], 1.0)
}

/// The same offset, where the second coordinate is fixed and a second row says so too.
fn fixed_under_an_offset() -> Problem<'static> {
    let problem =
        affine([[1.0, 0.0], [0.0, 1.0]], [1e7; 2], Bounds::new([-INF, 1.0], [INF, 1.0]).unwrap());
    equal(equal(problem, [1.0, 2.0], 3.0), [1.0, 1.0], 2.0)
}

/// Minimise z₁ + 2z₂ + 3z₃ with z₁ + z₂ = 2 and z₂ + z₃ = 1. The first row has no idle column.
fn chain_of_rows() -> Problem<'static> {
    let problem = affine([[0.0; 3]; 3], [1.0, 2.0, 3.0], Bounds::orthant(3));
    equal(equal(problem, [1.0, 1.0, 0.0], 2.0), [0.0, 1.0, 1.0], 1.0)
}

/// Two cones with constant costs and one row. At the solution the first has its point inside.
fn two_cones() -> Problem<'static> {
    let cones = Product::new().with(SecondOrderCone::new(1)).with(SecondOrderCone::new(1));
    equal(affine([[0.0; 2]; 2], [1.0, 2.0], cones), [1.0; 2], 1.0)
}

/// Trades of one good, bought and sold at these costs, under two prices that are free to cancel.
/// The first price also pays for a third trade, at a cost of 10⁹, if there is a `need` for it.
fn round_trip([buy, sell]: [f64; 2], need: f64) -> Problem<'static> {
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
fn overcome_on_both_sides() -> Problem<'static> {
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
fn runaway_beside(gain: f64, leaves: usize) -> Problem<'static> {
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
fn tiny_ridge() -> Problem<'static> {
    let ridge = std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j) * 1e-12));
    equal(affine(ridge, [1.0, 2.0, 2.0, 2.0, 2.0], Bounds::orthant(5)), [1.0; 5], 1.0)
}

const LINKS: usize = 200_000;

/// A chain that is held at both ends, with a load of 1 on each link.
fn long_chain() -> Problem<'static> {
    let neighbours = (1..LINKS).flat_map(|i| [(i - 1, i, -1.0), (i, i - 1, -1.0)]);
    let matrix = Matrix::sparse(LINKS, LINKS, (0..LINKS).map(|i| (i, i, 2.0)).chain(neighbours));
    let operator = Affine::new(matrix.unwrap(), vec![-1.0; LINKS]).unwrap();
    Problem::from_operator(operator, Bounds::free(LINKS))
}

fn parabola() -> Vec<f64> {
    (1..=LINKS).map(|i| 0.5 * i as f64 * (LINKS + 1 - i) as f64).collect()
}

fn disc() -> L2Ball {
    L2Ball::new(2, 1.0).unwrap()
}

/// The point has z, and then the multipliers.
fn passes(problem: Problem<'static>, point: &[f64]) -> bool {
    let (z, prices) = point.split_at(problem.dim());
    let (mut problem, multipliers) = Multipliers::lift(problem, 1.0).unwrap();
    let point =
        multipliers.forward(z.to_vec(), Some(prices).filter(|all| !all.is_empty())).unwrap();
    let mut value = point.clone();
    problem.evaluate(&point, &mut value).unwrap();
    let mut certifier = Certifier::new(&mut problem, &point, &value).unwrap();
    certifier.errors(&problem, &point, &value).unwrap().error <= 1e-8
}

#[rstest]
#[case::a_small_relative_error(affine([[1e3, 0.0], [0.0, 1e-3]], [-3e3, -2e-3], Bounds::free(2)), &[3.000_000_01, 2.0])]
#[case::a_bound_that_holds(affine([[1.0]], [5.0], Bounds::orthant(1)), &[0.0])]
#[case::a_box_far_from_0(affine([[1.0]], [-1e9 - 0.5], between(1e9, 1e9 + 1.0)), &[1e9 + 0.5])]
#[case::an_offset_on_a_simplex(affine([[1.0, 0.0], [0.0, 3.0]], [1e9; 2], Simplex::new(2)), &[0.75, 0.25])]
#[case::a_disc_meets_a_line(equal(affine([[0.0; 2]; 2], [0.0; 2], L2Ball::new(2, 1.0).unwrap()), [1.0, 2.0], 1.0), &[0.2, 0.4, 0.0])]
#[case::any_point_will_do(affine([[0.0; 2]; 2], [0.0; 2], HalfSpace::new([3.0, 3.0], -12.0).unwrap()), &[-2.0, -2.0])]
#[case::the_data_is_in_g(affine([[0.0]], [0.0], fit_to_one()), &[1.0])]
#[case::terms_that_vanish(affine([[2.0, 0.0], [1.0, 1.0]], [0.0, -1.0], Bounds::free(2)), &[1e-17, 1.0])]
#[case::dust_on_the_right_hand_side(equal(affine([[1.0, 0.0], [0.0, 1.0]], [-1.0; 2], Bounds::free(2)), [1.0, -1.0], 1e-17), &[1.0, 1.0, 0.0])]
#[case::beside_a_pole(beside_a_pole(), &[1.0])]
#[case::a_box_far_from_0(far_from_0(), &[1e9 + 0.3])]
#[case::flows_at_capacity(equal(affine([[0.0; 2]; 2], [-1.0, 0.0], Bounds::uniform(2, 0.0, 5.0).unwrap()), [1.0, -1.0], 1e-17), &[5.0, 5.0, 0.5])]
#[case::the_data_is_in_g(affine([[1.0]], [1e-20], fit_to_one()), &[0.5])]
#[case::a_large_closure_on_a_simplex(large((1.0 + 1e-14) / LARGE as f64, Simplex::new(LARGE)), &[1.0 / LARGE as f64; LARGE])]
#[case::a_large_closure_with_a_total(large_with_a_total(), &[&[1.0; LARGE][..], &[-1.0]].concat())]
#[case::a_linear_program(equal(affine([[0.0; 2]; 2], [1.0, 2.0], Bounds::orthant(2)), [1.0, 1.0], 1.0), &[1.0, 0.0, -1.0 - 1e-10])]
#[case::a_row_with_no_terms_in_a_ball(affine([[1.0, 0.0], [0.0, 0.0]], [-2.0, 0.0], disc()), &[1.0, 1e-13])]
#[case::a_forbidding_cost_overcome(round_trip([-1.0, 1.5], 1.0), &[0.0, 0.0, 1.0, -1e9, 1e9 + 1.25])]
#[case::a_row_of_basic_columns(chain_of_rows(), &[1.0, 1.0, 0.0, -1.0 - 1e-10, -1.0])]
#[case::a_long_chain(long_chain(), &parabola())]
#[case::dust_on_the_right_hand_side(equal(affine([[1.0, 0.0], [0.0, 1.0]], [-1.0; 2], Bounds::free(2)), [1.0, -1.0], 1e-13), &[1.0, 1.0, 1e-10])]
#[case::flows_at_capacity(equal(affine([[0.0; 2]; 2], [-1.0, 0.0], Bounds::uniform(2, 0.0, 5.0).unwrap()), [1.0, -1.0], 1e-12), &[5.0, 5.0 - 1e-12, 0.0])]
#[case::nothing_drives_the_costs(tiny_ridge(), &[1.0, 0.0, 0.0, 0.0, 0.0, -1.0 - 1e-10])]
#[case::inside_a_cone(two_cones(), &[1.0, 0.0, -1.0 + 1e-10])]
fn a_right_answer_passes(#[case] problem: Problem<'static>, #[case] point: &[f64]) {
    assert!(passes(problem, point));
}

#[rstest]
#[case::a_row_in_small_units(affine([[1e3, 0.0], [0.0, 1e-3]], [-3e3, -2e-3], Bounds::free(2)), &[3.0, 2.01])]
#[case::near_a_bound_but_off_it(affine([[1.0]], [5.0], Bounds::orthant(1)), &[1e-12])]
#[case::outside_the_box(affine([[1.0]], [1.0], Bounds::orthant(1)), &[-1.0])]
#[case::a_box_far_from_0(affine([[1.0]], [-1e9 - 0.5], between(1e9, 1e9 + 1.0)), &[1e9 + 0.6])]
#[case::an_offset_on_a_simplex(affine([[1.0, 0.0], [0.0, 3.0]], [1e9; 2], Simplex::new(2)), &[0.5, 0.5])]
#[case::an_offset_under_an_equality(equal(affine([[1.0, 0.0], [0.0, 3.0]], [1e9; 2], Bounds::free(2)), [1.0, 1.0], 1.0), &[0.5, 0.5, -1e9 - 1.0])]
#[case::the_data_is_in_g(affine([[0.0]], [0.0], fit_to_one()), &[1.001])]
#[case::a_runaway(affine([[1.0, -1.0], [-1.0, 1.0]], [-1.0, 0.0], Bounds::orthant(2)), &[1e12 + 0.5, 1e12])]
#[case::a_runaway_beyond_rounding(affine([[1.0, -1.0], [-1.0, 1.0]], [-1.0, 0.0], Bounds::orthant(2)), &[1e18, 1e18])]
#[case::a_gentle_slope(affine([[1.0, -1.0], [-1.0, 1.0]], [-1.0, 0.99999], Bounds::orthant(2)), &[1e10 + 0.999995, 1e10])]
#[case::a_side_with_hardly_any_stiffness(affine([[1.0, -1.0, -1.0], [-1.0, 1.0, 1.0], [1.0, -1.0, 1e-12]], [-1.0, 0.9998, -0.5], Bounds::orthant(3)), &[1e6 + 0.9999, 1e6, 0.0])]
#[case::a_price_that_a_bound_cancels(equal(runaway_beside(2e-7, 0), [1.0, 0.0, 0.0], 1.0), &[1.0, 101.0 - 1e-7, 100.0, -1e9])]
#[case::many_leaves(runaway_beside(0.002, 100), &[&[1.0, 1e7 + 0.999, 1e7][..], &[0.0; 100]].concat())]
#[case::a_forbidding_cost(affine([[1.0, -1.0, 1.0], [-1.0, 1.0, 0.0], [-1.0, 0.0, 1.0]], [-1.0, 0.0, 1e15], Bounds::orthant(3)), &[1e10 + 0.5, 1e10, 0.0])]
#[case::a_forbidding_cost_just_met(affine([[1.0, -1.0, 1.0], [-1.0, 1.0, 0.0], [-1.0, 0.0, 0.0]], [-1.0, 0.0, 1e15], Bounds::orthant(3)), &[1e15, 1e15 - 0.5, 0.0])]
#[case::a_forbidding_cost_overcome(round_trip([-1.0, 0.5], 1.0), &[0.0, 0.0, 1.0, -1e9, 1e9 + 0.5])]
#[case::a_load_that_is_held_off(round_trip([-1.0, 0.5], 0.0), &[0.0, 0.0, 0.0, -1e9, 1e9 + 1.5])]
#[case::a_slope_lost_in_rounding(round_trip([-1.0, 0.9999], 0.0), &[0.0, 0.0, 0.0, -4e10, 4e10 + 0.99995])]
#[case::overcome_on_both_sides(overcome_on_both_sides(), &[1e12, 1e12, 2e12 - 1.0, 1.0])]
#[case::a_far_bound(affine([[1.0, -1.0], [-1.0, 1.0]], [-9.0, 1.0], Bounds::new([0.0; 2], [1e11, INF]).unwrap()), &[1e11, 1e11])]
#[case::multipliers_that_outgrow_an_offset(offset_under_two_equalities(), &[0.76, 0.24, 1e14, -1e14 - 1e7 - 0.75])]
#[case::a_fixed_coordinate_under_an_offset(fixed_under_an_offset(), &[1.0, 1.0, 1e14, -1e14 - 1e7 - 0.875])]
#[case::far_from_a_pole(skew_beside_poles(), &[1e9; 3])]
#[case::along_a_cone(affine([[1.0, -1.0], [-1.0, 1.0]], [-1.0, 0.0], SecondOrderCone::new(2)), &[1e10 + 0.5, 1e10])]
#[case::a_free_numeraire(free_numeraire(), &[5.0, 1e10 + 1.0, 1e10])]
#[case::beside_a_pole(beside_a_pole(), &[1.001])]
#[case::nothing_at_stake(nothing_at_stake(), &[1e10, 1e10 + 0.75, 0.0, 0.0])]
#[case::a_flat_root(flat_root(), &[2e9, 1e-9])]
#[case::a_constant_f_in_a_ball(affine([[0.0; 2]; 2], [1.0, 0.0], disc()), &[0.0, 1.0])]
#[case::a_prox_that_loses_a_short_step(affine([[0.0]], [1.0], shifted()), &[0.0])]
#[case::multipliers_that_only_cancel(equal(equal(affine([[0.0]], [1.0], Bounds::free(1)), [1.0], 0.0), [1.0], 0.0), &[0.0, 1e9, -1e9 - 0.99999])]
fn a_wrong_answer_is_refused(#[case] problem: Problem<'static>, #[case] point: &[f64]) {
    assert!(!passes(problem, point));
}

#[test]
fn a_start_of_0_costs_no_jacobian() {
    let mut problem = Problem::new(|z, out| out.copy_from_slice(z), L1Norm::new(50, 1.0).unwrap());
    Certifier::new(&mut problem, &[0.0; 50], &[0.0; 50]).unwrap();
    assert!(problem.evaluations() < 5);
}
