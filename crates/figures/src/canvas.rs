//! A picture as a list of shapes, which `png` paints and `svg` writes out.

use std::f64::consts::TAU;

use crate::geometry::{Point, Rect};
use crate::style::{Colour, Pen};
use crate::text::Typeface;

/// Which part of a line of text lies at its position.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Left,
    Center,
    Right,
    /// The centre of text that reads upwards.
    Upright,
}

pub(crate) enum Shape {
    Polygon {
        corners: Vec<Point>,
        colour: Colour,
    },
    /// A polyline with round joints and ends. `dashes` holds lengths of ink and gap in turn.
    Line {
        points: Vec<Point>,
        width: f64,
        colour: Colour,
        dashes: &'static [f32],
    },
    /// `at` lies on the baseline.
    Text {
        text: String,
        size: f64,
        at: Point,
        anchor: Anchor,
    },
}

pub(crate) struct Canvas {
    pub size: (usize, usize),
    pub typeface: Typeface,
    /// In the order of painting, on white.
    pub shapes: Vec<Shape>,
}

impl Canvas {
    /// Fills `rect`, widened to whole pixels so that its edges are sharp and it cannot vanish.
    pub fn fill(&mut self, rect: Rect, colour: Colour) {
        let (left, top) = (rect.left.floor(), rect.top.floor());
        let (right, bottom) = (rect.right.floor() + 1.0, rect.bottom.floor() + 1.0);
        let corners = vec![(left, top), (right, top), (right, bottom), (left, bottom)];
        self.shapes.push(Shape::Polygon { corners, colour });
    }

    /// A horizontal or vertical line, one pixel wide, drawn rightwards or downwards.
    pub fn rule(&mut self, (left, top): Point, (right, bottom): Point, colour: Colour) {
        self.fill(Rect { left, top, right, bottom }, colour);
    }

    pub fn line(&mut self, points: &[Point], pen: Pen) {
        let Pen { width, colour, dashes, .. } = pen;
        if points.len() > 1 {
            self.shapes.push(Shape::Line { points: points.to_vec(), width, colour, dashes });
        }
    }

    pub fn marker(&mut self, (x, y): Point, pen: Pen) {
        let step = TAU / f64::from(pen.corners);
        // Every shape gets the same area.
        let radius = (2.0 * 100.0 / (f64::from(pen.corners) * step.sin())).sqrt();
        let corner = |index| (f64::from(index) * step).sin_cos();
        let corners = (0..pen.corners).map(corner).map(|(s, c)| (x + radius * s, y - radius * c));
        self.shapes.push(Shape::Polygon { corners: corners.collect(), colour: pen.colour });
    }

    /// Writes `text` centred across its direction, and cut short if it is longer than `room`.
    pub fn text(&mut self, text: &str, size: f64, (x, y): Point, anchor: Anchor, room: f64) {
        let at = match anchor {
            Anchor::Upright => ((x + 0.36 * size).round(), y),
            _ => (x, (y + 0.36 * size).round()),
        };
        let text = self.typeface.fit(text, size, room);
        self.shapes.push(Shape::Text { text, size, at, anchor });
    }
}
