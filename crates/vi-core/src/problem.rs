//! The variational inequality.

use std::fmt;
use std::ops::Range;

use bregman::sets::Product;
use bregman::{Convex, Require};

use crate::bilinear::MatrixFree;
use crate::constraints::{Constraint, Left};
use crate::derivative::Derivative;
use crate::linear_map::Remembering;
use crate::operator::{Closure, Plain, Posed, check_lengths};
use crate::{Error, Jacobian, LinearMap, Matrix, Operator};

type Interrupt<'a> = Box<dyn FnMut(u64, bool) -> bool + 'a>;
type Certificate<'a> = Box<dyn FnMut(&[f64], &[f64]) -> f64 + 'a>;

/// Find z with ⟨F(z), u − z⟩ + g(u) − g(z) ≥ 0 for all u.
///
/// The problem is the pair (F, g). It says nothing of the geometry or method that will solve it.
pub struct Problem<'a> {
    pub(crate) operator: Box<dyn Posed + 'a>,
    pub(crate) g: Box<dyn Convex + 'a>,
    pub(crate) constraints: Vec<Constraint<'a>>,
    pub(crate) certificate: Option<Certificate<'a>>,
    pub(crate) derivative: Derivative<'a>,
    pub(crate) meter: Meter<'a>,
}

/// Counts evaluations, and may refuse one.
#[derive(Default)]
pub(crate) struct Meter<'a> {
    evaluations: u64,
    interrupt: Option<Interrupt<'a>>,
    is_optional: bool,
}

impl Meter<'_> {
    pub fn count(&mut self) -> Result<(), Error> {
        if self.interrupt.as_mut().is_some_and(|stops| stops(self.evaluations, self.is_optional)) {
            return Err(Error::Interrupted);
        }
        self.evaluations += 1;
        Ok(())
    }
}

impl<'a> Problem<'a> {
    /// `operator(z, out)` writes F(z) to `out`. `g` is a set or a convex function.
    pub fn new(mut operator: impl FnMut(&[f64], &mut [f64]) + 'a, g: impl Convex + 'a) -> Self {
        let infallible = move |z: &[f64], out: &mut [f64]| {
            operator(z, out);
            Ok(())
        };
        Self::from_operator(Closure(infallible), g)
    }

