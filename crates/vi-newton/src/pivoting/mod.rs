//! Rockafellar's proximal point method for a dense affine problem on boxes and simplices. Each step
//! solves the problem of F(z) + E(z − zₖ) exactly, by [parametric principal pivoting](path).

mod face;
mod path;
mod schur;

use bregman::kernels::{all_finite, maximum, sum};
use vi_core::{Blocks, Error, Jacobian, Problem};

use crate::cost::{self, Price};
use crate::memory::MemoryLimit;
use crate::{Newton, Step, Work, collect};
use path::Path;

parameters! {
    /// The weights E to try, relative to the size of the matrix. The first keeps every active set
    /// well conditioned. The others are for problems that are ill-conditioned themselves.
    weights: [f64; 3] = [1e-7, 1e-10, 1e-13],
    /// A weight is kept while each step cuts the residual to this share.
    gain: f64 = 0.2,
    /// An attempt usually takes so many pivots, and so many more for each free unknown.
    usual_pivots: [f64; 2] = [8.0, 0.5],
    /// It usually takes so many factorisations.
    usual_factorisations: f64 = 4.0,
}

/// Long proximal-point steps, each solved exactly by pivoting from the face of the start.
///
/// A first-order method finds nearly the right face quickly, and the last digits slowly. From there
/// a few pivots on one factorisation of that face cost less than a barrier path's many.
pub struct Pivoting {
    blocks: Blocks,
    matrix: Jacobian,
    point: Vec<f64>,
    /// The size of the matrix in each coordinate. It is found at the first attempt.
    magnitudes: Vec<f64>,
    path: Option<Path>,
    /// How many of the weights have been used.
    tried: usize,
    /// The residual when the path last began.
    residual: f64,
    memory: MemoryLimit,
    work: Work,
}

impl Pivoting {
    /// The method for a problem, if that is affine with a dense matrix, on boxes and simplices.
    pub fn new(problem: &Problem<'_>) -> Result<Option<Self>, Error> {
        let Some(matrix) = problem.linear_part().filter(cost::is_dense) else { return Ok(None) };
        let blocks = Blocks::new(problem.g())?;
        let is_suited = blocks.others().is_empty() && blocks.penalties().is_empty();
        let (point, magnitudes, path, memory, work) = Default::default();
        let (tried, residual) = (PARAMETERS.weights.len(), f64::INFINITY);
        let this = Self { blocks, matrix, point, magnitudes, path, tried, residual, memory, work };
        Ok(is_suited.then_some(this))
    }

    /// A short projected step puts weights that a Legendre geometry leaves dying at exactly 0.
    fn prepare(&mut self, problem: &mut Problem<'_>) -> Result<bool, Error> {
        let (dim, mut value) = (self.matrix.dim(), self.point.clone());
        if self.magnitudes.is_empty() {
            // A game's rows are alike, and balancing them would cost as much as many pivots.
            self.magnitudes = if problem.has_certificate() {
                vec![(self.matrix.largest() * (dim as f64).sqrt()).max(f64::MIN_POSITIVE); dim]
            } else {
                collect([self.matrix.units().size()], |[size]| size.powi(-2))
            };
        }
        problem.evaluate(&self.point, &mut value)?;
        let step = 1.0 / maximum(&self.magnitudes);
        let target = collect([&self.point, &value], |[z, value]| z - step * value);
        problem.g().prox(step, &target, &mut self.point)?;
        Ok(all_finite(&self.point) && self.forecast(&self.point).operations.is_finite())
    }

    /// Starts the next proximal step at `point`, with a smaller weight if the last gained little.
    fn depart(&mut self, problem: &mut Problem<'_>) -> Result<(), Error> {
        if self.path.is_none() && !(self.tried == 0 && self.prepare(problem)?) {
            return Ok(());
        }
        let Self { blocks, point, magnitudes, residual, .. } = self;
        let mut value = point.clone();
        problem.evaluate(point, &mut value)?;
        let goal = PARAMETERS.gain * *residual;
        self.path.take_if(|path| {
            *residual = path.begin(blocks, point, &value);
            *residual >= goal || residual.is_nan()
        });
        if let (None, Some(&weight)) = (&self.path, PARAMETERS.weights.get(self.tried)) {
            let path = Path::new(blocks, self.matrix.clone(), magnitudes, weight, point)?;
            *residual = self.path.insert(path).begin(blocks, point, &value);
            self.tried += 1;
        }
        Ok(())
    }
}

impl Newton for Pivoting {
    fn forecast(&self, point: &[f64]) -> Work {
        let rows = [point, self.blocks.bounds().lower(), self.blocks.bounds().upper()];
        let free = sum(rows, |[z, l, u]| f64::from((l < z) & (z < u)));
        let size = free as usize + self.blocks.simplices().len();
        let (price, [few, each]) = (Price::dense(size, false), PARAMETERS.usual_pivots);
        let pivots = few + each * size as f64;
        let operations = PARAMETERS.usual_factorisations * price.factorise
            + pivots * cost::pivot(size, point.len());
        // The borders take half as much memory again.
        let fits = self.memory.fits(1.5 * price.bytes);
        if fits { Work::new(operations, pivots) } else { Work::ENDLESS }
    }

    fn set_memory_limit(&mut self, bytes: u64) {
        self.memory.0 = Some(bytes);
    }

    fn begin(&mut self, point: &[f64]) {
        (self.point, self.path, self.tried) = (point.to_vec(), None, 0);
    }

    fn step(&mut self, problem: &mut Problem<'_>) -> Result<Step, Error> {
        if self.path.as_ref().is_none_or(|path| path.left == 0.0) {
            self.depart(problem)?;
        }
        let (bounds, work) = (self.blocks.bounds(), &mut self.work);
        let step = self.path.as_mut().map_or(Step::Done, |path| path.pivot(bounds, work));
        if let (Step::Point, Some(path)) = (step, &self.path) {
            self.point.copy_from_slice(&path.point);
            self.blocks.restore(&mut self.point);
            let (residual, weight) = (self.residual, PARAMETERS.weights[self.tried - 1]);
            log::debug!("pivoting       residual {residual:7.1e}  regularisation {weight:.0e}");
        } else if step == Step::Done {
            (self.path, self.tried) = (None, PARAMETERS.weights.len());
        }
        Ok(step)
    }

    fn proposal(&self) -> &[f64] {
        &self.point
    }

    fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.work)
    }
}
