//! The Gaussian channel, against each side's exact best reply.

use problems::{Channel, ChannelSolution, Solver, generate};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rstest::rstest;

use crate::{assert_close, assert_on_simplex, bisect, partial};

fn capacity(channel: &Channel, power: &[f64], noise: &[f64]) -> f64 {
    (0..power.len())
        .map(|i| (channel.beta()[i] * power[i] / (channel.mu()[i] + noise[i])).ln_1p())
        .sum()
}

/// The allocation `share(i, level)` with the level at which it adds up to `total`.
fn fill(bands: usize, total: f64, share: impl Fn(usize, f64) -> f64) -> Vec<f64> {
    let all = |log: f64| (0..bands).map(|i| share(i, log.exp()).max(0.0)).collect::<Vec<_>>();
    let shares = all(bisect(-200.0, 200.0, |log| all(log).iter().sum::<f64>() - total));
    let sum: f64 = shares.iter().sum();
    shares.iter().map(|share| if sum > 0.0 { share * total / sum } else { 0.0 }).collect()
}

#[track_caller]
fn assert_saddle_point(channel: &Channel, solution: &ChannelSolution) {
    let (ChannelSolution { power, noise, value, .. }, beta, mu) =
        (solution, channel.beta(), channel.mu());
    assert!(solution.is_converged(), "{channel:?}: {solution:?}");
    assert_on_simplex(power, channel.power());
    assert_on_simplex(noise, channel.noise());
    let water = fill(beta.len(), channel.power(), |i, level| level - (mu[i] + noise[i]) / beta[i]);
    // The jammer's t = μ + n solves t(t + signal) = signal·level.
    let jamming = fill(beta.len(), channel.noise(), |i, level| {
        2.0 * level / (1.0 + (1.0 + 4.0 * level / (beta[i] * power[i])).sqrt()) - mu[i]
    });
    let (most, least) = (capacity(channel, &water, noise), capacity(channel, power, &jamming));
    assert_close(&[most, least, capacity(channel, power, noise)], &[*value; 3], 1e-8 * value);
    assert!(solution.lower <= least + 1e-12 * value && most <= solution.upper + 1e-12 * value);
}

#[test]
fn the_operator_is_the_gradient_of_the_capacity() {
    let channel = Channel::new([3.0, 0.5], [2.0, 1.5], 4.0, 1.0).unwrap();
    let (z, mut value) = ([1.0, 3.0, 0.25, 0.75], [0.0; 4]);
    channel.problem().evaluate(&z, &mut value).unwrap();
    let slope = |i| partial(&z, i, |z| capacity(&channel, &z[..2], &z[2..]));
    assert_close(&value, &[-slope(0), -slope(1), slope(2), slope(3)], 1e-9);
}

#[rstest]
fn generated_channels_take_few_evaluations(
    #[values(200, 5000)] bands: usize,
    #[values(false, true)] finish: bool,
) {
    for seed in 0..3 {
        let channel = generate::channel(bands, seed).unwrap();
        let solution = channel.solve_with(Solver::new().finish(finish)).unwrap();
        assert_saddle_point(&channel, &solution);
        assert!(solution.evaluations <= 400, "{}", solution.evaluations);
    }
}

#[test]
fn channels_of_any_strength_are_solved() {
    for seed in 0..400 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (bands, spread) = (rng.random_range(1..12), rng.random_range(0.1..4.0));
        let mut draw = |zero: f64| {
            f64::from(!rng.random_bool(zero)) * 10f64.powf(rng.random_range(-spread..spread))
        };
        let (beta, mu): (Vec<f64>, Vec<f64>) = (0..bands).map(|_| (draw(0.1), draw(0.0))).unzip();
        let channel = Channel::new(beta, mu, draw(0.05), draw(0.2)).unwrap();
        assert_saddle_point(
            &channel,
            &channel.solve_with(Solver::new().max_iterations(20_000)).unwrap(),
        );
    }
}

#[test]
fn without_a_jammer_it_is_water_filling() {
    let solution = Channel::new([1.0; 3], [1.0, 3.0, 9.0], 4.0, 0.0).unwrap().solve().unwrap();
    assert_close(&solution.point(), &[3.0, 1.0, 0.0, 0.0, 0.0, 0.0], 1e-6);
    assert_close(&[solution.value], &[(16f64 / 3.0).ln()], 1e-9);
}

#[test]
fn bad_channels_are_errors() {
    assert!(
        Channel::new([], [], 1.0, 1.0).is_err() && Channel::new([1.0], [1.0; 2], 1.0, 1.0).is_err()
    );
    assert!(
        Channel::new([-1.0], [1.0], 1.0, 1.0).is_err()
            && Channel::new([1.0], [0.0], 1.0, 1.0).is_err()
    );
    assert!(
        Channel::new([1.0], [1.0], -1.0, 1.0).is_err()
            && Channel::new([1.0], [1.0], 1.0, f64::NAN).is_err()
    );
}

#[test]
fn a_dead_band_changes_nothing() {
    let alive = Channel::new([1.0, 1e5], [0.4, 60.0], 5.0, 70.0).unwrap().solve().unwrap();
    let all = Channel::new([1.0, 1e5, 0.0], [0.4, 60.0, 2e-6], 5.0, 70.0).unwrap().solve().unwrap();
    assert!(all.is_converged() && all.evaluations <= 400, "{:?}", all.report);
    assert_close(&[all.value, all.power[2]], &[alive.value, 0.0], 1e-7);
}

#[rstest]
fn an_unused_band_of_any_size_changes_nothing(
    #[values((1.0, 1e9), (1e-12, 1.0), (1e9, 1e21), (1e-200, 1e100), (1e100, 1e130), (1e-40, 1e-20))]
    (beta, mu): (f64, f64),
) {
    let plain = Channel::new([1.0, 3.0], [0.4, 2.0], 5.0, 2.0).unwrap().solve().unwrap();
    let padded = Channel::new([1.0, 3.0, beta], [0.4, 2.0, mu], 5.0, 2.0).unwrap().solve().unwrap();
    assert!(padded.is_converged(), "{:?}", padded.report);
    assert_close(
        &[padded.value, padded.power[0], padded.power[2]],
        &[plain.value, plain.power[0], 0.0],
        1e-6,
    );
}
