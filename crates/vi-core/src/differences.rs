//! A Jacobian from forward differences, whose steps suit each coordinate's own unit.

use bregman::kernels::{all_finite, max_norm};

use crate::colouring::Pattern;
use crate::operator::Entries;
use crate::probe::{Apply, dither};
use crate::{Blocks, Error, Jacobian};

/// The change in F that a difference aims for, relative to F's terms.
const RESPONSE: f64 = 1e-7;
/// A step is tried again, up to so many times, if its response is off by more than this factor.
const RETRIES: usize = 3;
const OFF: f64 = 100.0;
/// A Jacobian is checked by a move of this relative size, and may miss by these shares of the
/// change in a row's terms and of its value.
const CHECK: f64 = 1e-6;
const PLAINLY_WRONG: f64 = 0.05;
const NOISE: f64 = 1e-11;
/// The same for a guess at a dense row, which must be far better than plausible.
const GUESSED_WELL: f64 = 1e-4;

#[derive(Default)]
pub(crate) struct Differences {
    pub pattern: Option<Pattern>,
    /// For each coordinate, the step that it needed when one in proportion to it was too short.
    steps: Vec<f64>,
    /// The entries of each dense row, when they were last found.
    pub dense: Vec<Vec<f64>>,
}

/// F at z, and the size of its terms.
struct Centre<'a> {
    apply: Apply<'a>,
    z: &'a [f64],
    blocks: &'a Blocks,
    value: Vec<f64>,
    terms: Vec<f64>,
    /// The size of a coordinate that is 0.
    unit: f64,
    moved: Vec<f64>,
    probed: Vec<f64>,
}

impl Centre<'_> {
    /// A step of at most this length in coordinate j, to the side that has more room.
    fn step(&self, j: usize, length: f64) -> f64 {
        let (up, down) = (
            self.blocks.bounds().upper()[j] - self.z[j],
            self.z[j] - self.blocks.bounds().lower()[j],
        );
        if up >= down { length.min(0.5 * up) } else { -length.min(0.5 * down) }
    }
}

impl Differences {
    /// The evaluations that a Jacobian takes, and the most entries that it can have.
    pub fn cost(&self, dim: usize) -> (f64, f64) {
        match &self.pattern {
            Some(Pattern { rows, colours, dense }) => {
                let entries =
                    rows.iter().chain(dense.iter().map(|(_, columns)| columns)).map(Vec::len);
                (colours.len() as f64 + 2.0, entries.sum::<usize>() as f64)
            }
            None => (dim as f64 + 2.0, (dim as f64).powi(2)),
        }
    }

    pub fn sample(
        &mut self,
        apply: Apply<'_>,
        z: &[f64],
        blocks: &Blocks,
        entries: &mut Entries,
    ) -> Result<(), Error> {
        let [value, moved, probed] = difference(apply, z, blocks, RESPONSE)?;
        let terms =
            value.iter().zip(&probed).map(|(f, g)| f.abs() + (g - f).abs() / RESPONSE).collect();
        let unit = Some(max_norm(z)).filter(|&unit| unit > 0.0).unwrap_or(1.0);
        let mut centre = Centre { apply, z, blocks, value, terms, unit, moved, probed };
        self.steps.resize(z.len(), 0.0);
        let Some(pattern) = &self.pattern else {
            let every: Vec<usize> = (0..z.len()).collect();
            return every.iter().try_for_each(|&j| {
                colour(&mut centre, &mut self.steps, (&[j], true), |_| &every, entries)
            });
        };
        for columns in &pattern.colours {
            colour(&mut centre, &mut self.steps, (columns, false), |j| &pattern.rows[j], entries)?;
        }
        if pattern.dense.is_empty() { Ok(()) } else { self.sample_dense_rows(&mut centre, entries) }
    }

    /// A dense row is usually linear, or a multiple of its own column, as in a monotone F. Each of
    /// those guesses is tested. Only if both fail does the row take an evaluation for each entry.
    fn sample_dense_rows(
        &mut self,
        centre: &mut Centre<'_>,
        entries: &mut Entries,
    ) -> Result<(), Error> {
        let Self { pattern: Some(pattern), steps, dense } = self else { return Ok(()) };
        let dim = centre.z.len();
        let mut trial = |round| {
            let length = |j: usize| {
                Some(steps[j].max(RESPONSE * centre.z[j].abs()))
                    .filter(|&h| h > 0.0)
                    .unwrap_or(RESPONSE * centre.unit)
            };
            let moved: Vec<f64> = (0..dim)
                .map(|j| centre.z[j] + centre.step(j, length(j) * dither(j, round).powi(2)))
                .collect();
            let mut change = vec![0.0; dim];
            (centre.apply)(&moved, &mut change)?;
            let less = |x: Vec<f64>, y: &[f64]| Vec::from_iter(x.iter().zip(y).map(|(x, y)| x - y));
            Ok::<_, Error>((less(moved, centre.z), less(change, &centre.value)))
        };
        let trials = [trial(6)?, trial(7)?];
        dense.resize(pattern.dense.len(), Vec::new());
        let mut unknown = vec![Vec::new(); dim];
        for ((row, columns), known) in pattern.dense.iter().zip(&mut *dense) {
            let along = |entries: &[f64], shift: &[f64]| {
                columns.iter().zip(entries).map(|(&j, x)| x * shift[j]).sum::<f64>()
            };
            let fits = |entries: &[f64]| {
                let misses = trials.iter().map(|(shift, change)| {
                    (along(entries, shift) - change[*row]).abs() / change[*row].abs()
                });
                // Errors in single entries add up like a random walk.
                !entries.is_empty()
                    && misses
                        .into_iter()
                        .all(|miss| miss * (columns.len() as f64).sqrt() <= GUESSED_WELL)
            };
            let mut mirror = vec![0.0; dim];
            entries
                .iter()
                .filter(|entry| entry.1 == *row)
                .for_each(|entry| mirror[entry.0] = entry.2);
            let mut mirror: Vec<f64> = columns.iter().map(|&j| mirror[j]).collect();
            let factor = trials[0].1[*row] / along(&mirror, &trials[0].0);
            mirror.iter_mut().for_each(|entry| *entry *= factor);
            if !fits(known) {
                *known = if fits(&mirror) { mirror } else { Vec::new() };
            }
            if known.is_empty() {
                columns.iter().for_each(|&j| unknown[j].push(*row));
            }
        }
        let first = entries.len();
        for j in (0..dim).filter(|&j| !unknown[j].is_empty()) {
            colour(centre, steps, (&[j], false), |j| &unknown[j], entries)?;
        }
        for ((row, columns), known) in pattern.dense.iter().zip(dense) {
            if known.is_empty() {
                let mut found = vec![0.0; dim];
                entries[first..]
                    .iter()
                    .filter(|entry| entry.0 == *row)
                    .for_each(|entry| found[entry.1] = entry.2);
                known.extend(columns.iter().map(|&j| found[j]));
            } else {
                entries.extend(columns.iter().zip(&*known).map(|(&j, &entry)| (*row, j, entry)));
            }
        }
        Ok(())
    }
}

