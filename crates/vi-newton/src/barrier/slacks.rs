//! The slack and the dual of each finite bound, and their steps.

use bregman::kernels::{dot, larger, map, max, scale, smaller, sum, sweep};

parameters! {
    /// Mehrotra's σ is the predicted fall of the gap to this power.
    centring_power: i32 = 3,
    /// Where the predictor is blocked, more centring than this could go on for ever.
    most_centring: f64 = 0.5,
    /// A slack follows x for as long as x resolves it to this share.
    resolved: f64 = 1e-3,
    /// A bound is undecided if Tapia's indicator is farther than this from both 0 and −1.
    undecided: f64 = 0.1,
    /// The least slack and the greatest ratio of dual to slack, which keep clear of overflow.
    range: [f64; 2] = [1e-200, 1e250],
}

/// Where an unknown stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Free,
    Lower,
    Upper,
}

#[derive(Default)]
pub(super) struct Slacks {
    pub unknown: Vec<u32>,
    /// +1 for a lower bound and −1 for an upper one.
    sign: Vec<f64>,
    bound: Vec<f64>,
    /// The distance from the bound, and its reaction. Both stay positive.
    pub slack: Vec<f64>,
    pub dual: Vec<f64>,
    /// The steps of the slacks and the duals, each relative to its own size.
    slack_rate: Vec<f64>,
    dual_rate: Vec<f64>,
    /// The product that each bound aims for, over its slack.
    aim: Vec<f64>,
}

impl Slacks {
    /// The bounds around x, where G is `value`. Each dual is the part of G that pushes against it.
    pub fn new(x: &[f64], value: &[f64], [lower, upper]: [&[f64]; 2]) -> Self {
        let mut this = Self::default();
        for i in (0..x.len()).filter(|&i| lower[i] < upper[i]) {
            let ends = [(1.0, lower[i]), (-1.0, upper[i])];
            for (sign, bound) in ends.into_iter().filter(|end| end.1.is_finite()) {
                let least = (f64::EPSILON * bound.abs()).max(PARAMETERS.range[0]);
                this.unknown.push(i as u32);
                this.sign.push(sign);
                this.bound.push(bound);
                this.slack.push(larger(sign * (x[i] - bound), least));
                this.dual.push(larger(sign * value[i], 0.0));
            }
        }
        let [slack_rate, dual_rate, aim] = [(); 3].map(|()| vec![0.0; this.unknown.len()]);
        Self { slack_rate, dual_rate, aim, ..this }
    }

    pub fn len(&self) -> f64 {
        self.unknown.len() as f64
    }

    /// Σ slack·dual.
    pub fn gap(&self) -> f64 {
        dot(&self.slack, &self.dual)
    }

    /// Adds dual/slack to the diagonal of Newton's system, and aims at products of 0.
    pub fn add_diagonal(&mut self, diagonal: &mut [f64]) {
        map(&mut self.aim, [&self.dual, &self.slack], |[a, s]| smaller(a / s, PARAMETERS.range[1]));
        self.unknown.iter().zip(&self.aim).for_each(|(&i, d)| diagonal[i as usize] += d);
        self.aim.fill(0.0);
    }

    /// Each bound's unknown and sign, with its entries of two vectors.
    fn each<'a>(&'a self, [a, b]: [&'a [f64]; 2]) -> impl Iterator<Item = (usize, f64, f64, f64)> {
        let rows = self.unknown.iter().zip(&self.sign).zip(a.iter().zip(b));
        rows.map(|((&i, &sign), (&a, &b))| (i as usize, sign, a, b))
    }

    /// Subtracts the reactions, as they would be after a step of this length.
    pub fn react(&self, length: f64, out: &mut [f64]) {
        let each = self.each([&self.dual, &self.dual_rate]);
        each.for_each(|(i, sign, a, rate)| out[i] -= sign * a * (1.0 + length * rate));
    }

    /// Aims at the products that Mehrotra's rule gives after the predictor, and adds that aim to
    /// the right-hand side.
    pub fn correct(&mut self, rhs: &mut [f64]) {
        let (length, gap) = (self.longest_step().min(1.0), self.gap());
        let inputs = [&self.slack[..], &self.dual, &self.slack_rate, &self.dual_rate];
        let reached =
            sum(inputs, |[s, a, ds, da]| s * (1.0 + length * ds) * a * (1.0 + length * da));
        let sigma = (reached / gap).powi(PARAMETERS.centring_power).min(PARAMETERS.most_centring);
        let mu = sigma * gap / self.len();
        // The residual falls in step with the gap. If it fell faster, multipliers that are not
        // unique would grow without end.

        scale(rhs, 1.0 - sigma);
        map(&mut self.aim, inputs, |[s, a, ds, da]| mu / s - a * ds * da);
        let each = self.each([&self.aim, &self.dual]);
        each.for_each(|(i, sign, aim, a)| rhs[i] += sign * (aim - sigma * a));
    }

    /// Finds the steps of the slacks and the duals that go with a step of x.
    pub fn follow(&mut self, dx: &[f64]) {
        for ((ds, &i), sign) in self.slack_rate.iter_mut().zip(&self.unknown).zip(&self.sign) {
            *ds = sign * dx[i as usize];
        }
        let outputs = [&mut self.slack_rate[..], &mut self.dual_rate];
        sweep([&self.aim, &self.slack, &self.dual], outputs, |[aim, s, a], [ds, da]| {
            *ds /= s;
            *da = aim / a - 1.0 - *ds;
            []
        });
    }

    /// The step at which the first slack or dual reaches 0.
    pub fn longest_step(&self) -> f64 {
        1.0 / larger(max([&self.slack_rate, &self.dual_rate], |[ds, da]| larger(-ds, -da)), 0.0)
    }

    /// Takes a step of this length, which has led to x.
    pub fn advance(&mut self, length: f64, x: &[f64]) {
        self.aim.iter_mut().zip(&self.unknown).for_each(|(at, &i)| *at = x[i as usize]);
        let inputs = [&self.slack_rate[..], &self.dual_rate, &self.aim, &self.bound, &self.sign];
        sweep(inputs, [&mut self.slack[..], &mut self.dual], |[ds, da, x, bound, sign], [s, a]| {
            // A slack that drifted from x by rounding would move its bound, and could leave the
            // problem with no solution.
            let (stepped, distance) = (*s * (1.0 + length * ds), sign * (x - bound));
            let is_resolved = (distance - stepped).abs() < PARAMETERS.resolved * stepped;
            *s = if is_resolved { distance } else { stepped };
            *a *= 1.0 + length * da;
            []
        });
    }

    /// Tapia's indicators, from the predictor: a bound holds if its slack shrinks by more than its
    /// dual. Returns how many bounds are still in doubt.
    pub fn guess_active_set(&self, active: &mut [Side]) -> f64 {
        active.fill(Side::Free);
        for (i, sign, _, _) in self.each([&self.slack_rate[..]; 2]).filter(|bound| bound.2 < -0.5) {
            active[i] = if sign > 0.0 { Side::Lower } else { Side::Upper };
        }
        let is_undecided = |rate: f64| ((rate + 0.5).abs() - 0.5).abs() > PARAMETERS.undecided;
        sum([&self.slack_rate], |[rate]| f64::from(is_undecided(rate)))
    }
}
