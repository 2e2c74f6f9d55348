//! A square matrix in compressed rows, each of which begins with its diagonal entry.

use faer::sparse::SymbolicSparseColMatRef;
use vi_core::Jacobian;

/// The relative error of an entry from differences.
const DIFFERENCES: f64 = 1e-6;

#[derive(Clone, Debug, Default)]
pub(crate) struct Square {
    pub starts: Vec<u32>,
    /// After the diagonal, in increasing order.
    pub columns: Vec<u32>,
    pub values: Vec<f64>,
}

impl Square {
    /// The Jacobian with its rows and its columns scaled. Where a scale is 0, they are left out.
    pub fn new(jacobian: &Jacobian, [rows, scale]: [&[f64]; 2]) -> Self {
        let kept = |i: usize, j: usize| rows[i] != 0.0 && scale[j] != 0.0;
        let mut counts = vec![1; scale.len()];
        jacobian.for_each_entry(|i, j, _| counts[i] += u32::from(i != j && kept(i, j)));
        let (mut this, mut next) = Self::with_counts(counts);
        jacobian.for_each_entry(|i, j, entry| {
            if kept(i, j) {
                this.put(&mut next, i, j, entry * rows[i] * scale[j]);
            }
        });
        this
    }

    /// A matrix of zeros with rows of these lengths, and where each row's next entry goes.
    fn with_counts(mut counts: Vec<u32>) -> (Self, Vec<u32>) {
        let mut starts = vec![0; counts.len() + 1];
        (0..counts.len()).for_each(|i| starts[i + 1] = starts[i] + counts[i]);
        let len = starts[counts.len()] as usize;
        let mut columns = vec![0; len];
        for (i, next) in counts.iter_mut().enumerate() {
            (columns[starts[i] as usize], *next) = (i as u32, starts[i] + 1);
        }
        (Self { starts, columns, values: vec![0.0; len] }, counts)
    }

    #[inline]
    fn put(&mut self, next: &mut [u32], i: usize, j: usize, value: f64) {
        let at = if i == j { self.starts[i] } else { next[i] } as usize;
        next[i] += u32::from(i != j);
        (self.columns[at], self.values[at]) = (j as u32, value);
    }

    pub fn dim(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let at = self.starts[i] as usize..self.starts[i + 1] as usize;
        let entries = self.columns[at.clone()].iter().zip(&self.values[at]);
        entries.map(|(&j, &value)| (j as usize, value))
    }

    pub fn diagonal(&self, i: usize) -> f64 {
        self.values[self.starts[i] as usize]
    }

    pub fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.values[self.starts[i] as usize..self.starts[i + 1] as usize]
    }

    /// The pattern of the transpose, as faer reads it.
    pub fn pattern(&self) -> SymbolicSparseColMatRef<'_, u32> {
        let dim = self.dim();
        SymbolicSparseColMatRef::new_unsorted_checked(dim, dim, &self.starts, None, &self.columns)
    }

    pub fn product(&self, x: &[f64], out: &mut [f64]) {
        for (i, out) in out.iter_mut().enumerate() {
            *out = self.row(i).fold(0.0, |sum, (j, value)| sum + value * x[j]);
        }
    }

    pub fn transposed(&self) -> Self {
        let mut counts = vec![0; self.dim()];
        self.columns.iter().for_each(|&j| counts[j as usize] += 1);
        let (mut other, mut next) = Self::with_counts(counts);
        for i in 0..self.dim() {
            self.row(i).for_each(|(j, value)| other.put(&mut next, j, i, value));
        }
        other
    }

    /// Whether these signs on the rows make the matrix symmetric, but for the errors of differences.
    pub fn is_symmetric(&self, signs: &[f64]) -> bool {
        let other = self.transposed();
        let root = |i: usize| self.diagonal(i).abs().sqrt();
        let matches = |i: usize| {
            self.row(i).zip(other.row(i)).all(|((j, a), (_, b))| {
                let difference = (signs[i] * a - signs[j] * b).abs();
                difference == 0.0 || difference <= DIFFERENCES * (a.abs() + root(i) * root(j))
            })
        };
        self.columns == other.columns && self.starts == other.starts && (0..self.dim()).all(matches)
    }

    /// Takes the values of another matrix, if the pattern has a place for each. Says whether it has.
    pub fn refill(&mut self, other: &Self) -> bool {
        self.values.fill(0.0);
        (0..self.dim()).all(|i| {
            let mut places = self.starts[i] as usize..self.starts[i + 1] as usize;
            other.row(i).all(|(j, value)| {
                let place = places.find(|&at| self.columns[at] as usize == j);
                place.map(|at| self.values[at] = value).is_some()
            })
        })
    }
}
