//! Crossover: holding the unknowns of an active set at their bounds, and solving G = 0 for the rest.
//!
//! If that leaves the box, or a bound has to pull, the set is corrected. This is the primal–dual
//! active set method. Where G is not finite at a bound, as a logarithm is at 0, Newton's method
//! works on the logarithm of the distance from it instead.

use std::collections::BTreeMap;

use bregman::kernels::{add_scaled, clamp, copy, map, max_norm, norm_of};
use vi_core::Error;

use super::box_form::{BoxForm, Operator};
use super::path::Path;
use super::slacks::Side;
use crate::collect;

parameters! {
    /// The most proximal steps from one factorisation.
    refinements: usize = 10,
    /// They end at this relative residual, or when one fails to halve it.
    exact: f64 = 1e-15,
    /// Equations that are nearly dependent can stall them below this residual, which would pass while
    /// the point is still far off.
    nearly_solved: f64 = 1e-8,
    /// GMRES then takes at most so many steps, which are kept if they leave this share of it.
    gmres: (usize, f64) = (4, 0.01),
    /// A violation below this share of its size is rounding's doing, in a point and in a direction.
    noise: [f64; 2] = [1e-14, 1e-11],
    /// The most that a step may add to the logarithm of a distance.
    leap: f64 = 10.0,
    /// The regularisation away from a path, and the most that spoilt pivots may raise it to.
    regularisation: [f64; 2] = [1e-8, 1e-6],
    /// The factor by which they raise it.
    raise: f64 = 30.0,
    /// The most by which a rough direction of size 1 may miss being one.
    rough: f64 = 1e-4,
    /// The steps shrink whatever is not a direction, and below this size nothing is left.
    vanished: f64 = 1e-3,
    /// The regularisation is this many times the path's, up to the first above.
    after_a_path: f64 = 10.0,
    /// The most rounds.
    rounds: usize = 8,
    /// Dust in the data can leave violations this slight, which the certificate may well accept.
    slight_violation: f64 = 1e-8,
    /// Linear equations with a larger residual have no solution, a sign of the wrong active set.
    solvable: f64 = 1e-12,
    /// Another round must cut the wrong bounds to this share, if a path can go on instead.
    fewer_wrong: f64 = 0.6,
    /// With none wrong, it must cut a nonlinear residual to this share, down to rounding.
    smaller_residual: f64 = 0.1,
}

#[derive(Default)]
pub(super) struct Crossover {
    x: Vec<f64>,
    active: Vec<Side>,
    value: Vec<f64>,
    /// Each unknown that cannot reach its bound, with that bound and its distance from it when G
    /// was last linearised.
    logarithmic: BTreeMap<usize, [f64; 2]>,
    /// Whether the unknowns are a direction, for which G has no offset and every bound is 0.
    pub is_ray: bool,
    regularisation: f64,
    rounds: usize,
    /// How many unknowns the last round left on the wrong side, and its relative residual.
    last: Option<(usize, f64)>,
}

/// What to propose, and whether another round is due.
type Round = (Vec<Vec<f64>>, bool);

impl Crossover {
    fn new(form: &mut BoxForm, x: Vec<f64>, active: Vec<Side>) -> Self {
        form.expect_sizes_of(&x);
        let regularisation = PARAMETERS.regularisation[0];
        Self { value: x.clone(), x, active, regularisation, ..Self::default() }
    }

    /// The crossover on the face that a path is heading for.
    pub fn from_path(form: &mut BoxForm, path: &Path) -> Self {
        let this = Self::new(form, path.x.clone(), path.active.clone());
        let regularisation = this.regularisation.min(PARAMETERS.after_a_path * path.regularisation);
        Self { regularisation, ..this }
    }

    /// The crossover on the face that x is on.
    pub fn in_place(op: &mut Operator<'_, '_>, x: Vec<f64>) -> Result<Self, Error> {
        let mut value = x.clone();
        op.evaluate(&x, &mut value)?;
        let side = |i: usize| match x[i] {
            x if x == op.form.lower[i] && value[i] >= 0.0 => Side::Lower,
            x if x == op.form.upper[i] && value[i] <= 0.0 => Side::Upper,
            _ => Side::Free,
        };
        let active = (0..x.len()).map(side).collect();
        Ok(Self::new(op.form, x, active))
    }

