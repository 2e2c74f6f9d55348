//! A graph's distance matrix, one row at a time.

use std::collections::HashMap;

use bregman::kernels::{add_scaled, larger, maximum, minimum, sweep};
use graal::{Bilinear, Matrix, Operator, Status};

use super::Graph;
use super::search::Searcher;
use crate::error::at_most;
use crate::game::payoffs::{Halt, Payoffs, Poll};

/// The distances that the cache of rows may hold: 256 MiB of them.
const CACHED_ENTRIES: usize = 1 << 25;
/// The most nodes for which the default method forms the whole matrix.
const WHOLE_BY_CHOICE: usize = 4096;
/// The most nodes for which anything does.
const WHOLE_AT_ALL: usize = 16_384;
/// The most nodes of a working set, whose distances to one another take 256 MiB.
const MOST_KNOWN: usize = 8192;

pub(super) struct Distances<'a> {
    searcher: Searcher<'a>,
    /// Sources and their rows, the one used longest ago first.
    cache: Vec<(usize, Vec<f64>)>,
    capacity: usize,
    /// The nodes of the working set, and the distance from each to those before it.
    known: Vec<(usize, Vec<f64>)>,
    slots: HashMap<usize, usize>,
    whole: Option<(Matrix, Bilinear)>,
    /// Each node's distance to the farthest source so far: a lower bound on its eccentricity.
    farthest: Vec<f64>,
    longest: f64,
    /// The source of least eccentricity so far, and that eccentricity.
    pub center: (usize, f64),
    pub searches: u64,
}

impl<'a> Distances<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let nodes = graph.node_count();
        Self {
            searcher: Searcher::new(graph),
            cache: Vec::new(),
            capacity: (CACHED_ENTRIES / nodes).clamp(2, 2 * WHOLE_BY_CHOICE),
            known: Vec::new(),
            slots: HashMap::new(),
            whole: None,
            farthest: vec![0.0; nodes],
            longest: 0.0,
            center: (0, f64::INFINITY),
            searches: 0,
        }
    }

    fn search(&mut self, source: usize, row: &mut [f64]) {
        self.searcher.search(source, row);
        self.searches += 1;
        sweep([row], [&mut self.farthest], |[distance], [farthest]| {
            *farthest = larger(distance, *farthest);
            []
        });
        let eccentricity = maximum(row);
        self.longest = self.longest.max(eccentricity);
        if eccentricity < self.center.1 {
            self.center = (source, eccentricity);
        }
    }

    fn place(&self, source: usize) -> Option<usize> {
        self.cache.iter().rposition(|entry| entry.0 == source)
    }

    fn row(&mut self, source: usize) -> &[f64] {
        let row = match self.place(source) {
            Some(place) => self.cache.remove(place).1,
            None => {
                let full = self.cache.len() == self.capacity;
                let mut row =
                    if full { self.cache.remove(0).1 } else { vec![0.0; self.farthest.len()] };
                self.search(source, &mut row);
                row
            }
        };
        self.cache.push((source, row));
        &self.cache[self.cache.len() - 1].1
    }

    /// A lower bound on the radius, after up to `rounds` tries to make it meet `center`'s.
    pub fn tighten_radius(&mut self, rounds: usize) -> f64 {
        let position = |row: &[f64], value| row.iter().position(|&x| x == value).unwrap_or(0);
        for _ in 0..rounds {
            let least = minimum(&self.farthest);
            if least >= self.center.1 * (1.0 - 1e-12) {
                break;
            }
            let row = self.row(position(&self.farthest, least));
            let (eccentricity, remotest) = (maximum(row), position(row, maximum(row)));
            if eccentricity > least * (1.0 + 1e-12) {
                self.row(remotest);
            }
        }
        minimum(&self.farthest).min(self.center.1)
    }
}

impl Payoffs for Distances<'_> {
    // A search costs far more than a small game does, and near neighbours make poor replies.
    const EAGERNESS: f64 = 0.15;
    const ACCURACY: f64 = 0.01;

    fn shape(&self) -> [usize; 2] {
        [self.farthest.len(); 2]
    }

    fn range(&self) -> f64 {
        self.longest
    }

    fn prefers_whole(&self, entries: f64) -> bool {
        let nodes = self.farthest.len();
        nodes <= WHOLE_BY_CHOICE && (nodes * nodes) as f64 <= 1e3_f64.max(32.0 * entries)
    }

    fn whole(&mut self, poll: Poll<'_>) -> Result<Matrix, Halt> {
        if let Some((matrix, _)) = &self.whole {
            return Ok(matrix.clone());
        }
        let nodes = self.farthest.len();
        at_most("the number of nodes of a whole distance matrix", WHOLE_AT_ALL, nodes)?;
        self.cache.clear();
        let (mut row, mut polled) = (vec![0.0; nodes], Ok(()));
        let matrix = Matrix::from_fn(nodes, nodes, |i, j| {
            if j == 0 && polled.is_ok() {
                self.search(i, &mut row);
                polled = poll();
            }
            row[j]
        })?;
        polled?;
        self.whole = Some((matrix.clone(), Bilinear::new(matrix.clone())));
        Ok(matrix)
    }

    fn part(&mut self, chosen: &[Vec<usize>; 2], poll: Poll<'_>) -> Result<Matrix, Halt> {
        for &node in chosen.iter().flatten() {
            if !self.slots.contains_key(&node) {
                if self.known.len() == MOST_KNOWN {
                    return Err(Halt::Stopped(Status::MemoryLimit));
                }
                let others: Vec<usize> =
                    self.known.iter().map(|entry| entry.0).chain([node]).collect();
                let row = self.row(node);
                let distances = others.iter().map(|&other| row[other]).collect();
                self.slots.insert(node, self.known.len());
                self.known.push((node, distances));
                poll()?;
            }
        }
        let [columns, rows] =
            chosen.each_ref().map(|nodes| nodes.iter().map(|v| self.slots[v]).collect::<Vec<_>>());
        let entry =
            |i: usize, j: usize| self.known[rows[i].max(columns[j])].1[rows[i].min(columns[j])];
        Ok(Matrix::from_fn(rows.len(), columns.len(), entry)?)
    }

    fn evaluate(&mut self, z: &[f64], out: &mut [f64], poll: Poll<'_>) -> Result<(), Halt> {
        if let Some((_, whole)) = &mut self.whole {
            return Ok(whole.apply(z, out)?);
        }
        let nodes = self.farthest.len();
        out.fill(0.0);
        let ((server, request), (for_server, for_request)) =
            (z.split_at(nodes), out.split_at_mut(nodes));
        let mut used: Vec<usize> =
            (0..nodes).filter(|&v| server[v] > 0.0 || request[v] > 0.0).collect();
        // Rows in the cache come first, before a search can push them out.
        used.sort_by_cached_key(|&node| self.place(node).is_none());
        for node in used {
            let row = self.row(node);
            for (sum, weight) in
                [(&mut *for_server, request[node]), (&mut *for_request, -server[node])]
            {
                if weight != 0.0 {
                    add_scaled(sum, weight, row);
                }
            }
            poll()?;
        }
        Ok(())
    }
}
