//! A slice of a page, as wide as its text, which is never broken.

use std::rc::Rc;

use sinode_ecg::RiskGroup;

use super::canvas::POINTS_PER_MM;
use crate::{
    document::WIDTH_MM,
    drawing::{Drawing, Ink, Point, Shape, Style},
    theme::{self, Colour},
};

/// What a badge and the space after it take of a line.
pub(super) const BADGE_ROOM: f64 = 4.8;
pub(super) const HAIRLINE: f64 = 0.12;

#[derive(Clone, Default)]
pub(super) struct Piece<'a> {
    pub height: f64,
    /// Left out at the top of a page.
    pub space_before: f64,
    pub stays_with_next: bool,
    pub begins_page: bool,
    /// From back to front, and from the piece's top left corner.
    pub marks: Vec<(Style, Shape)>,
    /// A drawing, and how far down in it this piece begins.
    pub drawing: Option<(&'a Drawing, f64)>,
    /// What must stand above it when it is the first on a page.
    pub head: Option<Rc<[Piece<'a>]>>,
    pub bookmark: Option<&'a str>,
}

impl Piece<'_> {
    /// An empty piece that stays with the next.
    pub fn new(height: f64) -> Self {
        Self {
            height,
            stays_with_next: true,
            ..Self::default()
        }
    }

    pub fn fill(&mut self, from: Point, to: Point, colour: Colour) {
        self.marks
            .push((regular(0.0, colour), Shape::Area(from, to)));
    }

    /// Colours the piece behind all that it holds.
    pub fn shade(&mut self, colour: Colour) {
        // It reaches under the next piece, or viewers would show a seam between the two.
        self.fill((0.0, 0.0), (WIDTH_MM, self.height + 0.1), colour);
        self.marks.rotate_right(1);
    }

    pub fn line(&mut self, from: Point, to: Point, line_mm: f64, colour: Colour) {
        let style = Style {
            line_mm,
            ..regular(0.0, colour)
        };
        self.marks.push((style, Shape::Lines(vec![vec![from, to]])));
    }

    /// A line from margin to margin.
    pub fn rule(&mut self, y: f64, line_mm: f64, colour: Colour) {
        self.line((0.0, y), (WIDTH_MM, y), line_mm, colour);
    }

    pub fn text(&mut self, at: Point, text: &str, style: Style) {
        self.marks.push((style, Shape::Text(at, text.to_owned())));
    }

    pub fn text_ending(&mut self, at: Point, text: &str, style: Style) {
        self.marks.push((style, Shape::Ending(at, text.to_owned())));
    }

    pub fn badge(&mut self, (left, baseline): Point, group: RiskGroup) {
        let (ground, number) = theme::badge(group);
        self.fill((left, baseline - 2.5), (left + 3.6, baseline + 0.6), ground);
        let shape = Shape::Centred((left + 1.8, baseline), group.to_string());
        self.marks.push((bold(7.5, number), shape));
    }
}

pub(super) fn regular(points: f64, colour: Colour) -> Style {
    let [_, rgb @ ..] = colour.to_be_bytes();
    let mut style = Ink::Note.style();
    (style.rgb, style.text_mm, style.bold) = (rgb, points / POINTS_PER_MM, false);
    style
}

pub(super) fn bold(points: f64, colour: Colour) -> Style {
    Style {
        bold: true,
        ..regular(points, colour)
    }
}

/// The height of a line of text.
pub(super) fn leading(style: Style) -> f64 {
    style.text_mm * 1.34
}

/// How far below the top of its line text stands.
pub(super) fn baseline(style: Style) -> f64 {
    style.text_mm * 1.03
}

/// Lines of text, one of several such columns that stand side by side.
pub(super) struct Lines {
    pub lines: Vec<String>,
    pub style: Style,
    pub x: f64,
    pub ends_at_x: bool,
}

/// A piece for each line, all on the baselines of the largest text.
pub(super) fn side_by_side<'a>(columns: &[Lines]) -> Vec<Piece<'a>> {
    let most = |of: fn(Style) -> f64| {
        columns
            .iter()
            .map(|column| of(column.style))
            .fold(0.0, f64::max)
    };
    let count = columns.iter().map(|column| column.lines.len()).max();
    let mut pieces = vec![Piece::new(most(leading)); count.unwrap_or(1)];
    let y = most(baseline);
    for column in columns {
        for (piece, line) in pieces.iter_mut().zip(&column.lines) {
            if column.ends_at_x {
                piece.text_ending((column.x, y), line, column.style);
            } else {
                piece.text((column.x, y), line, column.style);
            }
        }
    }
    pieces
}

/// Between two empty pieces of this height.
pub(super) fn padded(mut pieces: Vec<Piece>, padding: f64) -> Vec<Piece> {
    pieces.insert(0, Piece::new(padding));
    pieces.push(Piece::new(padding));
    pieces
}

/// Lets a page end after the last of these.
pub(super) fn allow_break(pieces: &mut [Piece]) {
    if let Some(last) = pieces.last_mut() {
        last.stays_with_next = false;
    }
}
