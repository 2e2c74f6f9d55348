//! The GMRES method, for a linear map that is known by its products.

use bregman::kernels::{add_scaled, copy, dot, norm, scale};

/// Its vectors, which are kept from one solve to the next.
#[derive(Debug, Default)]
pub(crate) struct Gmres {
    basis: Vec<Vec<f64>>,
}

impl Gmres {
    /// Replaces b in `vector` by an x with ‖Ax − b‖ ≤ `target`, or by the best after `most` products.
    /// `apply(v, out)` writes Av. Returns the residual's length and the number of products.
    pub fn solve<E>(
        &mut self,
        vector: &mut [f64],
        (target, most): (f64, usize),
        mut apply: impl FnMut(&[f64], &mut [f64]) -> Result<(), E>,
    ) -> Result<(f64, usize), E> {
        let mut residual = vec![norm(vector)];
        // The Hessenberg matrix by columns, made triangular by these rotations.
        let (mut columns, mut rotations) = (Vec::<Vec<f64>>::new(), Vec::<(f64, f64)>::new());
        self.reserve(1, vector.len());
        copy(&mut self.basis[0], vector);
        let mut length = residual[0];
        for k in 0..most {
            if !(residual[k].abs() > target && length > 0.0) {
                break;
            }
            self.reserve(k + 2, vector.len());
            let (known, next) = self.basis.split_at_mut(k + 1);
            scale(&mut known[k], 1.0 / length);
            apply(&known[k], &mut next[0])?;
            let project = |known: &Vec<f64>| {
                let overlap = dot(known, &next[0]);
                add_scaled(&mut next[0], -overlap, known);
                overlap
            };
            let mut column: Vec<f64> = known.iter().map(project).collect();
            length = norm(&next[0]);
            for (i, &(cos, sin)) in rotations.iter().enumerate() {
                let (a, b) = (column[i], column[i + 1]);
                (column[i], column[i + 1]) = (cos * a + sin * b, cos * b - sin * a);
            }
            let pivot = column[k].hypot(length);
            if !pivot.is_normal() {
                break;
            }
            let (cos, sin) = (column[k] / pivot, length / pivot);
            column[k] = pivot;
            residual.push(-sin * residual[k]);
            residual[k] *= cos;
            rotations.push((cos, sin));
            columns.push(column);
        }

        vector.fill(0.0);
        for (k, column) in columns.iter().enumerate().rev() {
            let weight = residual[k] / column[k];
            residual[..k].iter_mut().zip(column).for_each(|(r, entry)| *r -= weight * entry);
            add_scaled(vector, weight, &self.basis[k]);
        }
        Ok((residual[columns.len()].abs(), columns.len()))
    }

    fn reserve(&mut self, vectors: usize, dim: usize) {
        self.basis.resize_with(self.basis.len().max(vectors), || vec![0.0; dim]);
    }
}
