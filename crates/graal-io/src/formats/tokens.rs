//! Words, quoted strings and brackets: the tokens of GML and of Gambit's files.

use crate::error::{Error, Result};
use crate::text::Text;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// `#` starts a comment, and a string cannot hold a quote.
    Gml,
    /// GML as some programs write it: a backslash puts a quote in a string.
    EscapedGml,
    /// Commas are blank, and a backslash puts a quote in a string.
    Gambit,
}

/// Each token is a slice of the file: a string keeps its quotes, and the end is empty.
#[derive(Clone)]
pub(super) struct Tokens<'a> {
    pub text: &'a Text,
    rest: &'a str,
    dialect: Dialect,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a Text, dialect: Dialect) -> Self {
        Self { text, rest: &text.body, dialect }
    }

    pub fn next(&mut self) -> Result<&'a str> {
        let gambit = self.dialect == Dialect::Gambit;
        let is_blank = |c: char| c.is_whitespace() || (gambit && c == ',');
        self.rest = self.rest.trim_start_matches(is_blank);
        while !gambit && self.rest.starts_with('#') {
            self.rest = self.rest.trim_start_matches(|c| c != '\n').trim_start();
        }
        let length = match self.rest.bytes().next() {
            Some(b'"') => self.string_length()?,
            Some(b'[' | b']' | b'{' | b'}') => 1,
            _ => (self.rest.find(|c| is_blank(c) || matches!(c, '[' | ']' | '{' | '}' | '"')))
                .unwrap_or(self.rest.len()),
        };
        let (token, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok(token)
    }

    fn string_length(&self) -> Result<usize> {
        let mut escaped = false;
        for (index, byte) in self.rest.bytes().enumerate().skip(1) {
            if byte == b'"' && !escaped {
                return Ok(index + 1);
            }
            escaped = self.dialect != Dialect::Gml && byte == b'\\' && !escaped;
        }
        Err(self.text.at(self.rest).invalid("this quote is never closed"))
    }

    /// `word`, the last token, with the rest of its line if that holds only words.
    pub fn with_rest_of_line(&mut self, word: &'a str) -> &'a str {
        const LONGEST: usize = 1_000;
        let near = &self.rest[..self.rest.floor_char_boundary(LONGEST)];
        let length = near.find(['\n', '"', '[', ']']).unwrap_or(0);
        if !self.rest[length..].starts_with('\n') {
            return word;
        }
        self.rest = &self.rest[length..];
        self.text.body[self.text.offset(word)..self.text.offset(self.rest)].trim_end()
    }

    pub fn peek(&self) -> Result<&'a str> {
        self.clone().next()
    }

    /// Takes the next token if it is `wanted`.
    pub fn take(&mut self, wanted: &str) -> Result<bool> {
        let found = self.peek()? == wanted;
        if found {
            self.next()?;
        }
        Ok(found)
    }

    pub fn parse<T>(&mut self, what: &str, parse: impl FnOnce(&'a str) -> Option<T>) -> Result<T> {
        let token = self.next()?;
        parse(token).ok_or_else(|| self.unexpected(what, token))
    }

    pub fn expect(&mut self, wanted: &str) -> Result<()> {
        self.parse(&format!("`{wanted}`"), |token| (token == wanted).then_some(()))
    }

    pub fn unexpected(&self, what: &str, token: &str) -> Error {
        match token {
            "" => self.text.at_end().invalid(format!("expected {what}, but the file ends")),
            _ => self.text.at(token).expected(what, token),
        }
    }
}

/// What is between the quotes, if `token` is a string.
pub(super) fn string(token: &str) -> Option<&str> {
    token.strip_prefix('"')?.strip_suffix('"')
}
