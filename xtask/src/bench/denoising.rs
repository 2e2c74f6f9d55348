//! Total-variation denoising, min ½‖u − f‖² + w Σ ‖∇u‖, as a saddle point with no matrix.

use anyhow::{Context, Result};
use graal::functions::SquaredDistance;
use graal::sets::{L2Ball, Product, Repeated};
use graal::{LinearMap, Problem, ProblemError, Solver};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde_json::json;

use super::Bench;
use super::contest::{Answer, Contest};
use super::ratio::Round;
use crate::measure::{timed, with_threads};

const WEIGHT: f64 = 0.1;
const ACCURACY: f64 = 1e-3;
/// Each solver gets the least of these counts of iterations that is enough.
const COUNTS: [f64; 11] =
    [50.0, 70.0, 100.0, 140.0, 200.0, 280.0, 400.0, 560.0, 800.0, 1100.0, 1600.0];

/// Forward differences on a square of this side: down and to the right, for each pixel in turn.
struct Gradient(usize);

impl LinearMap for Gradient {
    fn shape(&self) -> (usize, usize) {
        (2 * self.0 * self.0, self.0 * self.0)
    }

    fn product(&mut self, u: &[f64], out: &mut [f64]) -> Result<(), ProblemError> {
        let n = self.0;
        out.par_chunks_mut(2 * n).enumerate().for_each(|(i, out)| {
            let (row, below) = (&u[i * n..][..n], &u[(i + 1).min(n - 1) * n..][..n]);
            for (j, pair) in out.as_chunks_mut().0.iter_mut().enumerate() {
                *pair = [below[j] - row[j], row[(j + 1).min(n - 1)] - row[j]];
            }
        });
        Ok(())
    }

    fn transposed_product(&mut self, p: &[f64], out: &mut [f64]) -> Result<(), ProblemError> {
        let (n, p) = (self.0, p.as_chunks::<2>().0);
        out.par_chunks_mut(n).enumerate().for_each(|(i, out)| {
            let (row, above) = (&p[i * n..][..n], &p[i.saturating_sub(1) * n..][..n]);
            let [has_above, has_below] = [i > 0, i + 1 < n].map(f64::from);
            for (j, out) in out.iter_mut().enumerate() {
                let across = if j > 0 { row[j - 1][1] } else { 0.0 }
                    - if j + 1 < n { row[j][1] } else { 0.0 };
                *out = has_above * above[j][0] - has_below * row[j][0] + across;
            }
        });
        Ok(())
    }
}

/// A disc on a checkerboard, with noise.
fn picture(side: usize, seed: u64) -> Vec<f64> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let shade = |pixel: usize| {
        let [x, y] = [pixel / side, pixel % side].map(|index| index as f64 / side as f64);
        0.3 * ((4.0 * x).floor() + (4.0 * y).floor()).rem_euclid(2.0)
            + 0.5 * f64::from((x - 0.5).hypot(y - 0.5) < 0.3)
    };
    (0..side * side).map(|pixel| shade(pixel) + rng.random_range(-0.17..0.17)).collect()
}

fn ours(image: &[f64], iterations: f64) -> Result<Answer> {
    let g = Product::new()
        .with(SquaredDistance::to_point(image, 1.0)?)
        .with(Repeated::new(L2Ball::new(2, WEIGHT)?, image.len())?);
    let problem = Problem::bilinear(Gradient(image.len().isqrt()), g);
    let (solution, seconds) =
        timed(|| Solver::new().max_iterations(iterations as u64).solve(problem));
    Ok(Answer { point: solution?.point, seconds })
}

/// The objective at u, and the lower bound that the field p gives, by plain loops.
fn bounds(image: &[f64], u: &[f64], p: &[f64]) -> [f64; 2] {
    let (n, mut primal, mut pull) = (image.len().isqrt(), 0.0, vec![0.0; image.len()]);
    for (k, p) in p.as_chunks::<2>().0.iter().enumerate() {
        let next = [if k + n < n * n { k + n } else { k }, if (k + 1) % n > 0 { k + 1 } else { k }];
        primal +=
            0.5 * (u[k] - image[k]).powi(2) + WEIGHT * (u[next[0]] - u[k]).hypot(u[next[1]] - u[k]);
        let shrink = (WEIGHT / p[0].hypot(p[1])).min(1.0);
        for (other, p) in next.into_iter().zip(p) {
            pull[other] += shrink * p;
            pull[k] -= shrink * p;
        }
    }
    [primal, image.iter().zip(pull).map(|(f, pull)| pull * (f - 0.5 * pull)).sum()]
}

pub fn measure(bench: &mut Bench) -> Result<()> {
    bench.python()?;
    bench.row("Denoising, 512 × 512, to 1e-3", |bench, seed| {
        let (python, image) = (bench.python()?, picture(512, seed));
        let field = ours(&image, 600.0)?.point.split_off(image.len());
        let judge = |u: &[f64]| {
            let [primal, dual] = bounds(&image, u, &field);
            primal / dual - 1.0
        };
        python.give("matrix", &image)?;
        let contest = Contest::new(&judge, ACCURACY);
        let theirs = |count, _| {
            python.solve(
                "denoising_skimage",
                &json!({ "rows": 512, "weight": WEIGHT, "iterations": count }),
            )
        };
        let ours = contest
            .attempt(&COUNTS, |count, _| ours(&image, count))?
            .solved()
            .context("graal's answer fails its check")?;
        Ok(Round { ours, peers: vec![("scikit-image", contest.attempt(&COUNTS, theirs)?)] })
    });
    bench.row("Denoising, 1620 × 1620, 100 iterations on two threads", |_, seed| {
        let image = picture(1620, seed);
        let (one, two) = (ours(&image, 100.0)?, with_threads(2, || ours(&image, 100.0))?);
        anyhow::ensure!(one.point == two.point, "the threads changed the answer");
        Ok(Round::pair(two.seconds, "one thread", one.seconds))
    });
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gap_of_a_small_picture_closes() -> Result<()> {
        let image = picture(12, 1);
        let point = ours(&image, 3000.0)?.point;
        let [primal, dual] = bounds(&image, &point, &point[image.len()..]);
        assert!((primal / dual - 1.0).abs() < 1e-5);
        Ok(())
    }
}
