//! Renders a drawing as SVG, in which one unit is a millimetre.

use std::fmt::Write;

use maud::{Markup, html};

use crate::drawing::{Drawing, Ink, Point, Shape};

pub(crate) fn render(drawing: &Drawing) -> String {
    let (width, height) = (mm(drawing.width), mm(drawing.height));
    html! {
        svg xmlns="http://www.w3.org/2000/svg" width={(width) "mm"} height={(height) "mm"}
            viewBox={"0 0 " (width) " " (height)} role="img" aria-label=(printable(&drawing.description))
            font-family="system-ui, sans-serif" font-size="2.9" stroke-linejoin="round" stroke-linecap="round" {
            rect width=(width) height=(height) fill="#fff" {}
            @for (ink, shape) in &drawing.shapes { (element(*ink, shape)) }
        }
    }
    .into_string()
}

fn element(ink: Ink, shape: &Shape) -> Markup {
    let (colour, line_width) = match ink {
        Ink::Paper => ("#fffafa", 0.0),
        Ink::MinorGrid => ("#f5cdcd", 0.1),
        Ink::MajorGrid => ("#e79a9a", 0.18),
        Ink::Trace | Ink::Calibration => ("#14181f", 0.32),
        Ink::Gap => ("#dde1e7", 0.0),
        Ink::Episode | Ink::AbnormalBeat => ("#a3150f", 0.35),
        Ink::EpisodeTint => ("#ffefdc", 0.0),
        Ink::Beat | Ink::Note => ("#47505e", 0.2),
    };
    let weight = matches!(ink, Ink::Episode | Ink::AbnormalBeat).then_some("700");
    let anchor = matches!(shape, Shape::Centred(..)).then_some("middle");
    html! {
        @match shape {
            Shape::Lines(lines) => path d=(path(lines)) fill="none" stroke=(colour) stroke-width=(line_width) {},
            Shape::Area((left, top), (right, bottom)) =>
                rect x=(mm(*left)) y=(mm(*top)) width=(mm(right - left)) height=(mm(bottom - top)) fill=(colour) {},
            Shape::Polygon(points) => path d=(path(std::slice::from_ref(points))) fill=(colour) {},
            Shape::Text((x, y), text) | Shape::Centred((x, y), text) | Shape::Ending((x, y), text) =>
                text x=(mm(*x)) y=(mm(*y)) fill=(colour) font-weight=[weight] text-anchor=[anchor] { (printable(text)) },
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
