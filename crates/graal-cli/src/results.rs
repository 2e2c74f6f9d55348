//! Where the answer goes.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use graal::Record;

use crate::answer::Answer;
use crate::destination::Destination;
use crate::showing::Showing;
use crate::{export, output, plot, report};

#[derive(Clone, Copy)]
enum Content {
    Json,
    Csv,
    Trace,
    Skims,
    Png,
    Svg,
}

pub struct Results<'a> {
    showing: &'a Showing,
    files: Vec<(Content, Destination)>,
}

impl<'a> Results<'a> {
    /// Checks that each file can be written, and would replace neither an input nor another result.
    pub fn prepare(
        showing: &'a Showing,
        skims: &Option<PathBuf>,
        inputs: &[&Path],
    ) -> Result<Self> {
        let wanted: [(_, _, &[_]); 4] = [
            ("--out", &showing.out, &[("json", Content::Json), ("csv", Content::Csv)]),
            ("--trace", &showing.trace, &[("csv", Content::Trace)]),
            ("--skims", skims, &[("csv", Content::Skims)]),
            ("--plot", &showing.plot, &[("png", Content::Png), ("svg", Content::Svg)]),
        ];
        let mut taken: Vec<PathBuf> =
            inputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let mut files = Vec::new();
        for (flag, path, kinds) in wanted {
            let Some(path) = path else { continue };
            let kind = match path.extension() {
                None => kinds.first().filter(|_| path != "-"),
                Some(found) => {
                    kinds.iter().find(|(extension, _)| found.eq_ignore_ascii_case(extension))
                }
            };
            let Some(&(_, content)) = kind else {
                let extensions: Vec<_> = kinds.iter().map(|(extension, _)| *extension).collect();
                bail!("{flag} writes a .{} file, not {}", extensions.join(" or ."), path.display());
            };
            let destination = Destination::new(path)?;
            if let Some(file) = destination.file() {
                if taken.iter().any(|other| other == file) {
                    bail!(
                        "{flag} would overwrite {}, which this command also uses",
                        path.display()
                    );
                }
                taken.push(file.to_owned());
            }
            files.push((content, destination));
        }
        Ok(Self { showing, files })
    }

    /// Tries every output even if one fails, so that the answer is not lost.
    pub fn deliver(&self, answer: &Answer, records: &[Record], tolerance: f64) -> Result<()> {
        let save = |(content, destination): &(Content, Destination)| {
            destination.write(&match content {
                Content::Json => export::json(answer)?.into_bytes(),
                Content::Csv => export::csv(answer)?,
                Content::Trace => export::trace(records)?,
                Content::Skims => {
                    answer.details.as_ref().map_or(Ok(Vec::new()), |all| all.skims())?
                }
                Content::Png => plot::figure(answer, records, tolerance).to_png()?,
                Content::Svg => plot::figure(answer, records, tolerance).to_svg()?.into_bytes(),
            })
        };
        let saved: Vec<_> = self.files.iter().map(save).collect();
        match self.showing {
            Showing { json: true, .. } => output::print(&export::json(answer)?)?,
            Showing { quiet: false, .. } => output::print(&report::report(answer))?,
            _ => {}
        }
        saved.into_iter().collect()
    }
}
