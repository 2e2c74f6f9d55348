//! Looking at F near a point.

use crate::Error;

/// A fixed number with no pattern, for a repeatable probe in a random direction. Its size is
/// between ½ and 1, and it has either sign.
#[inline(always)]
pub fn jitter(index: usize, round: u64) -> f64 {
    let seed = (index as u64).wrapping_add(1 + (round << 40)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let bits = (seed ^ (seed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    f64::from_bits((bits & 1 << 63) | 0.5f64.to_bits() | (bits >> 11 & ((1 << 52) - 1)))
}

/// Writes F at its first argument to its second.
pub(crate) type Apply<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]) -> Result<(), Error>;
