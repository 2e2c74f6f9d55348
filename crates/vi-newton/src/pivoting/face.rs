//! Linear systems on a set of unknowns that changes by one at a time.
//!
//! One LU factorisation serves many faces. Each unknown that has joined or left since then changes
//! the matrix with a row and a column, and a small Schur complement takes account of those.

use bregman::kernels::{add_scaled, dot};
use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{Mat, MatMut};

use super::schur::Schur;

/// How many changes cost as much as a new factorisation.
const LEAST_CHANGES: usize = 8;
const UNKNOWNS_PER_CHANGE: usize = 6;
const MOST_CHANGES: usize = 200;
/// Up to this size, faer takes longer to set up a solve than plain loops take to do it.
const TINY: usize = 16;

pub(super) struct Face {
    /// The unknowns that were factorised, in increasing order.
    pub base: Vec<usize>,
    lu: PartialPivLu<f64>,
    /// The solution on the base alone, or nothing if the right-hand side has changed.
    pub particular: Vec<f64>,
    changes: Vec<Change>,
    schur: Schur,
}

struct Change {
    unknown: usize,
    /// Whether the unknown has joined. If it has left, the border pins it to 0.
    joined: bool,
    row: Vec<f64>,
    /// The base's inverse times the border's column.
    solved: Vec<f64>,
}

fn solve_in_place(lu: &PartialPivLu<f64>, rhs: &mut [f64]) {
    let len = rhs.len();
    if len > TINY {
        return lu.solve_in_place(MatMut::from_column_major_slice_mut(rhs, len, 1));
    }
    let (l, u, order, mut x) = (lu.L(), lu.U(), lu.P().arrays().0, [0.0; TINY]);
    (0..len).for_each(|i| x[i] = (0..i).fold(rhs[order[i]], |sum, j| sum - l[(i, j)] * x[j]));
    for i in (0..len).rev() {
        rhs[i] = (i + 1..len).fold(x[i], |sum, j| sum - u[(i, j)] * rhs[j]) / u[(i, i)];
    }
}

impl Face {
    pub fn new(base: Vec<usize>, entry: impl Fn(usize, usize) -> f64) -> Self {
        let matrix = Mat::from_fn(base.len(), base.len(), |i, j| entry(base[i], base[j]));
        let lu = matrix.partial_piv_lu();
        Self { base, lu, particular: Vec::new(), changes: Vec::new(), schur: Schur::default() }
    }

    /// Whether a new factorisation would be cheaper than more changes.
    pub fn is_worn(&self) -> bool {
        self.changes.len() > MOST_CHANGES.min(LEAST_CHANGES + self.base.len() / UNKNOWNS_PER_CHANGE)
    }

    /// Lets an unknown join the face or leave it.
    pub fn toggle(&mut self, unknown: usize, entry: impl Fn(usize, usize) -> f64) {
        if let Some(k) = self.changes.iter().position(|change| change.unknown == unknown) {
            self.changes.remove(k);
            return self.schur.remove(k);
        }
        let joined = self.base.binary_search(&unknown).is_err();
        let border = |i, j| if joined { entry(i, j) } else { f64::from(i == j) };
        let row = Vec::from_iter(self.base.iter().map(|&k| border(unknown, k)));
        let mut solved = Vec::from_iter(self.base.iter().map(|&k| border(k, unknown)));
        solve_in_place(&self.lu, &mut solved);
        let new = Change { unknown, joined, row, solved };

        let complement = |a: &Change, b: &Change| {
            let direct = if a.joined && b.joined { entry(a.unknown, b.unknown) } else { 0.0 };
            direct - dot(&a.row, &b.solved)
        };
        let column: Vec<f64> = self.changes.iter().map(|old| complement(old, &new)).collect();
        let row = self.changes.iter().chain([&new]).map(|old| complement(&new, old)).collect();
        self.schur.push(&column, row);
        self.changes.push(new);
    }

    /// Solves the face's equations. `rhs` and `out` have an entry for every unknown there is.
    pub fn solve(&mut self, rhs: &[f64], out: &mut [f64]) {
        if self.particular.is_empty() {
            self.particular.extend(self.base.iter().map(|&k| rhs[k]));
            solve_in_place(&self.lu, &mut self.particular);
        }
        let own = |change: &Change| if change.joined { rhs[change.unknown] } else { 0.0 };
        let excess = |change: &Change| own(change) - dot(&change.row, &self.particular);
        let weights = self.schur.solve(&Vec::from_iter(self.changes.iter().map(excess)));
        let mut on_base = self.particular.clone();
        for (change, weight) in self.changes.iter().zip(&weights) {
            add_scaled(&mut on_base, -weight, &change.solved);
        }
        out.fill(0.0);
        self.base.iter().zip(on_base).for_each(|(&k, x)| out[k] = x);
        for (change, weight) in self.changes.iter().zip(weights) {
            out[change.unknown] = if change.joined { weight } else { 0.0 };
        }
    }
}
