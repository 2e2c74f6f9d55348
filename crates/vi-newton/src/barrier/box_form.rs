//! A polyhedral problem with its [border](crate::border), on a box and in units that suit it. The
//! operator that results is called G.

use std::ops::Range;

use bregman::kernels::{add_scaled, all_finite, clamp, dot, larger, map, norm_of};
use bregman::sets::Bounds;
use bregman::{Require, kernels};
use vi_core::{Blocks, Error, Jacobian, Problem, Scaling};

use crate::border::{Border, penalised};
use crate::linear::{Limits, NEVER, Refusal, Square, System};
use crate::{Step, collect, cost};

parameters! {
    /// A bound this many units away is what people write for infinity, and is left out.
    infinite: f64 = 1e15,
    /// An unknown near 0 is still expected to move by this share of its class's mean size.
    least_size: f64 = 1e-2,
    /// The least length of a point, which others are divided by.
    least_extent: f64 = 1e-150,
}

pub(super) struct BoxForm {
    blocks: Blocks,
    border: Border,
    units: Units,
    /// The sizes that the unknowns are expected to have.
    pub sizes: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// G's Jacobian, and G(x) − Jx if G is affine.
    pub system: System,
    offset: Option<Vec<f64>>,
    /// Scratch for a point of the caller's.
    pub point: Vec<f64>,
}

struct Units {
    /// The caller's units are ours times these, for the unknowns and for G.
    unit: Vec<f64>,
    of_value: Vec<f64>,
    /// The scale of the rows and columns of the matrix, which is 0 for a fixed unknown.
    size: Vec<f64>,
    classes: Vec<(Range<usize>, usize)>,
}

impl Units {
    fn assemble(&self, jacobian: &Jacobian, blocks: &Blocks) -> Square {
        let mut matrix = Square::new(jacobian, [&self.size, &self.size]);
        for (at, [_, l2]) in blocks.penalties() {
            at.clone().for_each(|i| matrix.row_mut(i)[0] += l2 * self.size[i] * self.size[i]);
        }
        matrix
    }
}

/// The signs that would make a matrix of two sides symmetric.
fn signs(jacobian: &Jacobian) -> Option<Vec<f64>> {
    let runs = jacobian.units().classes();
    Some(runs.flat_map(|(at, class)| at.map(move |_| [1.0, -1.0][class % 2])).collect())
}

impl BoxForm {
    /// Maps the problem forward, with its Jacobian at z, which must be finite and within the limits.
    pub fn new(
        problem: &mut Problem<'_>,
        blocks: &Blocks,
        z: &[f64],
        limits: Limits,
    ) -> Result<Result<Self, Refusal>, Error> {
        Require::length("the point", problem.dim(), z.len())?;
        let Some(jacobian) = limits.jacobian(problem, z, blocks)? else { return Ok(Err(NEVER)) };
        let (border, is_affine) = (Border::new(blocks, |_| 1.0)?, problem.linear_part().is_some());
        let mut jacobian = border.around(jacobian)?;
        let mut upper = blocks.bounds().upper().to_vec();
        upper.extend(blocks.simplices().iter().map(|_| f64::INFINITY));
        upper.extend(penalised(blocks).map(|(_, weight)| weight));
        let mut lower = blocks.bounds().lower().to_vec();
        lower.extend(upper[z.len()..].iter().map(|limit| -limit));

        // The tangent of G at z, or for an affine G its exact value where z is fixed and 0 elsewhere.
        let [mut point, mut offset] = [(); 2].map(|()| vec![0.0; lower.len()]);
        let fixed = |i: usize| if lower[i] == upper[i] { lower[i] } else { 0.0 };
        (0..z.len()).for_each(|i| point[i] = if is_affine { fixed(i) } else { z[i] });
        problem.evaluate(&point[..z.len()], &mut offset[..z.len()])?;
        border.rows_at(blocks, |j| point[j], &mut offset[z.len()..]);
        let bounds = Bounds::new(&lower[..], &upper[..])?;
        let Scaling { unit, level, .. } = jacobian.scaling(&point, &offset, &bounds);
        // G will come from the scaled matrix, which must then lose no digit.
        let level = collect([&level], |[x]| if is_affine { x.log2().round().exp2() } else { x });
        let of_value = collect([&unit, &level], |[unit, level]| level / unit * level);
        let rows = [&unit[..], &level, &lower, &upper];
        let size = collect(rows, |[unit, level, l, u]| if l < u { unit / level } else { 0.0 });
        let [lower, upper] = [(&lower, -1.0), (&upper, 1.0)].map(|(ends, sign)| {
            let is_far = |x: f64, size: f64| size > 0.0 && sign * x > PARAMETERS.infinite;
            let end = |x: f64, size: f64| if is_far(x, size) { sign * f64::INFINITY } else { x };
            collect([ends, &unit, &size], |[x, unit, size]| end(x / unit, size))
        });
        let offset = is_affine.then(|| collect([&offset, &of_value], |[g, unit]| g / unit));
        let units = Units { unit, of_value, size, classes: jacobian.units().classes().collect() };
        let system = System::new(units.assemble(&jacobian, blocks), signs(&jacobian), limits);
        let (blocks, sizes, point) = (blocks.clone(), vec![1.0; lower.len()], z.to_vec());
        Ok(system.map(|system| Self {
            blocks,
            border,
            units,
            sizes,
            lower,
            upper,
            system,
            offset,
            point,
        }))
    }

