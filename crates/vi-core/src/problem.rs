//! The variational inequality.

use std::fmt;

use bregman::sets::Product;
use bregman::{Convex, Require};

use crate::constraints::{Constraint, Lagrangian};
use crate::differences::Derivative;
use crate::operator::{Closure, check_lengths};
use crate::{Blocks, Error, Jacobian, Matrix, Operator};

type Certificate<'a> = Box<dyn FnMut(&[f64], &[f64]) -> f64 + 'a>;

/// Find z with ⟨F(z), u − z⟩ + g(u) − g(z) ≥ 0 for all u.
///
/// The problem is the pair (F, g). It says nothing of the geometry or method that will solve it.
pub struct Problem<'a> {
    pub(crate) operator: Box<dyn Operator + 'a>,
    pub(crate) g: Box<dyn Convex + 'a>,
    pub(crate) constraints: Vec<Constraint>,
    /// In a lifted problem, the constraints whose multipliers are the last coordinates.
    pub(crate) lagrangian: Option<Lagrangian>,
    pub(crate) certificate: Option<Certificate<'a>>,
    pub(crate) derivative: Derivative<'a>,
    pub(crate) evaluations: u64,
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
            operator: Box::new(operator),
            g: Box::new(g),
            constraints: Vec::new(),
            lagrangian: None,
            certificate: None,
            derivative: Derivative::default(),
            evaluations: 0,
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

    /// Adds the shared constraints Az ≤ b. Each row gets a multiplier, which is not negative.
    pub fn with_inequalities(self, a: Matrix, b: impl Into<Vec<f64>>) -> Result<Self, Error> {
        self.with_constraint(Constraint::new(a, b.into(), 0.0)?)
    }

    /// Adds the shared constraints Az = b. Each row gets a multiplier of either sign.
    pub fn with_equalities(self, a: Matrix, b: impl Into<Vec<f64>>) -> Result<Self, Error> {
        self.with_constraint(Constraint::new(a, b.into(), f64::NEG_INFINITY)?)
    }

    fn with_constraint(mut self, constraint: Constraint) -> Result<Self, Error> {
        Require::length("a row of the constraints", self.dim(), constraint.columns())?;
        self.constraints.push(constraint);
        Ok(self)
    }

    /// Replaces the standard certificate by `error(z, F(z))`, which is compared with the tolerance
    /// as it is. It must be 0 at solutions only. A problem with shared constraints ignores it,
    /// because it cannot see their multipliers.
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
        self.derivative.given = Some(Box::new(jacobian));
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
        self.dim() - self.lagrangian.as_ref().map_or(0, |lagrangian| lagrangian.rhs.len())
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
        self.certificate.as_mut().map(|error| error(z, value))
    }

    /// Whether a [Jacobian](Self::with_jacobian) or [its pattern](Self::with_sparsity) was given.
    pub fn has_jacobian(&self) -> bool {
        self.derivative.is_supplied()
    }

    /// `out` = F(z).
    pub fn evaluate(&mut self, z: &[f64], out: &mut [f64]) -> Result<(), Error> {
        let own = self.own_dim();
        if let Some(dim) = self.operator.dim() {
            Require::length("the set", dim, own)?;
        }
        check_lengths(self.dim(), z, out)?;
        self.evaluations += 1;
        self.operator.apply(&z[..own], &mut out[..own])?;
        self.lagrangian.iter_mut().for_each(|lagrangian| lagrangian.complete(z, out));
        Ok(())
    }

    /// The evaluations of F so far.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// [`Operator::lipschitz`], which a problem with multipliers does not know.
    pub fn lipschitz(&mut self) -> Option<f64> {
        self.lagrangian.is_none().then(|| self.operator.lipschitz())?
    }

    /// [`Operator::curvature`], which a problem with multipliers does not know.
    pub fn curvature(&mut self, z: &[f64], diagonal: &mut [f64], rank_one: &mut [f64]) -> bool {
        self.lagrangian.is_none() && self.operator.curvature(z, diagonal, rank_one)
    }

    /// The matrix of the problem, with that of its multipliers, if it is affine.
    pub fn linear_part(&self) -> Option<Jacobian> {
        match &self.lagrangian {
            Some(lagrangian) => lagrangian.affine.then(|| lagrangian.known.clone()),
            None => self.operator.linear_part().filter(|matrix| matrix.dim() == self.dim()),
        }
    }

    pub(crate) fn is_affine(&self) -> bool {
        self.lagrangian.as_ref().map_or_else(|| self.linear_part().is_some(), |l| l.affine)
    }

    /// The part of the matrix that is known to be constant: all of it, or the constraints' alone.
    pub(crate) fn known_part(&self) -> Option<Jacobian> {
        self.linear_part().or_else(|| self.lagrangian.as_ref().map(|l| l.known.clone()))
    }

    /// The Jacobian at z: the caller's, or else one from differences that stay in the domain of g.
    /// There is none if F is not finite nearby.
    pub fn jacobian(&mut self, z: &[f64], blocks: &Blocks) -> Result<Option<Jacobian>, Error> {
        Require::length("the point", self.dim(), z.len())?;
        Require::length("the blocks", self.dim(), blocks.bounds().dim())?;
        if let Some(matrix) = self.linear_part() {
            return Ok(Some(matrix));
        }
        let (mut given, mut inside, z) = (z.to_vec(), z.to_vec(), &z[..self.own_dim()]);
        let Self { operator, g, derivative, evaluations, lagrangian, .. } = self;
        let mut apply = |z: &[f64], out: &mut [f64]| {
            *evaluations += 1;
            given[..z.len()].copy_from_slice(z);
            blocks.project_others(g, &mut given, &mut inside)?;
            operator.apply(&given[..z.len()], out)
        };
        let Some(own) = derivative.matrix(&mut apply, z, blocks)? else { return Ok(None) };
        let mut borders = lagrangian.iter().flat_map(|lagrangian| &lagrangian.rows);
        let all = borders.try_fold(Jacobian::new(own)?, |all, rows| all.bordered(rows.clone()))?;
        derivative.parts = crate::units::parts(&all, blocks);
        Ok(Some(all))
    }

    /// About how many evaluations of F [a Jacobian](Self::jacobian) takes, and the most entries
    /// that sampling it can hold.
    pub fn jacobian_cost(&self) -> (f64, f64) {
        self.derivative.cost(self.own_dim())
    }

    /// Compares the caller's Jacobian or pattern with a difference of F at z. If they plainly
    /// disagree, it drops them and returns true.
    pub fn drop_wrong_jacobian(&mut self, z: &[f64], blocks: &Blocks) -> Result<bool, Error> {
        if !self.derivative.is_supplied()
            || self.linear_part().is_some()
            || !blocks.others().is_empty()
        {
            return Ok(false);
        }
        let Some(jacobian) = self.jacobian(z, blocks)? else { return Ok(false) };
        let mut apply = |z: &[f64], out: &mut [f64]| self.evaluate(z, out);
        let wrong = crate::differences::disagrees(&jacobian, &mut apply, z, blocks)?;
        if wrong {
            self.derivative = Derivative::default();
        }
        Ok(wrong)
    }
}

impl fmt::Debug for Problem<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem").field("dim", &self.dim()).finish_non_exhaustive()
    }
}
