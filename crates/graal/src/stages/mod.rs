//! The stages, which work beside the method and propose points.

mod cold_start;
mod jacobian_check;
mod metric_step;
#[cfg(feature = "newton")]
mod newton;
mod no_prices;
mod ray;
mod restart;
mod resume;
mod snap;
mod stage;

use crate::{Run, Settings};
pub(crate) use stage::{Action, From, Stage, Standing, Tools, View};

type Made = Option<Box<dyn Stage>>;

/// Those that suit a solve, in the order of their turns.
pub(crate) fn all(run: &Run<'_>, settings: &Settings) -> Vec<Box<dyn Stage>> {
    let (restarts, standard) = (run.method.restarts(), !run.certifies_itself());
    let finish = restarts && settings.finish;
    let mut stages = Vec::new();
    stages.extend(cold_start::stage(run).filter(|_| restarts && standard));
    stages.extend(restarts.then(|| restart::stage(run)));
    stages.extend(metric_step::stage(run).filter(|_| finish));
    stages.extend(standard.then(|| snap::stage(run)));
    stages.extend(jacobian_check::stage(run).filter(|_| finish));
    #[cfg(feature = "newton")]
    stages.extend(finish.then(|| newton::stages(run, settings)).into_iter().flatten());
    stages.extend(finish.then(ray::stage));
    stages.extend(no_prices::stage(run));
    stages.extend(finish.then(resume::stage));
    stages
}
