//! What a stage is, and what it sees.

use vi_core::Certifier;

use crate::budget::Budget;
use crate::incumbent::{Best, Score};
use crate::merit::Merit;
use crate::{Context, Error, Iterate, Settings, StageName, State};

/// A part of the solver that proposes. It cannot write to the state of the solve, or to its verdict.
pub(crate) trait Stage {
    /// The name that results give for the points that it finds.
    fn name(&self) -> StageName {
        StageName::Iteration
    }

    /// Is told of the start, and of every step of the method. It may ask for a turn now.
    fn record(&mut self, _view: &View<'_>) -> bool {
        false
    }

    /// Is told that the method has failed. It may ask for a last turn.
    fn last_chance(&mut self) -> bool {
        false
    }

    /// Is called again and again at each check, until it has nothing more to propose. Limits and
    /// observers are heeded between calls, and at each evaluation of F.
    fn propose(&mut self, view: &View<'_>, tools: Tools<'_, '_>) -> Result<Option<Action>, Error>;
}

/// What a stage asks of the solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// Nothing yet.
    Wait,
    /// Evaluate and score the candidate, which is in the domain of g.
    Point,
    /// The same for one that was reached by a step like the method's own, and not by a jump.
    Step,
    /// Test whether the candidate is a direction that proves that there is no solution.
    Direction,
    /// Start the method afresh.
    Restart(From),
    /// Report that the caller's Jacobian has been dropped.
    WrongJacobian,
}

/// Where a restart begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum From {
    Iterate,
    /// The point that was last scored.
    Candidate,
    /// The same, so far away that the step and the weights must be found again.
    FarCandidate,
    Best,
}

/// Where the solve stands.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Standing {
    /// The iteration of the last check, and the score of the method's point.
    pub checked_at: u64,
    pub iterate: Score,
    /// The score of the last proposal.
    pub candidate: Score,
    /// The iteration and the merit at which the method was last started.
    pub epoch: (u64, f64),
    pub not_monotone: bool,
}

/// What a stage may read.
pub(crate) struct View<'v> {
    pub settings: &'v Settings,
    pub standing: &'v Standing,
    pub iterations: u64,
    pub state: &'v State,
    pub start: &'v [f64],
    pub best: &'v Best,
    pub merit: &'v Merit,
    pub certifier: Option<&'v Certifier>,
}

/// What it may use: F and the geometry, room for its proposal, and the account of its work.
pub(crate) struct Tools<'t, 'a> {
    pub context: &'t mut Context<'a>,
    pub candidate: &'t mut Iterate,
    pub budget: &'t mut Budget,
}
