//! Timing, and the spread of repeated measurements.

use std::time::Instant;

use anyhow::Result;

/// Runs `work` and returns its result with the seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (result, start.elapsed().as_secs_f64())
}

/// Repeats `work`, which times itself, for 0.1 s and at least once, as the peers do. Returns its
/// last result and its median time.
pub fn repeated<T>(mut work: impl FnMut() -> Result<(T, f64)>) -> Result<(T, f64)> {
    let start = Instant::now();
    let mut times = Vec::new();
    loop {
        let (result, seconds) = work()?;
        times.push(seconds);
        if start.elapsed().as_secs_f64() >= 0.1 {
            return Ok((result, Spread::of(times).median));
        }
    }
}

/// Runs `work` in a pool of `count` threads, or of one for each core if that is 0.
pub fn with_threads<T: Send>(count: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    rayon::ThreadPoolBuilder::new().num_threads(count).build()?.install(work)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    pub least: f64,
    pub median: f64,
    pub most: f64,
}

impl Spread {
    pub fn of(samples: impl IntoIterator<Item = f64>) -> Self {
        let mut samples: Vec<f64> = samples.into_iter().collect();
        samples.sort_by(f64::total_cmp);
        let at = |index: usize| samples.get(index).copied().unwrap_or(f64::NAN);
        let last = samples.len().saturating_sub(1);
        let median = at(last / 2).midpoint(at(last.div_ceil(2)));
        Self { least: at(0), median, most: at(last) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spread_of_odd_and_even_counts() {
        assert_eq!(Spread::of([9.0, 1.0, 2.0]), Spread { least: 1.0, median: 2.0, most: 9.0 });
        assert_eq!(Spread::of([9.0, 1.0, 2.0, 4.0]).median, 3.0);
    }
}
