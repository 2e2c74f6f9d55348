//! The operator F.

use crate::{Error, Jacobian};

/// A map F from a space to itself. It may keep state, and it may fail.
///
/// Only [`apply`](Self::apply) is needed. For a closure, see [`Problem::new`](crate::Problem::new).
pub trait Operator {
    /// `out` = F(z).
    ///
    /// Where F is not defined, write NaN or an infinity: the default method then takes a shorter
    /// step. An error ends the solve and reaches its caller.
    fn apply(&mut self, z: &[f64], out: &mut [f64]) -> Result<(), Error>;

    /// The number of coordinates, if only one will do.
    fn dim(&self) -> Option<usize> {
        None
    }

    /// An L with ‖F(x) − F(y)‖ ≤ L‖x − y‖. Only the methods with a constant step ask for it.
    fn lipschitz(&mut self) -> Option<f64> {
        None
    }

    /// Offers H = diag(`diagonal`) + `rank_one`·`rank_one`ᵀ, close to F's Jacobian at z,
    /// and says whether it did. The solver then measures distances with H.
    ///
    /// `diagonal` must be positive. `rank_one` arrives as zeros, and may be used on a box.
    fn curvature(&mut self, _z: &[f64], _diagonal: &mut [f64], _rank_one: &mut [f64]) -> bool {
        false
    }

    /// The matrix K, if F(z) = Kz + q everywhere. The solver can then find the problem's units,
    /// factorise without sampling F, and prove that there is no solution.
    fn linear_part(&self) -> Option<Jacobian> {
        None
    }
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<F: Operator + ?Sized> Operator for $pointer {
            fn apply(&mut self, z: &[f64], out: &mut [f64]) -> Result<(), Error> {
                (**self).apply(z, out)
            }
            fn dim(&self) -> Option<usize> {
                (**self).dim()
            }
            fn lipschitz(&mut self) -> Option<f64> {
                (**self).lipschitz()
            }
            fn curvature(&mut self, z: &[f64], diagonal: &mut [f64], rank_one: &mut [f64]) -> bool {
                (**self).curvature(z, diagonal, rank_one)
            }
            fn linear_part(&self) -> Option<Jacobian> {
                (**self).linear_part()
            }
        }
    )*};
}
forward!(&mut F, Box<F>);

/// A closure as an operator.
pub(crate) struct Closure<F>(pub F);

impl<F: FnMut(&[f64], &mut [f64]) -> Result<(), Error>> Operator for Closure<F> {
    fn apply(&mut self, z: &[f64], out: &mut [f64]) -> Result<(), Error> {
        (self.0)(z, out)
    }
}

/// Checks the two slices that an operator takes.
pub(crate) fn check_lengths(dim: usize, z: &[f64], out: &[f64]) -> Result<(), Error> {
    bregman::Require::length("the point", dim, z.len())?;
    Ok(bregman::Require::length("the operator's output", dim, out.len())?)
}
