//! Sets a table as pieces, with each column as wide as its content asks.

use std::rc::Rc;

use super::{
    fonts::Fonts,
    piece::{
        BADGE_ROOM, HAIRLINE, Lines, Piece, allow_break, baseline, bold, padded, regular,
        side_by_side,
    },
};
use crate::{
    document::{Cell, Column, WIDTH_MM},
    drawing::Style,
    theme::{ACCENT, RULE, TEXT, TINT, ZEBRA},
};

const POINTS: f64 = 7.5;
const PADDING: f64 = 1.4;

pub(super) fn pieces<'a>(columns: &[Column], rows: &[Vec<Cell>], fonts: &Fonts) -> Vec<Piece<'a>> {
    let titles: Vec<Cell> = columns
        .iter()
        .map(|column| column.title.as_str().into())
        .collect();
    let table = Table {
        columns,
        widths: widths(&titles, rows, fonts),
        fonts,
    };
    let mut head = Vec::new();
    if titles.iter().any(|title| !title.text.is_empty()) {
        head = table.row(&titles, head_style);
        head.iter_mut().for_each(|piece| piece.shade(TINT));
    }
    let repeated: Rc<[Piece]> = head.as_slice().into();
    let mut pieces = head;
    for (index, cells) in rows.iter().enumerate() {
        let mut row = table.row(cells, body_style);
        if index % 2 == 1 {
            row.iter_mut().for_each(|piece| piece.shade(ZEBRA));
        }
        // A row has a rule above it too, since its shade covers that of the row before.
        row[0].rule(0.0, HAIRLINE, RULE);
        if let Some(last) = row.last_mut() {
            last.rule(last.height, HAIRLINE, RULE);
        }
        // Neither the first row nor the last is left alone on a page.
        if index > 0 && index + 2 != rows.len() {
            allow_break(&mut row);
        }
        pieces.extend(row.into_iter().map(|piece| Piece {
            head: Some(Rc::clone(&repeated)),
            ..piece
        }));
    }
    pieces
}

struct Table<'t> {
    columns: &'t [Column],
    widths: Vec<f64>,
    fonts: &'t Fonts,
}

impl Table<'_> {
    fn row<'a>(&self, cells: &[Cell], style_of: fn(&Cell) -> Style) -> Vec<Piece<'a>> {
        let (mut texts, mut badges) = (Vec::new(), Vec::new());
        let mut left = 0.0;
        for ((cell, column), width) in cells.iter().zip(self.columns).zip(&self.widths) {
            let style = style_of(cell);
            let lines = self.fonts.wrap(&cell.text, style, width - margins(cell));
            let x = if column.is_numeric {
                left + width - PADDING
            } else {
                left + margins(cell) - PADDING
            };
            if let Some(group) = cell.risk {
                let start = if column.is_numeric {
                    x - self.fonts.width(&lines[0], style)
                } else {
                    x
                };
                badges.push(((start - BADGE_ROOM, baseline(style)), group));
            }
            texts.push(Lines {
                lines,
                style,
                x,
                ends_at_x: column.is_numeric,
            });
            left += width;
        }
        let mut pieces = side_by_side(&texts);
        for (at, group) in badges {
            pieces[0].badge(at, group);
        }
        padded(pieces, 0.5)
    }
}

fn head_style(_: &Cell) -> Style {
    bold(7.0, ACCENT)
}

fn body_style(cell: &Cell) -> Style {
    Style {
        bold: cell.is_strong,
        ..regular(POINTS, TEXT)
    }
}

/// What a cell needs beside its text.
fn margins(cell: &Cell) -> f64 {
    2.0 * PADDING + cell.risk.map_or(0.0, |_| BADGE_ROOM)
}

/// Where room is short, titles wrap first, then the widest columns, and only then are words broken.
fn widths(titles: &[Cell], rows: &[Vec<Cell>], fonts: &Fonts) -> Vec<f64> {
    /// A longer word does not get its room at the cost of other columns.
    const LONGEST_WORD: f64 = 35.0;
    let measure = |cell: &Cell, style| {
        let width = |text| fonts.width(text, style) + margins(cell);
        let whole = cell.text.lines().map(width).fold(margins(cell), f64::max);
        let word = cell.text.split([' ', '\n']).map(width).fold(0.0, f64::max);
        (word.min(LONGEST_WORD), whole)
    };
    let (mut words, mut bodies, mut wholes) = (Vec::new(), Vec::new(), Vec::new());
    for (index, title) in titles.iter().enumerate() {
        let (title_word, title_whole) = measure(title, head_style(title));
        let cells = rows.iter().filter_map(|row| row.get(index));
        let (word, body) = cells
            .map(|cell| measure(cell, body_style(cell)))
            .fold((title_word, title_word), |most, cell| {
                (most.0.max(cell.0), most.1.max(cell.1))
            });
        words.push(word);
        bodies.push(body);
        wholes.push(body.max(title_whole));
    }
    let mut widths = vec![0.0; titles.len()];
    for wanted in [words, bodies, wholes] {
        grow(&mut widths, &wanted);
    }
    let spare = (WIDTH_MM - widths.iter().sum::<f64>()) / widths.len() as f64;
    widths.iter().map(|width| width + spare).collect()
}

/// Shares out what is left of the page equally, giving no column more than it wants.
fn grow(widths: &mut [f64], wanted: &[f64]) {
    let mut spare = WIDTH_MM - widths.iter().sum::<f64>();
    let mut needs: Vec<_> = widths
        .iter_mut()
        .zip(wanted)
        .map(|(width, wanted)| (wanted - *width, width))
        .collect();
    needs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let count = needs.len();
    for (served, (need, width)) in needs.into_iter().enumerate() {
        let share = need.min(spare / (count - served) as f64).max(0.0);
        *width += share;
        spare -= share;
    }
}
