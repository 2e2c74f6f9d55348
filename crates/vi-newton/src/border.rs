//! The multipliers that turn simplices and ℓ1 penalties into a box.
//!
//! A simplex becomes z ≥ 0 with a multiplier for its total. A penalty w‖z‖₁ becomes a further
//! unknown v in [−w, w], with the operator (F + v, −z).

use std::ops::Range;

use vi_core::{Blocks, Error, Jacobian, Matrix};

/// The rows that tie the further unknowns to z: one for each simplex, and then the penalties'.
pub(crate) struct Border(pub Matrix);

/// The coordinates that have an ℓ1 weight, and that weight.
pub(crate) fn penalised(blocks: &Blocks) -> impl Iterator<Item = (usize, f64)> {
    let weighted = blocks.penalties().iter().filter(|(_, [l1, _])| *l1 > 0.0);
    weighted.flat_map(|(at, [l1, _])| at.clone().map(|j| (j, *l1)))
}

impl Border {
    /// `entry` gives the coefficient of the row that covers some coordinates.
    pub fn new(blocks: &Blocks, entry: impl Fn(Range<usize>) -> f64) -> Result<Self, Error> {
        let simplices = blocks.simplices().iter().map(|(at, _)| at.clone());
        let rows = Vec::from_iter(simplices.chain(penalised(blocks).map(|(j, _)| j..j + 1)));
        let each = rows.iter().map(|at| (at.clone(), entry(at.clone()))).enumerate();
        let entries = each.flat_map(|(k, (at, entry))| at.map(move |j| (k, j, entry)));
        Matrix::sparse(rows.len(), blocks.bounds().lower().len(), entries).map(Self)
    }

    /// What each row, with coefficients of 1, lacks of its total at z.
    pub fn rows_at(&self, blocks: &Blocks, z: impl Fn(usize) -> f64, out: &mut [f64]) {
        (0..out.len()).for_each(|k| out[k] = blocks.simplices().get(k).map_or(0.0, |row| row.1));
        self.0.for_each_entry(|k, j, _| out[k] -= z(j));
    }

    pub fn around(&self, jacobian: Jacobian) -> Result<Jacobian, Error> {
        if self.0.rows() > 0 { jacobian.bordered(self.0.clone()) } else { Ok(jacobian) }
    }
}
