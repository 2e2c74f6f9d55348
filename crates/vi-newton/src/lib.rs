//! Newton methods for monotone variational inequalities.
//!
//! | method | F | g | needs |
//! | --- | --- | --- | --- |
//! | [`Barrier`] | any | boxes, simplices and elastic nets | a Jacobian, and factorisations |
//! | [`Pivoting`] | affine and dense | boxes and simplices | a start near the right face |
//! | [`Semismooth`] | any, monotone or not | a box | a Jacobian, and factorisations |
//! | [`Krylov`] | any | any | only evaluations |
//!
//! You step each one yourself, and it proposes points. None gives a verdict: that is for a
//! [`Certifier`](vi_core::Certifier). Shared constraints must have been
//! [lifted](vi_core::Multipliers). Each step is traced through the `log` crate, at the level `debug`.
//!
//! ```
//! use bregman::sets::Bounds;
//! use vi_core::{Affine, Matrix, Problem};
//! use vi_newton::{Barrier, Newton, Step};
//!
//! let matrix = Matrix::from_rows(&[[2.0, 1.0], [-1.0, 2.0]])?;
//! let mut problem = Problem::from_operator(Affine::new(matrix, [-4.0, 3.0])?, Bounds::orthant(2));
//! let mut barrier = Barrier::new(&problem)?.expect("a box is polyhedral");
//! barrier.begin(&[0.0, 0.0]);
//! let point = loop {
//!     match barrier.step(&mut problem)? {
//!         Step::Working | Step::Planned => {}
//!         Step::Point => break barrier.proposal(),
//!         _ => panic!("this problem has a solution"),
//!     }
//! };
//! assert!((point[0] - 2.0).abs() < 1e-14 && point[1] == 0.0);
//! # Ok::<(), vi_core::Error>(())
//! ```

#[macro_use]
mod macros;

mod barrier;
mod border;
mod cost;
mod gmres;
mod krylov;
mod linear;
mod memory;
mod newton;
mod pivoting;
mod semismooth;

pub use barrier::Barrier;
pub use krylov::Krylov;
pub use newton::{Newton, Step, Work};
pub use pivoting::Pivoting;
pub use semismooth::Semismooth;

opaque_debug!(Barrier, Krylov, Pivoting, Semismooth);

/// A new vector of `formula(inputs[i])`.
fn collect<const I: usize>(inputs: [&[f64]; I], formula: impl Fn([f64; I]) -> f64) -> Vec<f64> {
    (0..inputs[0].len()).map(|i| formula(inputs.map(|x| x[i]))).collect()
}
