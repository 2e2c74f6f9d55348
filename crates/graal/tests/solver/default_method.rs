//! The default method needs no tuning.

use graal::functions::{ElasticNet, GroupL2Norm, L1Norm, ProxFn};
use graal::geometry::{Blockwise, Entropy, Euclidean, FermiDirac, Hellinger, Metric};
use graal::sets::*;
use graal::{Affine, Convex, Error, Geometry, Matrix, Problem, Solver};
use rstest::rstest;

use crate::{assert_solves, rotation, towards};

fn every_g() -> Vec<Box<dyn Convex>> {
    vec![
        Box::new(Bounds::free(4)),
        Box::new(Bounds::orthant(4)),
        Box::new(Bounds::new([0.0, 1.0, f64::NEG_INFINITY, -1e20], [1.0, 1.0, 0.0, 1e20]).unwrap()),
        Box::new(Simplex::scaled(4, 3.0).unwrap()),
        Box::new(CappedSimplex::new([0.5; 4], 1.2).unwrap()),
        Box::new(CappedSimplex::new([0.3; 4], 1.2).unwrap()),
        Box::new(L1Ball::new(4, 2.0).unwrap()),
        Box::new(L2Ball::around([1.0; 4], 0.5).unwrap()),
        Box::new(HalfSpace::new([1.0; 4], -1.0).unwrap()),
        Box::new(AffineSubspace::new(&[[1.0, 2.0, 0.0, 1.0]], &[7.0]).unwrap()),
        Box::new(SecondOrderCone::new(4)),
        Box::new(PsdCone::new(2)),
        Box::new(L1Norm::new(4, 0.7).unwrap()),
        Box::new(ElasticNet::new(4, 0.7, 2.0).unwrap()),
        Box::new(GroupL2Norm::new(&[3, 1], 0.7).unwrap()),
        Box::new(Product::new().with(Simplex::new(2)).with(L1Norm::new(2, 0.1).unwrap())),
        Box::new(ProxFn::new(4, |step, u, x| (0..4).for_each(|i| x[i] = u[i] / (1.0 + step)))),
    ]
}

#[test]
fn it_finds_the_proximal_point_of_every_set_and_function() {
    let target = [2.0, -1.5, 0.5, 0.25];
    for g in every_g() {
        let target = &target[..g.dim()];
        let mut right = vec![0.0; g.dim()];
        g.prox(1.0, target, &mut right).unwrap();
        assert_solves(&graal::solve(Problem::new(towards(target), g)).unwrap(), &right, 1e-6);
    }
}

#[test]
fn it_solves_linear_programs_on_bounded_sets() {
    let cost = [2.0, -1.5, 0.0, 1e-3];
    for g in every_g().iter().filter(|g| g.gap(&[0.0; 4], &cost).is_some_and(|gap| gap < 1e9)) {
        let solution = graal::solve(Problem::new(|_, out| out.copy_from_slice(&cost), g)).unwrap();
        assert!(solution.is_converged(), "{:?}: {solution:?}", g.shape());
        assert!(g.gap(&solution.point, &cost).unwrap() < 1e-8);
    }
}

#[test]
fn it_works_in_every_geometry() {
    let unit = || Bounds::uniform(3, 0.0, 1.0).unwrap();
    let geometries: [Box<dyn Geometry>; 6] = [
        Box::new(Euclidean),
        Box::new(Entropy),
        Box::new(FermiDirac::new(unit()).unwrap()),
        Box::new(Hellinger::new(unit()).unwrap()),
        Box::new(Metric::diagonal(&[1.0, 5.0, 0.2]).unwrap()),
        Box::new(Metric::diagonal_plus_rank_one(&[1.0, 5.0, 0.2], &[1.0; 3]).unwrap()),
    ];
    for geometry in geometries {
        let solution =
            Solver::new().geometry(geometry).solve(Problem::new(towards(&[0.3, 0.9, 0.5]), unit()));
        assert_solves(&solution.unwrap(), &[0.3, 0.9, 0.5], 1e-7);
    }
    let set = Product::new().with(Simplex::new(2)).with(Bounds::orthant(2)).with(Bounds::free(1));
    let solver = Solver::new()
        .geometry(Blockwise::new().with(2, Entropy).with(2, Entropy).with(1, Euclidean));
    let solution = solver.solve(Problem::new(towards(&[3.0, 0.0, 4.0, -1.0, -2.0]), set));
    assert_solves(&solution.unwrap(), &[1.0, 0.0, 4.0, 0.0, -2.0], 1e-6);
}

#[rstest]
fn the_scale_of_f_changes_nothing(
    #[values(1e-150, 1e-12, 1e12, 1e150)] factor: f64,
    #[values(0, 1, 2)] case: u8,
) {
    let solve = |factor: f64, finish: bool| {
        let solver = Solver::new().finish(finish);
        let scaled = move |z: &[f64], out: &mut [f64]| {
            rotation(z, out);
            out[0] += 0.1 * (z[0] - 3.0).powi(3);
            out.iter_mut().for_each(|value| *value *= factor);
        };
        match case {
            0 => solver.solve(Problem::new(scaled, Bounds::free(2))),
            1 => solver.solve(Problem::new(scaled, Bounds::uniform(2, -1.0, 5.0).unwrap())),
            _ => solver.geometry(Entropy).solve(Problem::new(scaled, Bounds::orthant(2))),
        }
        .unwrap()
    };
    assert_solves(&solve(factor, true), &[3.0, 2.0], 1e-6);
    // Rounding can add a whole Newton step, so only the iteration is counted.
    let (plain, scaled) = (solve(1.0, false), solve(factor, false));
    assert_solves(&scaled, &[3.0, 2.0], 1e-6);
    assert!(
        scaled.evaluations.abs_diff(plain.evaluations) <= plain.evaluations / 10,
        "{plain:?} {scaled:?}"
    );
}

