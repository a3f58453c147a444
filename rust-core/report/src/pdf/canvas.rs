//! Paints the pieces of a page as PDF operators.

use pdf_writer::{
    Content, Str,
    types::{LineCapStyle, LineJoinStyle},
};

use super::{
    embed::{NAMES, Subsets},
    fonts::{Fonts, advance},
    pages::{PAGE_HEIGHT, PAGE_WIDTH, Page},
    piece::Piece,
    points,
};
use crate::{
    document::WIDTH_MM,
    drawing::{Point, Shape, Style},
};

pub(super) const POINTS_PER_MM: f64 = 72.0 / 25.4;

pub(super) struct Canvas<'c> {
    content: Content,
    fonts: &'c Fonts,
    subsets: &'c mut Subsets,
}

impl<'c> Canvas<'c> {
    pub fn paint(page: &Page, fonts: &'c Fonts, subsets: &'c mut Subsets) -> Vec<u8> {
        let mut content = Content::new();
        let (scale, margin) = (points(1.0), points((PAGE_WIDTH - WIDTH_MM) / 2.0));
        content.transform([scale, 0.0, 0.0, -scale, margin, points(PAGE_HEIGHT)]);
        content
            .set_line_cap(LineCapStyle::RoundCap)
            .set_line_join(LineJoinStyle::RoundJoin);
        let mut canvas = Self {
            content,
            fonts,
            subsets,
        };
        for (top, piece) in page {
            canvas.piece(*top, piece);
        }
        canvas.content.finish().to_vec()
    }

    fn piece(&mut self, top: f64, piece: &Piece) {
        self.content.save_state();
        self.move_down(top);
        for (style, shape) in &piece.marks {
            self.shape(*style, shape);
        }
        if let Some((drawing, from)) = piece.drawing {
            self.content
                .rect(0.0, 0.0, mm(drawing.width), mm(piece.height))
                .clip_nonzero()
                .end_path();
            self.move_down(-from);
            for (ink, shape) in &drawing.shapes {
                self.shape(ink.style(), shape);
            }
        }
        self.content.restore_state();
    }

    fn move_down(&mut self, by: f64) {
        self.content.transform([1.0, 0.0, 0.0, 1.0, 0.0, mm(by)]);
    }

    fn shape(&mut self, style: Style, shape: &Shape) {
        let [red, green, blue] = style
            .rgb
            .map(|part| (f32::from(part) / 0.255).round() / 1000.0);
        if matches!(shape, Shape::Lines(_)) {
            self.content
                .set_stroke_rgb(red, green, blue)
                .set_line_width(mm(style.line_mm));
        } else {
            self.content.set_fill_rgb(red, green, blue);
        }
        match shape {
            Shape::Lines(lines) => {
                if lines.iter().filter(|line| self.path(line)).count() > 0 {
                    self.content.stroke();
                }
            }
            Shape::Polygon(corners) => {
                if self.path(corners) {
                    self.content.fill_nonzero();
                }
            }
            Shape::Area((left, top), (right, bottom)) => {
                self.content
                    .rect(mm(*left), mm(*top), mm(right - left), mm(bottom - top))
                    .fill_nonzero();
            }
            Shape::Text(at, text) => self.text(*at, text, style, 0.0),
            Shape::Centred(at, text) => self.text(*at, text, style, 0.5),
            Shape::Ending(at, text) => self.text(*at, text, style, 1.0),
        }
    }

    /// Whether there was anything to add to the path.
    fn path(&mut self, points: &[Point]) -> bool {
        let Some(&(x, y)) = points.first() else {
            return false;
        };
        self.content.move_to(mm(x), mm(y));
        // A line of one point is a dot.
        for &(x, y) in &points[usize::from(points.len() > 1)..] {
            self.content.line_to(mm(x), mm(y));
        }
        true
    }

    /// `anchor` is the share of the text that lies to the left of the point.
    fn text(&mut self, (x, y): Point, text: &str, style: Style, anchor: f64) {
        let glyphs = self.fonts.glyphs(text, style.bold);
        if glyphs.is_empty() {
            return;
        }
        let size = style.text_mm;
        let mut x = x - anchor * advance(&glyphs) * size;
        self.content
            .begin_text()
            .set_font(NAMES[usize::from(style.bold)], size as f32);
        for run in glyphs.chunk_by(|glyph, next| glyph.offset == next.offset) {
            let (right, up) = run[0].offset;
            let codes: Vec<u8> = run
                .iter()
                .flat_map(|glyph| self.subsets.code(glyph, style.bold))
                .collect();
            self.content
                .set_text_matrix([1.0, 0.0, 0.0, -1.0, mm(x + right * size), mm(y - up * size)])
                .show(Str(&codes));
            x += advance(run) * size;
        }
        self.content.end_text();
    }
}

/// To a hundredth of a millimetre, and within what a PDF number can be.
fn mm(length: f64) -> f32 {
    const FAR: f64 = 30_000.0;
    if length.is_nan() {
        0.0
    } else {
        ((length.clamp(-FAR, FAR) * 100.0).round() / 100.0) as f32
    }
}
