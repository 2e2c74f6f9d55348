//! Problems with small whole numbers on every kind of set, where F, a row's terms or the multipliers
//! often vanish at the solution, or where the set lets the point run away.

use graal::functions::{GroupL2Norm, ProxFn};
use graal::sets::{AffineSubspace, Bounds, HalfSpace, L2Ball, SecondOrderCone};
use graal::{Affine, Convex, Matrix, Problem, Report, Solver};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::disguise::factor;
use super::judge::{ACCURACY, Verdict, by_residual};
use super::program::dot;

#[derive(Clone)]
enum Set {
    Orthant,
    /// The orthant again, as a proximal map that says nothing of itself.
    Opaque,
    HalfSpace(Vec<f64>, f64),
    Plane(Vec<f64>, f64),
    Ball(f64),
    Cone,
    /// The function ‖z‖₂.
    Norm,
}

impl Set {
    fn prox(&self, u: &[f64]) -> Vec<f64> {
        let (length, times) =
            (dot(u, u).sqrt(), |factor: f64| u.iter().map(|u| factor * u).collect());
        let along = |a: &[f64], excess: f64| {
            u.iter().zip(a).map(|(u, entry)| u - excess * entry / dot(a, a)).collect()
        };
        match self {
            Self::Orthant | Self::Opaque => u.iter().map(|u| u.max(0.0)).collect(),
            Self::HalfSpace(a, b) => along(a, (dot(a, u) - b).max(0.0)),
            Self::Plane(a, b) => along(a, dot(a, u) - b),
            Self::Ball(radius) => times((radius / length).min(1.0)),
            Self::Norm => times((1.0 - 1.0 / length).max(0.0)),
            Self::Cone => match dot(&u[1..], &u[1..]).sqrt() {
                width if width <= u[0] => u.to_vec(),
                width if width <= -u[0] => times(0.0),
                width => {
                    let height = 0.5 * (u[0] + width);
                    [height].into_iter().chain(u[1..].iter().map(|u| u * height / width)).collect()
                }
            },
        }
    }

    fn is_conic(&self) -> bool {
        match self {
            Self::HalfSpace(_, level) | Self::Plane(_, level) => *level == 0.0,
            other => !matches!(other, Self::Ball(_)),
        }
    }

    /// g for z times `unit` and F times `value`.
    fn pose(&self, dim: usize, [unit, value]: [f64; 2]) -> anyhow::Result<Box<dyn Convex>> {
        Ok(match self {
            Self::Orthant => Box::new(Bounds::orthant(dim)),
            Self::Opaque => {
                Box::new(ProxFn::new(dim, |_, u, x| x.copy_from_slice(&Self::Orthant.prox(u))))
            }
            Self::HalfSpace(a, b) => Box::new(HalfSpace::new(&a[..], b * unit)?),
            Self::Plane(a, b) => Box::new(AffineSubspace::new(&[a], &[b * unit])?),
            Self::Ball(radius) => Box::new(L2Ball::new(dim, radius * unit)?),
            Self::Cone => Box::new(SecondOrderCone::new(dim)),
            Self::Norm => Box::new(GroupL2Norm::new(&[dim], value)?),
        })
    }
}

/// F(z) = Rᵀ bend(Rz) + offset.
struct Operator {
    root: Vec<Vec<f64>>,
    bend: Option<fn(f64) -> f64>,
    offset: Vec<f64>,
}

impl Operator {
    fn value(&self, z: &[f64]) -> Vec<f64> {
        let bent = |row: &Vec<f64>, j: usize| {
            row[j] * self.bend.map_or(dot(row, z), |bend| bend(dot(row, z)))
        };
        (0..z.len())
            .map(|j| self.offset[j] + self.root.iter().map(|row| bent(row, j)).sum::<f64>())
            .collect()
    }

