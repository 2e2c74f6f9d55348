//! Sparse LU factors, with partial pivoting. They are of the transpose, whose columns are our rows.

use faer::MatMut;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::lu::{LuRef, NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::sparse::linalg::qr;
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, Par};

use super::factors::{Factors, Shifted};
use super::ordering::scratch;
use super::square::Square;
use crate::cost::{Fill, Price};

pub(super) struct Lu {
    symbolic: SymbolicLu<u32>,
    price: Price,
    input: Vec<f64>,
    numeric: NumericLu<u32, f64>,
    scratch: Option<MemBuffer>,
}

impl Lu {
    /// The symbolic step.
    pub fn new(matrix: &Square) -> Option<Self> {
        let (dim, pattern) = (matrix.dim(), matrix.pattern());
        // faer's ordering fails on rows that are not sorted.
        let mut sorted = matrix.columns.clone();
        matrix.starts.windows(2).for_each(|at| sorted[at[0] as usize..at[1] as usize].sort());
        let starts = matrix.starts.clone();
        let sorted = SymbolicSparseColMat::new_checked(dim, dim, starts, None, sorted);
        let symbolic = factorize_symbolic_lu(sorted.as_ref(), Default::default()).ok()?;

        // Whichever rows are chosen as pivots, the Cholesky factor of AᵀA bounds both factors.
        let (mut scratch, other) = (scratch(dim)?, matrix.transposed());
        let (stack, order) = (MemStack::new(&mut scratch), Some(symbolic.col_perm()));
        let [mut tree, mut post, mut counts, mut first] = [(); 4].map(|()| vec![0; dim]);
        let tree = qr::col_etree(pattern, order, &mut tree, stack);
        qr::postorder(&mut post, tree, stack);
        qr::column_counts_ata(&mut counts, &mut first, other.pattern(), order, tree, &post, stack);
        let price = Price::lu(Fill::of(&counts), dim);
        let input = vec![0.0; matrix.values.len()];
        Some(Self { symbolic, price, input, numeric: NumericLu::new(), scratch: None })
    }
}

impl Factors for Lu {
    fn price(&self) -> Price {
        self.price
    }

    fn factorise(&mut self, matrix: Shifted<'_>) -> Option<usize> {
        let Self { symbolic, input, numeric, scratch, .. } = self;
        if scratch.is_none() {
            let needed = symbolic.factorize_numeric_lu_scratch::<f64>(Par::Seq, Default::default());
            let to_solve = symbolic.solve_transpose_in_place_scratch::<f64>(1, Par::Seq);
            *scratch = MemBuffer::try_new(needed.or(to_solve)).ok();
        }
        matrix.for_each_changed(|place, _, _, value| input[place] = value);
        let input = SparseColMatRef::new(matrix.matrix.pattern(), input);
        let stack = MemStack::new(scratch.as_mut()?);
        symbolic.factorize_numeric_lu(numeric, input, Par::Seq, stack, Default::default()).ok()?;
        Some(0)
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        let (Some(scratch), dim) = (&mut self.scratch, rhs.len()) else { return };
        let factors = LuRef::new_unchecked(&self.symbolic, &self.numeric);
        let rhs = MatMut::from_column_major_slice_mut(rhs, dim, 1);
        factors.solve_transpose_in_place_with_conj(Conj::No, rhs, Par::Seq, MemStack::new(scratch));
    }
}
