//! A measure for comparing points. Unlike the error, it is not relative to their size.

use std::cell::RefCell;

use bregman::Shape;
use bregman::kernels::parallel::map;
use bregman::kernels::{all_finite, clamp, distance, max, max_norm, norm_of, total};

use crate::{Context, Error};

/// The gap on a bounded set, and elsewhere the length of the natural residual.
#[derive(Debug)]
pub(crate) struct Merit {
    /// The step of the natural residual, at which F's largest term is as long as z.
    step: f64,
    /// For the blocks that are not boxes.
    scratch: RefCell<[Vec<f64>; 2]>,
    /// Whether the problem's own certificate takes its place.
    is_own: bool,
}

impl Merit {
    pub fn new(is_own: bool) -> Self {
        Self { step: 1.0, scratch: RefCell::default(), is_own }
    }

    /// Suits the step to z, where F is `value` and its terms have these sizes.
    pub fn fit(&mut self, context: &Context<'_>, [z, value, terms]: [&[f64]; 3]) {
        let largest = |x: &[f64], power: f64| match &context.weights[..] {
            [] => max_norm(x),
            weights => max([x, weights], |[x, w]| {
                x.abs() * if power > 0.0 { w.sqrt() } else { 1.0 / w.sqrt() }
            }),
        };
        let terms =
            Some(largest(terms, -1.0)).filter(|&x| x > 0.0).unwrap_or_else(|| largest(value, -1.0));
        let length = Some(largest(z, 1.0)).filter(|&length| length > 0.0).unwrap_or(1e-100);
        self.step = (length / terms).clamp(f64::MIN_POSITIVE, 1e100);
    }

    /// The merit of a point whose value may be an estimate. It is always finite.
    pub fn of(&self, context: &mut Context<'_>, z: &[f64], value: &[f64]) -> Result<f64, Error> {
        let merit = match all_finite(z) && all_finite(value) {
            true if self.is_own => context.problem.certificate(z, value).unwrap_or(f64::NAN),
            true => self.standard(context, z, value)?,
            false => f64::NAN,
        };
        Ok(if merit.is_nan() { f64::MAX } else { merit.clamp(0.0, f64::MAX) })
    }

    fn standard(&self, context: &Context<'_>, z: &[f64], value: &[f64]) -> Result<f64, Error> {
        if let Some(gap) = context.g().gap(z, value) {
            return Ok(gap);
        }
        let (step, [input, moved], mut merit) = (self.step, &mut *self.scratch.borrow_mut(), 0f64);
        context.g().try_for_each_block(|at, block| {
            let (z, value, weights) = (&z[at.clone()], &value[at.clone()], context.weights.get(at));
            // As a force, so that a short step loses nothing to rounding.
            let residual =
                |[z, f, l, u]: [f64; 4], step: f64| clamp(f, (z - u) / step, (z - l) / step);
            let part = match (block.shape(), weights) {
                (Shape::Bounds { lower, upper }, None) => {
                    norm_of([z, value, lower, upper], |row| residual(row, step))
                }
                (Shape::Bounds { lower, upper }, Some(weights)) => {
                    norm_of([z, value, lower, upper, weights], |[z, f, l, u, w]| {
                        residual([z, f, l, u], step / w) / w.sqrt()
                    })
                }
                _ => {
                    let weight =
                        weights.map_or(1.0, |weights| total(weights) / weights.len() as f64);
                    let step = (step / weight).clamp(f64::MIN_POSITIVE, f64::MAX);
                    input.resize(z.len(), 0.0);
                    moved.resize(z.len(), 0.0);
                    map(input, [z, value], |[z, value]| z - step * value);
                    block.prox(step, input, moved)?;
                    distance(z, moved) / step / weight.sqrt()
                }
            };
            merit = merit.hypot(part);
            Ok::<_, Error>(())
        })?;
        Ok(merit)
    }
}
