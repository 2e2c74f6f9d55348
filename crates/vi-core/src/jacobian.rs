//! The matrix of an operator, in blocks.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use bregman::Require;
use bregman::kernels::{add_scaled, clamp, map, scale};
use bregman::sets::Bounds;

use crate::matrix::Workspace;
use crate::units::{Entries, Fit};
use crate::{Blocks, Error, Matrix, Scaling, Units};

/// A square matrix, with a border for each set of constraints. Clones share their entries.
///
/// ```text
/// ⎡  J   Aᵀ ⎤
/// ⎣ −A   0  ⎦
/// ```
#[derive(Clone, Debug)]
pub struct Jacobian {
    dim: usize,
    square: Option<(Matrix, Workspace)>,
    borders: Vec<Border>,
    units: Arc<OnceLock<Units>>,
}

#[derive(Clone, Debug)]
struct Border {
    matrix: Matrix,
    first_row: usize,
    workspace: Workspace,
    scratch: Vec<f64>,
}

impl Jacobian {
    /// The Jacobian that is this square matrix.
    pub fn new(matrix: Matrix) -> Result<Self, Error> {
        Require::length("a row of the square matrix", matrix.rows(), matrix.columns())?;
        let (zero, workspace) = (Self::zero(matrix.rows()), Workspace::new(&matrix));
        Ok(Self { square: Some((matrix, workspace)), ..zero })
    }

    pub(crate) fn zero(dim: usize) -> Self {
        Self { dim, square: None, borders: Vec::new(), units: Arc::default() }
    }

    /// Adds the rows −A and the columns Aᵀ. A covers the first coordinates, and may stop short.
    pub fn bordered(mut self, matrix: Matrix) -> Result<Self, Error> {
        Require::length("a row of the border", matrix.columns().min(self.dim), matrix.columns())?;
        let (first_row, workspace) = (self.dim, Workspace::new(&matrix));
        (self.dim, self.units) = (self.dim.saturating_add(matrix.rows()), Arc::default());
        self.borders.push(Border { matrix, first_row, workspace, scratch: Vec::new() });
        Ok(self)
    }

    /// The number of rows, and of columns.
    pub fn dim(&self) -> usize {
        self.dim
    }

    fn matrices(&self) -> impl Iterator<Item = &Matrix> {
        self.square.iter().map(|square| &square.0).chain(self.borders.iter().map(|b| &b.matrix))
    }

    pub(crate) fn borders(&self) -> impl Iterator<Item = &Matrix> {
        self.borders.iter().map(|border| &border.matrix)
    }

    /// The number of entries that are stored, with a border's counted once.
    pub fn stored(&self) -> usize {
        self.matrices().map(Matrix::stored).sum()
    }

    /// The time of a product, as in [`Matrix::cost`].
    pub fn cost(&self) -> f64 {
        self.matrices().map(Matrix::cost).sum()
    }

    /// The size of the largest entry.
    pub fn largest(&self) -> f64 {
        self.matrices().map(Matrix::largest).fold(0.0, f64::max)
    }

    /// One entry, which is 0 outside the matrix.
    #[inline]
    pub fn entry(&self, row: usize, column: usize) -> f64 {
        let (low, high) = (row.min(column), row.max(column));
        match self.borders.iter().rfind(|border| border.first_row <= high) {
            Some(Border { matrix, first_row, .. }) => {
                let entry = matrix.get(high - first_row, low).unwrap_or(0.0);
                if row == low { entry } else { -entry }
            }
            None => {
                self.square.as_ref().and_then(|square| square.0.get(row, column)).unwrap_or(0.0)
            }
        }
    }

    /// Calls `visit(row, column, entry)` for the entries that are not 0. Those of any one row come
    /// from left to right.
    #[inline]
    pub fn for_each_entry(&self, mut visit: impl FnMut(usize, usize, f64)) {
        self.for_each_stored(|i, j, entry, border| {
            if border {
                visit(j, i, entry);
            }
            visit(i, j, if border { -entry } else { entry });
        });
    }

