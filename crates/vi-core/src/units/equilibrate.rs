//! Sizes that bring the sums of a matrix's rows to about 1.

use std::ops::Range;

use bregman::kernels::{add_scaled, dot, max_norm, maximum};

use super::Entries;

/// Balancing ends when each sum is within the first factor of 1, or after so many rounds within the
/// second, or in any case after the most rounds. Case "many leaves": a row whose neighbours have no
/// others cannot be balanced, and each further round would only drive their sizes apart.
const EARLY: (usize, f64) = (4, 1.3);
const LATE: (usize, f64) = (6, 4.0);
/// The most steps in the fit of logarithms.
const FIT_STEPS: usize = 30;

/// How far the logarithms are fitted, for a matrix with a gap in its diagonal.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fit {
    /// For a metric. A closer fit lets sizes drift across the matrix to suit a few diagonal entries,
    /// which can cost a nearly linear program ten times the iterations.
    Rough,
    /// A cluster that hangs by one entry can be off by the miss times all its entries.
    Close,
}

impl Fit {
    /// The fit ends when no row's mean miss is over so many bits.
    fn miss(self) -> f64 {
        if self == Self::Rough { 0.5 } else { 0.02 }
    }
}

/// The sizes, which are the same throughout each `uniform` block. Then the sums on each row's own
/// side and on the other, as the mean of the row's and the column's.
pub(super) fn equilibrate(
    matrix: &impl Entries,
    class: &[u32],
    uniform: &[Range<usize>],
    fit: Fit,
) -> (Vec<f64>, Vec<[f64; 2]>) {
    // Balancing has many fixed points, so its start must already follow the caller's units.
    let diagonal = (0..matrix.len()).map(|i| Some(matrix.get(i, i).abs()).filter(|&d| d > 0.0));
    let from_diagonal: Option<Vec<f64>> = diagonal.map(|d| Some(1.0 / d?.sqrt())).collect();
    let mut size = from_diagonal.unwrap_or_else(|| fit_logarithms(matrix, class, fit));
    for at in uniform {
        let mean = size[at.clone()].iter().map(|size| size.ln()).sum::<f64>() / at.len() as f64;
        size[at.clone()].fill(mean.exp());
    }
    let mut sums = vec![[0.0; 2]; size.len()];
    for round in 0.. {
        size.iter_mut().for_each(|size| *size = size.clamp(1e-150, 1e150));
        sums.fill([0.0; 2]);
        matrix.for_each_stored(|i, j, entry, skew| {
            let part = entry.abs() * size[i] * size[j] * if skew { 1.0 } else { 0.5 };
            let side = (class[i] ^ class[j]) as usize & 1;
            sums[i][side] += part;
            sums[j][side] += part;
        });
        for at in uniform {
            let most = sums[at.clone()]
                .iter()
                .fold([0f64; 2], |most, sums| [most[0].max(sums[0]), most[1].max(sums[1])]);
            sums[at.clone()].fill(most);
        }
        let totals = sums.iter().map(|[own, other]| own + other);
        let slack = if round < EARLY.0 { EARLY.1 } else { LATE.1 };
        if round == LATE.0
            || totals.clone().all(|sum| sum == 0.0 || (1.0 / slack..slack).contains(&sum))
        {
            break;
        }
        size.iter_mut()
            .zip(totals)
            .filter(|(_, sum)| *sum > 0.0)
            .for_each(|(size, sum)| *size /= sum.sqrt());
    }
    // A coordinate that the matrix does not touch moves as freely as any other of its class, or of all.
    let mut freest = vec![0f64; class.iter().max().map_or(0, |&last| last as usize + 1)];
    let touched = |i: &usize| sums[*i] != [0.0; 2];
    (0..size.len())
        .filter(touched)
        .for_each(|i| freest[class[i] as usize] = freest[class[i] as usize].max(size[i]));
    let of_all = Some(maximum(&freest)).filter(|&size| size > 0.0).unwrap_or(1.0);
    for i in (0..size.len()).filter(|i| !touched(i)) {
        size[i] = Some(freest[class[i] as usize]).filter(|&size| size > 0.0).unwrap_or(of_all);
    }
    (size, sums)
}

/// log₂|x|, to within 0.09.
fn rough_log(x: f64) -> f64 {
    x.abs().to_bits() as i64 as f64 / (1u64 << 52) as f64 - 1023.0
}

/// The same fit with one size for a whole class. Conjugate gradients would be slow to find that.
fn fit_by_class(matrix: &impl Entries, class: &[u32]) -> Vec<f64> {
    // For each component, the count and the sum of the logarithms on each side and across.
    let components = class.iter().max().map_or(0, |&last| last as usize / 2 + 1);
    let mut sums = vec![[[0.0; 2]; 3]; components];
    matrix.for_each_stored(|i, j, entry, _| {
        let kind = if class[i] == class[j] { class[i] as usize % 2 } else { 2 };
        let [count, sum] = &mut sums[class[i] as usize / 2][kind];
        (*count, *sum) = (*count + 1.0, *sum + rough_log(entry));
    });
    let of_class = |&class: &u32| {
        let (sums, side) = (sums[class as usize / 2], class as usize % 2);
        let [own, other, across] =
            [side, 1 - side, 2].map(|k| (sums[k][0] > 0.0).then(|| sums[k][1] / sums[k][0]));
        match (own, other, across) {
            (Some(own), ..) => -own / 2.0,
            (None, Some(other), Some(across)) => other / 2.0 - across,
            _ => -across.unwrap_or(0.0) / 2.0,
        }
    };
    class.iter().map(of_class).collect()
}

/// Curtis and Reid's sizes, which bring the logarithms of the entries nearest 0 by least squares.
/// Conjugate gradients find them.
fn fit_logarithms(matrix: &impl Entries, class: &[u32], fit: Fit) -> Vec<f64> {
    let zeros = || vec![0.0; matrix.len()];
    let (mut logs, mut residual, mut counts) = (fit_by_class(matrix, class), zeros(), zeros());
    matrix.for_each_stored(|i, j, entry, _| {
        for k in [i, j] {
            residual[k] -= rough_log(entry) + logs[i] + logs[j];
            counts[k] += 1.0;
        }
    });
    let (mut direction, mut image, mut mean, mut previous) = (zeros(), zeros(), zeros(), 1.0);
    for _ in 0..FIT_STEPS {
        bregman::kernels::map(&mut mean, [&residual, &counts], |[r, count]| r / count.max(1.0));
        if max_norm(&mean) < fit.miss() {
            break;
        }
        let weight = dot(&mean, &residual);
        bregman::kernels::scale(&mut direction, weight / std::mem::replace(&mut previous, weight));
        add_scaled(&mut direction, 1.0, &mean);
        image.fill(0.0);
        matrix.for_each_stored(|i, j, _, _| {
            let sum = direction[i] + direction[j];
            image[i] += sum;
            image[j] += sum;
        });
        let length = weight / dot(&direction, &image);
        add_scaled(&mut logs, length, &direction);
        add_scaled(&mut residual, -length, &image);
    }
    logs.into_iter().map(f64::exp2).collect()
}
