//! What a user needs to know of a point that is no solution, or a suspicious one.

use bregman::kernels::{add_scaled, all_finite, map, max, max_norm};

use crate::certificate::{ROUNDING, unbalanced};
use crate::operator::check_lengths;
use crate::{Certifier, Error, Problem};

/// How many rows are named.
const WORST_ROWS: usize = 5;
/// An answer this many times its start and its data deserves a second look.
const OUTGROWN: f64 = 1e6;
/// The most evaluations that are spent on looking for unused variables.
const TRIALS: usize = 20;

/// The rows of a problem at a point. Those of the shared constraints follow those of F.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Diagnosis {
    /// F(z), and then the slack b − Az of each constraint.
    pub value: Vec<f64>,
    /// The part of each row that neither the set nor the multipliers balance, in its own units.
    pub residual: Vec<f64>,
    /// Up to five rows that miss the tolerance, the worst first.
    pub worst: Vec<usize>,
    /// Whether the point is over a million times its start and the problem's data.
    pub outgrown: bool,
    /// Variables that appear in no equation, and that no bound holds. Their values are arbitrary.
    pub unused: Vec<usize>,
}

impl Diagnosis {
    /// That of a problem with a certificate of its own, whose residual is z − prox(z − F(z)).
    #[doc(hidden)]
    pub fn of_step(
        problem: &Problem<'_>,
        z: &[f64],
        value: &[f64],
        failed: bool,
    ) -> Result<Self, Error> {
        check_lengths(problem.dim(), z, value)?;
        let (mut residual, mut moved) = (z.to_vec(), z.to_vec());
        map(&mut residual, [z, value], |[z, f]| z - f);
        problem.g().prox(1.0, &residual, &mut moved)?;
        map(&mut residual, [z, &moved], |[z, moved]| z - moved);
        let worst = worst(residual.iter().map(|r| if failed { r.abs() } else { 0.0 }), 0.0);
        Ok(Self { value: value.to_vec(), residual, worst, ..Self::default() })
    }
}

fn worst(errors: impl Iterator<Item = f64>, tolerance: f64) -> Vec<usize> {
    let mut rows: Vec<(usize, f64)> = Vec::with_capacity(WORST_ROWS + 1);
    for row in errors.enumerate().filter(|row| row.1 > tolerance) {
        rows.insert(rows.partition_point(|worse| worse.1 >= row.1), row);
        rows.truncate(WORST_ROWS);
    }
    rows.into_iter().map(|row| row.0).collect()
}

impl Certifier {
    /// The diagnosis of the point last fitted, which a solve reached from `start`. `missed` is the
    /// tolerance, if the point did not meet it.
    #[doc(hidden)]
    pub fn diagnose(
        &mut self,
        problem: &mut Problem<'_>,
        [z, value, start]: [&[f64]; 3],
        missed: Option<f64>,
    ) -> Result<Diagnosis, Error> {
        check_lengths(self.scale().len(), z, value)?;
        check_lengths(z.len(), start, start)?;
        self.find_net(problem.g(), z, Some(value))?;
        let [lower, upper] = self.blocks.ends();
        let mut residual = z.to_vec();
        map(&mut residual, [z, &self.net, lower, upper], |[z, f, l, u]| {
            unbalanced([z, f, l, u]).copysign(f) + 0.0
        });
        let worst = missed.map_or_else(Vec::new, |tolerance| {
            // Growth tightens the test of all rows alike, so it has no say in their order.
            let rows = residual.iter().zip(&self.terms.all).zip(&self.scale);
            let misses =
                |r: f64, all: f64, scale: f64| r.abs() > tolerance * scale + ROUNDING * all;
            worst(
                rows.map(
                    |((&r, &all), &scale)| if misses(r, all, scale) { r.abs() / all } else { 0.0 },
                ),
                0.0,
            )
        });
        let data = max([start, &self.reference.value, &self.free], |[start, load, free]| {
            start.abs().max(free * load.abs())
        });
        let outgrown = self.growth() > OUTGROWN && max_norm(z) > OUTGROWN * data;
        let unused = self.unused(problem, [z, value, start], missed.is_some())?;
        let mut value = value.to_vec();
        if let Some(coupling) = problem.coupling_of_constraints() {
            let (own, mut pull) = (coupling.shape().1, vec![0.0; coupling.shape().1]);
            coupling.transposed_product(&z[own..], &mut pull)?;
            add_scaled(&mut value[..own], -1.0, &pull);
        }
        for (at, unit) in problem.row_units().filter(|&(_, unit)| unit != 1.0) {
            at.for_each(|k| {
                (value[k], residual[k]) = ((value[k] / unit).min(f64::MAX), residual[k] / unit)
            });
        }
        Ok(Diagnosis { value, residual, worst, outgrown, unused })
    }

    fn unused(
        &self,
        problem: &mut Problem<'_>,
        [z, value, start]: [&[f64]; 3],
        failed: bool,
    ) -> Result<Vec<usize>, Error> {
        // However lightly a bound holds a variable, its value is not arbitrary.
        let [lower, upper] = self.blocks.ends();
        let rows = z.iter().zip(&self.net).zip(&self.terms.all).zip(lower.iter().zip(upper));
        let is_loose = rows.take(problem.own_dim()).map(|(((&z, &f), &all), (&l, &u))| {
            (l < u) & ((unbalanced([z, f, l, u]) > 0.0) | (f.abs() <= ROUNDING * all))
        });
        let mut suspect = Vec::from_iter(is_loose);
        let in_g = self.blocks.tied().chain(self.blocks.penalties().iter().map(|(at, _)| at));
        in_g.for_each(|at| suspect[at.clone()].fill(false));
        let known = problem.linear_part();
        if let Some(matrix) = known.as_ref().or(problem.constraint_matrix()) {
            matrix.for_each_entry(|_, j, _| {
                suspect.get_mut(j).into_iter().for_each(|one| *one = false)
            });
        }
        let suspects = (0..suspect.len()).filter(|&j| suspect[j]);
        if known.is_some() {
            return Ok(suspects.collect());
        }
        // In a solve that converged, such a variable cannot have moved.
        let (mut moved, mut there, mut unused) = (Vec::new(), Vec::new(), Vec::new());
        let has_moved = z != start;
        for j in suspects.filter(|&j| failed || (has_moved && z[j] == start[j])).take(TRIALS) {
            let [up, down] = [upper[j] - z[j], z[j] - lower[j]].map(|room| 0.5 * room);
            let far = 1.0 + z[j].abs();
            z.clone_into(&mut moved);
            moved[j] += if up >= down { up.min(far) } else { -down.min(far) };
            there.resize(z.len(), 0.0);
            let is_same =
                problem.optionally(|problem| problem.evaluate(&moved, &mut there)).is_ok()
                    && all_finite(&there)
                    && there == value;
            unused.extend(is_same.then_some(j));
        }
        Ok(unused)
    }
}
