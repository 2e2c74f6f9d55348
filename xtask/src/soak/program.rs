//! A monotone problem in natural units, with a solution planted or else with none.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

pub const INF: f64 = f64::INFINITY;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// Affine, on a box.
    Complementarity,
    /// Affine, with shared constraints and perhaps a simplex.
    Constrained,
    /// Known only by its values, on any set.
    Closure,
}

/// What g is on the first few coordinates. The others have only their bounds.
#[derive(Clone, Copy, PartialEq)]
pub enum Head {
    Box,
    Simplex,
    L1(f64),
    Ball(f64),
}

/// ⟨normal, z⟩ ≤ rhs, or = rhs.
pub struct Row {
    pub normal: Vec<f64>,
    pub rhs: f64,
    pub equality: bool,
}

/// F(z) = matrix·z + bend∘z³ + offset.
pub struct Program {
    pub matrix: Vec<Vec<f64>>,
    pub bend: Vec<f64>,
    pub offset: Vec<f64>,
    pub bounds: Vec<[f64; 2]>,
    pub head: (Head, usize),
    pub rows: Vec<Row>,
    /// A solution, if there is one, and whether no other is near.
    pub planted: Option<(Vec<f64>, bool)>,
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Entries of either sign, with this share of them not 0. Whole ones make ties.
fn vector(rng: &mut ChaCha8Rng, len: usize, density: f64, whole: bool) -> Vec<f64> {
    let mut entry = || {
        let size =
            if whole { f64::from(rng.random_range(1..3)) } else { rng.random_range(0.2..1.5) };
        f64::from(rng.random_bool(density)) * if rng.random() { size } else { -size }
    };
    (0..len).map(|_| entry()).collect()
}

impl Program {
    /// A `flat` one is affine and has hardly any curvature, so its solutions often go on for ever.
    pub fn random(rng: &mut ChaCha8Rng, form: Form, flat: bool) -> Self {
        let n = rng.random_range(1..=12);
        let (density, whole) = ([0.3, 1.0][rng.random_range(0..2)], rng.random_bool(0.3));
        let (rank, skew, definite) =
            (rng.random_range(0..=n), rng.random_bool(0.5), rng.random_bool(0.4));
        let (rank, definite) = if flat { (rank / 5, false) } else { (rank, definite) };
        let factor: Vec<_> = (0..n).map(|_| vector(rng, rank, density, whole)).collect();
        let turn: Vec<_> =
            (0..n).map(|_| vector(rng, n, density * f64::from(skew), whole)).collect();
        let entry = |i: usize, j: usize| {
            dot(&factor[i], &factor[j]) + (turn[i][j] - turn[j][i]) + f64::from(definite && i == j)
        };
        let matrix = (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect();
        let bends = form == Form::Closure && rng.random_bool(0.7) && !flat;
        let bend = (0..n).map(|_| f64::from(bends) * rng.random_range(0.0..1.0)).collect();

        // Choose the point and what F must be there, and then the offset that makes it so.
        let (mut point, mut value, mut bounds) = (vec![], vec![], vec![]);
        for _ in 0..n {
            let (at, push) = (rng.random_range(0.3..2.0), rng.random_range(0.2..2.0));
            let choices = [
                ([0.0, INF], at, 0.0),
                ([0.0, INF], at, 0.0),
                ([0.0, INF], 0.0, push),
                ([0.0, INF], 0.0, push),
                ([0.0, INF], 0.0, 0.0),
                ([-INF, INF], -at, 0.0),
                ([-INF, INF], 0.0, 0.0),
                ([-1.0, at], at, -push),
                ([0.25, 3.0], at, 0.0),
                ([at, INF], at, push),
                ([at, at], at, push - 1.0),
            ];
            let (ends, z, f) = choices[rng.random_range(0..choices.len())];
            bounds.push(ends);
            point.push(z);
            value.push(f);
        }
        let kinds = [1, 2, 4][form as usize];
        let head =
            [Head::Box, Head::Simplex, Head::L1(0.5), Head::Ball(1.5)][rng.random_range(0..kinds)];
        let len = if head == Head::Box { 0 } else { rng.random_range(1..=n) };
        bounds[..len].fill([-INF, INF]);
        plant_head(rng, head, &mut point[..len], &mut value[..len]);

        let count = match form {
            Form::Complementarity => 0,
            Form::Constrained => rng.random_range(1..=6),
            Form::Closure => rng.random_range(0..6usize).saturating_sub(3),
        };
        let mut rows = Vec::new();
        for _ in 0..count {
            let mut normal = vector(rng, n, density, whole);
            normal[rng.random_range(0..n)] = 1.0;
            let size = rng.random_range(0.2..2.0);
            let (equality, multiplier, slack) = [
                (true, size - 1.0, 0.0),
                (false, size, 0.0),
                (false, 0.0, size),
                (false, 0.0, 0.0),
            ][rng.random_range(0..7) / 2];
            value.iter_mut().zip(&normal).for_each(|(f, a)| *f -= multiplier * a);
            rows.push(Row { rhs: dot(&normal, &point) + slack, normal, equality });
        }
        let mut this = Self {
            matrix,
            bend,
            offset: vec![0.0; n],
            bounds,
            head: (head, len),
            rows,
            planted: None,
        };
        this.offset = value.iter().zip(this.value(&point)).map(|(wanted, f)| wanted - f).collect();
        Self { planted: Some((point, definite)), ..this }
    }

    pub fn value(&self, z: &[f64]) -> Vec<f64> {
        (0..z.len())
            .map(|i| dot(&self.matrix[i], z) + self.bend[i] * z[i].powi(3) + self.offset[i])
            .collect()
    }

    /// Appends a coordinate z ≥ 0 that nothing touches, and returns its index.
    pub fn grow(&mut self, offset: f64) -> usize {
        self.matrix.push(vec![0.0; self.offset.len()]);
        self.matrix.iter_mut().for_each(|row| row.push(0.0));
        self.rows.iter_mut().for_each(|row| row.normal.push(0.0));
        self.planted.iter_mut().for_each(|(point, _)| point.push(0.0));
        self.bend.push(0.0);
        self.bounds.push([0.0, INF]);
        self.offset.push(offset);
        self.offset.len() - 1
    }

    /// Appends a coordinate that touches coordinate j, and that a `reward` holds at its cap of 1.
    pub fn reward(&mut self, j: usize, reward: f64) {
        let k = self.grow(-reward);
        self.bounds[k] = [0.0, 1.0];
        self.planted.iter_mut().for_each(|(point, _)| point[k] = 1.0);
        if self.bounds[j][1] < INF {
            (self.matrix[k][j], self.matrix[j][k]) = (1.0, -1.0);
            self.offset[j] += 1.0;
        } else {
            // That link would let j run until it cancels the reward, so add ½(zⱼ + zₖ)² instead.
            [(k, k), (k, j), (j, k), (j, j)].iter().for_each(|&(a, b)| self.matrix[a][b] += 1.0);
            self.offset[j] -= 1.0 + self.planted.as_ref().map_or(0.0, |(point, _)| point[j]);
        }
    }

    /// Takes every solution away, by a margin between 10⁻⁴ and 1.
    pub fn spoil(&mut self, rng: &mut ChaCha8Rng) {
        let margin = 10f64.powf(rng.random_range(-4.0..0.0));
        let mut normal = vector(rng, self.offset.len(), 0.7, false);
        self.planted = None;
        if !self.rows.is_empty() && rng.random() {
            // A row that contradicts the sum of all the others.
            normal.fill(0.0);
            self.rows
                .iter()
                .flat_map(|row| row.normal.iter().enumerate())
                .for_each(|(j, a)| normal[j] -= a);
            let rhs = -self.rows.iter().map(|row| row.rhs).sum::<f64>() - margin;
            if normal.iter().any(|a| a.abs() > 0.1) {
                return self.rows.push(Row { normal, rhs, equality: false });
            }
        }
        // Two coordinates whose effects cancel, and which together always gain.
        let (cost, stiffness) = (rng.random_range(-1.0..1.0), f64::from(rng.random::<bool>()));
        let pair = [self.grow(cost), self.grow(-cost - margin)];
        for (k, sign) in pair.into_iter().zip([1.0, -1.0]) {
            for (j, a) in normal.iter().enumerate() {
                (self.matrix[k][j], self.matrix[j][k]) = (sign * a, -sign * a);
            }
            (self.matrix[k][pair[0]], self.matrix[k][pair[1]]) =
                (sign * stiffness, -sign * stiffness);
        }
    }

    /// Appends an unrelated problem on a box.
    pub fn join(&mut self, other: Self) {
        let first = self.offset.len();
        other.offset.iter().for_each(|&offset| _ = self.grow(offset));
        for (i, row) in other.matrix.iter().enumerate() {
            self.matrix[first + i][first..].copy_from_slice(row);
        }
        self.bounds[first..].copy_from_slice(&other.bounds);
        self.planted = self
            .planted
            .take()
            .zip(other.planted)
            .map(|(own, other)| ([&own.0[..first], &other.0].concat(), own.1 && other.1));
    }
}

/// Chooses a point for the first block, and a value of F that makes it a solution there.
fn plant_head(rng: &mut ChaCha8Rng, head: Head, point: &mut [f64], value: &mut [f64]) {
    for (i, (z, f)) in point.iter_mut().zip(&mut *value).enumerate() {
        *z = if i == 0 || rng.random() { rng.random_range(0.3..2.0) } else { 0.0 };
        *f = if *z == 0.0 && rng.random_bool(0.8) { rng.random_range(0.1..0.9) } else { 0.0 };
    }
    let (total, length, level) =
        (point.iter().sum::<f64>(), dot(point, point).sqrt(), rng.random_range(0.0..2.0));
    for (z, f) in point.iter_mut().zip(value) {
        (*z, *f) = match head {
            Head::Box => (*z, *f),
            Head::Simplex => (*z / total, *f + level - 1.0),
            Head::L1(weight) => (*z, if *z == 0.0 { weight * *f } else { -weight }),
            Head::Ball(radius) => (*z * radius / length, -level * *z),
        };
    }
}
