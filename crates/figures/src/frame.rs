//! What surrounds the data of a panel: title, box, grid, ticks and axis labels.

use crate::axis::Scale;
use crate::canvas::{Anchor, Canvas};
use crate::geometry::Rect;
use crate::style::{GRID, INK, LABEL_SIZE, PANEL_TITLE_SIZE, TICK_SIZE};

/// Intervals between labelled ticks that a panel has room for.
pub(crate) const X_TICKS: u32 = 6;
pub(crate) const Y_TICKS: u32 = 9;

const TICK: f64 = 6.0;
const MINOR_TICK: f64 = 3.0;
const RIGHT_MARGIN: f64 = 34.0;

/// The space between the box and the labels to its left.
pub(crate) const LABEL_GAP: f64 = 10.0;

/// Draws the title of `panel` and returns the box for its data, `indent` from its left edge.
pub(crate) fn titled(canvas: &mut Canvas, panel: Rect, title: &str, indent: f64) -> Rect {
    let data = Rect {
        left: (panel.left + indent).round(),
        top: panel.top + 44.0,
        right: panel.right - RIGHT_MARGIN,
        bottom: panel.bottom - 76.0,
    };
    let at = (data.x(0.5), panel.top + 20.0);
    canvas.text(title, PANEL_TITLE_SIZE, at, Anchor::Center, data.width() + RIGHT_MARGIN);
    data
}

/// Draws the title and both axes of `panel` and returns the box for its data.
pub(crate) fn axes(canvas: &mut Canvas, panel: Rect, title: &str, x: &Scale, y: &Scale) -> Rect {
    let labels = canvas.typeface.widest(y.ticks.iter().map(|tick| &tick.label), TICK_SIZE);
    let data = titled(canvas, panel, title, 42.0 + labels + LABEL_GAP);
    horizontal_axis(canvas, data, x);
    for tick in &y.ticks {
        let level = data.y(tick.at);
        canvas.rule((data.left, level), (data.right, level), GRID);
        canvas.rule((data.left - TICK, level), (data.left, level), INK);
        let at = (data.left - LABEL_GAP, level);
        canvas.text(&tick.label, TICK_SIZE, at, Anchor::Right, f64::INFINITY);
    }
    for level in y.minor_ticks.iter().map(|&at| data.y(at)) {
        canvas.rule((data.left - MINOR_TICK, level), (data.left, level), INK);
    }
    let at = (panel.left + 22.0, data.y(0.5));
    canvas.text(&y.label, LABEL_SIZE, at, Anchor::Upright, data.height() + 60.0);
    outline(canvas, data);
    data
}

pub(crate) fn horizontal_axis(canvas: &mut Canvas, data: Rect, scale: &Scale) {
    let mut free_from = f64::NEG_INFINITY;
    for tick in &scale.ticks {
        let x = data.x(tick.at);
        canvas.rule((x, data.top), (x, data.bottom), GRID);
        canvas.rule((x, data.bottom), (x, data.bottom + TICK), INK);
        let half_width = canvas.typeface.width(&tick.label, TICK_SIZE) / 2.0;
        if x - half_width >= free_from {
            let at = (x, data.bottom + 21.0);
            canvas.text(&tick.label, TICK_SIZE, at, Anchor::Center, f64::INFINITY);
            free_from = x + half_width + 6.0;
        }
    }
    for x in scale.minor_ticks.iter().map(|&at| data.x(at)) {
        canvas.rule((x, data.bottom), (x, data.bottom + MINOR_TICK), INK);
    }
    let at = (data.x(0.5), data.bottom + 50.0);
    canvas.text(&scale.label, LABEL_SIZE, at, Anchor::Center, data.width() + RIGHT_MARGIN);
}

pub(crate) fn outline(canvas: &mut Canvas, data: Rect) {
    let Rect { left, top, right, bottom } = data;
    canvas.rule((left, top), (right, top), INK);
    canvas.rule((left, bottom), (right, bottom), INK);
    canvas.rule((left, top), (left, bottom), INK);
    canvas.rule((right, top), (right, bottom), INK);
}
