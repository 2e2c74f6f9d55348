//! Panels that show traffic on a road network.

use crate::canvas::{Anchor, Canvas};
use crate::geometry::{Point, Rect};
use crate::style::{Colour, INK, LABEL_SIZE, PANEL_TITLE_SIZE, Pen, TICK_SIZE};
use crate::text::rounded;

const WHITE: Colour = [255; 3];
const GREY: Colour = [190; 3];
/// The least load of each colour. They run from cool to hot, and darken past capacity, so they
/// keep their order for colour-blind readers.
const BANDS: [(f64, &str, Colour); 6] = [
    (0.0, "under 0.5", [116, 173, 209]),
    (0.5, "0.5 to 0.8", [0, 130, 130]),
    (0.8, "0.8 to 1", [245, 175, 30]),
    (1.0, "1 to 1.5", [222, 65, 30]),
    (1.5, "1.5 to 2", [150, 0, 70]),
    (2.0, "over 2", [45, 0, 60]),
];
const LEGEND_WIDTH: f64 = 220.0;
const THINNEST: f64 = 0.7;
const NAME_SIZE: f64 = 14.0;

/// A panel that draws roads, with width for flow and colour for flow over capacity.
///
/// Each direction lies on its own right-hand side. Both axes have the same scale, with y upwards.
/// Coordinates that look like the longitudes and latitudes of one region are taken as such.
/// A map makes every panel of its figure twice as wide and high.
#[derive(Clone, Debug)]
pub struct Map {
    title: String,
    roads: Vec<Road>,
    places: Vec<(String, Point)>,
}

#[derive(Clone, Copy, Debug)]
struct Road {
    ends: [Point; 2],
    flow: f64,
    /// Its place among the [`BANDS`], unless it is empty or has no capacity.
    band: Option<usize>,
}

impl Map {
    /// The most places that have room for their names.
    const MAX_NAMED: usize = 60;

    /// A map with nothing on it.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), roads: Vec::new(), places: Vec::new() }
    }

    /// Adds one direction of a road. It is grey if it has no flow, or no finite capacity above 0,
    /// and is left out if an end is not finite.
    #[must_use]
    pub fn road(mut self, from: (f64, f64), to: (f64, f64), flow: f64, capacity: f64) -> Self {
        let flow = if flow.is_finite() { flow.max(0.0) } else { 0.0 };
        let is_loaded = flow > 0.0 && capacity > 0.0 && capacity.is_finite();
        let band = BANDS.iter().rposition(|band| is_loaded && flow / capacity >= band.0);
        if is_finite(from) && is_finite(to) {
            self.roads.push(Road { ends: [from, to], flow, band });
        }
        self
    }

    /// Adds a named point, such as a junction. Names are drawn only if there are at most 60.
    #[must_use]
    pub fn place(mut self, name: impl Into<String>, at: (f64, f64)) -> Self {
        if is_finite(at) && self.places.len() <= Self::MAX_NAMED {
            self.places.push((name.into(), at));
        }
        self
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, panel: Rect) {
        let at = (panel.x(0.5), panel.top + 14.0);
        canvas.text(&self.title, PANEL_TITLE_SIZE, at, Anchor::Center, panel.width() - 20.0);
        let area = Rect {
            left: panel.left + 60.0,
            top: panel.top + 76.0,
            right: panel.right - LEGEND_WIDTH - 60.0,
            bottom: panel.bottom - 36.0,
        };
        let places = if self.places.len() <= Self::MAX_NAMED { &self.places[..] } else { &[] };
        let ends = self.roads.iter().flat_map(|road| road.ends);
        let pixel = projection(ends.chain(places.iter().map(|place| place.1)), area);
        let mut roads: Vec<Road> =
            self.roads.iter().map(|road| Road { ends: road.ends.map(&pixel), ..*road }).collect();
        // The worst congestion lies on top.
        roads.sort_by(|a, b| a.band.cmp(&b.band).then(a.flow.total_cmp(&b.flow)));

        let most = roads.iter().map(|road| road.flow).fold(0.0, f64::max);
        let widest = (440.0 / (roads.len() as f64).sqrt()).clamp(5.0, 16.0);
        let width = |flow: f64| (widest * (flow / most)).max(THINNEST);
        for road in &roads {
            road.draw(canvas, width(road.flow));
        }
        for (name, at) in places {
            label(canvas, name, pixel(*at));
        }
        legend(canvas, (panel.right - LEGEND_WIDTH, area.top), most, width);
    }
}

