//! Shared linear constraints, and what their multipliers add to F.

use bregman::Require;
use bregman::kernels::{add_scaled, norm, parallel, scale};

use crate::linear_map::{Remembering, Stored, check_shape};
use crate::operator::{Posed, check_lengths};
use crate::probe::dither;
use crate::units::power_of_two;
use crate::{Error, Jacobian, LinearMap, Matrix, Operator};

/// A slack beyond this is as good as any, and must not overflow.
const FAR: f64 = 1e300;

pub(crate) enum Left<'a> {
    Stored(Matrix),
    Free(Box<dyn LinearMap + 'a>),
}

/// Az ≤ b or Az = b, which differ only in the least value of their multipliers.
pub(crate) struct Constraint<'a> {
    pub a: Left<'a>,
    pub b: Vec<f64>,
    pub least: f64,
    /// For a map that is not stored, each is an estimate of their mean.
    pub row_norms: Vec<f64>,
}

impl<'a> Constraint<'a> {
    pub fn new(mut a: Left<'a>, mut b: Vec<f64>, least: f64, dim: usize) -> Result<Self, Error> {
        let (rows, columns) = match &a {
            Left::Stored(matrix) => (matrix.rows(), matrix.columns()),
            Left::Free(map) => map.shape(),
        };
        Require::length("the constraints' right-hand side", rows, b.len())?;
        Require::length("a row of the constraints", dim, columns)?;
        b.iter_mut().filter(|b| least == 0.0 && **b > FAR).for_each(|b| *b = FAR);
        Require::FINITE.of_each("the constraints' right-hand side", &b)?;
        let (mut row_norms, mut squares) = (vec![0f64; rows], vec![0.0; rows]);
        match &mut a {
            Left::Stored(a) => {
                a.for_each_entry(|row, _, value| row_norms[row] = row_norms[row].max(value.abs()));
                a.for_each_entry(|row, _, value| squares[row] += (value / row_norms[row]).powi(2));
                row_norms
                    .iter_mut()
                    .zip(squares)
                    .for_each(|(norm, squares)| *norm *= squares.sqrt());
            }
            Left::Free(map) => {
                map.product(&Vec::from_iter((0..columns).map(|j| dither(j, 0))), &mut squares)?;
                row_norms.fill(
                    Require::FINITE.of("the constraints' product", norm(&squares))?
                        / (rows as f64).sqrt(),
                );
            }
        }
        for (norm, &b) in row_norms.iter_mut().zip(&b).filter(|(norm, _)| **norm == 0.0) {
            if b < 0.0 || (b > 0.0 && least < 0.0) {
                return Err(bregman::Error::EmptySet("a constraint's row is zero").into());
            }
            *norm = 1.0;
        }
        Ok(Self { a, b, least, row_norms })
    }
}

/// The constraints of a lifted problem, each scaled by its unit.
pub(crate) struct Rows {
    pub rhs: Vec<f64>,
    /// Powers of two, so that no digit is lost.
    pub units: Vec<f64>,
    /// The map (z, μ) ↦ (Aᵀμ, −Az), if all of A is stored.
    pub matrix: Option<Jacobian>,
}

/// Maps one above another, each with a factor.
struct Stack<'a> {
    maps: Vec<(Box<dyn LinearMap + 'a>, f64)>,
    rows: usize,
    part: Vec<f64>,
}

impl LinearMap for Stack<'_> {
    fn shape(&self) -> (usize, usize) {
        (self.rows, self.part.len())
    }

    fn product(&mut self, x: &[f64], mut out: &mut [f64]) -> Result<(), Error> {
        check_shape(self.shape(), out, x)?;
        for (map, factor) in &mut self.maps {
            let own = out.split_off_mut(..map.shape().0).unwrap_or_default();
            map.product(x, own)?;
            if *factor != 1.0 {
                scale(own, *factor);
            }
        }
        Ok(())
    }

    fn transposed_product(&mut self, mut y: &[f64], out: &mut [f64]) -> Result<(), Error> {
        check_shape(self.shape(), y, out)?;
        if let [(map, 1.0)] = &mut self.maps[..] {
            return map.transposed_product(y, out);
        }
        out.fill(0.0);
        for (map, factor) in &mut self.maps {
            let own = y.split_off(..map.shape().0).unwrap_or_default();
            map.transposed_product(own, &mut self.part)?;
            add_scaled(out, *factor, &self.part);
        }
        Ok(())
    }
}

