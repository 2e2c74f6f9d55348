//! The first point.

use bregman::kernels::{all_finite, copy, larger, map, max_norm, sum};
use bregman::{Convex, Require, Shape};
use vi_core::dither;

use crate::{Context, Error, Iterate};

/// How far outside the set a start may be, relative to its size: enough for rounded decimals.
const SLACK: f64 = 1e-6;

/// A point of the domain of g next to `point`, which must be very near it.
pub(crate) fn check_inside(g: &dyn Convex, point: &[f64]) -> Result<Vec<f64>, Error> {
    Require::length("the start", g.dim(), point.len())?;
    Require::FINITE.of_each("the start", point)?;
    let mut nearest = point.to_vec();
    g.prox(f64::MIN_POSITIVE, point, &mut nearest)?;
    let gaps = point.iter().zip(&nearest).map(|(given, nearest)| (given - nearest).abs());
    let (index, gap) = gaps.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 0.0));
    let size = max_norm(point);
    if gap.is_nan() || gap > SLACK * size {
        return Err(Error::StartOutside { domain: "set", index });
    }
    // On a simplex the projection would spread a rounding error over the zeros. Scaling keeps them.
    g.try_for_each_block(|at, block| {
        if let Shape::Simplex { total } = block.shape() {
            let (point, nearest) = (&point[at.clone()], &mut nearest[at]);
            let factor = total / sum([point], |[x]| larger(0.0, x));
            if factor.is_finite() {
                map(nearest, [point], |[x]| factor * larger(0.0, x));
            }
        }
        Ok::<_, Error>(())
    })?;
    Ok(nearest)
}

/// The caller's start, or a point of our own where F is finite.
pub(crate) fn first_iterate(
    context: &mut Context<'_>,
    given: Option<&[f64]>,
) -> Result<Iterate, Error> {
    let mut start = Iterate::zeros(context.g().dim());
    // This also finds an empty set, or a geometry that has no proximal map for g.
    context.project(&mut start)?;
    match given {
        Some(point) => take(context, point, &mut start)?,
        None => search(context, &mut start)?,
    }
    match start.value.iter().position(|value| !value.is_finite()) {
        Some(index) => Err(Error::UndefinedAtStart { index }),
        None => Ok(start),
    }
}

fn take(context: &mut Context<'_>, point: &[f64], start: &mut Iterate) -> Result<(), Error> {
    copy(&mut start.point, &check_inside(context.g(), point)?);
    context.geometry().gradient(&start.point, &mut start.dual);
    if let Some(index) = start.dual.iter().position(|dual| !dual.is_finite()) {
        return Err(Error::StartOutside { domain: "geometry's domain", index });
    }
    context.evaluate(start)
}

/// Tries the centre, and then averages of projected points, which lie inside even a curved set.
fn search(context: &mut Context<'_>, start: &mut Iterate) -> Result<(), Error> {
    context.evaluate(start)?;
    if all_finite(&start.value) {
        return Ok(());
    }
    let center = start.point.clone();
    let (mut target, mut projected) = (center.clone(), center.clone());
    let size = Some(max_norm(&center)).filter(|&size| size > 0.0).unwrap_or(1.0);
    for offset in [1.0, 1e-2, 1e2, 1e-5, 1e5].into_iter().flat_map(|r| [r * size, -r * size]) {
        copy(&mut start.point, &center);
        for round in 1..=4 {
            for (i, (target, center)) in target.iter_mut().zip(&center).enumerate() {
                *target = center + offset * if round == 1 { 1.0 } else { 0.5 * dither(i, round) };
            }
            context.g().prox(f64::MIN_POSITIVE, &target, &mut projected)?;
            for (mean, point) in start.point.iter_mut().zip(&projected) {
                *mean += (point - *mean) / (round + 1) as f64;
            }
        }
        context.geometry().gradient(&start.point, &mut start.dual);
        if all_finite(&start.dual) {
            context.evaluate(start)?;
            if all_finite(&start.value) {
                break;
            }
        }
    }
    Ok(())
}
