//! F's Jacobian: the operator's own, the caller's, or one from differences.

use bregman::{Convex, Require};

use crate::colouring::Pattern;
use crate::differences::{Differences, disagrees};
use crate::operator::Entries;
use crate::{Blocks, Error, Jacobian, Matrix, Problem};

pub(crate) type Given<'a> = Box<dyn FnMut(&[f64]) -> Result<Matrix, Error> + 'a>;

/// The evaluations of F that a Jacobian from a formula is taken to be worth.
const FORMULA: f64 = 3.0;

#[derive(Default)]
pub(crate) struct Derivative<'a> {
    pub given: Option<Given<'a>>,
    pub differences: Differences,
    entries: Entries,
    /// The last Jacobian and its point, since a stage and the certificate often want the same.
    pub last: Option<(Vec<f64>, Jacobian)>,
}

impl<'a> Derivative<'a> {
    pub fn set_given(&mut self, given: Given<'a>) {
        (self.given, self.last) = (Some(given), None);
    }

    pub fn set_pattern(&mut self, pattern: &Matrix) {
        (self.differences.pattern, self.last) = (Some(Pattern::new(pattern)), None);
    }

    fn is_supplied(&self) -> bool {
        self.given.is_some() || self.differences.pattern.is_some()
    }
}

impl Problem<'_> {
    /// Whether the [operator](crate::Operator::jacobian) has a Jacobian, or [one](Self::with_jacobian)
    /// or [its pattern](Self::with_sparsity) was given.
    pub fn has_jacobian(&self) -> bool {
        self.derivative.is_supplied() || self.operator.jacobian_entries().is_some()
    }

    /// The coordinates whose columns of the Jacobian are not known from the constraints.
    pub(crate) fn sampled_dim(&self) -> usize {
        if self.constraint_matrix().is_some() { self.own_dim() } else { self.dim() }
    }

    /// The Jacobian at z: the operator's, the caller's, or else one from differences that stay in
    /// the domain of g. There is none if it is not finite.
    pub fn jacobian(&mut self, z: &[f64], blocks: &Blocks) -> Result<Option<Jacobian>, Error> {
        Require::length("the point", self.dim(), z.len())?;
        Require::length("the blocks", self.dim(), blocks.bounds().dim())?;
        let (dim, whole, z) = (self.sampled_dim(), z, &z[..self.sampled_dim()]);
        if let Some(matrix) = self.linear_part() {
            return Ok(Some(matrix));
        } else if let Some((_, last)) = self.derivative.last.as_ref().filter(|(at, _)| at == z) {
            return Ok(Some(last.clone()));
        }
        let Self {
            operator,
            g,
            derivative: Derivative { given, differences, entries, .. },
            meter,
            ..
        } = self;
        let operator = operator.unknown_part();
        entries.clear();
        let matrix = if operator.jacobian_entries().is_some() {
            operator.jacobian(z, entries).and_then(|()| Matrix::from_entries(dim, dim, entries))
        } else if let Some(given) = given {
            given(z)
        } else {
            let (mut moved, mut room) = (whole.to_vec(), whole.to_vec());
            let mut apply = |z: &[f64], out: &mut [f64]| {
                meter.count()?;
                moved[..dim].copy_from_slice(z);
                blocks.project_others(g, &mut moved, &mut room)?;
                operator.apply(&moved[..dim], out)
            };
            differences
                .sample(&mut apply, z, blocks, entries)
                .and_then(|()| Matrix::from_entries(dim, dim, entries))
        };
        let matrix = match matrix {
            Err(Error::NotFinite { .. }) => return Ok(None),
            other => other?,
        };
        Require::length("a column of the Jacobian", dim, matrix.rows())?;
        Require::length("a row of the Jacobian", dim, matrix.columns())?;
        let all = self
            .constraint_matrix()
            .into_iter()
            .flat_map(Jacobian::borders)
            .try_fold(Jacobian::new(matrix)?, |all, rows| all.bordered(rows.clone()))?;
        self.derivative.last = Some((z.to_vec(), all.clone()));
        Ok(Some(all))
    }

    /// The Jacobian at z, if it is one that a certificate may rely on.
    pub(crate) fn exact_jacobian(
        &mut self,
        z: &[f64],
        blocks: &Blocks,
    ) -> Result<Option<Jacobian>, Error> {
        if self.operator.jacobian_entries().is_some() {
            self.jacobian(z, blocks)
        } else {
            Ok(self.linear_part())
        }
    }

    /// About how many evaluations of F [a Jacobian](Self::jacobian) takes, and the most entries
    /// that sampling it can hold.
    pub fn jacobian_cost(&self) -> (f64, f64) {
        match (self.operator.jacobian_entries(), &self.derivative.given) {
            (Some(entries), _) => (FORMULA, entries as f64),
            (None, Some(_)) => (FORMULA, 0.0),
            (None, None) => self.derivative.differences.cost(self.sampled_dim()),
        }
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
        let wrong = disagrees(&jacobian, &mut |z, out| self.evaluate(z, out), z, blocks)?;
        if wrong {
            self.derivative = Derivative::default();
        }
        Ok(wrong)
    }
}
