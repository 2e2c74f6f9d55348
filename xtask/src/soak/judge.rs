//! Whether an answer is right, from the definitions.

use graal::Status;

use super::program::{Head, Program, dot};

/// In natural units, the residual or the distance beyond which an answer is wrong.
pub const ACCURACY: f64 = 1e-5;

/// The residual within which an answer should have been accepted.
pub const EXACT: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Right,
    Short,
    /// It stopped short of a verdict, with a point that is right to within `EXACT`.
    Refused,
    Wrong,
}

/// A point or a direction, in natural units.
pub struct Answer {
    pub point: Vec<f64>,
    pub multipliers: Vec<f64>,
}

/// Where there is no solution and that is not `provable`, any honest status is right.
pub fn judge(
    program: &Program,
    status: Status,
    answer: &Answer,
    direction: Option<&Answer>,
    provable: bool,
) -> Verdict {
    let right = match (status, &program.planted) {
        (Status::Converged, Some((planted, unique))) => {
            let near = |(z, right): (&f64, &f64)| (z - right).abs() <= ACCURACY;
            solves(program, answer, ACCURACY)
                && (!unique || answer.point.iter().zip(planted).all(near))
        }
        (Status::Infeasible, None) => {
            direction.is_some_and(|direction| refutes(program, direction))
        }
        (Status::Converged | Status::Infeasible, _) => false,
        (_, None) if !provable => true,
        (_, Some(_)) if solves(program, answer, EXACT) => return Verdict::Refused,
        _ => return Verdict::Short,
    };
    if right { Verdict::Right } else { Verdict::Wrong }
}

/// The verdict on a problem that has a solution, from the residual of the answer.
pub fn by_residual(status: Status, residual: f64, accuracy: f64) -> Verdict {
    match status {
        Status::Converged if residual <= accuracy => Verdict::Right,
        Status::Converged | Status::Infeasible => Verdict::Wrong,
        _ if residual <= EXACT => Verdict::Refused,
        _ => Verdict::Short,
    }
}

/// Adds Aᵀμ.
fn add_multipliers(program: &Program, multipliers: &[f64], out: &mut [f64]) {
    for (row, multiplier) in program.rows.iter().zip(multipliers) {
        out.iter_mut().zip(&row.normal).for_each(|(out, a)| *out += multiplier * a);
    }
}

/// Whether z = prox(z − F(z) − Aᵀμ), and the constraints and their multipliers are complementary.
fn solves(program: &Program, Answer { point: z, multipliers }: &Answer, accuracy: f64) -> bool {
    let mut value = program.value(z);
    add_multipliers(program, multipliers, &mut value);
    let (head, len) = program.head;
    let mut moved: Vec<f64> = (0..len).map(|i| z[i] - value[i]).collect();
    let (length, shift) = (dot(&moved, &moved).sqrt(), simplex_shift(&moved));
    for u in &mut moved {
        *u = match head {
            Head::Box => *u,
            Head::Simplex => (*u - shift).max(0.0),
            Head::L1(weight) => *u - u.clamp(-weight, weight),
            Head::Ball(radius) => *u * (radius / length).min(1.0),
        };
    }
    let in_head = (0..len).map(|i| z[i] - moved[i]);
    let in_box = (len..z.len())
        .map(|i| value[i].clamp(z[i] - program.bounds[i][1], z[i] - program.bounds[i][0]));
    let in_rows = program.rows.iter().zip(multipliers).map(|(row, &multiplier)| {
        let slack = row.rhs - dot(&row.normal, z);
        if row.equality { slack } else { slack.min(multiplier) }
    });
    // Where solutions are many, a huge one is right if it is right to its own rounding.
    let rounding = |size: f64| accuracy + 4e-15 * size;
    let pressure: f64 = multipliers.iter().map(|multiplier| multiplier.abs()).sum();
    in_head.chain(in_box).zip(z).all(|(residual, z)| residual.abs() <= rounding(z.abs() + pressure))
        && in_rows.into_iter().all(|residual| residual.abs() <= accuracy)
}

/// The τ with Σ max(u − τ, 0) = 1.
fn simplex_shift(u: &[f64]) -> f64 {
    let mut sorted = u.to_vec();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let shift = |count: usize| (sorted[..count].iter().sum::<f64>() - 1.0) / count as f64;
    (1..=u.len()).map(shift).fold(f64::NEG_INFINITY, f64::max)
}

/// The sum of some terms, which is 0 if it is below 10⁻¹² of their sizes.
fn sum_beyond_rounding(terms: impl Iterator<Item = f64>) -> f64 {
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
    if f64::abs(sum) > 1e-12 * size { sum } else { 0.0 }
}

/// Whether the set goes on for ever along d, and ⟨d, F⟩ is below 0 all over it.
fn refutes(program: &Program, Answer { point: d, multipliers: weights }: &Answer) -> bool {
    let column = |j: usize| {
        let of_rows = program.rows.iter().zip(weights).map(|(row, w)| -w * row.normal[j]);
        sum_beyond_rounding((0..d.len()).map(|i| d[i] * program.matrix[i][j]).chain(of_rows))
    };
    let slope: Vec<f64> = (0..d.len()).map(column).collect();
    let mut greatest = dot(d, &program.offset);
    let mut recedes = true;
    for (row, &weight) in program.rows.iter().zip(weights) {
        let along = sum_beyond_rounding(row.normal.iter().zip(d).map(|(a, d)| a * d));
        greatest += weight * row.rhs;
        recedes &= if row.equality { along == 0.0 } else { weight >= 0.0 && along <= 0.0 };
    }
    let (head, len) = program.head;
    greatest += match head {
        Head::Box => 0.0,
        Head::Simplex => slope[..len].iter().copied().fold(f64::NEG_INFINITY, f64::max),
        Head::Ball(radius) => radius * dot(&slope[..len], &slope[..len]).sqrt(),
        Head::L1(_) => {
            if slope[..len].iter().all(|c| *c == 0.0) {
                0.0
            } else {
                f64::INFINITY
            }
        }
    };
    recedes &= d[..len].iter().all(|&d| d == 0.0);
    for (i, [lower, upper]) in program.bounds.iter().enumerate().skip(len) {
        recedes &= d[i] == 0.0 || (if d[i] > 0.0 { upper } else { lower }).is_infinite();
        if slope[i] != 0.0 {
            greatest += slope[i] * if slope[i] > 0.0 { upper } else { lower };
        }
    }
    recedes && greatest < 0.0
}
