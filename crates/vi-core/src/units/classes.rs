//! Components and their two sides, by union–find with a parity on each link.

use std::ops::Range;

use super::Entries;

/// The runs of coordinates that share a class, each with that class.
pub(crate) fn runs(classes: &[u32]) -> impl Iterator<Item = (Range<usize>, usize)> {
    classes.chunk_by(|a, b| a == b).scan(0, |end, run| {
        *end += run.len();
        Some((*end - run.len()..*end, run[0] as usize))
    })
}

/// Each coordinate's class, and the number of classes. A `tied` block lies in one.
pub(super) fn classes<'a>(
    matrix: &impl Entries,
    tied: impl Iterator<Item = &'a Range<usize>>,
) -> (Vec<u32>, usize) {
    // Twice the parent, plus 1 if it is on the other side.
    let mut link: Vec<u32> = (0..matrix.len() as u32).map(|i| 2 * i).collect();
    let mut components = link.len();
    for at in tied.filter(|at| !at.is_empty()) {
        link[at.clone()].fill(2 * at.start as u32);
        components -= at.len() - 1;
    }
    matrix.for_each_stored(|i, j, entry, skew| {
        if components == 1 {
            return;
        }
        let (a, b) = (root(&mut link, i), root(&mut link, j));
        if a / 2 != b / 2 {
            let opposite = skew || is_opposite(matrix, i, j, entry);
            link[a.max(b) as usize / 2] = (a.min(b) & !1) | ((a ^ b ^ u32::from(opposite)) & 1);
            components -= 1;
        }
    });
    // A parent comes before its children, so its class is known by then.
    let mut next = 0;
    for i in 0..link.len() {
        let parent = link[i] as usize / 2;
        link[i] = if parent == i { next } else { link[parent] ^ (link[i] & 1) };
        next += 2 * u32::from(parent == i);
    }
    (link, next as usize)
}

/// Whether an entry joins two sides. Case "an entry lost to a forbidding cost": a row with 0 on the
/// diagonal of a monotone matrix is minus its column, though differences may show only zeros.
fn is_opposite(matrix: &impl Entries, i: usize, j: usize, entry: f64) -> bool {
    let across = entry.signum() * matrix.get(j, i);
    across < 0.0 || (across == 0.0 && matrix.get(j, j) == 0.0)
}

/// Twice the root of a coordinate, plus 1 if that is on the other side. It halves the path there.
#[inline]
fn root(link: &mut [u32], mut i: usize) -> u32 {
    let mut side = 0;
    while link[i] as usize / 2 != i {
        link[i] = link[link[i] as usize / 2] ^ (link[i] & 1);
        side ^= link[i] & 1;
        i = link[i] as usize / 2;
    }
    link[i] | side
}
