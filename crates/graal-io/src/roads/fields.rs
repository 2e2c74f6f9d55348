//! Tables whose columns go by many names, of which the most specific wins.

use crate::error::{Result, listed};
use crate::formats::Format;
use crate::matrix::Infinity;
use crate::sheet::Sheet;
use crate::sheet::headings::key;
use crate::text::Text;
use crate::{Column, Input, Options, Table};

/// Words that may follow a heading, as in `length_km`.
const UNITS: &str =
    "min mins minutes s sec h hours km m mi miles ft kmh kph km/h mph vph veh/h pcu/h per hour";

/// Columns of GMNS and of its tools that have no bearing on an assignment.
const IRRELEVANT: [&str; 22] = [
    "",
    "name",
    "geometry",
    "geometry id",
    "dir flag",
    "facility type",
    "link type",
    "link type name",
    "node type",
    "ctrl type",
    "control type",
    "z coord",
    "grade",
    "jurisdiction",
    "parking",
    "bike facility",
    "ped facility",
    "row width",
    "parent link id",
    "vdf phf1",
    "vdf gamma1",
    "vdf mu1",
];

/// A file of text or cells, with its containers off.
pub(super) struct Source {
    pub text: Text,
    pub options: Options,
}

impl Source {
    pub fn open(input: Input, wanted: &str) -> Result<Self> {
        match input.identify(Infinity::Refuse)? {
            (text, Format::Delimited, options) => Ok(Self { text, options }),
            (text, other, _) => Err(other.is_not(wanted, &text)),
        }
    }

    pub fn sheet(&self) -> Result<Sheet<'_>> {
        Sheet::new(&self.text, &self.options)
    }
}

/// The headings of a table, as written and as keys.
pub(super) struct Header<'a> {
    pub cells: Vec<&'a str>,
    pub keys: Vec<String>,
}

fn is_spelling(key: &str, alias: &str) -> bool {
    let is_unit = |word| UNITS.split(' ').any(|unit| unit == word);
    let rest = key.strip_prefix(alias).and_then(|rest| rest.strip_prefix(' '));
    rest.is_some_and(|rest| rest.split(' ').all(is_unit))
        || key.bytes().filter(|&byte| byte != b' ').eq(alias.bytes().filter(|&byte| byte != b' '))
}

impl<'a> Header<'a> {
    pub fn of(sheet: &Sheet<'a>, fields: &[Column<'_>]) -> Self {
        let aliases = || fields.iter().flat_map(|field| field.aliases);
        Self::new(sheet.headings(|key| aliases().any(|alias| is_spelling(key, alias))))
    }

    pub fn new(cells: Vec<&'a str>) -> Self {
        Self { keys: cells.iter().map(|cell| key(cell)).collect(), cells }
    }

    /// The column with the first of a field's aliases that is there.
    pub fn position(&self, field: &Column<'_>) -> Option<usize> {
        let find = |alias: &&str| self.keys.iter().position(|key| is_spelling(key, alias));
        field.aliases.iter().find_map(find)
    }

    /// Reads the fields, under their own names. A column serves the first field that wants it.
    pub fn read(&self, sheet: &Sheet<'_>, text: &Text, fields: &[Column<'_>]) -> Result<Table> {
        let mut left = Self { cells: self.cells.clone(), keys: self.keys.clone() };
        let (mut columns, mut names) = (Vec::new(), Vec::new());
        for field in fields {
            let name = match left.position(field) {
                Some(at) => {
                    left.keys[at].clear();
                    &self.keys[at]
                }
                None if field.blank.is_none() => field.name,
                None => continue,
            };
            columns.push(Column { name, aliases: &[], ..*field });
            names.push(field.name);
        }
        let mut table = sheet.columns(&columns, false)?;
        table.columns.iter_mut().zip(names).for_each(|(column, name)| column.name = name.into());
        let unread = left.keys.iter().zip(&self.cells);
        let unread = unread.filter(|(key, _)| !IRRELEVANT.contains(&key.as_str()));
        let ignored = listed(unread.map(|(_, cell)| cell));
        if !ignored.is_empty() {
            text.note(format_args!("ignored the columns headed {ignored}"));
        }
        Ok(table)
    }
}

impl Table {
    /// A cell's number, unless it is empty or the table lacks the column.
    pub(super) fn given(&self, row: usize, name: &str) -> Option<f64> {
        self.column(name).map(|values| values[row]).filter(|value| !value.is_nan())
    }

    /// A cell's text, which is empty if the table lacks the column.
    pub(super) fn word(&self, row: usize, name: &str) -> &str {
        self.text(name).map_or("", |names| &names[row])
    }

    /// A cell that says yes or no, if it says anything.
    pub(super) fn answer(&self, row: usize, name: &str) -> Result<Option<bool>> {
        match self.word(row, name).to_ascii_lowercase().as_str() {
            "" => Ok(None),
            "1" | "true" | "t" | "yes" | "y" => Ok(Some(true)),
            "0" | "false" | "f" | "no" | "n" => Ok(Some(false)),
            _ => Err(self.place(row, name).expected("yes or no", self.word(row, name))),
        }
    }

    /// Checks that no number is negative, in each column with what messages call it.
    pub(super) fn refuse_negative(&self, columns: &[(&str, &str)]) -> Result<()> {
        for &(name, what) in columns {
            let values = self.column(name).unwrap_or_default();
            if let Some(row) = values.iter().position(|&value| value < 0.0) {
                let (what, found) = (format!("{what} of 0 or more"), values[row].to_string());
                return Err(self.place(row, name).expected(&what, &found));
            }
        }
        Ok(())
    }

    pub(super) fn note(&self, note: impl std::fmt::Display) -> String {
        format!("{}: {note}", self.whole.file)
    }
}

/// `1 link`, `180.5 trips`.
pub(super) fn counted(count: f64, noun: &str) -> String {
    let shown = if count < 0.01 { count } else { (count * 100.0).round() / 100.0 };
    format!("{shown} {noun}{}", if shown == 1.0 { "" } else { "s" })
}

/// A number that may be left out.
pub(super) const fn number(
    name: &'static str,
    aliases: &'static [&'static str],
) -> Column<'static> {
    Column::optional(name, f64::NAN).or(aliases)
}

/// Text that may be left out.
pub(super) const fn word(name: &'static str, aliases: &'static [&'static str]) -> Column<'static> {
    Column::optional_text(name).or(aliases)
}
