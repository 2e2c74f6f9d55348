//! GraphML: `key`s that declare attributes, then a `graph` of `node`s and `edge`s with `data`.
//!
//! Nested graphs are flattened. Entities declared in a document type are never expanded.

use std::borrow::Cow;

use foldhash::HashMap;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use super::declared::Declared;
use crate::error::{Result, plain};
use crate::text::Text;
use crate::{Network, Weights, limits};

/// An open element.
enum Open {
    Root,
    Graph,
    /// The declaration of the attribute with this name, and whether edges can have it.
    Key(String, bool),
    Node(usize),
    Edge(usize),
    Value(Target),
    /// Anything else, which may be within the data of a node.
    Other(Option<usize>),
}

/// What an element's text is the value of.
enum Target {
    Label(usize),
    Attribute(usize, String),
    Default(String),
}

struct Parser<'a> {
    text: &'a Text,
    graph: Declared<'a>,
    /// The name of each attribute, by the id of its key.
    keys: HashMap<String, String>,
    defaults: Vec<(String, String, &'a str)>,
    open: Vec<Open>,
    /// The text of the open `Value`, and where in the file it starts.
    value: (String, &'a str),
    has_graph: bool,
}

pub(crate) fn read(text: &Text, wanted: &Weights) -> Result<Network> {
    let mut reader = Reader::from_str(&text.body);
    reader.config_mut().expand_empty_elements = true;
    let from = |offset: u64| &text.body[text.body.floor_char_boundary(offset as usize)..];
    let mut parser = Parser {
        text,
        graph: Declared::default(),
        keys: HashMap::default(),
        defaults: Vec::new(),
        open: Vec::new(),
        value: (String::new(), &text.body),
        has_graph: false,
    };
    loop {
        let source = from(reader.buffer_position());
        match reader.read_event() {
            Ok(Event::Start(tag)) => parser.start(&tag, source, from(reader.buffer_position()))?,
            Ok(Event::End(_)) => parser.end(source)?,
            Ok(Event::Text(piece)) => parser.push_text(&piece),
            Ok(Event::CData(piece)) => parser.push_text(&piece),
            Ok(Event::GeneralRef(name)) => match escape::unescape(&format!("&{};", &*name)) {
                Ok(piece) => parser.push_text(&piece),
                Err(_) => return Err(text.at(source).expected("one of XML's own entities", &name)),
            },
            Ok(Event::Eof) if parser.open.is_empty() => break,
            Ok(Event::Eof) => {
                return Err(text.at_end().invalid("expected a closing tag, but the file ends"));
            }
            Ok(_) => {}
            Err(error) => return Err(parser.malformed(from(reader.error_position()), error)),
        }
    }
    parser.graph.into_network(text, wanted)
}

impl<'a> Parser<'a> {
    /// `source` is the file from the tag on, and `content` from just after it.
    fn start(&mut self, tag: &BytesStart<'_>, source: &'a str, content: &'a str) -> Result<()> {
        let place = || self.text.at(source);
        if self.open.len() == limits::NESTING {
            return Err(
                place().too_large(format_args!("elements nested over {} deep", limits::NESTING))
            );
        }
        let mut attributes = Vec::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| self.malformed(source, error))?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            attributes.push((attribute.key.0, value.map_err(|e| self.malformed(source, e))?));
        }
        let get = |name| attributes.iter().find(|(key, _)| *key == name).map(|(_, value)| &**value);
        let required = |name| {
            let missing = || place().invalid(format!("expected the attribute `{name}`"));
            get(name).map(str::to_owned).ok_or_else(missing)
        };
        let key_name = || required("key").map(|key| self.keys.get(&key).cloned().unwrap_or(key));

        let opened = match (self.open.last(), tag.local_name().into_inner()) {
            (None, "graphml") => Open::Root,
            (None, other) => return Err(place().expected("a `graphml` element", other)),
            (Some(Open::Root), "key") => {
                let id = required("id")?;
                let name = get("attr.name").unwrap_or(&id).to_owned();
                self.check_copied(&name, source)?;
                self.keys.insert(id, name.clone());
                Open::Key(name, matches!(get("for"), None | Some("edge" | "all")))
            }
            (Some(Open::Root), "graph") if self.has_graph => {
                return Err(place().invalid("expected one graph, found a second"));
            }
            (Some(Open::Root | Open::Node(_) | Open::Edge(_)), "graph") => {
                self.has_graph = true;
                self.graph.directed |= get("edgedefault") == Some("directed");
                Open::Graph
            }
            (Some(Open::Graph), "node") => {
                Open::Node(self.graph.node(required("id")?.into(), String::new(), source))
            }
            (Some(Open::Graph), "edge") => {
                self.graph.directed |= matches!(get("directed"), Some("true" | "1"));
                let ends = [required("source")?, required("target")?].map(Cow::from);
                let edge = self.graph.edge(ends, source);
                for (name, value, source) in &self.defaults {
                    self.graph.attributes.set(edge, name, value, source);
                }
                Open::Edge(edge)
            }
            (Some(Open::Graph), "hyperedge") => {
                return Err(place().invalid("expected edges with two ends, found a hyperedge"));
            }
            (Some(Open::Key(name, true)), "default") => Open::Value(Target::Default(name.clone())),
            (Some(&Open::Edge(edge)), "data") => Open::Value(Target::Attribute(edge, key_name()?)),
            (Some(&Open::Node(node)), "data") => match key_name()?.to_ascii_lowercase().as_str() {
                "label" | "name" => Open::Value(Target::Label(node)),
                _ => Open::Other(Some(node)),
            },
            // yEd keeps the label with the node's drawing.
            (Some(&Open::Other(Some(node))), "NodeLabel") => Open::Value(Target::Label(node)),
            (Some(&Open::Other(node)), _) => Open::Other(node),
            _ => Open::Other(None),
        };
        if matches!(opened, Open::Value(_)) {
            self.value = (String::new(), content);
        }
        self.open.push(opened);
        Ok(())
    }

    fn push_text(&mut self, piece: &str) {
        if matches!(self.open.last(), Some(Open::Value(_))) {
            self.value.0.push_str(piece);
        }
    }

    /// `after` is the file from the closing tag on.
    fn end(&mut self, after: &str) -> Result<()> {
        let Some(Open::Value(target)) = self.open.pop() else { return Ok(()) };
        let (value, content) = (std::mem::take(&mut self.value.0), self.value.1);
        let source = &content[..content.len().saturating_sub(after.len())];
        match target {
            Target::Label(node) if self.graph.labels[node].is_empty() => {
                self.graph.labels[node] = value;
            }
            Target::Label(_) => {}
            Target::Attribute(edge, name) => self.graph.attributes.set(edge, &name, &value, source),
            // Every edge gets a copy of each default.
            Target::Default(_) if self.defaults.len() == limits::DEFAULTS => {
                let what = format!("over {} default edge attributes", limits::DEFAULTS);
                return Err(self.text.at(source).too_large(what));
            }
            Target::Default(name) => {
                self.check_copied(value.trim(), source)?;
                self.defaults.push((name, value.trim().to_owned(), source));
            }
        }
        Ok(())
    }

    /// Names and defaults are read again for every edge.
    fn check_copied(&self, value: &str, source: &str) -> Result<()> {
        if value.len() > limits::ATTRIBUTE_BYTES {
            let what = format!("a key's name or default of over {} bytes", limits::ATTRIBUTE_BYTES);
            return Err(self.text.at(source).too_large(what));
        }
        Ok(())
    }

    fn malformed(&self, source: &str, error: impl std::fmt::Display) -> crate::Error {
        self.text.at(source).invalid(format!("expected well-formed XML: {}", plain(error)))
    }
}
