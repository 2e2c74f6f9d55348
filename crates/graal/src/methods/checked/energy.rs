//! A trial step of the golden ratio iteration, and its terms in the energy inequality.
//!
//! With a = (φ − 1)/φ and θ = φλₖ/λₖ₋₁, every solution z* has D(z*, z̄ₖ₊₁) ≤ D(z*, z̄ₖ) + aRₖ, where
//!
//! ```text
//! Rₖ = λₖ⟨F(zₖ) − F(zₖ₋₁), zₖ − zₖ₊₁⟩ + θ⟨∇h(zₖ) − ∇h(z̄ₖ), zₖ₊₁ − zₖ⟩ − (D(zₖ₊₁, z̄ₖ) − D(zₖ₊₁, z̄ₖ₊₁))/a.
//! ```
//!
//! A side y that takes its turn first has a plain proximal step, and adds −D(yₖ, yₖ₋₁).
//! `docs/convergence.md` has the proof.

use std::mem::swap;

use bregman::Point;
use bregman::kernels::copy;
use bregman::kernels::parallel::{map, sweep};

use crate::{Context, Error, State};

/// φ. The energy step needs no bound on it, and this is faster than the golden ratio itself.
pub(super) const PHI: f64 = 2.0;
/// a, the share of the way to zₖ that the anchor z̄ moves.
const SHARE: f64 = (PHI - 1.0) / PHI;
/// Rounding in the proximal map moves z however short the step is, so it must not refuse one.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The terms of a trial step, with the sides' weights.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Terms {
    pub remainder: f64,
    /// θ·D(zₖ₊₁, zₖ), and ⟨∇h(zₖ₊₁) − ∇h(zₖ), zₖ₊₁ − zₖ⟩.
    pub distance: f64,
    pub travel: f64,
    /// D(zₖ₊₁, z̄ₖ₊₁).
    behind: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Energy {
    /// D(zₖ, z̄ₖ).
    behind: f64,
    in_turn: Option<InTurn>,
    /// z̄ₖ₊₁ and its dual coordinates, in a geometry that is not quadratic.
    anchor: [Vec<f64>; 2],
}

/// The Aᵀy that the current value of F holds, and room for the next.
#[derive(Clone, Debug, Default, PartialEq)]
struct InTurn {
    before: Vec<f64>,
    after: Vec<f64>,
}

fn pull(context: &mut Context<'_>, point: &[f64], out: &mut [f64]) -> Result<(), Error> {
    Ok(context
        .problem
        .coupling()
        .map_or(Ok(()), |a| a.transposed_product(&point[out.len()..], out))?)
}

/// Moves the anchor by this share of its way.
#[inline(always)]
fn towards(anchor: f64, share: f64, dual: f64) -> f64 {
    let mean = anchor + share * (dual - anchor);
    // Behind a coordinate that rests at 0, the mean would decay into slow subnormal numbers.
    if mean.abs() < 1e-300 { 0.0 } else { mean }
}

impl Energy {
    pub fn new(context: &Context<'_>, in_turn: bool) -> Self {
        let (dim, split) =
            (context.problem.dim(), context.sides.last().map_or(0, |side| side.at.start));
        let in_turn = in_turn.then(|| InTurn { before: vec![0.0; split], after: vec![0.0; split] });
        let room = if context.geometry().is_quadratic() { 0 } else { dim };
        Self { behind: 0.0, in_turn, anchor: [vec![0.0; room], vec![0.0; room]] }
    }

    /// How many coordinates take the golden ratio step, if the others take their turn first.
    pub fn golden(&self) -> Option<usize> {
        self.in_turn.as_ref().map(|turn| turn.before.len())
    }

    /// Prepares to step from a state that has no past.
    pub fn restart(&mut self, context: &mut Context<'_>, state: &State) -> Result<(), Error> {
        self.behind = 0.0;
        self.in_turn
            .iter_mut()
            .try_for_each(|turn| pull(context, &state.current.point, &mut turn.before))
    }

