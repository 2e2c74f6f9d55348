//! Sparse LDLᵀ factors, in the approximate minimum degree order.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::{simplicial, supernodal};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par};

use super::factors::{Factors, PIVOTS, Price, Shifted};
use super::square::Square;

/// The place of an entry of the triangle that is not stored.
const NOWHERE: u32 = u32::MAX;
/// The mean length of a column from which dense blocks are faster.
const BLOCKED_FROM: f64 = 55.0;

pub(super) struct Ldlt {
    /// Where each unknown comes in the order of elimination.
    position: Vec<u32>,
    /// In that order.
    signs: Vec<i8>,
    price: Price,
    /// Whether columns are long enough to be worked on in dense blocks.
    blocked: bool,
    upper: Triangle,
    numeric: Option<Numeric>,
    permuted: Vec<f64>,
}

/// One triangle of the permuted matrix, and the place in it of each entry of the original.
#[derive(Clone)]
struct Triangle {
    pattern: SymbolicSparseColMat<u32>,
    places: Vec<u32>,
}

struct Numeric {
    symbolic: Symbolic,
    input: Vec<f64>,
    factors: Vec<f64>,
    scratch: MemBuffer,
}

enum Symbolic {
    Simplicial(simplicial::SymbolicSimplicialCholesky<u32>),
    Supernodal(Box<supernodal::SymbolicSupernodalCholesky<u32>>, Triangle),
}

impl Triangle {
    fn new(matrix: &Square, position: &[u32], stored: impl Fn(u32, u32) -> bool) -> Self {
        let dim = matrix.dim();
        let entries = |i: usize| matrix.row(i).map(move |(j, _)| (position[j], position[i]));
        let mut starts = vec![0; dim + 1];
        for i in 0..dim {
            starts[position[i] as usize + 1] =
                entries(i).filter(|&(r, c)| stored(r, c)).count() as u32;
        }
        (0..dim).for_each(|i| starts[i + 1] += starts[i]);
        let (mut rows, mut places) =
            (vec![0; starts[dim] as usize], Vec::with_capacity(matrix.values.len()));
        for i in 0..dim {
            let mut next = starts[position[i] as usize];
            for (row, column) in entries(i) {
                places.push(if stored(row, column) { next } else { NOWHERE });
                if stored(row, column) {
                    rows[next as usize] = row;
                    next += 1;
                }
            }
        }
        Self {
            pattern: SymbolicSparseColMat::new_unsorted_checked(dim, dim, starts, None, rows),
            places,
        }
    }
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

        let upper = Triangle::new(matrix, &position, |row, column| row <= column);
        let (mut tree, mut counts) = (vec![0; dim], vec![0; dim]);
        simplicial::prefactorize_symbolic_cholesky(
            &mut tree,
            &mut counts,
            upper.pattern.as_ref(),
            stack,
        );
        let lengths = counts.iter().map(|&count| f64::from(count));
        let (entries, work): (f64, f64) = (lengths.clone().sum(), lengths.map(|x| x * x).sum());
        let blocked = work > BLOCKED_FROM * entries;
        let arithmetic =
            if blocked { 0.3 * work + 150.0 * entries } else { 3.0 * work + 50.0 * entries };
        let price = Price {
            factorise: arithmetic + 20.0 * matrix.values.len() as f64,
            solve: 12.0 * entries + 60.0 * dim as f64,
            bytes: if entries < 1e9 { 20.0 * entries } else { f64::INFINITY },
        };
        let signs = order.iter().map(|&i| signs[i as usize] as i8).collect();
        Some(Self {
            position,
            signs,
            price,
            blocked,
            upper,
            numeric: None,
            permuted: vec![0.0; dim],
        })
    }

    fn allocate(&self, matrix: &Square) -> Option<Numeric> {
        let (dim, upper) = (matrix.dim(), self.upper.pattern.as_ref());
        let mut scratch = MemBuffer::try_new(StackReq::new::<u32>(dim).array(8)).ok()?;
        let stack = MemStack::new(&mut scratch);
        let (mut tree, mut counts) = (vec![0; dim], vec![0; dim]);
        let tree = simplicial::prefactorize_symbolic_cholesky(&mut tree, &mut counts, upper, stack);
        let (symbolic, len, needed) = if self.blocked {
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
            let (len, lower) = (
                symbolic.len_val(),
                Triangle::new(matrix, &self.position, |row, column| row >= column),
            );
            (Symbolic::Supernodal(Box::new(symbolic), lower), len, needed)
        } else {
            let symbolic =
                simplicial::factorize_simplicial_symbolic_cholesky(upper, tree, &counts, stack)
                    .ok()?;
            let len = symbolic.len_val();
            (
                Symbolic::Simplicial(symbolic),
                len,
                simplicial::factorize_simplicial_numeric_ldlt_scratch::<u32, f64>(dim),
            )
        };
        let mut factors = Vec::new();
        factors.try_reserve_exact(len).ok()?;
        factors.resize(len, 0.0);
        let (input, scratch) = (vec![0.0; upper.row_idx().len()], MemBuffer::try_new(needed).ok()?);
        Some(Numeric { symbolic, input, factors, scratch })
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
        let Numeric { symbolic, input, factors, scratch } = self.numeric.as_mut()?;
        let triangle = match &symbolic {
            Symbolic::Simplicial(_) => &self.upper,
            Symbolic::Supernodal(_, lower) => lower,
        };
        matrix.for_each_changed(|place, i, _, value| {
            if let Some(entry) = input.get_mut(triangle.places[place] as usize) {
                *entry = f64::from(self.signs[self.position[i] as usize]) * value;
            }
        });
        let input = SparseColMatRef::new(triangle.pattern.as_ref(), input);
        let regularization = LdltRegularization {
            dynamic_regularization_signs: Some(&self.signs),
            dynamic_regularization_epsilon: PIVOTS.0,
            dynamic_regularization_delta: PIVOTS.1,
        };
        let stack = MemStack::new(scratch);
        let info = match &symbolic {
            Symbolic::Simplicial(symbolic) => simplicial::factorize_simplicial_numeric_ldlt(
                factors,
                input,
                regularization,
                symbolic,
                stack,
            ),
            Symbolic::Supernodal(symbolic, _) => supernodal::factorize_supernodal_numeric_ldlt(
                factors,
                input,
                regularization,
                symbolic,
                Par::Seq,
                stack,
                Default::default(),
            ),
        };
        info.ok().map(|info| info.dynamic_regularization_count)
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        let Self { position, signs, numeric: Some(numeric), permuted, .. } = self else { return };
        for (&at, x) in position.iter().zip(&*rhs) {
            permuted[at as usize] = f64::from(signs[at as usize]) * x;
        }
        let x = MatMut::from_column_major_slice_mut(permuted, rhs.len(), 1);
        let stack = MemStack::new(&mut numeric.scratch);
        match &numeric.symbolic {
            Symbolic::Simplicial(symbolic) => {
                simplicial::SimplicialLdltRef::new(symbolic, &numeric.factors)
                    .solve_in_place_with_conj(Conj::No, x, Par::Seq, stack)
            }
            Symbolic::Supernodal(symbolic, _) => {
                supernodal::SupernodalLdltRef::new(symbolic, &numeric.factors)
                    .solve_in_place_with_conj(Conj::No, x, Par::Seq, stack)
            }
        }
        position.iter().zip(rhs).for_each(|(&at, x)| *x = permuted[at as usize]);
    }
}
