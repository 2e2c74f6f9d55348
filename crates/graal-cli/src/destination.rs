//! Where a result is saved: a file, which is written whole or not at all, or a stream.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::output::send;

/// As many links in a row as Linux follows.
const LINKS: usize = 40;

/// A path that could be written when the command began.
pub struct Destination {
    given: PathBuf,
    target: Target,
}

enum Target {
    /// A regular file, with links followed, so that the file is replaced and not the link.
    File(PathBuf),
    /// A device, a pipe or an open descriptor, which is only ever added to.
    Stream(PathBuf),
    /// These are not opened again, since the report would then be written over the result.
    Stdout,
    Stderr,
}

impl Destination {
    /// Checks `path` and leaves nothing behind, so that a solve is not lost to a typing mistake.
    pub fn new(path: &Path) -> Result<Self> {
        let target =
            Target::at(path).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { given: path.to_owned(), target })
    }

    /// The regular file that will be replaced or made.
    pub fn file(&self) -> Option<&Path> {
        match &self.target {
            Target::File(path) => Some(path),
            _ => None,
        }
    }

    pub fn write(&self, content: &[u8]) -> Result<()> {
        let written = match &self.target {
            Target::File(path) => replace(path, content),
            Target::Stream(path) => open_to_add(path).and_then(|stream| send(stream, content)),
            Target::Stdout => send(io::stdout(), content),
            Target::Stderr => send(io::stderr(), content),
        };
        written.with_context(|| format!("cannot write {}", self.given.display()))
    }
}

impl Target {
    /// Follows links one by one, since the last may dangle, and any may be a descriptor's.
    fn at(path: &Path) -> Result<Self> {
        let mut path = Path::new(".").join(path);
        for _ in 0..LINKS {
            let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
            let name = path.file_name().filter(|_| !ends_as_folder && !path.is_dir());
            let name = name.context("it is a folder")?;
            let folder = path.with_file_name("").canonicalize()?;
            path = folder.join(name);
            if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
            {
                return Self::descriptor(path);
            }
            match fs::read_link(&path) {
                Ok(linked) => path = folder.join(linked),
                Err(_) => return Self::unlinked(path),
            }
        }
        bail!("its links go round in a circle")
    }

    fn descriptor(path: PathBuf) -> Result<Self> {
        fs::symlink_metadata(&path)?;
        let own = Path::new("/dev/fd").canonicalize().unwrap_or_default();
        Ok(match path.strip_prefix(own).ok().and_then(Path::to_str) {
            Some("1") => Self::Stdout,
            Some("2") => Self::Stderr,
            _ => Self::Stream(path),
        })
    }

    fn unlinked(path: PathBuf) -> Result<Self> {
        match fs::metadata(&path) {
            Ok(found) if !found.is_file() => return Ok(Self::Stream(path)),
            Ok(_) => drop(open_to_add(&path)?),
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(error.into()),
        }
        File::create_new(draft_of(&path))?;
        fs::remove_file(draft_of(&path))?;
        // Where case does not count, this is the spelling that the inputs are compared in.
        Ok(Self::File(path.canonicalize().unwrap_or(path)))
    }
}

fn open_to_add(path: &Path) -> io::Result<File> {
    File::options().append(true).open(path)
}

/// Where the content waits until it is whole.
fn draft_of(path: &Path) -> PathBuf {
    path.with_file_name(format!(".graal-{}.part", std::process::id()))
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let draft = &draft_of(path);
    let mut file = File::create_new(draft)?;
    let finish = move || {
        if let Ok(old) = fs::metadata(path) {
            file.set_permissions(old.permissions())?;
        }
        file.write_all(content)?;
        file.sync_all()?;
        drop(file);
        fs::rename(draft, path)
    };
    finish().inspect_err(|_| drop(fs::remove_file(draft)))
}
