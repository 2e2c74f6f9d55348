//! Sharing jobs among threads.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// Does every job, with one thread for each workspace. A job's result must not depend on which
/// workspace it gets, so that it does not depend on the number of threads.
pub(super) fn share<W: Send, J>(
    workspaces: &mut [W],
    jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(&mut W, J) + Sync,
) {
    if let [only] = workspaces {
        return jobs.for_each(|job| work(only, job));
    }
    let jobs = Mutex::new(jobs);
    let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    workspaces.par_iter_mut().for_each(|workspace| {
        while let Some(job) = next() {
            work(workspace, job);
        }
    });
}

/// The threads that are worth waking for searches from so many origins over so many links.
pub(super) fn count(origins: usize, links: usize) -> usize {
    let useful = origins.div_ceil(super::shortest::LANES).min(origins.saturating_mul(links) >> 16);
    if useful > 1 { useful.min(rayon::current_num_threads()) } else { 1 }
}
