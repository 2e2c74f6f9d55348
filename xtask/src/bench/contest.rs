//! Several solvers on one instance, held to one certificate.

use anyhow::{Context, Result, ensure};

use crate::instance::Instance;
use crate::measure::repeated;

/// No solver is waited for longer, in seconds.
const TIME_LIMIT: f64 = 60.0;

pub struct Answer {
    pub point: Vec<f64>,
    pub seconds: f64,
}

/// How one solver did on one instance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Finish {
    /// Its answer passed, after these seconds.
    Solved(f64),
    /// It had no answer that passed after these seconds.
    Unsolved(f64),
}

impl Finish {
    pub fn seconds(self) -> f64 {
        let (Self::Solved(seconds) | Self::Unsolved(seconds)) = self;
        seconds
    }

    pub fn solved(self) -> Option<f64> {
        matches!(self, Self::Solved(_)).then_some(self.seconds())
    }
}

pub struct Contest<'a> {
    error: &'a dyn Fn(&[f64]) -> f64,
    pub accuracy: f64,
    time_limit: f64,
}

impl<'a> Contest<'a> {
    /// An answer passes if its `error` is at most `accuracy`.
    pub fn new(error: &'a dyn Fn(&[f64]) -> f64, accuracy: f64) -> Self {
        Self { error, accuracy, time_limit: TIME_LIMIT }
    }

    /// Waits for no solver longer than `time_limit` seconds.
    pub fn within(self, time_limit: f64) -> Self {
        Self { time_limit, ..self }
    }

    /// Calls `solve` with each of `tolerances` and a time limit, until an answer passes.
    ///
    /// Solvers mean different things by a tolerance, so each gets the loosest that is good enough,
    /// and only that run is counted.
    pub fn attempt(
        &self,
        tolerances: &[f64],
        mut solve: impl FnMut(f64, f64) -> Result<Answer>,
    ) -> Result<Finish> {
        let mut longest: f64 = 0.0;
        for &tolerance in tolerances {
            let Answer { point, seconds } = solve(tolerance, self.time_limit)?;
            if (self.error)(&point) <= self.accuracy {
                return Ok(Finish::Solved(seconds));
            }
            longest = longest.max(seconds);
            if seconds >= 0.9 * self.time_limit {
                break;
            }
        }
        Ok(Finish::Unsolved(longest))
    }

    /// As [`Self::attempt`]. Later peers are stopped once they have clearly lost to this one.
    pub fn race(
        &mut self,
        tolerances: &[f64],
        solve: impl FnMut(f64, f64) -> Result<Answer>,
    ) -> Result<Finish> {
        let finish = self.attempt(tolerances, solve)?;
        if let Finish::Solved(seconds) = finish {
            self.time_limit = self.time_limit.min(1.1 * seconds + 0.3);
        }
        Ok(finish)
    }
}

/// Our time to an answer that passes. The tolerance starts at its default, and since it bounds a
/// residual and not the true error, it is tightened as the peers' are.
pub fn ours(instance: &impl Instance, accuracy: f64) -> Result<f64> {
    let judge = instance.judge()?;
    let finish = Contest::new(&judge, accuracy).attempt(&[1e-8, 1e-9, 1e-10], |tolerance, _| {
        let (solved, seconds) = repeated(|| instance.solve_to(tolerance))?;
        ensure!(solved.report.is_converged(), "graal ended with {}", solved.report.status);
        Ok(Answer { point: solved.point, seconds })
    })?;
    finish.solved().context("graal's answer fails its check")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A solver whose error is its tolerance, and which takes a second for each digit.
    fn steady(tolerance: f64, limit: f64) -> Result<Answer> {
        let seconds = (-tolerance.log10()).round().min(limit);
        Ok(Answer { point: vec![10_f64.powf(-seconds)], seconds })
    }

    #[test]
    fn only_an_answer_that_passes_counts() -> Result<()> {
        let contest = Contest::new(&|point| point[0], 2e-4);
        assert_eq!(contest.attempt(&[1e-2, 1e-4, 1e-6], steady)?, Finish::Solved(4.0));
        assert_eq!(contest.attempt(&[1e-1, 1e-2], steady)?, Finish::Unsolved(2.0));
        let nan = |_, _| Ok(Answer { point: vec![f64::NAN], seconds: 1.0 });
        assert_eq!(contest.attempt(&[1e-9], nan)?, Finish::Unsolved(1.0));
        Ok(())
    }

    #[test]
    fn a_peer_that_has_lost_is_stopped() -> Result<()> {
        let mut contest = Contest::new(&|point| point[0], 2e-4);
        contest.race(&[1e-4], |_, _| Ok(Answer { point: vec![0.0], seconds: 1.0 }))?;
        let finish = contest.race(&[1e-4], steady)?;
        assert!(matches!(finish, Finish::Unsolved(seconds) if (1.0..2.0).contains(&seconds)));
        Ok(())
    }
}
