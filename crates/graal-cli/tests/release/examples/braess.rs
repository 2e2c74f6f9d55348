//! Braess's paradox: a new road makes every trip slower.
//!
//! 4,000 drivers go from S to T, by way of A or B. S–A and B–T take a minute for every 100 cars on
//! them, and A–T and S–B take 45 minutes. The new road, A–B, takes no time. At equilibrium no driver
//! has a faster route: the variational inequality of the routes' times on a simplex.

use graal::Problem;
use graal::sets::Simplex;

/// The times of S–A–T, S–B–T and, if it is open, S–A–B–T.
fn minutes(flow: &[f64], out: &mut [f64]) {
    let across = flow.get(2).unwrap_or(&0.0);
    let (first_leg, last_leg) = ((flow[0] + across) / 100.0, (flow[1] + across) / 100.0);
    out.copy_from_slice(&[first_leg + 45.0, 45.0 + last_leg, first_leg + last_leg][..flow.len()]);
}

#[test]
fn main() -> Result<(), graal::Error> {
    for (routes, expected) in [(2, 65.0), (3, 80.0)] {
        let solution = graal::solve(Problem::new(minutes, Simplex::scaled(routes, 4000.0)?))?;
        let mut times = vec![0.0; routes];
        minutes(&solution.point, &mut times);
        let fastest = times.into_iter().fold(f64::INFINITY, f64::min);
        println!("{routes} routes: flows {:.0?}, {fastest:.1} minutes", solution.point);
        assert!(solution.is_converged() && (fastest - expected).abs() < 1e-5);
    }
    Ok(())
}
