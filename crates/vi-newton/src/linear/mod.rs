//! Linear systems (J + D)x = b, for a monotone J and many diagonals D that are not negative.

mod dense;
mod diagonal_lu;
mod exchange;
mod factors;
mod ldlt;
mod limits;
mod lu;
mod minimum_degree;
mod ordering;
mod short;
mod square;

use std::convert::Infallible;

use bregman::kernels::{add_scaled, all_finite, map, norm, sweep};

use crate::Work;
use crate::cost::{self, Price};
use crate::gmres::Gmres;
use crate::memory::is_granted;
use factors::{Factors, Shifted};
pub(crate) use limits::{Limits, NEVER, Refusal};
use ordering::Ordering;
pub(crate) use square::Square;

parameters! {
    /// A matrix with this share of its entries is not worth ordering.
    full: f64 = 0.5,
    /// The terms of an empty row.
    empty_row: f64 = 1e-10,
    /// Weights beyond this, or below its reciprocal, could overflow.
    largest_terms: f64 = 1e100,
}

/// J, and the factors of J + D with a little regularisation.
#[derive(Default)]
pub(crate) struct System {
    pub matrix: Square,
    /// The signs that make J symmetric, if there are any.
    signs: Option<Vec<f64>>,
    factors: Box<dyn Factors>,
    limits: Limits,
    /// Whether the factors pivot on the diagonal of an unsymmetric matrix, which may fail.
    on_trial: bool,
    /// The regularisation, at a weight of 1.
    pub row_terms: Vec<f64>,
    /// What each equation is multiplied by, for measuring a residual.
    pub weights: Vec<f64>,
    /// D. Where it is infinite, the unknown is held at 0 and its equation is dropped.
    pub shift: Vec<f64>,
    /// What was last added to the diagonal, or NaN if J has changed since.
    regularised: Vec<f64>,
    gmres: Gmres,
    scratch: [Vec<f64>; 2],
    pub work: Work,
}

impl System {
    /// Does the symbolic step for the cheapest kind of factors. `signs` may make J symmetric.
    pub fn new(
        mut matrix: Square,
        signs: Option<Vec<f64>>,
        limits: Limits,
    ) -> Result<Self, Refusal> {
        let (dim, signs) = (matrix.dim(), signs.filter(|signs| matrix.is_symmetric(signs)));
        let dense = dense::Dense::new(dim, signs.as_deref());
        let dense_price = Some(dense.price()).filter(|price| limits.memory.allows(price.bytes));
        let dense_cost = dense_price.map_or(f64::INFINITY, Price::total);
        let (mut factors, mut on_trial) = (Box::new(dense) as Box<dyn Factors>, false);
        if (matrix.values.len() as f64) <= PARAMETERS.full * (dim as f64).powi(2) {
            if signs.is_none() {
                matrix = matrix.with_symmetric_pattern();
            }
            let ordering = Ordering::new(&matrix, limits.operations)?;
            let sparse: Box<dyn Factors> = match &signs {
                Some(signs) => Box::new(ldlt::Ldlt::new(&matrix, ordering, signs)),
                None => Box::new(diagonal_lu::DiagonalLu::new(ordering)),
            };
            if sparse.price().total() < dense_cost && limits.memory.allows(sparse.price().bytes) {
                (factors, on_trial) = (sparse, signs.is_none());
            }
        }
        // The limit alone chooses the kind. What is free can only forbid the one that was chosen.
        if !(limits.memory.allows(factors.price().bytes) && is_granted(factors.price().bytes)) {
            return Err(NEVER);
        }
        let [row_terms, weights, shift, scratch @ ..] = [(); 5].map(|()| vec![1.0; dim]);
        let regularised = vec![f64::NAN; dim];
        // Once it is under way, a method may need another ordering at any price.
        let limits = Limits { operations: f64::INFINITY, ..limits };
        let this = Self { matrix, signs, factors, limits, on_trial, ..Self::default() };
        Ok(Self { row_terms, weights, shift, regularised, scratch, ..this })
    }

    /// Replaces J, with a new symbolic step unless the old one still serves.
    pub fn refill(
        &mut self,
        matrix: Square,
        signs: impl FnOnce() -> Option<Vec<f64>>,
    ) -> Result<(), Refusal> {
        self.regularised.fill(f64::NAN);
        let fits = self.matrix.refill(&matrix);
        if !(fits && self.signs.as_ref().is_none_or(|signs| self.matrix.is_symmetric(signs))) {
            *self = Self { work: self.work, ..Self::new(matrix, signs(), self.limits)? };
        }
        Ok(())
    }

