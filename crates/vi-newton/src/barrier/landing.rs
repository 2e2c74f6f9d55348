//! Landing on a face: holding some unknowns at their bounds, and solving G = 0 for the others.
//!
//! If that leaves the box, or a bound has to pull, the face is corrected. This is the primal–dual
//! active set method. A bound at which G is not finite, as a logarithm is at 0, repels its unknown
//! instead, and Newton's method then works on the logarithm of the distance.

use bregman::kernels::{add_scaled, clamp, copy, map, max_norm, norm_of};
use vi_core::{Error, Problem};

use super::boxed::Boxed;
use super::walls::Side;

/// The most proximal steps from one factorisation.
const REFINEMENTS: usize = 10;
/// A violation below this share of its size is rounding's doing.
const NOISE: f64 = 1e-14;
/// The most that a step may add to the logarithm of a distance.
const LEAP: f64 = 10.0;

pub(super) struct Landing {
    x: Vec<f64>,
    face: Vec<Side>,
    value: Vec<f64>,
    repelled: Vec<Repelled>,
    /// Whether the unknowns are a direction, for which G has no offset and every bound is 0.
    pub homogeneous: bool,
    regularisation: f64,
    pub rounds: usize,
    /// How many unknowns were on the wrong side after the last round.
    pub wrong: usize,
    /// The worst of them, relative to its size.
    pub violation: f64,
    /// The residual of the face's equations, relative to the point.
    pub error: f64,
}

/// An unknown that cannot reach its bound, and its distance from it when G was last linearised.
struct Repelled {
    unknown: usize,
    bound: f64,
    distance: f64,
}

impl Landing {
    pub fn new(boxed: &mut Boxed, x: Vec<f64>, face: Vec<Side>, regularisation: f64) -> Self {
        boxed.expect_sizes_of(&x);
        let value = vec![0.0; x.len()];
        Self {
            x,
            face,
            value,
            repelled: Vec::new(),
            homogeneous: false,
            regularisation,
            rounds: 0,
            wrong: usize::MAX,
            violation: 0.0,
            error: f64::INFINITY,
        }
    }

    /// The landing on the face that x is on, where G is `value`.
    pub fn in_place(boxed: &mut Boxed, x: Vec<f64>, value: &[f64]) -> Self {
        let side = |i: usize| match x[i] {
            x if x == boxed.lower[i] && value[i] >= 0.0 => Side::Lower,
            x if x == boxed.upper[i] && value[i] <= 0.0 => Side::Upper,
            _ => Side::Free,
        };
        let face = (0..x.len()).map(side).collect();
        Self::new(boxed, x, face, 1e-8)
    }

    /// The search for a direction near `rough` along which a point can go for ever, unopposed.
    /// There is none if `rough` is far from being one.
    pub fn ray(boxed: &mut Boxed, rough: &[f64]) -> Option<Self> {
        let length = max_norm(rough);
        let (x, mut value): (Vec<f64>, _) =
            (rough.iter().map(|d| d / length).collect(), rough.to_vec());
        boxed.system.product(&x, &mut value);
        let side = |i: usize| match x[i] - value[i] {
            moved if moved < 0.0 && boxed.lower[i].is_finite() => Side::Lower,
            moved if moved > 0.0 && boxed.upper[i].is_finite() => Side::Upper,
            _ => Side::Free,
        };
        let face: Vec<Side> = (0..x.len()).map(side).collect();
        let near = |i: usize| (if face[i] == Side::Free { value[i] } else { x[i] }).abs() <= 1e-4;
        (0..x.len()).all(near).then(|| {
            let landing = Self { homogeneous: true, ..Self::new(boxed, x, face, 1e-8) };
            boxed.expect_unit_sizes();
            landing
        })
    }

    fn bounds(&self, boxed: &Boxed, i: usize) -> [f64; 2] {
        [boxed.lower[i], boxed.upper[i]]
            .map(|end| if self.homogeneous && end.is_finite() { 0.0 } else { end })
    }

    fn evaluate(&mut self, boxed: &mut Boxed, problem: &mut Problem<'_>) -> Result<bool, Error> {
        if !self.homogeneous {
            return boxed.evaluate(problem, &self.x, &mut self.value);
        }
        boxed.system.product(&self.x, &mut self.value);
        // The steps shrink whatever is not a direction.
        Ok(max_norm(&self.x) > 1e-3)
    }

