//! The quadratic model of a Newton step, minimised by conjugate gradients within bounds.
//!
//! The Hessian is singular and bounds are met by the hundred, so a restart at each would undo the
//! method. Instead a step bends along the bounds that it meets, those swaps stay there, and the
//! rest keep their directions.

use bregman::kernels::{add_scaled, map, sum};

use crate::traffic::lists::Lists;

const MOST_STEPS: usize = 400;
/// The fall in the residual at which to stop.
const REDUCTION: f64 = 0.05;
/// The share of its diagonal that is added to the Hessian.
const DAMPING: f64 = 1e-10;

/// A move of flow off some links and on to others.
#[derive(Clone, Copy)]
pub(super) struct Swap {
    /// What the first vehicle to move saves.
    pub saving: f64,
    /// How fast that falls, if nothing else moves.
    slope: f64,
    bounds: [f64; 2],
    pub amount: f64,
    /// What the next vehicle would save, after all the amounts.
    residual: f64,
    /// It is 0 at a bound.
    direction: f64,
    is_free: bool,
}

impl Swap {
    pub fn new(saving: f64, slope: f64, bounds: [f64; 2]) -> Self {
        let direction = saving / slope;
        Self { saving, slope, bounds, amount: 0.0, residual: saving, direction, is_free: true }
    }

    fn bound_ahead(&self) -> f64 {
        self.bounds[usize::from(self.direction > 0.0)]
    }

    /// Its share of the model's descent along the direction, and of the damping's curvature.
    fn contribution(&self) -> (f64, f64) {
        (self.direction * self.residual, DAMPING * self.slope * self.direction * self.direction)
    }
}

#[derive(Default)]
pub(super) struct Model {
    pub swaps: Vec<Swap>,
    /// For each swap, the links that lose flow and then those that gain it.
    links: Lists<u32>,
    slopes: Vec<f64>,
    /// What the amounts do to each link's flow.
    pub change: Vec<f64>,
    /// The same for the direction, and then what the amounts do to each link's time.
    work: Vec<f64>,
    /// The same for the swaps that have met a bound in this step.
    stopped: Vec<f64>,
    /// The step lengths at which swaps meet their bounds.
    bends: Vec<(f64, usize)>,
}

impl Model {
    pub fn reset(&mut self, slopes: impl Iterator<Item = f64>) {
        self.swaps.clear();
        self.links.clear();
        self.slopes.clear();
        self.slopes.extend(slopes);
        for vector in [&mut self.change, &mut self.work, &mut self.stopped] {
            vector.clear();
            vector.resize(self.slopes.len(), 0.0);
        }
    }

    pub fn add(&mut self, swap: Swap, links: [&[u32]; 2]) {
        self.swaps.push(swap);
        links.into_iter().for_each(|links| self.links.push(links.iter().copied()));
    }

    pub fn minimise(&mut self, must_stop: &mut dyn FnMut() -> bool) {
        let mut norm: f64 = self.swaps.iter().map(|swap| swap.contribution().0).sum();
        let enough = REDUCTION * REDUCTION * norm;
        for _ in 0..MOST_STEPS {
            if !(norm > enough && self.advance()) || must_stop() {
                break;
            }
            norm = self.turn(norm);
        }
        // Afresh, so that the link flows are exactly those of the amounts.
        spread(&self.links, self.swaps.iter().map(|swap| swap.amount), &mut self.change);
    }

    /// Moves to the model's first minimum along the bent direction, if it descends.
    fn advance(&mut self) -> bool {
        spread(&self.links, self.swaps.iter().map(|swap| swap.direction), &mut self.work);
        let contributions = self.swaps.iter().map(Swap::contribution);
        let (descent, damping) = contributions.fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
        let curvature =
            damping + sum([&self.work, &self.slopes], |[flow, slope]| slope * flow * flow);
        if !(descent > 0.0 && (descent / curvature).is_finite()) {
            return false;
        }
        let length = self.bend(descent, curvature);
        add_scaled(&mut self.change, length, &self.work);
        for swap in &mut self.swaps {
            let [low, high] = swap.bounds;
            swap.amount = (swap.amount + length * swap.direction).max(low).min(high);
        }
        true
    }

    /// Stops the swaps that meet a bound before the minimum, and returns the length to it.
    fn bend(&mut self, mut descent: f64, mut curvature: f64) -> f64 {
        let Self { swaps, links, slopes, change, work, stopped, bends } = self;
        let straight = descent / curvature;
        let moving = swaps.iter().enumerate().filter(|(_, swap)| swap.direction != 0.0);
        let room = moving.map(|(k, swap)| ((swap.bound_ahead() - swap.amount) / swap.direction, k));
        bends.clear();
        bends.extend(room.filter(|&(length, _)| length < straight));
        if bends.is_empty() {
            return straight;
        }
        bends.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

        stopped.fill(0.0);
        let (mut passed, mut limit) = (0.0, straight);
        for &(length, k) in &*bends {
            if descent <= length * curvature {
                limit = length;
                break;
            }
            let swap = &mut swaps[k];
            let (own_descent, own_damping) = swap.contribution();
            (descent, curvature, passed) = (descent - own_descent, curvature - own_damping, length);
            for (side, rate) in [(2 * k, -swap.direction), (2 * k + 1, swap.direction)] {
                for link in links[side].iter().map(|&link| link as usize) {
                    let (moving, still) = (work[link] - rate, stopped[link] + length * rate);
                    curvature += slopes[link] * (moving * moving - work[link] * work[link]);
                    descent -= slopes[link] * (moving * still - work[link] * stopped[link]);
                    (work[link], stopped[link]) = (moving, still);
                }
            }
            (swap.amount, swap.direction, swap.is_free) = (swap.bound_ahead(), 0.0, false);
        }
        add_scaled(change, 1.0, stopped);
        (descent / curvature).min(limit).max(passed)
    }

    /// Finds the next direction by Polak and Ribière's rule, and returns the residual's norm.
    fn turn(&mut self, last_norm: f64) -> f64 {
        let Self { swaps, links, slopes, change, work: delays, .. } = self;
        map(delays, [change, slopes], |[flow, slope]| flow * slope);
        let delay =
            |side: usize| links[side].iter().map(|&link| delays[link as usize]).sum::<f64>();
        let (mut norm, mut overlap) = (0.0, 0.0);
        for (k, swap) in swaps.iter_mut().enumerate().filter(|(_, swap)| swap.is_free) {
            let damping = DAMPING * swap.slope * swap.amount;
            let residual = swap.saving + (delay(2 * k) - delay(2 * k + 1)) - damping;
            norm += residual * residual / swap.slope;
            overlap += residual * swap.residual / swap.slope;
            swap.residual = residual;
        }
        let memory = ((norm - overlap) / last_norm).max(0.0);
        for swap in swaps.iter_mut().filter(|swap| swap.is_free) {
            swap.direction = swap.residual / swap.slope + memory * swap.direction;
        }
        norm
    }
}

/// What these amounts of the swaps do to each link's flow.
fn spread(links: &Lists<u32>, amounts: impl Iterator<Item = f64>, flows: &mut [f64]) {
    flows.fill(0.0);
    for (k, amount) in amounts.enumerate().filter(|&(_, amount)| amount != 0.0) {
        links[2 * k].iter().for_each(|&link| flows[link as usize] -= amount);
        links[2 * k + 1].iter().for_each(|&link| flows[link as usize] += amount);
    }
}
