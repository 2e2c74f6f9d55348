//! `cargo xtask bench`.

mod city;
mod cone;
mod contest;
mod denoising;
mod games;
mod iterations;
mod market;
mod model;
mod operator;
mod placement;
mod profile;
mod program;
mod python;
mod ratio;
mod regression;
mod sizes;
mod sparse;
mod traffic;
mod vectors;

use std::cell::OnceCell;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use bregman::kernels::Isa;
use clap::{Args, ValueEnum, value_parser};

use crate::output::{Output, root};
use python::Python;
use ratio::{Round, Row};

#[derive(Args)]
pub struct Options {
    /// Where the tables and the pictures go [default: target/bench]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Run only these, separated by commas
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// Random instances in each row [default: 3, and 1 in the slowest rows]
    #[arg(long, value_parser = value_parser!(u64).range(1..=1000))]
    instances: Option<u64>,
    /// A copy of github.com/bstabler/TransportationNetworks, for the rows on public road networks
    #[arg(long, value_name = "DIR")]
    roads: Option<PathBuf>,
    /// A folder of .mat files from github.com/qpsolvers/maros_meszaros_qpbenchmark
    #[arg(long, value_name = "DIR", required_if_eq("only", "programs"))]
    programs: Option<PathBuf>,
    /// Also replace the tables and the pictures of docs/performance.md
    #[arg(long, conflicts_with_all = ["only", "instances"])]
    publish: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    /// The quadratic programs of --programs, against PIQP and Clarabel
    Programs,
    /// An obstacle problem, against PIQP
    Obstacle,
    /// A lasso in raw units, against scikit-learn
    Lasso,
    /// An ℓ1 logistic regression in raw units, against scikit-learn
    Logistic,
    /// Optimal transport, against HiGHS
    Transport,
    /// A large sparse linear program, against PDLP
    LinearProgram,
    /// A sparse cone program, against SCS
    ConeProgram,
    /// Total-variation denoising, against scikit-image and on two threads
    Denoising,
    /// Reading, differentiating and solving a generated Pyomo model
    Model,
    /// Games of distances on graphs, against HiGHS and PDLP
    DistanceGames,
    /// Gaussian games, against HiGHS and PDLP
    DenseGames,
    /// A 10 × 10 game, against HiGHS and PDLP
    SmallGame,
    /// A linear Cournot market, against OSQP, Clarabel and bisection
    Market,
    /// Placement from file to answer, against one search by SciPy
    Placement,
    /// Traffic on generated cities, and on the networks of --roads, against AequilibraE
    Traffic,
    /// A sparse LCP that is not symmetric, against the golden ratio method alone
    Lcp,
    /// An iteration of each of the paper's experiments, against NumPy
    Iterations,
    /// The dense game operator, against one read of its matrix
    Operator,
    /// Two threads against one
    Threads,
    /// The AVX2 path against the AVX-512 one
    Avx2,
    /// Time, memory and evaluations as the problems grow
    Sizes,
}

impl Part {
    /// Whether it races another solver to the same answer. The summary has its first row.
    fn is_race(self) -> bool {
        use Part::*;
        !matches!(self, Placement | Model | Lcp | Iterations | Operator | Threads | Avx2 | Sizes)
    }
}

/// What a run of the benchmark has gathered so far.
struct Bench {
    instances: u64,
    /// The instances in each of the slowest rows.
    few: u64,
    output: Output,
    python: OnceCell<Python>,
    rows: Vec<Row>,
    failures: usize,
}

impl Bench {
    /// The peers, which are installed when first needed.
    fn python(&self) -> Result<&Python> {
        match self.python.get() {
            Some(python) => Ok(python),
            None => Python::install().map(|python| self.python.get_or_init(|| python)),
        }
    }

