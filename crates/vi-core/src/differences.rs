//! F's Jacobian: the caller's, or one from differences.

use bregman::Require;
use bregman::kernels::{all_finite, max_norm};

use crate::probe::{Apply, jitter};
use crate::{Blocks, Error, Jacobian, Matrix};

/// The change in F that a difference aims for, relative to F's terms.
const RESPONSE: f64 = 1e-7;

type Given<'a> = Box<dyn FnMut(&[f64]) -> Result<Matrix, Error> + 'a>;

#[derive(Default)]
pub(crate) struct Derivative<'a> {
    pub given: Option<Given<'a>>,
    pattern: Option<Pattern>,
    /// For each coordinate, the step that it needed when one in proportion to it was too short.
    steps: Vec<f64>,
    /// The [parts](crate::units::parts) that the last Jacobian showed, if there was one.
    pub parts: Vec<u32>,
}

struct Pattern {
    /// The rows that each column touches.
    rows: Vec<Vec<usize>>,
    /// Sets of columns that share no row, so that one evaluation serves a whole set.
    colours: Vec<Vec<usize>>,
}

impl Derivative<'_> {
    /// Colours the columns greedily, as Curtis, Powell and Reid do.
    pub fn set_pattern(&mut self, pattern: &Matrix) {
        let dim = pattern.rows();
        let mut rows = vec![Vec::new(); dim];
        pattern.for_each_entry(|i, j, _| rows[j].push(i));
        let (mut colours, mut used_in_row) = (Vec::<Vec<usize>>::new(), vec![Vec::new(); dim]);
        let mut barred_for = vec![usize::MAX; dim];
        for (j, rows) in rows.iter().enumerate().filter(|(_, rows)| !rows.is_empty()) {
            rows.iter().flat_map(|&i| &used_in_row[i]).for_each(|&c: &usize| barred_for[c] = j);
            let colour = (0..colours.len()).find(|&c| barred_for[c] != j).unwrap_or(colours.len());
            colours.resize_with(colours.len().max(colour + 1), Vec::new);
            colours[colour].push(j);
            rows.iter().for_each(|&i| used_in_row[i].push(colour));
        }
        self.pattern = Some(Pattern { rows, colours });
    }

    pub fn is_supplied(&self) -> bool {
        self.given.is_some() || self.pattern.is_some()
    }

    pub fn cost(&self, dim: usize) -> (f64, f64) {
        match (&self.given, &self.pattern) {
            (Some(_), _) => (3.0, 0.0),
            (None, Some(Pattern { rows, colours })) => {
                (colours.len() as f64 + 2.0, rows.iter().map(|rows| rows.len() as f64).sum())
            }
            (None, None) => (dim as f64 + 2.0, (dim as f64).powi(2)),
        }
    }

    pub fn matrix(
        &mut self,
        apply: Apply<'_>,
        z: &[f64],
        blocks: &Blocks,
    ) -> Result<Option<Matrix>, Error> {
        let matrix = match &mut self.given {
            Some(given) => given(z),
            None => self.sample(apply, z, blocks),
        };
        match matrix {
            Err(Error::NotFinite { .. }) => Ok(None),
            Err(error) => Err(error),
            Ok(matrix) => {
                Require::length("a column of the Jacobian", z.len(), matrix.rows())?;
                Require::length("a row of the Jacobian", z.len(), matrix.columns())?;
                Ok(Some(matrix))
            }
        }
    }

    fn sample(&mut self, apply: Apply<'_>, z: &[f64], blocks: &Blocks) -> Result<Matrix, Error> {
        let dim = z.len();
        let [value, shifted, mut probed] = difference(apply, z, blocks, RESPONSE)?;
        let each = value.iter().zip(&probed);
        let terms: Vec<f64> = each.map(|(f, g)| f.abs() + (g - f).abs() / RESPONSE).collect();

        let (every, singles): (Vec<_>, Vec<_>) = (0..dim).map(|j| (j, vec![j])).unzip();
        let colours = self.pattern.as_ref().map_or(&singles, |pattern| &pattern.colours);
        let rows = |j: usize| self.pattern.as_ref().map_or(&every, |pattern| &pattern.rows[j]);
        let (lower, upper) = (blocks.bounds().lower(), blocks.bounds().upper());
        let unit = Some(max_norm(z)).filter(|&unit| unit > 0.0).unwrap_or(1.0);
        self.steps.resize(dim, 0.0);

        let (mut entries, mut moved) = (Vec::new(), shifted);
        for colour in colours {
            for tries_left in (0..4).rev() {
                moved.copy_from_slice(z);
                for &j in colour {
                    let step = Some(self.steps[j].max(RESPONSE * z[j].abs())).filter(|&h| h > 0.0);
                    let (step, up, down) =
                        (step.unwrap_or(RESPONSE * unit), upper[j] - z[j], z[j] - lower[j]);
                    moved[j] += if up >= down { step.min(0.5 * up) } else { -step.min(0.5 * down) };
                }
                let mut steps: Vec<f64> = colour.iter().map(|&j| moved[j] - z[j]).collect();
                // A column alone can be taken along its simplex, which gives the same Newton step.
                if self.pattern.is_none()
                    && let Some((at, total)) =
                        blocks.simplices().iter().find(|(at, _)| at.contains(&colour[0]))
                {
                    let shrink = total / (total + steps[0]);
                    moved[at.clone()].iter_mut().for_each(|x| *x *= shrink);
                    steps[0] *= shrink;
                }
                apply(&moved, &mut probed)?;

                let (first, mut settled) = (entries.len(), true);
                for (&j, &step) in colour.iter().zip(&steps).filter(|(_, step)| **step != 0.0) {
                    let mut response = 0f64;
                    for &i in rows(j).iter().filter(|&&i| probed[i] != value[i]) {
                        entries.push((i, j, (probed[i] - value[i]) / step));
                        // A row with no terms has no rounding, so any change in it will do.
                        let change = (probed[i] - value[i]).abs() / terms[i];
                        response = response.max(if terms[i] > 0.0 { change } else { RESPONSE });
                    }
                    let lost = response < 0.01 * RESPONSE;
                    let coarse =
                        response > 100.0 * RESPONSE && step.abs() > 2.0 * RESPONSE * z[j].abs();
                    if (lost || coarse) && tries_left > 0 {
                        self.steps[j] = step.abs() * (RESPONSE / response).min(1e7);
                        settled = false;
                    } else if response == 0.0 {
                        self.steps[j] = 0.0;
                    }
                }
                if settled {
                    break;
                }
                entries.truncate(first);
            }
        }
        Matrix::sparse(dim, dim, entries)
    }
}

/// F at z, a point at a relative distance of about `reach`, and F there.
fn difference(
    apply: Apply<'_>,
    z: &[f64],
    blocks: &Blocks,
    reach: f64,
) -> Result<[Vec<f64>; 3], Error> {
    let moved = z.iter().enumerate().map(|(i, z)| z * (1.0 + reach * jitter(i, 5)));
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
    let [value, moved, probed] = difference(apply, z, blocks, 1e-6)?;
    let (mut missed, mut allowed) = (vec![0.0; z.len()], vec![0.0; z.len()]);
    jacobian.for_each_entry(|i, j, entry| {
        missed[i] += entry * (moved[j] - z[j]);
        allowed[i] += 0.05 * (entry * 1e-6 * z[j]).abs();
    });
    let wrong =
        |i: usize| (probed[i] - value[i] - missed[i]).abs() > allowed[i] + 1e-11 * value[i].abs();
    Ok(all_finite(&probed) && (0..z.len()).any(wrong))
}
