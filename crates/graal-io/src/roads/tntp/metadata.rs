//! The tags at the top of a TNTP file, and the lines below them.

use crate::Error;
use crate::error::{Result, quoted};
use crate::text::Text;

/// Blanks, and what a spreadsheet leaves around a line or in an empty one.
pub(super) const PADDING: [char; 6] = [' ', '\t', '\u{a0}', ',', ';', '"'];

/// The name and the value of the tag on a line.
fn tag(line: &str) -> Option<(&str, &str)> {
    let (name, value) = line.trim_start_matches(PADDING).strip_prefix('<')?.split_once('>')?;
    Some((name.trim(), value.trim_matches(PADDING)))
}

pub(in crate::roads) fn has_metadata(text: &Text) -> bool {
    let is_known = |(name, _): (&str, &str)| {
        let name = name.to_ascii_lowercase();
        name.starts_with("number of") || name == "end of metadata"
    };
    text.body.lines().take(100).filter_map(tag).any(is_known)
}

/// A TNTP file, parted where its data begin.
pub(super) struct Parts<'a> {
    pub text: &'a Text,
    tags: Vec<(&'a str, &'a str)>,
    /// The lines above the data that are not tags.
    pub preface: Vec<&'a str>,
    /// How many lines there are above the data.
    skipped: usize,
}

impl<'a> Parts<'a> {
    /// The data begin at the first line below the tags that `is_data`.
    pub fn new(text: &'a Text, is_data: impl Fn(&str) -> bool) -> Self {
        let mut parts = Self { text, tags: Vec::new(), preface: Vec::new(), skipped: 0 };
        let mut awaits_tags = has_metadata(text);
        for line in text.body.lines() {
            match (tag(line), line.trim_matches(PADDING)) {
                (Some(tag), _) => {
                    parts.tags.push(tag);
                    awaits_tags = false;
                }
                (None, bare) if !awaits_tags && is_data(bare) => break,
                (None, "") => {}
                (None, _) => parts.preface.push(line),
            }
            parts.skipped += 1;
        }
        parts
    }

    /// Tells the user of the lines above the data that were neither comments nor the `header`.
    pub fn note_titles(&self, header: Option<&str>) {
        let titles = self.preface.iter().filter(|&&line| Some(line) != header);
        let mut titles =
            titles.map(|line| line.trim_matches(PADDING)).filter(|line| !is_comment(line));
        if let Some(first) = titles.next() {
            match (quoted(first), titles.count()) {
                (first, 0) => self.text.note(format_args!("skipped the title {first}")),
                (first, more) => {
                    self.text.note(format_args!("skipped the title {first} and {more} more"))
                }
            }
        }
    }

    /// The lines of data with their numbers, and without their comments.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let lines = (1..).zip(self.text.body.lines()).skip(self.skipped);
        let lines = lines.map(|(number, line)| (number, line.split('~').next().unwrap_or(line)));
        lines.filter(|(_, line)| {
            let bare = line.trim_matches(PADDING);
            !bare.is_empty() && !is_comment(bare)
        })
    }

    pub fn value(&self, name: &str) -> Option<&'a str> {
        let is_same = |tag: &str| {
            tag.split_whitespace().collect::<Vec<_>>().join(" ").eq_ignore_ascii_case(name)
        };
        self.tags.iter().find(|tag| is_same(tag.0)).map(|tag| tag.1)
    }

    pub fn count(&self, name: &str) -> Result<Option<usize>> {
        let parse = |value: &str| {
            let word = value.split([' ', '\t', '~']).next().unwrap_or(value);
            word.parse().map_err(|_| self.text.at(value).expected("a whole number", value))
        };
        self.value(name).map(parse).transpose()
    }

    /// The error for a tag that the data contradict.
    pub fn differs(&self, name: &str, found: impl std::fmt::Display) -> Error {
        let value = self.value(name).unwrap_or_default();
        let cause = format!("<{name}> is {}, but the file has {found}", quoted(value));
        self.text.at(value).invalid(cause)
    }
}

fn is_comment(bare: &str) -> bool {
    bare.starts_with(['~', '#'])
}