    /// As [`new`](Self::new), for a closure that may fail. Its error comes back in
    /// [`Error::Operator`].
    pub fn fallible<E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        mut operator: impl FnMut(&[f64], &mut [f64]) -> Result<(), E> + 'a,
        g: impl Convex + 'a,
    ) -> Self {
        let boxed = move |z: &[f64], out: &mut [f64]| {
            operator(z, out).map_err(|error| Error::Operator(error.into()))
        };
        Self::from_operator(Closure(boxed), g)
    }

    /// The problem of any [`Operator`].
    pub fn from_operator(operator: impl Operator + 'a, g: impl Convex + 'a) -> Self {
        Self {
            operator: Box::new(Plain(operator)),
            g: Box::new(g),
            constraints: Vec::new(),
            certificate: None,
            derivative: Derivative::default(),
            meter: Meter::default(),
        }
    }

    /// The saddle point minₓ maxᵧ f(x, y) + gₓ(x) − gᵧ(y) of a convex-concave f.
    ///
    /// Each closure takes `(x, y, out)` and writes a partial gradient of f. The variable is
    /// z = (x, y), and F = (∇ₓf, −∇ᵧf).
    pub fn saddle(
        mut gradient_x: impl FnMut(&[f64], &[f64], &mut [f64]) + 'a,
        mut gradient_y: impl FnMut(&[f64], &[f64], &mut [f64]) + 'a,
        g_x: impl Convex + 'a,
        g_y: impl Convex + 'a,
    ) -> Self {
        let split = g_x.dim();
        let operator = move |z: &[f64], out: &mut [f64]| {
            let ((x, y), (out_x, out_y)) = (z.split_at(split), out.split_at_mut(split));
            gradient_x(x, y, out_x);
            gradient_y(x, y, out_y);
            bregman::kernels::scale(out_y, -1.0);
        };
        Self::new(operator, Product::new().with(g_x).with(g_y))
    }

    /// The saddle point of ⟨y, Ax⟩, as with [`Bilinear`](crate::Bilinear), for an A that is not stored.
    /// g is a function of z = (x, y).
    pub fn bilinear(a: impl LinearMap + 'a, g: impl Convex + 'a) -> Self {
        Self::from_operator(MatrixFree(Remembering::new(a)), g)
    }

    /// Adds the shared constraints Az ≤ b. Each row gets a multiplier, which is not negative. A row
    /// whose b is +∞ is no constraint.
    pub fn with_inequalities(self, a: Matrix, b: impl Into<Vec<f64>>) -> Result<Self, Error> {
        self.with_constraint(Left::Stored(a), b.into(), 0.0)
    }

    /// Adds the shared constraints Az = b. Each row gets a multiplier of either sign.
    pub fn with_equalities(self, a: Matrix, b: impl Into<Vec<f64>>) -> Result<Self, Error> {
        self.with_constraint(Left::Stored(a), b.into(), f64::NEG_INFINITY)
    }

    /// [`with_inequalities`](Self::with_inequalities), for an A that is not stored.
    pub fn with_map_inequalities(
        self,
        a: impl LinearMap + 'a,
        b: impl Into<Vec<f64>>,
    ) -> Result<Self, Error> {
        self.with_constraint(Left::Free(Box::new(a)), b.into(), 0.0)
    }

    /// [`with_equalities`](Self::with_equalities), for an A that is not stored.
    pub fn with_map_equalities(
        self,
        a: impl LinearMap + 'a,
        b: impl Into<Vec<f64>>,
    ) -> Result<Self, Error> {
        self.with_constraint(Left::Free(Box::new(a)), b.into(), f64::NEG_INFINITY)
    }

    fn with_constraint(mut self, a: Left<'a>, b: Vec<f64>, least: f64) -> Result<Self, Error> {
        let constraint = Constraint::new(a, b, least, self.dim())?;
        self.constraints.extend((!constraint.b.is_empty()).then_some(constraint));
        Ok(self)
    }

    /// Replaces the standard certificate by `error(z, F(z))`, which is compared with the tolerance
    /// as it is. It must be 0 at solutions only. With shared constraints it is given F(z) + Aᵀμ, and
    /// the constraints themselves keep the standard certificate.
    #[must_use]
    pub fn with_certificate(mut self, error: impl FnMut(&[f64], &[f64]) -> f64 + 'a) -> Self {
        self.certificate = Some(Box::new(error));
        self
    }

    /// Gives F's Jacobian at z as a matrix, dense or sparse, with ∂Fᵢ/∂zⱼ in row i and column j.
    ///
    /// Newton's method then needs no differences. A wrong one can cost time, but not the verdict.
    #[must_use]
    pub fn with_jacobian(
        mut self,
        jacobian: impl FnMut(&[f64]) -> Result<Matrix, Error> + 'a,
    ) -> Self {
        self.derivative.set_given(Box::new(jacobian));
        self
    }

    /// Says that F's Jacobian is 0 wherever `pattern` is. A few evaluations of F then give all of
    /// it. Those may leave a simplex, by a small change in its total.
    pub fn with_sparsity(mut self, pattern: &Matrix) -> Result<Self, Error> {
        Require::length("a column of the sparsity pattern", self.own_dim(), pattern.rows())?;
        Require::length("a row of the sparsity pattern", self.own_dim(), pattern.columns())?;
        self.derivative.set_pattern(pattern);
        Ok(self)
    }

    /// The number of coordinates.
    pub fn dim(&self) -> usize {
        self.g.dim()
    }

    /// The set or function g.
    pub fn g(&self) -> &(dyn Convex + 'a) {
        self.g.as_ref()
    }

    /// The number of coordinates that are not multipliers.
    pub(crate) fn own_dim(&self) -> usize {
        self.dim() - self.operator.constraints().map_or(0, |rows| rows.rhs.len())
    }

    /// The runs of rows that are the caller's times one factor, each with that factor.
    pub(crate) fn row_units(&self) -> impl Iterator<Item = (Range<usize>, f64)> {
        let units = self.operator.row_units();
        let own = self.dim() - units.len();
        let runs = units.chunk_by(|a, b| a == b).scan(own, |end, run| {
            *end += run.len();
            Some((*end - run.len()..*end, run[0]))
        });
        [(0..own, 1.0)].into_iter().chain(runs)
    }

    /// The map (z, μ) ↦ (Aᵀμ, −Az), if there are multipliers and A is stored.
    pub(crate) fn constraint_matrix(&self) -> Option<&Jacobian> {
        self.operator.constraints()?.matrix.as_ref()
    }

    pub(crate) fn coupling_of_constraints(&mut self) -> Option<&mut dyn LinearMap> {
        if self.own_dim() < self.dim() { self.coupling() } else { None }
    }

    /// Whether there are shared constraints, which [`Multipliers`](crate::Multipliers) can lift.
    pub fn has_constraints(&self) -> bool {
        !self.constraints.is_empty()
    }

    /// Whether [a certificate of your own](Self::with_certificate) replaces the standard one.
    pub fn has_certificate(&self) -> bool {
        self.certificate.is_some()
    }

    /// That certificate at z, where F is `value`.
    pub fn certificate(&mut self, z: &[f64], value: &[f64]) -> Option<f64> {
        let own = self.own_dim();
        self.certificate
            .as_mut()
            .map(|error| error(z.get(..own).unwrap_or(z), value.get(..own).unwrap_or(value)))
    }

    /// `out` = F(z).
    pub fn evaluate(&mut self, z: &[f64], out: &mut [f64]) -> Result<(), Error> {
        if let Some(dim) = self.operator.dim() {
            Require::length("the set", dim, self.dim())?;
        }
        check_lengths(self.dim(), z, out)?;
        self.meter.count()?;
        self.operator.apply(z, out)
    }

    /// The evaluations of F so far.
    pub fn evaluations(&self) -> u64 {
        self.meter.evaluations
    }

    /// Has each evaluation first ask `stops`, which is given their count and whether this one could be
    /// done without. If it says so, the evaluation fails with [`Error::Interrupted`], and with it any
    /// long work such as differences.
    #[doc(hidden)]
    pub fn set_interrupt(&mut self, stops: impl FnMut(u64, bool) -> bool + 'a) {
        self.meter.interrupt = Some(Box::new(stops));
    }

    /// Does work whose evaluations could be done without.
    pub(crate) fn optionally<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.meter.is_optional = true;
        let result = work(self);
        self.meter.is_optional = false;
        result
    }

    /// [`Operator::lipschitz`].
    pub fn lipschitz(&mut self) -> Option<f64> {
        self.operator.lipschitz()
    }

    /// [`Operator::curvature`].
    pub fn curvature(&mut self, z: &[f64], diagonal: &mut [f64], rank_one: &mut [f64]) -> bool {
        self.operator.curvature(z, diagonal, rank_one)
    }

    /// [`Operator::linear_part`].
    pub fn linear_part(&self) -> Option<Jacobian> {
        self.operator.linear_part().filter(|matrix| matrix.dim() == self.dim())
    }

    /// [`Operator::coupling`].
    pub fn coupling(&mut self) -> Option<&mut dyn LinearMap> {
        let dim = self.dim();
        self.operator.coupling().filter(|a| a.shape().0.checked_add(a.shape().1) == Some(dim))
    }
}

impl fmt::Debug for Problem<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem").field("dim", &self.dim()).finish_non_exhaustive()
    }
}
