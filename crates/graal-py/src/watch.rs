//! The observer through which Python sees a solve, and stops it.

use std::ops::ControlFlow;

use graal::{Observer, Progress, Record};
use pyo3::prelude::*;

use crate::arrays::array;
use crate::error::Failure;

/// The seconds between looks for Ctrl-C. Each may have to wait for the GIL.
const SIGNALS_EVERY: f64 = 0.1;

pub struct Watch<'a> {
    callback: Option<&'a Py<PyAny>>,
    failure: &'a Failure,
    next_look: f64,
}

impl<'a> Watch<'a> {
    pub fn new(callback: Option<&'a Py<PyAny>>, failure: &'a Failure) -> Self {
        Self { callback, failure, next_look: SIGNALS_EVERY }
    }
}

impl Observer for Watch<'_> {
    fn observe(&mut self, progress: &Progress<'_>) -> ControlFlow<()> {
        let Record { iteration, evaluations, seconds, step, error, .. } = progress.record;
        if seconds >= self.next_look {
            self.next_look = seconds + SIGNALS_EVERY;
            self.failure.guard(|py| {
                // An F written in C never offers the GIL to other threads.
                py.detach(|| ());
                py.check_signals()
            });
        }
        let wish = self.callback.and_then(|callback| {
            self.failure.guard(|py| {
                let (checked, point) = (progress.checked, array(py, progress.point));
                let arguments = (
                    iteration,
                    evaluations,
                    seconds,
                    step,
                    error,
                    checked,
                    point,
                    progress.stage.as_str(),
                );
                callback.bind(py).call1(arguments)?.is_truthy()
            })
        });
        match wish == Some(true) || self.failure.has_happened() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}
