//! A point in scaled units, and the two steps that lower ‖Φ‖ from it.
//!
//! With H = ∂Φ/∂x they are Newton's, Hd = −Φ, and Levenberg and Marquardt's, (HᵀH + μI)d = −HᵀΦ.

use bregman::kernels::{all_finite, clamp, map, max_norm};
use bregman::sets::Bounds;
use vi_core::{Error, Jacobian, Matrix, Problem};

use super::fischer::{self, Row};
use crate::Work;
use crate::linear::{Limits, Refusal, Square, System};

parameters! {
    /// Added to the diagonal of H, so that a redundant equation does no harm.
    regularisation: f64 = 1e-13,
    /// GMRES takes it out again, to this relative residual and in at most so many steps.
    refinement: (f64, usize) = (1e-10, 4),
    /// A direction that leaves more than this share of Φ is no Newton step.
    inexact: f64 = 0.5,
    /// A whole step that brings a coordinate this many times nearer its bound puts it there.
    snap: f64 = 1e3,
    /// The rounds of Ruiz's equilibration.
    ruiz_rounds: usize = 6,
}

/// No one scaling suits every model, so attempts take these in turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scaling {
    /// Each coordinate in its own size, or 1 if that is more, and each row in its largest term.
    Rows,
    None,
    /// Ruiz's equilibration of both rows and columns.
    Both,
}

/// z = `unit`·x and G = `weight`·F, and the proximal term λ(x − centre) that is added to G.
pub(super) struct Scaled {
    unit: Vec<f64>,
    weight: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    pub proximal: f64,
    pub centre: Vec<f64>,
}

/// x, and G there without the proximal term.
#[derive(Clone, Default)]
pub(super) struct Iterate {
    pub x: Vec<f64>,
    pub g: Vec<f64>,
}

impl Scaled {
    /// The units at z, and the iterate there, where F is `value`.
    pub fn new(
        scaling: Scaling,
        jacobian: &Jacobian,
        bounds: &Bounds,
        [z, value]: [&[f64]; 2],
    ) -> (Self, Iterate) {
        // Powers of two keep the bounds exact.
        let round = |x: f64| if x.is_normal() { x.log2().round().exp2() } else { 1.0 };
        let mut unit: Vec<f64> = z
            .iter()
            .map(|z| if scaling == Scaling::None { 1.0 } else { round(z.abs().max(1.0)) })
            .collect();
        let mut weight = vec![1.0; z.len()];
        let rounds = match scaling {
            Scaling::None => 0,
            Scaling::Rows => 1,
            Scaling::Both => PARAMETERS.ruiz_rounds,
        };
        for _ in 0..rounds {
            let [mut rows, mut columns] = [(); 2].map(|()| vec![0f64; z.len()]);
            jacobian.for_each_entry(|i, j, entry| {
                let size = (weight[i] * entry * unit[j]).abs();
                (rows[i], columns[j]) = (rows[i].max(size), columns[j].max(size));
            });
            let power = if scaling == Scaling::Rows { 1.0 } else { 0.5 };
            weight
                .iter_mut()
                .zip(rows)
                .for_each(|(weight, size)| *weight /= round(size.powf(power)));
            unit.iter_mut()
                .zip(columns)
                .for_each(|(unit, size)| *unit /= round(size.powf(1.0 - power)));
        }
        let over = |x: &[f64]| Vec::from_iter(x.iter().zip(&unit).map(|(x, unit)| x / unit));
        let at = Iterate {
            x: over(z),
            g: value.iter().zip(&weight).map(|(f, weight)| f * weight).collect(),
        };
        let (lower, upper) = (over(bounds.lower()), over(bounds.upper()));
        (Self { unit, weight, lower, upper, proximal: 0.0, centre: at.x.clone() }, at)
    }

    pub fn point(&self, at: &Iterate) -> Vec<f64> {
        at.x.iter().zip(&self.unit).map(|(x, unit)| x * unit).collect()
    }

    fn rows(&self, at: &Iterate, proximal: f64) -> impl Iterator<Item = Row> {
        let g = move |i: usize| at.g[i] + proximal * (at.x[i] - self.centre[i]);
        (0..at.x.len()).map(move |i| fischer::row([at.x[i], g(i), self.lower[i], self.upper[i]]))
    }

    /// ‖Φ‖ with this weight of the proximal term. It is NaN where F is not finite.
    pub fn residual(&self, at: &Iterate, proximal: f64) -> f64 {
        let squares: f64 = self.rows(at, proximal).map(|row| row.value * row.value).sum();
        if all_finite(&at.g) { squares.sqrt() } else { f64::NAN }
    }

