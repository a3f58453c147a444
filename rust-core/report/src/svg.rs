//! Renders a drawing as SVG, in which one unit is a millimetre.

use std::fmt::Write;

use maud::{Markup, html};

use crate::drawing::{Drawing, Ink, Point, Shape};

pub(crate) fn render(drawing: &Drawing) -> String {
    let (width, height) = (mm(drawing.width), mm(drawing.height));
    html! {
        svg xmlns="http://www.w3.org/2000/svg" width={(width) "mm"} height={(height) "mm"}
            viewBox={"0 0 " (width) " " (height)} role="img" aria-label=(printable(&drawing.description))
            font-family="system-ui, sans-serif" stroke-linejoin="round" stroke-linecap="round" {
            rect width=(width) height=(height) fill="#fff" {}
            @for (ink, shape) in &drawing.shapes { (element(*ink, shape)) }
        }
    }
    .into_string()
}

fn element(ink: Ink, shape: &Shape) -> Markup {
    let style = ink.style();
    let [red, green, blue] = style.rgb;
    let colour = format!("#{red:02x}{green:02x}{blue:02x}");
    let weight = style.bold.then_some("700");
    let anchor = match shape {
        Shape::Centred(..) => Some("middle"),
        Shape::Ending(..) => Some("end"),
        _ => None,
    };
    html! {
        @match shape {
            Shape::Lines(lines) => path d=(path(lines)) fill="none" stroke=(colour) stroke-width=(style.line_mm) {},
            Shape::Area((left, top), (right, bottom)) =>
                rect x=(mm(*left)) y=(mm(*top)) width=(mm(right - left)) height=(mm(bottom - top)) fill=(colour) {},
            Shape::Polygon(points) => path d=(path(std::slice::from_ref(points))) fill=(colour) {},
            Shape::Text((x, y), text) | Shape::Centred((x, y), text) | Shape::Ending((x, y), text) =>
                text x=(mm(*x)) y=(mm(*y)) fill=(colour) font-size=(style.text_mm) font-weight=[weight] text-anchor=[anchor] { (printable(text)) },
        }
    }
}

fn path(lines: &[Vec<Point>]) -> String {
    let mut path = String::new();
    for line in lines {
        for (index, &(x, y)) in line.iter().enumerate() {
            let command = if index == 0 { 'M' } else { ' ' };
            let _ = write!(path, "{command}{},{}", mm(x), mm(y));
        }
    }
    path
}

/// To a hundredth of a millimetre, which is 1 µV.
fn mm(length: f64) -> f64 {
    (length * 100.0).round() / 100.0
}

/// Without the characters that XML cannot hold.
fn printable(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'),
        "\u{FFFD}",
    )
}
