use crate::kernels::distance;
use crate::kernels::parallel::sweep;
use crate::sets::Bounds;
use crate::{Convex, Error, Require};

/// g(x) = ½·weight·d(x)², where d is the distance to a set or to a point.
#[derive(Clone, Debug)]
pub struct SquaredDistance<S> {
    set: S,
    weight: f64,
}

impl<S: Convex> SquaredDistance<S> {
    /// The squared distance to a set, which must not be a function.
    pub fn new(set: S, weight: f64) -> Result<Self, Error> {
        Ok(Self { set, weight: Require::NON_NEGATIVE.of("the weight", weight)? })
    }
}

impl SquaredDistance<Bounds> {
    /// ½·weight·‖x − point‖², the usual measure of fit to data.
    pub fn to_point(point: &[f64], weight: f64) -> Result<Self, Error> {
        Require::FINITE.of_each("the point", point)?;
        Self::new(Bounds::new(point, point)?, weight)
    }
}

impl<S: Convex> Convex for SquaredDistance<S> {
    fn dim(&self) -> usize {
        self.set.dim()
    }

    fn prox(&self, step: f64, input: &[f64], out: &mut [f64]) -> Result<(), Error> {
        self.set.prox(1.0, input, out)?;
        let pull = step * self.weight;
        let (stays, moves) = (1.0 / (1.0 + pull), 1.0 / (1.0 + 1.0 / pull));
        sweep([input], [out], |[u], [nearest]| {
            *nearest = if *nearest == u { u } else { stays * u + moves * *nearest };
            []
        });
        Ok(())
    }

    fn value(&self, x: &[f64]) -> f64 {
        let mut nearest = x.to_vec();
        self.set
            .prox(1.0, x, &mut nearest)
            .map_or(f64::NAN, |()| 0.5 * self.weight * distance(x, &nearest).powi(2))
    }
}
