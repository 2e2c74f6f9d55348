//! Your own Legendre function: h(x) = Σ cosh xᵢ, which keeps up with an F that grows exponentially.

use graal::sets::Bounds;
use graal::{Geometry, Problem, Solver};

struct Cosh;

impl Geometry for Cosh {
    fn value(&self, x: &[f64]) -> f64 {
        x.iter().map(|x| x.cosh()).sum()
    }

    fn gradient(&self, x: &[f64], out: &mut [f64]) {
        out.iter_mut().zip(x).for_each(|(out, x)| *out = x.sinh());
    }

    fn conjugate(&self, u: &[f64]) -> f64 {
        u.iter().map(|u| u * u.asinh() - u.hypot(1.0)).sum()
    }

    fn inverse_gradient(&self, u: &[f64], out: &mut [f64]) {
        out.iter_mut().zip(u).for_each(|(out, u)| *out = u.asinh());
    }

    // That is all it takes to work on boxes.
    fn is_separable(&self) -> bool {
        true
    }
}

fn main() -> Result<(), graal::Error> {
    // The voltages across three diodes that carry given currents. None may exceed 7.
    let currents = [1.0, 400.0, 1e4];
    let problem = || -> Result<_, graal::Error> {
        let mismatch =
            |v: &[f64], out: &mut [f64]| (0..3).for_each(|i| out[i] = v[i].sinh() - currents[i]);
        Ok(Problem::new(mismatch, Bounds::uniform(3, f64::NEG_INFINITY, 7.0)?))
    };
    // Newton's method would finish either solve, and hide the difference.
    let euclidean = Solver::new().finish(false).solve(problem()?)?;
    let solution = Solver::new().finish(false).geometry(Cosh).solve(problem()?)?;
    println!("voltages {:.6?}", solution.point);
    println!(
        "evaluations: {} with cosh, {} Euclidean",
        solution.evaluations, euclidean.evaluations
    );

    assert!(solution.is_converged() && solution.evaluations < euclidean.evaluations);
    for (voltage, current) in solution.point.iter().zip(currents) {
        assert!((voltage - current.asinh().min(7.0)).abs() < 1e-6);
    }
    Ok(())
}
