//! How paths are stored: as each origin's tree, with a digit for most steps.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use vi_core::Format;

use super::network::Names;
use super::origin::{Origin, Pair, Route};
use super::paths::{ClassPaths, Paths};
use super::tree::{ROOT, Step, Tree};

#[derive(Serialize, Deserialize)]
struct Stored {
    format: Format,
    nodes: Vec<String>,
    zones: Vec<String>,
    links: Vec<[u32; 2]>,
    classes: Vec<StoredClass>,
}

#[derive(Serialize, Deserialize)]
struct StoredClass {
    name: String,
    equivalent: f64,
    origins: Vec<StoredOrigin>,
}

#[derive(Serialize, Deserialize)]
struct StoredOrigin {
    zone: usize,
    /// Steps are numbered from 1. Each follows the last, but for those listed here with the step
    /// that they do follow, which is 0 at the start of a path.
    forks: Vec<[u32; 2]>,
    /// A first step's link, and any other's place among the links that leave its node.
    turns: Vec<u32>,
    /// The destination, last step and flow of each path.
    paths: Vec<(u32, u32, f64)>,
}

/// The links in the order of the nodes that they leave.
struct Exits {
    sorted: Vec<u32>,
    /// For each link, its place among those that leave its node.
    turn: Vec<u32>,
    /// For each link, where in `sorted` the links that can follow it are.
    onward: Vec<std::ops::Range<usize>>,
}

impl Exits {
    fn of(links: &[[u32; 2]]) -> Self {
        let from = |link: u32| links[link as usize][0];
        let mut sorted: Vec<u32> = (0..links.len() as u32).collect();
        sorted.sort_by_key(|&link| from(link));
        let mut turn = vec![0; links.len()];
        for exits in sorted.chunk_by(|&a, &b| from(a) == from(b)) {
            (0..).zip(exits).for_each(|(place, &link)| turn[link as usize] = place);
        }
        let leaving = |&[_, node]: &[u32; 2]| {
            sorted.partition_point(|&l| from(l) < node)
                ..sorted.partition_point(|&l| from(l) <= node)
        };
        Self { onward: links.iter().map(leaving).collect(), sorted, turn }
    }

    fn store(&self, origin: &Origin) -> StoredOrigin {
        let steps = (0..).zip(&origin.tree.steps).skip(1);
        let forks = steps.clone().filter(|(at, step)| step.before + 1 != *at);
        let turn = |step: &Step| {
            if step.before == ROOT { step.link } else { self.turn[step.link as usize] }
        };
        let paths =
            origin.each_route().map(|(pair, route)| (pair.destination, route.last, route.flow));
        StoredOrigin {
            zone: origin.zone,
            forks: forks.map(|(at, step)| [at, step.before]).collect(),
            turns: steps.map(|(_, step)| turn(step)).collect(),
            paths: paths.collect(),
        }
    }

    fn restore(&self, StoredOrigin { zone, forks, turns, paths }: StoredOrigin) -> Option<Origin> {
        let (mut tree, mut forks) = (Tree::default(), forks.into_iter().peekable());
        for (at, turn) in (1..).zip(turns) {
            let before = forks.next_if(|fork| fork[0] == at).map_or(at - 1, |fork| fork[1]);
            let link = if before == ROOT {
                Some(turn).filter(|&link| (link as usize) < self.turn.len())?
            } else {
                let onward = self.onward[tree.steps.get(before as usize)?.link as usize].clone();
                *self.sorted[onward].get(turn as usize)?
            };
            tree.steps.push(Step { before, link });
        }
        let is_sound =
            |&(_, last, flow): &(u32, u32, f64)| (last as usize) < tree.steps.len() && flow > 0.0;
        if forks.next().is_some() || !paths.iter().all(is_sound) {
            return None;
        }
        let pair = |own: &[(u32, u32, f64)]| Pair {
            destination: own[0].0,
            routes: own.len() as u32,
            demand: own.iter().map(|path| path.2).sum(),
        };
        let pairs = paths.chunk_by(|a, b| a.0 == b.0).map(pair).collect();
        let routes = paths.iter().map(|&(_, last, flow)| Route { last, flow }).collect();
        Some(Origin { zone, pairs, routes, tree })
    }
}

impl Serialize for Paths {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let exits = Exits::of(&self.links);
        let class = |class: &ClassPaths| StoredClass {
            name: class.name.clone(),
            equivalent: class.equivalent,
            origins: class.origins.iter().map(|origin| exits.store(origin)).collect(),
        };
        let stored = Stored {
            format: Format,
            nodes: self.node_names.0.to_vec(),
            zones: self.zone_names.0.to_vec(),
            links: self.links.clone(),
            classes: self.classes.iter().map(class).collect(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Paths {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored { nodes, zones, links, classes, .. } = Stored::deserialize(deserializer)?;
        let exits = Exits::of(&links);
        let class = |StoredClass { name, equivalent, origins }| {
            let origins = origins.into_iter().map(|origin| exits.restore(origin));
            Some(ClassPaths { name, equivalent, origins: origins.collect::<Option<_>>()? })
        };
        let classes = classes.into_iter().map(class).collect::<Option<_>>();
        let classes = classes.ok_or_else(|| de::Error::custom("the stored paths are damaged"))?;
        Ok(Self {
            links,
            node_names: Names(nodes.into()),
            zone_names: Names(zones.into()),
            classes,
        })
    }
}
