//! A generalised Nash game: three firms share one cap on their emissions.
//!
//! Firm i sells qᵢ at the price 20 − Q, pays cᵢ a unit, and emits eᵢ a unit. In the variational
//! equilibrium every firm faces the same multiplier, which is the price of a permit.

use graal::sets::Bounds;
use graal::{Matrix, Problem};

#[test]
fn main() -> Result<(), graal::Error> {
    let (cost, emission, cap) = ([4.0, 7.0, 10.0], [2.0, 1.0, 0.0], 7.5);
    let marginal_loss = |q: &[f64], out: &mut [f64]| {
        let price = 20.0 - q.iter().sum::<f64>();
        (0..3).for_each(|i| out[i] = cost[i] + q[i] - price);
    };
    let problem = Problem::new(marginal_loss, Bounds::orthant(3))
        .with_inequalities(Matrix::from_rows(&[emission])?, [cap])?;
    let solution = graal::solve(problem)?;
    println!("quantities {:.4?}, permit price {:.4}", solution.point, solution.multipliers[0]);

    // With permits at 3, every firm's cost is 10, and the three share the market equally.
    assert!(solution.is_converged());
    assert!(solution.point.iter().all(|q| (q - 2.5).abs() < 1e-6));
    assert!((solution.multipliers[0] - 3.0).abs() < 1e-6);
    Ok(())
}
