//! The sizes and classes that the certificate works in, and when a Jacobian is worth taking for them.

use std::ops::Range;

use crate::{Blocks, Error, Jacobian, Problem};

/// A Jacobian is worth the second number of a pair in evaluations, once some row's terms have outgrown
/// its load by the first.
const WORTHWHILE: [[f64; 2]; 2] = [[100.0, 102.0], [1e6, 2002.0]];

#[derive(Debug)]
pub(crate) struct Sizes {
    pub size: Vec<f64>,
    /// The runs of rows that share a class, each with that class. Its other side is `class ^ 1`.
    pub runs: Vec<(Range<usize>, usize)>,
    /// For each class, the largest part of a row's sum that lies within it.
    pub stiffness: Vec<f64>,
    /// Whether they are a Jacobian's. Until then the sides are z and the multipliers, and it is for
    /// the certificate to set the sizes.
    pub are_balanced: bool,
    is_sampled: bool,
    /// Whether a limit stopped that sample.
    pub is_cut_short: bool,
}

impl Sizes {
    pub fn new(problem: &Problem<'_>, blocks: &Blocks) -> Self {
        let (own, dim) = (problem.own_dim(), problem.dim());
        let runs = vec![(0..own, 0), (own..dim, 1)];
        let (size, stiffness) = (vec![0.0; dim], vec![1.0, 0.0]);
        let mut this = Self {
            size,
            runs,
            stiffness,
            are_balanced: false,
            is_sampled: false,
            is_cut_short: false,
        };
        this.balance(problem.linear_part(), blocks);
        this
    }

    /// The factor by which a row must have outgrown its load for a Jacobian to be worth its cost.
    pub fn worthwhile_growth(&self, problem: &Problem<'_>) -> Option<f64> {
        if self.are_balanced || self.is_sampled {
            return None;
        }
        let affordable = WORTHWHILE.iter().find(|[_, most]| problem.jacobian_cost().0 <= *most);
        affordable.map(|[growth, _]| *growth)
    }

    /// Takes those of the Jacobian at z, if there is one. The caller did not ask for that point, so F is
    /// free to refuse it.
    pub fn sample(&mut self, problem: &mut Problem<'_>, blocks: &Blocks, z: &[f64]) {
        let matrix = problem.optionally(|problem| problem.jacobian(z, blocks));
        (self.is_sampled, self.is_cut_short) = (true, matches!(matrix, Err(Error::Interrupted)));
        self.balance(matrix.unwrap_or_default(), blocks);
    }

    fn balance(&mut self, matrix: Option<Jacobian>, blocks: &Blocks) {
        let Some(matrix) = matrix else { return };
        let units = matrix.units_on(blocks);
        self.size.copy_from_slice(&units.size);
        (self.runs, self.stiffness) = (units.classes().collect(), vec![0.0; units.classes]);
        for (&class, [own, _]) in units.class.iter().zip(&units.sums) {
            self.stiffness[class as usize] = self.stiffness[class as usize].max(*own);
        }
        self.are_balanced = true;
    }
}
