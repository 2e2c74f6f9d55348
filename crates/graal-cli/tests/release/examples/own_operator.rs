//! Your own F: the prices that clear a market of two goods that are substitutes.
//!
//! A price is 0 where supply exceeds demand, and otherwise makes the two equal. That is the
//! variational inequality of the excess supply on the orthant.

use graal::Problem;
use graal::sets::Bounds;

fn excess_supply(price: &[f64], out: &mut [f64]) {
    let supply = [price[0].powi(2), 3.0 * price[1].sqrt()];
    let demand = [6.0 - 3.0 * price[0] + price[1], 12.0 + price[0] - 2.0 * price[1]];
    out.copy_from_slice(&[supply[0] - demand[0], supply[1] - demand[1]]);
}

#[test]
fn main() -> Result<(), graal::Error> {
    let solution = graal::solve(Problem::new(excess_supply, Bounds::orthant(2)))?;
    println!("prices {:.6?} after {} evaluations", solution.point, solution.evaluations);

    assert!(solution.is_converged());
    assert!((solution.point[0] - 2.0).abs() < 1e-6 && (solution.point[1] - 4.0).abs() < 1e-6);
    Ok(())
}
