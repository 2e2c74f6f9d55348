//! A cone program: minimise ⟨cost, x⟩ with Ax = b, over a product of second-order cones.

use super::program::Entry;
use super::{largest, sum};

pub struct ConeProgram {
    /// The length of each cone.
    pub width: usize,
    pub cost: Vec<f64>,
    pub rows: Vec<Entry>,
    pub rhs: Vec<f64>,
}

impl ConeProgram {
    /// The worst of the primal residual, the dual residual and the duality gap, each over 1 plus its
    /// largest term. `point` is x and then a multiplier for each row.
    pub fn error(&self, point: &[f64]) -> f64 {
        let n = self.cost.len();
        if point.len() != n + self.rhs.len() || !point.iter().all(|entry| entry.is_finite()) {
            return f64::INFINITY;
        }
        let ((x, y), mut slack, mut miss) =
            (point.split_at(n), self.cost.clone(), self.rhs.clone());
        for &(i, j, entry) in &self.rows {
            miss[i] -= entry * x[j];
            slack[j] += entry * y[i];
        }
        let size = |x: &[f64]| largest(x.iter().map(|x| x.abs()));
        let outside = |x: &[f64]| {
            largest(x.chunks(self.width).map(|x| sum(&x[1..], &x[1..], |a, b| a * b).sqrt() - x[0]))
        };
        let [primal, dual] =
            [(&self.cost, x), (&self.rhs, y)].map(|(a, b)| sum(a, b, |a, b| a * b));
        largest([
            size(&miss).max(outside(x)) / (1.0 + size(&self.rhs)),
            outside(&slack) / (1.0 + size(&self.cost)),
            (primal + dual).abs() / (1.0 + primal.abs()),
        ])
    }
}
