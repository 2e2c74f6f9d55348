//! The data D of each row, and how far the terms T have outgrown it.
//!
//! A point that runs off to infinity has huge terms, beside which any residual is small. So the
//! terms are compared with the problem's own numbers, class by class, in balanced units.

use std::ops::Range;

use bregman::kernels::parallel::{max, sum, sweep};
use bregman::kernels::{larger, smaller};

use super::{Certifier, ROUNDING, share, unbalanced};
use crate::{Problem, Units};

/// The growth up to which terms count in full.
pub(super) const ORDINARY_GROWTH: f64 = 100.0;
/// The share of the data that rounding may hide, and of the terms, which count as that share of it.
const RESOLVED: f64 = 1e-4;
const RESOLVED_TERMS: f64 = 1e-6;
/// The least slope that is told from none, as a share of the data.
const LEAST_SLOPE: f64 = 1e-3;
/// Growth is measured by at most this many times the data that drives the point.
const DRIVEN: f64 = 10.0;
/// Below this share of all the data, that is what rounding left of 0.
const DUST: f64 = 1e-14;

/// The largest of each number over a class, in balanced units.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Class {
    /// Of the loads that drive the point from the reference point, and the work of those that resist.
    drive: f64,
    resistance: f64,
    terms: f64,
    /// Of all the coordinates, of the part that the reference point has, and of those on a bound.
    level: f64,
    size: f64,
    bound: f64,
    stiffness: f64,
    /// Of the way from the reference point, and the loads' work along it.
    distance: f64,
    work: f64,
}

impl Class {
    /// D, the part of it that drives the point, and the share that the slope along the way has.
    fn data(self, other: Self) -> [f64; 3] {
        // Case "dust on the right-hand side": the other side may be sized by its own load alone.
        // Case "a side with hardly any stiffness": but that counts only as far as it has got.
        let of = |load: f64, other_load: f64| {
            let other_size = if other.stiffness > 0.0 { other_load / other.stiffness } else { 0.0 };
            let other_size = other_size.min(other.level).max(other.size);
            load.max(other_size).max(self.stiffness * self.size.max(other_load))
        };
        // Case "a forbidding cost just met": one that resists counts as far as it is overcome.
        let [load, other_load] = [self, other].map(|x| x.drive.max(x.resistance / x.distance));
        // Case "flows at capacity": the other side's bounds count too.
        let [driving, data] = [of(self.drive, other.drive), of(load, other_load).max(other.bound)]
            .map(|x| if x > 0.0 { x } else { f64::MAX });
        // Case "a gentle slope": a runaway's residual is the slope along its way, however small.
        let slope = (self.work.abs() + other.work.abs()) / self.distance / data;
        [data, driving, larger(smaller(slope, 1.0), LEAST_SLOPE)]
    }
}

/// The runs of each class. Without units, the multipliers `mu` are the other side.
fn runs(units: &Option<Units>, mu: Range<usize>) -> impl Iterator<Item = (Range<usize>, usize)> {
    let sides = [(0..mu.start, 0), (mu, 1)].into_iter().filter(|_| units.is_none());
    units.iter().flat_map(Units::classes).chain(sides)
}

