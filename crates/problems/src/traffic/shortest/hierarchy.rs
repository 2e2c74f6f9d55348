//! The graph with its shortcuts, and their weights.

use super::NONE;
use super::graph::Graph;
use super::order::Order;
use crate::Error;
use crate::error::at_most;
use crate::traffic::Network;
use crate::traffic::lists::Lists;

/// Vertices are numbered in the order of their elimination, and an arc is its place in `heads`.
pub(in crate::traffic) struct Hierarchy {
    /// The heads of each vertex's arcs, rising.
    pub(super) heads: Lists<u32>,
    pub(super) tails: Vec<u32>,
    /// Each vertex's first arc to a later vertex, or to one in the core.
    upward: Vec<u32>,
    /// The first vertex of the core, which is what was too dear to eliminate.
    pub(super) core: usize,
    /// The eliminated vertices that lead down to a destination, from the top.
    pub(super) descent: Vec<u32>,
    /// For each of those, the tail and the number of every arc that comes down to it.
    pub(super) downward: Lists<[u32; 2]>,
    /// The arc and the link of each edge.
    edges: Vec<[u32; 2]>,
    terminals: Vec<[u32; 2]>,
}

/// The cost of every arc under one set of link costs.
#[derive(Default)]
pub(in crate::traffic) struct Weights {
    pub(super) cost: Vec<f64>,
    /// The two arcs that a shortcut stands for, or else [`NONE`] and a link.
    pub(super) parts: Vec<[u32; 2]>,
    /// The costs of the downward arcs, in their own order.
    pub(super) downward: Vec<f64>,
}

impl Hierarchy {
    /// Prepares for searches from about so many origins to these zones.
    pub fn new(
        network: &Network,
        origins: usize,
        destinations: impl Iterator<Item = usize>,
    ) -> Result<Self, Error> {
        let graph = Graph::of(network);
        // Eliminating a vertex of degree d costs d² at each weighing, and keeping it costs d in
        // each search.
        let degree = (2 * origins).clamp(2, 1024);
        let Order { rank, eliminated: core, arcs } = Order::new(&graph, degree * degree);
        at_most("the number of shortcuts", NONE as usize - 1, arcs.len())?;
        let count = graph.vertices;
        let ranked = |ends: [u32; 2]| ends.map(|vertex| rank[vertex as usize]);

        let arcs = arcs.iter().map(|&ends| ranked(ends));
        let by_head = Lists::grouped(count, arcs.map(|[tail, head]| (head as usize, [tail, head])));
        let heads =
            Lists::grouped(count, by_head.items.iter().map(|&[tail, head]| (tail as usize, head)));
        let first_to = |tail: usize, least: usize| {
            let earlier = heads[tail].partition_point(|&head| (head as usize) < least);
            (heads.span(tail).start + earlier) as u32
        };
        let arc = |[tail, head]: [u32; 2]| first_to(tail as usize, head as usize);
        let upward = (0..count).map(|vertex| first_to(vertex, vertex.min(core))).collect();
        let edges = graph.edges.iter().map(|e| [arc(ranked([e.tail, e.head])), e.link]).collect();
        let tails: Vec<u32> =
            (0..count).flat_map(|tail| heads.span(tail).map(move |_| tail as u32)).collect();
        let terminals: Vec<_> = graph.terminals.into_iter().map(ranked).collect();

        let mut needed = vec![false; count];
        destinations.for_each(|zone| needed[terminals[zone][1] as usize] = true);
        let from_above = |vertex: usize| by_head[vertex].iter().filter(|[tail, head]| tail > head);
        for vertex in 0..core {
            if needed[vertex] {
                from_above(vertex).for_each(|&[tail, _]| needed[tail as usize] = true);
            }
        }
        let descent: Vec<u32> = (0..core as u32).rev().filter(|&v| needed[v as usize]).collect();
        let mut downward = Lists::default();
        for &vertex in &descent {
            downward.push(from_above(vertex as usize).map(|&ends| [ends[0], arc(ends)]));
        }
        Ok(Self { heads, tails, upward, core, descent, downward, edges, terminals })
    }

    pub fn vertex_count(&self) -> usize {
        self.heads.len()
    }

    /// The vertex where a zone's trips start.
    pub fn source(&self, zone: usize) -> u32 {
        self.terminals[zone][0]
    }

    /// The vertex where a zone's trips end.
    pub fn sink(&self, zone: usize) -> u32 {
        self.terminals[zone][1]
    }

    #[inline(always)]
    pub(super) fn arcs_up(&self, vertex: usize) -> std::ops::Range<usize> {
        self.upward[vertex] as usize..self.heads.span(vertex).end
    }

    /// Gives each arc the cost of the cheapest way between its ends through earlier vertices.
    pub fn weigh(&self, link_cost: &[f64], weights: &mut Weights) {
        let Weights { cost, parts, downward } = weights;
        let heads = &self.heads.items[..];
        cost.clear();
        cost.resize(heads.len(), f64::INFINITY);
        parts.resize(heads.len(), [NONE; 2]);
        for &[arc, link] in &self.edges {
            let direct = link_cost.get(link as usize).copied().unwrap_or(0.0);
            if direct < cost[arc as usize] {
                (cost[arc as usize], parts[arc as usize]) = (direct, [NONE, link]);
            }
        }

        // The arcs of one tail, by their heads.
        let mut row_cost = vec![0.0; self.vertex_count()];
        let mut row_parts = vec![[NONE; 2]; self.vertex_count()];
        for tail in 0..self.vertex_count() {
            let (own, upward) = (self.heads.span(tail), self.upward[tail] as usize);
            if own.start == upward {
                continue;
            }
            for arc in own.clone() {
                let head = heads[arc] as usize;
                (row_cost[head], row_parts[head]) = (cost[arc], parts[arc]);
            }
            for first in own.start..upward {
                let middle = heads[first] as usize;
                let (so_far, onward) = (row_cost[middle], self.arcs_up(middle));
                for ((second, &head), rest) in
                    onward.clone().zip(&heads[onward.clone()]).zip(&cost[onward])
                {
                    if so_far + rest < row_cost[head as usize] {
                        row_cost[head as usize] = so_far + rest;
                        row_parts[head as usize] = [first as u32, second as u32];
                    }
                }
            }
            for arc in own {
                let head = heads[arc] as usize;
                (cost[arc], parts[arc]) = (row_cost[head], row_parts[head]);
            }
        }
        downward.clear();
        downward.extend(self.downward.items.iter().map(|&[_, arc]| cost[arc as usize]));
    }
}
