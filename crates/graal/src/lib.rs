//! A solver for monotone variational inequalities: find z with ⟨F(z), u − z⟩ + g(u) − g(z) ≥ 0 for
//! all u.
//!
//! [`solve`] needs no step size, no Lipschitz constant and no start. [`Solver`] has the options.
//!
//! ```
//! use graal::geometry::Entropy;
//! use graal::sets::Simplex;
//! use graal::{Problem, Solver};
//!
//! // Share traffic among three roads, so that all take equally long.
//! let delay = |z: &[f64], out: &mut [f64]| out.copy_from_slice(&[z[0], 2.0 * z[1], 2.0 * z[2]]);
//!
//! let solution = graal::solve(Problem::new(delay, Simplex::new(3)))?;
//! assert!(solution.is_converged());
//! assert!((solution.point[0] - 0.5).abs() < 1e-7);
//!
//! let solver = Solver::new().geometry(Entropy).tolerance(1e-10);
//! let solution = solver.solve(Problem::new(delay, Simplex::new(3)))?;
//! assert!((solution.point[0] - 0.5).abs() < 1e-9);
//! # Ok::<(), graal::Error>(())
//! ```
//!
//! The default method is a Bregman golden ratio algorithm with the energy step and restarts. The
//! algorithms of Tam and Uteda, as printed, and the classical baselines are in [`methods`].
//!
//! # Features
//!
//! All are on by default.
//!
//! | feature | gives | with |
//! | --- | --- | --- |
//! | `newton` | the [finish](Settings::finish), for ill-conditioned problems and proofs of infeasibility | faer |
//! | `psd-cone` | `sets::PsdCone` | faer |
//! | `serde` | storing settings, traces and results | serde |
//! | `threads` | large products on every core, with the same results | rayon |

#![cfg_attr(docsrs, feature(doc_cfg))]
// The full build finds dead code. Here some only lacks its caller.
#![cfg_attr(not(all(feature = "newton", feature = "serde")), allow(dead_code))]

mod budget;
mod clock;
pub mod columns;
mod context;
mod driver;
mod error;
mod fitted;
mod incumbent;
mod merit;
mod method;
pub mod methods;
mod monotonicity;
mod names;
mod observe;
mod probe;
mod run;
mod settings;
mod sides;
mod solution;
mod solver;
mod stages;
mod start;
mod state;
mod stopping;

pub use bregman::{Convex, Geometry, Point, Shape, functions, geometry, sets};
pub use vi_core::{
    Affine, Bilinear, Diagnosis, Jacobian, LinearMap, Matrix, Operator, Problem, measure,
};

pub use context::Context;
pub use error::Error;
pub use method::Method;
pub use names::{GeometryName, MethodName};
pub use observe::{Observer, Progress, Record, Trace};
pub use run::Run;
pub use settings::Settings;
pub use solution::{Report, Solution, StageName, Status};
pub use solver::Solver;
pub use state::{Iterate, State};

/// The error of [`sets`], [`functions`] and [`geometry`], which your own [`Convex`] returns too.
pub type ConvexError = bregman::Error;
/// The error of [`Problem`] and [`Matrix`], which your own [`Operator`] returns too.
pub type ProblemError = vi_core::Error;

/// Solves a problem with the default method and settings.
///
/// An `Ok` holds the best point found. Only [`Status::Converged`] says that it is a solution.
pub fn solve(problem: Problem<'_>) -> Result<Solution, Error> {
    Solver::new().solve(problem)
}
