//! What a processor without AVX-512 loses.

use anyhow::Result;
use bregman::kernels::Isa;
use problems::generate;

use super::ratio::Round;
use super::{Bench, iterations, operator};

pub fn avx2(bench: &mut Bench) {
    let named = |name| Isa::available().find(|isa| isa.name() == name);
    let (Some(narrow), Some(wide)) = (named("avx2"), named("avx512")) else {
        return eprintln!(
            "AVX2 against AVX-512: skipped, because this processor lacks one of them"
        );
    };
    let both = |seconds: &dyn Fn() -> Result<f64>| {
        let usual = Isa::active();
        let with = |isa: Isa| {
            isa.activate();
            seconds()
        };
        let round = Round::in_turns(|| with(narrow), "graal with AVX-512", || with(wide));
        usual.activate();
        round
    };

    bench.row(format!("{}, with AVX2", operator::work(1000)), |_, seed| {
        let game = generate::gaussian_game(1000, 1000, seed)?;
        both(&|| operator::seconds(&game))
    });
    for (family, size) in iterations::EXPERIMENTS {
        let geometry = family.geometries()[1];
        let work = format!("{}, with AVX2", iterations::work(family, size, geometry));
        bench.row(work, |_, seed| {
            let sample = family.sample(size, seed)?;
            let experiment = sample.experiment(geometry, seed)?;
            both(&|| iterations::seconds(&sample, &experiment))
        });
    }
}
