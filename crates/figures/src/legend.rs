//! The one legend of a figure. It lies under the panels, where it can hide no curve.

use crate::canvas::{Anchor, Canvas};
use crate::style::{LABEL_SIZE, Pen};
use crate::text::Typeface;

const ROW_HEIGHT: usize = 32;
const SAMPLE_WIDTH: f64 = 62.0;
const TEXT_INDENT: f64 = SAMPLE_WIDTH + 12.0;
const COLUMN_GAP: f64 = 36.0;
/// After this many entries the pens repeat, and a legend no longer tells series apart.
const MAX_ENTRIES: usize = 35;

pub(crate) struct Entry<'a> {
    pub name: &'a str,
    pub marked: bool,
}

pub(crate) struct Legend<'a> {
    /// The first entry of each name. Its place here chooses its pen.
    entries: Vec<Entry<'a>>,
    figure_width: f64,
    text_width: f64,
    columns: usize,
}

impl<'a> Legend<'a> {
    pub fn new(all: impl Iterator<Item = Entry<'a>>, typeface: &Typeface, width: f64) -> Self {
        let mut entries: Vec<Entry> = Vec::new();
        for entry in all.filter(|entry| !entry.name.is_empty()) {
            if entries.len() < MAX_ENTRIES && entries.iter().all(|seen| seen.name != entry.name) {
                entries.push(entry);
            }
        }
        let widest = typeface.widest(entries.iter().map(|entry| entry.name), LABEL_SIZE);
        let text_width = widest.min(width - TEXT_INDENT - COLUMN_GAP);
        let most_columns = (width / (TEXT_INDENT + text_width + COLUMN_GAP)) as usize;
        let rows = entries.len().div_ceil(most_columns.max(1)).max(1);
        let columns = entries.len().div_ceil(rows).max(1);
        Self { entries, figure_width: width, text_width, columns }
    }

    /// The pen of the series called `name`. Those without an entry share the next one.
    pub fn pen(&self, name: &str) -> Pen {
        Pen::nth(self.entries.iter().take_while(|entry| entry.name != name).count())
    }

    pub fn height(&self) -> usize {
        self.entries.len().div_ceil(self.columns) * ROW_HEIGHT + 8
    }

    pub fn draw(&self, canvas: &mut Canvas, top: f64) {
        let pitch = TEXT_INDENT + self.text_width + COLUMN_GAP;
        let left = (self.figure_width - self.columns as f64 * pitch + COLUMN_GAP) / 2.0;
        for (index, entry) in self.entries.iter().enumerate() {
            let x = left + (index % self.columns) as f64 * pitch;
            let y = top + (index / self.columns * ROW_HEIGHT + ROW_HEIGHT / 2) as f64;
            let pen = Pen::nth(index);
            canvas.line(&[(x, y), (x + SAMPLE_WIDTH, y)], pen);
            if entry.marked {
                canvas.marker((x + SAMPLE_WIDTH / 2.0, y), pen);
            }
            let at = (x + TEXT_INDENT, y);
            canvas.text(entry.name, LABEL_SIZE, at, Anchor::Left, self.text_width);
        }
    }
}
