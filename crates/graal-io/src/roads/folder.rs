//! The files of a road network that lie together in a folder.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result, listed};
use crate::{Input, Place};

const LINKS: [&str; 4] = ["link", "_net", "links", "*net"];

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
    /// `zone`, or else `zones`.
    pub zones: Option<PathBuf>,
    /// `movement`, or else `turns`.
    pub turns: Option<PathBuf>,
    /// `use_group`.
    pub use_groups: Option<PathBuf>,
    /// The names of the other tables.
    unread: Vec<String>,
}

impl RoadFolder {
    /// Whether a path is a folder, or a zip archive of links and other files.
    pub fn is_one(path: impl AsRef<Path>) -> bool {
        let path = path.as_ref();
        let has_links = |files: Vec<String>| {
            files.len() > 1
                && files.iter().any(|file| LINKS.iter().any(|pattern| is_kind(file, pattern)))
        };
        let is_zip =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"));
        path.is_dir() || (is_zip && list(path).is_ok_and(has_links))
    }

    /// Looks in a folder or a zip archive, which must have links.
    pub fn find(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        let (name, mut files) = (folder.display().to_string(), list(folder)?);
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
        let mut found = Self {
            links: one(&LINKS)?.ok_or_else(no_links)?,
            demand: one(&["demand", "_trips", "trips", "*trips"])?,
            nodes: one(&["node", "_node", "nodes", "*node"])?,
            classes: one(&["classes"])?,
            config: one(&["config"])?,
            zones: one(&["zone", "zones"])?,
            turns: one(&["movement", "turns"])?,
            use_groups: one(&["use_group"])?,
            unread: Vec::new(),
        };
        let read = [
            &found.demand,
            &found.nodes,
            &found.classes,
            &found.config,
            &found.zones,
            &found.turns,
            &found.use_groups,
        ];
        let is_read = |path: PathBuf| {
            path == found.links || read.iter().any(|one| one.as_ref() == Some(&path))
        };
        found.unread = files
            .into_iter()
            .filter(|file| table_name(file).is_some() && !is_read(folder.join(file)))
            .collect();
        Ok(found)
    }

    /// A line for [`Roads::reading`](super::Roads::reading) that names the tables which have no
    /// known role, and are not among the files that were `given` one.
    pub fn left_unread(&self, given: &[impl AsRef<Path>]) -> Option<String> {
        let is_unread = |file: &&str| !given.iter().any(|path| path.as_ref().ends_with(file));
        let unread = Vec::from_iter(self.unread.iter().map(String::as_str).filter(is_unread));
        (!unread.is_empty()).then(|| format!("left unread: {}", unread.join(", ")))
    }
}

fn list(folder: &Path) -> Result<Vec<String>> {
    if folder.is_file()
        && let Some(files) = Input::open(folder)?.in_archive(|archive| Ok(archive.files()))?
    {
        return Ok(files);
    }
    let entries = folder.read_dir().and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
    let entries =
        entries.map_err(|cause| Error::Io { file: folder.display().to_string(), cause })?;
    Ok(entries.into_iter().filter_map(|entry| entry.file_name().into_string().ok()).collect())
}

/// The stem of a table's file in lower case, and whether it is TNTP's.
fn table_name(file: &str) -> Option<(String, bool)> {
    let file = file.rsplit('/').next()?.to_lowercase();
    let unpacked = [".gz", ".bz2", ".zip"].iter().find_map(|ending| file.strip_suffix(ending));
    let (stem, extension) = unpacked.unwrap_or(&file).rsplit_once('.')?;
    let is_table = ["csv", "tsv", "txt", "xlsx", "xls", "ods", "tntp"].contains(&extension);
    (is_table && !stem.starts_with('.')).then(|| (stem.into(), extension == "tntp"))
}

/// A pattern is a table's name. For a TNTP file it is `_` and an ending, or `*` and the start of a word.
fn is_kind(file: &str, pattern: &str) -> bool {
    match (table_name(file), pattern.strip_prefix('*')) {
        (Some((stem, false)), _) => stem == pattern,
        (Some((stem, true)), None) => pattern.starts_with('_') && stem.ends_with(pattern),
        (Some((stem, true)), Some(start)) => {
            stem.split(['_', '-', ' ', '.']).any(|word| word.starts_with(start))
        }
        (None, _) => false,
    }
}
