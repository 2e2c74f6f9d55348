//! Where a game's payoffs come from.

use graal::{Matrix, Status};

use super::stakes::Stakes;
use crate::Error;

/// Why the work stops short.
pub(crate) enum Halt {
    Stopped(Status),
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

/// Is asked during long work whether to stop.
pub(crate) type Poll<'a> = &'a mut dyn FnMut() -> Result<(), Halt>;

/// A game's matrix, which may be too large to form. Pairs are in the order (columns, rows).
pub(crate) trait Payoffs {
    /// The replies to add in a round, as a share of the strategies in use.
    const EAGERNESS: f64;
    /// The gap to which a part is solved, as a share of the whole game's.
    const ACCURACY: f64;

    fn shape(&self) -> [usize; 2];
    /// The range of the payoffs, or a lower bound on it.
    fn range(&self) -> f64;
    /// What is in play, where that may be far less than the range.
    fn stakes(&self) -> Option<&Stakes> {
        None
    }
    /// Whether the whole game is a better buy than a part with this many entries.
    fn prefers_whole(&self, entries: f64) -> bool;
    /// The most entries of a part that is worth copying out of the whole. 0 says that none is.
    fn longest_shortlist(&self) -> f64 {
        0.0
    }
    fn whole(&mut self, poll: Poll<'_>) -> Result<Matrix, Halt>;
    fn part(&mut self, chosen: &[Vec<usize>; 2], poll: Poll<'_>) -> Result<Matrix, Halt>;
    /// `out` = (Mᵀy, −Mx), for z = (x, y).
    fn evaluate(&mut self, z: &[f64], out: &mut [f64], poll: Poll<'_>) -> Result<(), Halt>;
}

/// The result of work that nothing was allowed to stop.
pub(crate) fn unhurried<T>(result: Result<T, Halt>) -> Result<T, Error> {
    result.map_err(|halt| match halt {
        Halt::Failed(error) => error,
        Halt::Stopped(_) => Error::Empty("the work stopped before it had a result"),
    })
}
