//! LDLᵀ factors whose columns are too short for dense matrix products to pay.
//!
//! A barrier path factorises one pattern many times. So the place of every update is looked up
//! once, and neighbouring columns with the same rows, a *supernode*, make their updates together.

use std::ops::Range;

use bregman::kernels::vectorised;

use super::factors::{LEAST_PIVOT, REPLACEMENT};

/// The width from which it pays to gather the rows of a supernode for a solve.
const WIDE: usize = 4;

/// The pattern of L by columns. Each begins with its pivot, and its rows are in order.
pub(super) struct Short {
    pub starts: Vec<u32>,
    pub rows: Vec<u32>,
    supernodes: Vec<Range<usize>>,
    /// For each supernode, the place of each product of two of the rows below it.
    targets: Vec<u32>,
}

/// The supernodes, from each column's parent in the elimination tree and its length.
pub(super) fn supernodes(parents: &[i32], counts: &[u32]) -> Vec<Range<usize>> {
    let mut supernodes: Vec<Range<usize>> = Vec::new();
    for j in 0..counts.len() {
        let follows = j > 0 && parents[j - 1] == j as i32 && counts[j - 1] == counts[j] + 1;
        let first = supernodes.pop_if(|_| follows).map_or(j, |last| last.start);
        supernodes.push(first..j + 1);
    }
    supernodes
}

/// How many places of updates these supernodes must keep.
pub(super) fn updates(supernodes: &[Range<usize>], counts: &[u32]) -> f64 {
    supernodes.iter().map(|at| f64::from(counts[at.end - 1])).map(|n| 0.5 * n * (n - 1.0)).sum()
}

impl Short {
    pub fn new([starts, rows]: [Vec<u32>; 2], supernodes: Vec<Range<usize>>) -> Self {
        let this = Self { starts, rows, supernodes, targets: Vec::new() };
        let mut targets = Vec::new();
        for supernode in &this.supernodes {
            let last = this.column(supernode.end - 1);
            let below = &this.rows[last.start + 1..last.end];
            for (k, &column) in below.iter().enumerate() {
                let mut at = this.column(column as usize);
                targets.extend(below[k..].iter().map(|&row| this.find(&mut at, row)));
            }
        }
        Self { targets, ..this }
    }

    #[inline(always)]
    fn column(&self, j: usize) -> Range<usize> {
        self.starts[j] as usize..self.starts[j + 1] as usize
    }

    /// The place of a row in what is left of a column, which then begins after it.
    #[inline(always)]
    fn find(&self, left: &mut Range<usize>, row: u32) -> u32 {
        // No row is nearer the front or the back than its number allows, and in a column that is
        // full, as the last ones are, that settles it.
        let (front, back) = (self.rows[left.start], self.rows[left.end - 1]);
        let latest = (left.start + (row - front) as usize).min(left.end - 1);
        let earliest = (left.end - 1).saturating_sub((back - row) as usize).max(left.start);
        left.start = earliest + self.rows[earliest..latest].partition_point(|&other| other < row);
        left.start += 1;
        left.start as u32 - 1
    }

    /// Turns the lower triangle in `values` into its factors. Returns how many pivots had to be
    /// corrected, or nothing if one is not finite.
    pub fn factorise(&self, values: &mut [f64], signs: &[i8], room: &mut [f64]) -> Option<usize> {
        vectorised(
            #[inline(always)]
            || self.eliminate(values, signs, room),
        )
    }

