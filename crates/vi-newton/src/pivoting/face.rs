//! Linear systems on a set of unknowns that changes by one at a time.
//!
//! One LU factorisation serves many faces. Each unknown that has joined or left since then changes
//! the matrix with a row and a column, and a small Schur complement takes account of those.

use bregman::kernels::{add_scaled, dot, vectorised};
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::lu::partial_pivoting::factor::lu_in_place;
use faer::{Mat, Par};

use super::schur::Schur;

/// How many changes cost as much as a new factorisation.
const LEAST_CHANGES: usize = 8;
const UNKNOWNS_PER_CHANGE: usize = 6;
const MOST_CHANGES: usize = 200;

pub(super) struct Face {
    /// The unknowns that were factorised, in increasing order.
    pub base: Vec<usize>,
    /// L and U in one matrix, and the order of its rows.
    lu: (Mat<f64>, Vec<usize>),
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

/// Solves for one right-hand side, where faer would take as long to set up as a small face to solve.
fn solve_with((lu, order): &(Mat<f64>, Vec<usize>), rhs: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut x = Vec::from_iter(order.iter().map(|&i| rhs(i)));
    vectorised(
        #[inline(always)]
        || {
            for j in 0..x.len() {
                let (known, column) = (x[j], &lu.col_as_slice(j)[j + 1..]);
                x[j + 1..].iter_mut().zip(column).for_each(|(x, l)| *x -= l * known);
            }
            for (j, column) in (0..x.len()).rev().map(|j| (j, lu.col_as_slice(j))) {
                x[j] /= column[j];
                let known = x[j];
                x[..j].iter_mut().zip(column).for_each(|(x, u)| *x -= u * known);
            }
        },
    );
    x
}

impl Face {
    pub fn new(base: Vec<usize>, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut matrix = Mat::from_fn(base.len(), base.len(), |i, j| entry(base[i], base[j]));
        let [mut order, mut inverse] = [(); 2].map(|()| vec![0; base.len()]);
        let mut scratch = MemBuffer::new(StackReq::new::<usize>(base.len()));
        let stack = MemStack::new(&mut scratch);
        lu_in_place(matrix.as_mut(), &mut order, &mut inverse, Par::Seq, stack, Default::default());
        let lu = (matrix, order);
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
        let solved = solve_with(&self.lu, |i| border(self.base[i], unknown));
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
            self.particular = solve_with(&self.lu, |i| rhs[self.base[i]]);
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
