//! The operator of a dense game, against the least that any code must do: read the matrix once.

use std::hint::black_box;

use anyhow::{Result, ensure};
use bregman::kernels::Isa;
use problems::{Game, generate};
use pulp::{Simd, WithSimd};

use super::Bench;
use super::ratio::Round;
use crate::instance::{Instance, entries};
use crate::measure::{repeated, timed};

pub fn against_a_read(bench: &mut Bench) {
    for size in [1000, 4000] {
        bench.row(work(size), |_, seed| {
            let game = generate::gaussian_game(size, size, seed)?;
            let entries = entries(&game);
            // A load that straddles two cache lines would slow the peer.
            let (before, after) = entries.split_at(entries.as_ptr().align_offset(64).min(8));
            let read =
                || Isa::active().run(Read(black_box(after))) ^ Isa::active().run(Read(before));
            let theirs = || Ok(repeated(|| Ok(timed(read)))?.1);
            Round::in_turns(|| seconds(&game), "one read of the matrix", theirs)
        });
    }
}

pub fn work(size: usize) -> String {
    format!("Dense f64 game operator, n = {size}")
}

/// The time of one evaluation of a square game, at a point that uses every row and column.
pub fn seconds(game: &Game) -> Result<f64> {
    let (mut problem, size) = (game.problem(), game.payoffs().rows());
    let (z, mut value) = (vec![1.0 / size as f64; 2 * size], vec![0.0; 2 * size]);
    let ((), seconds) = repeated(|| {
        let (result, seconds) = timed(|| problem.evaluate(&z, &mut value));
        Ok((result?, seconds))
    })?;
    let (least, most) = game.payoffs().range();
    let gap = graal::measure::gap(problem.g(), &z, &value).unwrap_or(f64::NAN) / (most - least);
    ensure!((gap - game.judge()?(&z)).abs() < 1e-12, "the operator gives a wrong duality gap");
    Ok(seconds)
}

/// Combines the bits of every entry, which unlike a sum never waits for the last addition.
struct Read<'a>(&'a [f64]);

impl WithSimd for Read<'_> {
    type Output = u64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> u64 {
        self.0.iter().fold(0, |bits, entry| bits ^ entry.to_bits())
    }
}
