//! Mehrotra's predictor–corrector on the central path, with one step length for all unknowns.
//!
//! ```text
//! G(x) − a + b = 0,    a ∘ (x − l) = b ∘ (u − x) = μ
//! (J + diag(a/(x − l) + b/(u − x))) dx = right side
//! ```

use bregman::kernels::{copy, dot, larger, map, norm_of, sum};
use vi_core::Error;

use super::box_form::{BoxForm, Operator};
use super::slacks::{Side, Slacks};
use super::start::Start;

parameters! {
    /// The share of the way to the boundary that a step may go.
    step_fraction: f64 = 0.995,
    /// Added to the diagonal, so that any order of pivots is stable: the least, the first and the most.
    regularisation: [f64; 3] = [1e-18, 1e-9, 1e-7],
    /// Its factors after a spoilt pivot, and after refinement fails to take it out again.
    adjustment: [f64; 2] = [30.0, 0.1],
    /// An affine G has it suited to the point after so many steps.
    resize_every: usize = 3,
    /// The weight of the residual beside the gap. Dust in the data can keep it from falling.
    residual_weight: f64 = 1e-3,
    /// A direction may miss by these shares of the residual, the gap and the point, and no more.
    inexactness: [f64; 3] = [0.1, 0.01, 1e-15],
    /// The most steps of GMRES for that.
    refinements: usize = 5,
    /// The most times that a step is shortened where G bends, and the least factor.
    backtracking: (usize, f64) = (40, 0.3),
    /// A step may use up this much of the pull along it, even if the residual grows.
    overshoot: f64 = 1.1,
}

#[derive(Default)]
pub(super) struct Path {
    pub x: Vec<f64>,
    /// G(x).
    pub value: Vec<f64>,
    pub slacks: Slacks,
    /// The last direction, and the share of it that was taken.
    pub dx: Vec<f64>,
    pub length: f64,
    pub steps: usize,
    pub regularisation: f64,
    /// The length of G − Σ ± dual, and that of x, in the weights of the system.
    residual: f64,
    extent: f64,
    /// The face that the path is heading for, and how many of its bounds are in doubt.
    pub active: Vec<Side>,
    pub undecided: f64,
    scratch: [Vec<f64>; 3],
}

impl Path {
    /// The path from a start, unless G is not finite there.
    pub fn new(op: &mut Operator<'_, '_>, start: &Start) -> Result<Option<Self>, Error> {
        let mut x = start.inside(op.form);
        if !op.form.is_affine() {
            op.form.normalise(&mut x);
        }
        let [mut value, dx, scratch @ ..] = [(); 5].map(|()| vec![0.0; x.len()]);
        Ok(op.evaluate(&x, &mut value)?.then(|| {
            let (slacks, active) = (start.slacks(op.form, &x, &value), vec![Side::Free; x.len()]);
            let (regularisation, undecided) = (PARAMETERS.regularisation[1], slacks.len());
            let this = Self { length: 1.0, residual: 1.0, extent: 1.0, scratch, ..Self::default() };
            Self { x, value, slacks, dx, regularisation, active, undecided, ..this }
        }))
    }

    /// The gap and the residual, relative to the point.
    pub fn error(&self) -> f64 {
        let gap = self.slacks.gap() / self.extent;
        gap.max(PARAMETERS.residual_weight * self.residual) / self.extent
    }

    /// The length of the residual after a step of this length, where `scratch[1]` holds G.
    fn imbalance(&mut self, form: &BoxForm, length: f64) -> f64 {
        let [_, value, residual] = &mut self.scratch;
        copy(residual, value);
        self.slacks.react(length, residual);
        let inputs = [residual, &form.system.weights[..], &form.lower, &form.upper];
        norm_of(inputs, |[r, w, l, u]| if l < u { r * w } else { 0.0 })
    }