/// Finds the `rows` of some columns that share none of them. A column that is `alone` is taken along
/// its simplex, which gives the same Newton step.
fn colour<'r>(
    centre: &mut Centre<'_>,
    lengths: &mut [f64],
    (columns, alone): (&[usize], bool),
    rows: impl Fn(usize) -> &'r Vec<usize>,
    entries: &mut Entries,
) -> Result<(), Error> {
    let z = centre.z;
    for retries in (0..=RETRIES).rev() {
        centre.moved.copy_from_slice(z);
        for &j in columns {
            let length = Some(lengths[j].max(RESPONSE * z[j].abs())).filter(|&h| h > 0.0);
            centre.moved[j] += centre.step(j, length.unwrap_or(RESPONSE * centre.unit));
        }
        let Centre { apply, blocks, value, terms, moved, probed, .. } = centre;
        let mut steps: Vec<f64> = columns.iter().map(|&j| moved[j] - z[j]).collect();
        if alone
            && let Some((at, total)) =
                blocks.simplices().iter().find(|(at, _)| at.contains(&columns[0]))
        {
            let shrink = total / (total + steps[0]);
            moved[at.clone()].iter_mut().for_each(|x| *x *= shrink);
            steps[0] *= shrink;
        }
        apply(moved, probed)?;
        let (first, mut settled) = (entries.len(), true);
        for (&j, &step) in columns.iter().zip(&steps).filter(|(_, step)| **step != 0.0) {
            let mut response = 0f64;
            for &i in rows(j).iter().filter(|&&i| probed[i] != value[i]) {
                entries.push((i, j, (probed[i] - value[i]) / step));
                // A row with no terms has no rounding, so any change in it will do.
                let change = (probed[i] - value[i]).abs() / terms[i];
                response = response.max(if terms[i] > 0.0 { change } else { RESPONSE });
            }
            let coarse = response > OFF * RESPONSE && step.abs() > 2.0 * RESPONSE * z[j].abs();
            if response < RESPONSE / OFF || coarse {
                // A length that never worked is forgotten: against a ball's edge it would grow for ever.
                let factor = if retries > 0 { RESPONSE / response } else { 0.0 };
                lengths[j] = step.abs() * factor.min(1.0 / RESPONSE);
                settled &= retries == 0;
            }
        }
        if settled {
            break;
        }
        entries.truncate(first);
    }
    Ok(())
}

/// F at z, a point at a relative distance of about `length`, and F there.
fn difference(
    apply: Apply<'_>,
    z: &[f64],
    blocks: &Blocks,
    length: f64,
) -> Result<[Vec<f64>; 3], Error> {
    let moved = z.iter().enumerate().map(|(i, z)| z * (1.0 + length * dither(i, 5)));
    let (mut value, mut moved) = (vec![0.0; z.len()], moved.collect::<Vec<_>>());
    let mut probed = value.clone();
    blocks.restore(&mut moved);
    apply(z, &mut value)?;
    apply(&moved, &mut probed)?;
    Ok([value, moved, probed])
}

/// Whether some row of the Jacobian misses a small change in F by a good part of its size.
pub(crate) fn disagrees(
    jacobian: &Jacobian,
    apply: Apply<'_>,
    z: &[f64],
    blocks: &Blocks,
) -> Result<bool, Error> {
    let [value, moved, probed] = difference(apply, z, blocks, CHECK)?;
    let (mut expected, mut allowed) = (vec![0.0; z.len()], vec![0.0; z.len()]);
    jacobian.for_each_entry(|i, j, entry| {
        expected[i] += entry * (moved[j] - z[j]);
        allowed[i] += PLAINLY_WRONG * (entry * CHECK * z[j]).abs();
    });
    let wrong =
        |i: usize| (probed[i] - value[i] - expected[i]).abs() > allowed[i] + NOISE * value[i].abs();
    Ok(all_finite(&probed) && (0..z.len()).any(wrong))
}
