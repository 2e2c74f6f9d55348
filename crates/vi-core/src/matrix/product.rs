//! Mx and Mᵀy together: which rows and columns to touch, and on how many threads.

use std::ops::Range;

use bregman::kernels::{Isa, add_scaled, vectorised};

use super::dense::Dense;
use super::kernel::Products;
use super::symmetric::SymmetricProducts;
use super::{Matrix, Storage};

/// The least work, in dense entries, that pays for waking a thread.
const PANEL_COST: f64 = 1e6;
const MAX_PANELS: usize = 32;
/// The entries that a last-level cache can be expected to keep: 24 MB of them.
const CACHED_FLOATS: f64 = 3e6;
/// Below this share of nonzeros in x, picking entries out of a row beats reading all of it.
const GATHER_SHARE: usize = 24;
/// The products with a sparse M or Mᵀ that pay for slicing it.
const SLICE_AFTER: usize = 30;
/// Below this share of nonzeros in y, scattering their rows beats reading all of Mᵀ.
const SCATTER_SHARE: usize = 5;

/// Scratch for the products of one matrix.
///
/// The rows are cut into panels by the matrix alone, and their parts of Mᵀy are added in order, so
/// the result does not depend on the number of threads.
#[derive(Clone, Debug)]
pub(crate) struct Workspace {
    panel_rows: usize,
    partial_sums: Vec<Vec<f64>>,
    support: Vec<usize>,
    /// The products with a sparse M, and with Mᵀ.
    products: [usize; 2],
}

impl Workspace {
    pub fn new(matrix: &Matrix) -> Self {
        // Adding up the parts must stay cheap beside making them.
        let worth = matrix.cost() / PANEL_COST.max(64.0 * matrix.columns as f64);
        let panels = 1 << (worth as usize).clamp(1, MAX_PANELS).ilog2();
        let parts = if panels > 1 && !matrix.is_sparse() { panels } else { 0 };
        Self {
            panel_rows: matrix.rows.div_ceil(panels).next_multiple_of(8),
            partial_sums: vec![vec![0.0; matrix.columns]; parts],
            support: Vec::with_capacity(matrix.columns / GATHER_SHARE),
            products: [0; 2],
        }
    }
}

fn nonzeros(x: &[f64]) -> usize {
    vectorised(
        #[inline(always)]
        || x.iter().filter(|&&x| x != 0.0).count(),
    )
}

/// Does every job, on rayon's threads if there are several.
fn share<J: Send>(jobs: &mut [J], run: impl Fn(&mut J) + Send + Sync) {
    #[cfg(feature = "threads")]
    if rayon::current_num_threads() > 1 {
        use rayon::prelude::*;
        return jobs.par_iter_mut().for_each(run);
    }
    jobs.iter_mut().for_each(run);
}

impl Matrix {
    /// `mx` = Mx and `mty` = Mᵀy, in one pass. A pair of empty slices leaves its product out.
    pub(crate) fn both_products(
        &self,
        workspace: &mut Workspace,
        (x, mx): (&[f64], &mut [f64]),
        (y, mty): (&[f64], &mut [f64]),
    ) {
        let dense = match &self.shared.storage {
            Storage::Dense(dense) => dense,
            Storage::Sparse(sparse) => {
                let mut is_frequent = |side: usize, is_wanted: bool| {
                    workspace.products[side] += usize::from(is_wanted);
                    is_wanted && workspace.products[side] > SLICE_AFTER
                };
                match is_frequent(0, !mx.is_empty() && sparse.len() > 0) {
                    true => sparse.sliced().product(x, mx),
                    false => sparse.product(x, mx),
                }
                return match is_frequent(
                    1,
                    !mty.is_empty() && SCATTER_SHARE * nonzeros(y) > self.rows,
                ) {
                    true => sparse.sliced_transpose(self.columns).product(y, mty),
                    false => sparse.scatter(y, mty),
                };
            }
        };
        // A shorter row has nothing worth skipping.
        if x.len() >= GATHER_SHARE {
            let (used, both) = (nonzeros(x), self.columns > 64 && !y.is_empty());
            let few = used <= self.columns / GATHER_SHARE;
            // Learning that a matrix is symmetric costs as much as many products with so few columns.
            let symmetric = || {
                if few {
                    self.shared.symmetric.get() == Some(&true)
                } else {
                    self.is_symmetric(dense)
                }
            };
            if self.columns > 64 && 3 * (used + nonzeros(y)) < 2 * self.rows && symmetric() {
                self.pass(dense, workspace, (&[], &mut []), (x, mx));
                return self.pass(dense, workspace, (&[], &mut []), (y, mty));
            } else if let Dense::Bytes { entries, .. } = dense
                && both
                && workspace.partial_sums.is_empty()
                && symmetric()
            {
                return Isa::active().run(SymmetricProducts {
                    entries,
                    inputs: [x, y],
                    outputs: [mx, mty],
                });
            } else if few {
                workspace.support.clear();
                workspace.support.extend((0..x.len()).filter(|&j| x[j] != 0.0));
                for (i, out) in mx.iter_mut().enumerate() {
                    *out =
                        workspace.support.iter().fold(0.0, |sum, &j| sum + dense.get(i, j) * x[j]);
                }
                return self.pass(dense, workspace, (&[], &mut []), (y, mty));
            }
        }
        self.pass(dense, workspace, (x, mx), (y, mty));
    }

