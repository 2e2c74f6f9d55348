//! The order of an attempt's work: paths, rounds of crossover, and proposals.

use std::collections::VecDeque;

use bregman::kernels::sum;
use vi_core::{Error, Problem};

use super::box_form::{BoxForm, Operator};
use super::crossover::Crossover;
use super::monitor::Monitor;
use super::path::Path;
use super::start::Start;
use crate::Step;

parameters! {
    /// How often a path may begin again with a wider margin.
    widenings: usize = 3,
    /// How often its margin may narrow where F is not finite, and by what factor.
    narrowings: (usize, f64) = (3, 1e-4),
    /// How far inside the box a path starts from a warm start, relative to its mean size.
    warm_margin: f64 = 1e-3,
    /// The same from any other point.
    margin: f64 = 0.1,
}

pub(super) enum Task {
    SetOut(Start),
    /// The solution is far larger than the start, so begin again with this margin.
    Widen(f64),
    CrossOver,
    /// The point is running away, so there may be no solution.
    SeekRay,
    Round(Crossover),
    Propose(Vec<f64>, Step),
}

pub(super) struct Schedule {
    pub form: BoxForm,
    /// What to do next, before any further step of the path.
    tasks: VecDeque<Task>,
    path: Option<(Start, Path, Monitor)>,
    /// A warm start whose face has been tried, for a path from there.
    near: Option<Vec<f64>>,
    widenings: usize,
}

impl Schedule {
    pub fn new(form: BoxForm) -> Self {
        Self { form, tasks: VecDeque::new(), path: None, near: None, widenings: 0 }
    }

    /// Begins an attempt, and says whether another would only repeat it.
    pub fn begin(
        &mut self,
        problem: &mut Problem<'_>,
        z: &[f64],
        warm: Option<Vec<f64>>,
    ) -> Result<bool, Error> {
        let x = self.form.forward(problem, warm.as_deref().unwrap_or(z))?;
        let (is_affine, op) =
            (self.form.is_affine(), &mut Operator { form: &mut self.form, problem });
        (self.tasks, self.path, self.widenings) = (VecDeque::new(), None, 0);
        let mut ends = op.form.lower.iter().zip(&op.form.upper);
        let has_one_face =
            is_affine && ends.all(|(l, u)| l == u || l.is_infinite() && u.is_infinite());
        if warm.is_some() || has_one_face {
            self.tasks.push_back(Task::Round(Crossover::in_place(op, x.clone())?));
        }
        let is_last = is_affine && self.near.is_none();
        let start = if let Some(x) = self.near.take() {
            let margin = PARAMETERS.warm_margin * sum([&x], |[x]| x.abs()) / x.len() as f64;
            Start::at(op, x, margin.max(f64::MIN_POSITIVE.cbrt()))?
        } else if is_affine && warm.is_some() {
            self.near = Some(x);
            return Ok(false);
        } else if is_affine && !has_one_face {
            Start::cold(op)?
        } else {
            Start::at(op, x, PARAMETERS.margin)?
        };
        self.tasks.push_back(Task::SetOut(start));
        Ok(is_last)
    }

    pub fn step(&mut self, problem: &mut Problem<'_>) -> Result<Step, Error> {
        let (tasks, op) = (&mut self.tasks, &mut Operator { form: &mut self.form, problem });
        match (tasks.pop_front(), &mut self.path) {
            (Some(Task::SetOut(mut start)), _) => {
                for _ in 0..PARAMETERS.narrowings.0 {
                    if let Some(path) = Path::new(op, &start)? {
                        let monitor = Monitor::new(&path);
                        self.path = Some((start, path, monitor));
                        break;
                    }
                    start.margin *= PARAMETERS.narrowings.1;
                }
            }
            (Some(Task::Widen(margin)), path) if self.widenings < PARAMETERS.widenings => {
                self.widenings += 1;
                tasks.extend(path.take().map(|old| Task::SetOut(Start { margin, ..old.0 })));
            }
            (Some(Task::CrossOver), Some((_, path, _))) => {
                tasks.push_front(Task::Round(Crossover::from_path(op.form, path)));
            }
            (Some(Task::SeekRay), Some((_, path, _))) => {
                let ray = Crossover::ray(op.form, path);
                ray.into_iter().for_each(|ray| tasks.push_front(Task::Round(ray)));
            }
            (Some(Task::Round(mut crossover)), path) => {
                let (results, goes_on) = crossover.round(op, path.is_some())?;
                let kind = if crossover.is_ray { Step::Direction } else { Step::Point };
                let results = results.into_iter().map(|x| Task::Propose(x, kind));
                let next = results.chain(goes_on.then_some(Task::Round(crossover)));
                next.rev().for_each(|task| tasks.push_front(task));
            }
            (Some(Task::Propose(x, kind)), _) => {
                op.form.back(&x, kind);
                return Ok(kind);
            }
            (Some(_), _) => {}
            (None, Some((_, path, monitor))) if !monitor.over => {
                let moved = path.step(op)?;
                tasks.extend(monitor.tasks(path, moved));
            }
            (None, path) => {
                *path = None;
                return Ok(Step::Done);
            }
        }
        Ok(Step::Working)
    }
}
