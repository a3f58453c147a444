//! Tables of numbers, as apps, scripts and spreadsheets save them.
//!
//! The first lines give a table's [`layout`] and its [`columns`]. The [`rows`] are then parsed
//! once, the [`timeline`] finds rate and gaps in their stamps, and [`assemble`] makes the leads.

mod annotation;
mod apps;
mod assemble;
mod columns;
mod json;
mod layout;
mod lines;
mod number;
mod preamble;
mod rows;
mod stamp;
mod timeline;
mod write;

use std::path::Path;

use crate::{FileError, Hints, Recording, decode, files, output::Target};

pub(crate) const TARGET: Target = Target {
    holds: &[],
    write: write::write,
};

/// Whether a file that starts so may be a table, or Movesense's JSON.
pub(crate) fn resembles(start: &str) -> bool {
    if json::resembles(start) {
        return start.to_lowercase().contains("\"timestamp\"");
    }
    let is_binary = |letter: &char| letter.is_control() && !letter.is_whitespace();
    let text = start.trim_end_matches(['\0', '\x1a']);
    let has_numbers = |line: &str| line.split([',', ';', '\t']).any(layout::starts_as_number);
    let is_header = |text: &str| {
        text.trim().lines().count() == 1
            && text
                .split([',', ';', '\t'])
                .any(|cell| columns::Heading::parse(cell.trim()).is_time())
    };
    text.chars().filter(is_binary).count() <= text.len() / 100
        && (text.split(['\n', '\r']).any(has_numbers) || is_header(text))
}

pub(crate) fn open(path: &Path, hints: Hints) -> Result<Recording, FileError> {
    if json::resembles(&decode::text(&files::read_start(path, 1 << 12)?.0)) {
        return json::open(path, hints);
    }
    let layout = layout::Layout::of(path, &lines::head(path)?)?;
    let mut table = columns::describe(path, &layout)?;
    apps::apply_conventions(&layout, &mut table)?;
    // Before the rows are parsed, so that a long file is refused at once.
    table.settle(hints)?;
    rows::read(&layout, &mut table)?;
    table.into_recording(hints)
}
