//! The proof that a problem has no solution.

use bregman::kernels::{all_finite, max_norm, maximum};
use bregman::{Require, Shape};

use crate::{Error, Problem};

/// The rounding in a component of Jᵀd, relative to its terms.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// How far below 0 the greatest ⟨d, F⟩ must be, relative to its terms.
const MARGIN: f64 = 1e-12;

/// Whether the direction d proves that a problem has no solution.
///
/// It does if z can go along d for ever, and ⟨d, F(z)⟩ < 0 all over the set, for then every point
/// would rather move along d. F must be affine, except that the multipliers of a lifted problem
/// can show that its constraints conflict whatever F is. The proof holds up to rounding in the data.
pub fn proves_infeasible(problem: &mut Problem<'_>, direction: &[f64]) -> Result<bool, Error> {
    let (dim, own) = (problem.dim(), problem.own_dim());
    Require::length("the direction", dim, direction.len())?;
    let (zeros, mut offset) = (vec![0.0; dim], vec![0.0; dim]);
    let matrix = match (problem.linear_part(), problem.operator.constraints()) {
        (Some(matrix), _) => problem.evaluate(&zeros, &mut offset).map(|()| Some(matrix))?,
        (None, Some(rows)) if direction[..own] == zeros[..own] => {
            offset[own..].copy_from_slice(&rows.rhs);
            rows.matrix.clone()
        }
        _ => None,
    };
    let Some(matrix) = matrix.filter(|_| all_finite(direction)) else { return Ok(false) };
    // ⟨d, F(z)⟩ = ⟨d, q⟩ + ⟨Jᵀd, z⟩.
    let (mut slope, mut terms) = (zeros.clone(), zeros.clone());
    matrix.for_each_entry(|i, j, entry| {
        slope[j] += entry * direction[i];
        terms[j] += (entry * direction[i]).abs();
    });
    for (slope, terms) in slope.iter_mut().zip(terms) {
        *slope = if slope.abs() <= ROUNDING * terms { 0.0 } else { *slope };
    }
    let (mut greatest, mut size) = (0.0, 0.0);
    let mut add = |term: f64| (greatest, size) = (greatest + term, size + term.abs());
    direction.iter().zip(&offset).for_each(|(d, q)| add(d * q));

    let bounded = problem.g().try_for_each_block(|at, block| {
        let (d, slope) = (&direction[at.clone()], &slope[at.clone()]);
        let (still, flat) = (max_norm(d) == 0.0, max_norm(slope) == 0.0);
        match block.shape() {
            Shape::Bounds { lower, upper } => {
                for (((&d, &slope), &l), &u) in d.iter().zip(slope).zip(lower).zip(upper) {
                    if d != 0.0 && (if d > 0.0 { u } else { l }).is_finite() {
                        return Err(());
                    } else if slope != 0.0 {
                        add(slope * if slope > 0.0 { u } else { l });
                    }
                }
            }
            Shape::Simplex { total } if still => add(total * maximum(slope)),
            Shape::ElasticNet { l1, l2 } if flat && (still || l2 == 0.0) => {
                d.iter().for_each(|d| add(l1 * d.abs()))
            }
            _ if still && flat => {}
            // Only a set's gap is its support function. A function's would be less.
            _ if still && block.value(slope) == 0.0 => {
                let opposite: Vec<f64> = slope.iter().map(|slope| -slope).collect();
                add(block.gap(&zeros[at], &opposite).ok_or(())?);
            }
            _ => return Err(()),
        }
        Ok(())
    });
    Ok(bounded.is_ok() && greatest < -MARGIN * size)
}