    /// One step, with one factorisation. Says whether the path goes on.
    pub fn step(&mut self, op: &mut Operator<'_, '_>) -> Result<bool, Error> {
        if !op.linearise(&self.x)? {
            return Ok(false);
        }
        if self.steps.is_multiple_of(PARAMETERS.resize_every) || !op.form.is_affine() {
            op.form.expect_sizes_of(&self.x);
            copy(&mut self.scratch[1], &self.value);
            self.residual = self.imbalance(op.form, 0.0);
        }
        self.extent = op.form.extent(&self.x);
        self.steps += 1;
        let BoxForm { system, lower, upper, .. } = op.form;
        map(&mut system.shift, [lower, upper], |[l, u]| if l < u { 0.0 } else { f64::INFINITY });
        self.slacks.add_diagonal(&mut system.shift);
        let ([least, _, most], [raise, lower]) = (PARAMETERS.regularisation, PARAMETERS.adjustment);
        match system.factorise(self.regularisation) {
            Some(0) => {}
            _ if self.regularisation < most => {
                self.regularisation *= raise;
                return Ok(true);
            }
            Some(_) => {}
            None => return Ok(false),
        }

        map(&mut self.dx, [&self.value], |[value]| -value);
        if self.slacks.len() > 0.0 {
            system.solve_regularised(&mut self.dx);
            self.slacks.follow(&self.dx);
            self.undecided = self.slacks.guess_active_set(&mut self.active);
            map(&mut self.dx, [&self.value], |[value]| -value);
            self.slacks.correct(&mut self.dx);
        }
        // The direction need be no more exact than the point is.
        let [of_residual, of_gap, of_point] = PARAMETERS.inexactness;
        let gap = self.slacks.gap() / self.extent;
        let target = of_residual * self.residual + of_gap * gap + of_point * self.extent;
        let left = system.solve(&mut self.dx, (target, PARAMETERS.refinements));
        if left > target {
            self.regularisation = (lower * self.regularisation).max(least);
        }
        self.slacks.follow(&self.dx);
        Ok(!left.is_nan() && self.advance(op)?)
    }

    /// Goes most of the way to the boundary, or less if G bends.
    fn advance(&mut self, op: &mut Operator<'_, '_>) -> Result<bool, Error> {
        let mut length = (PARAMETERS.step_fraction * self.slacks.longest_step()).min(1.0);
        let [slacks, energy] = if op.form.is_affine() { [0.0; 2] } else { self.energies(op.form) };
        for _ in 0..PARAMETERS.backtracking.0 {
            let [x, value, _] = &mut self.scratch;
            map(x, [&self.x, &self.dx], |[x, dx]| x + length * dx);
            let finite = op.evaluate(x, value)?;
            // How much of the pull along dx has been used up. Newton's model expects `length`.
            let rise = sum([value, &self.value, &self.dx], |[new, old, dx]| (new - old) * dx);
            let used = (rise + length * slacks) / energy;
            let residual = self.imbalance(op.form, length);
            let falls = residual <= (1.0 - 0.5 * length) * self.residual;
            let is_modest = (0.0..=PARAMETERS.overshoot).contains(&used);
            if finite && (op.form.is_affine() || falls || is_modest) {
                std::mem::swap(&mut self.x, &mut self.scratch[0]);
                std::mem::swap(&mut self.value, &mut self.scratch[1]);
                self.slacks.advance(length, &self.x);
                (self.residual, self.length) = (residual, length);
                let Self { steps, regularisation, slacks, .. } = self;
                let mu = slacks.gap() / slacks.len().max(1.0);
                log::debug!(
                    "barrier {steps:5}  residual {residual:7.1e}  μ {mu:7.1e}  length {length:.3}  regularisation {regularisation:.0e}"
                );
                return Ok(true);
            }
            length *= if used > 1.0 { larger(PARAMETERS.backtracking.1, 1.0 / used) } else { 0.5 };
        }
        Ok(false)
    }

    /// dx·A·dx, for the bounds' part of Newton's matrix and for all of it.
    fn energies(&mut self, form: &mut BoxForm) -> [f64; 2] {
        let energy = |[d, dx]: [f64; 2]| if d < f64::INFINITY { d * dx * dx } else { 0.0 };
        let slacks = sum([&form.system.shift, &self.dx], energy);
        form.system.product(&self.dx, &mut self.scratch[0]);
        [slacks, slacks + dot(&self.dx, &self.scratch[0])]
    }
}