    /// Adds |J||x| to `out`, on the first `dim` rows and columns, where a border begins or J ends.
    pub(crate) fn add_terms(&self, dim: usize, x: &[f64], out: &mut [f64]) {
        if let Some((matrix, _)) = &self.square {
            matrix.add_terms(x, out);
        }
        for Border { matrix, first_row, .. } in self.borders.iter().filter(|b| b.first_row < dim) {
            matrix.for_each_entry(|i, j, entry| {
                out[j] += (entry * x[first_row + i]).abs();
                out[first_row + i] += (entry * x[j]).abs();
            });
        }
    }

    /// `out` = Jz, or NaN if a length is wrong.
    pub fn product(&mut self, z: &[f64], out: &mut [f64]) {
        if z.len() != self.dim || out.len() != self.dim {
            return out.fill(f64::NAN);
        }
        let own = self.borders.first().map_or(self.dim, |border| border.first_row);
        match &mut self.square {
            Some((matrix, workspace)) => {
                matrix.both_products(workspace, (&z[..own], &mut out[..own]), (&[], &mut []));
            }
            None => out[..own].fill(0.0),
        }

        for Border { matrix, first_row, workspace, scratch } in &mut self.borders {
            let (rows, columns) = (*first_row..*first_row + matrix.rows(), ..matrix.columns());
            scratch.resize(matrix.columns(), 0.0);
            let (x, y) = (&z[columns], &z[rows.clone()]);
            matrix.both_products(workspace, (x, &mut out[rows.clone()]), (y, scratch));
            scale(&mut out[rows], -1.0);
            add_scaled(&mut out[columns], 1.0, scratch);
        }
    }

    /// The units for a problem on a box, where F is `value` at z and has this Jacobian.
    pub fn scaling(&mut self, z: &[f64], value: &[f64], bounds: &Bounds) -> Scaling {
        let load = self.load(z, value, bounds);
        self.units().scaling(&load, bounds)
    }

    /// The same for a metric on any blocks. One that is known only by its proximal map has one unit.
    #[doc(hidden)]
    pub fn scaling_on(&mut self, z: &[f64], value: &[f64], blocks: &Blocks) -> Scaling {
        let load = self.load(z, value, blocks.bounds());
        self.units_with(blocks, blocks.others(), Fit::Rough).scaling(&load, blocks.bounds())
    }

    /// F's tangent at the box's nearest point to 0.
    fn load(&mut self, z: &[f64], value: &[f64], bounds: &Bounds) -> Vec<f64> {
        let (mut to_base, mut load) = (vec![0.0; self.dim], vec![0.0; self.dim]);
        map(&mut to_base, [z, bounds.lower(), bounds.upper()], |[z, l, u]| clamp(0.0, l, u) - z);
        self.product(&to_base, &mut load);
        add_scaled(&mut load, 1.0, value);
        load
    }

    /// The units when a simplex or a ball has one size. Case "a simplex across two parts": with one
    /// for each coordinate, nothing would relate the parts' sizes.
    pub(crate) fn units_on(&self, blocks: &Blocks) -> Cow<'_, Units> {
        self.units_with(blocks, &Vec::from_iter(blocks.tied().cloned()), Fit::Close)
    }

    /// The units when each of those is of one class, but only the `uniform` ones have one size.
    fn units_with(&self, blocks: &Blocks, uniform: &[Range<usize>], fit: Fit) -> Cow<'_, Units> {
        let tied = Vec::from_iter(blocks.tied().cloned());
        if tied.is_empty() && (fit == Fit::Close || (0..self.dim).all(|i| self.entry(i, i) != 0.0))
        {
            Cow::Borrowed(self.units())
        } else {
            Cow::Owned(Units::new(self, [&tied, uniform], fit))
        }
    }

    /// The units in which the matrix is balanced. They are found once, for all its clones.
    pub fn units(&self) -> &Units {
        self.units.get_or_init(|| Units::new(self, [&[]; 2], Fit::Close))
    }
}

impl Entries for Jacobian {
    fn len(&self) -> usize {
        self.dim
    }

    fn get(&self, row: usize, column: usize) -> f64 {
        self.entry(row, column)
    }

    #[inline]
    fn for_each_stored(&self, mut visit: impl FnMut(usize, usize, f64, bool)) {
        if let Some((matrix, _)) = &self.square {
            matrix.for_each_entry(|i, j, entry| visit(i, j, entry, false));
        }
        for Border { matrix, first_row, .. } in &self.borders {
            matrix.for_each_entry(|i, j, entry| visit(first_row + i, j, entry, true));
        }
    }
}
