//! The reformulation that turns shared constraints into further coordinates.

use bregman::Require;
use bregman::sets::{Bounds, Product};

use crate::constraints::Lagrangian;
use crate::{Error, Jacobian, Problem};

/// The way between a problem with shared constraints and its *lifted* form, which has none.
///
/// That form has a coordinate for each constraint's multiplier, after the problem's own.
#[derive(Clone, Debug)]
pub struct Multipliers {
    own: usize,
    /// Each multiplier is its coordinate times this power of two, so no digit is lost.
    units: Vec<f64>,
}

impl Multipliers {
    /// Maps a problem forward. Every row of the constraints is scaled to a length of about `slope`.
    /// With F's Lipschitz constant for that, one step suits the point and the multipliers.
    pub fn lift(mut problem: Problem<'_>, slope: f64) -> Result<(Problem<'_>, Self), Error> {
        Require::POSITIVE.of("the slope", slope)?;
        let own = problem.dim();
        if !problem.has_constraints() {
            return Ok((problem, Self { own, units: Vec::new() }));
        } else if problem.lagrangian.is_some() {
            return Err(bregman::Error::EmptySet("a problem can be lifted only once").into());
        }

        let linear = problem.linear_part();
        let affine = linear.is_some();
        let (mut coupling, mut known) =
            (Jacobian::zero(own), linear.unwrap_or(Jacobian::zero(own)));
        let (mut units, mut rows, mut rhs, mut least) = (vec![], vec![], vec![], vec![]);
        for constraint in problem.constraints.drain(..) {
            let first = units.len();
            units.extend(constraint.row_norms.iter().map(|norm| power_of_two(slope / norm)));
            let scaled = constraint.a.map_stored(|i, _, entry| entry * units[first + i])?;
            // Far slack is as good as any, and must not overflow.
            let each = constraint.b.iter().zip(&units[first..]);
            rhs.extend(each.map(|(b, unit)| (b * unit).clamp(-1e300, 1e300)));
            least.resize(units.len(), constraint.least);
            coupling = coupling.bordered(scaled.clone())?;
            known = known.bordered(scaled.clone())?;
            rows.push(scaled);
        }
        let bounds = Bounds::new(least, vec![f64::INFINITY; units.len()])?;
        problem.g = Box::new(Product::new().with(problem.g).with(bounds));
        problem.lagrangian = Some(Lagrangian { rows, rhs, coupling, known, affine });
        problem.certificate = None;
        Ok((problem, Self { own, units }))
    }

    /// How far from 0 the nearest of a problem's constraints lies, of those that miss it, or else 1.
    /// Where F is flat, this suggests a slope.
    pub fn nearest_constraint(problem: &Problem<'_>) -> f64 {
        let rows = problem.constraints.iter().flat_map(|c| c.b.iter().zip(&c.row_norms));
        let distances = rows.map(|(b, norm)| b.abs() / norm);
        distances.filter(|&distance| distance > 0.0).reduce(f64::min).unwrap_or(1.0)
    }

    /// The number of the problem's own coordinates.
    pub fn own(&self) -> usize {
        self.own
    }

    /// The lifted point of z and its multipliers, which are 0 if none are given.
    pub fn forward(&self, mut z: Vec<f64>, multipliers: Option<&[f64]>) -> Result<Vec<f64>, Error> {
        Require::length("the point", self.own, z.len())?;
        if let Some(given) = multipliers {
            Require::length("the list of multipliers", self.units.len(), given.len())?;
            z.extend(given.iter().zip(&self.units).map(|(multiplier, unit)| multiplier / unit));
        }
        z.resize(self.own + self.units.len(), 0.0);
        Ok(z)
    }

    /// Maps a lifted point back, to z and its multipliers.
    pub fn back(&self, mut point: Vec<f64>) -> (Vec<f64>, Vec<f64>) {
        let scaled = point.drain(self.own.min(point.len())..);
        let multipliers = scaled.zip(&self.units).map(|(x, unit)| x * unit).collect();
        (point, multipliers)
    }
}

fn power_of_two(x: f64) -> f64 {
    crate::units::power_of_two(x.clamp(1e-300, 1e300))
}
