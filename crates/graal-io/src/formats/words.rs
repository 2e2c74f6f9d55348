//! Lines of words and counts, as Matrix Market, DIMACS and Octave have them.

use crate::error::{Place, Result};
use crate::limits;
use crate::text::Text;

/// Refuses a header that declares far more indices than a file of so many `bytes` could mention.
pub(super) fn check_declared(
    bytes: usize,
    indices: usize,
    place: impl FnOnce() -> Place,
) -> Result<()> {
    let limit = bytes / 2 + limits::UNUSED_INDICES;
    if indices > limit {
        let what = format!("a size of {indices}, where the limit for a file this long is {limit}");
        return Err(place().too_large(what));
    }
    Ok(())
}

/// The words of one line, with errors that point into it.
pub(super) struct Words<'a> {
    text: &'a Text,
    pub line: &'a str,
    words: std::str::SplitAsciiWhitespace<'a>,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a Text, line: &'a str) -> Self {
        Self { text, line, words: line.split_ascii_whitespace() }
    }

    /// The next word, which is empty past the end of the line.
    pub fn word(&mut self) -> &'a str {
        self.words.next().unwrap_or(&self.line[self.line.len()..])
    }

    pub fn parse<T>(&mut self, what: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<T> {
        let word = self.word();
        parse(word).ok_or_else(|| self.text.at(word).expected(what, word))
    }

    pub fn count(&mut self, what: &str) -> Result<usize> {
        self.parse(what, |word| word.parse().ok())
    }

    /// An index from 1 to `size`, counted from 0.
    pub fn index(&mut self, size: usize) -> Result<usize> {
        let word = self.word();
        match word.parse::<usize>() {
            Ok(index) if (1..=size).contains(&index) => Ok(index - 1),
            _ => Err(self.text.at(word).expected(&format!("an index from 1 to {size}"), word)),
        }
    }

    pub fn end(&mut self) -> Result<()> {
        self.parse("the end of the line", |word| word.is_empty().then_some(()))
    }
}
