//! The units of Newton–Krylov, which are its preconditioner.

use bregman::kernels::{add_scaled, map, max, max_norm, maximum, norm, sum};
use vi_core::{Blocks, Error, Problem, Scaling, dither};

use crate::collect;

parameters! {
    /// The most evaluations that are worth spending on a whole Jacobian.
    whole_jacobian: f64 = 300.0,
    /// Otherwise, the rounds of balancing by random products, and the products in each.
    balancing: [u64; 2] = [5, 4],
    /// Those are differences over this share of the point.
    increment: f64 = 1e-6,
    /// A size is multiplied by its row's sum of squares to these powers, at first and later.
    powers: [f64; 2] = [-0.25, -0.2],
    /// The estimates are rough, so a spread within this factor is more likely theirs than F's.
    noise: f64 = 4.0,
}

#[derive(Debug)]
pub(super) struct Scales {
    /// The unit of each coordinate, and of each component of F.
    pub unit: Vec<f64>,
    pub value_unit: Vec<f64>,
    /// τ, which is the same throughout any block but a box.
    pub step: Vec<f64>,
}

impl Scales {
    pub fn new(problem: &mut Problem<'_>, blocks: &Blocks, z: &[f64]) -> Result<Self, Error> {
        let mut value = z.to_vec();
        problem.evaluate(z, &mut value)?;
        let is_cheap = problem.jacobian_cost().0 <= PARAMETERS.whole_jacobian;
        let jacobian = if is_cheap { problem.jacobian(z, blocks)? } else { problem.linear_part() };
        let (mut size, mut level) = if let Some(mut jacobian) = jacobian {
            let Scaling { size, level, .. } = jacobian.scaling(z, &value, blocks.bounds());
            (size, level)
        } else {
            let size = balance(problem, z, &value)?;
            let level = vec![level_of(&size, z).max(f64::MIN_POSITIVE); z.len()];
            (size, level)
        };
        let mut step = collect([&size], |[size]| size * size);
        let penalties = blocks.penalties().iter().map(|(at, _)| (at, false));
        let simplices = blocks.simplices().iter().map(|(at, _)| (at, false));
        for (at, is_curved) in
            blocks.others().iter().map(|at| (at, true)).chain(penalties).chain(simplices)
        {
            let (z, value, size) = (&z[at.clone()], &value[at.clone()], &mut size[at.clone()]);
            // A curved set is as stiff as F is strong.
            let bend = Some(norm(value) / norm(z)).filter(|x| x.is_finite() && is_curved);
            size.iter_mut().for_each(|x| *x = 1.0 / (x.powi(-2) + bend.unwrap_or(0.0)).sqrt());
            step[at.clone()].fill(geometric_mean(size).powi(2));
            let of_value = bend.map_or(0.0, |_| max([value, size], |[f, size]| f.abs() * size));
            let shared = level_of(size, z).max(of_value);
            let shared = if shared > 0.0 { shared } else { maximum(&level[at.clone()]) };
            level[at.clone()].fill(shared);
        }
        let unit = collect([&size, &level], |[size, level]| level * size);
        Ok(Self { unit, value_unit: collect([&size, &level], |[size, level]| level / size), step })
    }
}

fn level_of(size: &[f64], z: &[f64]) -> f64 {
    max([z, size], |[z, size]| z.abs() / size).max(0.0)
}

fn geometric_mean(x: &[f64]) -> f64 {
    (sum([x], |[x]| x.ln()) / x.len() as f64).exp()
}

/// Sizes that balance the Jacobian, from its products with random vectors.
fn balance(problem: &mut Problem<'_>, z: &[f64], value: &[f64]) -> Result<Vec<f64>, Error> {
    let [mut size, mut squares, mut moved, mut image] = [(); 4].map(|()| vec![1.0; z.len()]);
    let ([rounds, products], noise) = (PARAMETERS.balancing, PARAMETERS.noise);
    for round in 0..rounds {
        let level = Some(level_of(&size, z)).filter(|&level| level > 0.0).unwrap_or(1.0);
        let increment = PARAMETERS.increment * level;
        squares.fill(0.0);
        for k in round * products..(round + 1) * products {
            (0..z.len()).for_each(|i| image[i] = z[i] + increment * size[i] * dither(i, k));
            problem.g().prox(f64::MIN_POSITIVE, &image, &mut moved)?;
            problem.evaluate(&moved, &mut image)?;
            map(&mut moved, [&image, value, &size], |[g, f, s]| ((g - f) * s / increment).powi(2));
            add_scaled(&mut squares, 2.0 / products as f64, &moved);
        }
        // A row that does not respond is scaled like the steepest.
        let steepest = Some(max_norm(&squares)).filter(|x| x.is_normal()).unwrap_or(1.0);
        let power = PARAMETERS.powers[usize::from(round > 0)];
        let factor = |x: f64| if x.is_normal() { x } else { steepest }.powf(power);
        size = collect([&size, &squares], |[size, squares]| size * factor(squares));
    }
    let mean = geometric_mean(&size);
    Ok(collect([&size], |[size]| mean.max(size / noise).min(size * noise)))
}