    pub fn is_affine(&self) -> bool {
        self.offset.is_some()
    }

    /// The operations of a step of the path.
    pub fn step_operations(&self) -> f64 {
        let (price, product) = (self.system.price(), self.system.product_operations());
        price.factorise + 2.0 * (price.solve + product) + cost::VECTORS * self.sizes.len() as f64
    }

    /// A step in the component where G, which is `value`, falls most along it, and 0 in the others.
    /// They may drift much faster, but have no part in a proof that there is no solution.
    pub fn steepest_component(&self, step: &[f64], value: &[f64]) -> Vec<f64> {
        let runs = || self.units.classes.iter().map(|(at, class)| (at.clone(), class / 2));
        let mut slopes = vec![0.0; runs().map(|(_, component)| component + 1).max().unwrap_or(0)];
        runs().for_each(|(at, component)| slopes[component] += dot(&step[at.clone()], &value[at]));
        let (steepest, mut part) = (kernels::minimum(&slopes), step.to_vec());
        runs().filter(|run| slopes[run.1] != steepest).for_each(|(at, _)| part[at].fill(0.0));
        part
    }

    /// The length of x, in the weights that go with the system's.
    pub fn extent(&self, x: &[f64]) -> f64 {
        norm_of([x, &self.system.weights], |[x, w]| x / w).max(PARAMETERS.least_extent)
    }

    /// Suits the regularisation to our units alone.
    pub fn expect_unit_sizes(&mut self) {
        self.sizes.fill(1.0);
        self.system.expect(&self.sizes);
    }

    /// Suits it to x, whose sizes tell more than any guess from the data.
    pub fn expect_sizes_of(&mut self, x: &[f64]) {
        let (sizes, runs) = (&mut self.sizes, &self.units.classes);
        map(sizes, [x, &self.lower, &self.upper], |[x, l, u]| {
            let slack = kernels::smaller(x - l, u - x);
            if slack < f64::INFINITY { slack.abs().min(larger(x.abs(), 1.0)) } else { x.abs() }
        });
        let mut sums = vec![[0.0; 2]; runs.iter().map(|run| run.1 + 1).max().unwrap_or(0)];
        for (at, class) in runs {
            let [sum, count] = sums[*class];
            sums[*class] = [sum + kernels::total(&sizes[at.clone()]), count + at.len() as f64];
        }
        // An unknown that is near 0 must still be able to move as the others of its class do.
        for (at, [sum, count]) in runs.iter().map(|(at, class)| (at.clone(), sums[*class])) {
            let least = if sum > 0.0 { PARAMETERS.least_size * sum / count } else { 1.0 };
            sizes[at].iter_mut().for_each(|size| *size += least);
        }
        self.system.expect(sizes);
    }