    fn pose(&self, set: &Set, units @ [unit, value]: [f64; 2]) -> anyhow::Result<Problem<'_>> {
        let (dim, g) = (self.offset.len(), set.pose(self.offset.len(), units)?);
        if self.bend.is_some() {
            return Ok(Problem::new(
                move |z, out| {
                    out.copy_from_slice(&times(&self.value(&times(z, 1.0 / unit)), value))
                },
                g,
            ));
        }
        let entry = |i: usize, j: usize| {
            self.root.iter().map(|row| row[i] * row[j]).sum::<f64>() * value / unit
        };
        Ok(Problem::from_operator(
            Affine::new(Matrix::from_fn(dim, dim, entry)?, times(&self.offset, value))?,
            g,
        ))
    }
}

fn times(x: &[f64], factor: f64) -> Vec<f64> {
    x.iter().map(|x| x * factor).collect()
}

pub fn digits(rng: &mut ChaCha8Rng, len: usize, density: f64) -> Vec<f64> {
    (0..len)
        .map(|_| f64::from(rng.random_bool(density)) * f64::from(rng.random_range(-2..=2)))
        .collect()
}

/// Powers of two, so that what is exact in natural units stays so.
pub fn units(rng: &mut ChaCha8Rng) -> [f64; 2] {
    let decades = [0.0, 6.0][rng.random_range(0..2)];
    [(); 2].map(|()| factor(rng, decades).log2().round().exp2())
}

fn bend(rng: &mut ChaCha8Rng) -> Option<fn(f64) -> f64> {
    let bends: [fn(f64) -> f64; 3] = [|t| t, |t| t + t.powi(3), f64::asinh];
    bends.get(rng.random_range(0..6)).copied()
}

pub fn planted(rng: &mut ChaCha8Rng, solver: Solver<'_>) -> anyhow::Result<(Verdict, Report)> {
    let dim = rng.random_range(1..=5);
    let normal: Vec<f64> = (0..dim).map(|_| f64::from(rng.random_range(1..4))).collect();
    let level = f64::from(rng.random_range(-1..=1));
    let sets = [
        Set::Orthant,
        Set::Opaque,
        Set::HalfSpace(normal.clone(), level),
        Set::Plane(normal, level),
        Set::Ball(3.0),
        Set::Cone,
        Set::Norm,
    ];
    // The proximal point of any u is a solution where F + Aᵀμ is that point less u.
    let (set, u) = (&sets[rng.random_range(0..sets.len())], digits(rng, dim, 0.6));
    let point = set.prox(&u);
    let root = (0..rng.random_range(0..=dim + 1)).map(|_| digits(rng, dim, 0.6)).collect();
    let mut operator = Operator { root, bend: bend(rng), offset: vec![0.0; dim] };
    let mut rows: Vec<Vec<f64>> =
        (0..rng.random_range(0..3)).map(|_| digits(rng, dim, 1.0)).collect();
    rows.retain(|row| dot(row, row) > 0.0);
    let (equality, at_point) = (rng.random::<bool>(), operator.value(&point));
    let prices: Vec<f64> = digits(rng, rows.len(), 0.6)
        .iter()
        .map(|price| if equality { *price } else { price.abs() })
        .collect();
    let pull = |prices: &[f64], j: usize| {
        rows.iter().zip(prices).map(|(row, price)| row[j] * price).sum::<f64>()
    };
    operator.offset = (0..dim).map(|j| point[j] - u[j] - at_point[j] - pull(&prices, j)).collect();
    let (rhs, units @ [unit, value]) =
        (Vec::from_iter(rows.iter().map(|row| dot(row, &point))), units(rng));

    let mut problem = operator.pose(set, units)?;
    if !rows.is_empty() {
        let add = if equality { Problem::with_equalities } else { Problem::with_inequalities };
        problem = add(problem, Matrix::from_rows(&rows)?, times(&rhs, unit))?;
    }
    let tolerance = if rng.random_bool(0.2) { 1e-5 } else { 1e-8 };
    let solution = solver.tolerance(tolerance).solve(problem)?;
    // A constant F on a cone has no length of its own, so the answer's is as natural as any.
    let is_conic = set.is_conic() && operator.root.iter().flatten().chain(&rhs).all(|&x| x == 0.0);
    let length =
        if is_conic { unit.max(dot(&solution.point, &solution.point).sqrt()) } else { unit };
    let (z, prices) =
        (times(&solution.point, 1.0 / length), times(&solution.multipliers, 1.0 / value));
    let step: Vec<f64> =
        operator.value(&z).iter().enumerate().map(|(j, f)| z[j] - f - pull(&prices, j)).collect();
    let slacks = rows.iter().zip(&rhs).map(|(row, b)| b - dot(row, &z));
    let in_rows =
        slacks.zip(&prices).map(|(slack, price)| if equality { slack } else { slack.min(*price) });
    let in_set = set.prox(&step).into_iter().zip(&z).map(|(moved, z)| moved - z);
    let residual = in_set.chain(in_rows).fold(0.0, |most, residual| residual.abs().max(most));
    // A cubic has terms in the thousands.
    let terms =
        1.0 + operator.offset.iter().fold(0.0, |most, offset| offset.abs().max(most)) / 100.0;
    // Where the multipliers are many, huge ones are right if they are right to their own rounding.
    let pulls = rows.iter().zip(&prices).map(|(row, price)| dot(row, row).sqrt() * price.abs());
    let rounding = 4e-15 * pulls.sum::<f64>();
    let accuracy = ACCURACY * terms * tolerance / 1e-8 + rounding;
    Ok((by_residual(solution.status, residual, accuracy), solution.report))
}

