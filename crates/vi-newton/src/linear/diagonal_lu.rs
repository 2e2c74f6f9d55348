//! Sparse LU factors with pivots on the diagonal, in the order that suits the symmetric pattern.
//!
//! A monotone matrix with a little regularisation needs no other pivots, and then L and Uᵀ have the
//! pattern of a Cholesky factor. Supernodes are factorised from left to right, and each updates
//! those after it by dense products.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_unit_lower_triangular_in_place,
};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::sparse::linalg::cholesky::supernodal::SymbolicSupernodalCholesky;
use faer::{Accum, MatMut, MatRef, Par};

use super::factors::{Factors, LEAST_PIVOT, REPLACEMENT, Shifted, replaced};
use super::ordering::Ordering;
use super::square::Square;
use crate::cost::Price;

pub(super) struct DiagonalLu {
    ordering: Ordering,
    numeric: Option<Numeric>,
}

struct Numeric {
    symbolic: SymbolicSupernodalCholesky<u32>,
    /// The supernode of each column, and where each supernode's values begin.
    owner: Vec<u32>,
    starts: Vec<usize>,
    /// For each supernode, its square block over its rows of L, and then its part of Uᵀ.
    values: Vec<f64>,
    /// The place in `values` of each entry of the matrix.
    places: Vec<usize>,
    room: Vec<f64>,
}

impl DiagonalLu {
    /// For a matrix with a symmetric pattern.
    pub fn new(ordering: Ordering) -> Self {
        Self { ordering, numeric: None }
    }
}

impl Square {
    /// The same matrix, with a 0 stored wherever only its transpose has an entry.
    pub fn with_symmetric_pattern(&self) -> Self {
        let (other, mut all, mut row) =
            (self.transposed(), Self { starts: vec![0], ..Self::default() }, Vec::new());
        for i in 0..self.dim() {
            row.extend(self.row(i).chain(other.row(i).map(|(j, _)| (j, 0.0))));
            row.sort_by_key(|&(j, _)| (j != i, j));
            row.dedup_by_key(|entry| entry.0);
            all.columns.extend(row.iter().map(|entry| entry.0 as u32));
            all.values.extend(row.drain(..).map(|entry| entry.1));
            all.starts.push(all.values.len() as u32);
        }
        all
    }
}

/// The first column of a supernode, its width and the rows below it.
fn supernode(symbolic: &SymbolicSupernodalCholesky<u32>, s: usize) -> (usize, usize, &[u32]) {
    let node = symbolic.supernode(s);
    (node.start(), symbolic.supernode_end()[s] as usize - node.start(), node.pattern())
}

/// Where a row comes among those of a supernode, its own included.
fn rank((first, width, below): (usize, usize, &[u32]), row: usize) -> usize {
    if row < first + width {
        row - first
    } else {
        width + below.partition_point(|&i| (i as usize) < row)
    }
}

impl Numeric {
    fn new(ordering: &Ordering, matrix: &Square) -> Option<Self> {
        let (symbolic, mut owner, mut starts) = (ordering.supernodal()?, Vec::new(), vec![0]);
        for s in 0..symbolic.n_supernodes() {
            let (first, width, below) = supernode(&symbolic, s);
            owner.resize(first + width, s as u32);
            starts.push(starts[s] + width * (width + 2 * below.len()));
        }
        let place = |i: usize, j: usize| {
            let s = owner[i.min(j)] as usize;
            let node @ (first, width, below) = supernode(&symbolic, s);
            let height = width + below.len();
            starts[s]
                + match j < first + width {
                    true => (j - first) * height + rank(node, i),
                    false => width * height + (i - first) * below.len() + rank(node, j) - width,
                }
        };
        let position = |i: usize| ordering.position[i] as usize;
        let entries = (0..matrix.dim()).flat_map(|i| matrix.row(i).map(move |(j, _)| (i, j)));
        let places = entries.map(|(i, j)| place(position(i), position(j))).collect();
        let mut values = Vec::new();
        values.try_reserve_exact(*starts.last()?).ok()?;
        Some(Self { symbolic, owner, starts, values, places, room: Vec::new() })
    }

