//! How large each class of coordinates is, which the matrix alone cannot tell.

use bregman::sets::Bounds;

use super::{INFINITE, Units, power_of_two, quantile};

/// Units in which both the matrix and the expected solution have entries of about 1.
///
/// Coordinate i is measured in `unit[i]`, and Fᵢ in `level[i]²/unit[i]`. So the matrix is scaled on
/// both sides by `unit/level`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scaling {
    /// Powers of two, so that a bound in these units is exact.
    pub unit: Vec<f64>,
    /// The same throughout a component.
    pub level: Vec<f64>,
    /// `unit/level`, before the unit was rounded.
    #[doc(hidden)]
    pub size: Vec<f64>,
}

impl Units {
    /// A quantile of the positive numbers that `each` gives for the coordinates of each class.
    fn by_class(&self, share: f64, each: impl Iterator<Item = (u32, f64)>) -> Vec<f64> {
        let each: Vec<_> = each.filter(|&(_, x)| x > 0.0 && x < f64::INFINITY).collect();
        let mut ends = vec![0; self.classes + 1];
        each.iter().for_each(|&(class, _)| ends[class as usize + 1] += 1);
        (0..self.classes).for_each(|class| ends[class + 1] += ends[class]);
        let (mut sorted, mut next) = (vec![0.0; each.len()], ends.clone());
        for (class, x) in each {
            sorted[next[class as usize]] = x;
            next[class as usize] += 1;
        }
        ends.windows(2).map(|at| quantile(&mut sorted[at[0]..at[1]], share)).collect()
    }

    /// The units for a problem on a box, where F is `load` at the point of the box nearest 0.
    /// What is missing from `load` or `bounds` is left out of account.
    pub(crate) fn scaling(&self, load: &[f64], bounds: &Bounds) -> Scaling {
        let ends = bounds.lower().iter().zip(bounds.upper());
        let rows = || {
            load.iter().zip(ends.clone()).zip(0..self.size.len()).map(|((&load, (&l, &u)), i)| {
                let base = 0f64.clamp(l, u);
                let held = if load > 0.0 { base == l } else { base == u };
                // People write 10²⁰ for no limit, and a solution must not be expected out there.
                let unless_far = |limit: f64| if limit < INFINITE { limit } else { 0.0 };
                let load = if held { unless_far(load.abs()) } else { load.abs() };
                (
                    self.class[i],
                    load * self.size[i],
                    held,
                    unless_far((u - base).max(base - l)) / self.size[i],
                )
            })
        };
        let each = || self.class.iter().copied();
        let stiffness = self.by_class(0.5, each().zip(self.sums.iter().map(|sums| sums[0])));
        let coupled = self.by_class(1.0, each().zip(self.sums.iter().map(|sums| sums[1])));
        let usual_size = self.by_class(0.5, each().zip(self.size.iter().copied()));

        // A bound limits its coordinate as a slack constraint of the other side would.
        let loads = |held: bool| rows().filter(move |row| row.2 == held).map(|row| (row.0, row.1));
        let limits = || loads(true).chain(rows().map(|row| (row.0 ^ 1, row.3)));
        // Rounding leaves dust where 0 was meant. Only the caller's own units can tell it from a
        // true load beside a huge one.
        let largest = self.by_class(1.0, limits().chain(loads(false)));
        let real = |&(class, load): &(u32, f64)| {
            load > 1e-10 * largest[class as usize] || load * usual_size[class as usize ^ 1] > 1e-11
        };
        // A load that no bound holds back must be met, however large. One that is held may be a
        // huge cost that forbids a choice, and a bound may be far off, so those count for less.
        let driving = self.by_class(1.0, loads(false).filter(real));
        let [least, usual] = [0.0, 0.5].map(|share| self.by_class(share, limits().filter(real)));
        let force = |class: usize| {
            let sure = if driving[class] > 0.0 { driving[class] } else { least[class] };
            if sure > 0.0 { sure * (usual[class] / sure).clamp(1.0, 1e4).sqrt() } else { 0.0 }
        };
        let (mut gauge, mut level) = (vec![1.0; self.classes], vec![1.0; self.classes]);
        for pair in (0..self.classes).step_by(2).map(|first| [first, first + 1]) {
            // The loads of one side set the size of the other, which must also match its stiffness.
            let first =
                pair.map(|class| match [force(class ^ 1), force(class) / stiffness[class]] {
                    [limit, own]
                        if driving[class ^ 1] == 0.0
                            && own.is_normal()
                            && (own < limit || limit == 0.0) =>
                    {
                        own
                    }
                    [other, _] => other,
                });
            let [a, b] = [0, 1].map(|k| first[k].max(stiffness[pair[1 - k]] * first[1 - k]));
            let sizes =
                if coupled[pair[0]] > 0.0 && a > 0.0 && b > 0.0 { [a, b] } else { [a.max(b); 2] };
            if sizes[0] > 0.0 {
                let roots = sizes.map(f64::sqrt);
                (gauge[pair[0]], gauge[pair[1]]) = (roots[0] / roots[1], roots[1] / roots[0]);
                pair.iter().for_each(|&class| level[class] = roots[0] * roots[1]);
            }
        }

        let limited = |x: f64| x.clamp(1e-150, 1e150);
        let size = each().zip(&self.sums).zip(&self.size).map(|((class, [own, other]), size)| {
            let gauge = gauge[class as usize];
            limited(size * gauge / (own * gauge * gauge + other).max(1.0).sqrt())
        });
        let size: Vec<f64> = size.collect();
        let level: Vec<f64> = each().map(|class| limited(level[class as usize])).collect();
        let unit = size.iter().zip(&level).map(|(size, level)| power_of_two(size * level));
        Scaling { unit: unit.collect(), level, size }
    }
}
