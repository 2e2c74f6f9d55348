//! A method under way.

use std::fmt;
use std::sync::Arc;

use bregman::geometry::{Blockwise, Euclidean, Metric};
use bregman::kernels::norm;
use bregman::{Geometry, Require};
use vi_core::{Multipliers, Problem};

use crate::context::Space;
use crate::fitted::{Fitted, metric_of_units};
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
    /// Set if the multipliers have a Euclidean geometry whose weight may be changed.
    pub(crate) lifted: Option<Lifted<'a>>,
    /// Whether the caller gave the start.
    pub(crate) warm: bool,
    iterations: u64,
}

/// What it takes to give the multipliers another weight.
pub(crate) struct Lifted<'a> {
    own_geometry: Arc<dyn Geometry + 'a>,
    /// The length of the constraints' rows, and how far from 0 the nearest constraint lies.
    pub slope: f64,
    pub distance: f64,
}

impl<'a> Run<'a> {
    pub(crate) fn new(choices: Choices<'a>, problem: Problem<'a>) -> Result<Self, Error> {
        let Choices { settings, geometry, method, start, multipliers: given } = choices;
        settings.validate()?;
        Require::memory(problem.dim())?;
        let mut method = method.unwrap_or_else(|| settings.method.build());
        let may_fit =
            geometry.is_none() && settings.geometry == GeometryName::Auto && method.restarts();
        let geometry = match geometry {
            Some(geometry) => geometry,
            None => settings.geometry.build(problem.g())?,
        };
        let own_geometry: Arc<dyn Geometry + 'a> = geometry.into();
        let geometry = Space::Fixed(Box::new(own_geometry.clone()));
        let mut context = Context { problem, geometry, weights: Vec::new() };
        let warm = start.is_some();
        let mut state = State::new(first_iterate(&mut context, start.as_deref())?);

        let (own, mut lifted) = (state.anchor.len(), None);
        if context.problem.has_constraints() {
            let distance = Multipliers::nearest_constraint(&context.problem);
            let length = Some(norm(&state.current.point)).filter(|&x| x > 0.0).unwrap_or(distance);
            let slope =
                slope_for_constraints(&mut context, &mut state, own, length)?.unwrap_or(1.0);
            lifted = Some(Lifted { own_geometry, slope, distance });
        }
        let multipliers;
        (context.problem, multipliers) =
            Multipliers::lift(context.problem, lifted.as_ref().map_or(1.0, |lifted| lifted.slope))?;
        state.current.point = multipliers.forward(state.current.point, given.as_deref())?;
        if let Some(Lifted { own_geometry, .. }) = &lifted {
            let rest = state.current.point.len() - own;
            let geometry = Blockwise::new().with(own, own_geometry.clone()).with(rest, Euclidean);
            context.geometry = Space::Fixed(Box::new(geometry));
            state = State::new(first_iterate(&mut context, Some(&state.current.point))?);
        }

        if may_fit {
            if let Some((metric, weights)) = metric_of_units(&mut context.problem, &state.current)?
            {
                (context.geometry, context.weights, lifted) =
                    (Space::Fixed(Box::new(metric)), weights, None);
            } else if let Some(fitted) = Fitted::new(&mut context.problem, &state.current.point) {
                context.geometry = Space::Fitted(fitted);
            }
            context.geometry().gradient(&state.current.point, &mut state.current.dual);
            state.settle();
        }
        method.start(&mut context, &mut state)?;
        Ok(Self { context, method, state, multipliers, lifted, warm, iterations: 0 })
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
        self.context.problem.evaluations()
    }

    /// Starts the method afresh at a point where F has been evaluated, or where it stands.
    pub(crate) fn restart(&mut self, from: Option<&mut Iterate>) -> Result<(), Error> {
        let Self { context, method, state, .. } = self;
        if let Some(from) = from {
            std::mem::swap(&mut state.current, from);
            context.refit(&state.current.point);
            context.geometry().gradient(&state.current.point, &mut state.current.dual);
        } else if context.follows_curvature() {
            context.refit(&state.current.point);
            context.geometry().gradient(&state.current.point, &mut state.current.dual);
        }
        state.settle();
        method.start(context, state)
    }

    /// Gives the multipliers this weight in the geometry. The method must then be restarted.
    pub(crate) fn weigh_multipliers(&mut self, weight: f64) -> Result<(), Error> {
        let Self { context, state, lifted: Some(lifted), multipliers, .. } = self else {
            return Ok(());
        };
        let (own, dim) = (multipliers.own(), state.anchor.len());
        context.weights.resize(dim, 1.0);
        context.weights[own..].fill(weight);
        let rest = Metric::diagonal(&context.weights[own..])?;
        let geometry =
            Blockwise::new().with(own, lifted.own_geometry.clone()).with(dim - own, rest);
        context.geometry = Space::Fixed(Box::new(geometry));
        state.step = 0.0;
        Ok(())
    }
}

impl fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("iterations", &self.iterations).finish_non_exhaustive()
    }
}
