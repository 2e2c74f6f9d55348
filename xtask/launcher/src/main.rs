//! What `cargo xtask` runs. An alias cannot choose features by task, so this does.

use std::env;
use std::process::{Command, ExitCode};

/// The tasks that need xtask's feature `full`.
const FULL: [&str; 2] = ["bench", "soak"];

fn main() -> std::io::Result<ExitCode> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let task = arguments.iter().find(|&word| word != "help");
    let full = task.is_some_and(|task| FULL.iter().any(|name| task == name));

    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(["run", "--package", "xtask", "--profile", if full { "release" } else { "paper" }]);
    cargo.args((!full).then_some("--no-default-features")).arg("--").args(arguments);
    run(cargo)
}

/// Becomes the command, so that signals reach it.
#[cfg(unix)]
fn run(mut command: Command) -> std::io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(&mut command))
}

#[cfg(not(unix))]
fn run(mut command: Command) -> std::io::Result<ExitCode> {
    let code = command.status()?.code().and_then(|code| u8::try_from(code).ok());
    Ok(code.map_or(ExitCode::FAILURE, ExitCode::from))
}