impl Road {
    fn draw(&self, canvas: &mut Canvas, width: f64) {
        let [(x0, y0), (x1, y1)] = self.ends;
        let length = (x1 - x0).hypot(y1 - y0);
        if length > 0.0 {
            let aside = (0.5 * width + 0.04 * width.min(12.0) + 0.1) / length;
            let (dx, dy) = (aside * (y0 - y1), aside * (x1 - x0));
            let colour = self.band.map_or(GREY, |band| BANDS[band].2);
            canvas.line(&[(x0 + dx, y0 + dy), (x1 + dx, y1 + dy)], pen(colour, width));
        }
    }
}

fn is_finite((x, y): Point) -> bool {
    x.is_finite() && y.is_finite()
}

fn pen(colour: Colour, width: f64) -> Pen {
    Pen { colour, width, ..Pen::nth(0) }
}

/// The map from coordinates to pixels that puts these points in the middle of `area`.
fn projection(points: impl Iterator<Item = Point>, area: Rect) -> impl Fn(Point) -> Point {
    let nothing = [f64::MAX, f64::MIN, f64::MAX, f64::MIN];
    let [west, east, south, north] =
        points.fold(nothing, |[w, e, s, n], (x, y)| [w.min(x), e.max(x), s.min(y), n.max(y)]);
    let (x, y) = (west.midpoint(east), south.midpoint(north));
    let (across, up) = (east - x, north - y);
    let is_in_degrees = x.abs() <= 180.0 && y.abs() <= 80.0 && across.max(up) < y.abs() / 10.0;
    let narrowing = if is_in_degrees { y.to_radians().cos() } else { 1.0 };
    let reach = (narrowing * across / area.width()).max(up / area.height()).max(f64::MIN_POSITIVE);
    move |at| {
        let (right, above) = (narrowing * (at.0 - x) / reach, (at.1 - y) / reach);
        (area.x(0.5) + 0.5 * right, area.y(0.5) - 0.5 * above)
    }
}

/// A name on a white lozenge, which also hides where the roads' ends overlap.
fn label(canvas: &mut Canvas, name: &str, (x, y): Point) {
    const ROOM: f64 = 100.0;
    let half = (0.5 * canvas.typeface.width(name, NAME_SIZE).min(ROOM) - 7.0).max(0.1);
    for (colour, width) in [(INK, 28.0), (WHITE, 26.0)] {
        canvas.line(&[(x - half, y), (x + half, y)], pen(colour, width));
    }
    canvas.text(name, NAME_SIZE, (x, y), Anchor::Center, ROOM);
}

fn legend(canvas: &mut Canvas, (left, mut y): Point, most: f64, width: impl Fn(f64) -> f64) {
    let mut row = |text: &str, sample: Option<Pen>| {
        let (indent, size) = if sample.is_some() { (66.0, TICK_SIZE) } else { (0.0, LABEL_SIZE) };
        if let Some(pen) = sample {
            canvas.line(&[(left + 8.0, y), (left + 48.0, y)], pen);
        }
        canvas.text(text, size, (left + indent, y), Anchor::Left, LEGEND_WIDTH - indent);
        y += 30.0;
    };
    row("Flow / capacity", None);
    BANDS.iter().rev().for_each(|&(_, text, colour)| row(text, Some(pen(colour, 8.0))));
    row("empty or no limit", Some(pen(GREY, 2.0)));
    if most.is_normal() {
        row("", None);
        row("Flow, one way", None);
        let unit = 10f64.powf(most.log10().floor());
        let round = [10.0, 5.0, 2.0, 1.0, 0.5, 0.2].into_iter().map(|factor| factor * unit);
        for flow in round.filter(|&flow| flow <= most).take(3) {
            row(&rounded(flow), Some(pen([110; 3], width(flow))));
        }
        row("", None);
        row("Traffic keeps right", None);
    }
}
