//! Finds, in a file's first lines, what separates its cells and where its numbers begin.

use std::path::Path;

use super::{
    columns::{Heading, time_unit},
    lines::{Line, cells},
    number::{self, is_digits},
    preamble::Preamble,
    stamp::Clock,
};
use crate::{FileError, FileErrorKind, Unit};

/// The separator of a file with one column, whose commas are decimal. UTF-8 never has this byte.
pub(super) const NO_SEPARATOR: u8 = 0xff;

pub(super) struct Layout {
    pub separator: u8,
    pub preamble: Preamble,
    /// The rows of names and of units, as they stand in the file.
    pub header_lines: Vec<String>,
    pub headings: Vec<Heading>,
    /// The number of the first line of numbers.
    pub first_line: u64,
    /// The first rows of numbers.
    pub rows: Vec<Vec<String>>,
}

impl Layout {
    pub fn of(path: &Path, head: &[Line]) -> Result<Self, FileError> {
        let is_filled = |line: &&Line| line.text.contains(char::is_alphanumeric);
        let head: Vec<&Line> = head.iter().filter(is_filled).collect();
        let texts: Vec<&str> = head.iter().map(|line| line.text.as_str()).collect();
        let mut body = texts.clone();
        body.retain(|line| starts_as_number(line));
        if body.len() <= texts.len() / 20 {
            body = texts[texts.len() / 2..].to_vec();
        }
        let mut separator = separator(&body);
        let first = first_row(&texts, &body, separator).ok_or_else(|| {
            let message = "has no rows of numbers; give a table with a row for each sample";
            FileError::new(FileErrorKind::Unsupported, path, message)
        })?;
        let is_declaration = |line: &&str| {
            let line = line.trim_start_matches('"').get(..4);
            line.is_some_and(|start| start.eq_ignore_ascii_case("sep="))
        };
        let mut above = texts[..first].to_vec();
        above.retain(|line| !is_declaration(line));
        let body = &texts[first..];

        let is_single = |line: &&str| number::any(&cells(line, separator).join(",")).is_some();
        let may_be_single = separator != b' ' && mostly(body, 0.9, is_single);
        let is_form = may_be_single && Preamble::is_form(&above);
        let (header_lines, headings) = match is_form {
            true => Default::default(),
            false => header(&mut above, separator),
        };
        if separator == b',' && may_be_single && headings.len() < 2 {
            let has_commas = body.iter().any(|line| cells(line, b',').len() > 1);
            if has_commas && (is_form || headings.len() == 1 || commas_are_decimal(path, body)?) {
                separator = NO_SEPARATOR;
            }
        }
        let rows = body.iter().filter(|line| !line.starts_with('#'));
        let rows = rows.map(|line| cells(trimmed(line, separator), separator));
        Ok(Self {
            separator,
            preamble: Preamble::read(&above, is_form),
            header_lines,
            headings,
            first_line: head[first].number,
            rows: rows.collect(),
        })
    }
}

/// A line without the trailing commas that would pass for part of its last cell.
pub(super) fn trimmed(line: &str, separator: u8) -> &str {
    match separator {
        NO_SEPARATOR | b';' => line.trim_end_matches([',', ' ']),
        _ => line,
    }
}

/// A spreadsheet's errors, such as `#DIV/0!`, stand for a sample and are no comments.
pub(super) fn is_comment(line: &str) -> bool {
    let first = line.split([',', ';', '\t']).next().unwrap_or(line);
    let is_error = !first.contains(' ') && first.ends_with(['!', '?'])
        || first.len() > 2 && first.bytes().all(|byte| byte == b'#');
    line.starts_with('#') && !is_error
}

pub(super) fn starts_as_number(line: &str) -> bool {
    let is_lead_in = |letter: char| {
        letter.is_whitespace() || "\"'[,;|+-.\u{2212}\u{2013}\u{200e}\u{61c}".contains(letter)
    };
    line.trim_start_matches(is_lead_in)
        .starts_with(char::is_numeric)
}

pub(super) fn is_value(cell: &str) -> bool {
    number::any(cell).is_some() || Clock::parse(cell).is_some()
}

fn mostly<T>(items: &[T], share: f64, test: impl Fn(&T) -> bool) -> bool {
    items.iter().filter(|item| test(item)).count() as f64 > share * items.len() as f64
}

fn separator(body: &[&str]) -> u8 {
    let is_in = |separator: u8| mostly(body, 0.5, |line| line.as_bytes().contains(&separator));
    let is_spaced = |line: &&str| {
        let cells = cells(line, b' ');
        cells.len() > 1
            && cells
                .iter()
                .all(|cell| is_value(cell) && !cell.ends_with(','))
            && !is_value(line.trim())
    };
    let found = b"\t;|".iter().copied().find(|&separator| is_in(separator));
    found.unwrap_or_else(|| {
        if mostly(body, 0.5, is_spaced) {
            b' '
        } else {
            b','
        }
    })
}