    /// Factorises a supernode and updates the later ones. Returns how many pivots it replaced.
    fn eliminate(&mut self, s: usize, ranks: &mut Vec<usize>) -> usize {
        let Self { symbolic, owner, starts, values, room, .. } = self;
        let (_, width, below) = supernode(symbolic, s);
        let (own, later) = values[starts[s]..].split_at_mut(starts[s + 1] - starts[s]);
        let (panel, upper) = own.split_at_mut(width * (width + below.len()));
        let (mut block, mut lower) =
            MatMut::from_column_major_slice_mut(panel, width + below.len(), width)
                .split_at_row_mut(width);
        let mut upper = MatMut::from_column_major_slice_mut(upper, below.len(), width);
        factorise_block(block.rb_mut());
        divide(block.rb(), lower.rb_mut(), upper.rb_mut().transpose_mut());
        let mut done = 0;
        for columns in below.chunk_by(|&a, &b| owner[a as usize] == owner[b as usize]) {
            let target = owner[columns[0] as usize] as usize;
            let node @ (first, width, rest) = supernode(symbolic, target);
            ranks.clear();
            ranks.extend(below[done..].iter().map(|&row| rank(node, row as usize)));
            let (panel, beside) =
                later[starts[target] - starts[s + 1]..].split_at_mut(width * (width + rest.len()));
            let mut subtract = |out: &mut [f64],
                                skipped: usize,
                                [tall, wide]: [MatRef<'_, f64>; 2]| {
                let (ranks, offset) = (&ranks[skipped..], if skipped > 0 { width } else { 0 });
                room.resize(room.len().max(ranks.len() * columns.len()), 0.0);
                let product = MatMut::from_column_major_slice_mut(
                    &mut room[..ranks.len() * columns.len()],
                    ranks.len(),
                    columns.len(),
                );
                let (tall, wide) =
                    (tall.subrows(done + skipped, ranks.len()), wide.subrows(done, columns.len()));
                matmul(product, Accum::Replace, tall, wide.transpose(), 1.0, Par::Seq);
                for (&column, terms) in columns.iter().zip(room.chunks(ranks.len().max(1))) {
                    let out = &mut out[(column as usize - first) * (width + rest.len() - offset)..];
                    ranks.iter().zip(terms).for_each(|(rank, term)| out[rank - offset] -= term);
                }
            };
            subtract(panel, 0, [lower.rb(), upper.rb()]);
            subtract(beside, columns.len(), [upper.rb(), lower.rb()]);
            done += columns.len();
        }
        replaced(block.rb())
    }
}

/// `below` = `below`·U⁻¹ and `beside` = L⁻¹·`beside`, for the factors in `block`.
fn divide(block: MatRef<'_, f64>, below: MatMut<'_, f64>, beside: MatMut<'_, f64>) {
    solve_lower_triangular_in_place(block.transpose(), below.transpose_mut(), Par::Seq);
    solve_unit_lower_triangular_in_place(block, beside, Par::Seq);
}

/// Dense LU with no exchange of rows, by halves.
fn factorise_block(mut block: MatMut<'_, f64>) {
    let half = block.nrows() / 2;
    if half > 0 {
        let (mut first, mut beside, mut below, mut rest) = block.split_at_mut(half, half);
        factorise_block(first.rb_mut());
        divide(first.rb(), below.rb_mut(), beside.rb_mut());
        matmul(rest.rb_mut(), Accum::Add, below.rb(), beside.rb(), -1.0, Par::Seq);
        factorise_block(rest);
    } else if block[(0, 0)].abs() <= LEAST_PIVOT {
        block[(0, 0)] = REPLACEMENT;
    }
}

impl Factors for DiagonalLu {
    fn price(&self) -> Price {
        Price::lu(self.ordering.fill, self.ordering.order.len())
    }

    fn factorise(&mut self, matrix: Shifted<'_>) -> Option<usize> {
        if self.numeric.is_none() {
            self.numeric = Numeric::new(&self.ordering, matrix.matrix);
        }
        let (numeric, mut ranks) = (self.numeric.as_mut()?, Vec::new());
        numeric.values.clear();
        numeric.values.resize(*numeric.starts.last()?, 0.0);
        matrix.for_each(|place, _, _, value| numeric.values[numeric.places[place]] = value);
        Some((0..numeric.symbolic.n_supernodes()).map(|s| numeric.eliminate(s, &mut ranks)).sum())
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        let Some(Numeric { symbolic, starts, values, room: x, .. }) = &mut self.numeric else {
            return;
        };
        x.clear();
        x.extend(self.ordering.order.iter().map(|&i| rhs[i as usize]));
        let columns = (0..symbolic.n_supernodes()).flat_map(|s| {
            let (first, width, below) = supernode(symbolic, s);
            let (panel, upper) = values[starts[s]..].split_at(width * (width + below.len()));
            (0..width).map(move |k| {
                let (square, lower) = panel[k * (width + below.len())..].split_at(width);
                (first, k, square, below, [lower, &upper[k * below.len()..]])
            })
        });
        for (first, k, square, below, [lower, _]) in columns.clone() {
            let known = x[first + k];
            x[first..].iter_mut().zip(square).skip(k + 1).for_each(|(x, l)| *x -= l * known);
            below.iter().zip(lower).for_each(|(&i, l)| x[i as usize] -= l * known);
        }
        for (first, k, square, below, [_, upper]) in columns.rev() {
            let known =
                below.iter().zip(upper).fold(x[first + k], |sum, (&j, u)| sum - u * x[j as usize])
                    / square[k];
            x[first..first + k].iter_mut().zip(square).for_each(|(x, u)| *x -= u * known);
            x[first + k] = known;
        }
        self.ordering.order.iter().zip(&*x).for_each(|(&i, &x)| rhs[i as usize] = x);
    }
}
