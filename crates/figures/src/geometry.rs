//! Positions in pixels of the finished picture, measured from its top left corner.

pub(crate) type Point = (f64, f64);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    /// The position at `fraction` of the way from the left edge to the right.
    pub fn x(&self, fraction: f64) -> f64 {
        self.left + fraction * self.width()
    }

    /// The position at `fraction` of the way from the bottom edge to the top.
    pub fn y(&self, fraction: f64) -> f64 {
        self.bottom - fraction * self.height()
    }
}