    /// The unknowns of the caller's z, with the further ones at what suits F there.
    pub fn forward(&mut self, problem: &mut Problem<'_>, z: &[f64]) -> Result<Vec<f64>, Error> {
        Require::length("the point", self.point.len(), z.len())?;
        let (mut x, value) = (z.to_vec(), &mut self.point);
        if self.border.0.rows() > 0 {
            problem.evaluate(z, value)?;
        }
        let level = |at: &Range<usize>| dot(&z[at.clone()], &value[at.clone()]);
        x.extend(self.blocks.simplices().iter().map(|(at, total)| -level(at) / total));
        let slope = |(j, w): (usize, f64)| {
            if z[j] == 0.0 { clamp(-value[j], -w, w) } else { w.copysign(z[j]) }
        };
        x.extend(penalised(&self.blocks).map(slope));
        Ok(collect([&x, &self.units.unit], |[x, unit]| x / unit))
    }

    /// Maps a direction back into `point`, or a point, which is then in the domain of g.
    pub fn back(&mut self, x: &[f64], kind: Step) {
        let own = ..self.point.len();
        map(&mut self.point, [&x[own], &self.units.unit[own]], |[x, unit]| x * unit);
        if kind == Step::Point {
            self.blocks.restore(&mut self.point);
        }
    }

    /// Restores the totals of the simplices.
    pub fn normalise(&mut self, x: &mut [f64]) {
        self.back(x, Step::Point);
        let in_simplices = self.blocks.simplices().iter().flat_map(|(at, _)| at.clone());
        in_simplices.for_each(|i| x[i] = self.point[i] / self.units.unit[i]);
    }
}

/// G, which is the form of a problem together with its F.
pub(super) struct Operator<'s, 'a> {
    pub form: &'s mut BoxForm,
    pub problem: &'s mut Problem<'a>,
}

impl Operator<'_, '_> {
    /// `out` = G(x). Says whether that is finite. Only an affine G can be had outside the box.
    pub fn evaluate(&mut self, x: &[f64], out: &mut [f64]) -> Result<bool, Error> {
        if let Some(offset) = &self.form.offset {
            self.form.system.product(x, out);
            add_scaled(out, 1.0, offset);
            return Ok(all_finite(out));
        }
        self.form.back(x, Step::Point);
        let BoxForm { blocks, border, point, units: Units { unit, of_value, .. }, .. } = &self.form;
        let own = point.len();
        self.problem.evaluate(point, &mut out[..own])?;
        border.rows_at(blocks, |j| x[j] * unit[j], &mut out[own..]);
        border.0.for_each_entry(|k, j, _| out[j] += x[own + k] * unit[own + k]);
        for (at, [_, l2]) in blocks.penalties() {
            add_scaled(&mut out[at.clone()], *l2, &point[at.clone()]);
        }
        out.iter_mut().zip(of_value).for_each(|(out, unit)| *out /= unit);
        Ok(all_finite(out))
    }

    /// Brings the Jacobian up to date at x, and says whether it could.
    pub fn linearise(&mut self, x: &[f64]) -> Result<bool, Error> {
        if self.form.is_affine() {
            return Ok(true);
        }
        self.form.back(x, Step::Point);
        let BoxForm { blocks, border, point, units, system, .. } = self.form;
        let Some(jacobian) = self.problem.jacobian(point, blocks)? else { return Ok(false) };
        let jacobian = border.around(jacobian)?;
        Ok(system.refill(units.assemble(&jacobian, blocks), || signs(&jacobian)).is_ok())
    }
}
