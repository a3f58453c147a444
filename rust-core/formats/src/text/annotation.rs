//! The text of an annotation cell, such as `N; QRS complex {0.092 s}`, and text that is safe in a
//! spreadsheet.

use std::fmt::Write;

use crate::{Mark, MarkKind};

/// A spreadsheet runs a cell that starts with one of these; the apostrophe is what prevents it.
const FORMULA_STARTS: [char; 5] = ['=', '+', '-', '@', '\''];

/// A cell that a spreadsheet shows as text, quoted if it has to be.
pub(super) fn cell(text: &str) -> String {
    let guard = if text.starts_with(FORMULA_STARTS) {
        "'"
    } else {
        ""
    };
    match text.contains([',', ';', '"']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}

pub(super) fn undefused(cell: &str) -> &str {
    let guarded = cell.strip_prefix('\'');
    guarded
        .filter(|text| text.starts_with(FORMULA_STARTS))
        .unwrap_or(cell)
}

/// Appends a mark to the text of the row at `row_s`.
pub(super) fn append(text: &mut String, mark: &Mark, row_s: f64) {
    if !text.is_empty() {
        text.push_str("; ");
    }
    let label = mark.kind.to_string();
    if label.is_empty() || MarkKind::from_label(&label) != mark.kind {
        text.push_str("\\:");
    }
    for (at, letter) in label.char_indices() {
        let is_outer = at == 0 || at + letter.len_utf8() == label.len();
        let is_padding = letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}');
        match letter {
            '\n' => text.push_str("\\n"),
            _ if letter.is_control() || "\\;{".contains(letter) || is_outer && is_padding => {
                let _ = write!(text, "\\u{:04x}", u32::from(letter));
            }
            _ => text.push(letter),
        }
    }
    if let Some(end_s) = mark.end_s {
        let _ = write!(
            text,
            " {{{} s}}",
            ((end_s - row_s).max(0.0) * 1e4).round() / 1e4
        );
    }
}

/// The marks of a cell, with their times counted from its row.
pub(super) fn parse(cell: &str) -> Vec<Mark> {
    let entries = undefused(cell).split(';').map(str::trim);
    let marks = entries.filter(|entry| !entry.is_empty()).map(|entry| {
        let timed = entry.strip_suffix(" s}").and_then(|e| e.rsplit_once(" {"));
        let timed = timed.and_then(|(label, length)| Some((label, length.parse::<f64>().ok()?)));
        let timed = timed.filter(|(_, length_s)| (0.0..1e9).contains(length_s));
        let label = timed.map_or(entry, |(label, _)| label);
        let kind = match label.strip_prefix("\\:") {
            Some(note) => MarkKind::Note(unescaped(note)),
            None => MarkKind::from_label(&unescaped(label)),
        };
        Mark {
            end_s: timed.map(|(_, length_s)| length_s),
            ..Mark::new(kind, 0.0)
        }
    });
    marks.collect()
}

fn unescaped(label: &str) -> String {
    let mut pieces = label.split('\\');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let code = piece.strip_prefix('u').and_then(|code| code.get(..4));
        let letter = code.and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?));
        let (letter, rest) = match (letter, piece.strip_prefix('n')) {
            (Some(letter), _) => (letter, &piece[5..]),
            (None, Some(rest)) => ('\n', rest),
            (None, None) => ('\\', piece),
        };
        text.push(letter);
        text.push_str(rest);
    }
    text
}
