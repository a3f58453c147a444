//! Sets each kind of block as pieces.

use super::{
    fonts::Fonts,
    pages::BODY_HEIGHT,
    piece::{
        BADGE_ROOM, HAIRLINE, Lines, Piece, allow_break, baseline, bold, padded, regular,
        side_by_side,
    },
    table,
};
use crate::{
    document::{Block, Cell, Tile, WIDTH_MM},
    drawing::{Drawing, Style},
    theme::{ACCENT, NOTICE_FRAME, NOTICE_TINT, QUIET, RULE, TEXT, TINT},
};

const BODY_POINTS: f64 = 8.5;

pub(super) fn pieces<'a>(blocks: &'a [Block], fonts: &Fonts) -> Vec<Piece<'a>> {
    let setter = Setter(fonts);
    let mut all = Vec::new();
    let mut begins_page = false;
    let mut follows_heading = false;
    for block in blocks {
        let (space, mut pieces) = match block {
            Block::Title(title, aside) => (0.0, setter.title(title, aside)),
            Block::Heading(text) => (4.5, setter.heading(text)),
            Block::Paragraph(text) => (2.0, setter.paragraph(text, regular(BODY_POINTS, TEXT))),
            Block::Small(text) => (1.6, setter.paragraph(text, regular(6.8, QUIET))),
            Block::Notice(text) => (2.5, setter.notice(text)),
            Block::Facts(facts) => (2.0, setter.facts(facts)),
            Block::Tiles(tiles) => (2.5, setter.tiles(tiles)),
            Block::Table(columns, rows) => (2.5, table::pieces(columns, rows, fonts)),
            Block::Figure(title, caption, drawing) => (2.5, setter.figure(title, caption, drawing)),
            Block::Blank(lines, labels) => (1.0, setter.blank(*lines, labels)),
            Block::NewPage => {
                begins_page = true;
                continue;
            }
        };
        let Some(first) = pieces.first_mut() else {
            continue;
        };
        first.space_before = if follows_heading { 1.2 } else { space };
        first.begins_page = std::mem::take(&mut begins_page);
        follows_heading = matches!(block, Block::Heading(_));
        if !follows_heading {
            allow_break(&mut pieces);
        }
        all.append(&mut pieces);
    }
    all
}

struct Setter<'f>(&'f Fonts);

