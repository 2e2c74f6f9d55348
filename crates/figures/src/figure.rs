//! A title, a grid of panels and a legend, as one picture.

use std::path::Path;

use crate::bars::Bars;
use crate::canvas::{Anchor, Canvas};
use crate::error::Error;
use crate::geometry::Rect;
use crate::legend::Legend;
use crate::map::Map;
use crate::plot::Plot;
use crate::style::FIGURE_TITLE_SIZE;
use crate::text::Typeface;
use crate::{png, svg};

const PANEL_WIDTH: usize = 600;
const PANEL_HEIGHT: usize = 520;
const TITLE_HEIGHT: usize = 52;
const MAX_PANELS: usize = 12;

/// One part of a [`Figure`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Panel {
    /// Curves.
    Plot(Plot),
    /// Bars.
    Bars(Bars),
    /// Roads.
    Map(Map),
}

impl From<Plot> for Panel {
    fn from(plot: Plot) -> Self {
        Self::Plot(plot)
    }
}

impl From<Bars> for Panel {
    fn from(bars: Bars) -> Self {
        Self::Bars(bars)
    }
}

impl From<Map> for Panel {
    fn from(map: Map) -> Self {
        Self::Map(map)
    }
}

/// Up to twelve panels, in rows of at most three, under a title and over one shared legend.
///
/// The same figure always gives the same bytes.
#[derive(Clone, Debug)]
pub struct Figure {
    title: String,
    panels: Vec<Panel>,
}

impl Figure {
    /// A figure with no panels yet. An empty title takes no room.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), panels: Vec::new() }
    }

    /// Adds a [`Plot`], [`Bars`] or a [`Map`] after the panels so far.
    #[must_use]
    pub fn panel(mut self, panel: impl Into<Panel>) -> Self {
        self.panels.push(panel.into());
        self
    }

    /// Draws the figure and returns the bytes of a PNG file.
    ///
    /// # Errors
    /// [`Error::TooManyPanels`] if there are more than twelve panels.
    pub fn to_png(&self) -> Result<Vec<u8>, Error> {
        png::write(&self.draw()?)
    }

    /// Draws the figure and returns the text of an SVG file. Its labels can be edited, and are
    /// set in DejaVu Sans if the viewer has that font.
    ///
    /// # Errors
    /// Those of [`Figure::to_png`].
    pub fn to_svg(&self) -> Result<String, Error> {
        Ok(svg::write(&self.draw()?))
    }

    /// Draws the figure into a file at `path`, replacing any file there. It is SVG if the name
    /// ends in `.svg`, and otherwise PNG.
    ///
    /// # Errors
    /// Those of [`Figure::to_png`], and [`Error::Write`] if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let is_svg = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg"));
        let bytes = if is_svg { self.to_svg()?.into_bytes() } else { self.to_png()? };
        std::fs::write(path, bytes).map_err(|source| Error::Write { path: path.to_owned(), source })
    }

    fn draw(&self) -> Result<Canvas, Error> {
        let count = self.panels.len();
        if count > MAX_PANELS {
            return Err(Error::TooManyPanels { count, limit: MAX_PANELS });
        }
        let columns = if count == 4 { 2 } else { count.clamp(1, 3) };
        let zoom = 1 + usize::from(self.panels.iter().any(|panel| matches!(panel, Panel::Map(_))));
        let (panel_width, panel_height) = (zoom * PANEL_WIDTH, zoom * PANEL_HEIGHT);
        let width = columns * panel_width;
        let typeface = Typeface::load()?;
        let plots = self.panels.iter().filter_map(|panel| match panel {
            Panel::Plot(plot) => Some(plot),
            Panel::Bars(_) | Panel::Map(_) => None,
        });
        let legend = Legend::new(plots.flat_map(Plot::entries), &typeface, width as f64);
        let panels_top = if self.title.is_empty() { 4 } else { TITLE_HEIGHT };
        let legend_top = panels_top + count.div_ceil(columns) * panel_height;
        let size = (width, legend_top + legend.height());

        let mut canvas = Canvas { size, typeface, shapes: Vec::new() };
        let (center, room) = ((width as f64 / 2.0, 28.0), width as f64 - 20.0);
        canvas.text(&self.title, FIGURE_TITLE_SIZE, center, Anchor::Center, room);
        for (index, panel) in self.panels.iter().enumerate() {
            let left = (index % columns * panel_width) as f64;
            let top = (panels_top + index / columns * panel_height) as f64;
            let (right, bottom) = (left + panel_width as f64, top + panel_height as f64);
            let rect = Rect { left, top, right, bottom };
            match panel {
                Panel::Plot(plot) => plot.draw(&mut canvas, rect, &legend),
                Panel::Bars(bars) => bars.draw(&mut canvas, rect),
                Panel::Map(map) => map.draw(&mut canvas, rect),
            }
        }
        legend.draw(&mut canvas, legend_top as f64);
        Ok(canvas)
    }
}
