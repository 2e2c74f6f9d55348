//! Newton's steps on the normal map of a small problem, by a dense factorisation.

use bregman::Shape;
use bregman::kernels::{all_finite, max_norm, norm};
use faer::prelude::Solve;
use faer::{Mat, MatMut};
use vi_core::{Error, Problem};

use super::Attempt;
use super::normal_map::{Image, NormalMap, STRONGEST_PUSH};
use super::scales::Scales;
use crate::Work;
use crate::cost::Price;

parameters! {
    /// The most unknowns without a Jacobian, where differences cost no more than GMRES, and with one.
    largest: [usize; 2] = [100, 500],
    /// Central differences of a proximal map go this share of its block's length.
    increment: f64 = 1e-6,
    /// On a curved set it first takes so many whole steps, since a line search creeps along its edge.
    whole_steps: usize = 25,
    /// Their end is kept if it has this share of the first residual.
    solved: f64 = 1e-8,
}

impl Attempt {
    /// Solves Newton's equations at the current point by a factorisation, and says whether it could.
    pub(super) fn factorise(
        &self,
        problem: &mut Problem<'_>,
        weight: f64,
        rhs: &mut [f64],
        work: &mut Work,
    ) -> Result<bool, Error> {
        let (dim, has_matrix) =
            (rhs.len(), problem.has_jacobian() || problem.linear_part().is_some());
        let is_small = dim <= PARAMETERS.largest[usize::from(has_matrix)];
        if is_small {
            let products = if has_matrix { dim as f64 } else { 0.0 };
            *work = work.plus(Work::new(Price::dense(dim, false).total(), products));
            work.factorisations += 1;
        }
        Ok(is_small && self.map.solve(problem, &self.current, weight, rhs)?)
    }

    /// Takes whole steps whatever they do to the residual, and keeps their end if it is a solution.
    pub(super) fn take_whole_steps(
        &mut self,
        problem: &mut Problem<'_>,
        work: &mut Work,
    ) -> Result<bool, Error> {
        let (start, weight) = (self.current.clone(), std::mem::take(&mut self.weight));
        let ([mut direction, mut residual], mut least) =
            ([(); 2].map(|()| start.z.clone()), (PARAMETERS.solved * self.counts.outer, None));
        for _ in 0..PARAMETERS.whole_steps {
            self.residual(&self.current, &mut direction);
            if !self.factorise(problem, 0.0, &mut direction, work)? {
                break;
            }
            self.try_step(problem, 1.0, &direction, &mut residual)?;
            std::mem::swap(&mut self.current, &mut self.trial);
            log::debug!("normal map     residual {:7.1e}  length 1", norm(&residual));
            if norm(&residual) < 0.5 * least.0 {
                least = (norm(&residual), Some(self.current.clone()));
            } else if least.1.is_some() {
                break;
            }
        }
        let gained = least.1.is_some();
        (self.current, self.weight) = (least.1.unwrap_or(start), weight);
        self.recentre();
        Ok(gained)
    }
}

impl NormalMap {
    /// Solves Newton's equations in our units, with the matrix (J + weight)·P + (I − P)/τ. P is the
    /// derivative of the proximal map, from differences. Says whether that could be done.
    fn solve(
        &self,
        problem: &mut Problem<'_>,
        at: &Image,
        weight: f64,
        rhs: &mut [f64],
    ) -> Result<bool, Error> {
        let Some(mut jacobian) = problem.jacobian(&at.z, &self.blocks)? else { return Ok(false) };
        let (dim, Scales { unit, value_unit, step }) = (rhs.len(), &self.scales);
        let (mut matrix, mut u) = (Mat::zeros(dim, dim), at.u.clone());
        let [mut column, mut behind, mut image] = [(); 3].map(|()| vec![0.0; dim]);
        // The rows whose push was cut short do not change with z.
        let push = |i: usize| (at.value[i] - (at.u[i] - at.z[i]) / step[i]).abs() / value_unit[i];
        let changes = |i: usize| {
            at.u[i] == at.z[i] || (push(i) / STRONGEST_PUSH - 1.0).abs() > f64::EPSILON.sqrt()
        };
        problem.g().try_for_each_block(|own, block| {
            for j in own.clone() {
                column.fill(0.0);
                if let Shape::Bounds { .. } = block.shape() {
                    column[j] = f64::from(at.u[j] == at.z[j]);
                } else {
                    let increment = PARAMETERS.increment
                        * Some(max_norm(&at.u[own.clone()]))
                            .filter(|&size| size > 0.0)
                            .unwrap_or(unit[j]);
                    for (sign, out) in [(1.0, &mut column), (-1.0, &mut behind)] {
                        u[j] = at.u[j] + sign * increment;
                        block.prox(step[j], &u[own.clone()], &mut out[own.clone()])?;
                    }
                    u[j] = at.u[j];
                    own.clone()
                        .for_each(|i| column[i] = (column[i] - behind[i]) / (2.0 * increment));
                }
                jacobian.product(&column, &mut image);
                for i in 0..dim {
                    let normal = f64::from(changes(i)) * image[i]
                        + (f64::from(i == j) - column[i]) / step[i];
                    matrix[(i, j)] =
                        (normal / value_unit[i] + weight * column[i] / unit[i]) * unit[j];
                }
            }
            Ok::<_, Error>(())
        })?;
        image.copy_from_slice(rhs);
        matrix
            .partial_piv_lu()
            .solve_in_place(MatMut::from_column_major_slice_mut(&mut image, dim, 1));
        Ok(all_finite(&image).then(|| rhs.copy_from_slice(&image)).is_some())
    }
}