    /// Evaluates G at x, which was reached from `from` by `step`. Where an unknown is repelled, the
    /// step changes its distance by a factor instead. Says whether G is finite.
    fn arrive(
        &mut self,
        boxed: &mut Boxed,
        problem: &mut Problem<'_>,
        [from, step]: [&[f64]; 2],
    ) -> Result<bool, Error> {
        loop {
            for &Repelled { unknown: i, bound, distance } in &self.repelled {
                self.x[i] = bound + (from[i] - bound) * (step[i] / distance).min(LEAP).exp();
            }
            if self.evaluate(boxed, problem)? {
                return Ok(true);
            }
            let known = self.repelled.len();
            for i in (0..from.len()).filter(|&i| !self.value[i].is_finite()) {
                let [l, u] = self.bounds(boxed, i);
                let bound = clamp(self.x[i], l, u);
                if (bound == l || bound == u) && l < from[i] && from[i] < u {
                    self.repelled.push(Repelled { unknown: i, bound, distance: from[i] - bound });
                    self.face[i] = Side::Free;
                }
            }
            // The sort is stable, so an unknown that was repelled already keeps its bound.
            self.repelled.sort_by_key(|repelled| repelled.unknown);
            self.repelled.dedup_by_key(|repelled| repelled.unknown);
            if self.repelled.len() == known || boxed.is_affine() {
                return Ok(false);
            }
        }
    }

    /// Solves on the face with one factorisation, and corrects the face. Says whether it could.
    pub fn round(&mut self, boxed: &mut Boxed, problem: &mut Problem<'_>) -> Result<bool, Error> {
        self.rounds += 1;
        let (mut from, mut step) = (self.x.clone(), vec![0.0; self.x.len()]);
        for i in 0..self.x.len() {
            let [l, u] = self.bounds(boxed, i);
            self.face[i] = if l == u { Side::Lower } else { self.face[i] };
            self.x[i] = [clamp(self.x[i], l, u), l, u][self.face[i] as usize];
        }
        if !(self.arrive(boxed, problem, [&from, &step])?
            && (self.homogeneous || boxed.linearise(problem, &self.x)?))
        {
            return Ok(false);
        }
        for repelled in &mut self.repelled {
            repelled.distance = self.x[repelled.unknown] - repelled.bound;
        }
        for (shift, side) in boxed.system.shift.iter_mut().zip(&self.face) {
            *shift = if *side == Side::Free { 0.0 } else { f64::INFINITY };
        }
        if boxed.system.factorise(self.regularisation) != Some(0) {
            self.regularisation = (30.0 * self.regularisation).clamp(1e-8, 1e-6);
            if boxed.system.factorise(self.regularisation).is_none() {
                return Ok(false);
            }
        }

        let mut before = f64::INFINITY;
        for refinement in 0..=REFINEMENTS {
            map(
                &mut step,
                [&self.value, &boxed.system.shift],
                |[g, d]| if d == 0.0 { -g } else { 0.0 },
            );
            let extent = boxed.extent(&self.x);
            // However small a repelled unknown is, all its digits count.
            let relative = |&Repelled { unknown: i, distance, .. }: &Repelled| {
                (step[i] / (boxed.system.diagonal(i) * distance)).abs()
            };
            let length = norm_of([&step, &boxed.system.weights], |[g, w]| g * w)
                + extent * self.repelled.iter().map(relative).fold(0.0, f64::max);
            self.error = length / extent;
            if refinement == REFINEMENTS || !(length > 0.0 && length < 0.5 * before) {
                break;
            }
            before = if self.error < 1e-15 { 0.0 } else { length };
            if !boxed.system.solve_regularised(&mut step) {
                return Ok(false);
            }
            copy(&mut from, &self.x);
            add_scaled(&mut self.x, 1.0, &step);
            if !self.arrive(boxed, problem, [&from, &step])? {
                return Ok(false);
            }
        }
        self.correct(boxed);
        Ok(true)
    }

    fn correct(&mut self, boxed: &Boxed) {
        (self.wrong, self.violation) = (0, 0.0);
        for i in 0..self.x.len() {
            let ([l, u], x, g, size) =
                (self.bounds(boxed, i), self.x[i], self.value[i], boxed.sizes[i]);
            let terms = || size * boxed.system.stiffness[i] + boxed.system.terms(i, &self.x);
            let (side, violation) = match self.face[i] {
                Side::Free if x < l => (Side::Lower, (l - x) / size),
                Side::Free if x > u => (Side::Upper, (x - u) / size),
                Side::Lower if g < 0.0 && l < u => (Side::Free, -g / terms()),
                Side::Upper if g > 0.0 && l < u => (Side::Free, g / terms()),
                _ => continue,
            };
            if violation > NOISE || side != Side::Free {
                self.face[i] = side;
            }
            self.violation = self.violation.max(violation);
            self.wrong += usize::from(violation > NOISE);
        }
    }

    /// The point in its box: first with what looks like noise put at 0, and then as it is.
    pub fn results(&self, boxed: &Boxed) -> Vec<Vec<f64>> {
        let noise = if self.homogeneous { 1e-11 * max_norm(&self.x) } else { NOISE };
        let cleaned = |noise: f64| {
            let each = self.x.iter().enumerate().map(|(i, &x)| {
                let [l, u] = self.bounds(boxed, i);
                clamp(if x.abs() <= noise * boxed.sizes[i] { 0.0 } else { x }, l, u)
            });
            each.collect()
        };
        let mut results: Vec<Vec<f64>> = vec![cleaned(noise), cleaned(0.0)];
        if self.homogeneous {
            results.insert(0, boxed.leading_component(&results[0]));
        }
        results.dedup();
        results
    }
}