    /// H, and −Φ.
    pub fn linearise(&self, jacobian: &Jacobian, at: &Iterate) -> (Square, Vec<f64>) {
        let (mut matrix, mut rhs) = (Square::new(jacobian, [&self.weight, &self.unit]), Vec::new());
        for (i, Row { value, in_x, in_g }) in self.rows(at, self.proximal).enumerate() {
            matrix.row_mut(i).iter_mut().for_each(|entry| *entry *= in_g);
            matrix.row_mut(i)[0] += in_x + in_g * self.proximal;
            rhs.push(-value);
        }
        (matrix, rhs)
    }

    /// The projection of a step onto the box, so that F is never asked outside it.
    pub fn step(
        &self,
        problem: &mut Problem<'_>,
        from: &Iterate,
        direction: &[f64],
        length: f64,
    ) -> Result<Iterate, Error> {
        let (mut to, near) =
            (from.clone(), if length == 1.0 { 1.0 / PARAMETERS.snap } else { 0.0 });
        map(
            &mut to.x,
            [&from.x, direction, &from.g, &self.lower, &self.upper],
            |[x, d, g, l, u]| {
                let (bound, moved) = (if g > 0.0 { l } else { u }, clamp(x + length * d, l, u));
                if (moved - bound).abs() < near * (x - bound).abs().min(g.abs()) {
                    bound
                } else {
                    moved
                }
            },
        );
        problem.evaluate(&self.point(&to), &mut to.g)?;
        to.g.iter_mut().zip(&self.weight).for_each(|(g, weight)| *g *= weight);
        Ok(to)
    }

    /// The step of Levenberg and Marquardt, from [√μ Hᵀ; −H √μ], which is quasi-definite whatever H is.
    /// A coordinate that steepest descent would take out of the box stays where it is.
    pub fn damped(
        &self,
        (matrix, rhs): &(Square, Vec<f64>),
        at: &Iterate,
        mu: f64,
        limits: Limits,
        work: &mut Work,
    ) -> Result<Option<Vec<f64>>, Error> {
        let (dim, mut descent) = (rhs.len(), rhs.clone());
        matrix.transposed().product(rhs, &mut descent);
        let moves = |j: usize| {
            self.lower[j] < self.upper[j]
                && at.x[j] != if descent[j] < 0.0 { self.lower[j] } else { self.upper[j] }
        };
        let entries = (0..dim).flat_map(|i| matrix.row(i).map(move |(j, entry)| (i, j, entry)));
        let Ok(border) = Matrix::sparse(dim, dim, entries.filter(|entry| moves(entry.1))) else {
            return Ok(None);
        };
        let (whole, ones) =
            (Jacobian::new(Matrix::sparse(dim, dim, [])?)?.bordered(border)?, vec![1.0; 2 * dim]);
        let signs = (0..2 * dim).map(|i| if i < dim { 1.0 } else { -1.0 }).collect();
        let Ok(mut system) = System::new(Square::new(&whole, [&ones, &ones]), Some(signs), limits)
        else {
            return Ok(None);
        };
        system.shift.fill(mu.sqrt());
        let mut both: Vec<f64> =
            std::iter::repeat_n(0.0, dim).chain(rhs.iter().map(|x| -x)).collect();
        let solved = system.factorise(0.0).is_some() && !system.solve(&mut both, (0.0, 1)).is_nan();
        *work = work.plus(system.work);
        both.truncate(dim);
        Ok(Some(both).filter(|step| solved && max_norm(step) > 0.0))
    }
}

/// Newton's step, if its equations have a solution. `system` keeps its ordering for the next.
pub(super) fn newton(
    system: &mut Option<System>,
    (matrix, rhs): &(Square, Vec<f64>),
    limits: Limits,
) -> Result<Option<Vec<f64>>, Refusal> {
    let system = match system {
        Some(system) => system.refill(matrix.clone(), || None).map(|()| system)?,
        None => system.insert(System::new(matrix.clone(), None, limits)?),
    };
    system.shift.fill(0.0);
    let (mut step, size, (share, most)) =
        (rhs.clone(), bregman::kernels::norm(rhs), PARAMETERS.refinement);
    let left = system
        .factorise(PARAMETERS.regularisation)
        .map(|_| system.solve(&mut step, (share * size, most)));
    Ok(left.is_some_and(|left| left <= PARAMETERS.inexact * size).then_some(step))
}
