//! The reformulation that turns shared constraints into further coordinates.

use bregman::Require;
use bregman::sets::{Bounds, Product};

use crate::constraints::Lagrangian;
use crate::operator::Posed;
use crate::units::{Entries, INFINITE};
use crate::{Error, Jacobian, Problem};

/// The way between a problem with shared constraints and its *lifted* form, which has none.
///
/// That form has a coordinate for each constraint's multiplier, after the problem's own.
#[derive(Clone, Debug)]
pub struct Multipliers {
    own: usize,
    /// Each multiplier is its coordinate times this power of two, so no digit is lost.
    units: Vec<f64>,
    /// The scaled constraints, if they are stored.
    matrix: Option<Jacobian>,
}

impl Multipliers {
    /// Maps a problem forward. Every row of the constraints is scaled to a length of about `slope`.
    /// With F's Lipschitz constant for that, one step suits the point and the multipliers.
    pub fn lift(mut problem: Problem<'_>, slope: f64) -> Result<(Problem<'_>, Self), Error> {
        Require::POSITIVE.of("the slope", slope)?;
        let own = problem.dim();
        if !problem.has_constraints() {
            return Ok((problem, Self { own, units: Vec::new(), matrix: None }));
        } else if problem.own_dim() < own {
            return Err(bregman::Error::EmptySet("a problem can be lifted only once").into());
        }
        let constraints = std::mem::take(&mut problem.constraints);
        let least: Vec<f64> =
            constraints.iter().flat_map(|c| c.b.iter().map(|_| c.least)).collect();
        let bounds = Bounds::new(&least[..], vec![f64::INFINITY; least.len()])?;
        let lagrangian = Lagrangian::new(problem.operator, own, constraints, slope)?;
        let units = lagrangian.constraints().map_or_else(Vec::new, |rows| rows.units.clone());
        (problem.operator, problem.g) =
            (Box::new(lagrangian), Box::new(Product::new().with(problem.g).with(bounds)));
        let matrix = problem.constraint_matrix().cloned();
        if matrix.is_none() {
            // A Jacobian of F alone is of no use without that of the constraints.
            problem.derivative = Default::default();
        }
        Ok((problem, Self { own, units, matrix }))
    }

    /// How far from 0 the nearest of a problem's constraints lies, of those that miss it, or else 1.
    /// Where F is flat, this suggests a slope.
    #[deprecated(since = "0.1.2", note = "it serves the solver alone")]
    pub fn nearest_constraint(problem: &Problem<'_>) -> f64 {
        let rows = problem.constraints.iter().flat_map(|c| c.b.iter().zip(&c.row_norms));
        let distances = rows.map(|(b, norm)| b.abs() / norm);
        distances
            .filter(|&distance| (f64::MIN_POSITIVE..INFINITE).contains(&distance))
            .reduce(f64::min)
            .unwrap_or(1.0)
    }

    /// The number of the problem's own coordinates.
    pub fn own(&self) -> usize {
        self.own
    }

    /// Σ Aᵢⱼ²·`weights[j]` for each scaled row, if the constraints are stored.
    #[doc(hidden)]
    pub fn row_squares(&self, weights: &[f64]) -> Option<Vec<f64>> {
        let mut squares = vec![0.0; self.units.len()];
        let matrix = self.matrix.as_ref().filter(|_| weights.len() == self.own)?;
        matrix
            .for_each_stored(|k, j, entry, _| squares[k - self.own] += entry * entry * weights[j]);
        Some(squares)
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