    /// The search for a direction near a path's last step, along which a point can go for ever,
    /// unopposed. There is none if that step is far from being one.
    pub fn ray(form: &mut BoxForm, path: &Path) -> Option<Self> {
        let rough = form.steepest_component(&path.dx, &path.value);
        let length = max_norm(&rough);
        let (x, mut value) = (collect([&rough], |[d]| d / length), rough);
        form.system.product(&x, &mut value);
        let side = |i: usize| match x[i] - value[i] {
            moved if moved < 0.0 && form.lower[i].is_finite() => (Side::Lower, x[i]),
            moved if moved > 0.0 && form.upper[i].is_finite() => (Side::Upper, x[i]),
            _ => (Side::Free, value[i]),
        };
        let near = |(side, miss): (Side, f64)| (miss.abs() <= PARAMETERS.rough).then_some(side);
        let active = (0..x.len()).map(side).map(near).collect::<Option<_>>()?;
        let this = Self { is_ray: true, ..Self::new(form, x, active) };
        form.expect_unit_sizes();
        Some(this)
    }

    fn bounds(&self, form: &BoxForm, i: usize) -> [f64; 2] {
        [form.lower[i], form.upper[i]].map(|x| if self.is_ray && x.is_finite() { 0.0 } else { x })
    }

    /// Evaluates G at x, whose `way` is a point and a step from it. Where an unknown is logarithmic,
    /// the step changes its distance by a factor instead. Says whether G is finite.
    fn arrive(&mut self, op: &mut Operator<'_, '_>, way: [&[f64]; 2]) -> Result<bool, Error> {
        if self.is_ray {
            op.form.system.product(&self.x, &mut self.value);
            return Ok(max_norm(&self.x) > PARAMETERS.vanished);
        }
        let [from, step] = way;
        loop {
            for (&i, &[bound, distance]) in &self.logarithmic {
                let factor = (step[i] / distance).min(PARAMETERS.leap).exp();
                self.x[i] = bound + (from[i] - bound) * factor;
            }
            let known = self.logarithmic.len();
            let is_finite = op.evaluate(&self.x, &mut self.value)?;
            for i in (0..from.len()).filter(|&i| !is_finite && !self.value[i].is_finite()) {
                let (l, u) = (op.form.lower[i], op.form.upper[i]);
                let bound = clamp(self.x[i], l, u);
                if (bound == l || bound == u) && l < from[i] && from[i] < u {
                    self.logarithmic.entry(i).or_insert([bound, from[i] - bound]);
                    self.active[i] = Side::Free;
                }
            }
            if self.logarithmic.len() == known || op.form.is_affine() {
                return Ok(is_finite);
            }
        }
    }

    /// Solves on the face with one factorisation, and returns the relative residual if it could.
    fn solve(&mut self, op: &mut Operator<'_, '_>) -> Result<Option<f64>, Error> {
        self.rounds += 1;
        let (mut from, mut step) = (self.x.clone(), vec![0.0; self.x.len()]);
        for i in 0..self.x.len() {
            let [l, u] = self.bounds(op.form, i);
            self.active[i] = if l == u { Side::Lower } else { self.active[i] };
            self.x[i] = [clamp(self.x[i], l, u), l, u][self.active[i] as usize];
        }
        let is_finite = self.arrive(op, [&from, &step])?;
        if !(is_finite && (self.is_ray || op.linearise(&self.x)?)) {
            return Ok(None);
        }
        self.logarithmic.iter_mut().for_each(|(&i, [bound, gap])| *gap = self.x[i] - *bound);
        for (shift, side) in op.form.system.shift.iter_mut().zip(&self.active) {
            *shift = if *side == Side::Free { 0.0 } else { f64::INFINITY };
        }
        if op.form.system.factorise(self.regularisation) != Some(0) {
            let [least, most] = PARAMETERS.regularisation;
            self.regularisation = (PARAMETERS.raise * self.regularisation).clamp(least, most);
            let Some(_) = op.form.system.factorise(self.regularisation) else { return Ok(None) };
        }
        let Parameters { exact, solvable, nearly_solved, gmres: (steps, share), .. } = PARAMETERS;
        let (mut before, mut left) = (f64::INFINITY, 0..PARAMETERS.refinements);
        loop {
            let (extent, is_affine) = (op.form.extent(&self.x), op.form.is_affine());
            let system = &mut op.form.system;
            map(&mut step, [&self.value, &system.shift], |[g, d]| if d == 0.0 { -g } else { 0.0 });
            // However small a logarithmic unknown is, all its digits count.
            let each = |(&i, x): (&usize, &[f64; 2])| step[i] / (system.matrix.diagonal(i) * x[1]);
            let relative = self.logarithmic.iter().map(each).fold(0.0, |most, x| x.abs().max(most));
            let length = norm_of([&step, &system.weights], |[g, w]| g * w) + extent * relative;
            let (error, is_done) = (length / extent, length == 0.0 || before == 0.0);
            let is_solved = if !is_done && left.next().is_some() && length < 0.5 * before {
                // A nonlinear G may have left its units behind, and then this error understates it.
                before = if error < exact && is_affine { 0.0 } else { length };
                system.solve_regularised(&mut step)
            } else if !(is_done || self.is_ray)
                && (solvable..nearly_solved).contains(&error)
                && system.solve(&mut step, (exact * extent, steps)) < share * length
            {
                before = 0.0;
                true
            } else {
                return Ok(Some(error));
            };
            copy(&mut from, &self.x);
            add_scaled(&mut self.x, 1.0, &step);
            if !(is_solved && self.arrive(op, [&from, &step])?) {
                return Ok(None);
            }
        }
    }