    /// Solves LDLᵀx = b in place.
    pub fn solve(&self, values: &[f64], x: &mut [f64], room: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || {
                self.forward(values, x, room);
                self.backward(values, x, room);
            },
        );
    }

    #[inline(always)]
    fn eliminate(&self, values: &mut [f64], signs: &[i8], sums: &mut [f64]) -> Option<usize> {
        let (mut corrected, mut targets) = (0, &self.targets[..]);
        for supernode in &self.supernodes {
            for j in supernode.clone() {
                let at = self.column(j);
                let (earlier, column) = values[..at.end].split_at_mut(at.start);
                self.subtract(earlier, supernode.start..j, column);
                let sign = f64::from(signs[j]);
                if sign * column[0] <= LEAST_PIVOT {
                    (column[0], corrected) = (sign * REPLACEMENT, corrected + 1);
                }
                let inverse = column[0].is_finite().then(|| 1.0 / column[0])?;
                column[1..].iter_mut().for_each(|entry| *entry *= inverse);
            }

            let last = self.column(supernode.end - 1);
            let (done, later) = values.split_at_mut(last.end);
            for len in (1..last.len()).rev() {
                let places;
                (places, targets) = targets.split_at(len);
                let places = places.iter().map(|&place| place as usize - last.end);
                if supernode.len() == 1 {
                    let tail = &done[last.end - len..];
                    let weight = done[last.start] * tail[0];
                    places.zip(tail).for_each(|(place, entry)| later[place] -= weight * entry);
                } else {
                    sums[..len].fill(0.0);
                    self.subtract(done, supernode.clone(), &mut sums[..len]);
                    places.zip(&*sums).for_each(|(place, sum)| later[place] += sum);
                }
            }
        }
        Some(corrected)
    }

    /// Subtracts what these columns of a supernode add to the column whose rows are their last ones.
    #[inline(always)]
    fn subtract(&self, values: &[f64], mut columns: Range<usize>, out: &mut [f64]) {
        let len = out.len();
        let tail = |j: usize| {
            let at = self.column(j);
            let tail = &values[at.end - len..][..len];
            (values[at.start] * tail[0], tail)
        };
        while columns.len() >= 4 {
            let j = columns.start;
            let [(a, p), (b, q), (c, r), (d, s)] = [tail(j), tail(j + 1), tail(j + 2), tail(j + 3)];
            for i in 0..len {
                out[i] -= (a * p[i] + b * q[i]) + (c * r[i] + d * s[i]);
            }
            columns.start += 4;
        }
        for j in columns {
            let (weight, tail) = tail(j);
            out.iter_mut().zip(tail).for_each(|(out, entry)| *out -= weight * entry);
        }
    }

    /// x = (LD)⁻¹x.
    #[inline(always)]
    fn forward(&self, values: &[f64], x: &mut [f64], dense: &mut [f64]) {
        for supernode in &self.supernodes {
            let first = self.column(supernode.start);
            let rows = self.rows[first.clone()].iter().map(|&i| i as usize);
            if supernode.len() < WIDE {
                for j in supernode.clone() {
                    let (at, known) = (self.column(j), x[j]);
                    let below = self.rows[at.start + 1..at.end].iter().zip(&values[at.start + 1..]);
                    x[j] = known / values[at.start];
                    below.for_each(|(&i, entry)| x[i as usize] -= entry * known);
                }
                continue;
            }
            let dense = &mut dense[..first.len()];
            dense.iter_mut().zip(rows.clone()).for_each(|(dense, i)| *dense = x[i]);
            for (k, j) in supernode.clone().enumerate() {
                let (column, known) = (&values[self.column(j)], dense[k]);
                dense[k] = known / column[0];
                dense[k + 1..].iter_mut().zip(&column[1..]).for_each(|(x, l)| *x -= l * known);
            }
            dense.iter().zip(rows).for_each(|(&dense, i)| x[i] = dense);
        }
    }

    /// x = L⁻ᵀx.
    #[inline(always)]
    fn backward(&self, values: &[f64], x: &mut [f64], dense: &mut [f64]) {
        for supernode in self.supernodes.iter().rev() {
            if supernode.len() < WIDE {
                for j in supernode.clone().rev() {
                    let at = self.starts[j] as usize + 1..self.starts[j + 1] as usize;
                    // The nearest rows come last, since they were the last to be found.
                    let below = self.rows[at.clone()].iter().zip(&values[at]).rev();
                    x[j] = below.fold(x[j], |sum, (&i, entry)| sum - entry * x[i as usize]);
                }
                continue;
            }
            let rows = &self.rows[self.column(supernode.start)];
            let dense = &mut dense[..rows.len()];
            dense.iter_mut().zip(rows).for_each(|(dense, &i)| *dense = x[i as usize]);
            for (k, j) in supernode.clone().enumerate().rev() {
                dense[k] -= dot(&values[self.column(j)][1..], &dense[k + 1..]);
                x[j] = dense[k];
            }
        }
    }
}

/// A dot product that is inlined, since most are too short to choose instructions for.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_first, a), (b_first, b)) = (a.as_rchunks::<4>(), b.as_rchunks::<4>());
    let mut lanes = [0.0; 4];
    for (a, b) in a.iter().zip(b).rev() {
        (0..4).for_each(|k| lanes[k] += a[k] * b[k]);
    }
    let sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    a_first.iter().zip(b_first).rev().fold(sum, |sum, (a, b)| sum + a * b)
}
