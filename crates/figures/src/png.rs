//! A canvas as PNG, with a palette that keeps the file small.

use std::cmp::Reverse;
use std::collections::HashMap;

use tiny_skia::{Color, FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap};
use tiny_skia::{Stroke, StrokeDash, Transform};

use crate::canvas::{Anchor, Canvas, Shape};
use crate::error::Error;
use crate::geometry::Point;
use crate::style::{Colour, INK};
use crate::text::Typeface;

pub(crate) fn write(canvas: &Canvas) -> Result<Vec<u8>, Error> {
    let (width, height) = (canvas.size.0 as u32, canvas.size.1 as u32);
    let mut pixmap = Pixmap::new(width, height).ok_or_else(|| Error::draw("it has no area"))?;
    pixmap.fill(Color::WHITE);
    for shape in &canvas.shapes {
        paint(&mut pixmap, shape, &canvas.typeface);
    }
    let pixels: Vec<_> = pixmap.pixels().iter().map(|p| [p.red(), p.green(), p.blue()]).collect();
    encode(&pixels, width, height).map_err(Error::draw)
}

fn paint(pixmap: &mut Pixmap, shape: &Shape, typeface: &Typeface) {
    let ink = |[red, green, blue]: Colour| {
        let mut paint = Paint::default();
        paint.set_color_rgba8(red, green, blue, u8::MAX);
        paint
    };
    let unmoved = Transform::identity();
    match *shape {
        Shape::Polygon { ref corners, colour } => {
            let Some(path) = path(corners) else { return };
            pixmap.fill_path(&path, &ink(colour), FillRule::Winding, unmoved, None);
        }
        Shape::Line { ref points, width, colour, dashes } => {
            let Some(path) = path(points) else { return };
            let (line_cap, line_join) = (LineCap::Round, LineJoin::Round);
            let (width, dash) = (width as f32, StrokeDash::new(dashes.to_vec(), 0.0));
            let stroke = Stroke { width, line_cap, line_join, dash, ..Stroke::default() };
            pixmap.stroke_path(&path, &ink(colour), &stroke, unmoved, None);
        }
        Shape::Text { ref text, size, at: (x, y), anchor } => {
            let (length, width) = (typeface.width(text, size), pixmap.width() as i32);
            let start = match anchor {
                Anchor::Left => x,
                Anchor::Center => x - length / 2.0,
                Anchor::Right => x - length,
                Anchor::Upright => -y - length / 2.0,
            };
            let pixels = pixmap.data_mut().as_chunks_mut::<4>().0;
            typeface.rasterise(text, size, start, |along, across, coverage| {
                let (x, y) = match anchor {
                    Anchor::Upright => (x as i32 + across, -1 - along),
                    _ => (along, y as i32 + across),
                };
                let index = (y * width + x) as usize;
                let pixel = pixels.get_mut(index).filter(|_| (0..width).contains(&x));
                for (old, ink) in pixel.into_iter().flatten().zip(INK.map(f32::from)) {
                    *old = (f32::from(*old) * (1.0 - coverage) + ink * coverage).round() as u8;
                }
            });
        }
    }
}

fn path(points: &[Point]) -> Option<Path> {
    let mut path = PathBuilder::new();
    let &(x, y) = points.first()?;
    path.move_to(x as f32, y as f32);
    points[1..].iter().for_each(|&(x, y)| path.line_to(x as f32, y as f32));
    path.finish()
}

fn encode(pixels: &[Colour], width: u32, height: u32) -> Result<Vec<u8>, png::EncodingError> {
    let runs = || pixels.chunk_by(|a, b| a == b);
    let mut counts: HashMap<Colour, usize> = HashMap::new();
    for run in runs() {
        *counts.entry(run[0]).or_default() += run.len();
    }
    let palette = palette(&counts);
    let mut nearest = HashMap::new();
    let mut indices = Vec::with_capacity(pixels.len());
    for run in runs() {
        let index = *nearest.entry(run[0]).or_insert_with(|| {
            (0..palette.len()).min_by_key(|&i| difference(palette[i], run[0])).unwrap_or(0) as u8
        });
        indices.resize(indices.len() + run.len(), index);
    }

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.as_flattened());
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&indices)?;
    writer.finish()?;
    Ok(bytes)
}

/// The commonest colours, less those that the eye cannot tell from a commoner one.
fn palette(counts: &HashMap<Colour, usize>) -> Vec<Colour> {
    let mut colours: Vec<Colour> = counts.keys().copied().collect();
    colours.sort_by_key(|colour| (Reverse(counts[colour]), *colour));
    let mut palette: Vec<Colour> = Vec::new();
    for colour in colours {
        if palette.len() < 256 && palette.iter().all(|&kept| difference(kept, colour) > 150) {
            palette.push(colour);
        }
    }
    palette
}

fn difference(a: Colour, b: Colour) -> u32 {
    a.into_iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
}
