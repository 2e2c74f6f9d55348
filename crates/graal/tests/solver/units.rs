//! Changes of units, and other changes that must not move the answer.

use graal::sets::{Bounds, Product, Simplex};
use graal::{Affine, Matrix, Operator, Problem, Solver};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rstest::rstest;

use crate::{affine, assert_close, assert_solves, banded, opaque, transport};

/// F = Mz + q with ⟨a, z⟩ ≤ b for each row, on a simplex of three and then on 0 ≤ z ≤ upper.
#[derive(Clone)]
struct Instance {
    m: Vec<Vec<f64>>,
    q: Vec<f64>,
    upper: Vec<f64>,
    rows: Vec<(Vec<f64>, f64)>,
    /// For each of the original coordinates, where it now is and its unit there.
    places: Vec<(usize, f64)>,
}

const N: usize = 8;

impl Instance {
    /// One that is strongly monotone, so that it has one solution.
    fn random(rng: &mut ChaCha8Rng) -> Self {
        let mut vector = || (0..N).map(|_| rng.random_range(-1.0..1.0)).collect::<Vec<f64>>();
        let c: Vec<_> = (0..N).map(|_| vector()).collect();
        let gram = |i: usize, j: usize| (0..N).map(|k| c[i][k] * c[j][k]).sum::<f64>();
        let entry = |i: usize, j: usize| gram(i, j) + c[i][j] - c[j][i] + f64::from(i == j);
        Self {
            m: (0..N).map(|i| (0..N).map(|j| entry(i, j)).collect()).collect(),
            q: vector().iter().map(|q| 4.0 * q).collect(),
            upper: vec![f64::INFINITY; N],
            rows: vec![(vector().iter().map(|a| a.abs()).collect(), 1.0)],
            places: (0..N).map(|i| (i, 1.0)).collect(),
        }
    }

    fn grow(&mut self, q: f64) -> usize {
        self.m.push(vec![0.0; self.q.len()]);
        self.m
            .iter_mut()
            .chain(self.rows.iter_mut().map(|row| &mut row.0))
            .for_each(|row| row.push(0.0));
        self.q.push(q);
        self.upper.push(f64::INFINITY);
        self.q.len() - 1
    }

    /// The original coordinates of the solution.
    fn solve(&self, closure: bool) -> Vec<f64> {
        let bounds = Bounds::new(vec![0.0; self.q.len() - 3], &self.upper[3..]).unwrap();
        let set = Product::new().with(Simplex::new(3)).with(bounds);
        let mut operator = Affine::new(Matrix::from_rows(&self.m).unwrap(), &self.q[..]).unwrap();
        let problem = match closure {
            true => Problem::fallible(move |z, out| operator.apply(z, out), set),
            false => Problem::from_operator(operator, set),
        };
        let (a, b): (Vec<_>, Vec<_>) = self.rows.iter().cloned().unzip();
        let solution =
            graal::solve(problem.with_inequalities(Matrix::from_rows(&a).unwrap(), b).unwrap())
                .unwrap();
        assert!(solution.is_converged(), "{solution:?}");
        self.places.iter().map(|&(i, unit)| solution.point[i] * unit).collect()
    }
}

fn decades(rng: &mut ChaCha8Rng) -> f64 {
    10f64.powi(rng.random_range(-9..=9))
}

fn rescale(it: &mut Instance, rng: &mut ChaCha8Rng) {
    let (all, units): (_, Vec<f64>) =
        (decades(rng), (0..N).map(|i| if i < 3 { 1.0 } else { decades(rng) }).collect());
    for i in 0..N {
        (0..N).for_each(|j| it.m[i][j] *= all * units[i] * units[j]);
        (it.q[i], it.places[i].1) = (it.q[i] * all * units[i], units[i]);
    }
    let ((a, b), factor) = (&mut it.rows[0], decades(rng));
    a.iter_mut().zip(&units).for_each(|(a, unit)| *a *= factor * unit);
    *b *= factor;
}

fn permute(it: &mut Instance, rng: &mut ChaCha8Rng) {
    let mut order: Vec<usize> = (0..N).collect();
    order[..3].shuffle(rng);
    order[3..].shuffle(rng);
    let pick = |x: &[f64]| order.iter().map(|&i| x[i]).collect::<Vec<_>>();
    (it.m, it.q, it.rows[0].0) =
        (order.iter().map(|&i| pick(&it.m[i])).collect(), pick(&it.q), pick(&it.rows[0].0));
    order.iter().enumerate().for_each(|(place, &i)| it.places[i].0 = place);
}

fn add_a_dominated_choice(it: &mut Instance, _: &mut ChaCha8Rng) {
    let k = it.grow(1e12);
    it.rows[0].0[k] = -1.0;
}

fn add_a_constant_on_the_simplex(it: &mut Instance, _: &mut ChaCha8Rng) {
    it.q[..3].iter_mut().for_each(|q| *q += 1e8);
}

fn add_a_slack_constraint(it: &mut Instance, _: &mut ChaCha8Rng) {
    it.rows.push((vec![1.0; N], 1e15));
}

fn add_far_bounds(it: &mut Instance, _: &mut ChaCha8Rng) {
    it.upper.fill(1e20);
}

fn join_another(it: &mut Instance, rng: &mut ChaCha8Rng) {
    let (other, size) = (Instance::random(rng), decades(rng));
    other.q.iter().for_each(|q| _ = it.grow(q * size));
    (0..N).for_each(|i| it.m[N + i][N..].copy_from_slice(&other.m[i]));
}

