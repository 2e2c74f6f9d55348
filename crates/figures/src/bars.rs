//! Panels of bars.

use crate::axis::Axis;
use crate::canvas::{Anchor, Canvas};
use crate::frame::{self, LABEL_GAP, X_TICKS, Y_TICKS};
use crate::geometry::Rect;
use crate::style::{Pen, TICK_SIZE};
use crate::text::rounded;

/// A panel that shows the entries of a vector as bars from zero.
///
/// Up to [`Bars::MAX_LABELLED`] values are drawn as rows, each with its label and its number. More
/// are drawn as columns against their position, from 1. Where many share a pixel, it shows their
/// whole range, so one large entry in a million is still seen.
#[derive(Clone, Debug)]
pub struct Bars {
    title: String,
    quantity: String,
    position: String,
    values: Vec<f64>,
    labels: Vec<String>,
}

impl Bars {
    /// The most bars that have room for a label each.
    pub const MAX_LABELLED: usize = 20;

    /// A bar for each of `values`, on an axis labelled `quantity`.
    pub fn new(
        title: impl Into<String>,
        quantity: impl Into<String>,
        values: impl IntoIterator<Item = f64>,
    ) -> Self {
        Self {
            title: title.into(),
            quantity: quantity.into(),
            position: "Index".to_owned(),
            values: values.into_iter().collect(),
            labels: Vec::new(),
        }
    }

    /// Names the bars, in order. A bar without a name is labelled with its position.
    #[must_use]
    pub fn labels<T: Into<String>>(mut self, labels: impl IntoIterator<Item = T>) -> Self {
        self.labels = labels.into_iter().take(Self::MAX_LABELLED).map(Into::into).collect();
        self
    }

    /// Says what the positions count when there are too many bars to label. The default is "Index".
    #[must_use]
    pub fn position_label(mut self, label: impl Into<String>) -> Self {
        self.position = label.into();
        self
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, panel: Rect) {
        if self.values.len() <= Self::MAX_LABELLED {
            self.draw_rows(canvas, panel);
        } else {
            self.draw_columns(canvas, panel);
        }
    }

    fn extent(&self) -> impl Iterator<Item = f64> {
        self.values.iter().copied().chain([0.0])
    }

    fn draw_rows(&self, canvas: &mut Canvas, panel: Rect) {
        let label = |row: usize| self.labels.get(row).cloned().unwrap_or((row + 1).to_string());
        let labels: Vec<String> = (0..self.values.len()).map(label).collect();
        let numbers: Vec<String> = self.values.iter().map(|&value| rounded(value)).collect();
        let room = canvas.typeface.widest(&labels, TICK_SIZE).min(0.3 * panel.width());
        let outer = frame::titled(canvas, panel, &self.title, 16.0 + room + LABEL_GAP);
        // The numbers have a column of their own, where no bar can run into them.
        let numbers_width = canvas.typeface.widest(&numbers, TICK_SIZE) + LABEL_GAP;
        let data = Rect { right: (outer.right - numbers_width).round(), ..outer };
        let scale = Axis::linear(&self.quantity).fit(self.extent(), X_TICKS - 1);
        frame::horizontal_axis(canvas, data, &scale);

        let pitch = data.height() / self.values.len() as f64;
        let half = (0.36 * pitch).min(24.0);
        let place = |value| scale.fraction(value).map(|fraction| data.x(fraction));
        for (row, &value) in self.values.iter().enumerate() {
            let y = data.top + (row as f64 + 0.5) * pitch;
            if let (Some(zero), Some(end)) = (place(0.0), place(value)) {
                let (left, right) = (zero.min(end), zero.max(end));
                let bar = Rect { left, top: y - half, right, bottom: y + half };
                canvas.fill(bar, Pen::nth(0).colour);
            }
            let (before, after) = ((data.left - LABEL_GAP, y), (data.right + LABEL_GAP, y));
            canvas.text(&labels[row], TICK_SIZE, before, Anchor::Right, room);
            canvas.text(&numbers[row], TICK_SIZE, after, Anchor::Left, f64::INFINITY);
        }
        frame::outline(canvas, data);
    }

    fn draw_columns(&self, canvas: &mut Canvas, panel: Rect) {
        let count = self.values.len();
        let x = Axis::linear(&self.position).fit([0.0, count as f64 + 1.0].into_iter(), X_TICKS);
        let y = Axis::linear(&self.quantity).fit(self.extent(), Y_TICKS);
        let data = frame::axes(canvas, panel, &self.title, &x, &y);
        // Bars stay inside the box, where its outline cannot hide the first or the last.
        let across =
            |at| data.x(x.fraction(at).unwrap_or(0.0)).clamp(data.left + 1.0, data.right - 1.0);
        let up = |value| data.y(y.fraction(value).unwrap_or(0.0));

        let group_size = count.div_ceil(2 * data.width() as usize);
        for (index, group) in self.values.chunks(group_size).enumerate() {
            let finite = || group.iter().copied().filter(|value| value.is_finite());
            let first = (index * group_size + 1) as f64;
            let bar = Rect {
                left: across(first - 0.35),
                top: up(finite().fold(0.0, f64::max)),
                right: across(first + group.len() as f64 - 0.65),
                bottom: up(finite().fold(0.0, f64::min)),
            };
            canvas.fill(bar, Pen::nth(0).colour);
        }
        frame::outline(canvas, data);
    }
}
