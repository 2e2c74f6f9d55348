//! The optimality conditions of a quadratic program, or of any affine problem on a polyhedron.

use super::largest;

/// A row, a column and a value.
pub type Entry = (usize, usize, f64);

/// F(x) = Mx + q, with bounds on x and on Ax. If M is symmetric, it minimises ½xᵀMx + qᵀx.
#[derive(Clone, Default)]
pub struct Program {
    pub matrix: Vec<Entry>,
    pub offset: Vec<f64>,
    pub bounds: Vec<[f64; 2]>,
    pub rows: Vec<Entry>,
    pub row_bounds: Vec<[f64; 2]>,
}

impl Program {
    /// The worst of the primal residual, the dual residual and the duality gap, each over 1 plus its
    /// largest term. `point` is x and then a multiplier for each row, positive at an upper bound.
    pub fn error(&self, point: &[f64]) -> f64 {
        let (n, m) = (self.bounds.len(), self.row_bounds.len());
        if point.len() != n + m || !point.iter().all(|entry| entry.is_finite()) {
            return f64::INFINITY;
        }
        let (x, y) = point.split_at(n);
        // A bound that is missing has no multiplier.
        let valid = |(&y, ends): (&f64, _)| if pressed(ends, y).is_finite() { y } else { 0.0 };
        let y: Vec<f64> = y.iter().zip(&self.row_bounds).map(valid).collect();
        let (mut mx, mut ax, mut aty) = (vec![0.0; n], vec![0.0; m], vec![0.0; n]);
        self.matrix.iter().for_each(|&(i, j, entry)| mx[i] += entry * x[j]);
        for &(i, j, entry) in &self.rows {
            ax[i] += entry * x[j];
            aty[j] += entry * y[i];
        }

        let values = x.iter().chain(&ax).zip(self.bounds.iter().chain(&self.row_bounds));
        let outside = largest(values.map(|(value, [low, high])| (low - value).max(value - high)));
        let work = |force: &[f64]| super::sum(force, x, |force, x| force * x);
        let forces = scale(&[&mx, &self.offset, &aty]);
        let energy = scale(&[&[work(&mx), work(&self.offset)]]);

        let loaded = (0..m).filter(|&i| y[i] != 0.0);
        let mut gap: f64 =
            loaded.map(|i| y[i] * (pressed(&self.row_bounds[i], y[i]) - ax[i])).sum();
        let mut unbalanced: f64 = 0.0;
        for (j, ends) in self.bounds.iter().enumerate() {
            // The net force is a bound's multiplier or a residual, whichever is the smaller error.
            let force = mx[j] + self.offset[j] + aty[j];
            let slack = x[j] - pressed(ends, -force);
            if slack.abs() * forces < energy {
                gap += force * slack;
            } else {
                gap += force * x[j];
                unbalanced = unbalanced.max(force.abs());
            }
        }
        let errors = [outside / scale(&[x, &ax]), unbalanced / forces, gap.abs() / energy];
        if errors.iter().any(|error| error.is_nan()) { f64::INFINITY } else { largest(errors) }
    }
}

/// The bound to which a multiplier of this sign belongs.
fn pressed(ends: &[f64; 2], multiplier: f64) -> f64 {
    ends[usize::from(multiplier > 0.0)]
}

fn scale(terms: &[&[f64]]) -> f64 {
    1.0 + largest(terms.iter().copied().flatten().map(|term| term.abs()))
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case::solution(&[2.0, 0.0, 1.0], 0.0)]
    #[case::beyond_the_row(&[3.0, 0.0, 0.0], 0.25)]
    #[case::no_multiplier(&[2.0, 0.0, 0.0], 2.0 / 7.0)]
    #[case::multiplier_of_a_slack_row(&[1.0, 0.0, 2.0], 0.5)]
    #[case::multiplier_of_a_missing_bound(&[2.0, 0.0, -1.0], 2.0 / 7.0)]
    #[case::off_a_bound(&[1.5, 0.5, 1.5], 0.25)]
    #[case::not_finite(&[2.0, f64::NAN, 1.0], f64::INFINITY)]
    #[case::too_short(&[2.0, 0.0], f64::INFINITY)]
    fn error_of_a_small_program(#[case] point: &[f64], #[case] expected: f64) {
        // Minimise ½a² − 3a + b, with a + b ≤ 2 and a, b ≥ 0. At (2, 0) with no multiplier, the
        // gap is |4 − 6| over 1 + 6.
        let program = Program {
            matrix: vec![(0, 0, 1.0)],
            offset: vec![-3.0, 1.0],
            bounds: vec![[0.0, f64::INFINITY]; 2],
            rows: vec![(0, 0, 1.0), (0, 1, 1.0)],
            row_bounds: vec![[f64::NEG_INFINITY, 2.0]],
        };
        assert_eq!(program.error(point), expected);
    }
}
