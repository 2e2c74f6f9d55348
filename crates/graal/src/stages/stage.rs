//! What a stage is, and what it sees.

use crate::budget::Budget;
use crate::incumbent::{Incumbent, Score};
use crate::{Error, Iterate, Run, Settings, StageName};

/// A part of the solver that proposes points. It never certifies one.
pub(crate) trait Stage {
    /// The name that results give for the points that it finds.
    fn name(&self) -> StageName {
        StageName::Iteration
    }

    /// Is told of every step of the method. It may ask for a check now.
    fn record(&mut self, _view: &View<'_>) -> bool {
        false
    }

    /// Is called again and again at each check, until it has nothing more to propose. Limits and
    /// observers are heeded between calls, so each should be short.
    fn propose(
        &mut self,
        view: &mut View<'_>,
        budget: &mut Budget,
    ) -> Result<Option<Proposal>, Error>;
}

/// What a stage has left in the [candidate](View::candidate)'s point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proposal {
    /// Nothing yet.
    Working,
    /// A point in the domain of g. By the next call it has been evaluated and scored.
    Point,
    /// The same, reached by a step like the method's own and not by a jump.
    Step,
    /// A direction that may prove that there is no solution.
    Direction,
}

/// The state of a solve.
pub(crate) struct View<'a> {
    pub settings: Settings,
    pub run: Run<'a>,
    pub incumbent: Incumbent,
    /// The iteration of the last check, and the score of the method's point.
    pub checked_at: u64,
    pub iterate: Score,
    /// The last proposal, and its score.
    pub candidate: Iterate,
    pub score: Score,
    /// The iteration and the merit at which the method was last started.
    pub epoch: (u64, f64),
    pub wrong_jacobian: bool,
}

impl<'a> View<'a> {
    pub fn new(run: Run<'a>, incumbent: Incumbent, settings: Settings) -> Self {
        let (score, candidate) = (incumbent.score, Iterate::zeros(incumbent.point.len()));
        let epoch = (0, score.merit);
        Self {
            settings,
            run,
            incumbent,
            checked_at: 0,
            iterate: score,
            candidate,
            score,
            epoch,
            wrong_jacobian: false,
        }
    }

    /// Whether the caller allows more than a first-order method.
    pub fn may_finish(&self) -> bool {
        self.settings.finish && self.run.method.restarts()
    }

    /// Starts the method afresh, from the candidate if `adopt` is set.
    pub fn restart(&mut self, adopt: bool) -> Result<(), Error> {
        if adopt {
            self.iterate = self.score;
        }
        self.epoch = (self.checked_at, self.iterate.merit);
        self.run.restart(adopt.then_some(&mut self.candidate))
    }
}
