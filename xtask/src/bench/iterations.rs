//! An iteration of each of the paper's experiments, against the same in NumPy.

use anyhow::{Result, ensure};
use graal::{GeometryName, Run};
use problems::paper::Experiment;
use serde_json::json;

use super::Bench;
use super::python::Python;
use super::ratio::Round;
use crate::certificate::relative_distance;
use crate::instance::{entries, linear};
use crate::measure::timed;
use crate::paper::{Family, Sample, label};

/// Each experiment with its size.
pub const EXPERIMENTS: [(Family, usize); 3] =
    [(Family::Game, 1000), (Family::Channel, 200), (Family::Cournot, 5000)];

const ITERATIONS: u32 = 2000;
/// The iterates must agree after this many steps. Later, an adaptive step magnifies rounding.
const COMPARED: u32 = 30;

pub fn against_numpy(bench: &mut Bench) -> Result<()> {
    bench.python()?;
    for (family, size) in EXPERIMENTS {
        for &geometry in family.geometries() {
            bench.row(work(family, size, geometry), |bench, seed| {
                let sample = family.sample(size, seed)?;
                let experiment = sample.experiment(geometry, seed)?;
                let python = bench.python()?;
                let theirs = || numpy(python, family, &sample, &experiment, geometry);
                Round::in_turns(|| seconds(&sample, &experiment), "NumPy", theirs)
            });
        }
    }
    Ok(())
}

pub fn work(family: Family, size: usize, geometry: GeometryName) -> String {
    format!("{}, {}: an iteration", family.title(size), label(geometry))
}

/// The mean time of our iterations.
pub fn seconds(sample: &Sample, experiment: &Experiment) -> Result<f64> {
    let mut run = sample.begin(experiment)?;
    let (result, seconds) = timed(|| advance(&mut run, ITERATIONS));
    result?;
    Ok(seconds / f64::from(ITERATIONS))
}

fn advance(run: &mut Run<'_>, steps: u32) -> Result<()> {
    Ok((0..steps).try_for_each(|_| run.step().map(drop))?)
}

/// The mean time of NumPy's iterations, if they agree with ours.
fn numpy(
    python: &Python,
    family: Family,
    sample: &Sample,
    experiment: &Experiment,
    geometry: GeometryName,
) -> Result<f64> {
    let mut settings = match sample {
        Sample::Game(game) => {
            python.give("matrix", &entries(game))?;
            json!({ "rows": game.payoffs().rows() })
        }
        Sample::Channel(channel) => {
            python.give("beta", channel.beta())?;
            python.give("mu", channel.mu())?;
            json!({})
        }
        Sample::Cournot(market) => super::market::give(python, &linear(market)?)?,
    };
    python.give("z0", &experiment.center)?;
    python.give("z1", &experiment.start)?;
    settings["problem"] = family.name().into();
    settings["geometry"] = geometry.as_str().into();
    settings["step"] = experiment.step.into();
    settings["iterations"] = ITERATIONS.into();
    settings["compared"] = COMPARED.into();
    let answer = python.solve("paper", &settings)?;

    let mut run = sample.begin(experiment)?;
    advance(&mut run, COMPARED)?;
    let apart = relative_distance(&answer.point, &run.state().current.point);
    ensure!(apart <= 1e-8, "the iterates differ from NumPy's by {apart:.1e}");
    Ok(answer.seconds / f64::from(ITERATIONS))
}