/// The set goes on for ever along d, F does not change along d, and ⟨d, F⟩ is below 0.
pub fn runaway(rng: &mut ChaCha8Rng, solver: Solver<'_>) -> anyhow::Result<(Verdict, Report)> {
    let (dim, kind) = (rng.random_range(2..=5), rng.random_range(0..5));
    let mut d = digits(rng, dim, 1.0);
    d[1..].iter_mut().filter(|_| kind < 2).for_each(|d| *d = d.abs());
    d[0] = if kind == 4 { d[1..].iter().map(|d| d.abs()).sum::<f64>().max(1.0) } else { 1.0 };
    let across = |rng: &mut ChaCha8Rng| {
        let v = digits(rng, dim, 1.0);
        Vec::from_iter(
            v.iter()
                .zip(&d)
                .map(|(entry, along)| (entry * dot(&d, &d) - along * dot(&d, &v)) / 8.0),
        )
    };
    let set = match (kind, across(rng)) {
        (2, normal) if dot(&normal, &normal) > 0.0 => Set::HalfSpace(normal, 1.0),
        (3, normal) if dot(&normal, &normal) > 0.0 => Set::Plane(normal, 1.0),
        (2 | 3, _) => Set::HalfSpace(times(&d, -1.0), 1.0),
        (other, _) => [Set::Orthant, Set::Opaque, Set::Cone][other.min(2)].clone(),
    };
    let tolerance: f64 = [1e-8, 1e-8, 1e-6, 1e-4][rng.random_range(0..4)];
    // The slope is at least a thousand times the tolerance.
    let slope = (1e3 * tolerance).powf(rng.random()).log2().ceil().exp2();
    let offset = across(rng).iter().zip(&d).map(|(offset, d)| offset - slope * d).collect();
    let operator = Operator {
        root: (0..rng.random_range(1..dim)).map(|_| across(rng)).collect(),
        bend: bend(rng),
        offset,
    };
    // The stages have had many tries long before the usual limit.
    let solution =
        solver.tolerance(tolerance).max_iterations(3000).solve(operator.pose(&set, units(rng))?)?;
    Ok((if solution.is_converged() { Verdict::Wrong } else { Verdict::Right }, solution.report))
}
