//! Small problems, a point of each, and whether it must pass.

mod problems;

use bregman::functions::{ElasticNet, L1Norm};
use bregman::sets::{Bounds, HalfSpace, L2Ball, SecondOrderCone, Simplex};
use rstest::rstest;
use vi_core::{Certifier, Multipliers, Problem};

use problems::*;

/// The error of a point that has z, and then the multipliers.
fn error(problem: Problem<'static>, point: &[f64]) -> f64 {
    let (z, prices) = point.split_at(problem.dim());
    let (mut problem, multipliers) = Multipliers::lift(problem, 1.0).unwrap();
    let point =
        multipliers.forward(z.to_vec(), Some(prices).filter(|all| !all.is_empty())).unwrap();
    let mut value = point.clone();
    problem.evaluate(&point, &mut value).unwrap();
    let mut certifier = Certifier::new(&mut problem, &point, &value).unwrap();
    certifier.errors(&problem, &point, &value).unwrap().error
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
#[case::a_long_chain(loaded_chain(200_000), &parabola(200_000))]
#[case::dust_on_the_right_hand_side(equal(affine([[1.0, 0.0], [0.0, 1.0]], [-1.0; 2], Bounds::free(2)), [1.0, -1.0], 1e-13), &[1.0, 1.0, 1e-10])]
#[case::flows_at_capacity(equal(affine([[0.0; 2]; 2], [-1.0, 0.0], Bounds::uniform(2, 0.0, 5.0).unwrap()), [1.0, -1.0], 1e-12), &[5.0, 5.0 - 1e-12, 0.0])]
#[case::nothing_drives_the_costs(tiny_ridge(), &[1.0, 0.0, 0.0, 0.0, 0.0, -1.0 - 1e-10])]
#[case::inside_a_cone(two_cones(), &[1.0, 0.0, -1.0 + 1e-10])]
#[case::dust_in_the_loads(fixed_twice(), &[0.0, 1.0, 0.0])]
#[case::dust_in_the_loads(affine([[1.0]], [-1.0 - f64::EPSILON], between(1.0, INF)), &[1.0])]
#[case::dust_that_conflicts(dust_that_conflicts(), &[1.0, 0.0, 0.0])]
#[case::no_data(equal(affine([[0.0; 2]; 2], [0.0; 2], Bounds::free(2)), [1.0, -1.0], 0.0), &[1.0, 1.0, 0.0])]
#[case::one_feasible_point(chain_of_equalities(10_000), &parabola(10_000).repeat(2))]
#[case::a_far_bound_that_holds(affine([[1.0, -1.0], [-1.0, 1.0]], [-9.0, 1.0], Bounds::new([0.0; 2], [1e9, INF]).unwrap()), &[1e9, 1e9 - 1.0])]
#[case::a_projections_rounding(nothing_on_a_plane(), &[0.3 / 1.79, 0.7 / 1.79, 1.1 / 1.79])]
#[case::any_point_will_do(nothing_on_a_plane(), &[0.1, 0.6, 0.5])]
#[case::equal_costs_on_a_simplex(affine([[0.0; 3]; 3], [0.1; 3], Simplex::new(3)), &[0.4, 0.4, 0.2])]
#[case::a_load_that_a_cone_bears(affine([[0.0; 3]; 3], [5.0, -3.0, -4.0], SecondOrderCone::new(3)), &[1.0, 0.6, 0.8])]
#[case::an_offset_across_a_plane(offset_across_a_plane(), &[1.0; LARGE])]
#[case::a_large_closure_at_a_vertex(large_with_a_vertex(), &padded(&[1.0], 0.0))]
#[case::terms_that_vanish(affine([[2.0, 0.0], [1.0, 1.0]], [0.0, -1.0], Bounds::new([-INF, 1.0], [INF; 2]).unwrap()), &[1e-17, 1.0])]
#[case::terms_that_vanish(cubic_with_a_root_at_0(), &[0.0, 1.0])]
#[case::a_penaltys_own_stiffness(affine([[0.0]], [-1.0], ElasticNet::new(1, 0.1, 0.3).unwrap()), &[3.0])]
#[case::basis_pursuit(equal(affine([[0.0; 2]; 2], [0.0; 2], L1Norm::new(2, 1.0).unwrap()), [1.0, 2.0], 1.0), &[0.0, 0.5, -0.5 - 1e-10])]
#[case::a_follower(a_follower(), &[0.5, 2.0])]
#[case::a_follower(affine([[-1.0]], [2.0], Bounds::orthant(1)), &[2.0])]
fn a_right_answer_passes(#[case] problem: Problem<'static>, #[case] point: &[f64]) {
    assert!(error(problem, point) <= 1e-8);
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
#[case::a_least_norm(stated_twice(1.0, [0.0; 2]), &[0.6, 0.4, 1e9, -1e9 - 0.5])]
#[case::work_that_is_only_rounding(fixed_twice(), &[1.0, 1.0, 1e33])]
#[case::a_small_row_beside_large_terms(beside_a_soft_spring(), &[1073741825.0, 1073741824.0, 1.0 + 2e-7])]
#[case::a_far_bound(solutions_up_to_a_far_bound(), &[1e20, 2e20, 0.0, -1.0 - 1e-12])]
#[case::a_row_at_rest(offset_beside_a_forbidding_cost(), &[0.0, 0.0, 0.0, -1e9])]
#[case::a_reward_at_its_cap(runaway_beside_a_reward(1e20), &[1e10 + 0.25, 1e10, 1.0])]
#[case::a_reward_at_its_cap(runaway_beside_a_reward(1e9), &[1e14 + 0.25, 1e14, 1.0])]
#[case::a_row_that_the_jacobian_misjudges(steep_at_first(), &[1e12, 1.0 + 1e-6, 1e6 + 1.0 + 1e-6])]
#[case::a_tiny_ball(affine([[0.0; 2]; 2], [1.0, 0.0], L2Ball::new(2, 1e-30).unwrap()), &[0.0, 0.0])]
#[case::a_large_closure_with_a_runaway(large_with_a_runaway(1.0), &padded(&[1e7 + 0.995, 1e7], 1.0))]
#[case::a_large_closure_with_a_reward(large_with_a_runaway(1e20), &padded(&[1e15 + 1.0, 1e15], 1.0))]
#[case::a_large_closure_with_a_follower(large_with_a_follower(), &padded(&[0.0], 1.0))]
#[case::many_loads_that_rounding_hides(ring_on_soft_springs(), &[1.005 * 2f64.powi(42); LARGE])]
#[case::costs_that_only_resist(stated_twice(0.0, [1.0, 2.0]), &[0.5, 0.5, 1e9, -1e9 - 1.5])]
#[case::multipliers_that_outgrow_an_offset(offset_with_no_terms(), &[0.0, 0.0, 2e14, -2e14 - 1e7])]
#[case::a_limit_that_does_no_work(two_limits_on_prices(), &[0.0, 0.0, 1e9, -1e9 - 1.0])]
#[case::a_box_far_from_0(affine([[1.0]], [0.1 - 1e9], between(1e9, 1e9 + 1.0)), &[1e9 + 0.6])]
#[case::an_offset_in_a_penalty(equal(affine([[1.0, 0.0], [0.0, 3.0]], [0.0; 2], L1Norm::new(2, 1e9).unwrap()), [1.0, 1.0], 1.0), &[0.5, 0.5, -1e9 - 1.0])]
#[case::work_that_nothing_takes_up(affine([[0.0, 0.0, -1.0], [-1.0, 0.0, 0.0], [1.0, 0.0, 0.0]], [0.0, 2.0, -2.0], Bounds::free(3)), &[2.0, 1e22, 1.0])]
#[case::work_that_nothing_takes_up(a_side_condition(), &[2.0, 0.5, 1e28])]
#[case::work_that_nothing_takes_up(affine([[0.0, -1.0, 2.0], [1.0, 0.0, 0.0], [-1.0, 0.0, 0.0]], [-1.0, -1.0, 1.0], Bounds::orthant(3)), &[1.0, 2e20, 1e20])]
#[case::work_against_a_cap(a_cap_beside_a_runaway(), &[3.4e29, 2.0, 0.0, 0.0, 5.6e71])]
fn a_wrong_answer_is_refused(#[case] problem: Problem<'static>, #[case] point: &[f64]) {
    assert!(error(problem, point) > 1e-8);
}

#[test]
fn a_start_of_0_costs_no_jacobian() {
    let operator =
        |z: &[f64], out: &mut [f64]| out.iter_mut().zip(z).for_each(|(f, z)| *f = z + 0.5);
    let mut problem = Problem::new(operator, L1Norm::new(50, 1.0).unwrap());
    Certifier::new(&mut problem, &[0.0; 50], &[0.5; 50]).unwrap();
    assert!(problem.evaluations() < 5);
}

#[test]
fn a_tolerance_below_rounding_is_not_met() {
    let root = Problem::new(|z, out| out[0] = z[0] * z[0] - 2.0, Bounds::orthant(1));
    assert!((1e-17..1e-15).contains(&error(root, &[2f64.sqrt()])));
}
