//! Newton's method on Robinson's normal map, inside a proximal point method.
//!
//! ```text
//! z = prox(u),    N(u) = F(z) + (u − z)/τ + weight · (z − centre) = 0
//! ```

mod factorised;
mod normal_map;
mod scales;

use bregman::Require;
use bregman::kernels::{copy, map, max, norm, norm_of};
use vi_core::{Blocks, Error, Problem};

use crate::gmres::Gmres;
use crate::memory::MemoryLimit;
use crate::{Newton, Step, Work, cost};
use normal_map::{Image, NormalMap};
use scales::Scales;

parameters! {
    /// The most vectors of GMRES, and the share of the residual that it may leave.
    gmres: (usize, f64) = (100, 0.05),
    /// Its products are differences over this share of the point, or of the second number if more.
    increment: [f64; 2] = [1e-8, 1e-3],
    /// The Newton steps after which an attempt shows its worth, and the most for one centre.
    steps: (f64, usize) = (4.0, 8),
    /// The lengths that a step tries, the factor between them, and Armijo's constant.
    backtracking: (i32, f64, f64) = (12, 0.4, 1e-4),
    /// The centre moves when the residual has fallen to this share.
    inner_tolerance: f64 = 0.3,
    /// The first weight, and its factors after a success and after a failure.
    weight: [f64; 3] = [1e-2, 0.2, 4.0],
    /// Below the first weight a poor gain counts as a failure, and the second is the least.
    negligible_weight: [f64; 2] = [1e-20, 1e-30],
    /// An attempt ends when this many centres have failed since the residual last halved.
    patience: usize = 6,
    /// It also ends at this share of its first residual, since underflow would pass for a solution.
    faded: f64 = 1e-40,
    /// While steps gain the first factor, and down to the second residual, no point is proposed.
    fast: [f64; 2] = [0.1, 1e-13],
    /// Units are chosen again, at most so often, when the point has moved by so many of them.
    rescaling: (usize, f64) = (12, 10.0),
}

/// Newton's method for any F and any g. It needs only evaluations of F and of the proximal map,
/// since GMRES solves its equations. A small problem has them factorised.
#[derive(Default)]
pub struct Krylov {
    start: Option<Vec<f64>>,
    attempt: Option<Attempt>,
    gmres: Gmres,
    memory: MemoryLimit,
    work: Work,
}

struct Attempt {
    map: NormalMap,
    current: Image,
    trial: Image,
    /// Where the units were chosen.
    origin: Vec<f64>,
    centre: Vec<f64>,
    weight: f64,
    counts: Counts,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    /// The residual at the start and when the centre last moved, and the Newton steps since.
    first: f64,
    outer: f64,
    steps: usize,
    failures: usize,
    rescalings: usize,
}

impl Krylov {
    /// The method.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Attempt {
    fn new(problem: &mut Problem<'_>, z: Vec<f64>, rescalings: usize) -> Result<Self, Error> {
        Require::length("the point", problem.dim(), z.len())?;
        let blocks = Blocks::new(problem.g())?;
        let map = NormalMap { scales: Scales::new(problem, &blocks, &z)?, blocks };
        let (current, counts) = (map.near(problem, &z)?, Counts::default());
        let (trial, origin, weight) = (current.clone(), z.clone(), PARAMETERS.weight[0]);
        let mut this = Self { map, current, trial, origin, centre: z, weight, counts };
        this.recentre();
        (this.counts.first, this.counts.rescalings) = (this.counts.outer, rescalings);
        Ok(this)
    }

    fn has_outgrown_its_units(&self) -> bool {
        let (Counts { steps, rescalings, .. }, (most, far)) = (self.counts, PARAMETERS.rescaling);
        let rows = [&self.current.z[..], &self.origin, &self.map.scales.unit];
        steps == 0 && rescalings < most && max(rows, |[z, z0, unit]| (z - z0).abs() / unit) > far
    }

    fn recentre(&mut self) {
        copy(&mut self.centre, &self.current.z);
        let outer = norm_of([&self.current.value, &self.map.scales.value_unit], |[f, x]| f / x);
        (self.counts.outer, self.counts.steps) = (outer, 0);
    }

    /// N in our units.
    fn residual(&self, at: &Image, out: &mut [f64]) {
        let (Scales { unit, value_unit, .. }, weight) = (&self.map.scales, self.weight);
        let rows = [&at.value[..], &at.z, &self.centre, unit, value_unit];
        map(out, rows, |[f, z, centre, unit, of_f]| f / of_f + weight * (z - centre) / unit);
    }

    /// Sets the trial to the current point less `length` times `direction`, and writes its residual.
    fn try_step(
        &mut self,
        problem: &mut Problem<'_>,
        length: f64,
        direction: &[f64],
        out: &mut [f64],
    ) -> Result<(), Error> {
        let inputs = [&self.current.u, direction, &self.map.scales.unit];
        map(&mut self.trial.u, inputs, |[u, d, unit]| u - length * d * unit);
        self.map.apply(problem, &mut self.trial)?;
        self.residual(&self.trial, out);
        Ok(())
    }

