//! The units in which a matrix is balanced.
//!
//! Measuring a coordinate in other units scales its row and its column alike. The sizes found here
//! follow such a change, so whatever is computed in them owes nothing to the caller's choice.

mod classes;
mod equilibrate;
mod levels;
mod sizes;

use std::ops::Range;

pub(crate) use equilibrate::Fit;
pub use levels::Scaling;
pub(crate) use sizes::Sizes;

/// People write 10²⁰ for infinity. This is a little less, since rows get scaled.
pub(crate) const INFINITE: f64 = 1e17;

/// A square matrix, as the search for its units reads it.
pub(crate) trait Entries {
    fn len(&self) -> usize;
    fn get(&self, row: usize, column: usize) -> f64;
    /// Visits the entries that are not 0. If the flag is set, the entry stands for two: itself
    /// above the diagonal, and its negative below.
    fn for_each_stored(&self, visit: impl FnMut(usize, usize, f64, bool));
}

/// A size for each coordinate, such that the rows of diag(size)·|J|·diag(size) add up to about 1.
///
/// That leaves some freedom. Coordinates that J does not connect form separate *components*. Within
/// one, J may join two *sides* with opposite signs, as it does quantities and prices, and one side
/// can then grow while the other shrinks. A side of a component is a *class*.
#[derive(Clone, Debug)]
pub struct Units {
    size: Vec<f64>,
    /// Twice the component, plus the side.
    class: Vec<u32>,
    classes: usize,
    /// The parts of each row's sum that lie on its own side and on the other.
    sums: Vec<[f64; 2]>,
}

impl Units {
    /// Each `tied` block lies in one class, and each `uniform` one has one size.
    pub(crate) fn new(
        matrix: &impl Entries,
        [tied, uniform]: [&[Range<usize>]; 2],
        fit: Fit,
    ) -> Self {
        let (class, classes) = classes::classes(matrix, tied.iter());
        let (size, sums) = equilibrate::equilibrate(matrix, &class, uniform, fit);
        Self { size, class, classes, sums }
    }

    /// The size of each coordinate.
    pub fn size(&self) -> &[f64] {
        &self.size
    }

    /// The runs of coordinates that share a class, each with that class: twice its component, plus
    /// 0 or 1 for its side. If any signs on J's rows make it symmetric, those of the sides do.
    pub fn classes(&self) -> impl Iterator<Item = (Range<usize>, usize)> {
        classes::runs(&self.class)
    }
}

/// The nearest power of two to a positive number. Scaling by one loses no digit.
pub(crate) fn power_of_two(x: f64) -> f64 {
    f64::from_bits((x * std::f64::consts::SQRT_2).to_bits() & (0x7FF << 52))
}

/// The number that has this share of the others below it, or 0 if there are none.
pub(crate) fn quantile(values: &mut [f64], share: f64) -> f64 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((share * last as f64) as usize, f64::total_cmp).1
}
