//! Payoffs that are held in a matrix.

use graal::{Bilinear, Matrix, Operator};

use super::payoffs::{Halt, Payoffs, Poll};
use super::stakes::Stakes;
use crate::Error;

/// The payoffs, less any offset or scale that would cost precision.
pub(super) struct Stored {
    matrix: Matrix,
    operator: Bilinear,
    stakes: Stakes,
    scale: f64,
    offset: f64,
}

impl Stored {
    pub fn new(payoffs: &Matrix, normalise: bool) -> Result<Self, Error> {
        let (least, most) = payoffs.range();
        let size = most.max(-least);
        let extreme = size > 0.0 && !(1e-50..1e50).contains(&size);
        // A power of two changes no digit.
        let scale = if extreme { size.log2().floor().clamp(-1022.0, 1023.0).exp2() } else { 1.0 };
        let (least, most) = (least / scale, most / scale);
        let offset = if normalise && least.max(-most) > 4.0 * (most - least) { least } else { 0.0 };
        let matrix = match (scale, offset) {
            (1.0, 0.0) => payoffs.clone(),
            _ => payoffs.map_stored(|_, _, payoff| payoff / scale - offset)?,
        };
        Ok(Self {
            operator: Bilinear::new(matrix.clone()),
            stakes: Stakes::new(matrix.clone()),
            matrix,
            scale,
            offset,
        })
    }

    pub fn original(&self, value: f64) -> f64 {
        (value + self.offset) * self.scale
    }
}

impl Payoffs for Stored {
    const EAGERNESS: f64 = 0.5;
    const ACCURACY: f64 = 0.1;

    fn shape(&self) -> [usize; 2] {
        [self.matrix.columns(), self.matrix.rows()]
    }

    fn range(&self) -> f64 {
        let (least, most) = self.matrix.range();
        most - least
    }

    fn stakes(&self) -> Option<&Stakes> {
        Some(&self.stakes)
    }

    fn prefers_whole(&self, entries: f64) -> bool {
        self.matrix.cost() <= 1e4_f64.max(8.0 * entries)
    }

    fn longest_shortlist(&self) -> f64 {
        let cost = self.matrix.cost();
        if cost < 2e5 { 0.0 } else { 0.7 * cost }
    }

    fn whole(&mut self, _poll: Poll<'_>) -> Result<Matrix, Halt> {
        Ok(self.matrix.clone())
    }

    fn part(&mut self, [columns, rows]: &[Vec<usize>; 2], _poll: Poll<'_>) -> Result<Matrix, Halt> {
        let entry = |i: usize, j: usize| self.matrix.get(rows[i], columns[j]).unwrap_or(f64::NAN);
        Ok(Matrix::from_fn(rows.len(), columns.len(), entry)?)
    }

    fn evaluate(&mut self, z: &[f64], out: &mut [f64], _poll: Poll<'_>) -> Result<(), Halt> {
        Ok(self.operator.apply(z, out)?)
    }
}