    /// Solves on the face and corrects it.
    pub fn round(&mut self, op: &mut Operator<'_, '_>, has_path: bool) -> Result<Round, Error> {
        let Some(error) = self.solve(op)? else { return Ok((Vec::new(), false)) };
        let ((wrong, violation), is_affine) = (self.correct(op.form), op.form.is_affine());
        let Self { rounds, regularisation, .. } = *self;
        log::debug!(
            "crossover {rounds:3}  residual {error:7.1e}  wrong bounds {wrong}  regularisation {regularisation:.0e}"
        );
        let Parameters { solvable, fewer_wrong, smaller_residual: fall, .. } = PARAMETERS;
        let before = self.last.replace((wrong, error)).unwrap_or((usize::MAX, f64::INFINITY));
        let is_solvable = error < solvable || self.is_ray || !is_affine;
        let share = if has_path && !self.is_ray { fewer_wrong } else { 1.0 };
        let gains = match wrong {
            0 => !is_affine && (4.0 * f64::EPSILON..fall * before.1).contains(&error),
            _ => is_solvable && (wrong as f64) < share * before.0 as f64,
        };
        let results = (violation < PARAMETERS.slight_violation).then(|| self.results(op.form));
        Ok((results.unwrap_or_default(), gains && rounds < PARAMETERS.rounds))
    }

    /// Returns how many unknowns were on the wrong side, and the worst relative to its size.
    fn correct(&mut self, form: &BoxForm) -> (usize, f64) {
        let (mut wrong, mut worst) = (0, 0f64);
        for (i, (&x, &size)) in self.x.iter().zip(&form.sizes).enumerate() {
            let ([l, u], g) = (self.bounds(form, i), self.value[i]);
            let terms = || size * form.system.row_terms[i] + form.system.terms(i, &self.x);
            let (side, violation) = match self.active[i] {
                Side::Free if x < l => (Side::Lower, (l - x) / size),
                Side::Free if x > u => (Side::Upper, (x - u) / size),
                Side::Lower if g < 0.0 && l < u => (Side::Free, -g / terms()),
                Side::Upper if g > 0.0 && l < u => (Side::Free, g / terms()),
                _ => continue,
            };
            let is_real = violation > PARAMETERS.noise[0];
            self.active[i] = if is_real || side != Side::Free { side } else { self.active[i] };
            (wrong, worst) = (wrong + usize::from(is_real), worst.max(violation));
        }
        (wrong, worst)
    }

    /// The point in its box: first with what looks like noise put at 0, and then as it is. A proof
    /// must not rest on such noise.
    fn results(&self, form: &BoxForm) -> Vec<Vec<f64>> {
        let cleaned = |noise: f64| {
            Vec::from_iter(self.x.iter().enumerate().map(|(i, &x)| {
                let [l, u] = self.bounds(form, i);
                clamp(if x.abs() <= noise * form.sizes[i] { 0.0 } else { x }, l, u)
            }))
        };
        let [of_point, of_ray] = PARAMETERS.noise;
        let noises = if self.is_ray { &[of_ray * max_norm(&self.x)][..] } else { &[of_point, 0.0] };
        let mut results = Vec::from_iter(noises.iter().copied().map(cleaned));
        results.dedup();
        results
    }
}
