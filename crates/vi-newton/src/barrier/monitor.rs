//! What to do after each step of a path: go on, cross over, look for a direction or start again.

use bregman::kernels::max_norm;

use super::path::Path;
use super::schedule::Task;

parameters! {
    /// The most steps of a path.
    most_steps: usize = 200,
    /// After so many steps that do not halve the gap, a path is cramped by its start.
    cramped: usize = 8,
    /// After so many, it is over.
    patience: usize = 25,
    /// A step shorter than this has been cut off by the bounds.
    short_step: f64 = 0.2,
    /// One shorter than this is a sign that there may be no solution.
    blocked_step: f64 = 0.5,
    /// A point that has grown by this factor has outgrown its start.
    growth: f64 = 100.0,
    /// A direction is sought again when it has grown by this one.
    further_growth: f64 = 30.0,
    /// G must not fade further than this, since underflow would pass for a solution.
    faded: f64 = 1e-40,
    /// The errors at which to cross over: if the active set is plain, if the path is doing little
    /// to settle it, and in any case.
    crossover_errors: [f64; 3] = [1e-3, 1e-7, 1e-13],
    /// Each crossover that fails lowers those by this factor.
    retry: f64 = 0.01,
    /// The path is doing little if this share of the bounds is undecided, or of that count changes.
    settled: [f64; 2] = [0.01, 0.1],
}

pub(super) struct Monitor {
    /// The size of the point and of G at the start.
    size: f64,
    first_value: f64,
    /// By how much the errors for a crossover have been lowered, and the size at which to seek a ray.
    lowered: f64,
    seek_at: f64,
    /// The gap when it last halved, and that step.
    best: (f64, usize),
    undecided: f64,
    pub over: bool,
}

impl Monitor {
    pub fn new(path: &Path) -> Self {
        let (size, first_value) = (max_norm(&path.x), max_norm(&path.value));
        let (seek_at, best, undecided) = (PARAMETERS.growth * size, (f64::MAX, 0), f64::INFINITY);
        Self { size, first_value, lowered: 1.0, seek_at, best, undecided, over: false }
    }

    /// What to do, in order, after a step that did or did not move.
    pub fn tasks(&mut self, path: &Path, moved: bool) -> Vec<Task> {
        let Parameters { patience, short_step, growth, faded, retry, .. } = PARAMETERS;
        let (error, size) = (path.error(), max_norm(&path.x));
        // Without bounds there is no gap.
        let measure = Some(path.slacks.gap()).filter(|&gap| gap > 0.0).unwrap_or(error);
        if measure < 0.5 * self.best.0 {
            self.best = (measure, path.steps);
        }
        let (stuck, blocked) = (path.steps - self.best.1, path.length < PARAMETERS.blocked_step);
        let faded = error < faded || max_norm(&path.value) < faded * self.first_value;
        self.over = !moved || faded || path.steps >= PARAMETERS.most_steps || stuck >= patience;
        let (widen, due) = (Task::Widen(growth * size), self.crossover_error(path));
        let is_cramped = stuck >= PARAMETERS.cramped && path.length < short_step;
        if self.over {
            let widen = (blocked || stuck >= patience).then_some(widen);
            [Task::CrossOver, Task::SeekRay].into_iter().chain(widen).collect()
        } else if is_cramped && size > growth * self.size {
            vec![Task::SeekRay, widen]
        } else if size > self.seek_at && blocked {
            self.seek_at = PARAMETERS.further_growth * size;
            vec![Task::SeekRay]
        } else if error < due && path.length > 0.5 * short_step {
            self.lowered = retry * self.lowered.min(error / PARAMETERS.crossover_errors[1]);
            vec![Task::CrossOver]
        } else {
            Vec::new()
        }
    }

    fn crossover_error(&mut self, path: &Path) -> f64 {
        let [plain, stagnant, last] = PARAMETERS.crossover_errors;
        let [few, same] = PARAMETERS.settled;
        let (now, before) = (path.undecided, self.undecided);
        self.undecided = now;
        let settled = now <= few * path.x.len() as f64 || (now - before).abs() <= same * now;
        let unless_plain = if settled { stagnant } else { last };
        self.lowered * if now == 0.0 { plain } else { unless_plain }
    }
}
