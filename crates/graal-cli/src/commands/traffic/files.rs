//! The files that describe a network: those named, and those found in its folder.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use graal_io::{RoadFolder, RoadInputs, Roads};

use crate::commands::Job;
use crate::reading;

#[derive(Args)]
pub struct Files {
    /// The links, as a TNTP file or a table with from, to, time and capacity; or a GMNS folder
    network: PathBuf,
    /// The trips, as a TNTP file, a list of origin, destination and trips, or a matrix; each of
    /// several files is the class of vehicle of its name
    trips: Vec<PathBuf>,
    /// The nodes, with their coordinates x and y for a map, and optionally zone and centroid
    #[arg(long, value_name = "FILE")]
    nodes: Option<PathBuf>,
    /// A table of the classes of vehicle: class, and optionally pce, toll factor, distance factor,
    /// share and closed
    #[arg(long, value_name = "FILE")]
    classes: Option<PathBuf>,
    /// Close a link, given as FROM-TO or by its identifier or name; may be repeated
    #[arg(long, value_name = "LINK")]
    close: Vec<String>,
    /// Penalties and bans for turns: GMNS's movements, or a table of from, via, to and penalty
    #[arg(long, value_name = "FILE")]
    turns: Option<PathBuf>,
    /// Name the column with a meaning, as in capacity=CAP_AM; may be repeated
    #[arg(long, value_name = "MEANING=HEADING", value_parser = assignment)]
    column: Vec<(String, String)>,
    /// The unit of the links' lengths, such as m, km, ft or mi
    #[arg(long, value_name = "UNIT")]
    length_unit: Option<String>,
    /// The unit of their speeds, such as km/h, mph or m/s
    #[arg(long, value_name = "UNIT")]
    speed_unit: Option<String>,
    /// The unit of their times and of the results: s, min or h
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<String>,
    /// Start and end trips only at the centroid of a zone that has other nodes too
    #[arg(long)]
    from_centroids: bool,
    #[arg(skip)]
    folder: OnceCell<Option<Result<RoadFolder, graal_io::Error>>>,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (meaning, heading) =
        text.split_once('=').ok_or("expected a meaning and a heading, as in capacity=CAP_AM")?;
    Ok((meaning.into(), heading.into()))
}

/// In the order of reading.
struct Chosen<'a> {
    links: &'a Path,
    trips: Vec<&'a Path>,
    /// The nodes, the classes, the units, the zones, the turns and the groups of uses.
    others: [Option<&'a Path>; 6],
}

impl Files {
    pub fn name(&self) -> String {
        reading::name(&self.network)
    }

    fn folder(&self) -> Option<&Result<RoadFolder, graal_io::Error>> {
        self.folder.get()?.as_ref()
    }

    fn chosen(&self) -> Chosen<'_> {
        let folder = self.folder().and_then(|found| found.as_ref().ok());
        let found =
            |part: fn(&RoadFolder) -> &Option<PathBuf>| folder.and_then(|all| part(all).as_deref());
        let mut trips: Vec<&Path> = self.trips.iter().map(PathBuf::as_path).collect();
        trips.extend(found(|all| &all.demand).filter(|_| self.trips.is_empty()));
        let others = [
            self.nodes.as_deref().or(found(|all| &all.nodes)),
            self.classes.as_deref().or(found(|all| &all.classes)),
            found(|all| &all.config),
            found(|all| &all.zones),
            self.turns.as_deref().or(found(|all| &all.turns)),
            found(|all| &all.use_groups),
        ];
        Chosen { links: folder.map_or(&self.network, |all| &all.links), trips, others }
    }

    /// With `--sheet`, which picks a member, a zip archive is a file and not a folder.
    pub fn paths(&self, has_sheet: bool) -> Vec<&Path> {
        let is_folder =
            || if has_sheet { self.network.is_dir() } else { RoadFolder::is_one(&self.network) };
        self.folder.get_or_init(|| is_folder().then(|| RoadFolder::find(&self.network)));
        let Chosen { links, trips, others } = self.chosen();
        [links].into_iter().chain(trips).chain(others.into_iter().flatten()).collect()
    }

    pub fn read(&self, job: &mut Job<'_>) -> Result<Roads> {
        if let Some(Err(error)) = self.folder() {
            bail!("{error}");
        }
        let Chosen { links, trips, others } = self.chosen();
        let mut inputs = RoadInputs::new(job.open(links)?);
        if trips.is_empty() {
            let beside = if self.folder().is_some() { ", or put demand.csv in it" } else { "" };
            bail!("give the file of trips after {}{beside}", self.name());
        }
        for path in &trips {
            let class = path.file_prefix().filter(|_| trips.len() > 1).unwrap_or_default();
            inputs = inputs.demand(class.to_string_lossy(), job.open(path)?);
        }
        let roles = [
            RoadInputs::nodes,
            RoadInputs::classes,
            RoadInputs::config,
            RoadInputs::zones,
            RoadInputs::turns,
            RoadInputs::use_groups,
        ];
        for (path, role) in others.into_iter().zip(roles) {
            if let Some(path) = path {
                inputs = role(inputs, job.open(path)?);
            }
        }
        inputs = self
            .column
            .iter()
            .fold(inputs, |inputs, (meaning, heading)| inputs.column(meaning, heading));
        inputs = self.length_unit.iter().fold(inputs, RoadInputs::length_unit);
        inputs = self.speed_unit.iter().fold(inputs, RoadInputs::speed_unit);
        inputs = self.time_unit.iter().fold(inputs, RoadInputs::time_unit);
        let mut roads = self
            .close
            .iter()
            .fold(inputs, RoadInputs::close)
            .from_centroids(self.from_centroids)
            .read()?;
        if let Some(Ok(folder)) = self.folder() {
            roads.reading.extend(folder.left_unread(&self.paths(false)));
        }
        Ok(roads)
    }
}
