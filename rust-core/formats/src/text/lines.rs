//! Cuts a text file into lines, whatever ends them, and a line into cells.

use std::{io::BufRead, ops::Range, path::Path};

use crate::{FileError, decode, limits};

const LONGEST_LINE_BYTES: usize = 1 << 20;
/// How much of a file is looked at to learn its layout.
const HEAD_LINES: usize = 1000;
const HEAD_BYTES: usize = 4 << 20;

#[derive(Clone, Default)]
pub(super) struct Line {
    /// From 1.
    pub number: u64,
    pub text: String,
    /// False for a last line with no line end, which may be cut off.
    pub is_ended: bool,
}

pub(super) struct Lines<'a> {
    path: &'a Path,
    input: Box<dyn BufRead>,
    count: u64,
    after_return: bool,
}

impl<'a> Lines<'a> {
    pub fn open(path: &'a Path) -> Result<Self, FileError> {
        Ok(Self {
            path,
            input: Box::new(decode::open(path)?.0),
            count: 0,
            after_return: false,
        })
    }

    /// Reads the next line that is not blank into `line`, or returns false. A quoted cell may
    /// hold line ends.
    pub fn next(&mut self, line: &mut Line) -> Result<bool, FileError> {
        const MOST_LINES_A_CELL: u64 = 50;
        loop {
            let mut bytes = std::mem::take(&mut line.text).into_bytes();
            bytes.clear();
            line.number = self.count + 1;
            line.is_ended = self.append(&mut bytes)?;
            while line.is_ended && ends_within_quotes(&bytes) {
                if self.count - line.number == MOST_LINES_A_CELL {
                    let number = line.number;
                    let message = format!("line {number}: a quote is never closed; remove it");
                    return Err(FileError::malformed(self.path, message));
                }
                bytes.push(b'\n');
                line.is_ended = self.append(&mut bytes)?;
            }
            // A crash leaves zeros, and DOS its end-of-file mark.
            while bytes.pop_if(|byte| matches!(byte, 0 | 0x1a)).is_some() {}
            line.text = String::from_utf8(bytes)
                .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
            let is_blank = line.text.trim_start().is_empty();
            if !is_blank || !line.is_ended {
                return Ok(!is_blank);
            }
        }
    }

    /// Appends the bytes up to the next line end, and tells whether there was one.
    fn append(&mut self, bytes: &mut Vec<u8>) -> Result<bool, FileError> {
        self.count += 1;
        loop {
            let buffer = self.input.fill_buf();
            let buffer = buffer.map_err(|error| FileError::reading(self.path, &error))?;
            if buffer.is_empty() {
                return Ok(false);
            }
            let from = usize::from(std::mem::take(&mut self.after_return) && buffer[0] == b'\n');
            let end = memchr::memchr2(b'\n', b'\r', &buffer[from..]).map(|at| from + at);
            bytes.extend_from_slice(&buffer[from..end.unwrap_or(buffer.len())]);
            if bytes.len() > LONGEST_LINE_BYTES {
                return Err(limits::exceeded(self.path, "1 MiB", "in one line"));
            }
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.input.consume(used);
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}

/// Only a quote that starts a cell opens it, so `5" disk` does not.
fn ends_within_quotes(line: &[u8]) -> bool {
    memchr::memchr_iter(b'"', line).fold(false, |within, at| {
        !within && (at == 0 || b",;\t|\"".contains(&line[at - 1]))
    })
}

/// The first lines that are not blank.
pub(super) fn head(path: &Path) -> Result<Vec<Line>, FileError> {
    let (mut lines, mut line) = (Lines::open(path)?, Line::default());
    let (mut head, mut bytes) = (Vec::new(), 0);
    while head.len() < HEAD_LINES && bytes < HEAD_BYTES && lines.next(&mut line)? {
        bytes += line.text.len();
        head.push(line.clone());
    }
    Ok(head)
}

/// Finds the cells of a line, but for empty ones at its end. A space separates in runs.
pub(super) fn split(line: &str, separator: u8, cells: &mut Vec<Range<usize>>) {
    cells.clear();
    let (mut start, mut is_quoted) = (0, false);
    for (at, byte) in line.bytes().enumerate() {
        if byte == separator && !is_quoted {
            if separator != b' ' || at > start {
                cells.push(start..at);
            }
            start = at + 1;
        } else if byte == b'"' {
            let before = &line[start..at];
            is_quoted = !is_quoted && (before.ends_with('"') || before.trim_end().is_empty());
        }
    }
    cells.push(start..line.len());
    let is_empty = |cell: &mut Range<usize>| bare(&line[cell.clone()]).is_empty();
    while cells.pop_if(is_empty).is_some() {}
}

/// A cell without its padding and double quotes.
pub(super) fn bare(cell: &str) -> &str {
    let is_plain = |byte: Option<&u8>| byte.is_some_and(|byte| (b'#'..=b'~').contains(byte));
    if is_plain(cell.as_bytes().first()) && is_plain(cell.as_bytes().last()) {
        return cell;
    }
    let trim = |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}');
    let cell = cell.trim_matches(trim);
    within(cell, '"').map_or(cell, str::trim)
}

/// What stands between two `quote`s.
pub(super) fn within(cell: &str, quote: char) -> Option<&str> {
    cell.strip_prefix(quote)?.strip_suffix(quote)
}

/// The cells of a line as text, for the few lines whose speed does not matter.
pub(super) fn cells(line: &str, separator: u8) -> Vec<String> {
    let mut ranges = Vec::new();
    split(line, separator, &mut ranges);
    let cells = ranges.into_iter().map(|range| bare(&line[range]));
    let cells = cells.map(|cell| within(cell, '\'').unwrap_or(cell));
    cells.map(|cell| cell.replace("\"\"", "\"")).collect()
}
