//! The products against their definition, on every vector path and in every storage.

use bregman::kernels::Isa;
use bregman::sets::{Bounds, L2Ball, Simplex};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rstest::rstest;
use vi_core::{Affine, Bilinear, Blocks, Error, Matrix, Operator, Problem, measure};

#[derive(Clone, Copy, Debug)]
enum Kind {
    Floats,
    Bytes,
    /// Bytes until the last row, which forces a change of storage.
    LateFloat,
    Symmetric,
    Sparse,
}

fn random(kind: Kind, m: usize, n: usize, rng: &mut ChaCha8Rng) -> (Vec<Vec<f64>>, Matrix) {
    let mut entry = |i: usize, j: usize| match kind {
        Kind::Floats => rng.random_range(-1.0..1.0),
        Kind::LateFloat if (i + 1, j + 1) == (m, n) => 0.5,
        Kind::Bytes | Kind::LateFloat => f64::from(rng.random::<u8>()),
        Kind::Symmetric => ((i * j + i + j) % 11) as f64,
        Kind::Sparse => f64::from(rng.random_bool(0.2)) * rng.random_range(-1.0..1.0),
    };
    let rows: Vec<Vec<f64>> = (0..m).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect();
    let all = (0..m * n).rev().map(|k| (k / n, k % n, rows[k / n][k % n]));
    let matrix = match kind {
        Kind::Sparse => Matrix::sparse(m, n, all.filter(|entry| entry.2 != 0.0)),
        _ => Matrix::from_rows(&rows),
    };
    (rows, matrix.unwrap())
}

fn assert_products(rows: &[Vec<f64>], z: &[f64], got: &[f64]) {
    let (x, y) = z.split_at(rows[0].len());
    let by_column = (0..x.len()).map(|j| rows.iter().zip(y).map(|(row, y)| row[j] * y).sum());
    let by_row = rows.iter().map(|row| -row.iter().zip(x).map(|(m, x)| m * x).sum::<f64>());
    for (got, right) in got.iter().zip(by_column.chain(by_row)) {
        assert!((got - right).abs() < 1e-12 * z.len() as f64, "{got} is not {right}");
    }
}

#[rstest]
fn bilinear_matches_the_definition(
    #[values(Kind::Floats, Kind::Bytes, Kind::LateFloat, Kind::Symmetric, Kind::Sparse)] kind: Kind,
) {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (m, n) in
        [(1, 1), (3, 7), (4, 8), (5, 9), (17, 15), (33, 1), (2, 131), (72, 72), (101, 101)]
    {
        let (rows, matrix) = random(kind, m, n, &mut rng);
        for (isa, share) in
            Isa::available().flat_map(|isa| [1.0, 0.4, 0.2, 0.02, 0.0].map(|s| (isa, s)))
        {
            isa.activate();
            let weight = |_| f64::from(rng.random_bool(share)) * rng.random_range(-1.0..1.0);
            let z: Vec<f64> = (0..m + n).map(weight).collect();
            let mut got = vec![f64::NAN; m + n];
            Bilinear::new(matrix.clone()).apply(&z, &mut got).unwrap();
            assert_products(&rows, &z, &got);
        }
    }
}

#[rstest]
fn large_products_do_not_depend_on_the_threads(
    #[values(Kind::Floats, Kind::Symmetric, Kind::Sparse)] kind: Kind,
    #[values(1.0, 0.3)] share: f64,
) {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let (rows, matrix) = random(kind, 2011, 2011, &mut rng);
    let z: Vec<f64> =
        (0..4022).map(|_| f64::from(rng.random_bool(share)) * rng.random::<f64>()).collect();
    let results = [1, 2, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut out = vec![f64::NAN; z.len()];
        pool.install(|| Bilinear::new(matrix.clone()).apply(&z, &mut out)).unwrap();
        out
    });
    assert_products(&rows, &z, &results[0]);
    assert!(results[0] == results[1] && results[0] == results[2]);
}

#[rstest]
fn the_norm_is_the_largest_singular_value(
    #[values(Kind::Floats, Kind::Bytes, Kind::Sparse)] kind: Kind,
    #[values((1, 1), (1, 9), (9, 2), (60, 64), (200, 150))] (m, n): (usize, usize),
) {
    let (rows, matrix) = random(kind, m, n, &mut ChaCha8Rng::seed_from_u64(3));
    let right = faer::Mat::from_fn(m, n, |i, j| rows[i][j]).singular_values().unwrap()[0];
    assert!((matrix.norm() - right).abs() <= 1e-9 * right);
    let huge = Matrix::from_fn(m, n, |i, j| 1e200 * rows[i][j]).unwrap();
    assert!((huge.norm() / 1e200 - right).abs() <= 1e-9 * right);
}

