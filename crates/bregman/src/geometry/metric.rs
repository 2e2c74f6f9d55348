use std::ops::Range;

use crate::error::check_prox;
use crate::kernels::parallel::{self, map};
use crate::kernels::{
    add_scaled, clamp, dot, larger, max_norm, maximum, minimum, scale, sum, sweep,
};
use crate::root::{piecewise_linear_root, threshold};
use crate::sets::check_not_empty;
use crate::{Convex, Error, Geometry, Point, Require, Shape};

const SUPPORTED: &str =
    "boxes, simplices and elastic nets, and on other blocks where it is uniform";

/// h(x) = ½ xᵀHx for H = diag(d) + vvᵀ, with σ = min d. The rank-one term is optional.
///
/// With H close to the curvature of a problem, a first-order method becomes nearly a Newton method.
/// The proximal map on a box costs one scalar root.
#[derive(Clone, Debug, PartialEq)]
pub struct Metric {
    diagonal: Vec<f64>,
    reciprocal: Vec<f64>,
    rank_one: Vec<f64>,
    coupled: bool,
}

impl Metric {
    /// H = diag(d), for positive d.
    pub fn diagonal(d: &[f64]) -> Result<Self, Error> {
        Self::diagonal_plus_rank_one(d, &vec![0.0; d.len()])
    }

    /// H = diag(d) + vvᵀ, for positive d.
    pub fn diagonal_plus_rank_one(d: &[f64], v: &[f64]) -> Result<Self, Error> {
        let zeros = || vec![0.0; d.len()];
        let mut metric =
            Self { diagonal: zeros(), reciprocal: zeros(), rank_one: zeros(), coupled: false };
        metric.set(d, v)?;
        Ok(metric)
    }

    /// Replaces H by diag(d) + vvᵀ of the same size, without allocating. An error changes nothing.
    pub fn set(&mut self, d: &[f64], v: &[f64]) -> Result<(), Error> {
        Require::length("the metric's diagonal", self.diagonal.len(), d.len())?;
        Require::length("the metric's rank-one vector", d.len(), v.len())?;
        Require::POSITIVE.of_each("the metric's diagonal", d)?;
        Require::FINITE.of_each("the metric's rank-one vector", v)?;
        self.diagonal.copy_from_slice(d);
        self.rank_one.copy_from_slice(v);
        map(&mut self.reciprocal, [d], |[d]| 1.0 / d);
        self.coupled = max_norm(v) > 0.0;
        Ok(())
    }

    /// vᵀH⁻¹u, by Sherman and Morrison's formula.
    fn coupling(&self, u: &[f64]) -> f64 {
        let [along, weight] = sweep([u, &self.reciprocal, &self.rank_one], [], |[u, w, v], []| {
            [v * w * u, v * w * v]
        });
        along / (1.0 + weight)
    }

    /// With s = vᵀx known, the coordinates separate. So solve for s.
    fn coupled_prox(&self, lower: &[f64], upper: &[f64], dual: &mut [f64], primal: &mut [f64]) {
        let (d, w, v) = (&self.diagonal[..], &self.reciprocal[..], &self.rank_one[..]);
        let guess = Some(dot(v, primal)).filter(|s| s.is_finite()).unwrap_or(0.0);
        let (s, correction) = piecewise_linear_root((f64::MIN, f64::MAX), guess, 1.0, |s| {
            let [along, slope] =
                sweep([dual, w, v, lower, upper], [], |[u, w, v, low, high], []| {
                    let x = (u - v * s) * w;
                    [v * clamp(x, low, high), if (low < x) & (x < high) { v * w * v } else { 0.0 }]
                });
            (s - along, 1.0 + slope)
        });
        sweep([d, w, v, lower, upper], [dual, primal], |[d, w, v, low, high], [u, x]| {
            *x = clamp(((*u - v * s) - v * correction) * w, low, high);
            *u = d * *x + v * (s + correction);
            []
        });
    }
}

/// x = w·max(0, u − τ), with the τ that gives the total.
fn weighted_simplex(total: f64, w: &[f64], dual: &[f64], primal: &mut [f64]) -> Result<(), Error> {
    check_not_empty(dual.len())?;
    let top = maximum(dual);
    let [mass, weight] = sweep([dual, w, primal], [], |[u, w, guess], []| {
        if (guess > 0.0) | (u == top) { [w * (u - top), w] } else { [0.0; 2] }
    });
    let tau = threshold([dual, w], |[u, w]| (u - top, w), total, (mass - total) / weight);
    let [mass] = sweep([dual, w], [primal], |[u, w], [x]| {
        *x = w * tau.excess(u - top);
        [*x]
    });
    if tau.lost || (mass - total).abs() > 1e-12 * total {
        between_floats(total, w, (dual, top), primal);
    }
    Ok(())
}

