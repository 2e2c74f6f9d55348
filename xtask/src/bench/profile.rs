//! A folder of quadratic programs, by graal in three ways and by PIQP and Clarabel.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use figures::{Axis, Figure, Plot, Series};

use super::Bench;
use super::contest::Finish;
use super::program::{ACCURACY, CLARABEL, PIQP, Way};
use super::python::Python;
use super::ratio::{Round, Row};
use crate::certificate::program::Program;
use crate::markdown::{self, digits, duration};

const SOLVERS: [&str; 5] =
    ["graal", PIQP.name, CLARABEL.name, "graal, Newton alone", "graal, golden ratio alone"];
const TIME_LIMIT: f64 = 2.0;
/// This is added to every time, so that the cost of a call from Python does not decide a ratio.
const SHIFT: f64 = 1e-3;

/// Each solver's seconds on one program, if it solved it in time.
type Times = [Option<f64>; SOLVERS.len()];

pub struct Profile {
    names: Vec<String>,
    times: Vec<Times>,
}

pub fn measure(bench: &mut Bench, folder: Option<&Path>) -> Result<Option<Profile>> {
    let Some(folder) = folder else { return Ok(None) };
    let files = folder.read_dir().with_context(|| format!("cannot read {}", folder.display()))?;
    let mut paths: Vec<_> = files.flatten().map(|file| file.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "mat"));
    paths.sort();
    ensure!(!paths.is_empty(), "there is no .mat file in {}", folder.display());

    let mut profile = Profile { names: Vec::new(), times: Vec::new() };
    for path in paths {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let times = times(bench.python()?, &path).with_context(|| name.clone())?;
        let cells = SOLVERS
            .iter()
            .zip(times)
            .map(|(solver, time)| format!("{solver} {}", time.map_or("unsolved".into(), duration)));
        eprintln!("{name} | {}", cells.collect::<Vec<_>>().join(" | "));
        profile.names.push(name);
        profile.times.push(times);
    }
    bench.rows.extend(profile.row());
    Ok(Some(profile))
}

fn times(python: &Python, path: &Path) -> Result<Times> {
    let program = Program::load(python, path)?;
    let ours = |way| program.attempt(way, TIME_LIMIT);
    // Each peer runs alone, so that neither cuts the other short.
    let theirs = |peer| anyhow::Ok(program.race(python, &[peer], TIME_LIMIT)?[0].1);
    let finishes = [
        ours(Way::Default)?,
        theirs(PIQP)?,
        theirs(CLARABEL)?,
        ours(Way::Newton)?,
        ours(Way::GoldenRatio)?,
    ];
    Ok(finishes.map(|finish| finish.solved().filter(|&seconds| seconds < TIME_LIMIT)))
}

/// The geometric mean of shifted times, where an unsolved program counts as the time limit.
fn mean<'a>(programs: impl IntoIterator<Item = &'a Times>, solver: usize) -> f64 {
    let log = |times: &Times| (times[solver].unwrap_or(TIME_LIMIT) + SHIFT).ln();
    let logs: Vec<f64> = programs.into_iter().map(log).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

impl Profile {
    fn solved_by(&self, solvers: &[usize]) -> Vec<Times> {
        let all = |times: &Times| solvers.iter().all(|&solver| times[solver].is_some());
        self.times.iter().copied().filter(all).collect()
    }

    fn row(&self) -> Option<Row> {
        let common = self.solved_by(&[0, 1, 2]);
        let peers = [1, 2].map(|peer| (SOLVERS[peer], Finish::Solved(mean(&common, peer))));
        let rounds = vec![Round { ours: mean(&common, 0), peers: peers.to_vec() }];
        let count = common.len();
        let work =
            format!("Quadratic programs, mean of the {count} that all solve, to {ACCURACY:e}");
        (count > 0).then_some(Row { work, rounds })
    }

    pub fn table(&self) -> String {
        let solved = format!("solved in {TIME_LIMIT} s, of {}", self.times.len());
        let header = ["solver", &solved, "time over graal's, where both solve", "on all programs"];
        let rows = SOLVERS.iter().enumerate().map(|(solver, name)| {
            let ratio = |programs: &[Times]| match programs {
                [] => String::new(),
                _ => format!("{}×", digits(mean(programs, solver) / mean(programs, 0))),
            };
            let (count, both) = (self.solved_by(&[solver]).len(), self.solved_by(&[0, solver]));
            [name.to_string(), count.to_string(), ratio(&both), ratio(&self.times)]
        });
        markdown::table(header, rows)
    }

    /// A solver's time over the fastest one's on each program that it solves, in rising order.
    fn factors(&self, solver: usize) -> Vec<f64> {
        let factor = |times: &Times| {
            let fastest = times.iter().flatten().copied().reduce(f64::min)?;
            Some((times[solver]? + SHIFT) / (fastest + SHIFT))
        };
        let mut factors: Vec<f64> = self.times.iter().filter_map(factor).collect();
        factors.sort_by(f64::total_cmp);
        factors
    }

    /// Dolan and Moré's performance profile.
    pub fn figure(&self) -> Figure {
        let factors: Vec<_> = (0..SOLVERS.len()).map(|solver| self.factors(solver)).collect();
        let end = factors.iter().flatten().copied().fold(1.0, f64::max);
        let title = format!("{} quadratic programs, to 10⁻⁶ on one thread", self.times.len());
        let x = Axis::log("Time allowed, as a multiple of the fastest solver's");
        let mut plot = Plot::new(title, x, Axis::linear("Programs solved"));
        for (name, factors) in SOLVERS.into_iter().zip(factors) {
            let steps = (0..).zip(&factors).flat_map(|(n, &at)| [(at, n), (at, n + 1)]);
            let points = steps.chain([(end, factors.len() as u32)]);
            plot = plot.series(Series::new(name, points.map(|(at, n)| (at, f64::from(n)))));
        }
        Figure::new("").panel(plot)
    }

    pub fn csv(&self) -> String {
        let mut text = String::from("program,solver,seconds\n");
        for (name, times) in self.names.iter().zip(&self.times) {
            for (solver, time) in SOLVERS.iter().zip(times) {
                let seconds = time.map_or(String::new(), |seconds| format!("{seconds:.3e}"));
                text += &format!("{name},\"{solver}\",{seconds}\n");
            }
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unsolved_program_counts_as_the_limit_and_never_enters_a_curve() {
        let seconds = |shifted: f64| Some(shifted - SHIFT);
        let times = vec![
            [seconds(0.25), seconds(1.0), seconds(0.5), None, None],
            [seconds(0.125), None, None, None, None],
        ];
        let profile = Profile { names: Vec::new(), times };
        assert!(profile.table().contains("| PIQP | 1 | 4.00× | 8.00× |"));
        assert!(profile.table().contains("| graal, Newton alone | 0 |  | 11.3× |"));
        assert_eq!((profile.factors(0), profile.factors(1)), (vec![1.0; 2], vec![4.0]));
        assert_eq!(profile.row().unwrap().cells()[3], "**2.00×**");
    }
}
