//! The formats that have a specification, and how to tell them apart.

mod declared;
pub(crate) mod dimacs;
pub(crate) mod gml;
pub(crate) mod graphml;
pub(crate) mod market;
pub(crate) mod nfg;
mod npy;
mod octave;
mod reals;
pub(crate) mod scipy;
mod tokens;
mod words;

use crate::error::{Error, Result};
use crate::matrix::Infinity;
use crate::text::Text;
use crate::{Matrix, Options};

/// Each format has a signature, so the file's extension is never needed.
pub(crate) enum Format {
    Delimited,
    /// Numbers with no labels and no other meaning, from NumPy, SciPy or Octave.
    Array(Matrix),
    Market,
    Gambit,
    Gml,
    GraphMl,
    Dimacs,
}

impl Format {
    /// The format of `bytes`, which become the body of `text` unless they are binary.
    pub fn of(
        text: &mut Text,
        bytes: Vec<u8>,
        options: &mut Options,
        infinity: Infinity,
    ) -> Result<Self> {
        if npy::is_npy(&bytes) {
            return npy::read(text, &bytes, infinity).map(Self::Array);
        }
        text.decode(bytes, options.encoding.as_deref())?;
        let body = text.body.trim_start();
        let head = body[..body.floor_char_boundary(200)].to_ascii_lowercase();
        let words: Vec<_> = head.split_whitespace().take(4).collect();
        let is_tag = |word: &str| word.starts_with('<') && word.contains(":graphml");
        match words[..] {
            [] => Err(text.whole().invalid("the file is empty")),
            _ if head.starts_with('%') && market::banner(&head).is_some() => Ok(Self::Market),
            ["nfg", _, "r" | "d", ..] => Ok(Self::Gambit),
            [first, ..] if is_tag(first) => Ok(Self::GraphMl),
            _ if ["<?xml", "<!", "<graph"].iter().any(|tag| head.starts_with(tag)) => {
                Ok(Self::GraphMl)
            }
            _ if octave::is_octave(body) => {
                octave::read(text, options.sheet.take(), infinity).map(Self::Array)
            }
            _ if gml::is_gml(text) => Ok(Self::Gml),
            _ if dimacs::is_dimacs(body) => Ok(Self::Dimacs),
            _ => refuse_lookalikes(text).map(|()| Self::Delimited),
        }
    }

    pub fn is_not(&self, wanted: &str, text: &Text) -> Error {
        let found = match self {
            Self::Delimited => "delimited text",
            Self::Array(_) => "an array of numbers",
            Self::Market => "a Matrix Market file",
            Self::Gambit => "a Gambit game",
            Self::Gml => "a GML network",
            Self::GraphMl => "XML",
            Self::Dimacs => "a DIMACS network",
        };
        text.whole().invalid(format!("expected {wanted}, found {found}"))
    }
}

/// Names the text that would pass for a table, with wrong numbers.
fn refuse_lookalikes(text: &Text) -> Result<()> {
    let head = &text.body[..text.body.floor_char_boundary(4096)];
    let marks = ["%%MatrixMarket", "NFG 1 R", "NFG 1 D", "<graphml"];
    if let Some(at) = marks.iter().find_map(|mark| head.find(mark)) {
        let cause = "expected this to start the file: remove what comes before it";
        return Err(text.at(&head[at..]).invalid(cause));
    }
    let is_comment = |line: &&str| ["%", "#", "/*", "//"].iter().any(|mark| line.starts_with(mark));
    let lines = head.lines().map(str::trim).filter(|line| !is_comment(line));
    let words: Vec<_> = lines.flat_map(str::split_whitespace).take(4).collect();
    let joined = words.join(" ").to_ascii_lowercase();
    let starts = |starts: &[&str]| starts.iter().any(|start| joined.starts_with(start));
    let format = match joined.split(' ').collect::<Vec<_>>()[..] {
        ["efg", _, "r" | "d", ..] => "Gambit's extensive form (export it as .nfg)",
        ["*vertices" | "*network", ..] => "Pajek",
        ["graph" | "digraph" | "strict", ..] if joined.contains('{') => "Graphviz DOT",
        ["leda.graph", ..] => "LEDA",
        _ if starts(&["nodedef>"]) => "GDF",
        _ if starts(&["dl n=", "dl n =", "dl format"]) => "UCINET's DL",
        _ if starts(&["*node data", "*tie data"]) => "Netdraw's VNA",
        _ if starts(&["(tlp "]) => "Tulip",
        _ if starts(&[">>graph6<<", ">>sparse6<<"]) => "graph6",
        _ if starts(&["{\"", "{ \"", "[[", "[ [", "[{", "[ {"]) => "JSON, or a printed array,",
        _ => return Ok(()),
    };
    Err(text.whole().invalid(format!("{format} is not a supported format")))
}
