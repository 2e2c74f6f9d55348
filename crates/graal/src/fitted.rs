//! The metrics that the default method chooses for itself.

use bregman::Geometry;
use bregman::geometry::Metric;
use bregman::kernels::{larger, maximum, sweep, total};
use vi_core::{Blocks, Multipliers, Problem};

use crate::{Error, Iterate};

/// The metric in which an affine problem is balanced, and its diagonal.
///
/// Iterating in this metric is the same as iterating in [the problem's own units](vi_core::Units).
pub(crate) fn metric_of_units(
    problem: &mut Problem<'_>,
    start: &Iterate,
    certifies_itself: bool,
) -> Result<Option<(Metric, Vec<f64>)>, Error> {
    // A model that certifies itself has chosen its units.
    let matrix = if certifies_itself { None } else { problem.linear_part() };
    let Some(mut matrix) = matrix else { return Ok(None) };
    let blocks = Blocks::new(problem.g())?;
    let size = matrix.scaling_on(&start.point, &start.value, &blocks).size;
    // Those units even out the rows' sums, but a step is limited by their lengths. Half way from
    // one to the other saves a sixth of the iterations on linear and cone programs.
    let mut squares = vec![0.0; size.len()];
    matrix.for_each_entry(|i, j, entry| {
        let square = 0.5 * (entry * size[i] * size[j]).powi(2);
        squares[i] += square;
        squares[j] += square;
    });
    for at in blocks.others() {
        let mean = total(&squares[at.clone()]) / at.len() as f64;
        squares[at.clone()].fill(mean);
    }
    let weight = |(size, squares): (&f64, f64)| if squares.is_normal() { squares.sqrt() } else { 1.0 } / (size * size);
    let weights: Vec<f64> = size.iter().zip(squares).map(weight).collect();
    Ok(Metric::diagonal(&weights).ok().map(|metric| (metric, weights)))
}

/// The metric in which each row of the constraints has the length `slope` in a geometry that is not
/// quadratic. Its diagonal is Σ Aᵢⱼ²/h″(zⱼ), which in the entropy is Σ Aᵢⱼ² zⱼ.
pub(crate) fn metric_of_rows(
    geometry: &dyn Geometry,
    multipliers: &Multipliers,
    start: &Iterate,
    slope: f64,
) -> Option<Metric> {
    const INCREMENT: f64 = 1e-3;
    /// A start on the boundary must not give a row an endless step.
    const LEAST_SHARE: f64 = 1e-3;
    if geometry.is_quadratic() || !geometry.is_separable() {
        return None;
    }
    let [before, after] = [0.0, INCREMENT].map(|shift| {
        let (dual, mut point) =
            (Vec::from_iter(start.dual.iter().map(|u| u + shift)), start.point.clone());
        geometry.inverse_gradient(&dual, &mut point);
        point
    });
    let freedom: Vec<f64> =
        after.iter().zip(before).map(|(a, b)| (a - b) / INCREMENT / slope / slope).collect();
    let squares = multipliers.row_squares(&freedom)?;
    let least = LEAST_SHARE * maximum(&squares);
    Metric::diagonal(&Vec::from_iter(squares.iter().map(|square| square.max(least)))).ok()
}

/// A metric that follows the operator's curvature.
pub(crate) struct Fitted {
    pub metric: Metric,
    diagonal: Vec<f64>,
    rank_one: Vec<f64>,
}

impl Fitted {
    /// The metric at z, if the operator offers one that has a proximal map on this g.
    pub fn new(problem: &mut Problem<'_>, z: &[f64]) -> Option<Self> {
        let (mut diagonal, mut rank_one) = (vec![0.0; z.len()], vec![0.0; z.len()]);
        if !ask(problem, z, &mut diagonal, &mut rank_one) {
            return None;
        }
        let metric = Metric::diagonal_plus_rank_one(&diagonal, &rank_one).ok()?;
        diagonal.fill(0.0);
        rank_one.fill(0.0);
        metric.prox(problem.g(), 1.0, &mut diagonal, &mut rank_one).ok()?;
        Some(Self { metric, diagonal, rank_one })
    }

    /// Moves the metric to z. Where the operator offers none that is valid, the old one stays.
    pub fn refit(&mut self, problem: &mut Problem<'_>, z: &[f64]) {
        if ask(problem, z, &mut self.diagonal, &mut self.rank_one) {
            self.metric.set(&self.diagonal, &self.rank_one).ok();
        }
    }
}

fn ask(problem: &mut Problem<'_>, z: &[f64], diagonal: &mut [f64], rank_one: &mut [f64]) -> bool {
    rank_one.fill(0.0);
    if !problem.curvature(z, diagonal, rank_one) {
        return false;
    }
    // Keep the entries and their reciprocals clear of overflow.
    let least = 1e-100 * maximum(diagonal);
    sweep([], [diagonal], |[], [d]| {
        *d = larger(least, *d);
        []
    });
    true
}
