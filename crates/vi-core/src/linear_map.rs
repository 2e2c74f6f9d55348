//! Linear maps that are known by their products.

use bregman::Require;
use bregman::kernels::copy;
use bregman::kernels::parallel::sum;

use crate::matrix::Workspace;
use crate::{Error, Matrix};

/// A linear map A that need not be stored, such as a convolution or an image's gradient.
pub trait LinearMap {
    /// The number of rows and of columns.
    fn shape(&self) -> (usize, usize);

    /// `out` = Ax.
    fn product(&mut self, x: &[f64], out: &mut [f64]) -> Result<(), Error>;

    /// `out` = Aᵀy.
    fn transposed_product(&mut self, y: &[f64], out: &mut [f64]) -> Result<(), Error>;
}

impl<A: LinearMap + ?Sized> LinearMap for Box<A> {
    fn shape(&self) -> (usize, usize) {
        (**self).shape()
    }

    fn product(&mut self, x: &[f64], out: &mut [f64]) -> Result<(), Error> {
        (**self).product(x, out)
    }

    fn transposed_product(&mut self, y: &[f64], out: &mut [f64]) -> Result<(), Error> {
        (**self).transposed_product(y, out)
    }
}

/// A matrix, with room for its products.
#[derive(Clone, Debug)]
pub(crate) struct Stored {
    pub matrix: Matrix,
    pub workspace: Workspace,
}

impl Stored {
    pub fn new(matrix: Matrix) -> Self {
        Self { workspace: Workspace::new(&matrix), matrix }
    }
}

impl LinearMap for Stored {
    fn shape(&self) -> (usize, usize) {
        (self.matrix.rows(), self.matrix.columns())
    }

    fn product(&mut self, x: &[f64], out: &mut [f64]) -> Result<(), Error> {
        check_shape(self.shape(), out, x)?;
        self.matrix.both_products(&mut self.workspace, (x, out), (&[], &mut []));
        Ok(())
    }

    fn transposed_product(&mut self, y: &[f64], out: &mut [f64]) -> Result<(), Error> {
        check_shape(self.shape(), y, out)?;
        self.matrix.both_products(&mut self.workspace, (&[], &mut []), (y, out));
        Ok(())
    }
}

pub(crate) fn check_shape(
    (rows, columns): (usize, usize),
    y: &[f64],
    x: &[f64],
) -> Result<(), Error> {
    Require::length("the vector of the rows", rows, y.len())?;
    Ok(Require::length("the vector of the columns", columns, x.len())?)
}

/// A map that keeps its last Aᵀy, since a method that updates y first asks for each twice.
#[derive(Clone, Debug)]
pub(crate) struct Remembering<A> {
    pub map: A,
    y: Option<Vec<f64>>,
    image: Vec<f64>,
}

impl<A: LinearMap> Remembering<A> {
    pub fn new(map: A) -> Self {
        Self { map, y: None, image: Vec::new() }
    }

    /// Aᵀy.
    pub fn transposed(&mut self, y: &[f64]) -> Result<&[f64], Error> {
        let is_same = |last: &[f64]| {
            last.first() == y.first() && sum([last, y], |[a, b]| f64::from(a != b)) == 0.0
        };
        if !self.y.as_deref().is_some_and(is_same) {
            let mut last = self.y.take().unwrap_or_default();
            self.image.resize(self.map.shape().1, 0.0);
            self.map.transposed_product(y, &mut self.image)?;
            last.resize(y.len(), 0.0);
            copy(&mut last, y);
            self.y = Some(last);
        }
        Ok(&self.image)
    }
}

impl<A: LinearMap> LinearMap for Remembering<A> {
    fn shape(&self) -> (usize, usize) {
        self.map.shape()
    }

    fn product(&mut self, x: &[f64], out: &mut [f64]) -> Result<(), Error> {
        self.map.product(x, out)
    }

    fn transposed_product(&mut self, y: &[f64], out: &mut [f64]) -> Result<(), Error> {
        copy(out, self.transposed(y)?);
        Ok(())
    }
}