    /// Suits the regularisation to unknowns of these positive sizes. It is then a share of each
    /// row's terms, whatever the units, and any order of pivots is stable at a weight of √ε.
    pub fn expect(&mut self, sizes: &[f64]) {
        let Parameters { largest_terms: most, empty_row, .. } = PARAMETERS;
        for i in 0..sizes.len() {
            let terms = self.terms(i, sizes) / sizes[i];
            self.row_terms[i] = if terms > 0.0 { terms.clamp(1.0 / most, most) } else { empty_row };
        }
        map(&mut self.weights, [&self.row_terms], |[row_terms]| 1.0 / row_terms.sqrt());
    }

    /// A row of |J||x|.
    pub fn terms(&self, row: usize, x: &[f64]) -> f64 {
        self.matrix.row(row).map(|(j, value)| (value * x[j]).abs()).sum()
    }

    pub fn price(&self) -> Price {
        self.factors.price()
    }

    pub fn product_operations(&self) -> f64 {
        cost::PRODUCT * self.matrix.values.len() as f64
    }

    /// `out` = Jx.
    pub fn product(&mut self, x: &[f64], out: &mut [f64]) {
        self.work.operations += self.product_operations();
        self.matrix.product(x, out);
    }

    /// Factorises J + D + `regularisation`, and returns how many pivots rounding had spoilt.
    pub fn factorise(&mut self, regularisation: f64) -> Option<usize> {
        self.work.operations += self.price().factorise;
        self.work.factorisations += 1;
        let Self { matrix, factors, shift, row_terms, regularised, .. } = self;
        let [changes] = sweep([shift, row_terms], [regularised], |[d, row_terms], [shift]| {
            let changed = shift.is_nan() | ((*shift < f64::INFINITY) != (d < f64::INFINITY));
            *shift = d + regularisation * row_terms;
            [f64::from(changed)]
        });
        let matrix = Shifted { matrix, shift: regularised, only_diagonal: changes == 0.0 };
        let spoilt = factors.factorise(matrix);
        let has_failed = self.on_trial && !exchange::is_stable(factors.as_mut(), matrix);
        self.on_trial &= !has_failed;
        let other =
            has_failed.then(|| exchange::exchanging(matrix, factors.price(), self.limits.memory));
        let Some(other) = other.flatten() else { return spoilt };
        *factors = other;
        factors.factorise(Shifted { only_diagonal: false, ..matrix })
    }

    /// Solves with the factors alone, which is a proximal step whose weight is the regularisation.
    pub fn solve_regularised(&mut self, rhs: &mut [f64]) -> bool {
        self.work.operations += self.price().solve;
        drop_held(&self.shift, rhs);
        self.factors.solve(rhs);
        all_finite(rhs)
    }

    /// Solves (J + D)x = `rhs` in place. GMRES takes the regularisation out again, until the
    /// residual is at most `target` or it has taken `most` steps. Returns that residual's length.
    pub fn solve(&mut self, rhs: &mut [f64], (target, most): (f64, usize)) -> f64 {
        let operations = self.price().solve + self.product_operations();
        let Self { matrix, factors, shift, weights, gmres, scratch: [residual, inner], .. } = self;
        let apply = |x: &[f64], out: &mut [f64]| {
            matrix.product(x, out);
            sweep([x, shift, weights], [out], |[x, d, w], [out]| {
                *out = if d < f64::INFINITY { w * (*out + d * x) } else { 0.0 };
                []
            });
        };
        drop_held(shift, rhs);
        map(residual, [rhs, weights], |[b, w]| w * b);
        factors.solve(rhs);
        apply(rhs, inner);
        add_scaled(residual, -1.0, inner);
        let (mut length, mut solves) = (norm(residual), 1);
        if length > target && most > 0 {
            let Ok((left, steps)) = gmres.solve(residual, (target, most), |v, out| {
                map(inner, [v, weights], |[v, w]| v / w);
                factors.solve(inner);
                apply(inner, out);
                Ok::<_, Infallible>(())
            });
            map(inner, [residual, weights], |[v, w]| v / w);
            factors.solve(inner);
            add_scaled(rhs, 1.0, inner);
            (length, solves) = (left, steps + 2);
        }
        self.work.operations += solves as f64 * operations;
        if all_finite(rhs) { length } else { f64::NAN }
    }
}

fn drop_held(shift: &[f64], rhs: &mut [f64]) {
    rhs.iter_mut().zip(shift).for_each(|(x, &d)| *x = if d < f64::INFINITY { *x } else { 0.0 });
}

#[cfg(test)]
mod tests;
