//! The detector of an F that is not monotone.

use bregman::kernels::parallel::sum;
use bregman::kernels::{copy, distance, max_norm};

use crate::Iterate;

/// Looks for ⟨F(x) − F(y), x − y⟩ < 0 between successive points, by more than rounding could explain.
#[derive(Debug)]
pub(crate) struct Monotonicity {
    point: Vec<f64>,
    value: Vec<f64>,
    largest_term: f64,
    pub violated: bool,
}

impl Monotonicity {
    pub fn new(start: &Iterate) -> Self {
        let Iterate { point, value, .. } = start;
        Self {
            point: point.clone(),
            value: value.clone(),
            largest_term: max_norm(value),
            violated: false,
        }
    }

    /// `terms` has the sizes of F's terms, as far as they are known.
    pub fn inspect(&mut self, Iterate { point: z, value, .. }: &Iterate, terms: &[f64]) {
        let inputs = [&z[..], &self.point, value, &self.value];
        let inner = sum(inputs, |[z, z_old, f, f_old]| (f - f_old) * (z - z_old));
        if inner < 0.0 && !self.violated {
            self.largest_term = self.largest_term.max(max_norm(value)).max(max_norm(terms));
            let noise = 1e-11 * self.largest_term * (z.len() as f64).sqrt();
            self.violated =
                -inner > (1e-6 * distance(value, &self.value) + noise) * distance(z, &self.point);
        }
        copy(&mut self.point, z);
        copy(&mut self.value, value);
    }
}
