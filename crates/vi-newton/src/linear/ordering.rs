//! A fill-reducing order for a symmetric pattern, and the shape of the factor that it gives.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::SymbolicSparseColMat;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial::prefactorize_symbolic_cholesky;
use faer::sparse::linalg::cholesky::supernodal;

use super::minimum_degree::minimum_degree;
use super::square::Square;
use super::{NEVER, Refusal};
use crate::cost::Fill;

/// Up to this many unknowns faer's ordering is quick whatever the fill. It cannot be stopped.
const ALWAYS_QUICK: usize = 10_000;

pub(super) struct Ordering {
    /// The unknowns in the order of elimination, and where each comes in it.
    pub order: Vec<u32>,
    pub position: Vec<u32>,
    /// The elimination tree, and the length of each column of the factor.
    pub tree: Vec<i32>,
    pub counts: Vec<u32>,
    pub fill: Fill,
    upper: SymbolicSparseColMat<u32>,
}

/// Room for faer's symbolic steps.
pub(super) fn scratch(dim: usize) -> Option<MemBuffer> {
    MemBuffer::try_new(StackReq::new::<u32>(dim).array(8)).ok()
}

fn faers(matrix: &Square) -> Option<Vec<u32>> {
    let [mut order, mut inverse] = [(); 2].map(|()| vec![0; matrix.dim()]);
    let needed = amd::order_maybe_unsorted_scratch::<u32>(matrix.dim(), matrix.values.len());
    let (mut room, control) = (MemBuffer::try_new(needed).ok()?, Default::default());
    let stack = MemStack::new(&mut room);
    amd::order_maybe_unsorted(&mut order, &mut inverse, matrix.pattern(), control, stack).ok()?;
    Some(order)
}

impl Ordering {
    /// Gives up once a factorisation would plainly take over `most` operations.
    pub fn new(matrix: &Square, most: f64) -> Result<Self, Refusal> {
        let (dim, mut position) = (matrix.dim(), vec![0; matrix.dim()]);
        let order = if dim > ALWAYS_QUICK {
            minimum_degree(matrix, most)
        } else {
            faers(matrix).ok_or(NEVER)
        }?;
        (0..).zip(&order).for_each(|(place, &i)| position[i as usize] = place);
        let upper = triangle(matrix, &order, &position, |row, column| row <= column);
        let (mut tree, mut counts) = (vec![0; dim], vec![0; dim]);
        let room = &mut scratch(dim).ok_or(NEVER)?;
        prefactorize_symbolic_cholesky(&mut tree, &mut counts, upper.as_ref(), MemStack::new(room));
        Ok(Self { fill: Fill::of(&counts), order, position, tree, counts, upper })
    }

    /// Where each column of the factor starts, and its rows: its own, and the others in order.
    pub fn columns(&self) -> [Vec<u32>; 2] {
        let mut starts = vec![0];
        self.counts.iter().enumerate().for_each(|(j, count)| starts.push(starts[j] + count));
        let (mut next, mut rows) = (starts.clone(), vec![u32::MAX; self.fill.entries as usize]);
        for i in 0..self.order.len() {
            (rows[next[i] as usize], next[i]) = (i as u32, next[i] + 1);
            // A row has an entry in each column on the way up the tree from those of the matrix.
            for mut j in self.upper.row_idx_of_col(i) {
                while rows[next[j] as usize - 1] != i as u32 {
                    (rows[next[j] as usize], next[j]) = (i as u32, next[j] + 1);
                    j = self.tree[j] as usize;
                }
            }
        }
        [starts, rows]
    }

    /// The same in supernodes. faer makes its own tree, since it takes ours only on trust.
    pub fn supernodal(&self) -> Option<supernodal::SymbolicSupernodalCholesky<u32>> {
        let (mut tree, mut counts) = (self.tree.clone(), self.counts.clone());
        let (room, upper) = (&mut scratch(self.order.len())?, self.upper.as_ref());
        let (stack, symbolic) =
            (MemStack::new(room), supernodal::factorize_supernodal_symbolic_cholesky);
        let tree = prefactorize_symbolic_cholesky(&mut tree, &mut counts, upper, stack);
        symbolic(upper, tree, &counts, stack, Default::default()).ok()
    }
}

/// The `stored` entries of the permuted transpose. Each column keeps the order of its row of `matrix`.
pub(super) fn triangle(
    matrix: &Square,
    order: &[u32],
    position: &[u32],
    stored: impl Fn(u32, u32) -> bool,
) -> SymbolicSparseColMat<u32> {
    let (mut starts, mut rows) = (vec![0], Vec::with_capacity(matrix.values.len()));
    for (column, &i) in (0..).zip(order) {
        let all = matrix.row(i as usize).map(|(j, _)| position[j]);
        rows.extend(all.filter(|&row| stored(row, column)));
        starts.push(rows.len() as u32);
    }
    SymbolicSparseColMat::new_unsorted_checked(order.len(), order.len(), starts, None, rows)
}
