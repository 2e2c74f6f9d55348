//! The units of length and speed, where a time has to be found from them.

use super::fields::{Header, Source};
use super::headings::CONFIG;
use crate::Input;
use crate::error::Result;

const MILE: f64 = 1609.344;

/// The metres in a unit of length, and those that a unit of speed covers in an hour.
#[derive(Clone, Copy, Default)]
pub(super) struct Units {
    length: Option<f64>,
    speed: Option<f64>,
}

impl Units {
    /// The units that end two headings or cells, such as `Length (m)` and `speed_mph`.
    pub fn named(length: &str, speed: &str) -> Self {
        let last_word = |text: &str| {
            let mut words = text.rsplit(|c: char| !c.is_alphabetic() && c != '/');
            words.find(|word| !word.is_empty()).unwrap_or_default().to_lowercase()
        };
        let length = match last_word(length).trim_end_matches('s') {
            "m" | "meter" | "metre" => Some(1.0),
            "km" | "kilometer" | "kilometre" => Some(1000.0),
            "mi" | "mile" => Some(MILE),
            "ft" | "foot" | "feet" => Some(MILE / 5280.0),
            _ => None,
        };
        let speed = match last_word(speed).as_str() {
            "kph" | "kmh" | "kmph" | "km/h" | "km/hr" => Some(1000.0),
            "mph" | "mi/h" => Some(MILE),
            "m/s" | "mps" => Some(3600.0),
            _ => None,
        };
        Self { length, speed }
    }

    /// Reads GMNS's `config` table.
    pub fn read(input: Input, notes: &mut Vec<String>) -> Result<Self> {
        let source = Source::open(input, "a table of units")?;
        let sheet = source.sheet()?;
        let header = Header::of(&sheet, &CONFIG);
        if header.cells.is_empty() {
            return Ok(Self::default());
        }
        let table = header.read(&sheet, &source.text, &CONFIG)?;
        let units = Self::named(table.word(0, "length"), table.word(0, "speed"));
        for (name, unit) in [("length", units.length), ("speed", units.speed)] {
            if unit.is_none() && !table.word(0, name).is_empty() {
                notes
                    .push(table.note(format_args!("ignored the unit of {name}, which is unknown")));
            }
        }
        Ok(units)
    }

    pub fn or(self, other: Self) -> Self {
        Self { length: self.length.or(other.length), speed: self.speed.or(other.speed) }
    }

    /// A unit that is not given is the kilometre or the mile, whichever suits the other.
    fn factor(self) -> f64 {
        let is_metric = self.length.or(self.speed).is_none_or(|metres| metres.fract() == 0.0);
        let usual = if is_metric { 1000.0 } else { MILE };
        60.0 * (self.length.unwrap_or(usual) / self.speed.unwrap_or(usual))
    }

    pub fn minutes(self, length: f64, speed: f64) -> f64 {
        self.factor() * length / speed
    }

    pub fn formula(self) -> String {
        format!("{} × length / speed", self.factor() as f32)
    }
}