    /// One Newton step with backtracking. Returns the new residual, if it fell.
    fn newton_step(
        &mut self,
        problem: &mut Problem<'_>,
        gmres: &mut Gmres,
        work: &mut Work,
    ) -> Result<Option<f64>, Error> {
        let (dim, [relative, least]) = (self.centre.len(), PARAMETERS.increment);
        let mut base = vec![0.0; dim];
        self.residual(&self.current, &mut base);
        let (before, mut direction) = (norm(&base), base.clone());
        if !self.factorise(problem, self.weight, &mut direction, work)? {
            let size = norm_of([&self.current.z, &self.map.scales.unit], |[z, unit]| z / unit);
            let (h, (basis, share)) = (relative * size.max(before).max(least), PARAMETERS.gmres);
            let product = |v: &[f64], out: &mut [f64]| {
                self.try_step(problem, h, v, out)?;
                out.iter_mut().zip(&base).for_each(|(out, base)| *out = (base - *out) / h);
                Ok::<_, Error>(())
            };
            let (_, products) = gmres.solve(&mut direction, (share * before, basis), product)?;
            work.operations += cost::gmres(products, dim);
        }
        self.counts.steps += 1;
        let (tries, factor, armijo) = PARAMETERS.backtracking;
        for length in (0..tries).map(|k| factor.powi(k)) {
            self.try_step(problem, length, &direction, &mut base)?;
            let (residual, weight) = (norm(&base), self.weight);
            if residual < (1.0 - armijo * length) * before {
                log::debug!(
                    "krylov         residual {residual:7.1e}  length {length:.3}  regularisation {weight:.0e}"
                );
                std::mem::swap(&mut self.current, &mut self.trial);
                return Ok(Some(residual));
            }
        }
        Ok(None)
    }

    /// Moves the centre after a success. There is no proposal while more digits come cheaply.
    fn succeed(&mut self) -> Step {
        let Parameters { negligible_weight: [negligible, least], fast: [gain, rounding], .. } =
            PARAMETERS;
        self.weight = (PARAMETERS.weight[1] * self.weight).max(least);
        let before = self.counts.outer;
        self.recentre();
        let Counts { outer, failures, .. } = &mut self.counts;
        let failed = usize::from(self.weight < negligible);
        *failures = if *outer < 0.5 * before { 0 } else { *failures + failed };
        if rounding < *outer && *outer < gain * before { Step::Working } else { Step::Point }
    }
}

impl Newton for Krylov {
    fn forecast(&self, point: &[f64]) -> Work {
        let (dim, basis) = (point.len(), PARAMETERS.gmres.0.min(point.len()));
        let step = Work::new(cost::gmres(basis, dim), (basis + 2) as f64);
        // An attempt keeps a dozen vectors of its own.
        let fits = self.memory.fits(((basis + 12) * dim * size_of::<f64>()) as f64);
        if fits { step.times(PARAMETERS.steps.0) } else { Work::ENDLESS }
    }

    fn set_memory_limit(&mut self, bytes: u64) {
        self.memory.0 = Some(bytes);
    }

    fn begin(&mut self, point: &[f64]) {
        (self.start, self.attempt) = (Some(point.to_vec()), None);
    }

    fn step(&mut self, problem: &mut Problem<'_>) -> Result<Step, Error> {
        if let Some(start) = self.start.take() {
            let attempt = self.attempt.insert(Attempt::new(problem, start, 0)?);
            if !attempt.map.blocks.others().is_empty()
                && attempt.take_whole_steps(problem, &mut self.work)?
            {
                return Ok(Step::Point);
            }
        } else if let Some(old) = self.attempt.take_if(|attempt| attempt.has_outgrown_its_units()) {
            self.attempt = Some(Attempt::new(problem, old.current.z, old.counts.rescalings + 1)?);
        }
        let hopeful = |Counts { failures, outer, first, .. }| {
            failures < PARAMETERS.patience && outer > PARAMETERS.faded * first
        };
        let Some(attempt) = self.attempt.as_mut().filter(|attempt| hopeful(attempt.counts)) else {
            (self.attempt, self.gmres) = (None, Gmres::default());
            return Ok(Step::Done);
        };
        let goal = PARAMETERS.inner_tolerance * attempt.counts.outer;
        Ok(match attempt.newton_step(problem, &mut self.gmres, &mut self.work)? {
            Some(left) if left <= goal => attempt.succeed(),
            Some(_) if attempt.counts.steps < PARAMETERS.steps.1 => Step::Working,
            _ => {
                attempt.weight *= PARAMETERS.weight[2];
                attempt.counts.failures += 1;
                attempt.recentre();
                Step::Point
            }
        })
    }

    fn proposal(&self) -> &[f64] {
        self.attempt.as_ref().map_or(&[], |attempt| &attempt.current.z)
    }

    fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.work)
    }
}
