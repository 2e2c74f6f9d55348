//! Panels of curves.

use crate::axis::Axis;
use crate::canvas::Canvas;
use crate::frame::{self, X_TICKS, Y_TICKS};
use crate::geometry::{Point, Rect};
use crate::legend::{Entry, Legend};
use crate::path::visible;

/// A bold curve through (x, y) points, perhaps over faint ones of the same colour.
///
/// Series with the same name have the same colour and dashes in every panel of a figure, and one
/// entry in its legend. A series with an empty name has no entry.
#[derive(Clone, Debug)]
pub struct Series {
    name: String,
    markers: bool,
    points: Vec<Point>,
    instances: Vec<Vec<Point>>,
}

impl Series {
    /// A curve through `points`, in the order given.
    pub fn new(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().collect();
        Self { name: name.into(), markers: false, points, instances: Vec::new() }
    }

    /// Adds a faint curve under the bold one, such as one of the runs that it is the mean of.
    #[must_use]
    pub fn instance(mut self, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.instances.push(points.into_iter().collect());
        self
    }

    /// Marks each point of the bold curve, which suits a few measurements.
    #[must_use]
    pub fn markers(mut self) -> Self {
        self.markers = true;
        self
    }
}

/// A panel of curves on shared axes.
#[derive(Clone, Debug)]
pub struct Plot {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
}

impl Plot {
    /// A panel with no curves yet.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new() }
    }

    /// Adds a curve.
    #[must_use]
    pub fn series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.series.iter().map(|series| Entry { name: &series.name, marked: series.markers })
    }

    fn finite_points(&self) -> impl Iterator<Item = &Point> {
        let curves = self.series.iter().flat_map(|s| s.instances.iter().chain([&s.points]));
        curves.flatten().filter(|(x, y)| x.is_finite() && y.is_finite())
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, panel: Rect, legend: &Legend) {
        let x = self.x.fit(self.finite_points().map(|point| point.0), X_TICKS);
        let y = self.y.fit(self.finite_points().map(|point| point.1), Y_TICKS);
        let data = frame::axes(canvas, panel, &self.title, &x, &y);
        let place = |&(a, b): &Point| Some((data.x(x.fraction(a)?), data.y(y.fraction(b)?)));
        let pieces = |points: &[Point]| visible(points.iter().map(place));

        for series in &self.series {
            let pen = legend.pen(&series.name).faint();
            for piece in series.instances.iter().flat_map(|points| pieces(points)) {
                canvas.line(&piece, pen);
            }
        }
        for series in &self.series {
            let pen = legend.pen(&series.name);
            for piece in pieces(&series.points) {
                canvas.line(&piece, pen);
                // A lone point has no line to show it.
                if series.markers || piece.len() == 1 {
                    piece.iter().for_each(|&point| canvas.marker(point, pen));
                }
            }
        }
    }
}
