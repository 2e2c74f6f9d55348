//! What can stop a solve from outside: the time limit and the observers.

use std::time::Instant;

use crate::{Observer, Progress, Settings, Status};

/// The time since a solve began, and those who watch it.
pub(crate) struct Clock<'a> {
    began: Instant,
    limit: Option<f64>,
    observers: Vec<Box<dyn Observer + 'a>>,
    /// The coordinates that are not multipliers.
    pub(crate) shown: usize,
}

impl<'a> Clock<'a> {
    pub(crate) fn start(settings: &Settings, observers: Vec<Box<dyn Observer + 'a>>) -> Self {
        Self { began: Instant::now(), limit: settings.time_limit, observers, shown: usize::MAX }
    }

    /// The time so far.
    pub fn seconds(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    /// Whether a tick does anything.
    pub fn is_watched(&self) -> bool {
        self.limit.is_some() || !self.observers.is_empty()
    }

    /// Calls the observers, and says why the solve must stop, if it must.
    pub fn tick(&mut self, mut progress: Progress<'_>) -> Option<Status> {
        if !self.is_watched() {
            return None;
        }
        let seconds = self.seconds();
        progress.record.seconds = seconds;
        progress.point = progress.point.get(..self.shown).unwrap_or(progress.point);
        let mut stop =
            self.limit.is_some_and(|limit| seconds >= limit).then_some(Status::TimeLimit);
        for observer in &mut self.observers {
            if observer.observe(&progress).is_break() {
                stop = Some(Status::Interrupted);
            }
        }
        stop
    }
}