impl Setter<'_> {
    fn lines(&self, text: &str, style: Style, x: f64, width: f64) -> Lines {
        Lines {
            lines: self.0.wrap(text, style, width),
            style,
            x,
            ends_at_x: false,
        }
    }

    fn title<'a>(&self, title: &'a str, aside: &str) -> Vec<Piece<'a>> {
        let style = bold(17.0, ACCENT);
        let width = self.0.width(title, style).min(WIDTH_MM * 0.6);
        let aside = self.lines(
            aside,
            regular(BODY_POINTS, QUIET),
            WIDTH_MM,
            WIDTH_MM - width - 6.0,
        );
        let mut pieces = side_by_side(&[
            self.lines(title, style, 0.0, width),
            Lines {
                ends_at_x: true,
                ..aside
            },
        ]);
        pieces[0].bookmark = Some(title);
        let mut rule = Piece::new(1.4);
        rule.fill((0.0, 0.4), (WIDTH_MM, 1.0), ACCENT);
        pieces.push(rule);
        pieces
    }

    fn heading<'a>(&self, text: &'a str) -> Vec<Piece<'a>> {
        let mut pieces = side_by_side(&[self.lines(text, bold(10.5, ACCENT), 0.0, WIDTH_MM)]);
        pieces[0].bookmark = Some(text);
        let mut rule = Piece::new(0.4);
        rule.rule(0.2, 0.2, ACCENT);
        pieces.push(rule);
        pieces
    }

    fn paragraph<'a>(&self, text: &str, style: Style) -> Vec<Piece<'a>> {
        let mut pieces = side_by_side(&[self.lines(text, style, 0.0, WIDTH_MM)]);
        // Neither its first line nor its last is left alone on a page.
        let inner = pieces.len().saturating_sub(2);
        for piece in pieces.iter_mut().take(inner).skip(1) {
            piece.stays_with_next = false;
        }
        pieces
    }

    fn notice<'a>(&self, text: &str) -> Vec<Piece<'a>> {
        let lines = self.lines(text, regular(8.0, TEXT), 3.5, WIDTH_MM - 6.0);
        let mut pieces = padded(side_by_side(&[lines]), 1.4);
        let last = pieces.len() - 1;
        for (index, piece) in pieces.iter_mut().enumerate() {
            let bottom = piece.height + 0.1;
            piece.shade(NOTICE_TINT);
            piece.fill((0.0, 0.0), (1.0, bottom), NOTICE_FRAME);
            piece.fill((WIDTH_MM - 0.2, 0.0), (WIDTH_MM, bottom), NOTICE_FRAME);
            if index == 0 || index == last {
                let top = if index == 0 { 0.0 } else { bottom - 0.2 };
                piece.fill((0.0, top), (WIDTH_MM, top + 0.2), NOTICE_FRAME);
            }
        }
        pieces
    }

    fn facts<'a>(&self, facts: &[(String, String)]) -> Vec<Piece<'a>> {
        const GUTTER: f64 = 6.0;
        const HALF: f64 = (WIDTH_MM - GUTTER) / 2.0;
        let (label_style, value_style) = (regular(8.0, QUIET), regular(BODY_POINTS, TEXT));
        let label_widths = [0, 1].map(|side| {
            let labels = facts.iter().skip(side).step_by(2);
            labels
                .map(|(label, _)| self.0.width(label, label_style))
                .fold(18.0, f64::max)
                .min(HALF * 0.45)
        });
        let lefts = [0.0, HALF + GUTTER];
        let mut pieces = Vec::new();
        for row in facts.chunks(2) {
            let mut columns = Vec::new();
            let mut rule = Piece::new(0.0);
            for (((label, value), left), width) in row.iter().zip(lefts).zip(label_widths) {
                columns.push(self.lines(label, label_style, left, width));
                columns.push(self.lines(
                    value,
                    value_style,
                    left + width + 3.0,
                    HALF - width - 3.0,
                ));
                rule.line((left, 0.0), (left + HALF, 0.0), HAIRLINE, RULE);
            }
            pieces.extend(padded(side_by_side(&columns), 0.45));
            pieces.push(rule);
            allow_break(&mut pieces);
        }
        pieces
    }

    fn tiles<'a>(&self, tiles: &[Tile]) -> Vec<Piece<'a>> {
        const GUTTER: f64 = 2.0;
        const PADDING: f64 = 2.2;
        if tiles.is_empty() {
            return Vec::new();
        }
        let pitch = (WIDTH_MM + GUTTER) / tiles.len() as f64;
        let room = pitch - GUTTER - 2.0 * PADDING;
        let lefts = || (0..tiles.len()).map(|index| index as f64 * pitch);
        let row = |text: fn(&Tile) -> &str, style| {
            let columns = tiles
                .iter()
                .zip(lefts())
                .map(|(tile, left)| self.lines(text(tile), style, left + PADDING, room));
            side_by_side(&columns.collect::<Vec<_>>())
        };
        // The values shrink together, rather than one of them wrapping.
        let widest = tiles
            .iter()
            .map(|tile| self.0.width(&tile.value, bold(1.0, ACCENT)))
            .fold(0.0, f64::max);
        let rows = [
            row(|tile| &tile.label, regular(7.5, QUIET)),
            row(
                |tile| &tile.value,
                bold((room / widest).clamp(9.0, 13.5), ACCENT),
            ),
            row(|tile| &tile.detail, regular(7.0, QUIET)),
        ];
        let mut pieces = padded(rows.concat(), 1.6);
        for piece in &mut pieces {
            for left in lefts() {
                piece.fill(
                    (left, 0.0),
                    (left + pitch - GUTTER, piece.height + 0.1),
                    TINT,
                );
            }
            piece.marks.rotate_right(tiles.len());
        }
        pieces
    }

    fn figure<'a>(&self, title: &Cell, caption: &str, drawing: &'a Drawing) -> Vec<Piece<'a>> {
        let (title_style, caption_style) = (bold(BODY_POINTS, TEXT), regular(7.5, QUIET));
        let indent = title.risk.map_or(0.0, |_| BADGE_ROOM);
        let title_lines = self.lines(&title.text, title_style, indent, WIDTH_MM - indent);
        let title_end = indent + self.0.width(&title.text, title_style) + 2.5;
        let beside = self.lines(caption, caption_style, title_end, WIDTH_MM - title_end);
        let below = || side_by_side(&[self.lines(caption, caption_style, 0.0, WIDTH_MM)]);
        let mut pieces = match (
            title.text.is_empty() && title.risk.is_none(),
            caption.is_empty(),
        ) {
            (true, true) => Vec::new(),
            (true, false) => below(),
            (false, true) => side_by_side(&[title_lines]),
            _ if title_end < WIDTH_MM - 10.0 && beside.lines.len() == 1 => {
                side_by_side(&[title_lines, beside])
            }
            _ => [side_by_side(&[title_lines]), below()].concat(),
        };
        if let Some(group) = title.risk {
            pieces[0].badge((0.0, baseline(title_style) - 0.1), group);
        }
        pieces.push(Piece::new(0.6));
        // A drawing is never scaled, so one that is higher than a page goes on over the next.
        let slices = (drawing.height / BODY_HEIGHT).ceil();
        for slice in 0..slices as usize {
            let height = drawing.height / slices;
            pieces.push(Piece {
                drawing: Some((drawing, slice as f64 * height)),
                ..Piece::new(height)
            });
        }
        pieces
    }

    fn blank<'a>(&self, lines: usize, labels: &[String]) -> Vec<Piece<'a>> {
        const GUTTER: f64 = 8.0;
        let mut ruled = Piece::new(7.0);
        ruled.rule(7.0, 0.15, RULE);
        let mut pieces = vec![ruled; lines];
        if labels.is_empty() {
            return pieces;
        }
        let pitch = (WIDTH_MM + GUTTER) / labels.len() as f64;
        let mut places = Piece::new(10.6);
        let mut columns = Vec::new();
        for (index, label) in labels.iter().enumerate() {
            let left = index as f64 * pitch;
            places.line((left, 10.0), (left + pitch - GUTTER, 10.0), 0.2, QUIET);
            columns.push(self.lines(label, regular(7.0, QUIET), left, pitch - GUTTER));
        }
        pieces.push(places);
        pieces.extend(side_by_side(&columns));
        pieces
    }
}
