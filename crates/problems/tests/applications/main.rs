//! Each application against closed forms, and against checks that share nothing with the solver.

mod allocation;
mod channel;
mod cournot;
mod game;
mod paper;
mod placement;
mod stored;
mod traffic;

use graal::{GeometryName, MethodName, Settings, Solver};

#[track_caller]
fn assert_close(got: &[f64], right: &[f64], tolerance: f64) {
    let close = got.iter().zip(right).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(got.len() == right.len() && close, "{got:?} is not {right:?}");
}

#[track_caller]
fn assert_on_simplex(weights: &[f64], total: f64) {
    assert!(weights.iter().all(|&weight| weight >= 0.0));
    assert_close(&[weights.iter().sum()], &[total], 1e-11 * total);
}

fn named<'a>(method: MethodName, geometry: GeometryName) -> Solver<'a> {
    let mut settings = Settings::default();
    (settings.method, settings.geometry) = (method, geometry);
    Solver::new().settings(settings)
}

/// The point of an interval at which an increasing function changes sign.
fn bisect(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..120 {
        let middle = low.midpoint(high);
        if function(middle) < 0.0 { low = middle } else { high = middle }
    }
    high
}

/// ∂objective/∂zᵢ, by central differences.
fn partial(z: &[f64], i: usize, objective: impl Fn(&[f64]) -> f64) -> f64 {
    let at = |shift: f64| {
        let mut moved = z.to_vec();
        moved[i] += shift;
        objective(&moved)
    };
    (at(1e-5) - at(-1e-5)) / 2e-5
}
