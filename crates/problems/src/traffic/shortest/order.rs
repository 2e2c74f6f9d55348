//! The order of elimination, by Markowitz's rule: next is the vertex with the fewest ways through it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::take;

use super::graph::Graph;

pub(super) struct Order {
    /// Each vertex's place in the order.
    pub rank: Vec<u32>,
    /// How many were eliminated. The rest are the core.
    pub eliminated: usize,
    /// The tail and head of every edge and shortcut, each once.
    pub arcs: Vec<[u32; 2]>,
}

/// The graph that is left, as the heads of each vertex's arcs out and the tails of its arcs in.
struct Remaining {
    heads: Vec<Vec<u32>>,
    tails: Vec<Vec<u32>>,
    /// The last visit to each vertex, by which a list is kept free of repeats.
    seen: Vec<u64>,
    visit: u64,
}

impl Order {
    /// Eliminates vertices for as long as one has at most `most_ways` ways through it.
    pub fn new(graph: &Graph, most_ways: usize) -> Self {
        let mut remaining = Remaining::of(graph);
        let mut rank = vec![super::NONE; graph.vertices];
        let mut arcs = Vec::with_capacity(3 * graph.edges.len());
        let mut queue: BinaryHeap<_> =
            (0..graph.vertices as u32).map(|v| Reverse((remaining.ways(v), v))).collect();
        let mut eliminated = 0;
        while let Some(Reverse((ways, vertex))) = queue.pop() {
            if rank[vertex as usize] != super::NONE || ways > remaining.ways(vertex) {
                continue;
            } else if ways < remaining.ways(vertex) {
                queue.push(Reverse((remaining.ways(vertex), vertex)));
                continue;
            } else if ways as usize > most_ways {
                break;
            }
            rank[vertex as usize] = eliminated;
            eliminated += 1;
            remaining.eliminate(vertex, &mut arcs, |ways, v| queue.push(Reverse((ways, v))));
        }
        let core = (0..).zip(&mut rank).filter(|(_, rank)| **rank == super::NONE);
        for (place, (vertex, rank)) in (eliminated..).zip(core) {
            *rank = place;
            arcs.extend(remaining.heads[vertex as usize].iter().map(|&head| [vertex, head]));
        }
        Self { rank, eliminated: eliminated as usize, arcs }
    }
}

impl Remaining {
    fn of(graph: &Graph) -> Self {
        let mut heads = vec![Vec::new(); graph.vertices];
        let mut tails = vec![Vec::new(); graph.vertices];
        for edge in &graph.edges {
            heads[edge.tail as usize].push(edge.head);
            tails[edge.head as usize].push(edge.tail);
        }
        for list in heads.iter_mut().chain(&mut tails) {
            list.sort_unstable();
            list.dedup();
        }
        Self { heads, tails, seen: vec![0; graph.vertices], visit: 0 }
    }

    fn ways(&self, vertex: u32) -> u32 {
        let (heads, tails) = (&self.heads[vertex as usize], &self.tails[vertex as usize]);
        (heads.len() as u32).saturating_mul(tails.len() as u32)
    }

    /// Moves a vertex's arcs to `arcs`, joins its neighbours, and tells of those left with fewer ways.
    fn eliminate(&mut self, vertex: u32, arcs: &mut Vec<[u32; 2]>, mut fell: impl FnMut(u32, u32)) {
        let heads = take(&mut self.heads[vertex as usize]);
        let tails = take(&mut self.tails[vertex as usize]);
        arcs.extend(heads.iter().map(|&head| [vertex, head]));
        arcs.extend(tails.iter().map(|&tail| [tail, vertex]));
        for (ends, others, outward) in [(&tails, &heads, true), (&heads, &tails, false)] {
            for &end in ends {
                let before = self.ways(end);
                let lists = if outward { &mut self.heads } else { &mut self.tails };
                let list = &mut lists[end as usize];
                if let Some(place) = list.iter().position(|&other| other == vertex) {
                    list.swap_remove(place);
                }
                self.visit += 1;
                self.seen[end as usize] = self.visit;
                list.iter().for_each(|&other| self.seen[other as usize] = self.visit);
                list.extend(
                    others.iter().filter(|&&other| self.seen[other as usize] != self.visit),
                );
                if self.ways(end) < before {
                    fell(self.ways(end), end);
                }
            }
        }
    }
}
