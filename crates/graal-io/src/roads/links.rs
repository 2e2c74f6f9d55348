//! The rows of a table of links, as links.

use super::fields::{Header, Source, counted};
use super::headings::LINKS;
use super::nodes::Nodes;
use super::units::Units;
use super::{RoadLink, tntp};
use crate::error::{Result, listed, quoted};
use crate::{Input, Names, Table};

const NOT_NEGATIVE: [(&str, &str); 9] = [
    ("time", "a free-flow time"),
    ("total capacity", "a capacity"),
    ("capacity", "a capacity"),
    ("lanes", "a count of lanes"),
    ("b", "a factor B"),
    ("power", "a power"),
    ("length", "a length"),
    ("speed", "a speed"),
    ("toll", "a toll"),
];

pub(super) struct LinkFile {
    pub table: Table,
    tntp: Option<tntp::Declared>,
    /// The units that the headings give.
    units: Units,
}

impl LinkFile {
    pub fn open(input: Input, notes: &mut Vec<String>) -> Result<Self> {
        let source = Source::open(input, "links in TNTP's format, or a table of them")?;
        let file = if tntp::has_metadata(&source.text) {
            let (table, declared) = tntp::links(&source.text)?;
            Self { table, tntp: Some(declared), units: Units::default() }
        } else {
            Self::from_table(&source)?
        };
        notes.extend(source.text.into_notes());
        file.table.refuse_negative(&NOT_NEGATIVE)?;
        Ok(file)
    }

    fn from_table(source: &Source) -> Result<Self> {
        let sheet = source.sheet()?;
        let header = Header::of(&sheet, &LINKS);
        let table = header.read(&sheet, &source.text, &LINKS)?;
        let has = |name| table.column(name).is_some();
        let lacking = if !(has("time") || (has("length") && has("speed"))) {
            "the column `time`, or `length` and `speed`"
        } else if !(has("capacity") || has("total capacity")) {
            "the column `capacity`"
        } else {
            let heading = |name| {
                let field = LINKS.iter().find(|field| field.name == name);
                field.and_then(|field| header.position(field)).map_or("", |at| header.cells[at])
            };
            let units = Units::named(heading("length"), heading("speed"));
            return Ok(Self { table, tntp: None, units });
        };
        let cause = format!("expected a header with {lacking}, found {}", listed(&header.cells));
        Err(source.text.whole().invalid(cause))
    }

    /// The number of zones, if the file declares it.
    pub fn zones(&self) -> Option<usize> {
        self.tntp.as_ref()?.zones
    }

    /// A column of text, if it has any.
    pub fn labels(&self, name: &str) -> Option<Names> {
        let is_nothing = |label| matches!(label, "" | "(null)" | "NA");
        let labels = self.table.text(name)?.iter();
        let labels: Names =
            labels.map(|label| if is_nothing(label) { "" } else { label }).collect();
        // A name that every row has, such as 0, tells nothing.
        let tells = labels.iter().any(|label| label != &labels[0]);
        (tells || (labels.len() == 1 && !labels[0].is_empty())).then_some(labels)
    }

    /// The links, whose ends are added to `nodes`.
    pub fn links(
        &self,
        nodes: &mut Nodes,
        units: Units,
        notes: &mut Vec<String>,
    ) -> Result<Vec<RoadLink>> {
        let (table, units) = (&self.table, self.units.or(units));
        let (mut links, mut back) = (Vec::new(), Vec::new());
        for row in 0..table.rows() {
            // TNTP's file of nodes is only for drawing.
            let mut node = |end| nodes.of_link(table, (row, end), self.tntp.is_some());
            let link = self.link(row, [node("from")?, node("to")?], units)?;
            links.push(link);
            let is_undirected = table.answer(row, "directed")?.map(|directed| !directed);
            if table.answer(row, "two way")?.or(is_undirected) == Some(true) {
                back.push(RoadLink { from: link.to, to: link.from, ..link });
            }
        }
        if let Some(declared) = &self.tntp {
            let is_centroid = |name: &str| name.parse().is_ok_and(|n: u64| n < declared.first_thru);
            nodes
                .centroids
                .extend((0..nodes.names.len()).filter(|&n| is_centroid(&nodes.names[n])));
        }
        if let Some([one, other]) = nodes.lookalikes().map(|names| names.map(quoted)) {
            notes.push(table.note(format_args!("took {one} and {other} as two different nodes")));
        }
        self.note_assumptions(&links, units, notes);
        links.extend(back);
        Ok(links)
    }

    fn link(&self, row: usize, [from, to]: [usize; 2], units: Units) -> Result<RoadLink> {
        let (table, given) = (&self.table, |name| self.table.given(row, name));
        let free_time = match (given("time"), given("length"), given("speed")) {
            (Some(time), ..) => time,
            (_, Some(0.0), _) => 0.0,
            (_, Some(length), Some(speed)) if units.minutes(length, speed).is_finite() => {
                units.minutes(length, speed)
            }
            (_, Some(_), Some(speed)) => {
                let place = table.place(row, "speed");
                return Err(place.expected("a speed above 0", &speed.to_string()));
            }
            _ => {
                let what = "a free-flow time, or a length and a speed";
                return Err(table.place(row, "time").expected(what, ""));
            }
        };
        let (capacity, column) = match (given("total capacity"), given("capacity"), given("lanes"))
        {
            (Some(total), ..) => (total, "total capacity"),
            (_, _, Some(0.0)) => (0.0, "lanes"),
            (_, lane, lanes) => (lane.unwrap_or(f64::INFINITY) * lanes.unwrap_or(1.0), "capacity"),
        };
        let (b, power) = (given("b").unwrap_or(0.15), given("power").unwrap_or(4.0));
        if capacity == 0.0 && free_time > 0.0 && b > 0.0 && power > 0.0 {
            let cause = "expected a capacity above 0 on a link that congests, found 0: \
                         remove the link if it is closed, or give it a B of 0";
            return Err(table.place(row, column).invalid(cause));
        }
        let (length, toll) = (given("length").unwrap_or(0.0), given("toll").unwrap_or(0.0));
        Ok(RoadLink { row, from, to, free_time, capacity, b, power, length, toll })
    }

    fn note_assumptions(&self, links: &[RoadLink], units: Units, notes: &mut Vec<String>) {
        let table = &self.table;
        let mut note = |applies: &dyn Fn(&RoadLink) -> bool, what: &str| {
            let count = links.iter().filter(|link| applies(link)).count();
            if count > 0 {
                notes
                    .push(table.note(format_args!("on {}, {what}", counted(count as f64, "link"))));
            }
        };
        let formula = format!("the free-flow time in minutes is {}", units.formula());
        note(&|link| table.given(link.row, "time").is_none(), &formula);
        let has_lanes = |link: &RoadLink| {
            table.given(link.row, "total capacity").is_none()
                && table.given(link.row, "lanes").is_some_and(|lanes| lanes != 1.0)
        };
        note(
            &has_lanes,
            "took the capacity as that of one lane (if not, head it `total capacity`)",
        );
        let is_unlimited = |link: &RoadLink| link.capacity == f64::INFINITY && link.b > 0.0;
        note(&is_unlimited, "the capacity is empty or infinite, so there is no congestion");
    }
}
