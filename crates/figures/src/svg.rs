//! A canvas as SVG. Text stays text, which a reader can search and an author can edit.

use crate::canvas::{Anchor, Canvas, Shape};
use crate::geometry::Point;
use crate::style::{Colour, INK};

pub(crate) fn write(canvas: &Canvas) -> String {
    let ((width, height), ink) = (canvas.size, hex(INK));
    let shapes: String = canvas.shapes.iter().map(|shape| element(shape) + "\n").collect();
    // Verdana, for those who lack DejaVu Sans, has nearly the same widths.
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<rect width="{width}" height="{height}" fill="white"/>
<g fill="{ink}" font-family="DejaVu Sans, Verdana, sans-serif" stroke-linecap="round" stroke-linejoin="round">
{shapes}</g>
</svg>
"#
    )
}

fn element(shape: &Shape) -> String {
    match shape {
        Shape::Polygon { corners, colour } => {
            format!(r#"<polygon fill="{}" points="{}"/>"#, hex(*colour), list(corners))
        }
        Shape::Line { points, width, colour, dashes } => {
            let dashes: Vec<_> = dashes.iter().map(f32::to_string).collect();
            let dashes = if dashes.is_empty() { "none".into() } else { dashes.join(" ") };
            let (colour, points) = (hex(*colour), list(points));
            let pen =
                format!(r#"stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}""#);
            format!(r#"<polyline fill="none" {pen} points="{points}"/>"#)
        }
        Shape::Text { text, size, at: (x, y), anchor } => {
            let place = match anchor {
                Anchor::Left => r#"text-anchor="start""#,
                Anchor::Center => r#"text-anchor="middle""#,
                Anchor::Right => r#"text-anchor="end""#,
                Anchor::Upright => {
                    &format!(r#"text-anchor="middle" transform="rotate(-90 {x:.1} {y:.1})""#)
                }
            };
            let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            format!(r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" {place}>{text}</text>"#)
        }
    }
}

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn list(points: &[Point]) -> String {
    let short = |length: f64| (length * 100.0).round() / 100.0;
    points.iter().map(|&(x, y)| format!("{},{}", short(x), short(y))).collect::<Vec<_>>().join(" ")
}
