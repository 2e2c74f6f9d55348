//! Bytes to text: the one place that knows of encodings and line endings.

use std::borrow::Cow;
use std::cell::RefCell;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Origin, Place, Result, listed, quoted};
use crate::grid::Grid;

/// A decoded file whose lines all end in `\n`, and what its reader has to say about it.
#[derive(Default)]
pub(crate) struct Text {
    pub name: String,
    /// Empty until the containers are off, and for an array.
    pub body: String,
    pub origin: Origin,
    /// The columns of a grid, whose rows are all that long.
    pub width: usize,
    row_starts: Vec<usize>,
    notes: RefCell<Vec<String>>,
}

impl Text {
    pub fn named(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    pub fn fill(&mut self, grid: Grid) {
        (self.body, self.origin) = (grid.body, grid.origin);
        (self.width, self.row_starts) = (grid.width, grid.row_starts);
    }

    pub fn is_grid(&self) -> bool {
        self.origin != Origin::Text
    }

    pub fn decode(&mut self, bytes: Vec<u8>, encoding: Option<&str>) -> Result<()> {
        let told = encoding.map(|label| {
            Encoding::for_label_no_replacement(label.as_bytes())
                .ok_or_else(|| Error::Option(format!("no encoding is called {}", quoted(label))))
        });
        let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
        let encoding = marked.or(told.transpose()?).or_else(|| evident_encoding(&bytes));
        self.body = match encoding.filter(|&encoding| encoding != UTF_8) {
            Some(encoding) => match encoding.decode_with_bom_removal(&bytes) {
                (body, false) => body.into_owned(),
                _ => {
                    let cause = format!("the file is cut off, or is not {}", encoding.name());
                    return Err(self.whole().invalid(cause));
                }
            },
            None => String::from_utf8(bytes).unwrap_or_else(|error| {
                self.note("not UTF-8, so read as Windows-1252 (--encoding names another)");
                with_windows_letters(error.as_bytes())
            }),
        };
        self.tidy();
        match memchr::memchr(0, self.body.as_bytes()) {
            Some(at) => Err(self.at(&self.body[at..]).invalid("expected text, found a zero byte")),
            None => Ok(()),
        }
    }

    fn tidy(&mut self) {
        let body = &mut self.body;
        body.drain(..body.len() - body.trim_start_matches('\u{feff}').len());
        // DOS programs end a file with Ctrl-Z.
        body.truncate(body.trim_end_matches('\u{1a}').len());
        if body.contains('\r') {
            let mut unix = String::with_capacity(body.len());
            let mut start = 0;
            for end in memchr::memchr_iter(b'\r', body.as_bytes()) {
                unix.push_str(&body[start..end]);
                start = end + 1;
                if !body[start..].starts_with('\n') {
                    unix.push('\n');
                }
            }
            *body = unix + &body[start..];
        }
    }

    /// Where `part`, a slice of the body, starts.
    pub fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr().saturating_sub(self.body.as_ptr().addr()).min(self.body.len())
    }

    /// The place of `part`, a slice of the body. Lines are counted only here, off the fast path.
    #[cold]
    pub fn at(&self, part: &str) -> Place {
        let before = &self.body[..self.body.floor_char_boundary(self.offset(part))];
        let on_line = before.rsplit('\n').next().unwrap_or_default();
        Place {
            line: Some(1 + self.line_ends(0, before.len())),
            column: (!self.is_grid()).then(|| 1 + on_line.chars().count()),
            ..self.whole()
        }
    }

    /// The lines, or the rows of a grid, that end between two offsets.
    pub fn line_ends(&self, from: usize, to: usize) -> usize {
        let row = |offset| self.row_starts.partition_point(|&start| start <= offset);
        match self.is_grid() {
            true => row(to) - row(from),
            false => memchr::memchr_iter(b'\n', &self.body.as_bytes()[from..to]).count(),
        }
    }

    /// The body without its first `count` lines.
    pub fn after_lines(&self, count: usize) -> &str {
        let start = match count.checked_sub(1) {
            None => Some(0),
            Some(last) if self.is_grid() => self.row_starts.get(last).copied(),
            Some(last) => self.body.match_indices('\n').nth(last).map(|(end, _)| end + 1),
        };
        &self.body[start.unwrap_or(self.body.len())..]
    }

    pub fn at_end(&self) -> Place {
        self.at(&self.body[self.body.trim_end().len()..])
    }

    pub fn whole(&self) -> Place {
        Place { origin: self.origin.clone(), ..Place::whole(&self.name) }
    }

    /// Which of the file's sheets, arrays or other `parts` to read: the `wanted` or the only one.
    pub fn choose(&self, parts: &str, names: &[&str], wanted: Option<String>) -> Result<usize> {
        match (wanted, names) {
            (_, []) => Err(self.whole().invalid(format!("the file has no {parts} with data"))),
            (None, [_]) => Ok(0),
            (None, _) => Err(self.whole().ambiguous(
                format!("the file has {} {parts}: {}", names.len(), listed(names)),
                "name one with --sheet",
            )),
            (Some(wanted), _) => position(names, &wanted).ok_or_else(|| {
                let (wanted, names) = (quoted(&wanted), listed(names));
                self.whole()
                    .invalid(format!("{wanted} is not among the {parts} with data: {names}"))
            }),
        }
    }

    pub fn note(&self, note: impl std::fmt::Display) {
        let note = format!("{}: {note}", self.name);
        let mut notes = self.notes.borrow_mut();
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    /// Runs a reading that may not be the right one, keeping its notes only if it gives something.
    pub fn attempt<T>(&self, read: impl FnOnce() -> Result<Option<T>>) -> Result<Option<T>> {
        let before = self.notes.borrow().len();
        let found = read()?;
        if found.is_none() {
            self.notes.borrow_mut().truncate(before);
        }
        Ok(found)
    }

    pub fn into_notes(self) -> Vec<String> {
        self.notes.into_inner()
    }
}

/// Where `wanted` is among `names`, in another case if not in its own.
pub(crate) fn position(names: &[&str], wanted: &str) -> Option<usize> {
    let exact = names.iter().position(|&name| name == wanted);
    exact.or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(wanted)))
}

/// One spelling for names that look alike: composed accents, plain digits and plain spaces.
pub(crate) fn normalised(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        name.into()
    } else {
        let plain = |c: char| match c {
            '０'..='９' => char::from(b'0' + (u32::from(c) - u32::from('０')) as u8),
            _ if c.is_whitespace() => ' ',
            _ => c,
        };
        name.nfc().map(plain).collect()
    }
}

/// UTF-16 shows in where its zero bytes fall, and XML declares its encoding.
fn evident_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(200)];
    let zeros = |side| head.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    for (side, encoding) in [(1, UTF_16LE), (0, UTF_16BE)] {
        if zeros(side) > head.len() / 4 && zeros(1 - side) == 0 {
            return Some(encoding);
        }
    }
    let head = String::from_utf8_lossy(head);
    let (declaration, _) = head.strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

/// Keeps whatever is valid UTF-8, since a file edited on two systems holds both.
fn with_windows_letters(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}
