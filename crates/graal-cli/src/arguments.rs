//! The options that every command takes.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, value_parser};
use graal::{GeometryName, MethodName, Settings};

use crate::commands::Command;
use crate::reading::Reading;
use crate::showing::Showing;

const EXAMPLES: &str = "\
Examples:
  graal game docs/samples/penalties.csv
  graal locate docs/samples/roads.csv --weighted
  graal cournot docs/samples/firms.csv --intercept 100 --slope 1
  graal channel docs/samples/bands.csv --power 6 --noise 2
  graal lcp docs/samples/stiffness.mtx docs/samples/load.csv
  graal traffic docs/samples/town/links.csv docs/samples/town/trips.csv

The exit status is 0 if the solve converged, 1 if it stopped short (the best point is still
given), and 2 for bad input or usage.";

/// Certified equilibria of games, networks, markets, channels and traffic, from the files you have.
#[derive(Parser)]
#[command(name = "graal", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub showing: Showing,
    #[command(flatten)]
    pub solving: Solving,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "Solving")]
pub struct Solving {
    /// The relative error at which to stop; 0 runs to a limit [default: 1e-8]
    #[arg(long, global = true, value_name = "ERROR", allow_hyphen_values = true)]
    tol: Option<f64>,
    /// The most iterations
    #[arg(long, global = true, value_name = "COUNT", default_value_t = Settings::default().max_iterations)]
    max_iter: u64,
    /// The most time to spend solving
    #[arg(long, global = true, value_name = "SECONDS", allow_hyphen_values = true)]
    time_limit: Option<f64>,
    /// The threads for large matrices and road networks [default: one for each core]
    #[arg(long, global = true, value_name = "COUNT", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Start from an earlier result of the same command
    #[arg(long, global = true, value_name = "RESULT.json")]
    pub start: Option<PathBuf>,
    /// The geometry of the steps
    #[arg(long, global = true, value_name = "NAME", default_value_t, value_parser = geometries())]
    geometry: GeometryName,
    /// The method: fixed and adaptive are Tam and Uteda's, as printed, and the rest are baselines
    #[arg(long, global = true, value_name = "NAME", default_value_t, value_parser = methods())]
    method: MethodName,
    /// Only iterate: take no Newton steps or pivots, which factorise a dense matrix
    #[arg(long, global = true)]
    no_finish: bool,
}

fn geometries() -> impl TypedValueParser<Value = GeometryName> {
    PossibleValuesParser::new(GeometryName::ALL.iter().map(|name| name.as_str()))
        .try_map(|name| name.parse())
}

fn methods() -> impl TypedValueParser<Value = MethodName> {
    PossibleValuesParser::new(MethodName::ALL.iter().map(|name| name.as_str()))
        .try_map(|name| name.parse())
}

impl Solving {
    pub fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        settings.tolerance = self.tol.unwrap_or(settings.tolerance);
        settings.max_iterations = self.max_iter;
        settings.time_limit = self.time_limit;
        settings.method = self.method;
        settings.geometry = self.geometry;
        settings.finish = !self.no_finish;
        settings.validate()?;
        Ok(settings)
    }
}