#[rstest]
fn the_answer_does_not_move(
    #[values(
        rescale,
        permute,
        add_a_dominated_choice,
        add_a_constant_on_the_simplex,
        add_a_slack_constraint,
        add_far_bounds,
        join_another
    )]
    change: fn(&mut Instance, &mut ChaCha8Rng),
    #[values(false, true)] closure: bool,
) {
    for seed in 0..40 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut instance = Instance::random(&mut rng);
        let right = instance.solve(false);
        change(&mut instance, &mut rng);
        assert_close(&instance.solve(closure), &right, 1e-6);
    }
}

#[rstest]
fn huge_shipments_do_not_hide_small_costs(#[values(false, true)] finish: bool) {
    let problem = transport(1e-4, [3.5e8, 6e8], [3.25e8, 3e8, 2.75e8]);
    let solution = Solver::new().finish(finish).solve(problem).unwrap();
    assert!(solution.is_converged());
    assert_close(&solution.point[..6], &[5e7, 3e8, 0.0, 2.75e8, 0.0, 2.75e8], 300.0);
}

#[rstest]
fn an_offset_is_rounding_and_never_scale(
    #[values(false, true)] closure: bool,
    #[values(false, true)] equality: bool,
    #[values(false, true)] finish: bool,
) {
    let offset = [0.9, 0.5, -0.3].map(|target| 1e9 - target);
    let mut problem = affine(banded(3, &[1.0]), offset, Bounds::orthant(3));
    if closure {
        problem = opaque(problem, Bounds::orthant(3));
    }
    let add = if equality { Problem::with_equalities } else { Problem::with_inequalities };
    let problem = add(problem, Matrix::new(1, 3, &[-1.0; 3]).unwrap(), [-1.0]).unwrap();
    let solution = Solver::new().finish(finish).max_iterations(5000).solve(problem).unwrap();
    if finish || solution.is_converged() {
        assert_solves(&solution, &[0.7, 0.3, 0.0], 1e-5);
    }
}

#[rstest]
fn a_box_far_from_0_is_held_to_its_own_width(#[values(false, true)] closure: bool) {
    let bounds = || Bounds::uniform(2, 1e9, 1e9 + 1.0).unwrap();
    let problem = affine(banded(2, &[1.0]), [-1e9 - 0.25, -1e9 - 0.75], bounds());
    let solution = graal::solve(if closure { opaque(problem, bounds()) } else { problem }).unwrap();
    assert_solves(&solution, &[1e9 + 0.25, 1e9 + 0.75], 1e-5);
}

#[test]
fn a_point_that_is_right_to_rounding_has_converged() {
    // Each contact of a stack carries the weight of the block on top, which is 10⁹ times the others'.
    let stack =
        Matrix::from_rows(&[[1.0, -1.0, 0.0], [-1.0, 2.0, -1.0], [0.0, -1.0, 1.0 + 1e-9]]).unwrap();
    let solution = graal::solve(affine(stack, [-1.0, 0.0, 0.0], Bounds::orthant(3))).unwrap();
    assert_solves(&solution, &[1e9; 3], 1e3);

    // The fourth differences of i(i + 1)(n − i)(n + 1 − i) are 24, and it is 0 at two nodes on each side.
    let n = 200;
    let solution = graal::solve(affine(
        banded(n, &[1.0, -4.0, 6.0, -4.0, 1.0]),
        vec![-24.0; n],
        Bounds::orthant(n),
    ));
    let right: Vec<f64> =
        (1..=n).map(|i| (i * (i + 1) * (n + 1 - i) * (n + 2 - i)) as f64).collect();
    assert_solves(&solution.unwrap(), &right, 1e-6 * right[n / 2]);
}

#[test]
fn a_large_part_does_not_hide_a_runaway_in_another() {
    let matrix = Matrix::from_rows(&[[1.0, -1.0, 0.0], [-1.0, 1.0, 0.0], [0.0, 0.0, 1.0]]).unwrap();
    let problem = affine(matrix, [-1.0, -1.0, -1e15], Bounds::orthant(3));
    let solver = Solver::new().start([1e12, 1e12, 1e15]).finish(false).max_iterations(500);
    assert!(!solver.solve(problem).unwrap().is_converged());
}

#[rstest]
fn multipliers_that_only_cancel_prove_nothing(#[values(1e9, 1e13, 1e18)] size: f64) {
    // The same equality twice. The start is feasible, but the cheaper coordinate is the second.
    let problem = affine(banded(2, &[0.0]), [2.0, 1.0], Bounds::orthant(2));
    let problem = problem.with_equalities(Matrix::new(2, 2, &[1.0; 4]).unwrap(), [1.0; 2]).unwrap();
    let solver =
        Solver::new().start([0.5, 0.5]).start_multipliers([size, -size]).max_iterations(2000);
    assert_solves(&solver.solve(problem).unwrap(), &[0.0, 1.0], 1e-7);
}

#[test]
fn dust_in_the_data_is_not_a_contradiction() {
    // The second row asks for z₂ ≤ −10⁻¹⁷, where 0 was meant.
    let rows = Matrix::from_rows(&[[1.0, 1.0, 1.0], [0.0, 0.0, 1.0]]).unwrap();
    let problem = affine(banded(3, &[1.0]), [-1.0; 3], Bounds::orthant(3))
        .with_inequalities(rows, [1.0, -1e-17]);
    assert_solves(&graal::solve(problem.unwrap()).unwrap(), &[0.5, 0.5, 0.0], 1e-7);
}
