//! The cost model: what each piece of work takes, in the units of [`Matrix::cost`](vi_core::Matrix::cost).
//!
//! The coefficients are fits to timings. A model stands in for a clock, so that a solve is repeatable.

use vi_core::Problem;

use crate::Work;

/// The price of a factorisation, which is known before any of it is paid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Price {
    /// The operations to factorise, and to solve with the factors.
    pub factorise: f64,
    pub solve: f64,
    pub bytes: f64,
}

/// The entries of a sparse factor, and the sum of the squares of its columns' lengths.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fill {
    pub entries: f64,
    pub squares: f64,
}

impl Fill {
    pub fn of(counts: &[u32]) -> Self {
        let lengths = counts.iter().map(|&count| f64::from(count));
        Self { entries: lengths.clone().sum(), squares: lengths.map(|x| x * x).sum() }
    }

    /// Beyond 10⁹ entries, 32-bit indices would overflow.
    fn bytes(self, each: f64) -> f64 {
        if self.entries < 1e9 { each * self.entries } else { f64::INFINITY }
    }
}

impl Price {
    /// With the solves that usually go with it.
    pub fn total(self) -> f64 {
        self.factorise + 4.0 * self.solve
    }

    pub fn dense(dim: usize, symmetric: bool) -> Self {
        let (dim, share) = (dim as f64, if symmetric { 0.5 } else { 1.0 });
        let factorise = share * (0.15 * dim.powi(3) + 60.0 * dim * dim + 1e4);
        Self { factorise, solve: 2.0 * dim * dim + 3e3, bytes: 16.0 * share * dim * dim }
    }

    /// LDLᵀ in dense blocks, or else from a table of so many `updates`.
    pub fn ldlt(fill: Fill, updates: Option<f64>, dim: usize, stored: usize) -> Self {
        let Fill { entries, squares } = fill;
        let arithmetic = updates.map_or(0.3 * squares + 150.0 * entries, |updates| {
            0.6 * squares + 6.0 * updates + 30.0 * entries
        });
        let bytes = fill.bytes(20.0) + 4.0 * updates.unwrap_or(0.0);
        let factorise = arithmetic + 20.0 * stored as f64;
        Self { factorise, solve: 12.0 * entries + 60.0 * dim as f64, bytes }
    }

    /// LU, whose two factors have that fill at most.
    pub fn lu(fill: Fill, dim: usize) -> Self {
        let factorise = 0.5 * fill.squares + 250.0 * fill.entries + 1e3 * dim as f64;
        Self { factorise, solve: 20.0 * fill.entries + 100.0 * dim as f64, bytes: fill.bytes(32.0) }
    }
}

/// The least that a sparse factorisation takes for each square of a column's length.
pub(crate) const PER_SQUARE: f64 = 0.3;
/// A product, for each entry in compressed rows.
pub(crate) const PRODUCT: f64 = 8.0;
/// The loops of a Newton step, for each unknown.
pub(crate) const VECTORS: f64 = 200.0;
/// The bytes for each entry of a Jacobian while it is sampled, and once it is assembled.
pub(crate) const SAMPLED_BYTES: f64 = 48.0;
pub(crate) const ASSEMBLED_BYTES: f64 = 80.0;

/// Guesses at a barrier path's symbolic step, and at each of its steps.
pub(crate) fn barrier(problem: &Problem<'_>) -> [Work; 2] {
    const SET_UP: f64 = 1e5;
    let (dim, (evaluations, entries)) = (problem.dim(), problem.jacobian_cost());
    let Some(matrix) = problem.linear_part() else {
        let sampled = Work::new(sampling(entries, dim), evaluations);
        return [Work::new(SET_UP, 0.0), Work::new(0.0, 2.0)].map(|more| more.plus(sampled));
    };
    let (entries, dense) = (matrix.stored() as f64, Price::dense(dim, true).factorise);
    let is_full = is_dense(&matrix) && PRODUCT * matrix.cost() > (dim as f64).powi(2);
    let step = Work::new(if is_full { dense } else { sparse_step(entries, dim) }, 0.0);
    [Work::new(300.0 * entries + 1e3 * dim as f64 + SET_UP, 2.0), step]
}

/// A guess at a Newton step, before the fill is known.
pub(crate) fn sparse_step(entries: f64, dim: usize) -> f64 {
    50.0 * entries + 300.0 * dim as f64
}

/// A pivot with this many free unknowns, besides its product.
pub(crate) fn pivot(free: usize, dim: usize) -> f64 {
    2.0 * (free as f64).powi(2) + VECTORS * dim as f64 + 1e4
}

/// So many steps of GMRES, besides their products.
pub(crate) fn gmres(steps: usize, dim: usize) -> f64 {
    (4.0 * steps as f64 + 60.0) * (steps * dim) as f64
}

/// Sampling and assembling a Jacobian, besides its evaluations.
pub(crate) fn sampling(entries: f64, dim: usize) -> f64 {
    20.0 * entries + 1e3 * dim as f64
}

/// Whether most of a matrix's entries are in dense storage.
pub(crate) fn is_dense(matrix: &vi_core::Jacobian) -> bool {
    matrix.cost() < 2.0 * matrix.stored() as f64
}
