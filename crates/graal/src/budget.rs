//! How much work a stage may do, beside the iteration.
//!
//! Work is counted in [operations](vi_newton::Work). A stage may spend what the iteration would
//! still need at its present rate, but that forecast is trusted only so far.

use vi_core::Problem;

/// The least and the most that a stage may spend, as multiples of what the iteration has spent.
const SHARES: (f64, f64) = (0.5, 16.0);
/// Nor may it be further ahead than so many iterations, which only factors that fill in come near.
const MOST_AHEAD: f64 = 20_000.0;
/// The iterations after which the rate is first known.
pub(crate) const CHECK_EVERY: u64 = 10;

#[derive(Debug)]
pub(crate) struct Budget {
    /// The operations of an evaluation of F, and of a whole iteration.
    pub evaluation: f64,
    iteration: f64,
    /// Two earlier checks, by iteration and merit. The first is at least half the solve ago.
    marks: [(u64, f64); 2],
    least_merit: f64,
    /// The operations that each stage may have spent by now, and that the iteration has.
    pub allowance: f64,
    pub iterated: f64,
    /// The iteration's gain in the logarithm of the merit, for each operation.
    pub rate: f64,
    /// The time so far, and the stages' part of it. Only a time limit makes them matter.
    pub seconds: [f64; 2],
    /// What the stages have done that the problem does not count.
    pub products: u64,
    pub factorisations: u64,
    pub failed_attempts: u32,
}

impl Budget {
    pub fn new(problem: &Problem<'_>, merit: f64) -> Self {
        let dim = problem.dim() as f64;
        // Of any other F, guess that it is a call and a product with a few dozen entries in each row.
        let guess = 5e3 + dim * (30.0 + (3.0 * dim.sqrt()).min(100.0));
        let evaluation = problem.linear_part().map_or(guess, |matrix| matrix.cost());
        let iteration = evaluation + 60.0 * dim + 5e3;
        Self {
            evaluation,
            iteration,
            marks: [(0, merit); 2],
            least_merit: merit,
            allowance: SHARES.1 * CHECK_EVERY as f64 * iteration,
            iterated: 0.0,
            rate: 0.0,
            seconds: [0.0; 2],
            products: 0,
            factorisations: 0,
            failed_attempts: 0,
        }
    }

    /// Takes note of a check, where the error is `excess` times the tolerance.
    pub fn update(&mut self, iterations: u64, merit: f64, excess: f64) {
        self.least_merit = self.least_merit.min(merit);
        if iterations >= 2 * self.marks[1].0 {
            self.marks = [self.marks[1], (iterations, self.least_merit)];
        }
        let (then, merit_then) = self.marks[0];
        self.rate =
            (merit_then / self.least_merit).ln() / ((iterations - then) as f64 * self.iteration);
        let remaining = if self.rate > 0.0 { excess.ln() / self.rate } else { f64::INFINITY };
        self.iterated = iterations as f64 * self.iteration;
        let most = (SHARES.1 * self.iterated).min(self.iterated + MOST_AHEAD * self.iteration);
        self.allowance = remaining.max(SHARES.0 * self.iterated).min(most);
    }
}
