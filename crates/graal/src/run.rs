//! A method under way.

use std::fmt;
use std::sync::Arc;

use bregman::geometry::{Blockwise, Euclidean};
use bregman::kernels::norm;
use bregman::{Geometry, Require};
use vi_core::{Multipliers, Problem};

use crate::context::Space;
use crate::fitted::{Fitted, metric_of_rows, metric_of_units};
use crate::probe::slope_for_constraints;
use crate::start::first_iterate;
use crate::{Context, Error, GeometryName, Iterate, Method, Settings, State};

/// The caller's choices of how to iterate, and from where.
#[derive(Default)]
pub(crate) struct Choices<'a> {
    pub settings: Settings,
    pub geometry: Option<Box<dyn Geometry + 'a>>,
    pub method: Option<Box<dyn Method + 'a>>,
    pub start: Option<Vec<f64>>,
    pub multipliers: Option<Vec<f64>>,
}

/// A method that you step yourself. [`Solver::begin`](crate::Solver::begin) makes one.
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
    /// The way back to the caller's problem.
    pub(crate) multipliers: Multipliers,
    /// Whether the caller gave the start.
    pub(crate) warm: bool,
    /// Whether the caller left the geometry to us.
    may_fit: bool,
    pub(crate) iterations: u64,
}

impl<'a> Run<'a> {
    /// Lifts the constraints and finds the first point. The method has yet to be started.
    pub(crate) fn new(choices: Choices<'a>, problem: Problem<'a>) -> Result<Self, Error> {
        let Choices { settings, geometry, method, start, multipliers: given } = choices;
        settings.validate()?;
        Require::memory(problem.dim())?;
        let method = method.unwrap_or_else(|| settings.method.build());
        let may_fit =
            geometry.is_none() && settings.geometry == GeometryName::Auto && method.restarts();
        let geometry: Arc<dyn Geometry + 'a> =
            geometry.map_or_else(|| settings.geometry.build(problem.g()), Ok)?.into();
        let mut context = Context::new(problem, Box::new(geometry.clone()));
        let mut state = State::new(first_iterate(&mut context, start.as_deref())?);
        let mut slope = 1.0;
        if context.problem.has_constraints() {
            let length = Some(norm(&state.current.dual)).filter(|&length| length > 0.0);
            #[expect(deprecated, reason = "it is kept for this")]
            let length =
                length.unwrap_or_else(|| Multipliers::nearest_constraint(&context.problem));
            let is_balanced = may_fit && context.problem.linear_part().is_some();
            slope = slope_for_constraints(&mut context, &mut state, length, is_balanced)?;
        }
        let multipliers;
        (context.problem, multipliers) = Multipliers::lift(context.problem, slope)?;
        let (own, point) = (
            multipliers.own(),
            multipliers.forward(state.current.point.clone(), given.as_deref())?,
        );
        if point.len() > own {
            let rows = metric_of_rows(&geometry, &multipliers, &state.current, slope)
                .filter(|_| method.restarts());
            let rows =
                rows.map_or(Box::new(Euclidean) as Box<dyn Geometry>, |metric| Box::new(metric));
            context.geometry = Space::Fixed(Box::new(
                Blockwise::new().with(own, geometry).with(point.len() - own, rows),
            ));
            state = State::new(first_iterate(&mut context, Some(&point))?);
        }
        Ok(Self {
            context,
            method,
            state,
            multipliers,
            warm: start.is_some(),
            may_fit,
            iterations: 0,
        })
    }

    /// Whether the problem's own certificate is the whole of the verdict.
    pub(crate) fn certifies_itself(&self) -> bool {
        self.context.problem.has_certificate()
            && self.multipliers.own() == self.context.problem.dim()
    }

    /// Fits a metric to the problem at the current point, if the geometry was left to us.
    pub(crate) fn fit_geometry(&mut self) -> Result<(), Error> {
        let certifies_itself = self.certifies_itself();
        let Self { context, state, may_fit: true, .. } = self else { return Ok(()) };
        if let Some((metric, weights)) =
            metric_of_units(&mut context.problem, &state.current, certifies_itself)?
        {
            (context.geometry, context.weights) = (Space::Fixed(Box::new(metric)), weights);
        } else if let Some(fitted) = Fitted::new(&mut context.problem, &state.current.point) {
            context.geometry = Space::Fitted(fitted);
        }
        context.geometry().gradient(&state.current.point, &mut state.current.dual);
        state.settle();
        Ok(())
    }

    pub(crate) fn start(&mut self) -> Result<(), Error> {
        self.method.start(&mut self.context, &mut self.state)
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

    /// The geometry of the steps, which turns the anchor's dual coordinates into z̄ₖ.
    pub fn geometry(&self) -> &(dyn Geometry + 'a) {
        self.context.geometry()
    }

    /// The steps so far.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// The evaluations of F so far.
    pub fn evaluations(&self) -> u64 {
        self.context.problem.evaluations()
    }

    /// Forgets the past, at a point where F has been evaluated or where the method stands.
    pub(crate) fn move_to(&mut self, from: Option<&mut Iterate>) {
        let Self { context, state, .. } = self;
        let moves = from.map(|from| std::mem::swap(&mut state.current, from)).is_some();
        if moves || context.follows_curvature() {
            context.refit(&state.current.point);
            context.geometry().gradient(&state.current.point, &mut state.current.dual);
        }
        state.settle();
    }
}

impl fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("iterations", &self.iterations).finish_non_exhaustive()
    }
}
