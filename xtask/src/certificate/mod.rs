//! True errors in plain scalar loops that share no code with the solver.
//!
//! Every answer in the figures and the benchmark, ours or a peer's, is judged here. An answer of
//! the wrong length, or with an entry that is not finite, has an error of NaN or infinity, which
//! meets no tolerance.

pub mod channel;
#[cfg(feature = "full")]
pub mod cone;
pub mod game;
pub mod market;
pub mod network;
pub mod program;
pub mod regression;
#[cfg(feature = "full")]
pub mod traffic;

/// ‖point − reference‖ ÷ ‖reference‖.
pub fn relative_distance(point: &[f64], reference: &[f64]) -> f64 {
    if point.len() != reference.len() {
        return f64::INFINITY;
    }
    let squared: f64 = point.iter().zip(reference).map(|(a, b)| (a - b).powi(2)).sum();
    let size: f64 = reference.iter().map(|b| b * b).sum();
    (squared / size.max(f64::MIN_POSITIVE)).sqrt()
}

/// `weights` without their negative parts, scaled to `total`, so that bounds from them are valid.
fn feasible(weights: &[f64], total: f64) -> Option<Vec<f64>> {
    let sum: f64 = weights.iter().map(|weight| weight.max(0.0)).sum();
    (sum > 0.0 && weights.iter().all(|weight| weight.is_finite()))
        .then(|| weights.iter().map(|weight| weight.max(0.0) / sum * total).collect())
}

/// Where the increasing function `f` crosses zero between `low` and `high`, to the last bit.
fn bisect(mut low: f64, mut high: f64, f: impl Fn(f64) -> f64) -> f64 {
    loop {
        let middle = low.midpoint(high);
        if !(low < middle && middle < high) {
            return middle;
        }
        if f(middle) < 0.0 { low = middle } else { high = middle }
    }
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

fn smallest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

/// Σ term(aᵢ, bᵢ) in eight running sums, so that it does not wait on one chain of additions.
fn sum(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += term(a[lane], b[lane]));
    }
    a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b)).chain(sums).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sum_takes_in_every_entry() {
        let counting: Vec<f64> = (1..=19).map(f64::from).collect();
        assert_eq!(sum(&counting, &counting, |a, b| a * b), 19.0 * 20.0 * 39.0 / 6.0);
    }
}
