//! An interior-point method: a [path] from a [start], on the problem's [form on a
//! box](box_form), with a [crossover] whenever the [monitor] calls for one.

mod box_form;
mod crossover;
mod monitor;
mod path;
mod schedule;
mod slacks;
mod start;

use vi_core::{Blocks, Error, Problem};

use crate::linear::{Limits, Refusal};
use crate::{Newton, Step, Work, cost};
use box_form::BoxForm;
use schedule::Schedule;

/// The factorisations that a path usually takes, and a crossover from a warm start.
const USUAL_STEPS: [f64; 2] = [16.0, 3.0];

/// An interior-point method for any monotone F on boxes, simplices and elastic nets.
///
/// It follows the central path by Mehrotra's predictor and corrector, and then crosses over, so
/// that its zeros are exact. If the path runs away, it proposes the direction.
pub struct Barrier {
    blocks: Blocks,
    /// The work of the symbolic step, and of a step of the path as far as that is known.
    analysis: Work,
    step: Work,
    /// Where the next attempt begins, and a warm start whose face has yet to be tried.
    start: Option<Vec<f64>>,
    warm: Option<Vec<f64>>,
    schedule: Option<Schedule>,
    limits: Limits,
    work: Work,
}

impl Barrier {
    /// The method for a problem, if its g is polyhedral.
    pub fn new(problem: &Problem<'_>) -> Result<Option<Self>, Error> {
        let (blocks, [analysis, step]) = (Blocks::new(problem.g())?, cost::barrier(problem));
        let (start, warm, schedule, limits, work) = Default::default();
        let this = Self { blocks, analysis, step, start, warm, schedule, limits, work };
        Ok((this.blocks.others().is_empty() && problem.dim() > 0).then_some(this))
    }

    /// Makes the first attempt a crossover on the face of this point, which is thought to be near the
    /// solution. That takes a few factorisations in place of a path's many.
    #[must_use]
    pub fn with_warm_start(self, point: Vec<f64>) -> Self {
        Self { warm: Some(point), ..self }
    }

    /// The symbolic step, after which the price of a step is known.
    fn plan(&mut self, problem: &mut Problem<'_>) -> Result<Step, Error> {
        let Some(z) = &self.start else { return Ok(Step::Done) };
        self.work.operations += self.analysis.operations;
        match BoxForm::new(problem, &self.blocks, self.warm.as_ref().unwrap_or(z), self.limits)? {
            Ok(form) => {
                (self.analysis, self.step.operations) = (Work::default(), form.step_operations());
                self.schedule = Some(Schedule::new(form));
            }
            Err(Refusal(least)) => (self.step.operations, self.start) = (least, None),
        }
        Ok(Step::Planned)
    }
}

impl Newton for Barrier {
    fn forecast(&self, _point: &[f64]) -> Work {
        self.step.times(USUAL_STEPS[usize::from(self.warm.is_some())]).plus(self.analysis)
    }

    fn set_memory_limit(&mut self, bytes: u64) {
        self.limits.memory.0 = Some(bytes);
    }

    fn set_work_limit(&mut self, operations: f64) {
        self.limits.operations = operations;
    }

    fn begin(&mut self, point: &[f64]) {
        self.start = Some(point.to_vec());
    }

    fn step(&mut self, problem: &mut Problem<'_>) -> Result<Step, Error> {
        let Some(schedule) = &mut self.schedule else { return self.plan(problem) };
        let Some(z) = self.start.take() else { return schedule.step(problem) };
        if schedule.begin(problem, &z, self.warm.take())? {
            self.step = Work::ENDLESS;
        }
        Ok(Step::Working)
    }

    fn proposal(&self) -> &[f64] {
        self.schedule.as_ref().map_or(&[], |schedule| &schedule.form.point)
    }

    fn take_work(&mut self) -> Work {
        let factors = self.schedule.as_mut().map(|schedule| &mut schedule.form.system.work);
        factors.into_iter().map(std::mem::take).fold(std::mem::take(&mut self.work), Work::plus)
    }
}
