//! Operators, variational inequalities and their certificates.
//!
//! A [`Problem`] asks for z with ⟨F(z), u − z⟩ + g(u) − g(z) ≥ 0 for all u. F is an [`Operator`]
//! and g a [`Convex`](bregman::Convex). This crate poses problems and [measures](measure) how well
//! a point solves them. It never iterates.
//!
//! ```
//! use bregman::sets::{Product, Simplex};
//! use vi_core::{Bilinear, Matrix, Problem, measure};
//!
//! // Matching pennies: z holds the column player's strategy, then the row player's.
//! let payoffs = Matrix::from_rows(&[[1.0, -1.0], [-1.0, 1.0]])?;
//! let strategies = Product::new().with(Simplex::new(2)).with(Simplex::new(2));
//! let mut problem = Problem::from_operator(Bilinear::new(payoffs), strategies);
//!
//! let z = [1.0, 0.0, 0.5, 0.5];
//! let mut value = [0.0; 4];
//! problem.evaluate(&z, &mut value)?;
//! assert_eq!(measure::gap(problem.g(), &z, &value), Some(1.0));
//! # Ok::<(), vi_core::Error>(())
//! ```
//!
//! # Features
//!
//! All are on by default.
//!
//! | feature | gives | with |
//! | --- | --- | --- |
//! | `serde` | storing a [`Matrix`] | serde |
//! | `threads` | large products on every core, with the same results | rayon |

#![cfg_attr(docsrs, feature(doc_cfg))]

mod affine;
mod bilinear;
mod blocks;
mod certificate;
mod colouring;
mod constraints;
mod derivative;
mod diagnosis;
mod differences;
mod error;
mod errors;
mod format;
mod hints;
mod infeasibility;
mod jacobian;
mod linear_map;
mod matrix;
pub mod measure;
mod multipliers;
mod operator;
mod pairing;
mod probe;
mod problem;
mod reference;
mod units;

pub use affine::Affine;
pub use bilinear::Bilinear;
pub use blocks::Blocks;
pub use certificate::Certifier;
pub use diagnosis::Diagnosis;
pub use error::Error;
pub use errors::Errors;
pub use format::Format;
pub use infeasibility::proves_infeasible;
pub use jacobian::Jacobian;
pub use linear_map::LinearMap;
pub use matrix::Matrix;
pub use multipliers::Multipliers;
pub use operator::Operator;
#[doc(hidden)]
pub use pairing::Pairing;
#[doc(hidden)]
pub use probe::dither;
pub use problem::Problem;
pub use units::{Scaling, Units};

/// A fixed number with no pattern, of either sign and between ½ and 1 in size.
#[deprecated(since = "0.1.2", note = "it serves the solver alone")]
pub fn jitter(index: usize, round: u64) -> f64 {
    dither(index, round)
}
