//! Links that a class may not use.

use std::cell::OnceCell;

use foldhash::HashMap;

use super::fields::counted;
use super::nodes::Nodes;
use super::{RoadLink, VehicleClass};
use crate::error::quoted;
use crate::nodes::canonical;
use crate::{Names, Table};

/// Uses of a link that are not cars'.
const OTHER_MODES: &str = "walk w pedestrian bike b bicycle bus transit rail tram truck";

/// Finds links by what a person would call them.
pub(super) struct Finder<'a> {
    links: &'a [RoadLink],
    nodes: &'a Nodes,
    /// The identifiers and the names of the rows.
    labels: [&'a Option<Names>; 2],
    index: OnceCell<HashMap<Key<'a>, Vec<usize>>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Label(usize, &'a str),
    Ends(usize, usize),
}

impl<'a> Finder<'a> {
    pub fn new(links: &'a [RoadLink], nodes: &'a Nodes, labels: [&'a Option<Names>; 2]) -> Self {
        Self { links, nodes, labels, index: OnceCell::new() }
    }

    fn index(&self) -> HashMap<Key<'a>, Vec<usize>> {
        let mut index: HashMap<_, Vec<usize>> = HashMap::default();
        for (at, link) in self.links.iter().enumerate() {
            let label =
                |kind: usize| Some(Key::Label(kind, &self.labels[kind].as_ref()?[link.row]));
            for key in
                [label(0), label(1), Some(Key::Ends(link.from, link.to))].into_iter().flatten()
            {
                index.entry(key).or_default().push(at);
            }
        }
        index
    }

    /// The links with this identifier, or else this name, or else these ends.
    pub fn find(&self, wanted: &str) -> Result<Vec<usize>, String> {
        let (index, wanted) = (self.index.get_or_init(|| self.index()), canonical(wanted.trim()));
        let node = |name: &str| self.nodes.find(&canonical(name.trim()));
        let marks = ["->", "→", ">", "-"].into_iter().flat_map(|mark| wanted.match_indices(mark));
        let ends = marks.filter_map(|(at, mark)| {
            Some(Key::Ends(node(&wanted[..at])?, node(&wanted[at + mark.len()..])?))
        });
        let labels = [0, 1].into_iter().filter(|_| !wanted.is_empty());
        let mut keys = labels.map(|kind| Key::Label(kind, &wanted)).chain(ends);
        keys.find_map(|key| index.get(&key).cloned()).ok_or_else(|| {
            let wanted = quoted(&wanted);
            format!(
                "no link is called {wanted}: give its identifier, its name, or its ends as from-to"
            )
        })
    }

    /// The links of a list, which has semicolons, commas or spaces between them.
    pub fn find_all(&self, list: &str) -> Result<Vec<usize>, String> {
        let each = |list: &str, marks: &[char]| -> Result<Vec<_>, String> {
            let items = list.split(marks).filter(|item| !item.trim().is_empty());
            Ok(items.map(|item| self.find(item)).collect::<Result<Vec<_>, _>>()?.concat())
        };
        // A name may have spaces or commas of its own.
        let or_parted = |cause| {
            each(list, &[';', ',']).or_else(|_| each(list, &[';', ',', ' '])).or(Err(cause))
        };
        each(list, &[';']).or_else(or_parted)
    }
}

/// Closes each link that lists its uses to the classes that are not among them. A class that no
/// link lists is taken for cars, which may go wherever some use is not another mode's.
pub(super) fn apply_allowed_uses(
    table: &Table,
    links: &[RoadLink],
    classes: &mut [VehicleClass],
    notes: &mut Vec<String>,
) {
    let Some(cells) = table.text("uses") else { return };
    let uses = |link: &RoadLink| {
        cells[link.row].split([',', ';', '|']).map(str::trim).filter(|word| !word.is_empty())
    };
    let has = |link: &RoadLink, name: &str| uses(link).any(|word| word.eq_ignore_ascii_case(name));
    let is_other_mode =
        |word: &str| OTHER_MODES.split(' ').any(|mode| word.eq_ignore_ascii_case(mode));
    for VehicleClass { name, closed, .. } in classes {
        let is_listed = links.iter().any(|link| has(link, name));
        let is_barred = |link: &RoadLink| match is_listed {
            _ if uses(link).next().is_none() => false,
            true => !has(link, name) && !has(link, "all"),
            false => uses(link).all(is_other_mode),
        };
        let before = closed.len();
        closed.extend((0..links.len()).filter(|&at| is_barred(&links[at])));
        let count = counted((closed.len() - before) as f64, "link");
        if !is_listed && !name.is_empty() {
            let name = quoted(name);
            notes.push(
                table.note(format_args!("no link's uses name {name}, so it goes where cars do")),
            );
        } else if !is_listed && closed.len() > before {
            notes.push(table.note(format_args!("closed {count} whose uses do not include cars")));
        }
    }
}
