//! Changes to a problem that must not change its answer.

use graal::functions::L1Norm;
use graal::sets::{Bounds, L2Ball, Product, Simplex};
use graal::{Affine, Matrix, Problem, Report, Solver};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::judge::{Answer, Verdict, judge};
use super::program::{Form, Head, INF, Program, Row};

/// A factor between 10^−`decades` and 10^`decades`.
pub fn factor(rng: &mut ChaCha8Rng, decades: f64) -> f64 {
    10f64.powf(decades * rng.random_range(-1.0..1.0))
}

/// A number between 10³ and 10¹².
pub fn huge(rng: &mut ChaCha8Rng) -> f64 {
    10f64.powf(rng.random_range(3.0..12.0))
}

/// How often a program has what tempts a solver to run away.
#[derive(Clone, Copy, PartialEq)]
pub enum Mix {
    Usual,
    Harsh,
}

impl Mix {
    fn share(self, usual: f64) -> f64 {
        if self == Self::Harsh { 2.0 * usual } else { usual }
    }
}

/// The solver sees z times `coordinates`, F times `values`, and each constraint times `rows`.
struct Units {
    coordinates: Vec<f64>,
    values: Vec<f64>,
    rows: Vec<f64>,
}

pub fn trial(
    rng: &mut ChaCha8Rng,
    form: Form,
    mix: Mix,
    solver: Solver<'_>,
) -> anyhow::Result<(Verdict, Report)> {
    let (flat, rewarded) = match mix {
        Mix::Usual => (false, false),
        Mix::Harsh => (rng.random_bool(0.8), rng.random_bool(0.2)),
    };
    let mut program = Program::random(rng, form, flat);
    let own = program.offset.len();
    if rng.random_bool(mix.share(if form == Form::Closure { 0.03 } else { 0.2 })) {
        program.spoil(rng);
    }
    // It comes last, since a runaway that overcame it would have a slope of next to nothing beside it.
    if rewarded {
        program.reward(rng.random_range(0..own), huge(rng));
    }
    let first_part = program.offset.len();
    if rng.random_bool(0.2) {
        program.join(Program::random(rng, Form::Complementarity, flat));
    }
    let joined = first_part..program.offset.len();
    let offset = add_what_is_unused(rng, &mut program, first_part, mix);

    let decades = [0.0, 3.0, 9.0][rng.random_range(0..3)];
    let mut coordinates: Vec<f64> = program.offset.iter().map(|_| factor(rng, decades)).collect();
    // The coordinates of a simplex, a penalty or a ball share their unit.
    let shared = coordinates[0];
    coordinates[..program.head.1].fill(shared);
    let energies = [factor(rng, decades), factor(rng, decades)];
    let value = |(i, unit): (usize, &f64)| energies[usize::from(joined.contains(&i))] / unit;
    let values = coordinates.iter().enumerate().map(value).collect();
    let units = Units {
        coordinates,
        values,
        rows: program.rows.iter().map(|_| factor(rng, decades)).collect(),
    };

    let solution = solver.solve(pose(&program, &units, &offset, form, rng.random())?)?;
    let mut answer = Answer {
        point: solution.point.iter().zip(&units.coordinates).map(|(z, unit)| z / unit).collect(),
        multipliers: solution
            .multipliers
            .iter()
            .zip(&units.rows)
            .map(|(m, unit)| m * unit / energies[0])
            .collect(),
    };
    answer.multipliers.iter_mut().zip(&offset.1).for_each(|(m, offset)| *m += offset);
    // A direction weighs the components of F, so it takes their units.
    let direction = solution.direction.as_deref().map(|direction| {
        let (d, weights) = direction.split_at(units.values.len());
        let times =
            |x: &[f64], units: &[f64]| x.iter().zip(units).map(|(x, unit)| x * unit).collect();
        Answer { point: times(d, &units.values), multipliers: times(weights, &units.rows) }
    });
    let provable = form != Form::Closure;
    Ok((judge(&program, solution.status, &answer, direction.as_ref(), provable), solution.report))
}

