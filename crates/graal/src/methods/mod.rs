//! The iterations.
//!
//! | method | evaluations a step | step length |
//! | --- | --- | --- |
//! | [`Checked`], the default | 1 | finds its own |
//! | [`Fixed`], B-GRAAL | 1 | σφ/(2L) |
//! | [`Adaptive`], B-aGRAAL | 1 | from differences of F |
//! | [`ProximalGradient`] | 1 | σ/L |
//! | [`Extragradient`], [`ForwardBackwardForward`] | 2 | 0.9σ/L |
//! | [`Popov`], [`ForwardReflectedBackward`] | 1 | 0.45σ/L |
//! | [`ReflectedGradient`] | 1 | 0.4σ/L |
//! | [`AnchoredExtragradient`] | 2 | 0.5σ/L |
//!
//! σ is the geometry's strong convexity, and L is [`Operator::lipschitz`](crate::Operator::lipschitz).
//! Where the operator has none, L is estimated at the start, which guarantees nothing. Each method
//! with a constant step also takes one from the caller.

mod adaptive;
mod anchored_extragradient;
mod checked;
mod constant_step;
mod extragradient;
mod fixed;
mod forward_backward_forward;
mod forward_reflected_backward;
mod golden;
mod popov;
mod proximal_gradient;
mod reflected_gradient;

pub use crate::method::Method;
pub use adaptive::Adaptive;
pub use anchored_extragradient::AnchoredExtragradient;
pub use checked::Checked;
pub use extragradient::Extragradient;
pub use fixed::Fixed;
pub use forward_backward_forward::ForwardBackwardForward;
pub use forward_reflected_backward::ForwardReflectedBackward;
pub use popov::Popov;
pub use proximal_gradient::ProximalGradient;
pub use reflected_gradient::ReflectedGradient;