/// The same point, for weights so uneven that one ulp of τ changes the total. It bisects down to
/// two neighbouring values of τ, and blends their points.
#[cold]
fn between_floats(total: f64, w: &[f64], (dual, top): (&[f64], f64), primal: &mut [f64]) {
    // The depth is top − τ. Numbers that are not negative sort as their bits do.
    let at = |u: f64, w: f64, depth: u64| w * larger(0.0, (u - top) + f64::from_bits(depth));
    let mass = |depth| sum([dual, w], |[u, w]| at(u, w, depth));
    let (mut short, mut over) = (0, f64::MAX.to_bits());
    while over - short > 1 {
        let middle = short.midpoint(over);
        if mass(middle) <= total { short = middle } else { over = middle }
    }
    let (missing, step) =
        (total - mass(short), sum([dual, w], |[u, w]| at(u, w, over) - at(u, w, short)));
    map(primal, [dual, w], |[u, w]| {
        at(u, w, short) + missing * ((at(u, w, over) - at(u, w, short)) / step)
    });
}

impl Geometry for Metric {
    fn value(&self, x: &[f64]) -> f64 {
        0.5 * (sum([x, &self.diagonal], |[x, d]| d * x * x) + dot(&self.rank_one, x).powi(2))
    }

    fn gradient(&self, x: &[f64], out: &mut [f64]) {
        map(out, [x, &self.diagonal], |[x, d]| d * x);
        if self.coupled {
            add_scaled(out, dot(&self.rank_one, x), &self.rank_one);
        }
    }

    fn conjugate(&self, u: &[f64]) -> f64 {
        let s = self.coupling(u);
        0.5 * sum([u, &self.reciprocal, &self.rank_one], |[u, w, v]| u * (u - v * s) * w)
    }

    fn inverse_gradient(&self, u: &[f64], out: &mut [f64]) {
        let s = self.coupling(u);
        map(out, [u, &self.reciprocal, &self.rank_one], |[u, w, v]| (u - v * s) * w);
    }

    fn is_quadratic(&self) -> bool {
        true
    }

    fn restrict<'a>(&self, coordinates: Range<usize>) -> Option<Box<dyn Geometry + 'a>>
    where
        Self: 'a,
    {
        let part = Self::diagonal(self.diagonal.get(coordinates).filter(|_| !self.coupled)?);
        Some(Box::new(part.ok()?))
    }

    fn is_separable(&self) -> bool {
        !self.coupled
    }

    fn strong_convexity(&self, _g: &dyn Convex) -> f64 {
        minimum(&self.diagonal)
    }

    fn distance(&self, x: Point<'_>, y: Point<'_>) -> f64 {
        let inputs = [x.primal, y.primal, &self.diagonal, &self.rank_one];
        let [squares, along] =
            sweep(inputs, [], |[x, y, d, v], []| [d * (x - y) * (x - y), v * (x - y)]);
        0.5 * (squares + along * along)
    }

    fn prox(
        &self,
        g: &dyn Convex,
        step: f64,
        dual: &mut [f64],
        primal: &mut [f64],
    ) -> Result<(), Error> {
        Require::length("the metric", g.dim(), self.diagonal.len())?;
        check_prox(g.dim(), dual, primal)?;
        if self.coupled {
            let Shape::Bounds { lower, upper } = g.shape() else {
                return Err(Error::Unsupported {
                    geometry: "diagonal plus rank-one",
                    supported: "a box",
                });
            };
            self.coupled_prox(lower, upper, dual, primal);
            return Ok(());
        }
        g.try_for_each_block(|at, block| {
            let (d, w) = (&self.diagonal[at.clone()], &self.reciprocal[at.clone()]);
            let (dual, primal) = (&mut dual[at.clone()], &mut primal[at]);
            match block.shape() {
                Shape::Bounds { lower, upper } => {
                    parallel::sweep(
                        [d, w, lower, upper],
                        [dual, primal],
                        |[d, w, low, high], [u, x]| {
                            *x = clamp(*u * w, low, high);
                            *u = d * *x;
                            []
                        },
                    );
                    return Ok(());
                }
                Shape::Simplex { total } => weighted_simplex(total, w, dual, primal)?,
                Shape::ElasticNet { l1, l2 } => {
                    let (l1, l2) = (step * l1, step * l2);
                    map(primal, [dual, w], |[u, w]| (u - clamp(u, -l1, l1)) * w / (1.0 + l2 * w));
                }
                _ if w.iter().all(|&other| other == w[0]) => {
                    let w = w.first().copied().unwrap_or(1.0);
                    scale(dual, w);
                    block.prox((step * w).clamp(f64::MIN_POSITIVE, f64::MAX), dual, primal)?;
                }
                _ => return Err(Error::Unsupported { geometry: "diagonal", supported: SUPPORTED }),
            }
            map(dual, [primal, d], |[x, d]| d * x);
            Ok(())
        })
    }
}
