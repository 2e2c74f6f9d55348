//! The measures by which a solve follows its progress.

use bregman::kernels::parallel::sweep;
use bregman::kernels::{clamp, smaller};

use crate::Blocks;

/// How far a point is from a solution.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Errors {
    /// The certificate, which is the worst of the rows' errors. It lies between 0 and 1.
    pub error: f64,
    /// The residuals, each weighted by how far its coordinate can go with it, and added up.
    pub gap: f64,
    /// The rows' terms, weighted by the coordinates. The gap over this is an average error.
    pub stakes: f64,
}

impl Errors {
    /// Those of z but for the certificate, from the `net` value of F and its `terms`.
    pub(crate) fn totals(blocks: &Blocks, z: &[f64], net: &[f64], terms: &[f64]) -> Self {
        let rows = [z, net, blocks.bounds().lower(), blocks.bounds().upper(), terms];
        let [gap, stakes] = sweep(
            rows,
            [],
            #[inline(always)]
            |[z, f, l, u, terms], []| {
                let (extent, room) =
                    ((z - clamp(0.0, l, u)).abs(), (z - if f > 0.0 { l } else { u }).abs());
                [f.abs() * smaller(extent, room), terms * extent]
            },
        );
        Self { error: 1.0, gap, stakes }
    }
}
