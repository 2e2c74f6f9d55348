//! Matrix games, against solvers of linear programs and on two threads.

use anyhow::Result;
use problems::{Game, Matrix, generate};
use serde_json::json;

use super::Bench;
use super::contest::Contest;
use super::python::Peer;
use super::ratio::Round;
use crate::instance::{Instance, entries};
use crate::measure::{repeated, with_threads};

const SIZE: usize = 1000;

const SIMPLEX: Peer = Peer::new("HiGHS simplex", "game_highs", "simplex", &[1.0, 0.1, 0.01]);
const INTERIOR: Peer = Peer::new("HiGHS IPM", "game_highs", "ipx", &[2.0, 0.5, 0.1]);
const PDLP: Peer = Peer::new("PDLP", "game_pdlp", "", &[0.6, 0.3, 0.1]);

pub fn distances(bench: &mut Bench) -> Result<()> {
    bench.python()?;
    let graphs = [generate::erdos_renyi, generate::geometric];
    for (name, graph) in ["Erdős–Rényi", "Geometric"].into_iter().zip(graphs) {
        bench.row(format!("{name} distance game, n = {SIZE}, to 1e-8"), |bench, seed| {
            race(bench, &graph(SIZE, seed)?.game()?, 1e-8, &[SIMPLEX, INTERIOR, PDLP])
        });
    }
    Ok(())
}

pub fn dense(bench: &mut Bench) -> Result<()> {
    bench.python()?;
    // The likely winner goes first, so that the others can be stopped early.
    let races = [(1e-8, [INTERIOR, SIMPLEX, PDLP]), (1e-4, [PDLP, INTERIOR, SIMPLEX])];
    for (gap, peers) in races {
        bench.row(format!("Gaussian game, n = {SIZE}, to {gap:e}"), |bench, seed| {
            race(bench, &generate::gaussian_game(SIZE, SIZE, seed)?, gap, &peers)
        });
    }
    Ok(())
}

pub fn small(bench: &mut Bench) -> Result<()> {
    bench.python()?;
    bench.row("Gaussian game, n = 10, to 1e-8", |bench, seed| {
        race(bench, &generate::gaussian_game(10, 10, seed)?, 1e-8, &[SIMPLEX, INTERIOR, PDLP])
    });
    Ok(())
}

pub fn two_threads(bench: &mut Bench) {
    for (size, gap) in [(SIZE, 1e-8), (4000, 1e-4)] {
        let work = format!("Gaussian game, n = {size}, to {gap:e}, on two threads");
        bench.row(work, |_, seed| {
            let game = generate::gaussian_game(size, size, seed)?;
            let [one, two] = [1, 2].map(|count| with_threads(count, || seconds(&game, gap)));
            Ok(Round::pair(two?, "graal on one thread", one?))
        });
    }
}

fn race(bench: &Bench, game: &Game, gap: f64, peers: &[Peer]) -> Result<Round> {
    let (python, judge, ours) = (bench.python()?, game.judge()?, seconds(game, gap)?);
    python.give("matrix", &entries(game))?;
    let settings = json!({ "rows": game.payoffs().rows() });
    Ok(Round { ours, peers: python.race(Contest::new(&judge, gap), peers, &settings)? })
}

/// Our time to a checked answer.
fn seconds(game: &Game, gap: f64) -> Result<f64> {
    let (rows, columns, entries) = (game.payoffs().rows(), game.payoffs().columns(), entries(game));
    // A matrix remembers what a solve learns about it, so each solve gets a new one.
    let (solved, seconds) =
        repeated(|| Game::new(Matrix::new(rows, columns, &entries)?)?.solve_to(gap))?;
    solved.checked(&game.judge()?, gap)?;
    Ok(seconds)
}
