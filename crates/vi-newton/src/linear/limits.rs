//! When a factorisation is refused.

use vi_core::{Blocks, Error, Jacobian, Problem};

use crate::cost;
use crate::memory::MemoryLimit;

/// The most that one factorisation may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub memory: MemoryLimit,
    pub operations: f64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { memory: MemoryLimit::default(), operations: f64::INFINITY }
    }
}

impl Limits {
    /// The Jacobian at z, if it is finite and fits in memory.
    pub fn jacobian(
        self,
        problem: &mut Problem<'_>,
        z: &[f64],
        blocks: &Blocks,
    ) -> Result<Option<Jacobian>, Error> {
        if problem.linear_part().is_none()
            && !self.memory.fits(cost::SAMPLED_BYTES * problem.jacobian_cost().1)
        {
            return Ok(None);
        }
        // Indices have 32 bits, and a symmetric pattern may have twice the entries of both borders.
        let fits = |entries: usize| {
            entries <= i32::MAX as usize / 4
                && self.memory.fits(cost::ASSEMBLED_BYTES * entries as f64)
        };
        Ok(problem.jacobian(z, blocks)?.filter(|jacobian| fits(jacobian.stored())))
    }
}

/// There is no factorisation, since it would take at least so many operations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Refusal(pub f64);

pub(crate) const NEVER: Refusal = Refusal(f64::INFINITY);
