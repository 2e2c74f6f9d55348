//! The peers' virtual environment, and one run of a peer in it.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::contest::{Answer, Contest, Finish};
use crate::output::{create_folder, root, write};

const REQUIREMENTS: &str = include_str!("../../peers/requirements.txt");

/// A solver in `xtask/peers`.
#[derive(Clone, Copy)]
pub struct Peer {
    pub name: &'static str,
    module: &'static str,
    method: &'static str,
    /// The tolerances to try, as multiples of the wanted accuracy.
    tolerances: &'static [f64],
}

impl Peer {
    pub const fn new(
        name: &'static str,
        module: &'static str,
        method: &'static str,
        tolerances: &'static [f64],
    ) -> Self {
        Self { name, module, method, tolerances }
    }
}

pub struct Python {
    interpreter: PathBuf,
    /// Holds the arrays of the instance in hand.
    case: PathBuf,
}

impl Python {
    /// Installs the peers under `target/peers`, unless they are there already.
    pub fn install() -> Result<Self> {
        let home = root().join("target/peers");
        let interpreter = home.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" });
        let installed = home.join("requirements.txt");
        if fs::read_to_string(&installed).ok().as_deref() != Some(REQUIREMENTS) {
            eprintln!("Installing the peers into {}", home.display());
            let python = env::var_os("PYTHON").unwrap_or(OsString::from("python3"));
            run(Command::new(python).args(["-m", "venv"]).arg(&home))
                .context("the peers need Python 3.11 or later; PYTHON can name the interpreter")?;
            run(Command::new(&interpreter)
                .args(["-m", "pip", "install", "--only-binary=:all:", "--requirement"])
                .arg(root().join("xtask/peers/requirements.txt")))?;
            write(&installed, REQUIREMENTS)?;
        }
        let case = home.join(format!("case-{}", std::process::id()));
        create_folder(&case)?;
        Ok(Self { interpreter, case })
    }

    /// The installed version of each peer, as a list for a sentence.
    pub fn versions(&self) -> Result<String> {
        let all = run(Command::new(&self.interpreter).args(["-m", "pip", "freeze"]))?;
        let versions = all.lines().filter_map(|line| line.split_once("=="));
        let peers = versions.filter(|(name, _)| REQUIREMENTS.contains(&format!("{name}>=")));
        Ok(peers.map(|(name, version)| format!("{name} {version}")).collect::<Vec<_>>().join(", "))
    }

    /// The path of a file that is removed when the benchmark ends.
    pub fn scratch(&self, name: &str) -> PathBuf {
        self.case.join(name)
    }

    /// Makes `values` the array called `name` for the runs that follow.
    pub fn give(&self, name: &str, values: &[f64]) -> Result<()> {
        let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        write(&self.scratch(&format!("{name}.f64")), bytes)
    }

    /// The array called `name`, which a run has written.
    pub fn take(&self, name: &str) -> Result<Vec<f64>> {
        let bytes = fs::read(self.scratch(&format!("{name}.f64")))?;
        Ok(bytes.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect())
    }

    /// [Races](Contest::race) the peers in their order, on the arrays that were given.
    pub fn race(
        &self,
        mut contest: Contest,
        peers: &[Peer],
        settings: &Value,
    ) -> Result<Vec<(&'static str, Finish)>> {
        let mut settings = settings.clone();
        let finishes = peers.iter().map(|peer| {
            settings["method"] = peer.method.into();
            let tolerances: Vec<_> = peer.tolerances.iter().map(|t| t * contest.accuracy).collect();
            let finish = contest.race(&tolerances, |tolerance, limit| {
                (settings["tolerance"], settings["time_limit"]) = (tolerance.into(), limit.into());
                self.solve(peer.module, &settings)
            })?;
            Ok((peer.name, finish))
        });
        finishes.collect()
    }

    /// Runs `xtask/peers/MODULE.py` on one thread.
    pub fn solve(&self, module: &str, settings: &Value) -> Result<Answer> {
        let mut command = Command::new(&self.interpreter);
        command.current_dir(root().join("xtask")).args(["-B", "-m", "peers", module]);
        command.arg(&self.case).arg(settings.to_string());
        // These can tie OpenBLAS to the kernels of an older processor.
        for (name, _) in env::vars_os() {
            if name.to_string_lossy().starts_with("OPENBLAS_") {
                command.env_remove(name);
            }
        }
        let printed = run(command.env("OMP_NUM_THREADS", "1").env("VECLIB_MAXIMUM_THREADS", "1"))?;
        let seconds = printed.lines().last().and_then(|line| line.parse().ok());
        let seconds = seconds.with_context(|| format!("{module} printed no time: {printed}"))?;
        Ok(Answer { point: self.take("answer")?, seconds })
    }
}

impl Drop for Python {
    fn drop(&mut self) {
        // What cannot be removed is only left under `target/`.
        let _ = fs::remove_dir_all(&self.case);
    }
}

/// Runs `command` and returns what it printed.
fn run(command: &mut Command) -> Result<String> {
    let output = command.stdin(Stdio::null()).output();
    let output = output.with_context(|| format!("cannot start {:?}", command.get_program()))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
