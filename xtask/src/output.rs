//! Where tables and pictures go: a folder, and on request the documentation.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use figures::Figure;

/// The root of the workspace.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    fs::write(path, content).with_context(|| format!("cannot write {}", path.display()))
}

pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).with_context(|| format!("cannot create {}", path.display()))
}

pub struct Output {
    pub folder: PathBuf,
    /// The page under `docs/` to bring up to date.
    page: Option<&'static str>,
}

impl Output {
    pub fn new(folder: PathBuf, page: Option<&'static str>) -> Result<Self> {
        create_folder(&folder)?;
        Ok(Self { folder, page })
    }

    /// Leaves the documentation as it is from now on.
    pub fn withhold(&mut self) {
        self.page = None;
    }

    /// Writes `NAME.png` and `NAME.svg`, with their data in `NAME.csv`.
    pub fn picture(&self, name: &str, figure: &Figure, data: &str) -> Result<()> {
        let (file, png) = (format!("{name}.png"), figure.to_png()?);
        let path = self.folder.join(&file);
        write(&path, &png)?;
        write(&path.with_extension("svg"), figure.to_svg()?)?;
        write(&path.with_extension("csv"), data)?;
        if self.page.is_some() {
            write(&root().join("docs/figures").join(file), png)?;
        }
        println!("Wrote {}, .svg and .csv", path.display());
        Ok(())
    }

    /// Prints `text` and writes it to `NAME.md`.
    pub fn markdown(&self, name: &str, text: &str) -> Result<()> {
        println!("\n{text}");
        write(&self.folder.join(format!("{name}.md")), text)?;
        let Some(page) = self.page else { return Ok(()) };
        let path = root().join("docs").join(page);
        let old = fs::read_to_string(&path).with_context(|| format!("cannot read docs/{page}"))?;
        let new = replace_section(&old, name, text)
            .with_context(|| format!("docs/{page} has no <!-- {name} --> section"))?;
        write(&path, new)
    }
}

/// `page` with `text` between the comments `<!-- NAME -->` and `<!-- /NAME -->`.
pub fn replace_section(page: &str, name: &str, text: &str) -> Option<String> {
    let (open, close) = (format!("<!-- {name} -->"), format!("<!-- /{name} -->"));
    let (before, rest) = page.split_once(&open)?;
    let (_, after) = rest.split_once(&close)?;
    Some(format!("{before}{open}\n{text}\n{close}{after}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_named_section_is_replaced() {
        let page = "<!-- a -->1<!-- /a --> <!-- b -->2<!-- /b -->.";
        let expected = "<!-- a -->1<!-- /a --> <!-- b -->\nnew\n<!-- /b -->.";
        assert_eq!(replace_section(page, "b", "new").as_deref(), Some(expected));
        assert_eq!(replace_section(page, "c", "new"), None);
    }
}
