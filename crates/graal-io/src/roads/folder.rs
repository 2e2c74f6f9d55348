//! The files of a road network that lie together in a folder.

use std::path::{Path, PathBuf};

use crate::Place;
use crate::error::{Error, Result, listed};

/// The files of a GMNS folder, or of one network of the TNTP collection.
///
/// They are found by their names, such as `link.csv` or `Town_net.tntp`, in any letter case.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RoadFolder {
    /// `link`, or else `…_net.tntp`, or else `links`.
    pub links: PathBuf,
    /// `demand`, or else `…_trips.tntp`, or else `trips`.
    pub demand: Option<PathBuf>,
    /// `node`, or else `…_node.tntp`, or else `nodes`.
    pub nodes: Option<PathBuf>,
    /// `classes`.
    pub classes: Option<PathBuf>,
    /// `config`.
    pub config: Option<PathBuf>,
}

impl RoadFolder {
    /// Looks in a folder, which must have links.
    pub fn find(folder: impl AsRef<Path>) -> Result<Self> {
        let (folder, mut files) = (folder.as_ref(), Vec::new());
        let name = folder.display().to_string();
        let failed = |cause| Error::Io { file: name.clone(), cause };
        for entry in folder.read_dir().map_err(failed)? {
            files.extend(entry.map_err(failed)?.file_name().into_string());
        }
        files.sort();
        // The formats' own names come first, since `links.csv` may well be a result.
        let one = |patterns: &[&str]| {
            let matching = |pattern| files.iter().filter(|file| is_kind(file, pattern)).collect();
            let mut found = patterns.iter().copied().map::<Vec<_>, _>(matching);
            match &found.find(|files| !files.is_empty()).unwrap_or_default()[..] {
                [] => Ok(None),
                [only] => Ok(Some(folder.join(only))),
                several => {
                    let cause = format!("it has {}: name the files themselves", listed(several));
                    Err(Place::whole(&name).invalid(cause))
                }
            }
        };
        let no_links = || Place::whole(&name).invalid("expected the file link.csv in this folder");
        Ok(Self {
            links: one(&["link", "_net", "links"])?.ok_or_else(no_links)?,
            demand: one(&["demand", "_trips", "trips"])?,
            nodes: one(&["node", "_node", "nodes"])?,
            classes: one(&["classes"])?,
            config: one(&["config"])?,
        })
    }
}

fn is_kind(file: &str, pattern: &str) -> bool {
    let file = file.to_lowercase();
    let unpacked = [".gz", ".bz2", ".zip"].iter().find_map(|ending| file.strip_suffix(ending));
    match unpacked.unwrap_or(&file).rsplit_once('.') {
        Some((stem, "csv" | "tsv" | "txt" | "xlsx" | "xls" | "ods")) => stem == pattern,
        Some((stem, "tntp")) if !stem.starts_with('.') => {
            pattern.starts_with('_') && stem.ends_with(pattern)
        }
        _ => false,
    }
}
