//! What every iteration implements.

use crate::{Context, Error, State};

/// An iteration. The solver owns the limits, certificates, restarts and observers around it.
pub trait Method {
    /// Prepares to step from `state.current`, where `previous` and `anchor` also stand.
    /// At a restart, `state.step` still holds the last step length.
    fn start(&mut self, context: &mut Context<'_>, state: &mut State) -> Result<(), Error>;

    /// Moves `state.current` to a new point in the domain of g, and evaluates F there.
    fn step(&mut self, context: &mut Context<'_>, state: &mut State) -> Result<(), Error>;

    /// Whether the solver may speed the method up: by restarts from an average of its iterates, by
    /// a geometry fitted to the operator, and by Newton's methods.
    fn restarts(&self) -> bool {
        false
    }

    /// Whether a step leaves F at the new point in `state.current`. If not, the solver evaluates it
    /// when it needs a certificate.
    fn evaluates_iterates(&self) -> bool {
        true
    }
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<M: Method + ?Sized> Method for $pointer {
            fn start(&mut self, context: &mut Context<'_>, state: &mut State) -> Result<(), Error> {
                (**self).start(context, state)
            }
            fn step(&mut self, context: &mut Context<'_>, state: &mut State) -> Result<(), Error> {
                (**self).step(context, state)
            }
            fn restarts(&self) -> bool {
                (**self).restarts()
            }
            fn evaluates_iterates(&self) -> bool {
                (**self).evaluates_iterates()
            }
        }
    )*};
}
forward!(&mut M, Box<M>);
