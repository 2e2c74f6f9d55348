//! Solves random problems whose answers were planted, and counts those that it gets wrong.
//!
//! A problem is made in natural units, where everything is about 1, and then disguised. The answer
//! is judged back in the natural units, by plain loops that share nothing with the solver.

mod disguise;
mod game;
mod indefinite;
mod judge;
mod poles;
mod program;
mod sets;

use std::panic::catch_unwind;

use anyhow::ensure;
use graal::{Report, Solver};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use disguise::Mix;
use judge::Verdict;
use program::Form;

#[derive(clap::Args)]
pub struct Options {
    /// How many problems to solve.
    #[arg(long, default_value_t = 100_000)]
    count: u64,
    /// The seed of the first. Each problem has its own, and any that is wrong is listed by it.
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Also list those that stop short.
    #[arg(long)]
    verbose: bool,
    /// Make most programs flat, and give more of them huge costs, far bounds or no solution.
    /// Problems that are not monotone take the place of the games.
    #[arg(long)]
    harsh: bool,
}

impl Options {
    fn name(&self, kind: usize) -> &'static str {
        if self.harsh && kind == 0 { "not monotone" } else { KINDS[kind] }
    }
}

const KINDS: [&str; 7] = [
    "games",
    "LCPs",
    "constrained programs",
    "closures",
    "terms that vanish",
    "runaways on any set",
    "poles",
];
/// A problem that takes more iterations than this has stopped short.
const PATIENCE: u64 = 20_000;

fn trial(kind: usize, seed: u64, mix: Mix) -> anyhow::Result<(Verdict, Report)> {
    let (rng, solver) =
        (&mut ChaCha8Rng::seed_from_u64(seed), Solver::new().max_iterations(PATIENCE));
    match kind {
        0 if mix == Mix::Harsh => indefinite::trial(rng, solver),
        0 => game::trial(rng, solver),
        1 => disguise::trial(rng, Form::Complementarity, mix, solver),
        2 => disguise::trial(rng, Form::Constrained, mix, solver),
        3 => disguise::trial(rng, Form::Closure, mix, solver),
        4 => sets::planted(rng, solver),
        5 => sets::runaway(rng, solver),
        _ => poles::trial(rng, solver),
    }
}

/// For each kind, how many had each verdict.
fn tally(options: &Options) -> [[u64; 4]; KINDS.len()] {
    let mix = if options.harsh { Mix::Harsh } else { Mix::Usual };
    let judge = |seed: u64| {
        let kind = (seed % KINDS.len() as u64) as usize;
        let (verdict, account) = match catch_unwind(|| trial(kind, seed, mix)) {
            Ok(Ok((verdict, report))) => {
                (verdict, format!("{} with error {:.0e}", report.status, report.error))
            }
            Ok(Err(error)) => (Verdict::Wrong, error.to_string()),
            Err(_) => (Verdict::Wrong, "a panic".into()),
        };
        if verdict == Verdict::Wrong || (verdict != Verdict::Right && options.verbose) {
            println!("seed {seed}, {}: {verdict:?}, {account}", options.name(kind));
        }
        (kind, verdict as usize)
    };
    let seeds = options.seed..options.seed.saturating_add(options.count);
    let mut counts = [[0; 4]; KINDS.len()];
    for (kind, verdict) in seeds.into_par_iter().map(judge).collect::<Vec<_>>() {
        counts[kind][verdict] += 1;
    }
    counts
}

