//! How a scenario differs from the result that it started from.

use std::collections::HashMap;

use anyhow::Result;
use graal_io::Roads;
use problems::traffic::TrafficSolution;

use crate::start::Start;

/// The link flows of an earlier result.
pub struct Earlier {
    from: Vec<String>,
    to: Vec<String>,
    labels: Vec<String>,
    flow: Vec<f64>,
    total_time: f64,
}

pub struct Comparison {
    /// The earlier flow on each link, which is 0 on a new one.
    pub before: Vec<f64>,
    /// The label and the earlier flow of each link that has gone.
    pub removed: Vec<(String, f64)>,
    pub time_change: f64,
}

impl Earlier {
    pub fn of(start: &Start) -> Result<Self> {
        let (from, to, labels) = (start.get("from")?, start.get("to")?, start.get("labels")?);
        Ok(Self {
            from,
            to,
            labels,
            flow: start.get("flow")?,
            total_time: start.get("total_time")?,
        })
    }

    /// Links are matched by their ends, and parallel ones in their order.
    pub fn compare(self, roads: &Roads, solution: &TrafficSolution) -> Comparison {
        let mut unmatched: HashMap<_, Vec<usize>> = HashMap::new();
        for (at, link) in roads.links.iter().enumerate().rev() {
            unmatched.entry((&roads.nodes[link.from], &roads.nodes[link.to])).or_default().push(at);
        }
        let (mut before, mut removed) = (vec![0.0; roads.links.len()], Vec::new());
        let ends = self.from.iter().zip(&self.to);
        for ((from, to), (label, flow)) in ends.zip(self.labels.into_iter().zip(self.flow)) {
            match unmatched.get_mut(&(from.as_str(), to.as_str())).and_then(Vec::pop) {
                Some(at) => before[at] = flow,
                None => removed.push((label, flow)),
            }
        }
        Comparison { before, removed, time_change: solution.total_time - self.total_time }
    }
}
