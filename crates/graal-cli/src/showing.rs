//! The options that say what is shown and saved.

use std::path::PathBuf;

use clap::Args;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Showing {
    /// Print the result as JSON instead of a report
    #[arg(long, global = true)]
    pub json: bool,
    /// Save the result, as JSON or CSV by the extension
    #[arg(long, global = true, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Save the error at each check of the solve
    #[arg(long, global = true, value_name = "FILE.csv")]
    pub trace: Option<PathBuf>,
    /// Draw the convergence and the solution, as PNG or SVG by the extension
    #[arg(long, global = true, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// Print no report, notes or progress
    #[arg(long, short, global = true, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Log the iterations on standard error
    #[arg(long, short, global = true)]
    pub verbose: bool,
}
