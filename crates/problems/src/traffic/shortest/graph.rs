//! A road network as a plain directed graph.

use super::NONE;
use crate::traffic::Network;

/// A link, or with [`NONE`] for a link, a free step between a zone and one of its nodes.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub tail: u32,
    pub head: u32,
    pub link: u32,
}

/// A centroid is two vertices, one that links leave and one that they reach. So is a zone of
/// several nodes. No path can then pass through either.
pub(super) struct Graph {
    pub vertices: usize,
    pub edges: Vec<Edge>,
    /// For each zone, the vertices where its trips start and end.
    pub terminals: Vec<[u32; 2]>,
}

impl Graph {
    pub fn of(network: &Network) -> Self {
        let mut vertices = network.node_count() as u32;
        let mut new_vertex = || {
            vertices += 1;
            vertices - 1
        };
        let centroids = (0..).zip(&network.is_centroid);
        let arrival: Vec<u32> =
            centroids.map(|(node, &split)| if split { new_vertex() } else { node }).collect();
        let links = (0..).zip(&network.links).filter(|(_, road)| road.from != road.to);
        let mut edges: Vec<Edge> = links
            .map(|(link, road)| Edge { tail: road.from as u32, head: arrival[road.to], link })
            .collect();

        let terminals = (0..network.zone_count()).map(|zone| match network.nodes_of(&zone) {
            &[node] => [node as u32, arrival[node]],
            nodes => {
                let (source, sink) = (new_vertex(), new_vertex());
                for &node in nodes {
                    edges.push(Edge { tail: source, head: node as u32, link: NONE });
                    edges.push(Edge { tail: arrival[node], head: sink, link: NONE });
                }
                [source, sink]
            }
        });
        let terminals = terminals.collect();
        Self { vertices: vertices as usize, edges, terminals }
    }
}
