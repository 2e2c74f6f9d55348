//! Shared linear constraints, and what their multipliers add to F.

use bregman::Require;
use bregman::kernels::add_scaled;

use crate::{Error, Jacobian, Matrix};

/// Az ≤ b or Az = b, which differ only in the least value of their multipliers.
pub(crate) struct Constraint {
    pub a: Matrix,
    pub b: Vec<f64>,
    pub least: f64,
    pub row_norms: Vec<f64>,
}

impl Constraint {
    pub fn new(a: Matrix, b: Vec<f64>, least: f64) -> Result<Self, Error> {
        Require::length("the constraints' right-hand side", a.rows(), b.len())?;
        Require::FINITE.of_each("the constraints' right-hand side", &b)?;
        let mut row_norms = vec![0f64; b.len()];
        let mut squares = row_norms.clone();
        a.for_each_entry(|row, _, value| row_norms[row] = row_norms[row].max(value.abs()));
        a.for_each_entry(|row, _, value| squares[row] += (value / row_norms[row]).powi(2));
        row_norms.iter_mut().zip(squares).for_each(|(norm, squares)| *norm *= squares.sqrt());
        for (norm, &b) in row_norms.iter_mut().zip(&b).filter(|(norm, _)| **norm == 0.0) {
            if b < 0.0 || (b > 0.0 && least < 0.0) {
                return Err(bregman::Error::EmptySet("a constraint's row is zero").into());
            }
            *norm = 1.0;
        }
        Ok(Self { a, b, least, row_norms })
    }

    pub fn columns(&self) -> usize {
        self.a.columns()
    }
}

/// Turns F into (z, μ) ↦ (F(z) + Aᵀμ, b − Az), which is monotone if F is.
pub(crate) struct Lagrangian {
    /// A, in blocks of rows.
    pub rows: Vec<Matrix>,
    pub rhs: Vec<f64>,
    /// The map (z, μ) ↦ (Aᵀμ, −Az).
    pub coupling: Jacobian,
    /// That map, plus F's matrix if it is `affine`.
    pub known: Jacobian,
    pub affine: bool,
}

impl Lagrangian {
    /// Completes `out`, which begins with F(z).
    pub fn complete(&mut self, point: &[f64], out: &mut [f64]) {
        let own = point.len() - self.rhs.len();
        self.coupling.add_borders(point, out);
        add_scaled(&mut out[own..], 1.0, &self.rhs);
    }
}
