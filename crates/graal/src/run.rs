//! A method under way.

use std::fmt;

use bregman::Require;
use vi_core::Problem;

use crate::context::{Fitted, Space};
use crate::lifted::Lifted;
use crate::start::first_iterate;
use crate::{Context, Error, GeometryName, Method, Solver, State};

/// A method that you step yourself. [`Solver::begin`] makes one.
///
/// ```
/// use graal::methods::Adaptive;
/// use graal::sets::Bounds;
/// use graal::{Problem, Solver};
///
/// let problem = Problem::new(|z, out| out[0] = z[0].powi(3) - 8.0, Bounds::free(1));
/// let mut run = Solver::new().method(Adaptive::new()).start([1.0]).begin(problem)?;
/// while run.step()?.step_residual() > 1e-9 {}
/// assert!((run.state().current.point[0] - 2.0).abs() < 1e-9);
/// # Ok::<(), graal::Error>(())
/// ```
pub struct Run<'a> {
    pub(crate) context: Context<'a>,
    pub(crate) method: Box<dyn Method + 'a>,
    pub(crate) state: State,
    pub(crate) lifted: Option<Lifted>,
    iterations: u64,
}

impl<'a> Run<'a> {
    pub(crate) fn new(solver: Solver<'a>, problem: Problem<'a>) -> Result<Self, Error> {
        let Solver { settings, geometry, method, start, multipliers: given, .. } = solver;
        Require::memory(problem.dim())?;
        let mut method = method.unwrap_or_else(|| settings.method.build());
        let may_fit =
            geometry.is_none() && settings.geometry == GeometryName::Auto && method.restarts();
        let geometry = match geometry {
            Some(geometry) => geometry,
            None => settings.geometry.build(problem.g())?,
        };
        let mut context = Context { problem, geometry: Space::Given(geometry), evaluations: 0 };
        let mut start = first_iterate(&mut context, start.as_deref())?;

        let mut lifted = None;
        if context.problem.has_constraints() {
            let lift = Lifted::new(context, start.point, given.as_deref())?;
            (lifted, context, start) = (Some(lift.0), lift.1, lift.2);
        } else {
            Require::length("the list of multipliers", 0, given.unwrap_or_default().len())?;
            if may_fit && let Some(fitted) = Fitted::new(&mut context.problem, &start.point) {
                context.geometry = Space::Fitted(fitted);
                context.geometry().gradient(&start.point, &mut start.dual);
            }
        }

        let mut state = State::new(start);
        method.start(&mut context, &mut state)?;
        Ok(Self { context, method, state, lifted, iterations: 0 })
    }

    /// Takes one step.
    pub fn step(&mut self) -> Result<&State, Error> {
        self.method.step(&mut self.context, &mut self.state)?;
        self.iterations += 1;
        Ok(&self.state)
    }

    /// The method's state. With shared constraints, each vector ends with scaled multipliers.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The steps so far.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// The evaluations of F so far.
    pub fn evaluations(&self) -> u64 {
        self.context.evaluations
    }

    /// Starts the method afresh at `state.current`.
    pub(crate) fn restart(&mut self) -> Result<(), Error> {
        self.state.settle();
        self.method.start(&mut self.context, &mut self.state)
    }
}

impl fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("iterations", &self.iterations).finish_non_exhaustive()
    }
}