/// Adds huge costs, far bounds and slack constraints. Returns an offset for F that a simplex or an
/// equality would cancel, and the multiple of each constraint's normal that is in it.
fn add_what_is_unused(
    rng: &mut ChaCha8Rng,
    program: &mut Program,
    first_part: usize,
    mix: Mix,
) -> (Vec<f64>, Vec<f64>) {
    if rng.random_bool(mix.share(0.25)) {
        for _ in 0..rng.random_range(1..20) {
            let (k, j) = (program.grow(huge(rng)), rng.random_range(0..first_part));
            (program.matrix[k][j], program.matrix[j][k]) = (1.0, -1.0);
        }
    }
    let solvable = program.planted.is_some();
    // Among many solutions, a far bound could admit one that is too far off to judge.
    let unique = program.planted.as_ref().is_some_and(|planted| planted.1);
    if solvable && rng.random_bool(mix.share(0.25)) {
        let far = huge(rng).powi(2);
        let bounds = program.bounds[program.head.1..].iter_mut();
        bounds
            .filter(|ends| ends[1] == INF && (unique || ends[0] == 0.0))
            .for_each(|ends| ends[1] = far);
    }
    if solvable && !program.rows.is_empty() && rng.random_bool(mix.share(0.25)) {
        let normal = (0..program.offset.len()).map(|j| f64::from(j < first_part)).collect();
        program.rows.push(Row { normal, rhs: huge(rng), equality: false });
    }

    let (mut offset, mut multiples) =
        (vec![0.0; program.offset.len()], vec![0.0; program.rows.len()]);
    // The data is rounded to 10⁻¹⁶ of this, so only a solution that is stable can be asked for.
    if unique && rng.random_bool(0.4) {
        let size = 10f64.powf(rng.random_range(2.0..8.0));
        if let (Head::Simplex, len) = program.head {
            offset[..len].fill(size);
        } else if let Some(k) = program.rows.iter().position(|row| row.equality) {
            multiples[k] = size;
            offset.iter_mut().zip(&program.rows[k].normal).for_each(|(f, a)| *f = size * a);
        }
    }
    (offset, multiples)
}

fn pose<'a>(
    program: &'a Program,
    units: &'a Units,
    (offset, _): &'a (Vec<f64>, Vec<f64>),
    form: Form,
    sparse: bool,
) -> anyhow::Result<Problem<'a>> {
    let (Units { coordinates, values, rows }, n) = (units, program.offset.len());
    let matrix = |rows: usize, entry: &dyn Fn(usize, usize) -> f64| {
        let entries =
            (0..rows * n).map(|k| (k / n, k % n, entry(k / n, k % n) / coordinates[k % n]));
        match sparse {
            true => Matrix::sparse(rows, n, entries.filter(|entry| entry.2 != 0.0)),
            false => Matrix::new(rows, n, &entries.map(|entry| entry.2).collect::<Vec<_>>()),
        }
    };
    let (head, len) = program.head;
    let ends = |side: usize| {
        (len..n).map(|i| program.bounds[i][side] * coordinates[i]).collect::<Vec<_>>()
    };
    let g = match head {
        Head::Box => Product::new(),
        Head::Simplex => Product::new().with(Simplex::scaled(len, coordinates[0])?),
        Head::L1(weight) => Product::new().with(L1Norm::new(len, weight * values[0])?),
        Head::Ball(radius) => Product::new().with(L2Ball::new(len, radius * coordinates[0])?),
    };
    let g = g.with(Bounds::new(ends(0), ends(1))?);

    let mut problem = if form == Form::Closure {
        let operator = move |z: &[f64], out: &mut [f64]| {
            let natural: Vec<f64> = z.iter().zip(coordinates).map(|(z, unit)| z / unit).collect();
            for (i, f) in program.value(&natural).into_iter().enumerate() {
                out[i] = (f + offset[i]) * values[i];
            }
        };
        Problem::new(operator, g)
    } else {
        let vector: Vec<f64> =
            (0..n).map(|i| (program.offset[i] + offset[i]) * values[i]).collect();
        Problem::from_operator(
            Affine::new(matrix(n, &|i, j| program.matrix[i][j] * values[i])?, vector)?,
            g,
        )
    };
    for (Row { normal, rhs, equality }, unit) in program.rows.iter().zip(rows) {
        let add = if *equality { Problem::with_equalities } else { Problem::with_inequalities };
        problem = add(problem, matrix(1, &|_, j| normal[j] * unit)?, [rhs * unit])?;
    }
    Ok(problem)
}
