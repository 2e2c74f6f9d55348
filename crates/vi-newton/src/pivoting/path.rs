//! One proximal-point step, by following a path of solutions.
//!
//! The start z₀ solves the problem with the operator F(z) + E(z − z₀) − (1 − s)r exactly at s = 0,
//! for the right residual r. E is a small positive diagonal, so each s has one solution, which is
//! piecewise linear in s. At each kink one coordinate joins the face or leaves it. At s = 1 the
//! residual is gone.

use bregman::kernels::{add_scaled, all_finite, larger, map, maximum, minimum, sum, sweep, total};
use bregman::sets::Bounds;
use vi_core::{Blocks, Error, Jacobian, dither};

use super::face::Face;
use crate::border::Border;
use crate::cost::{self, Price};
use crate::{Step, Work, collect};

/// Unequal margins of this share of the residual keep two kinks from falling on the same s.
const MARGIN: f64 = 1e-3;

/// The unknowns are the coordinates, and then a multiplier for each simplex.
pub(super) struct Path {
    matrix: Jacobian,
    /// E, which is 0 for a multiplier.
    proximal: Vec<f64>,
    face: Option<Face>,
    pub point: Vec<f64>,
    /// +1 at a lower bound, −1 at an upper one, and 0 on the face.
    side: Vec<f64>,
    /// The reaction that holds each coordinate at its bound.
    slack: Vec<f64>,
    /// −r, and then what each simplex lacks of its total.
    rhs: Vec<f64>,
    direction: Vec<f64>,
    /// The rate of each reaction, and how far s can go before each coordinate has a kink.
    rates: [Vec<f64>; 2],
    /// 1 − s, and the last pivot.
    pub left: f64,
    last: Option<usize>,
}

impl Path {
    pub fn new(
        blocks: &Blocks,
        matrix: Jacobian,
        magnitudes: &[f64],
        weight: f64,
        point: &[f64],
    ) -> Result<Self, Error> {
        let matrix = Border::new(blocks, |at| maximum(&magnitudes[at]))?.around(matrix)?;
        let [mut proximal, rhs, direction, image] = [(); 4].map(|()| vec![0.0; matrix.dim()]);
        map(&mut proximal[..point.len()], [magnitudes], |[size]| weight * size);
        let rows = [point, blocks.bounds().lower(), blocks.bounds().upper()];
        let side = collect(rows, |[z, l, u]| if z <= l { 1.0 } else { -f64::from(z >= u) });
        let [point, slack, lengths] = [(); 3].map(|()| point.to_vec());
        let (face, rates, left, last) = (None, [image, lengths], 1.0, None);
        Ok(Self { matrix, proximal, face, point, side, slack, rhs, direction, rates, left, last })
    }

    /// Sets s = 0 at a point that lies on the present face, and returns the size of its residual.
    pub fn begin(&mut self, blocks: &Blocks, point: &[f64], value: &[f64]) -> f64 {
        let dim = self.point.len();
        self.point.copy_from_slice(point);
        self.slack.copy_from_slice(value);
        for (k, (at, wanted)) in blocks.simplices().iter().enumerate() {
            let free = at.clone().filter(|&i| self.side[i] == 0.0);
            let level = free.clone().map(|i| self.slack[i]).sum::<f64>() / free.count() as f64;
            self.slack[at.clone()].iter_mut().for_each(|slack| *slack -= level);
            let lack = wanted - total(&self.point[at.clone()]);
            self.rhs[dim + k] = self.matrix.entry(dim + k, at.start) * lack;
        }

        // The root of E makes the rows' units alike.
        let rows = [&self.side, &self.slack, &self.proximal[..dim]];
        let violation = sum(rows, |[side, f, e]| f64::from(side * f <= 0.0) * f.abs() / e.sqrt());
        for (i, (slack, side)) in self.slack.iter_mut().zip(&self.side).enumerate() {
            let margin = MARGIN * violation / dim as f64 * self.proximal[i].sqrt();
            let held = side * (slack.abs() + margin * dither(i, 0).abs());
            self.rhs[i] = held - *slack;
            *slack = held;
        }
        (self.left, self.last) = (1.0, None);
        self.face.iter_mut().for_each(|face| face.particular.clear());
        violation
    }

    #[inline(always)]
    fn entry(&self, i: usize, j: usize) -> f64 {
        self.matrix.entry(i, j) + if i == j { self.proximal[i] } else { 0.0 }
    }

    /// Goes on to the next kink, with one product. It is done if rounding has spoilt the equations.
    pub fn pivot(&mut self, bounds: &Bounds, work: &mut Work) -> Step {
        let dim = self.point.len();
        let mut face = self.face.take().filter(|face| !face.is_worn()).unwrap_or_else(|| {
            let free = |&k: &usize| self.side.get(k).is_none_or(|&side| side == 0.0);
            let base: Vec<usize> = (0..self.rhs.len()).filter(free).collect();
            work.operations += Price::dense(base.len(), false).factorise;
            work.factorisations += 1;
            Face::new(base, |i, j| self.entry(i, j))
        });
        *work = work.plus(Work::new(cost::pivot(face.base.len(), dim), 1.0));
        face.solve(&self.rhs, &mut self.direction);
        if !all_finite(&self.direction) {
            return Step::Done;
        }
        self.matrix.product(&self.direction, &mut self.rates[0]);
        add_scaled(&mut self.rates[0], -1.0, &self.rhs);
        let (length, blocking) = self.ratio_test(bounds);
        add_scaled(&mut self.point, length, &self.direction[..dim]);
        sweep([&self.rates[0][..dim], &self.side], [&mut self.slack], |[rate, side], [slack]| {
            *slack += length * rate * side.abs();
            []
        });
        self.left -= length;
        if let Some(i) = blocking {
            self.slack[i] = 0.0;
            (self.side[i], self.point[i]) = match self.direction[i] {
                _ if self.side[i] != 0.0 => (0.0, self.point[i]),
                d if d < 0.0 => (1.0, bounds.lower()[i]),
                _ => (-1.0, bounds.upper()[i]),
            };
            face.toggle(i, |i, j| self.entry(i, j));
        }
        (self.face, self.last) = (Some(face), blocking);
        if blocking.is_some() { Step::Working } else { Step::Point }
    }

    /// How far s can go before a coordinate reaches its bound, or its bound lets go of it.
    fn ratio_test(&mut self, bounds: &Bounds) -> (f64, Option<usize>) {
        let Self { side, slack, point, direction, rates: [image, lengths], .. } = self;
        let [rate, direction] = [image, direction].map(|x| &x[..point.len()]);
        map(
            lengths,
            [side, slack, rate, point, direction, bounds.lower(), bounds.upper()],
            #[inline(always)]
            |[side, slack, rate, z, d, l, u]| {
                let room = if d < 0.0 { z - l } else { u - z };
                let distance = if side != 0.0 { side * slack } else { room };
                let speed = if side != 0.0 { -side * rate } else { d.abs() };
                if (speed > 0.0) & (l < u) { larger(0.0, distance) / speed } else { f64::INFINITY }
            },
        );
        // Only rounding can make the last pivot turn straight back.
        if let Some(i) = self.last.filter(|&i| lengths[i] == 0.0) {
            lengths[i] = f64::INFINITY;
        }
        match minimum(lengths) {
            least if least < self.left => (least, lengths.iter().position(|&x| x == least)),
            _ => (self.left, None),
        }
    }
}