    /// Runs `work`, whose rows take too long to have many instances.
    fn slow<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let usual = std::mem::replace(&mut self.instances, self.few);
        let result = work(self);
        self.instances = usual;
        result
    }

    /// Runs `measure` with each seed. A failure is reported and counted, and the others go on.
    fn each_seed<T>(
        &mut self,
        work: &str,
        mut measure: impl FnMut(&Self, u64) -> Result<T>,
    ) -> Option<Vec<T>> {
        let results: Result<Vec<T>> = (1..=self.instances)
            .map(|seed| measure(self, seed).map_err(|error| error.context(format!("seed {seed}"))))
            .collect();
        self.failures += usize::from(results.is_err());
        results.inspect_err(|error| eprintln!("{work}: FAILED: {error:#}")).ok()
    }

    /// Adds a row to the table of ratios.
    fn row(&mut self, work: impl Into<String>, round: impl FnMut(&Self, u64) -> Result<Round>) {
        let work = work.into();
        if let Some(rounds) = self.each_seed(&work, round) {
            let row = Row { work, rounds };
            eprintln!("{}", row.cells().join(" | "));
            self.rows.push(row);
        }
    }

    fn machine(&self) -> Result<String> {
        let processor = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let field = |name: &str| {
            let line = processor.lines().find(|line| line.starts_with(name))?;
            Some(line.split_once(':')?.1.trim())
        };
        let family = field("cpu family").map_or(String::new(), |id| format!(" (family {id})"));
        let peers = self.python.get().map(Python::versions).transpose()?;
        Ok(format!(
            "{}{family}, {} cores, {}, vector path `{}`.{}\n",
            field("model name").unwrap_or(std::env::consts::ARCH),
            std::thread::available_parallelism()?,
            std::env::consts::OS,
            Isa::active().name(),
            peers.map_or(String::new(), |peers| format!("\nPeers: {peers}.")),
        ))
    }
}

pub fn run(options: &Options) -> Result<()> {
    let folder = options.out.clone().unwrap_or_else(|| root().join("target/bench"));
    let output = Output::new(folder, options.publish.then_some("performance.md"))?;
    let [instances, few] = [3, 1].map(|usual| options.instances.unwrap_or(usual));
    let python = OnceCell::new();
    let mut bench = Bench { instances, few, output, python, rows: Vec::new(), failures: 0 };
    let (mut growth, mut profile, mut summary) = (None, None, Vec::new());
    let wanted = |part: &&Part| options.only.is_empty() || options.only.contains(part);
    for part in Part::value_variants().iter().filter(wanted) {
        let first = bench.rows.len();
        match part {
            Part::Programs => profile = profile::measure(&mut bench, options.programs.as_deref())?,
            Part::Obstacle => sparse::obstacle(&mut bench)?,
            Part::Lasso => regression::lasso(&mut bench)?,
            Part::Logistic => regression::logistic(&mut bench)?,
            Part::Transport => sparse::transport(&mut bench)?,
            Part::LinearProgram => sparse::linear_program(&mut bench)?,
            Part::ConeProgram => bench.slow(cone::against_scs)?,
            Part::Denoising => bench.slow(denoising::measure)?,
            Part::Model => bench.slow(model::measure)?,
            Part::Lcp => sparse::unsymmetric(&mut bench),
            Part::Iterations => iterations::against_numpy(&mut bench)?,
            Part::Operator => operator::against_a_read(&mut bench),
            Part::DistanceGames => games::distances(&mut bench)?,
            Part::DenseGames => games::dense(&mut bench)?,
            Part::SmallGame => games::small(&mut bench)?,
            Part::Market => market::against_peers(&mut bench)?,
            Part::Placement => placement::against_scipy(&mut bench)?,
            Part::Traffic => {
                bench.slow(|bench| traffic::against_aequilibrae(bench, options.roads.as_deref()))?
            }
            Part::Threads => games::two_threads(&mut bench),
            Part::Avx2 => vectors::avx2(&mut bench),
            Part::Sizes => growth = Some(sizes::measure(&mut bench)),
        }
        summary.extend((part.is_race() && first < bench.rows.len()).then_some(first));
    }

    // A table with a failed row left out must not reach the documentation.
    if bench.failures > 0 {
        bench.output.withhold();
    }
    bench.output.markdown("machine", &bench.machine()?)?;
    if !bench.rows.is_empty() {
        bench.output.markdown("ratios", &ratio::table(&bench.rows))?;
    }
    if !summary.is_empty() {
        let rows = summary.iter().map(|&index| &bench.rows[index]);
        bench.output.markdown("summary", &ratio::summary(rows))?;
    }
    if let Some(profile) = profile {
        bench.output.markdown("programs", &profile.table())?;
        bench.output.picture("profile", &profile.figure(), &profile.csv())?;
    }
    if let Some(growth) = growth {
        bench.output.markdown("sizes", &growth.table())?;
        bench.output.picture("scaling", &growth.figure(), &growth.csv())?;
    }
    ensure!(bench.failures == 0, "{} rows failed: see above", bench.failures);
    Ok(())
}