    /// Sets `state.next` by a step of this length. The `first` trial of a step moves the anchor too.
    /// If y takes its turn first, the current value becomes that of F after it.
    pub fn trial(
        &mut self,
        context: &mut Context<'_>,
        state: &mut State,
        weights: &[f64],
        step: f64,
        first: bool,
    ) -> Result<Terms, Error> {
        let (theta, share) = (PHI * step / state.step, if first { SHARE } else { 0.0 });
        let State { previous, current, next, anchor, .. } = state;
        let (mut terms, mut sides, mut ahead) =
            (Terms::default(), context.sides.len(), self.behind);
        if let Some(turn) = &mut self.in_turn {
            sides -= 1;
            let (side, own_step) = (&context.sides[sides], step / weights[sides]);
            let at = side.at.clone();
            map(
                &mut next.dual[at.clone()],
                [&current.dual[at.clone()], &current.value[at.clone()]],
                |[u, f]| u - own_step * f,
            );
            context.prox_on(side, own_step, next)?;
            let moved = weights[sides]
                * context.geometry_of(side).distance(next.part(&at), current.part(&at));
            (terms.remainder, terms.travel) = (-moved, 2.0 * moved);
            pull(context, &next.point, &mut turn.after)?;
            let (pulls, value) = ([&turn.after[..], &turn.before], &mut current.value[..at.start]);
            sweep(pulls, [value], |[after, before], [f]| {
                *f += after - before;
                []
            });
            swap(&mut turn.before, &mut turn.after);
        }
        let value = &current.value;
        for (side, &weight) in context.sides[..sides].iter().zip(weights) {
            let (at, own_step, geometry) = (&side.at, step / weight, context.geometry_of(side));
            let outputs = [&mut anchor[at.clone()], &mut next.dual[at.clone()]];
            sweep(
                [&current.dual[at.clone()], &value[at.clone()]],
                outputs,
                |[u, f], [anchor, next]| {
                    *anchor = towards(*anchor, share, u);
                    *next = *anchor - own_step * f;
                    []
                },
            );
            context.prox_on(side, own_step, next)?;
            let rows = [
                value,
                &previous.value,
                &current.point,
                &next.point,
                &current.dual,
                &next.dual,
                anchor,
            ];
            let [change, along, travel] = sweep(
                rows.map(|x| &x[at.clone()]),
                [],
                #[inline(always)]
                |[f, f_old, z, z_new, u, u_new, anchor], []| {
                    [
                        (f - f_old) * (z - z_new) - ROUNDING * ((f - f_old) * z).abs(),
                        (u - anchor) * (z_new - z),
                        (u_new - u) * (z_new - z),
                    ]
                },
            );
            let mut moved = 0.5 * travel;
            if let [primal @ [_, ..], dual] =
                self.anchor.each_mut().map(|x| x.get_mut(at.clone()).unwrap_or_default())
            {
                map(dual, [&anchor[at.clone()], &next.dual[at.clone()]], |[anchor, u]| {
                    towards(anchor, SHARE, u)
                });
                geometry.inverse_gradient(dual, primal);
                terms.behind += weight * geometry.distance(next.part(at), Point { primal, dual });
                moved = geometry.distance(next.part(at), current.part(at));
            }
            // The three-point identity gives D(zₖ₊₁, z̄ₖ).
            ahead += weight * (moved + along);
            terms.remainder += step * change + weight * theta * along;
            terms.distance += weight * theta * moved;
            terms.travel += weight * travel;
        }
        if self.anchor[0].is_empty() {
            terms.behind = ahead.max(0.0) / (PHI * PHI);
        }
        terms.remainder -= (ahead - terms.behind).max(0.0) / SHARE;
        Ok(terms)
    }

    /// Makes the trial the current iterate. The previous one is then (xₖ, yₖ), where F was used.
    pub fn accept(&mut self, state: &mut State, terms: &Terms) {
        self.behind = terms.behind;
        let (State { current, next, .. }, y) = (&mut *state, self.golden().unwrap_or(usize::MAX)..);
        if let Some(point) = current.point.get_mut(y.clone()) {
            copy(point, &next.point[y]);
        }
        state.advance();
    }
}
