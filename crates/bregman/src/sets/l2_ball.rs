use crate::convex::prox_one_by_one;
use crate::error::check_prox;
use crate::kernels::{distance, larger, map, norm, sum, sweep};
use crate::{Convex, Error, Require};

/// The ball ‖x − center‖₂ ≤ radius.
#[derive(Clone, Debug, PartialEq)]
pub struct L2Ball {
    center: Vec<f64>,
    radius: f64,
}

impl L2Ball {
    /// The ball about the origin.
    pub fn new(dim: usize, radius: f64) -> Result<Self, Error> {
        Self::around(vec![0.0; dim], radius)
    }

    /// The ball about any point.
    pub fn around(center: impl Into<Vec<f64>>, radius: f64) -> Result<Self, Error> {
        let center = center.into();
        Require::FINITE.of_each("the center", &center)?;
        Ok(Self { center, radius: Require::NON_NEGATIVE.of("the radius", radius)? })
    }

    /// Projects points of N coordinates in vector loops, and says whether it could: their squares
    /// may be out of range.
    fn project_each<const N: usize>(&self, inputs: &[f64], outs: &mut [f64]) -> bool {
        /// The points whose roots are taken together.
        const BATCH: usize = 256;
        let (center, radius): ([f64; N], _) =
            (std::array::from_fn(|j| self.center[j]), self.radius);
        let ((inputs, rest), (outs, _)) = (inputs.as_chunks::<N>(), outs.as_chunks_mut::<N>());
        let (mut shares, mut in_range) = ([1.0; BATCH], rest.is_empty() && radius > 1e-100);
        for (inputs, outs) in inputs.chunks(BATCH).zip(outs.chunks_mut(BATCH)) {
            let shares = &mut shares[..inputs.len()];
            for (square, input) in shares.iter_mut().zip(inputs) {
                *square = (0..N).map(|j| (input[j] - center[j]).powi(2)).sum();
            }
            let [squares] = sweep([], [shares], |[], [share]| {
                [std::mem::replace(share, radius / larger(share.sqrt(), radius))]
            });
            in_range &= squares < f64::INFINITY;
            for ((out, input), &share) in outs.iter_mut().zip(inputs).zip(&*shares) {
                // A point inside stays exactly where it is.
                let shift = f64::from(share < 1.0);
                let origin = |j: usize| shift * center[j];
                *out = std::array::from_fn(|j| origin(j) + share * (input[j] - origin(j)));
            }
        }
        in_range
    }
}

impl Convex for L2Ball {
    fn dim(&self) -> usize {
        self.center.len()
    }

    fn prox(&self, _step: f64, input: &[f64], out: &mut [f64]) -> Result<(), Error> {
        check_prox(self.dim(), input, out)?;
        let length = distance(input, &self.center);
        if length <= self.radius {
            out.copy_from_slice(input);
        } else {
            let shrink = self.radius / length;
            map(out, [input, &self.center], |[u, c]| c + shrink * (u - c));
        }
        Ok(())
    }

    fn prox_each(&self, step: f64, inputs: &[f64], outs: &mut [f64]) -> Result<(), Error> {
        let done = inputs.len() == outs.len()
            && match self.dim() {
                2 => self.project_each::<2>(inputs, outs),
                3 => self.project_each::<3>(inputs, outs),
                4 => self.project_each::<4>(inputs, outs),
                _ => false,
            };
        if done { Ok(()) } else { prox_one_by_one(self, step, inputs, outs) }
    }

    fn gap(&self, x: &[f64], slope: &[f64]) -> Option<f64> {
        Some(sum([x, slope, &self.center], |[x, s, c]| s * (x - c)) + self.radius * norm(slope))
    }
}