pub fn run(options: &Options) -> anyhow::Result<()> {
    let counts = rayon::ThreadPoolBuilder::new().build()?.install(|| tally(options));
    let all = [0, 1, 2, 3].map(|verdict| counts.iter().map(|kind| kind[verdict]).sum::<u64>());
    println!(
        "{:22}{:>9}{:>15}{:>16}{:>9}",
        "", "right", "stopped short", "right, refused", "wrong"
    );
    for (name, [right, short, refused, wrong]) in
        (0..KINDS.len()).map(|kind| options.name(kind)).zip(counts).chain([("all", all)])
    {
        println!("{name:22}{right:>9}{short:>15}{refused:>16}{wrong:>9}");
    }
    ensure!(all[Verdict::Wrong as usize] == 0, "some answers were wrong");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(seed: u64) -> Verdict {
        trial(seed as usize % KINDS.len(), seed, Mix::Usual).unwrap().0
    }

    /// In each, some coordinates can run away, and their huge terms would hide another's residual.
    #[rstest::rstest]
    #[case::beside_a_small_coordinate(&[42769, 69033])]
    #[case::beside_an_unrelated_part(&[74479, 91959])]
    #[case::beside_runaway_multipliers(&[143170, 312059])]
    #[case::on_the_side_of_the_multipliers(&[423734, 447194])]
    #[case::with_no_load_of_its_own(&[68905, 198029])]
    #[case::where_a_penalty_cancels_the_load(&[30655, 52839])]
    #[case::beside_a_bounded_part_that_does_work(&[423163, 489609])]
    #[case::beside_work_that_is_not_its_own(&[687643])]
    fn a_runaway_is_not_converged(#[case] seeds: &[u64]) {
        let verdict = |seed: u64| trial(seed as usize % 4, seed, Mix::Usual).unwrap().0;
        assert!(seeds.iter().all(|&seed| verdict(seed) != Verdict::Wrong));
    }

    /// In each, a Newton method can jump to a point that is wrong, but not by much beside its size.
    #[rstest::rstest]
    #[case::a_forbidding_cost_just_met(&[2108030, 2150709])]
    #[case::a_forbidding_cost_overcome(&[3299844, 3196705])]
    #[case::a_load_that_is_held_off(&[3275028, 50105987])]
    #[case::a_part_with_no_data_in_other_units(&[3464280])]
    #[case::beside_a_pole(&[20513849])]
    #[case::a_flat_root(&[80920304, 80946484])]
    #[case::along_the_edge_of_a_cone(&[30065859])]
    #[case::constraints_that_conflict(&[50086116, 50165916])]
    #[case::a_side_with_hardly_any_stiffness(&[100351289])]
    #[case::a_simplex_across_two_parts(&[120097210])]
    #[case::a_far_bound(&[2173263, 100320915, 50464641, 300266095])]
    #[case::many_leaves(&[201195877])]
    #[case::along_a_plane(&[130343379])]
    #[case::multipliers_that_cancel(&[1031655, 3362025, 3194340])]
    fn a_point_whose_rounding_hides_its_fault_is_not_converged(#[case] seeds: &[u64]) {
        assert!(seeds.iter().all(|&seed| verdict(seed) != Verdict::Wrong));
    }

    #[rstest::rstest]
    #[case::an_entry_lost_to_a_forbidding_cost(&[970917, 1066579])]
    fn a_harsh_runaway_is_not_converged(#[case] seeds: &[u64]) {
        let verdict = |seed: u64| trial(seed as usize % KINDS.len(), seed, Mix::Harsh).unwrap().0;
        assert!(seeds.iter().all(|&seed| verdict(seed) != Verdict::Wrong));
    }

    #[rstest::rstest]
    #[case::constraints_that_are_nearly_dependent(&[201746260, 100569387, 50032740])]
    #[case::a_side_with_no_size_of_its_own(&[130135014, 100525867, 201340883, 201489982])]
    #[case::a_proof_beside_a_part_that_drifts(&[120453230])]
    fn the_answer_is_right(#[case] seeds: &[u64]) {
        assert!(seeds.iter().all(|&seed| verdict(seed) == Verdict::Right));
    }

    #[rstest::rstest]
    fn a_short_soak_finds_nothing_wrong(#[values(false, true)] harsh: bool) {
        let counts = tally(&Options { count: 2000, seed: 0, verbose: true, harsh });
        assert!(
            counts.iter().all(|&[right, short, refused, wrong]| wrong == 0 && (short + refused) * 50 < right),
            "{counts:?}"
        );
    }
}