/// The first line that has a value where the rows have their first, and is no title.
fn first_row(lines: &[&str], body: &[&str], separator: u8) -> Option<usize> {
    let rows: Vec<_> = body.iter().map(|line| cells(line, separator)).collect();
    let has_value = |row: &Vec<String>, column: usize| {
        let cell = row.get(column);
        cell.is_some_and(|cell| !cell.is_empty() && is_value(cell))
    };
    let width = rows.iter().map(Vec::len).max()?.min(crate::limits::LEADS);
    let key = (0..width).find(|&column| mostly(&rows, 0.4, |row| has_value(row, column)))?;
    let is_row = |line: &str| {
        let row = cells(line, separator);
        has_value(&row, key) && row[..key].iter().all(|c| !c.is_empty() || is_value(c))
    };
    let first = lines.iter().position(|line| is_row(line))?;
    // A title may be a date or a year. A row of names soon after gives it away.
    let is_names = |line: &&str| {
        let row = cells(line, separator);
        let is_name = |cell: &String| Heading::parse(cell).is_known();
        !line.starts_with('#') && !is_row(line) && row.iter().any(is_name)
    };
    let names = lines[first..].iter().take(4).position(is_names);
    let names = names.filter(|_| !lines[..first].iter().any(is_names));
    let from = first + names.unwrap_or(0);
    let first = from + lines[from..].iter().position(|line| is_row(line))?;
    // A faulty first row is still a row, and must not pass for the header.
    let has_number = |line: &&&str| {
        let row = cells(line, separator);
        !is_names(line)
            && !Preamble::is_fact(line)
            && row
                .iter()
                .any(|cell| number::any(cell).is_some_and(f64::is_finite))
    };
    let faulty = lines[..first].iter().rev().take_while(has_number).count();
    let is_headed = lines[..first - faulty].last().is_some_and(is_names);
    Some(if is_headed { first - faulty } else { first })
}

/// Takes the row of names, and the row of units if there is one, from the end of `above`.
fn header(above: &mut Vec<&str>, separator: u8) -> (Vec<String>, Vec<Heading>) {
    let row = |line: &str| {
        let mut cells = cells(
            trimmed(line, separator).trim_start_matches(['#', '%']),
            separator,
        );
        // Between spaces, `time (s)` falls apart.
        cells.dedup_by(|cell, name| {
            let is_unit = separator == b' ' && cell.starts_with(['(', '[']);
            let belongs = is_unit && !name.ends_with([')', ']']);
            belongs.then(|| name.push_str(cell)).is_some()
        });
        cells
    };
    let Some(last) = above.pop_if(|line| !Preamble::is_fact(line)) else {
        return Default::default();
    };
    let unit = |cell: &String| cell.trim_matches(['(', ')', '[', ']']).to_owned();
    let units: Vec<_> = row(last).iter().map(unit).collect();
    let is_unit = |unit: &String| unit.parse::<Unit>().is_ok() || time_unit(unit).is_some();
    let has_name = |cell: &String| !is_unit(cell) && Heading::parse(cell).is_known();
    let is_units = units.iter().any(is_unit) && !units.iter().any(has_name);
    let names = above.pop_if(|names| is_units && row(names).len() >= units.len());
    let mut headings: Vec<_> = row(names.unwrap_or(last))
        .iter()
        .map(|cell| Heading::parse(cell))
        .collect();
    if names.is_some() {
        for (heading, unit) in headings.iter_mut().zip(units) {
            heading.unit = heading.unit.take().or(Some(unit));
        }
    }
    let lines = names.into_iter().chain([last]).map(str::to_owned);
    (lines.collect(), headings)
}

/// Whether rows like `12,34` under no header are one number each, or two.
fn commas_are_decimal(path: &Path, body: &[&str]) -> Result<bool, FileError> {
    let rows: Vec<_> = body.iter().map(|line| cells(line, b',')).collect();
    let firsts = rows.iter().filter_map(|row| number::any(row.first()?));
    if rows.iter().any(|row| has_split_number(row)) {
        Ok(true)
    } else if firsts.is_sorted_by(|a, b| a < b) {
        Ok(false)
    } else {
        let message = "its commas may be decimal or may separate two columns; \
            add a first row that names each column, such as \"ECG [mV]\"";
        Err(FileError::new(FileErrorKind::Ambiguous, path, message))
    }
}

/// Whether two cells can only be the halves of a number, such as `-0` and `098`.
pub(super) fn has_split_number(row: &[String]) -> bool {
    row.windows(2).any(|pair| {
        let is_padded = pair[1].len() > 1 && pair[1].starts_with('0');
        is_digits(pair[0].trim_start_matches(['-', '\u{2212}']))
            && is_digits(&pair[1])
            && (is_padded || pair[0] == "-0")
    })
}
