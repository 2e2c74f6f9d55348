//! ℓ1-regularised logistic regression: F is the gradient of the loss, and g is the penalty.

use graal::Problem;
use graal::functions::L1Norm;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const FEATURES: usize = 20;
const PENALTY: f64 = 0.03;

fn sigmoid(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

#[test]
fn main() -> Result<(), graal::Error> {
    // Only the first two features bear on the label.
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let samples: Vec<([f64; FEATURES], f64)> = (0..1000)
        .map(|_| {
            let x: [f64; FEATURES] = std::array::from_fn(|_| rng.random_range(-1.0..1.0));
            (x, f64::from(rng.random_bool(sigmoid(3.0 * x[0] - 2.0 * x[1]))))
        })
        .collect();
    let gradient = |weights: &[f64], out: &mut [f64]| {
        out.fill(0.0);
        for (x, label) in &samples {
            let miss = sigmoid(x.iter().zip(weights).map(|(x, w)| x * w).sum()) - label;
            out.iter_mut().zip(x).for_each(|(out, x)| *out += miss * x / samples.len() as f64);
        }
    };

    let solution = graal::solve(Problem::new(gradient, L1Norm::new(FEATURES, PENALTY)?))?;
    println!("weights {:.3?}", solution.point);

    // At the optimum the penalty balances the gradient.
    assert!(solution.is_converged());
    let mut slopes = [0.0; FEATURES];
    gradient(&solution.point, &mut slopes);
    for (i, (&weight, slope)) in solution.point.iter().zip(slopes).enumerate() {
        assert_eq!(weight != 0.0, i < 2);
        assert!(if i < 2 {
            (slope + PENALTY * weight.signum()).abs() < 1e-8
        } else {
            slope.abs() <= PENALTY
        });
    }
    Ok(())
}
