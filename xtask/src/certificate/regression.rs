//! The duality gap of a regression with an ℓ1 penalty.

use super::{largest, sum};

#[derive(Clone, Copy, PartialEq)]
pub enum Loss {
    Squares,
    /// Its targets are 0 or 1.
    Logistic,
}

/// Minimise Σ loss((Xw)ᵢ, yᵢ) + penalty · ‖w‖₁.
#[derive(Clone)]
pub struct Regression {
    pub loss: Loss,
    /// X, one feature after another.
    pub features: Vec<f64>,
    pub targets: Vec<f64>,
    pub penalty: f64,
}

impl Regression {
    /// The gap over the objective, which bounds the share of it that other weights could save.
    pub fn gap(&self, weights: &[f64]) -> f64 {
        let (features, y) = (self.features.chunks(self.targets.len()), &self.targets);
        if weights.len() != features.len() || !weights.iter().all(|weight| weight.is_finite()) {
            return f64::INFINITY;
        }
        let mut scores = vec![0.0; y.len()];
        for (feature, weight) in features.clone().zip(weights) {
            scores.iter_mut().zip(feature).for_each(|(score, x)| *score += weight * x);
        }
        type Term = fn(f64, f64) -> f64;
        let [loss, slope, conjugate]: [Term; 3] = match self.loss {
            Loss::Squares => [|s, y| 0.5 * (s - y).powi(2), |s, y| s - y, |t, y| t * (0.5 * t + y)],
            Loss::Logistic => [
                |s, y| s.max(0.0) + (-s.abs()).exp().ln_1p() - s * y,
                |s, y| 1.0 / (1.0 + (-s).exp()) - y,
                |t, y| [y + t, 1.0 - y - t].iter().filter(|&&p| p > 0.0).map(|p| p * p.ln()).sum(),
            ],
        };
        let slopes: Vec<f64> = scores.iter().zip(y).map(|(&s, &y)| slope(s, y)).collect();
        // The slopes are a dual point once no feature's gradient exceeds the penalty.
        let steepest = largest(features.map(|feature| sum(feature, &slopes, |x, t| x * t).abs()));
        let shrink = (self.penalty / steepest).min(1.0);
        let norm: f64 = weights.iter().map(|weight| weight.abs()).sum();
        let objective = sum(&scores, y, loss) + self.penalty * norm;
        1.0 + sum(&slopes, y, |t, y| conjugate(shrink * t, y)) / objective
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case(Loss::Squares, 0.75)]
    #[case(Loss::Logistic, 3_f64.ln())]
    fn the_gap_vanishes_only_at_the_solution(#[case] loss: Loss, #[case] solution: f64) {
        let one = Regression { loss, features: vec![1.0], targets: vec![1.0], penalty: 0.25 };
        assert!(one.gap(&[solution]).abs() < 1e-15);
        for wrong in [&[0.0][..], &[1.1 * solution], &[f64::NAN], &[]] {
            assert!(one.gap(wrong) > 1e-3);
        }
    }
}
