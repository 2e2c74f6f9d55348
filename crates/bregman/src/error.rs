//! The crate's error, and the checks that raise it.

/// Why a set, function or geometry could not be built or applied.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A vector has the wrong length.
    #[error("{what} has length {found}, but {expected} was expected")]
    Dimension {
        /// The vector's role.
        what: &'static str,
        /// The length it should have.
        expected: usize,
        /// The length it has.
        found: usize,
    },
    /// A number is outside its range.
    #[error("{what} must be {expected}, but is {value}")]
    Parameter {
        /// The number's role.
        what: &'static str,
        /// The range it should be in.
        expected: &'static str,
        /// The number.
        value: f64,
    },
    /// An entry of a vector is outside its range.
    #[error("{what} must be {expected}, but is {value} at index {index}")]
    Entry {
        /// The vector's role.
        what: &'static str,
        /// The range the entry should be in.
        expected: &'static str,
        /// The entry's position, from 0.
        index: usize,
        /// The entry.
        value: f64,
    },
    /// A lower bound is above its upper bound.
    #[error("the lower bound {lower} is above the upper bound {upper} at index {index}")]
    CrossedBounds {
        /// The coordinate, from 0.
        index: usize,
        /// Its lower bound.
        lower: f64,
        /// Its upper bound.
        upper: f64,
    },
    /// Vectors of this length do not fit in memory.
    #[error("{dim} coordinates do not fit in memory")]
    TooLarge {
        /// The length.
        dim: usize,
    },
    /// The set has no points.
    #[error("the set is empty: {0}")]
    EmptySet(&'static str),
    /// The geometry has no proximal map for this set or function.
    #[error("the {geometry} geometry works only on {supported}")]
    Unsupported {
        /// The geometry's name.
        geometry: &'static str,
        /// What it does work on.
        supported: &'static str,
    },
    /// A user's own map failed.
    #[error(transparent)]
    Custom(Box<dyn std::error::Error + Send + Sync>),
}

/// Checks of arguments, which give the same errors as the built-in sets do.
///
/// A value of this type is a range of numbers. In each check, `what` names the argument.
///
/// ```
/// use bregman::Require;
///
/// let error = Require::POSITIVE.of("the radius", -1.0).unwrap_err();
/// assert_eq!(error.to_string(), "the radius must be positive and finite, but is -1");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Require {
    expected: &'static str,
    above: f64,
    zero_allowed: bool,
}

impl Require {
    /// Any number but NaN and the infinities.
    pub const FINITE: Self =
        Self { expected: "finite", above: f64::NEG_INFINITY, zero_allowed: true };
    /// The finite numbers above 0.
    pub const POSITIVE: Self =
        Self { expected: "positive and finite", above: 0.0, zero_allowed: false };
    /// The finite numbers from 0 up.
    pub const NON_NEGATIVE: Self =
        Self { expected: "finite and not negative", above: 0.0, zero_allowed: true };

    #[inline(always)]
    fn holds(self, x: f64) -> bool {
        ((x > self.above) & (x < f64::INFINITY)) | (self.zero_allowed & (x == 0.0))
    }

    /// Gives `value` back if it is in the range, and otherwise [`Error::Parameter`].
    pub fn of(self, what: &'static str, value: f64) -> Result<f64, Error> {
        let expected = self.expected;
        if self.holds(value) { Ok(value) } else { Err(Error::Parameter { what, expected, value }) }
    }

    /// Gives [`Error::Entry`] for the first of `values` that is outside the range.
    pub fn of_each(self, what: &'static str, values: &[f64]) -> Result<(), Error> {
        if crate::kernels::sum([values], |[x]| if self.holds(x) { 0.0 } else { 1.0 }) == 0.0 {
            return Ok(());
        }
        Self::each(what, self.expected, values, |x| self.holds(x))
    }

    /// The same for a condition of your own, which `expected` puts in words.
    pub fn each(
        what: &'static str,
        expected: &'static str,
        values: &[f64],
        holds: impl Fn(f64) -> bool,
    ) -> Result<(), Error> {
        match values.iter().position(|&x| !holds(x)) {
            Some(index) => Err(Error::Entry { what, expected, index, value: values[index] }),
            None => Ok(()),
        }
    }

    /// Gives `dim` back if a few vectors of that length can be allocated, and otherwise
    /// [`Error::TooLarge`], where the allocation itself would abort.
    pub fn memory(dim: usize) -> Result<usize, Error> {
        let fits = dim < 1 << 24 || Vec::<[f64; 8]>::new().try_reserve_exact(dim).is_ok();
        if fits { Ok(dim) } else { Err(Error::TooLarge { dim }) }
    }

    /// Gives [`Error::Dimension`] if the two lengths differ.
    pub fn length(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
        if expected == found { Ok(()) } else { Err(Error::Dimension { what, expected, found }) }
    }
}

/// Checks the two slices that every proximal map takes.
pub(crate) fn check_prox(dim: usize, input: &[f64], out: &[f64]) -> Result<(), Error> {
    Require::length("the input", dim, input.len())?;
    Require::length("the output", dim, out.len())
}
