//! The data D of each row, and how far the terms T have outgrown it.
//!
//! A point that runs off to infinity has huge terms, beside which any residual is small. So the
//! terms are compared with the problem's own numbers, class by class, in balanced units.

use std::ops::Range;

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

/// The largest of each number over a class, in balanced units.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Class {
    /// Of the loads that drive the point from the reference point, and the work of those that resist.
    load: f64,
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
    /// D, and the part of it that rounding must not hide.
    fn data(self, other: Self) -> [f64; 2] {
        // Case "a forbidding cost just met": one that resists counts as far as it is overcome.
        let [load, other_load] = [self, other].map(|x| x.load.max(x.resistance / x.distance));
        // Case "dust on the right-hand side": the other side may be sized by its own load alone.
        let other_size = if other.stiffness > 0.0 { other_load / other.stiffness } else { 0.0 };
        // Case "flows at capacity": or by its bounds.
        let other_size = other_size.max(other.size).max(other.bound);
        let data = load.max(other_size).max(self.stiffness * self.size.max(other_load));
        // Case "a gentle slope": a runaway's residual is the slope along its way, however small.
        let slope = (self.work.abs() + other.work.abs()) / self.distance;
        [data, data.min(slope).max(LEAST_SLOPE * data)]
    }

    fn growth(self, other: Self) -> f64 {
        let [data, resolved] = self.data(other);
        if data > 0.0 { self.terms / resolved } else { 0.0 }
    }
}

/// Without units, the multipliers are the other side.
fn runs(
    units: &Option<Units>,
    own: usize,
    dim: usize,
) -> impl Iterator<Item = (Range<usize>, usize)> {
    let sides = [(0..own, 0), (own..dim, 1)].into_iter().filter(|_| units.is_none());
    units.iter().flat_map(Units::classes).chain(sides)
}

impl Certifier {
    fn measure_classes(&mut self, own: usize, z: &[f64]) {
        let Self { units, terms, classes, blocks, load, free, .. } = self;
        let (bounds, origin) = (blocks.bounds(), &self.reference.point);
        classes.clear();
        classes.resize(units.as_ref().map_or(2, Units::count), Class::default());
        for (at, class) in runs(units, own, z.len()) {
            let mut most = classes[class];
            for i in at {
                let (lower, upper) = (bounds.lower()[i], bounds.upper()[i]);
                let (way, fixed) = (z[i] - origin[i], smaller(z[i].abs(), origin[i].abs()));
                let size = units.as_ref().map_or(terms.extent[i], |units| units.size()[i]);
                most.load =
                    larger(unbalanced([origin[i], load[i], lower, upper]) * size, most.load);
                most.resistance = larger((way * load[i]).abs(), most.resistance);
                most.terms = larger(free[i] * terms.changing[i] * size, most.terms);
                most.work += way * load[i];
                if let Some(units) = &*units {
                    let (level, is_on_bound) =
                        (z[i].abs() / size, (z[i] == lower) | (z[i] == upper));
                    most.level = larger(level, most.level);
                    most.size = larger(fixed / size, most.size);
                    most.bound = larger(f64::from(is_on_bound) * level, most.bound);
                    most.distance = larger(way.abs() / size, most.distance);
                    most.stiffness = larger(units.rows[i][0], most.stiffness);
                } else {
                    // Cases "a large closure": with no units, all that can be compared is work.
                    most.load = larger(fixed * terms.changing[i], most.load);
                    (most.size, most.distance) = (most.work.abs(), 1.0);
                }
            }
            classes[class] = most;
        }
    }

    /// Sets each row's allowances.
    pub(super) fn weigh(&mut self, problem: &Problem<'_>, z: &[f64], value: &[f64]) {
        let own = problem.own_dim();
        self.measure_classes(own, z);
        let Self { units, terms, classes, scale, rounded, hidden, .. } = self;

        self.growth = 0.0;
        for (at, class) in runs(units, own, z.len()) {
            let (this, other) = (classes[class], classes[class ^ 1]);
            let growth = this.growth(other).max(other.growth(this));
            let discount = smaller(ORDINARY_GROWTH / growth, 1.0);
            let [data, resolved] = this.data(other).map(|x| if x > 0.0 { x } else { f64::MAX });
            let usual_terms = this.terms.max(RESOLVED_TERMS * data);
            self.growth = self.growth.max(growth);
            for i in at {
                let size = units.as_ref().map_or(terms.extent[i], |units| units.size()[i]);
                // Case "terms that vanish". Of a nonlinear F, only a row that is 0 at the origin can.
                let may_vanish = self.is_affine || i >= own || self.reference.value[i] == 0.0;
                let floor = match &*units {
                    Some(units) if may_vanish => {
                        let [within, across] = units.rows[i];
                        smaller(within * this.level + across * other.level, data) / size
                    }
                    _ => 0.0,
                };
                (scale[i], rounded[i]) = (discount * terms.changing[i], terms.all[i] + floor);
                let rounding = |terms: f64| ROUNDING * self.free[i] * terms * size;
                // Case "multipliers that outgrow an offset": what cancels must not hide the terms.
                let cancelled =
                    rounding(terms.all[i] - value[i].abs()) / (RESOLVED_TERMS * usual_terms);
                let excess = larger(cancelled, rounding(terms.all[i]) / (RESOLVED * resolved));
                hidden[i] = if excess > 1.0 { share(RESOLVED * excess, 1.0) } else { 0.0 };
            }
        }
    }
}
