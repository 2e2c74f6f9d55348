//! Colours, dash patterns and type sizes.

/// Red, green and blue.
pub(crate) type Colour = [u8; 3];

pub(crate) const INK: Colour = [30, 30, 30];
pub(crate) const GRID: Colour = [228, 228, 228];

pub(crate) const FIGURE_TITLE_SIZE: f64 = 23.0;
pub(crate) const PANEL_TITLE_SIZE: f64 = 20.0;
pub(crate) const LABEL_SIZE: f64 = 18.0;
pub(crate) const TICK_SIZE: f64 = 16.5;

/// Okabe and Ito's palette for colour-blind readers, less its yellow, which is faint on white.
const COLOURS: [Colour; 7] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [0, 0, 0],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
];

/// Lengths of ink and gap in turn. Five patterns and seven colours give 35 different pens.
const DASHES: [&[f32]; 5] =
    [&[], &[12.0, 7.0], &[14.0, 7.0, 1.0, 7.0], &[1.0, 6.0], &[5.0, 7.0, 5.0, 14.0]];

/// How one series is told from the others, in colour and in grey.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen {
    pub colour: Colour,
    pub width: f64,
    pub dashes: &'static [f32],
    /// The marker is a regular polygon with this many corners.
    pub corners: u32,
}

impl Pen {
    pub fn nth(index: usize) -> Self {
        Self {
            colour: COLOURS[index % COLOURS.len()],
            width: 2.8,
            dashes: DASHES[index % DASHES.len()],
            corners: [24, 4, 3, 5][index % 4],
        }
    }

    /// A thin, pale form of the pen. It is opaque, so that crossing lines do not darken.
    pub fn faint(self) -> Self {
        let colour = self.colour.map(|channel| 255 - ((255 - u32::from(channel)) * 3 / 10) as u8);
        Self { colour, width: 1.0, dashes: &[], ..self }
    }
}
