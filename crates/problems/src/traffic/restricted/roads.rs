//! The links of a restricted problem, with times that follow every move of flow.

use crate::traffic::delay::Curve;

pub(super) struct Road<C> {
    pub time: f64,
    pub slope: f64,
    pub flow: f64,
    pub curve: C,
}

pub(super) struct Roads<C>(pub Vec<Road<C>>);

impl<C: Curve> Road<C> {
    #[inline(always)]
    pub fn add(&mut self, flow: f64) {
        self.flow += flow;
        (self.time, self.slope) = self.curve.at(self.flow);
    }
}

impl<C: Curve> Roads<C> {
    /// Roads with these curves and flows.
    pub fn new(roads: impl Iterator<Item = (C, f64)>) -> Self {
        let road = |(curve, flow): (C, f64)| {
            let (time, slope) = curve.at(flow);
            Road { time, slope, flow, curve }
        };
        Self(roads.map(road).collect())
    }

    /// The time of these links together, and its slope.
    #[inline(always)]
    pub fn along(&self, links: &[u32]) -> (f64, f64) {
        let roads = links.iter().map(|&link| &self.0[link as usize]);
        roads.fold((0.0, 0.0), |(time, slope), road| (time + road.time, slope + road.slope))
    }

    /// The time saved by leaving the first links for the second, and how fast that falls with the
    /// flow that does so.
    #[inline(always)]
    pub fn saving(&self, [off, on]: [&[u32]; 2]) -> (f64, f64) {
        let (off, on) = (self.along(off), self.along(on));
        (off.0 - on.0, off.1 + on.1)
    }

    #[inline(always)]
    pub fn shift(&mut self, [off, on]: [&[u32]; 2], flow: f64) {
        off.iter().for_each(|&link| self.0[link as usize].add(-flow));
        on.iter().for_each(|&link| self.0[link as usize].add(flow));
    }
}

/// Finds where two paths differ.
#[derive(Default)]
pub(super) struct Difference {
    /// The last visit to each link.
    seen: Vec<u64>,
    visit: u64,
    own: [Vec<u32>; 2],
}

impl Difference {
    pub fn reserve(&mut self, links: usize) {
        self.seen.resize(self.seen.len().max(links), 0);
    }

    /// The links of each path that the other does not have.
    pub fn of(&mut self, [one, other]: [&[u32]; 2]) -> [&[u32]; 2] {
        let Self { seen, visit, own: [first, second] } = self;
        *visit += 2;
        let (in_other, in_one) = (*visit, *visit + 1);
        other.iter().for_each(|&link| seen[link as usize] = in_other);
        let first = keep(one, first, |link| std::mem::replace(&mut seen[link], in_one) != in_other);
        [first, keep(other, second, |link| seen[link] == in_other)]
    }
}

/// A filter without a branch, which would be mispredicted.
fn keep<'a>(
    links: &[u32],
    out: &'a mut Vec<u32>,
    mut test: impl FnMut(usize) -> bool,
) -> &'a [u32] {
    out.resize(out.len().max(links.len()), 0);
    let mut kept = 0;
    for &link in links {
        out[kept] = link;
        kept += usize::from(test(link as usize));
    }
    &out[..kept]
}