#[test]
fn affine_adds_its_vector_and_sparse_entries_add_up() {
    let matrix = Matrix::sparse(2, 2, [(1, 0, 1.0), (0, 1, 2.0), (1, 0, 3.0)]).unwrap();
    assert_eq!((matrix.range(), matrix.get(1, 0), matrix.get(2, 0)), ((0.0, 4.0), Some(4.0), None));
    let mut out = [0.0; 2];
    Affine::new(matrix, [10.0, 20.0]).unwrap().apply(&[1.0, 2.0], &mut out).unwrap();
    assert_eq!(out, [14.0, 24.0]);
}

#[test]
fn a_saddle_point_negates_the_second_gradient() {
    // f = x²y − y³
    let mut problem = Problem::saddle(
        |x, y, out| out[0] = 2.0 * x[0] * y[0],
        |x, y, out| out[0] = x[0] * x[0] - 3.0 * y[0] * y[0],
        Bounds::free(1),
        Bounds::orthant(1),
    );
    let mut out = [0.0; 2];
    problem.evaluate(&[3.0, 2.0], &mut out).unwrap();
    assert_eq!(out, [12.0, 3.0]);
}

#[test]
fn measures_have_their_closed_forms() {
    let residual = measure::natural_residual(&Bounds::orthant(2), &[3.0, 0.0], &[5.0, -4.0], 1.0);
    assert_eq!(residual.unwrap(), 5.0);
    assert_eq!(measure::gap(&Simplex::new(2), &[0.5, 0.5], &[1.0, 3.0]), Some(1.0));
    assert_eq!(measure::gap(&L2Ball::new(2, 2.0).unwrap(), &[0.0; 2], &[3.0, 4.0]), Some(10.0));
    assert_eq!(measure::gap(&Bounds::orthant(1), &[0.0], &[1.0]), None);
    assert_eq!(measure::step_residual(0.5, [&[2.0], &[1.0]], [&[3.0], &[7.0]]), 6.0);
}

/// At the edge, a step outwards changes F by no more than rounding, however long it is.
#[test]
fn differences_at_the_edge_of_a_ball_do_not_spoil_those_inside() {
    let ball = L2Ball::new(1, 1.5).unwrap();
    let blocks = Blocks::new(&ball).unwrap();
    let mut problem = Problem::new(|z, out| out[0] = z[0] - 2.0, ball);
    for ulps in 1..6 {
        problem.jacobian(&[1.5 - f64::from(ulps) * f64::EPSILON], &blocks).unwrap();
    }
    let mut slope = 0.0;
    problem.jacobian(&[0.0], &blocks).unwrap().unwrap().for_each_entry(|_, _, x| slope += x);
    assert!((slope - 1.0).abs() < 1e-6, "{slope}");
}

#[test]
fn bad_matrices_are_errors() {
    let nan = Matrix::from_rows(&[[1.0, 2.0], [3.0, f64::NAN]]);
    assert!(matches!(nan, Err(Error::NotFinite { row: 1, column: 1, .. })));
    assert!(matches!(Matrix::sparse(2, 2, [(0, 2, 1.0)]), Err(Error::OutOfRange { .. })));
    assert!(matches!(Matrix::sparse(usize::MAX, 1, []), Err(Error::TooLarge { .. })));
    assert!(matches!(Matrix::from_fn(1 << 40, 1 << 40, |_, _| 0.0), Err(Error::TooLarge { .. })));
    assert!(Matrix::from_rows(&[vec![1.0], vec![1.0, 2.0]]).is_err());
    assert!(Matrix::new(2, 2, &[0.0; 3]).is_err());
    let wide = Matrix::new(1, 2, &[0.0; 2]).unwrap();
    assert!(Affine::new(wide.clone(), [0.0]).is_err());
    assert!(Bilinear::new(wide).apply(&[0.0; 2], &mut [0.0; 2]).is_err());
}

#[test]
fn stored_matrices_of_format_1_open() {
    for text in [
        r#"{"format":1,"rows":1,"columns":2,"entries":{"dense":[0.0,0.1]}}"#,
        r#"{"format":1,"rows":1,"columns":2,"entries":{"sparse":[[0,1,0.1]]}}"#,
    ] {
        let matrix: Matrix = serde_json::from_str(text).unwrap();
        assert_eq!(matrix.get(0, 1), Some(0.1));
        assert_eq!(serde_json::to_string(&matrix).unwrap(), text);
        assert!(
            serde_json::from_str::<Matrix>(&text.replace("\"format\":1", "\"format\":2")).is_err()
        );
        assert!(
            serde_json::from_str::<Matrix>(&text.replace("\"columns\":2", "\"columns\":1"))
                .is_err()
        );
    }
}
