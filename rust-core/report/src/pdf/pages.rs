//! Deals pieces out to A4 pages, and gives each page its header, footer and number.

use super::{
    fonts::Fonts,
    piece::{HAIRLINE, Piece, baseline, leading, regular},
};
use crate::{
    document::{Document, WIDTH_MM},
    theme::{QUIET, RULE},
};

pub(super) const PAGE_WIDTH: f64 = 210.0;
pub(super) const PAGE_HEIGHT: f64 = 297.0;
/// Page one has no header, so it begins higher.
const FIRST_TOP: f64 = 12.0;
const TOP: f64 = 18.0;
const BOTTOM: f64 = 281.0;
pub(super) const BODY_HEIGHT: f64 = BOTTOM - TOP;

/// Pieces, each with the height on the page of its top.
pub(super) type Page<'a> = Vec<(f64, Piece<'a>)>;

/// At least one page, and no empty one after it.
pub(super) fn paginate(pieces: Vec<Piece>) -> Vec<Page> {
    let mut wanted = room_wanted(&pieces).into_iter();
    let (mut pages, mut page) = (Vec::new(), Page::new());
    let mut y = FIRST_TOP;
    for piece in pieces {
        let room = wanted.next().unwrap_or(piece.height);
        if !page.is_empty() {
            y += piece.space_before;
            if piece.begins_page || y + room > BOTTOM + 1e-6 {
                pages.push(std::mem::take(&mut page));
                y = TOP;
                for line in piece.head.iter().flat_map(|head| head.iter()) {
                    page.push((y, line.clone()));
                    y += line.height;
                }
            }
        }
        let top = y;
        y += piece.height;
        page.push((top, piece));
    }
    pages.push(page);
    pages
}

/// For the first of the pieces that stay together, the height of them all; for others, their own.
fn room_wanted(pieces: &[Piece]) -> Vec<f64> {
    /// What is too long to keep together still does not begin at the very foot of a page.
    const LEAST_BEGINNING: f64 = 40.0;
    let mut wanted = Vec::with_capacity(pieces.len());
    for group in pieces.chunk_by(|piece, next| piece.stays_with_next && !next.begins_page) {
        let rest = group[1..]
            .iter()
            .map(|piece| piece.space_before + piece.height);
        let whole = group[0].height + rest.sum::<f64>();
        let beginning = group
            .iter()
            .find(|piece| piece.drawing.is_some())
            .map_or(0.0, |slice| slice.height)
            + LEAST_BEGINNING;
        wanted.push(if whole <= BODY_HEIGHT {
            whole
        } else {
            beginning
        });
        wanted.extend(group[1..].iter().map(|piece| piece.height));
    }
    wanted
}

pub(super) fn add_margins(pages: &mut [Page], document: &Document, fonts: &Fonts) {
    const MOST_LINES: usize = 2;
    let style = regular(6.8, QUIET);
    let shortened = |text: &str, width: f64| {
        let mut lines = fonts.wrap(text, style, width - fonts.width("…", style));
        if lines.len() > MOST_LINES {
            lines.truncate(MOST_LINES);
            lines[MOST_LINES - 1].push('…');
        }
        lines
    };
    let mut header = Piece::new(0.0);
    header.rule(0.0, HAIRLINE, RULE);
    for (index, line) in shortened(&document.header, WIDTH_MM)
        .iter()
        .rev()
        .enumerate()
    {
        header.text((0.0, -1.4 - index as f64 * leading(style)), line, style);
    }
    let mut footer = Piece::new(0.0);
    footer.rule(0.0, HAIRLINE, RULE);
    let first_baseline = 0.8 + baseline(style);
    for (index, line) in shortened(&document.footer, WIDTH_MM - 24.0)
        .iter()
        .enumerate()
    {
        footer.text(
            (0.0, first_baseline + index as f64 * leading(style)),
            line,
            style,
        );
    }
    let count = pages.len();
    for (index, page) in pages.iter_mut().enumerate() {
        if index > 0 {
            page.insert(0, (TOP - 3.5, header.clone()));
        }
        let mut footer = footer.clone();
        footer.text_ending(
            (WIDTH_MM, first_baseline),
            &format!("Page {} of {count}", index + 1),
            style,
        );
        page.push((BOTTOM + 2.5, footer));
    }
}