impl Certifier {
    fn measure_classes(&mut self, own: usize, z: &[f64], value: &[f64]) {
        let Self { units, terms, classes, blocks, free, reference, residual, .. } = self;
        let (lower, upper) = (blocks.bounds().lower(), blocks.bounds().upper());
        classes.clear();
        classes.resize(units.as_ref().map_or(2, Units::count), Class::default());
        let size = units.as_ref().map_or(&terms.extent[..], Units::size);
        let (x0, f0, load) = (&reference.point, &reference.value, &residual.input);
        let rows = [z, x0, load, size, lower, upper, &terms.changing, free, value, f0];
        for (at, class) in runs(units, own..z.len()) {
            let [z, x0, load, s, l, u, terms, free, f, f0] = rows.map(|x| &x[at.clone()]);
            let (most, fixed) = (&mut classes[class], |z: f64, x0: f64| smaller(z.abs(), x0.abs()));
            let drive = max([x0, load, l, u, s], |[x0, f, l, u, s]| unbalanced([x0, f, l, u]) * s);
            let resistance = max([z, x0, load], |[z, x0, f]| ((z - x0) * f).abs());
            most.drive = most.drive.max(drive);
            most.resistance = most.resistance.max(resistance);
            most.terms = most.terms.max(max([free, terms, s], |[free, terms, s]| free * terms * s));
            most.work += sum([z, x0, load], |[z, x0, load]| (z - x0) * load);
            let Some(units) = &*units else {
                // Cases "a large closure": with no units, all that can be compared is work.
                most.drive = most.drive.max(max([z, x0, terms], |[z, x0, t]| fixed(z, x0) * t));
                (most.size, most.distance) = (most.work.abs(), 1.0);
                continue;
            };
            for (i, [within, _]) in units.rows[at].iter().enumerate() {
                let (level, is_on_bound) = (z[i].abs() / s[i], (z[i] == l[i]) | (z[i] == u[i]));
                most.level = larger(level, most.level);
                most.size = larger(fixed(z[i], x0[i]) / s[i], most.size);
                most.bound = larger(f64::from(is_on_bound) * level, most.bound);
                most.distance = larger((z[i] - x0[i]).abs() / s[i], most.distance);
                most.stiffness = larger(*within, most.stiffness);
            }
            // Case "a price that a bound cancels": what is held there shifts the other side's loads.
            classes[class ^ 1].work += sum([z, x0, f, f0, free], |[z, x0, f, f0, free]| {
                f64::from(z != 0.0) * (1.0 - free) * (z - x0) * (f0 - f)
            });
        }
    }

    /// Sets each row's allowances, and adds its floor to its terms. The residual's input is the load.
    pub(super) fn weigh(&mut self, problem: &Problem<'_>, z: &[f64], value: &[f64]) {
        let own = problem.own_dim();
        self.measure_classes(own, z, value);
        let Self { units, terms, classes, scale, hidden, .. } = self;
        let size = units.as_ref().map_or(&terms.extent[..], Units::size);
        self.growth = 0.0;
        for (at, class) in runs(units, own..z.len()) {
            let (this, other) = (classes[class], classes[class ^ 1]);
            let [data, driving, slope] = this.data(other);
            let [other_data, other_driving, other_slope] = other.data(this);
            // Case "a slope lost in rounding": it may be the other side that runs.
            let slope = smaller(slope, other_slope);
            // Case "a forbidding cost overcome": what only stops a point must not hide what drives it.
            let growth_of = |side: Class, data: f64, driving: f64| {
                // Case "nothing drives the costs": then they are all the data that there is.
                let most = if side.drive > DUST * data { DRIVEN * driving } else { data };
                side.terms / smaller(most, slope * data)
            };
            let growth =
                growth_of(this, data, driving).max(growth_of(other, other_data, other_driving));
            // Case "overcome on both sides": on one alone, what drives may be dust.
            let overcome = smaller(this.terms / driving, other.terms / other_driving);
            let resolved = smaller(this.terms / overcome, slope * data);
            let discount = smaller(ORDINARY_GROWTH / growth, 1.0);
            let usual_terms = this.terms.max(RESOLVED_TERMS * data);
            self.growth = self.growth.max(growth);
            sweep(
                [&terms.changing, &terms.all, value, &self.free, size].map(|x| &x[at.clone()]),
                [&mut *scale, hidden].map(|x| &mut x[at.clone()]),
                #[inline(always)]
                |[changing, all, f, free, s], out| {
                    let rounding = |terms: f64| ROUNDING * free * terms * s;
                    // Case "multipliers that outgrow an offset": what cancels must not hide the terms.
                    let cancelled = rounding(all - f.abs()) / (RESOLVED_TERMS * usual_terms);
                    let excess = larger(cancelled, rounding(all) / (RESOLVED * resolved));
                    let hidden = if excess > 1.0 { share(RESOLVED * excess, 1.0) } else { 0.0 };
                    *out = [discount * changing, hidden];
                    []
                },
            );
            // Case "terms that vanish". Of a nonlinear F, only a row that is 0 at the origin can.
            let Some(units) = &*units else { continue };
            // Case "a flat root": its Jacobian at the origin may promise terms that are not there.
            let level = if self.is_affine { this.level } else { this.level.min(this.terms) };
            for i in at.filter(|&i| self.is_affine || self.reference.value[i] == 0.0) {
                let [within, across] = units.rows[i];
                terms.all[i] += smaller(within * level + across * other.level, data) / size[i];
            }
        }
    }
}
