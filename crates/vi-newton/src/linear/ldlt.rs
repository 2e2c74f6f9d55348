//! Sparse LDLᵀ factors, in the approximate minimum degree order. faer finds their pattern, and
//! their values too unless the columns are [short](super::short).

use std::ops::Range;

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::{simplicial, supernodal};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par};

use super::factors::{Factors, PIVOTS, Price, Shifted};
use super::short::{self, Short};
use super::square::Square;

/// The place of an entry of the triangle that is not stored.
const NOWHERE: u32 = u32::MAX;
/// The mean length of a column from which dense blocks are faster.
const BLOCKED_FROM: f64 = 150.0;
/// Short columns keep the place of each update, but no more of them than this for each entry.
const MOST_UPDATES: f64 = 24.0;

pub(super) struct Ldlt {
    /// Where each unknown comes in the order of elimination.
    position: Vec<u32>,
    /// The sign of each row, in the matrix's order and in that one.
    signs: Vec<f64>,
    pivot_signs: Vec<i8>,
    price: Price,
    /// The supernodes and their number of updates, unless they are to be worked on in dense blocks.
    short: Option<(Vec<Range<usize>>, usize)>,
    upper: SymbolicSparseColMat<u32>,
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

/// The row and the column of each entry of row i, once the matrix is permuted and transposed.
fn entries(matrix: &Square, position: &[u32], i: usize) -> impl Iterator<Item = (u32, u32)> {
    matrix.row(i).map(move |(j, _)| (position[j], position[i]))
}

/// The pattern of the entries that are `stored`. Each column keeps the order of its row of `matrix`.
fn triangle(
    matrix: &Square,
    position: &[u32],
    stored: impl Fn(&(u32, u32)) -> bool,
) -> SymbolicSparseColMat<u32> {
    let dim = matrix.dim();
    let mut order = vec![0; dim];
    (0..dim).for_each(|i| order[position[i] as usize] = i);
    let (mut starts, mut rows) = (vec![0], Vec::with_capacity((matrix.values.len() + dim) / 2));
    for i in order {
        rows.extend(entries(matrix, position, i).filter(&stored).map(|(row, _)| row));
        starts.push(rows.len() as u32);
    }
    SymbolicSparseColMat::new_unsorted_checked(dim, dim, starts, None, rows)
}

/// The place of each entry of the matrix in a lower triangle with these columns.
fn places(matrix: &Square, position: &[u32], starts: &[u32], rows: &[u32]) -> Vec<u32> {
    let (mut places, mut of_row) = (Vec::with_capacity(matrix.values.len()), vec![0; matrix.dim()]);
    for (i, &column) in position.iter().enumerate() {
        let at = starts[column as usize]..starts[column as usize + 1];
        at.for_each(|place| of_row[rows[place as usize] as usize] = place);
        let place = |(row, column)| if row >= column { of_row[row as usize] } else { NOWHERE };
        places.extend(entries(matrix, position, i).map(place));
    }
    places
}

impl Ldlt {
    /// The symbolic step, as far as it is needed for the price.
    pub fn new(matrix: &Square, signs: &[f64]) -> Option<Self> {
        let dim = matrix.dim();
        let (mut order, mut position) = (vec![0; dim], vec![0; dim]);
        let needed = amd::order_maybe_unsorted_scratch::<u32>(dim, matrix.values.len());
        let mut scratch = MemBuffer::try_new(needed).ok()?;
        let stack = MemStack::new(&mut scratch);
        amd::order_maybe_unsorted(
            &mut order,
            &mut position,
            matrix.pattern(),
            Default::default(),
            stack,
        )
        .ok()?;

        let upper = triangle(matrix, &position, |(row, column)| row <= column);
        let (mut tree, mut counts) = (vec![0; dim], vec![0; dim]);
        simplicial::prefactorize_symbolic_cholesky(&mut tree, &mut counts, upper.as_ref(), stack);
        let lengths = counts.iter().map(|&count| f64::from(count));
        let (entries, work): (f64, f64) = (lengths.clone().sum(), lengths.map(|x| x * x).sum());
        let supernodes = short::supernodes(&tree, &counts);
        let updates = short::updates(&supernodes, &counts);
        let blocked = work > BLOCKED_FROM * entries || updates > MOST_UPDATES * entries;
        let arithmetic = if blocked {
            0.3 * work + 150.0 * entries
        } else {
            0.6 * work + 6.0 * updates + 30.0 * entries
        };
        let price = Price {
            factorise: arithmetic + 20.0 * matrix.values.len() as f64,
            solve: 12.0 * entries + 60.0 * dim as f64,
            bytes: if entries < 1e9 {
                20.0 * entries + if blocked { 0.0 } else { 4.0 * updates }
            } else {
                f64::INFINITY
            },
        };
        let pivot_signs = order.iter().map(|&i| signs[i as usize] as i8).collect();
        Some(Self {
            position,
            signs: signs.to_vec(),
            pivot_signs,
            price,
            short: (!blocked).then_some((supernodes, updates as usize)),
            upper,
            numeric: None,
            permuted: vec![0.0; dim],
        })
    }

