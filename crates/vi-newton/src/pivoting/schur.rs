//! A small square system that gains or loses a row and a column at a time.
//!
//! It is kept as TS = U, with U upper triangular, by Bartels and Golub's pairwise pivoting. An
//! updated inverse would be simpler, but loses every digit on a path through nearly singular faces.

use bregman::kernels::{add_scaled, dot};

#[derive(Default)]
pub(super) struct Schur {
    rows: Vec<Row>,
}

/// A row of T, and the same row of U.
struct Row {
    mix: Vec<f64>,
    upper: Vec<f64>,
}

impl Row {
    /// Makes an entry 0 with a multiple of `other`. They change places if that would exceed 1.
    fn eliminate(&mut self, other: &mut Self, entry: impl Fn(&mut Self) -> &mut f64) {
        if entry(self).abs() > entry(other).abs() {
            std::mem::swap(self, other);
        }
        if *entry(self) != 0.0 {
            let factor = -*entry(self) / *entry(other);
            add_scaled(&mut self.mix, factor, &other.mix);
            add_scaled(&mut self.upper, factor, &other.upper);
            *entry(self) = 0.0;
        }
    }
}

impl Schur {
    /// Adds a column, and then a row, which is one longer.
    pub fn push(&mut self, column: &[f64], row: Vec<f64>) {
        let mut new = Row { mix: vec![0.0; row.len()], upper: row };
        new.mix[column.len()] = 1.0;
        for (k, old) in self.rows.iter_mut().enumerate() {
            old.upper.push(dot(&old.mix, column));
            old.mix.push(0.0);
            new.eliminate(old, |row| &mut row.upper[k]);
        }
        self.rows.push(new);
    }

    /// Removes a row and the column of the same number.
    pub fn remove(&mut self, gone: usize) {
        // Gathering its share in the first row leaves the others triangular but for one diagonal.
        for k in (1..self.rows.len()).rev() {
            let (above, below) = self.rows.split_at_mut(k);
            below[0].eliminate(&mut above[k - 1], |row| &mut row.mix[gone]);
        }
        self.rows.remove(0);
        for row in &mut self.rows {
            row.mix.remove(gone);
            row.upper.remove(gone);
        }
        for k in gone + 1..self.rows.len() {
            let (above, below) = self.rows.split_at_mut(k);
            below[0].eliminate(&mut above[k - 1], |row| &mut row.upper[k - 1]);
        }
    }

    pub fn solve(&self, rhs: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; rhs.len()];
        for (k, Row { mix, upper }) in self.rows.iter().enumerate().rev() {
            x[k] = (dot(mix, rhs) - dot(upper, &x)) / upper[k];
        }
        x
    }
}

#[cfg(test)]
mod tests {
    use vi_core::dither;

    use super::*;

    /// A skew matrix of odd size is singular, so every other system is nearly so.
    fn entry(i: usize, j: usize) -> f64 {
        dither(i, j as u64) - dither(j, i as u64) + if i == j { 1e-10 } else { 0.0 }
    }

    #[test]
    fn residuals_stay_at_rounding_as_unknowns_come_and_go() {
        let (mut schur, mut members) = (Schur::default(), Vec::new());
        for step in 0..300 {
            let unknown = (dither(step, 99).to_bits() >> 8) as usize % 24;
            if let Some(k) = members.iter().position(|&member| member == unknown) {
                members.remove(k);
                schur.remove(k);
            } else {
                let column: Vec<f64> = members.iter().map(|&i| entry(i, unknown)).collect();
                members.push(unknown);
                schur.push(&column, members.iter().map(|&j| entry(unknown, j)).collect());
            }
            let rhs: Vec<f64> = members.iter().map(|&i| dither(i, 100)).collect();
            let x = schur.solve(&rhs);
            let size: f64 = x.iter().map(|x| x.abs()).sum();
            for (&i, rhs) in members.iter().zip(&rhs) {
                let product: f64 = members.iter().zip(&x).map(|(&j, x)| entry(i, j) * x).sum();
                assert!((product - rhs).abs() < 1e-12 * size, "step {step}: {product} for {rhs}");
            }
        }
    }
}
