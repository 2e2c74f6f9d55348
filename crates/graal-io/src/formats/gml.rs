//! GML: nested lists of keys and values, in which a `graph` holds `node`s and `edge`s.

use super::declared::Declared;
use super::tokens::{Dialect, Tokens, string};
use crate::error::Result;
use crate::text::Text;
use crate::{Network, Weights, limits};

const DIALECTS: [Dialect; 2] = [Dialect::Gml, Dialect::EscapedGml];

/// Whether `graph [` comes within the first few pairs, after such keys as `Creator`.
pub(super) fn is_gml(text: &Text) -> bool {
    const PAIRS: usize = 32;
    let reaches_graph = |mut tokens: Tokens<'_>| {
        for _ in 0..PAIRS {
            match (tokens.next()?, tokens.next()?) {
                ("graph", "[") => return Ok(true),
                (_, "[") => skip_list(&mut tokens)?,
                _ => {}
            }
        }
        Result::Ok(false)
    };
    // A row of a large matrix is one token, so this spares reading many of them.
    let head = &text.body[..text.body.floor_char_boundary(1 << 20)];
    head.contains('[')
        && DIALECTS
            .iter()
            .any(|&dialect| reaches_graph(Tokens::new(text, dialect)).unwrap_or(false))
}

/// By the specification, `"C:\"` is a whole string. Only a file that fails so has escapes.
pub(crate) fn read(text: &Text, wanted: &Weights) -> Result<Network> {
    let graph = document(&mut Tokens::new(text, Dialect::Gml)).or_else(|error| {
        let mut graph = document(&mut Tokens::new(text, Dialect::EscapedGml)).map_err(|_| error)?;
        graph.labels.iter_mut().for_each(|label| *label = label.replace("\\\"", "\""));
        Result::Ok(graph)
    });
    graph?.into_network(text, wanted)
}

fn document<'a>(tokens: &mut Tokens<'a>) -> Result<Declared<'a>> {
    let text = tokens.text;
    let mut found = None;
    while let Some((key, value)) = pair(tokens, "")? {
        match (key, value) {
            ("graph", "[") if found.is_some() => {
                return Err(text.at(key).invalid("expected one graph, found a second"));
            }
            ("graph", "[") => found = Some(graph(tokens)?),
            (_, "[") => skip_list(tokens)?,
            _ => {}
        }
    }
    Ok(found.unwrap_or_default())
}

fn graph<'a>(tokens: &mut Tokens<'a>) -> Result<Declared<'a>> {
    let text = tokens.text;
    let (mut graph, mut is_from_gephi) = (Declared::default(), false);
    while let Some((key, value)) = pair(tokens, "]")? {
        match (key, value) {
            ("Creator", "\"Gephi\"") => is_from_gephi = true,
            ("directed", _) => graph.directed = bare(value) != "0",
            ("node" | "edge", "[") => {
                let fields = fields(tokens, is_from_gephi)?;
                let field = |name| fields.iter().find(|field| field.0 == name).map(|f| bare(f.1));
                let required = |name| {
                    field(name).ok_or_else(|| text.at(key).invalid(format!("expected its {name}")))
                };
                if key == "node" {
                    let label = field("label").or_else(|| field("name")).unwrap_or_default();
                    let label = html_escape::decode_html_entities(label).into_owned();
                    graph.node(required("id")?.into(), label, key);
                    continue;
                }
                let edge =
                    graph.edge([required("source")?.into(), required("target")?.into()], key);
                for &(name, value) in fields.iter().filter(|f| !matches!(f.0, "source" | "target"))
                {
                    graph.attributes.set(edge, name, bare(value), value);
                }
            }
            (_, "[") => skip_list(tokens)?,
            _ => {}
        }
    }
    Ok(graph)
}

/// The next key and the first token of its value, unless the list's `end` comes first.
fn pair<'a>(tokens: &mut Tokens<'a>, end: &str) -> Result<Option<(&'a str, &'a str)>> {
    let key = tokens.next()?;
    if key == end {
        return Ok(None);
    }
    if !key.starts_with(|c: char| c.is_alphabetic() || c == '_') || key.ends_with('\\') {
        let what = if end.is_empty() { "a key" } else { "a key or `]` (quote values with spaces)" };
        return Err(tokens.unexpected(what, key));
    }
    let value = tokens.parse("a value", |token| (!matches!(token, "" | "]")).then_some(token))?;
    Ok(Some((key, value)))
}

/// The pairs of a list, without those whose value is itself a list.
fn fields<'a>(tokens: &mut Tokens<'a>, is_from_gephi: bool) -> Result<Vec<(&'a str, &'a str)>> {
    let mut fields = Vec::new();
    while let Some(field) = pair(tokens, "]")? {
        match field {
            (_, "[") => skip_list(tokens)?,
            // Gephi writes a pair to a line, and no quotes round an id that has spaces.
            (key @ ("id" | "source" | "target"), id) if is_from_gephi && string(id).is_none() => {
                fields.push((key, tokens.with_rest_of_line(id)));
            }
            _ => fields.push(field),
        }
    }
    Ok(fields)
}

fn skip_list(tokens: &mut Tokens<'_>) -> Result<()> {
    let mut depth = 1;
    while depth > 0 {
        match pair(tokens, "]")? {
            None => depth -= 1,
            Some((_, bracket @ "[")) if depth == limits::NESTING => {
                let what = format!("lists nested over {depth} deep");
                return Err(tokens.text.at(bracket).too_large(what));
            }
            Some((_, "[")) => depth += 1,
            Some(_) => {}
        }
    }
    Ok(())
}

fn bare(value: &str) -> &str {
    string(value).unwrap_or(value)
}
