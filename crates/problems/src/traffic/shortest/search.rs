//! A search from several origins at once, each in its own lane of a vector.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bregman::kernels::{Isa, smaller};

use super::{Hierarchy, NONE, Weights};

pub(in crate::traffic) const LANES: usize = 8;

/// For each origin, the cost of reaching a vertex and the last arc on the way.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Label {
    cost: [f64; LANES],
    /// As wide as a cost, so that one comparison selects both.
    arc: [u64; LANES],
}

impl Label {
    const UNREACHED: Self = Self { cost: [f64::INFINITY; LANES], arc: [NONE as u64; LANES] };

    #[inline(always)]
    fn relax(&mut self, from: &[f64; LANES], weight: f64, arc: usize) {
        let Self { cost, arc: last } = *self;
        let offer = from.map(|from| from + weight);
        self.arc = std::array::from_fn(|k| if offer[k] < cost[k] { arc as u64 } else { last[k] });
        self.cost = std::array::from_fn(|k| smaller(offer[k], cost[k]));
    }
}

/// One thread's room for searching.
pub(in crate::traffic) struct Search {
    labels: Vec<Label>,
    /// Whether the climb reached a vertex. If not, its label is left from an earlier search.
    reached: Vec<bool>,
    /// The vertices of the core to scan, by the bits of the least cost that fell at each.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    /// That cost for each vertex of the core, or infinity if it need not be scanned.
    fallen: Vec<f64>,
}

impl Search {
    pub fn new(hierarchy: &Hierarchy) -> Self {
        let count = hierarchy.vertex_count();
        Self {
            labels: vec![Label::UNREACHED; count],
            reached: vec![false; count],
            queue: BinaryHeap::new(),
            fallen: vec![f64::INFINITY; count - hierarchy.core],
        }
    }

    /// Finds the cheapest paths from up to [`LANES`] zones to the hierarchy's destinations.
    pub fn run(
        &mut self,
        hierarchy: &Hierarchy,
        weights: &Weights,
        origins: impl Iterator<Item = usize>,
    ) {
        self.reached.fill(false);
        self.labels[hierarchy.core..].fill(Label::UNREACHED);
        for (lane, zone) in origins.enumerate() {
            let source = hierarchy.source(zone) as usize;
            let mut label = self.label(source);
            label.cost[lane] = 0.0;
            (self.labels[source], self.reached[source]) = (label, true);
        }
        Isa::active().run(Passes { search: self, hierarchy, weights });
    }

    /// The cost of the cheapest path to a destination's vertex, which is infinite if there is none.
    pub fn cost(&self, lane: usize, sink: u32) -> f64 {
        self.labels[sink as usize].cost[lane]
    }

    /// Walks the cheapest path to a vertex backwards. `visit` gets each link (or [`NONE`]) with the
    /// vertex before it, and says whether to go on. It must stop at the source.
    #[inline]
    pub fn retrace(
        &self,
        (hierarchy, weights): (&Hierarchy, &Weights),
        (lane, mut vertex): (usize, u32),
        pending: &mut Vec<u32>,
        mut visit: impl FnMut(u32, u32) -> bool,
    ) {
        pending.clear();
        loop {
            let last = || self.labels[vertex as usize].arc[lane] as u32;
            let mut arc = pending.pop().unwrap_or_else(last);
            let link = loop {
                match weights.parts[arc as usize] {
                    [NONE, link] => break link,
                    [first, second] => {
                        pending.push(first);
                        arc = second;
                    }
                }
            };
            vertex = hierarchy.tails[arc as usize];
            if !visit(link, vertex) {
                return;
            }
        }
    }

    #[inline(always)]
    fn label(&self, vertex: usize) -> Label {
        *if self.reached[vertex] { &self.labels[vertex] } else { &Label::UNREACHED }
    }

    #[inline(always)]
    fn climb(&mut self, hierarchy: &Hierarchy, weights: &Weights) {
        for vertex in 0..hierarchy.core {
            if self.reached[vertex] {
                let from = self.labels[vertex].cost;
                for arc in hierarchy.arcs_up(vertex) {
                    let head = hierarchy.heads.items[arc] as usize;
                    let mut label = self.label(head);
                    label.relax(&from, weights.cost[arc], arc);
                    (self.labels[head], self.reached[head]) = (label, true);
                }
            }
        }
    }

    /// Dijkstra's method, except that a vertex is scanned again when a later lane's cost falls.
    #[inline(always)]
    fn cross_core(&mut self, hierarchy: &Hierarchy, weights: &Weights) {
        let core = hierarchy.core;
        for vertex in core..hierarchy.vertex_count() {
            self.enqueue(core, vertex, &Label::UNREACHED.cost);
        }
        while let Some(Reverse((key, vertex))) = self.queue.pop() {
            let vertex = vertex as usize;
            if self.fallen[vertex - core].to_bits() != key {
                continue;
            }
            self.fallen[vertex - core] = f64::INFINITY;
            let from = self.labels[vertex].cost;
            for arc in hierarchy.arcs_up(vertex) {
                let head = hierarchy.heads.items[arc] as usize;
                let before = self.labels[head].cost;
                self.labels[head].relax(&from, weights.cost[arc], arc);
                self.enqueue(core, head, &before);
            }
        }
    }

    #[inline(always)]
    fn enqueue(&mut self, core: usize, vertex: usize, before: &[f64; LANES]) {
        let costs = self.labels[vertex].cost.iter().zip(before);
        let fell = costs.map(|(&now, &before)| if now < before { now } else { f64::INFINITY });
        let least = fell.fold(f64::INFINITY, smaller);
        if least < self.fallen[vertex - core] {
            self.fallen[vertex - core] = least;
            self.queue.push(Reverse((least.to_bits(), vertex as u32)));
        }
    }

    #[inline(always)]
    fn descend(&mut self, hierarchy: &Hierarchy, weights: &Weights) {
        for (place, &vertex) in hierarchy.descent.iter().enumerate() {
            let (vertex, span) = (vertex as usize, hierarchy.downward.span(place));
            let mut label = self.label(vertex);
            let arcs = hierarchy.downward.items[span.clone()].iter().zip(&weights.downward[span]);
            for (&[tail, arc], &weight) in arcs {
                label.relax(&self.labels[tail as usize].cost, weight, arc as usize);
            }
            self.labels[vertex] = label;
        }
    }
}

/// The passes of a search, to be compiled for each instruction set.
struct Passes<'a> {
    search: &'a mut Search,
    hierarchy: &'a Hierarchy,
    weights: &'a Weights,
}

impl pulp::WithSimd for Passes<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let Self { search, hierarchy, weights } = self;
        search.climb(hierarchy, weights);
        search.cross_core(hierarchy, weights);
        search.descend(hierarchy, weights);
    }
}
