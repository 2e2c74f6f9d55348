//! The path G(x) = Σ ± dual, slack·dual = μ, followed by Mehrotra's predictor and corrector.

use bregman::kernels::{copy, dot, larger, map, norm_of, sum};
use vi_core::{Error, Problem};

use super::boxed::Boxed;
use super::start::{Inside, Start};
use super::walls::{Side, Walls};

/// The regularisation at first, and the most that spoilt pivots may raise it to.
const REGULARISATION: (f64, f64) = (1e-9, 1e-7);
/// The share of the way to the boundary that a step may go.
const CAUTION: f64 = 0.995;

pub(super) struct Path {
    pub x: Vec<f64>,
    /// G(x).
    pub value: Vec<f64>,
    walls: Walls,
    /// The last direction, and the share of it that was taken.
    pub dx: Vec<f64>,
    pub length: f64,
    pub steps: usize,
    pub regularisation: f64,
    /// The length of G − Σ ± dual, and that of x, in the weights of the system.
    residual: f64,
    extent: f64,
    /// The face that the path is heading for, and how many of its walls are in doubt.
    pub face: Vec<Side>,
    pub doubts: f64,
    scratch: [Vec<f64>; 3],
}

impl Path {
    /// The path from a start, unless G is not finite there.
    pub fn new(
        boxed: &mut Boxed,
        problem: &mut Problem<'_>,
        start: &Start,
    ) -> Result<Option<Self>, Error> {
        Ok(start.inside(boxed, problem)?.map(|Inside { x, value, walls }| Self {
            dx: vec![0.0; x.len()],
            length: 1.0,
            steps: 0,
            regularisation: REGULARISATION.0,
            residual: 1.0,
            extent: 1.0,
            face: vec![Side::Free; x.len()],
            doubts: walls.len(),
            scratch: [(); 3].map(|()| vec![0.0; x.len()]),
            x,
            value,
            walls,
        }))
    }

    pub fn gap(&self) -> f64 {
        self.walls.gap()
    }

    /// The gap, relative to the point. The residual counts for less, since dust in the data can keep
    /// it from falling.
    pub fn error(&self) -> f64 {
        (1e-3 * self.residual / self.extent).max(self.walls.gap() / self.extent / self.extent)
    }

    /// The length of the residual after a step of this length, where `scratch[0]` holds G.
    fn imbalance(&mut self, boxed: &Boxed, length: f64) -> f64 {
        self.walls.react(length, &mut self.scratch[0]);
        let inputs = [&self.scratch[0][..], &boxed.system.weights, &boxed.lower, &boxed.upper];
        norm_of(inputs, |[r, w, l, u]| if l < u { r * w } else { 0.0 })
    }

    /// One step, with one factorisation. Says whether the path goes on.
    pub fn step(&mut self, boxed: &mut Boxed, problem: &mut Problem<'_>) -> Result<bool, Error> {
        if !boxed.linearise(problem, &self.x)? {
            return Ok(false);
        }
        if self.steps.is_multiple_of(3) || !boxed.is_affine() {
            boxed.expect_sizes_of(&self.x);
            copy(&mut self.scratch[0], &self.value);
            self.residual = self.imbalance(boxed, 0.0);
        }
        self.extent = boxed.extent(&self.x);
        self.steps += 1;
        map(&mut boxed.system.shift, [&boxed.lower, &boxed.upper], |[l, u]| {
            if l < u { 0.0 } else { f64::INFINITY }
        });
        self.walls.stiffen(&mut boxed.system.shift);
        match boxed.system.factorise(self.regularisation) {
            Some(0) => {}
            _ if self.regularisation < REGULARISATION.1 => {
                self.regularisation *= 30.0;
                return Ok(true);
            }
            Some(_) => {}
            None => return Ok(false),
        }

        map(&mut self.dx, [&self.value], |[value]| -value);
        if self.walls.len() > 0.0 {
            boxed.system.solve_regularised(&mut self.dx);
            self.walls.predict();
            self.walls.follow(&self.dx);
            self.doubts = self.walls.read_face(&mut self.face);
            map(&mut self.dx, [&self.value], |[value]| -value);
            self.walls.correct(&mut self.dx);
        }
        // The direction need be no more exact than the point is.
        let target =
            0.1 * self.residual + 0.01 * self.walls.gap() / self.extent + 1e-15 * self.extent;
        let left = boxed.system.solve(&mut self.dx, (target, 5));
        if left > target {
            self.regularisation = (0.1 * self.regularisation).max(1e-18);
        }
        self.walls.follow(&self.dx);
        Ok(!left.is_nan() && self.advance(boxed, problem)?)
    }

    /// Goes most of the way to the boundary, or less if G bends.
    fn advance(&mut self, boxed: &mut Boxed, problem: &mut Problem<'_>) -> Result<bool, Error> {
        let mut length = (CAUTION * self.walls.longest_step()).min(1.0);
        let [walls, energy] = if boxed.is_affine() { [0.0; 2] } else { self.energies(boxed) };
        for _ in 0..40 {
            let [residual, x, value] = &mut self.scratch;
            map(x, [&self.x, &self.dx], |[x, dx]| x + length * dx);
            let finite = boxed.evaluate(problem, x, value)?;
            copy(residual, value);
            // How much of the pull along dx has been used up. Newton's model expects `length`.
            let rise = sum([value, &self.value, &self.dx], |[new, old, dx]| (new - old) * dx);
            let used = (rise + length * walls) / energy;
            let residual = self.imbalance(boxed, length);
            let falls = residual <= (1.0 - 0.5 * length) * self.residual;
            if finite && (boxed.is_affine() || falls || (0.0..=1.1).contains(&used)) {
                std::mem::swap(&mut self.x, &mut self.scratch[1]);
                std::mem::swap(&mut self.value, &mut self.scratch[2]);
                self.walls.advance(length, &self.x);
                (self.residual, self.length) = (residual, length);
                return Ok(true);
            }
            length *= if used > 1.0 { larger(0.3, 1.0 / used) } else { 0.5 };
        }
        Ok(false)
    }

    /// dx·A·dx, for the walls' part of Newton's matrix and for all of it.
    fn energies(&mut self, boxed: &mut Boxed) -> [f64; 2] {
        let walls =
            sum(
                [&boxed.system.shift, &self.dx],
                |[d, dx]| {
                    if d < f64::INFINITY { d * dx * dx } else { 0.0 }
                },
            );
        boxed.system.product(&self.dx, &mut self.scratch[0]);
        [walls, walls + dot(&self.dx, &self.scratch[0])]
    }
}
