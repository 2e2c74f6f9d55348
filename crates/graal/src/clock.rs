//! What can stop a solve from outside: the time limit and the observers.

use std::time::Instant;

use crate::{Observer, Progress, Record, Settings, StageName, Status};

/// The seconds between calls of the observers during long work.
const POLL_EVERY: f64 = 0.05;

/// The time since a solve began, and those who watch it.
pub(crate) struct Clock<'a> {
    began: Instant,
    limit: Option<f64>,
    observers: Vec<Box<dyn Observer + 'a>>,
    /// The coordinates that are not multipliers.
    pub(crate) shown: usize,
    /// The last tick, and whether the work since then may be cut short.
    last: (Record, StageName),
    point: Vec<f64>,
    interruptible: bool,
    /// Why that work was cut short, if it was.
    pub(crate) stopped: Option<Status>,
}

impl<'a> Clock<'a> {
    pub(crate) fn start(settings: &Settings, observers: Vec<Box<dyn Observer + 'a>>) -> Self {
        let (began, limit, last) =
            (Instant::now(), settings.time_limit, (Record::default(), StageName::Iteration));
        Self {
            began,
            limit,
            observers,
            shown: usize::MAX,
            last,
            point: Vec::new(),
            interruptible: false,
            stopped: None,
        }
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
        self.last = (progress.record, progress.stage);
        let mut stop =
            self.limit.is_some_and(|limit| seconds >= limit).then_some(Status::TimeLimit);
        for observer in &mut self.observers {
            if observer.observe(&progress).is_break() {
                stop = Some(Status::Interrupted);
            }
        }
        stop
    }

    /// Lets [`poll`](Self::poll) stop the work that is done beside this iterate, or with none forbids it.
    pub(crate) fn allow_interrupts(&mut self, iterate: Option<&[f64]>) {
        self.interruptible = iterate.is_some();
        if let Some(point) = iterate.filter(|_| !self.observers.is_empty()) {
            point.clone_into(&mut self.point);
        }
    }

    /// Ticks if that is due, before an evaluation of F. Says whether the work must stop.
    pub(crate) fn poll(&mut self, evaluations: u64, is_optional: bool) -> bool {
        let ((mut record, stage), interruptible) = (self.last, self.interruptible || is_optional);
        if interruptible && self.stopped.is_none() && self.seconds() >= record.seconds + POLL_EVERY
        {
            record.evaluations = record.evaluations.max(evaluations);
            let point = std::mem::take(&mut self.point);
            self.stopped = self.tick(Progress { record, checked: false, point: &point, stage });
            self.point = point;
        }
        interruptible && self.stopped.is_some()
    }
}
