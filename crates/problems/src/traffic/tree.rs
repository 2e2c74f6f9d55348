//! The paths from one origin, stored once where they begin alike.

use super::shortest::NONE;

/// The step at which every path begins. It has no link.
pub(super) const ROOT: u32 = 0;

/// A link, after the step before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Step {
    pub before: u32,
    pub link: u32,
}

/// A prefix tree. A path is known by its last step, and each step comes after the one before it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Tree {
    pub steps: Vec<Step>,
}

impl Default for Tree {
    fn default() -> Self {
        Self { steps: vec![Step { before: ROOT, link: NONE }] }
    }
}

impl Tree {
    /// The last step that two paths share.
    pub fn fork(&self, mut one: u32, mut other: u32) -> u32 {
        while one != other {
            (one, other) = (one.min(other), self.steps[one.max(other) as usize].before);
        }
        one
    }

    /// Shortens paths for as long as they all end in the same link.
    pub fn drop_common_tail(&self, ends: &mut [u32]) {
        let step = |end: u32| self.steps[end as usize];
        while ends[0] != ROOT && ends[1..].iter().all(|&end| step(end).link == step(ends[0]).link) {
            ends.iter_mut().for_each(|end| *end = step(*end).before);
        }
    }

    /// The links of a path, from its last step back to an earlier one.
    pub fn links_back(&self, mut last: u32, until: u32) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let step = (last != until).then(|| self.steps[last as usize])?;
            last = step.before;
            Some(step.link)
        })
    }

    /// The cost of the path that ends at each step.
    pub fn costs(&self, link_cost: &[f64], costs: &mut Vec<f64>) {
        costs.resize(costs.len().max(self.steps.len()), 0.0);
        costs[ROOT as usize] = 0.0;
        for (at, step) in self.steps.iter().enumerate().skip(1) {
            costs[at] = costs[step.before as usize] + link_cost[step.link as usize];
        }
    }

    /// Adds the flows that end at each step to the links, and leaves in their place the flows that
    /// pass through it. Returns how many steps have none.
    pub fn load(&self, flows: &mut [f64], link_flow: &mut [f64]) -> usize {
        let mut unused = 0;
        for (at, step) in self.steps.iter().enumerate().skip(1).rev() {
            let flow = flows[at];
            link_flow[step.link as usize] += flow;
            flows[step.before as usize] += flow;
            unused += usize::from(flow == 0.0);
        }
        unused
    }

    /// Drops the steps that no flow passes through, and gives the new number of each of the rest.
    pub fn prune(&mut self, flows: &[f64], renumbered: &mut Vec<u32>) {
        renumbered.resize(self.steps.len(), ROOT);
        let mut kept = 1;
        for at in 1..self.steps.len() {
            let Step { before, link } = self.steps[at];
            self.steps[kept] = Step { before: renumbered[before as usize], link };
            renumbered[at] = kept as u32;
            kept += usize::from(flows[at] != 0.0);
        }
        self.steps.truncate(kept);
    }
}

/// Finds the steps that follow a step, so that a tree can grow without repeating itself.
#[derive(Default)]
pub(super) struct Branches {
    /// For each step, the last of those that follow it, and the one before it among its siblings.
    family: Vec<[u32; 2]>,
}

impl Branches {
    pub fn index(&mut self, tree: &Tree) {
        self.family.clear();
        self.family.resize(tree.steps.len(), [NONE; 2]);
        for (at, step) in tree.steps.iter().enumerate().skip(1) {
            let child = &mut self.family[step.before as usize][0];
            self.family[at][1] = std::mem::replace(child, at as u32);
        }
    }

    /// The step along `link` after the step `before`, which is added if it is new.
    #[inline]
    pub fn follow(&mut self, tree: &mut Tree, before: u32, link: u32) -> u32 {
        let youngest = self.family[before as usize][0];
        let mut child = youngest;
        while child != NONE {
            if tree.steps[child as usize].link == link {
                return child;
            }
            child = self.family[child as usize][1];
        }
        let added = tree.steps.len() as u32;
        tree.steps.push(Step { before, link });
        self.family.push([NONE, youngest]);
        self.family[before as usize][0] = added;
        added
    }
}
