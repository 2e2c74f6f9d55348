//! Sparse LDLᵀ factors. faer finds their pattern, and their values too unless the columns are
//! [short](super::short).

use std::ops::Range;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::supernodal::{self, SupernodalLdltRef};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par};

use super::factors::{Factors, Shifted, regularization, replaced};
use super::ordering::{Ordering, triangle};
use super::short::{self, Short};
use super::square::Square;
use crate::cost::Price;

/// The place of an entry of the triangle that is not stored.
const NOWHERE: u32 = u32::MAX;
/// The mean length of a column from which dense blocks are faster.
const BLOCKED_FROM: f64 = 150.0;
/// Short columns keep the place of each update, but no more of them than this for each entry.
const MOST_UPDATES: f64 = 24.0;

pub(super) struct Ldlt {
    ordering: Ordering,
    /// The sign of each row, in the matrix's order and in that of elimination.
    signs: Vec<f64>,
    pivot_signs: Vec<i8>,
    price: Price,
    /// The supernodes, unless they are to be worked on in dense blocks.
    short: Option<Vec<Range<usize>>>,
    numeric: Option<Numeric>,
    permuted: Vec<f64>,
}

struct Numeric {
    symbolic: Symbolic,
    /// The lower triangle of the permuted matrix, and the place in it of each entry of the original.
    input: Vec<f64>,
    places: Vec<u32>,
    factors: Vec<f64>,
}

enum Symbolic {
    Short(Short),
    /// With the pattern of the input, and scratch.
    Blocked(Box<supernodal::SymbolicSupernodalCholesky<u32>>, SymbolicSparseColMat<u32>, MemBuffer),
}

/// The place of each entry of the matrix in a lower triangle with these columns.
fn places(matrix: &Square, position: &[u32], starts: &[u32], rows: &[u32]) -> Vec<u32> {
    let (mut places, mut of_row) = (Vec::with_capacity(matrix.values.len()), vec![0; matrix.dim()]);
    for (i, &column) in position.iter().enumerate() {
        let at = starts[column as usize]..starts[column as usize + 1];
        at.for_each(|place| of_row[rows[place as usize] as usize] = place);
        let place = |row: u32| if row >= column { of_row[row as usize] } else { NOWHERE };
        places.extend(matrix.row(i).map(|(j, _)| place(position[j])));
    }
    places
}

impl Ldlt {
    pub fn new(matrix: &Square, ordering: Ordering, signs: &[f64]) -> Self {
        let Ordering { order, tree, counts, fill, .. } = &ordering;
        let supernodes = short::supernodes(tree, counts);
        let updates = Some(short::updates(&supernodes, counts)).filter(|&updates| {
            fill.squares <= BLOCKED_FROM * fill.entries && updates <= MOST_UPDATES * fill.entries
        });
        let price = Price::ldlt(*fill, updates, matrix.dim(), matrix.values.len());
        let short = updates.map(|_| supernodes);
        let pivot_signs = order.iter().map(|&i| signs[i as usize] as i8).collect();
        let (signs, permuted) = (signs.to_vec(), vec![0.0; matrix.dim()]);
        Self { ordering, signs, pivot_signs, price, short, numeric: None, permuted }
    }

    fn allocate(&self, matrix: &Square) -> Option<Numeric> {
        let Ordering { order, position, .. } = &self.ordering;
        let (symbolic, places, [inputs, len]) = if let Some(supernodes) = &self.short {
            let short = Short::new(self.ordering.columns(), supernodes.clone());
            let (places, len) =
                (places(matrix, position, &short.starts, &short.rows), short.rows.len());
            (Symbolic::Short(short), places, [len; 2])
        } else {
            let symbolic = self.ordering.supernodal()?;
            let needed = supernodal::factorize_supernodal_numeric_ldlt_scratch::<u32, f64>;
            let needed = needed(&symbolic, Par::Seq, Default::default())
                .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
            let lower = triangle(matrix, order, position, |row, column| row >= column);
            let places = places(matrix, position, lower.col_ptr(), lower.row_idx());
            let lengths = [lower.row_idx().len(), symbolic.len_val()];
            let scratch = MemBuffer::try_new(needed).ok()?;
            (Symbolic::Blocked(Box::new(symbolic), lower, scratch), places, lengths)
        };
        let mut factors = Vec::new();
        factors.try_reserve_exact(len).ok()?;
        factors.resize(len, 0.0);
        Some(Numeric { symbolic, input: vec![0.0; inputs], places, factors })
    }
}

impl Factors for Ldlt {
    fn price(&self) -> Price {
        self.price
    }

    fn factorise(&mut self, mut matrix: Shifted<'_>) -> Option<usize> {
        if self.numeric.is_none() {
            (self.numeric, matrix.only_diagonal) = (self.allocate(matrix.matrix), false);
        }
        let Numeric { symbolic, input, places, factors } = self.numeric.as_mut()?;
        matrix.for_each_changed(|place, i, _, value| {
            if let Some(entry) = input.get_mut(places[place] as usize) {
                *entry = self.signs[i] * value;
            }
        });
        match symbolic {
            Symbolic::Short(short) => {
                factors.copy_from_slice(input);
                short.factorise(factors, &self.pivot_signs, &mut self.permuted)
            }
            Symbolic::Blocked(symbolic, lower, scratch) => {
                let (input, stack) =
                    (SparseColMatRef::new(lower.as_ref(), input), MemStack::new(scratch));
                let (rule, options) = (regularization(&self.pivot_signs), Default::default());
                let factorise = supernodal::factorize_supernodal_numeric_ldlt;
                factorise(factors, input, rule, symbolic, Par::Seq, stack, options).ok()?;
                let factors = SupernodalLdltRef::new(symbolic, factors);
                let nodes = (0..symbolic.n_supernodes()).map(|s| factors.supernode(s));
                Some(nodes.map(|node| replaced(node.val())).sum())
            }
        }
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        let Self { ordering, signs, numeric: Some(numeric), permuted, .. } = self else { return };
        let each = ordering.position.iter().zip(&*rhs).zip(signs);
        each.for_each(|((&at, x), sign)| permuted[at as usize] = *sign * x);
        match &mut numeric.symbolic {
            Symbolic::Short(short) => short.solve(&numeric.factors, permuted, rhs),
            Symbolic::Blocked(symbolic, _, scratch) => {
                let x = MatMut::from_column_major_slice_mut(permuted, rhs.len(), 1);
                let factors = SupernodalLdltRef::new(symbolic, &numeric.factors);
                factors.solve_in_place_with_conj(Conj::No, x, Par::Seq, MemStack::new(scratch));
            }
        }
        ordering.position.iter().zip(rhs).for_each(|(&at, x)| *x = permuted[at as usize]);
    }
}
