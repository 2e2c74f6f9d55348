//! Putting the files of a road network together.

use super::closures::Finder;
use super::nodes::Nodes;
use super::units::Units;
use super::zones::Zones;
use super::{Roads, classes, closures, demand, links};
use crate::Input;
use crate::error::{Error, Result};

/// The files, or tables in memory, that describe a road network and its trips.
///
/// Each is in TNTP's format or is a table, whose columns are found by their headings. Those of
/// GMNS are among them.
///
/// ```
/// use graal_io::{Input, RoadInputs};
///
/// let links = Input::new("links.csv", "From,To,Minutes,Capacity,Two way\nAsh,Elm,4,900,yes");
/// let trips = Input::new("trips.csv", "origin,destination,trips\nElm,Ash,250");
/// let roads = RoadInputs::new(links).demand("", trips).read()?;
/// assert_eq!((roads.links.len(), roads.links[1].from, roads.links[1].free_time), (2, 1, 4.0));
/// assert!(roads.zones.iter().eq(["Elm", "Ash"]));
/// assert_eq!(roads.classes[0].trips, [(0, 1, 250.0)]);
/// # Ok::<(), graal_io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct RoadInputs {
    links: Input,
    demand: Vec<(String, Input)>,
    nodes: Option<Input>,
    classes: Option<Input>,
    config: Option<Input>,
    closed: Vec<String>,
}

impl RoadInputs {
    /// Begins with the links.
    pub fn new(links: Input) -> Self {
        let (demand, closed) = (Vec::new(), Vec::new());
        Self { links, demand, nodes: None, classes: None, config: None, closed }
    }

    /// Adds trips, as a list or a matrix. They are of this class, unless the list has its own.
    pub fn demand(mut self, class: impl Into<String>, trips: Input) -> Self {
        self.demand.push((class.into(), trips));
        self
    }

    /// Gives the nodes, with any of their coordinates, their zones and which are centroids.
    pub fn nodes(self, nodes: Input) -> Self {
        Self { nodes: Some(nodes), ..self }
    }

    /// Gives a row for each class of vehicle: its name, and any of its passenger-car equivalent,
    /// toll factor, distance factor, share of the trips and closed links.
    pub fn classes(self, classes: Input) -> Self {
        Self { classes: Some(classes), ..self }
    }

    /// Gives GMNS's `config` table, for the units of length and speed.
    pub fn config(self, config: Input) -> Self {
        Self { config: Some(config), ..self }
    }

    /// Closes a link to every class. Give its identifier, its name, or its ends as `from-to`.
    pub fn close(mut self, link: impl Into<String>) -> Self {
        self.closed.push(link.into());
        self
    }

    /// Reads them all.
    pub fn read(self) -> Result<Roads> {
        let notes = &mut Vec::new();
        let units = self.config.map(|config| Units::read(config, notes)).transpose()?;
        let file = links::LinkFile::open(self.links, notes)?;
        let mut nodes =
            self.nodes.map_or_else(|| Ok(Nodes::default()), |n| Nodes::read(n, notes))?;
        let links = file.links(&mut nodes, units.unwrap_or_default(), notes)?;
        let table = self.classes.map(|classes| classes::read(classes, notes)).transpose()?;
        let named: Vec<_> = table.iter().flat_map(classes::names).collect();

        let mut lists = Vec::new();
        for (class, input) in self.demand {
            lists.extend(demand::read(input, &class, (&named, &nodes), notes)?);
        }
        if lists.is_empty() {
            return Err(file.table.whole.invalid("these links were given no trips"));
        }
        let zones = Zones::new(&nodes, file.zones(), &lists, notes)?;
        let mut classes = zones.classes(&lists, notes)?;

        let (link_ids, link_names) = (file.labels("id"), file.labels("name"));
        let finder = Finder::new(&links, &nodes, [&link_ids, &link_names]);
        if let Some(table) = &table {
            classes = classes::describe(classes, table, &finder, notes)?;
        }
        closures::apply_allowed_uses(&file.table, &links, &mut classes, notes);
        for link in &self.closed {
            let found = finder.find(link).map_err(Error::Option)?;
            classes.iter_mut().for_each(|class| class.closed.extend(&found));
        }
        for class in &mut classes {
            class.closed.sort_unstable();
            class.closed.dedup();
        }
        Ok(Roads {
            nodes: nodes.names,
            coordinates: nodes.coordinates,
            centroids: nodes.centroids,
            links,
            link_ids,
            link_names,
            zones: zones.names,
            zone_nodes: zones.nodes,
            classes,
            notes: std::mem::take(notes),
        })
    }
}
