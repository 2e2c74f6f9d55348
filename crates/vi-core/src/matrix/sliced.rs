//! A sparse matrix laid out for many products, with rows of equal length side by side.
//!
//! In compressed rows the end of each short row is a mispredicted branch, and each sum waits for
//! the last. Here neither happens. Every row still adds its terms from left to right.

use bregman::kernels::parallel::join;

use super::sparse::Sparse;

/// The rows that are summed at once.
const LANES: usize = 4;
/// The entries and rows of a slice. Fewer would not pay for waking a thread.
const SLICE: usize = 1 << 16;

pub(super) struct Sliced(Vec<Slice>);

/// Consecutive rows, in groups of one length. The last of a length repeats a row to fill its lanes.
#[derive(Default)]
struct Slice {
    rows: usize,
    groups: Vec<([u32; LANES], usize)>,
    entries: Vec<([u32; LANES], [f64; LANES])>,
}

impl Sliced {
    pub fn new(matrix: &Sparse) -> Self {
        let (mut slices, mut first, mut size) = (Vec::new(), 0, 0);
        for i in 0..matrix.rows() {
            size += 1 + matrix.row(i).0.len();
            if size >= SLICE || i + 1 == matrix.rows() {
                slices.push(Slice::new(matrix, first, i + 1 - first));
                (first, size) = (i + 1, 0);
            }
        }
        Self(slices)
    }

    /// `out` = Mx.
    pub fn product(&self, x: &[f64], out: &mut [f64]) {
        product(&self.0, x, out);
    }
}

fn product(slices: &[Slice], x: &[f64], out: &mut [f64]) {
    if slices.len() <= 1 {
        return slices.iter().for_each(|slice| slice.product(x, out));
    }
    let (first, second) = slices.split_at(slices.len() / 2);
    let (front, back) = out.split_at_mut(first.iter().map(|slice| slice.rows).sum());
    join(|| product(first, x, front), || product(second, x, back));
}

impl Slice {
    fn new(matrix: &Sparse, first: usize, rows: usize) -> Self {
        let row = |i: u32| matrix.row(first + i as usize);
        let (mut order, mut slice) = (Vec::from_iter(0..rows as u32), Self::default());
        order.sort_by_key(|&i| row(i).0.len());
        let alike = order.chunk_by(|&a, &b| row(a).0.len() == row(b).0.len());
        for group in alike.flat_map(|rows| rows.chunks(LANES)) {
            let group: [u32; LANES] = std::array::from_fn(|lane| group[lane % group.len()]);
            let lanes = group.map(row);
            let entry = |k: usize| (lanes.map(|row| row.0[k]), lanes.map(|row| row.1[k]));
            slice.groups.push((group, lanes[0].0.len()));
            slice.entries.extend((0..lanes[0].0.len()).map(entry));
        }
        Self { rows, ..slice }
    }

    fn product(&self, x: &[f64], out: &mut [f64]) {
        let mut entries = &self.entries[..];
        for (rows, length) in &self.groups {
            let mut sums = [0.0; LANES];
            for (columns, values) in entries.split_off(..*length).unwrap_or_default() {
                (0..LANES).for_each(|lane| sums[lane] += values[lane] * x[columns[lane] as usize]);
            }
            (0..LANES).for_each(|lane| out[rows[lane] as usize] = sums[lane]);
        }
    }
}
