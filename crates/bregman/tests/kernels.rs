//! Every vector path against plain scalar code.

use bregman::kernels::{self, Isa, exp, ln, ln_1p, map, sweep};
use bregman::{Geometry, geometry::FermiDirac, sets::Bounds};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rstest::rstest;

fn ulps(a: f64, b: f64) -> u64 {
    a.to_bits().abs_diff(b.to_bits())
}

fn draws(len: usize, low: f64, high: f64) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(len as u64);
    (0..len).map(|_| rng.random_range(low..high)).collect()
}

#[rstest]
fn every_path_matches_scalar_code(
    #[values(0, 1, 3, 7, 8, 9, 15, 17, 31, 33, 64, 127, 1001)] len: usize,
) {
    let x = draws(len, -30.0, 30.0);
    let y = draws(len, 0.1, 9.0);
    let mut sums = Vec::new();
    for isa in Isa::available() {
        isa.activate();
        let dot: f64 = x.iter().zip(&y).map(|(x, y)| x * y).sum();
        assert!((kernels::dot(&x, &y) - dot).abs() < 1e-10, "{}", isa.name());
        assert_eq!(kernels::maximum(&x), x.iter().copied().fold(f64::NEG_INFINITY, f64::max));
        assert_eq!(kernels::minimum(&x), x.iter().copied().fold(f64::INFINITY, f64::min));
        let largest = [&x, &y].map(|x| x.iter().copied().fold(0.0, f64::max));
        assert_eq!(kernels::maxima([&x, &y], |both| both), largest);

        let (mut exps, mut logs) = (vec![0.0; len], vec![0.0; len]);
        map(
            &mut logs,
            [&y],
            #[inline(always)]
            |[y]| ln(y),
        );
        let [total] = sweep(
            [&x],
            [&mut exps],
            #[inline(always)]
            |[x], [out]| {
                *out = exp(x);
                [*out]
            },
        );
        assert!(exps.iter().zip(&x).all(|(&got, x)| ulps(got, x.exp()) <= 2));
        assert!(logs.iter().zip(&y).all(|(&got, y)| ulps(got, y.ln()) <= 2));
        assert!((total - exps.iter().sum::<f64>()).abs() <= 1e-13 * total);
        sums.push(total);

        for at in 0..len {
            let mut spoiled = x.clone();
            spoiled[at] = f64::NAN;
            assert!(kernels::maximum(&spoiled).is_nan() && !kernels::all_finite(&spoiled));
        }
    }
    assert!(sums.iter().all(|&total| total == sums[0]), "paths differ: {sums:?}");
}

#[test]
fn exp_and_ln_are_accurate_over_their_whole_range() {
    for x in draws(100_000, -707.0, 709.7).into_iter().chain(draws(50_000, -1.0, 1.0)) {
        assert!(ulps(exp(x), x.exp()) <= 2, "exp {x}");
    }
    let wide = draws(100_000, -744.0, 709.0).into_iter().map(f64::exp);
    for x in wide.chain(draws(50_000, 0.5, 2.0)).chain([5e-324, f64::MIN_POSITIVE, f64::MAX, 1.0]) {
        assert!(ulps(ln(x), x.ln()) <= 2, "ln {x}");
    }
    for x in draws(20_000, -80.0, 5.0).into_iter().map(f64::exp) {
        assert!(ulps(ln_1p(x), x.ln_1p()) <= 3, "ln_1p {x}");
    }
}

#[test]
fn logistic_is_accurate_down_to_its_underflow() {
    // It is the inverse gradient of the Fermi–Dirac entropy on [0, 1].
    let unit = FermiDirac::new(Bounds::uniform(1, 0.0, 1.0).unwrap()).unwrap();
    let logistic = |x: f64| {
        let mut out = [0.0];
        unit.inverse_gradient(&[x], &mut out);
        out[0]
    };
    for x in draws(100_000, -707.0, 0.0).into_iter().chain(draws(50_000, -3.0, 0.0)) {
        assert!(ulps(logistic(x), x.exp() / (1.0 + x.exp())) <= 4, "logistic {x}");
    }
    assert_eq!([0.0, -708.0, f64::NEG_INFINITY].map(logistic), [0.5, 0.0, 0.0]);
    assert!(logistic(f64::NAN).is_nan());
}

#[test]
fn exp_and_ln_at_the_extremes() {
    assert_eq!([-708.0, -1e9, f64::NEG_INFINITY, 0.0].map(exp), [0.0, 0.0, 0.0, 1.0]);
    assert_eq!([709.8, 1e9, f64::INFINITY].map(exp), [f64::INFINITY; 3]);
    assert_eq!([0.0, f64::INFINITY].map(ln), [f64::NEG_INFINITY, f64::INFINITY]);
    assert!(exp(f64::NAN).is_nan() && ln(f64::NAN).is_nan() && ln(-1.0).is_nan());
}

#[rstest]
fn norms_survive_extreme_scales(#[values(1e-300, 1.0, 1e300)] scale: f64) {
    assert!((kernels::norm(&[3.0 * scale, 4.0 * scale]) / scale - 5.0).abs() < 1e-14);
}

#[test]
fn unequal_lengths_give_nan() {
    assert!(kernels::dot(&[1.0], &[1.0, 2.0]).is_nan());
    assert!(kernels::max([&[1.0][..], &[1.0, 2.0]], |[x, _]| x).is_nan());
    let mut out = [0.0; 3];
    map(&mut out, [&[1.0][..]], |[x]| x);
    assert!(out.iter().all(|x| x.is_nan()));
}
