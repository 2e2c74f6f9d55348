//! Step lengths from a look at F around the start.

use bregman::Shape;
use bregman::kernels::{add_scaled, distance, larger, map, max, max_norm, norm, norm_of};
use vi_core::dither;

use crate::{Context, Error, Iterate, State};

/// How far a probe goes, relative to the point.
const PROBE: f64 = 1e-3;
/// What the proximal map of a function leaves of 0, however short its step, is below this.
const DUST: f64 = 1e-200;

/// The size of a point's dual coordinates, with a unit where they vanish.
fn length(dual: &[f64]) -> f64 {
    Some(max_norm(dual)).filter(|&length| length > DUST).unwrap_or(1.0)
}

/// The distance between two gradients, in the metric that the solver has chosen.
fn dual_distance(context: &Context<'_>, a: &[f64], b: &[f64]) -> f64 {
    match &context.weights[..] {
        [] => distance(a, b),
        weights => norm_of([a, b, weights], |[a, b, weight]| (a - b) / weight.sqrt()),
    }
}

/// The largest component of F that no bound holds back, or the largest of all if there is none.
fn largest_residual(context: &Context<'_>, Iterate { point: z, value, .. }: &Iterate) -> f64 {
    let mut free = 0.0;
    let Ok(()) = context.g().try_for_each_block(|at, block| {
        let (z, value) = (&z[at.clone()], &value[at]);
        let unless = |held: bool, value: f64| if held { 0.0 } else { value.abs() };
        let largest = match block.shape() {
            Shape::Bounds { lower, upper } => max([z, value, lower, upper], |[z, f, l, u]| {
                unless(z == if f > 0.0 { l } else { u }, f)
            }),
            Shape::Simplex { .. } => max([z, value], |[z, f]| unless((z == 0.0) & (f > 0.0), f)),
            _ => max_norm(value),
        };
        free = larger(free, largest);
        Ok::<_, std::convert::Infallible>(())
    });
    if free > 0.0 { free } else { max_norm(value) }
}

/// Moves `to` a short way from `from`, in a direction of no pattern.
pub(crate) fn nudge(context: &Context<'_>, from: &Iterate, to: &mut Iterate) -> Result<(), Error> {
    let size = PROBE * length(&from.dual);
    for (i, (to, from)) in to.dual.iter_mut().zip(&from.dual).enumerate() {
        *to = from + size * dither(i, 0);
    }
    context.project(to)
}

/// The same for one side alone.
pub(crate) fn nudge_side(
    context: &Context<'_>,
    side: usize,
    from: &Iterate,
    to: &mut Iterate,
) -> Result<(), Error> {
    let side = &context.sides[side];
    let size = PROBE * length(&from.dual[side.at.clone()]);
    to.assign(from);
    side.at.clone().for_each(|i| to.dual[i] += size * dither(i, 0));
    context.prox_on(side, 0.0, to)
}

/// The step at which F's change along its own direction balances the distance moved.
/// It costs an evaluation or two, and scales with 1/F.
pub(crate) fn first_step(context: &mut Context<'_>, state: &mut State) -> Result<f64, Error> {
    let State { current, next, .. } = state;
    let residual = largest_residual(context, current);
    let full = length(&current.dual) / if residual > 0.0 { residual } else { 1.0 };
    let mut trial = (PROBE * full).clamp(1e-290, 1e290);
    let mut last_move = 0.0;
    for _ in 0..8 {
        context.prox_step(&current.dual, trial, &current.value, next)?;
        context.evaluate(next)?;
        let moved = dual_distance(context, &next.dual, &current.dual);
        let step = moved / dual_distance(context, &next.value, &current.value);
        if step > 1e3 * trial / PROBE {
            if moved < 2.0 * std::mem::replace(&mut last_move, moved) {
                // The set has stopped the point, and a longer step would only add rounding.
                break;
            }
            // F hardly changed, so the point's own size is no guide. Look further.
            trial = (trial / PROBE).min(1e290);
        } else if step > 0.0 {
            return Ok(step.min(1e290));
        } else if moved == 0.0 {
            break;
        } else {
            return Ok(trial);
        }
    }
    Ok(trial)
}

/// F's steepest slope near the current point, by power iteration on
/// its differences, or 0 if F is flat. It is measured against dual coordinates, so it
/// stands for L/σ.
fn steepest_slope(context: &mut Context<'_>, state: &mut State) -> Result<f64, Error> {
    let State { current, next, .. } = state;
    let (mut steepest, size) = (0f64, PROBE * length(&current.dual));
    nudge(context, current, next)?;
    for _ in 0..8 {
        context.evaluate(next)?;
        add_scaled(&mut next.value, -1.0, &current.value);
        let slope = norm(&next.value) / distance(&next.dual, &current.dual);
        if !slope.is_normal() {
            break;
        }
        steepest = steepest.max(slope);
        let factor = size / max_norm(&next.value);
        map(&mut next.dual, [&current.dual, &next.value], |[dual, change]| dual + factor * change);
        context.project(next)?;
    }
    Ok(steepest)
}

/// The slope to which constraints are scaled: F's own, or the one that would take it to 0 over this
/// length. An affine problem is balanced as a whole later, so any will do for it.
pub(crate) fn slope_for_constraints(
    context: &mut Context<'_>,
    state: &mut State,
    length: f64,
    is_balanced: bool,
) -> Result<f64, Error> {
    let own = if is_balanced { 0.0 } else { steepest_slope(context, state)? };
    // A huge load may belong to unknowns that the constraints do not touch.
    let most = if own > 0.0 { own / PROBE } else { f64::MAX };
    let slope = own.max((norm(&state.current.value) / length).min(most));
    Ok(Some(slope).filter(|slope| (1e-150..1e150).contains(slope)).unwrap_or(1.0))
}

/// An estimate of σ/L. Where F is flat, it is the step that moves the point by its own size.
pub(crate) fn longest_local_step(
    context: &mut Context<'_>,
    state: &mut State,
) -> Result<f64, Error> {
    let flat = length(&state.current.dual) / max_norm(&state.current.value);
    let step = 1.0 / steepest_slope(context, state)?;
    Ok([step, flat].into_iter().find(|step| step.is_normal()).unwrap_or(1.0))
}