    fn allocate(&self, matrix: &Square) -> Option<Numeric> {
        let (dim, upper) = (matrix.dim(), self.upper.as_ref());
        let mut scratch = MemBuffer::try_new(StackReq::new::<u32>(dim).array(8)).ok()?;
        let stack = MemStack::new(&mut scratch);
        let (mut tree, mut counts) = (vec![0; dim], vec![0; dim]);
        let tree = simplicial::prefactorize_symbolic_cholesky(&mut tree, &mut counts, upper, stack);
        let (symbolic, places, [inputs, len]) = if let Some((supernodes, updates)) = &self.short {
            let symbolic =
                simplicial::factorize_simplicial_symbolic_cholesky(upper, tree, &counts, stack)
                    .ok()?;
            let places = places(matrix, &self.position, symbolic.col_ptr(), symbolic.row_idx());
            let short = Short::new(&symbolic, supernodes.clone(), *updates);
            (Symbolic::Short(short), places, [symbolic.len_val(); 2])
        } else {
            let symbolic = supernodal::factorize_supernodal_symbolic_cholesky(
                upper,
                tree,
                &counts,
                stack,
                Default::default(),
            )
            .ok()?;
            let needed = supernodal::factorize_supernodal_numeric_ldlt_scratch::<u32, f64>(
                &symbolic,
                Par::Seq,
                Default::default(),
            )
            .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
            let lower = triangle(matrix, &self.position, |(row, column)| row >= column);
            let places = places(matrix, &self.position, lower.col_ptr(), lower.row_idx());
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

    fn factorise(&mut self, matrix: Shifted<'_>) -> Option<usize> {
        let matrix =
            Shifted { only_diagonal: matrix.only_diagonal && self.numeric.is_some(), ..matrix };
        if self.numeric.is_none() {
            self.numeric = self.allocate(matrix.matrix);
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
                short.factorise(factors, &self.pivot_signs)
            }
            Symbolic::Blocked(symbolic, lower, scratch) => {
                let regularization = LdltRegularization {
                    dynamic_regularization_signs: Some(&self.pivot_signs),
                    dynamic_regularization_epsilon: PIVOTS.0,
                    dynamic_regularization_delta: PIVOTS.1,
                };
                let info = supernodal::factorize_supernodal_numeric_ldlt(
                    factors,
                    SparseColMatRef::new(lower.as_ref(), input),
                    regularization,
                    symbolic,
                    Par::Seq,
                    MemStack::new(scratch),
                    Default::default(),
                );
                info.ok().map(|info| info.dynamic_regularization_count)
            }
        }
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        let Self { position, signs, numeric: Some(numeric), permuted, .. } = self else { return };
        for ((&at, x), sign) in position.iter().zip(&*rhs).zip(signs) {
            permuted[at as usize] = *sign * x;
        }
        match &mut numeric.symbolic {
            Symbolic::Short(short) => short.solve(&numeric.factors, permuted),
            Symbolic::Blocked(symbolic, _, scratch) => {
                let x = MatMut::from_column_major_slice_mut(permuted, rhs.len(), 1);
                supernodal::SupernodalLdltRef::new(symbolic, &numeric.factors)
                    .solve_in_place_with_conj(Conj::No, x, Par::Seq, MemStack::new(scratch))
            }
        }
        position.iter().zip(rhs).for_each(|(&at, x)| *x = permuted[at as usize]);
    }
}