    /// Adds |M||x| to `out`. Both may be longer than is needed.
    pub(crate) fn add_terms(&self, x: &[f64], out: &mut [f64]) {
        let Storage::Dense(dense) = &self.shared.storage else {
            return self.for_each_entry(|i, j, entry| out[i] += (entry * x[j]).abs());
        };
        for (i, out) in out[..self.rows].iter_mut().enumerate() {
            let terms = x[..self.columns].iter().enumerate().map(|(j, x)| dense.get(i, j) * x);
            *out = terms.fold(*out, |sum, term| sum + term.abs());
        }
    }

    fn is_symmetric(&self, dense: &Dense) -> bool {
        *self.shared.symmetric.get_or_init(|| {
            // In strips, so that the columns being read stay in cache.
            let strip = |from: usize| {
                let columns = from..self.rows.min(from + 32);
                (from..self.rows)
                    .all(|i| columns.clone().all(|j| dense.get(i, j) == dense.get(j, i)))
            };
            self.rows == self.columns && (0..self.rows).step_by(32).all(strip)
        })
    }

    fn pass(
        &self,
        dense: &Dense,
        workspace: &mut Workspace,
        (x, mx): (&[f64], &mut [f64]),
        (y, mty): (&[f64], &mut [f64]),
    ) {
        let Workspace { panel_rows: height, partial_sums, .. } = workspace;
        let isa = Isa::active();
        if partial_sums.is_empty() || (mx.is_empty() && nonzeros(y) <= *height) {
            return self.panel(dense, isa, 0..self.rows, (x, mx), (y, mty));
        }

        let mut panels: [_; MAX_PANELS] = std::array::from_fn(|_| None);
        let mut outputs = mx.chunks_mut(*height);
        for (k, (slot, part)) in panels.iter_mut().zip(&mut *partial_sums).enumerate() {
            let rows = self.rows.min(k * *height)..self.rows.min((k + 1) * *height);
            *slot = Some((rows, outputs.next().unwrap_or_default(), &mut part[..mty.len()]));
        }
        let run = |panel: &mut Option<(Range<usize>, &mut [f64], &mut [f64])>| {
            if let Some((rows, mx, part)) = panel.take() {
                let y = y.get(rows.clone()).unwrap_or_default();
                self.panel(dense, isa, rows, (x, mx), (y, part));
            }
        };
        let used = panels.iter().flatten().count();
        share(&mut panels[..used], run);
        mty.fill(0.0);
        for part in partial_sums {
            add_scaled(mty, 1.0, &part[..mty.len()]);
        }
    }

    /// The products of some rows alone. `mx` and `y` cover just those.
    fn panel(
        &self,
        dense: &Dense,
        isa: Isa,
        rows: Range<usize>,
        (x, mx): (&[f64], &mut [f64]),
        (y, mty): (&[f64], &mut [f64]),
    ) {
        mty.fill(0.0);
        let first = rows.start;
        match dense {
            Dense::Floats(floats) => {
                let row = |i| floats.row(first + i);
                let prefetch = (self.cost() > CACHED_FLOATS).then(|| floats.stride());
                isa.run(Products { row, prefetch, x, mx, y, mty });
            }
            Dense::Bytes { entries, columns } => {
                let row = |i| &entries[(first + i) * columns..][..*columns];
                isa.run(Products { row, prefetch: None, x, mx, y, mty });
            }
        }
    }
}