/// (z, μ) ↦ (F(z) + Aᵀμ, b − Az), which is monotone if F is.
pub(crate) struct Lagrangian<'a> {
    inner: Box<dyn Posed + 'a>,
    a: Remembering<Stack<'a>>,
    rows: Rows,
    linear: Option<Jacobian>,
}

impl<'a> Lagrangian<'a> {
    /// Scales every row to a length of about `slope`. F has `dim` coordinates.
    pub fn new(
        inner: Box<dyn Posed + 'a>,
        dim: usize,
        constraints: Vec<Constraint<'a>>,
        slope: f64,
    ) -> Result<Self, Error> {
        let mut rows =
            Rows { rhs: Vec::new(), units: Vec::new(), matrix: Some(Jacobian::zero(dim)) };
        let (mut linear, mut maps) =
            (inner.linear_part().filter(|matrix| matrix.dim() == dim), Vec::new());
        for Constraint { a, b, row_norms, .. } in constraints {
            let units: Vec<f64> = row_norms
                .iter()
                .map(|norm| power_of_two((slope / norm).clamp(1.0 / FAR, FAR)))
                .collect();
            rows.rhs.extend(b.iter().zip(&units).map(|(b, unit)| (b * unit).clamp(-FAR, FAR)));
            match a {
                Left::Stored(a) => {
                    let scaled = a.map_stored(|i, _, entry| entry * units[i])?;
                    let border = |matrix: Option<Jacobian>| {
                        matrix.map(|matrix| matrix.bordered(scaled.clone())).transpose()
                    };
                    (rows.matrix, linear) = (border(rows.matrix)?, border(linear)?);
                    maps.push((Box::new(Stored::new(scaled)) as _, 1.0));
                }
                Left::Free(map) => {
                    (rows.matrix, linear) = (None, None);
                    maps.push((map, units.first().copied().unwrap_or(1.0)));
                }
            }
            rows.units.extend(units);
        }
        let a = Remembering::new(Stack { maps, rows: rows.rhs.len(), part: vec![0.0; dim] });
        Ok(Self { inner, a, rows, linear })
    }
}

impl Operator for Lagrangian<'_> {
    fn apply(&mut self, point: &[f64], out: &mut [f64]) -> Result<(), Error> {
        let (rows, own) = self.a.shape();
        check_lengths(own + rows, point, out)?;
        let ((z, multipliers), (for_z, slack)) = (point.split_at(own), out.split_at_mut(own));
        self.inner.apply(z, for_z)?;
        parallel::sweep([self.a.transposed(multipliers)?], [for_z], |[pull], [f]| {
            *f += pull;
            []
        });
        self.a.product(z, slack)?;
        parallel::sweep([&self.rows.rhs], [slack], |[b], [slack]| {
            *slack = b - *slack;
            []
        });
        Ok(())
    }

    fn dim(&self) -> Option<usize> {
        self.inner.dim().map(|dim| dim + self.rows.rhs.len())
    }

    fn linear_part(&self) -> Option<Jacobian> {
        self.linear.clone()
    }

    fn jacobian_entries(&self) -> Option<usize> {
        self.inner.jacobian_entries().filter(|_| self.rows.matrix.is_some())
    }

    fn coupling(&mut self) -> Option<&mut dyn LinearMap> {
        Some(&mut self.a)
    }
}

impl Posed for Lagrangian<'_> {
    fn constraints(&self) -> Option<&Rows> {
        Some(&self.rows)
    }

    fn unknown_part(&mut self) -> &mut dyn Operator {
        if self.rows.matrix.is_some() { &mut self.inner } else { self }
    }
}
