//! What went wrong, and where.

use std::fmt;
use std::sync::Arc;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a file was not read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system could not supply the bytes.
    #[error("cannot read {file}: {cause}")]
    Io {
        /// The name of the file.
        file: String,
        /// The system's reason.
        cause: std::io::Error,
    },
    /// The content is not what its format allows, or not what was asked for.
    #[error("{place}: {cause}")]
    Invalid {
        /// Where the fault is.
        place: Place,
        /// What was expected there, and what was found.
        cause: String,
    },
    /// The content can be read in two ways.
    #[error("{place}: {cause}; {remedy}")]
    Ambiguous {
        /// Where the readings part.
        place: Place,
        /// The two readings.
        cause: String,
        /// The option that settles it, spelled as the `graal` command's flag.
        remedy: &'static str,
    },
    /// The content is past one of the [`limits`](crate::limits).
    #[error("too large: {0}")]
    TooLarge(String),
    /// An option has a value that means nothing.
    #[error("{0}")]
    Option(String),
}

/// A position in a file, counted from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The name of the file.
    pub file: String,
    /// The line, or the row of a sheet, unless the fault lies with the whole file.
    pub line: Option<usize>,
    /// The cell in delimited text, and the character in other formats.
    pub column: Option<usize>,
    pub(crate) origin: Origin,
}

/// What held the cells, which decides how a place is spoken of.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Origin {
    #[default]
    Text,
    Array,
    /// The sheet of this name in a workbook.
    Sheet(Arc<str>),
    /// A data frame with these headings, which are its first line.
    Frame(Arc<[String]>),
}

impl Place {
    pub(crate) fn whole(file: &str) -> Self {
        Self { file: file.to_owned(), line: None, column: None, origin: Origin::Text }
    }

    pub(crate) fn invalid(self, cause: impl Into<String>) -> Error {
        Error::Invalid { place: self, cause: cause.into() }
    }

    pub(crate) fn expected(self, what: &str, found: &str) -> Error {
        self.invalid(format!("expected {what}, found {}", quoted(found)))
    }

    pub(crate) fn ambiguous(self, cause: impl Into<String>, remedy: &'static str) -> Error {
        Error::Ambiguous { place: self, cause: cause.into(), remedy }
    }

    pub(crate) fn too_large(self, what: impl fmt::Display) -> Error {
        Error::TooLarge(format!("{self}: {what}"))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Origin::Sheet(name) = &self.origin {
            write!(f, ", sheet {}", quoted(name))?;
        }
        let Some(line) = self.line else { return Ok(()) };
        match (&self.origin, self.column) {
            (Origin::Sheet(_), Some(column)) => {
                return write!(f, ", cell {}{line}", letters(column));
            }
            (Origin::Frame(_), _) if line == 1 => return f.write_str(", header"),
            (Origin::Frame(_), _) => write!(f, ", row {}", line.saturating_sub(2))?,
            (Origin::Text, _) => write!(f, ", line {line}")?,
            _ => write!(f, ", row {line}")?,
        }
        match (&self.origin, self.column) {
            (Origin::Frame(headings), Some(column)) => match headings.get(column.wrapping_sub(1)) {
                Some(heading) if !heading.is_empty() => write!(f, ", column {}", quoted(heading)),
                _ => Ok(()),
            },
            (_, Some(column)) => write!(f, ", column {column}"),
            (_, None) => Ok(()),
        }
    }
}

/// A spreadsheet's name for a column: 1 is A, and 27 is AA.
fn letters(column: usize) -> String {
    match column.checked_sub(1) {
        None => String::new(),
        Some(before) => {
            format!("{}{}", letters(before / 26), char::from(b'A' + (before % 26) as u8))
        }
    }
}

/// A piece of a file made fit for a message: short, and with no control characters.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    if text.is_empty() {
        return "nothing".into();
    }
    let shown: String =
        text.chars().take(SHOWN).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(SHOWN).is_some() { "…" } else { "" })
}

/// The first few of `names`, for a message.
pub(crate) fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(24).map(|name| quoted(name.as_ref())).collect();
    shown.join(", ") + if names.next().is_some() { ", …" } else { "" }
}

/// A library's message, which may repeat any part of the file, made fit for one of ours.
pub(crate) fn plain(error: impl fmt::Display) -> String {
    error.to_string().chars().filter(|c| !c.is_control()).take(200).collect()
}
