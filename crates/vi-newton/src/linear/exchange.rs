//! Turning to LU with exchanges of rows, when pivots on the diagonal of an unsymmetric matrix fail.

use vi_core::dither;

use super::dense::Dense;
use super::factors::{Factors, Shifted};
use super::lu::Lu;
use crate::cost::Price;
use crate::memory::MemoryLimit;

parameters! {
    /// The relative miss of a trial solve at which diagonal pivots have failed.
    unstable: f64 = 1e-4,
    /// Exchanging rows then takes their place, if it costs at most this many times as much.
    dearer: f64 = 30.0,
    /// A matrix of this order is always cheap enough to factorise in full.
    small: usize = 500,
}

/// Whether the factors solve a system whose solution is known to be of ordinary size.
pub(super) fn is_stable(factors: &mut dyn Factors, matrix: Shifted<'_>) -> bool {
    let [mut rhs, mut terms] = [(); 2].map(|()| vec![0.0; matrix.shift.len()]);
    matrix.for_each(|_, i, j, entry| {
        (rhs[i], terms[i]) = (rhs[i] + entry * dither(j, 0), terms[i] + entry.abs())
    });
    let mut x = rhs.clone();
    factors.solve(&mut x);
    matrix.for_each(|_, i, j, entry| rhs[i] -= entry * x[j]);
    rhs.iter().zip(terms).all(|(miss, terms)| miss.abs() <= PARAMETERS.unstable * terms)
}

/// The cheapest factors that exchange rows, unless they cost too much beside those at this price.
pub(super) fn exchanging(
    matrix: Shifted<'_>,
    price: Price,
    memory: MemoryLimit,
) -> Option<Box<dyn Factors>> {
    let most =
        (PARAMETERS.dearer * price.total()).max(Price::dense(PARAMETERS.small, false).total());
    let mut kinds: Vec<Box<dyn Factors>> = vec![Box::new(Dense::new(matrix.shift.len(), None))];
    kinds.extend(Lu::new(matrix.matrix).map(|factors| Box::new(factors) as _));
    kinds.retain(|kind| kind.price().total() <= most && memory.fits(kind.price().bytes));
    kinds.into_iter().min_by(|a, b| a.price().total().total_cmp(&b.price().total()))
}
