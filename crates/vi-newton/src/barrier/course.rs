//! What to do after each step of a path: go on, land, look for a direction or start again.

use bregman::kernels::max_norm;

use super::path::Path;

const MOST_STEPS: usize = 200;
/// After so many steps that do not halve the gap, a path is cramped, and then it is over.
const CRAMPED: usize = 8;
const PATIENCE: usize = 25;
/// A step shorter than this has been cut off by the walls.
const SHORT: f64 = 0.2;
/// A point that has grown by this factor has outgrown its start.
const GROWTH: f64 = 100.0;
/// The errors at which to land first: if no wall is in doubt, if the path is doing little to settle
/// the doubts, and in any case.
const LAND_AT: [f64; 3] = [1e-3, 1e-7, 1e-13];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Turn {
    Land,
    /// The point is running away, so there may be no solution.
    SeekRay,
    /// The solution is far larger than the start, so begin again with this margin.
    Widen(f64),
}

pub(super) struct Course {
    /// The size of the point and of G at the start.
    size: f64,
    first_value: f64,
    /// By how much the errors for landing have been lowered, and the size at which to seek a ray.
    lowered: f64,
    seek_at: f64,
    /// The gap when it last halved, and that step.
    best: (f64, usize),
    doubts: f64,
    pub over: bool,
}

impl Course {
    pub fn new(path: &Path) -> Self {
        let (size, first_value, best) =
            (max_norm(&path.x), max_norm(&path.value), (f64::INFINITY, 0));
        Self {
            size,
            first_value,
            lowered: 1.0,
            seek_at: GROWTH * size,
            best,
            doubts: f64::INFINITY,
            over: false,
        }
    }

    /// The turns to take, in order, after a step that did or did not move.
    pub fn turns(&mut self, path: &Path, moved: bool) -> Vec<Turn> {
        let (error, size) = (path.error(), max_norm(&path.x));
        // Without walls there is no gap.
        let measure = Some(path.gap()).filter(|&gap| gap > 0.0).unwrap_or(error);
        if measure < 0.5 * self.best.0 {
            self.best = (measure, path.steps);
        }
        let stuck = path.steps - self.best.1;
        // G must not fade so far that it underflows, which would pass for a solution.
        let faded = error < 1e-40 || max_norm(&path.value) < 1e-40 * self.first_value;
        self.over = !moved || faded || path.steps >= MOST_STEPS || stuck >= PATIENCE;

        let (widen, land_at) = (Turn::Widen(GROWTH * size), self.land_at(path));
        if self.over {
            [Turn::Land, Turn::SeekRay]
                .into_iter()
                .chain((path.length < 0.5 || stuck >= PATIENCE).then_some(widen))
                .collect()
        } else if stuck >= CRAMPED && path.length < SHORT && size > GROWTH * self.size {
            vec![Turn::SeekRay, widen]
        } else if size > self.seek_at && path.length < 0.5 {
            self.seek_at = 30.0 * size;
            vec![Turn::SeekRay]
        } else if error < land_at && path.length > 0.5 * SHORT {
            self.lowered = 0.01 * self.lowered.min(error / LAND_AT[1]);
            vec![Turn::Land]
        } else {
            Vec::new()
        }
    }

    fn land_at(&mut self, path: &Path) -> f64 {
        let before = std::mem::replace(&mut self.doubts, path.doubts);
        let settled = path.doubts <= 0.01 * path.x.len() as f64
            || (path.doubts - before).abs() <= 0.1 * path.doubts;
        self.lowered
            * LAND_AT[if path.doubts == 0.0 {
                0
            } else if settled {
                1
            } else {
                2
            }]
    }
}