#[rstest]
fn the_scale_of_z_costs_little(#[values(1e-30, 1e-9, 1e9, 1e30)] unit: f64) {
    let problem = Problem::new(
        |z, out| out.copy_from_slice(&[z[1] / unit - 2.0, 3.0 - z[0] / unit]),
        Bounds::free(2),
    );
    let solution = graal::solve(problem).unwrap();
    assert_solves(&solution, &[3.0 * unit, 2.0 * unit], 1e-6 * unit);
    assert!(solution.evaluations < 1000, "{solution:?}");
}

#[rstest]
#[case::logarithm(|z: f64| z.ln() + 9.0, (-9f64).exp())]
#[case::pole(|z: f64| 1e3 - 1.0 / z, 1e-3)]
#[case::pole_far_out(|z: f64| 1e-6 - 1.0 / z, 1e6)]
#[case::hidden_wall(|z: f64| if z < 5.0 { 1.0 / (5.0 - z) - 1e3 } else { f64::NAN }, 4.999)]
#[case::overflow(|z: f64| z.exp() - 1e200, 200.0 * std::f64::consts::LN_10)]
#[case::square_root(|z: f64| z.sqrt() - 1e-3, 1e-6)]
fn it_steps_around_points_where_f_is_undefined(#[case] f: fn(f64) -> f64, #[case] root: f64) {
    let solution =
        graal::solve(Problem::new(|z, out| out[0] = f(z[0]), Bounds::orthant(1))).unwrap();
    assert_solves(&solution, &[root], 1e-6 * root);
    assert!(solution.evaluations < 5000, "{solution:?}");
}

#[test]
fn it_solves_a_logit_equilibrium_in_the_euclidean_geometry() {
    let cost = [0.0, 3.0, 6.0];
    let problem =
        Problem::new(|z, out| (0..3).for_each(|i| out[i] = cost[i] + z[i].ln()), Simplex::new(3));
    let total: f64 = cost.iter().map(|c| (-c).exp()).sum();
    assert_solves(&graal::solve(problem).unwrap(), &cost.map(|c| (-c).exp() / total), 1e-7);
}

#[test]
fn it_reaches_a_solution_at_the_origin() {
    let spin = || Problem::new(|z, out| out.copy_from_slice(&[z[1], -z[0]]), Bounds::free(2));
    assert_eq!(graal::solve(spin()).unwrap().iterations, 0);
    let solution = Solver::new().start([1.0, 1.0]).solve(spin()).unwrap();
    assert_solves(&solution, &[0.0; 2], 0.0);
    assert!((1..1000).contains(&solution.iterations));

    let nothing = Problem::new(|_, out| out.fill(0.0), L1Norm::new(2, 1.0).unwrap());
    assert_solves(&Solver::new().start([5.0, -1.0]).solve(nothing).unwrap(), &[0.0; 2], 0.0);
    assert_solves(&graal::solve(Problem::new(|_, _| {}, Bounds::free(0))).unwrap(), &[], 0.0);
}

#[test]
fn a_constant_f_does_not_lengthen_the_first_step_into_rounding() {
    let line = AffineSubspace::new(&[[0.3, 0.7]], &[0.0]).unwrap();
    let set = Product::new().with(L2Ball::around([0.0; 2], 1.0).unwrap()).with(line);
    let problem = Problem::new(|_, out| out.copy_from_slice(&[3.0, 4.0, 0.3, 0.7]), set);
    assert_solves(&graal::solve(problem).unwrap(), &[-0.6, -0.8, 0.0, 0.0], 1e-6);
}

#[test]
fn entropy_leaves_a_face_on_which_it_has_converged() {
    for seed in 0..100 {
        // Rounding alone moves the first two weights, while the third climbs from 1e-308.
        let total = 1e4 + f64::from(seed);
        let right = [0.2, 0.3, 0.5].map(|share| share * total);
        let solver = Solver::new().geometry(Entropy).start([total / 3.0, total / 1.5, 0.0]);
        let set = Simplex::scaled(3, total).unwrap();
        assert_solves(&solver.solve(Problem::new(towards(&right), set)).unwrap(), &right, 1e-2);
    }
}

/// The start is then dust, beside which a step must not be so long that the proximal map overflows.
#[test]
fn a_smooth_function_is_minimised_where_f_is_0() -> Result<(), Error> {
    let g = ProxFn::new(1, |step, u, x| x[0] = (u[0] + 2.0 * step) / (1.0 + step));
    let zero = Affine::new(Matrix::from_rows(&[[0.0]])?, [0.0])?;
    let solution = Solver::new().max_iterations(1000).solve(Problem::from_operator(zero, g))?;
    assert!(solution.is_converged() && (solution.point[0] - 2.0).abs() < 1e-7);
    Ok(())
}
