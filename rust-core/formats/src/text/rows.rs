//! Parses the rows of a table into the spool, once and without allocating.

use super::{
    annotation,
    assemble::{STAMPS, Table, Tick, TimeColumn},
    layout::{Layout, is_comment, starts_as_number, trimmed},
    lines::{Line, Lines, bare, split, within},
    stamp::{Clock, DAY_S},
};
use crate::{FileError, files::quote, limits};

pub(super) const EXTRA_CELLS: &str = "has more cells than columns, as when decimal commas are \
    not quoted; save it with semicolons between the cells, or with decimal points";

/// So many lines of text may follow the last row.
const LONGEST_FOOTER: u64 = 100;

/// More empty rows together than this are hardly there for the looks.
const LONGEST_SPACING: u64 = 10;

pub(super) fn read(layout: &Layout, table: &mut Table) -> Result<(), FileError> {
    let path = table.path.clone();
    let (mut lines, mut line) = (Lines::open(&path)?, Line::default());
    let (mut ranges, mut values) = (Vec::new(), Vec::new());
    let mut stamps = Stamps::default();
    // A line that is no row is an error, unless no row follows it.
    let mut junk: Option<(u64, String)> = None;
    let (mut cut_rows, mut first_cut) = (0_u64, 0);
    let (mut last_line, mut first_hole) = (None, None);
    let first_lead = table.series.first().map_or(0, |series| series.column);
    let numbered = layout
        .rows
        .iter()
        .filter(|row| row.first().is_some_and(|c| starts_as_number(c)));
    let starts_with_time = first_lead > 0
        && table.time.is_some_and(|time| time.column > 0)
        && 2 * numbered.count() > layout.rows.len();
    while lines.next(&mut line)? {
        let text = trimmed(&line.text, layout.separator);
        split(text, layout.separator, &mut ranges);
        // In a table of one column, pandas writes a missing value as two quotes.
        let is_empty = ranges.is_empty() && (text != "\"\"" || table.width > 1);
        if line.number < layout.first_line || is_empty {
            continue;
        }
        let last = last_line.replace(line.number);
        let empty_before = last.map_or(0, |last| line.number - last - 1);
        let cell = |column: usize| ranges.get(column).map_or("", |r| bare(&text[r.clone()]));
        let value = |column: usize| within(cell(column), '\'').unwrap_or(cell(column));
        let separators = || text.bytes().filter(|&b| b == layout.separator).count();
        let is_cut = ranges.len() <= first_lead && separators() < first_lead;
        // Such as a row of totals, whose word may stand in a column that is not parsed.
        let is_label = starts_with_time && !cell(0).is_empty() && !starts_as_number(cell(0));
        let stamp = table
            .time
            .map_or(Some(f64::NAN), |t| stamps.read(t, value(t.column), is_cut));
        values.clear();
        values.extend(
            table
                .series
                .iter()
                .map_while(|s| s.decimal.parse(value(s.column))),
        );
        let is_whole = values.len() == table.series.len() && ranges.len() <= table.width;
        let stamp = stamp.filter(|_| is_whole && !is_label && (line.is_ended || !is_cut));
        let Some(stamp) = stamp else {
            // Files that were joined repeat their header.
            if is_comment(text) || layout.header_lines.contains(&line.text) {
                continue;
            }
            let (first, problem) = junk.get_or_insert_with(|| {
                let column = table.series.get(values.len()).map(|series| series.column);
                let column = column.or(table.time.map(|time| time.column));
                let column = column.filter(|_| !is_label).unwrap_or(0);
                let problem = match ranges.len() > table.width {
                    true => EXTRA_CELLS.to_owned(),
                    false => format!(
                        "has {} in column {}, which cannot be read as a number or a time; \
                        correct it, or empty the cell",
                        quote(value(column)),
                        column + 1
                    ),
                };
                (line.number, problem)
            });
            if line.number - *first > LONGEST_FOOTER {
                return Err(FileError::malformed(
                    &path,
                    format!("line {first} {problem}"),
                ));
            }
            continue;
        };
        if let Some((first, problem)) = junk {
            return Err(FileError::malformed(
                &path,
                format!("line {first} {problem}"),
            ));
        }
        if empty_before > LONGEST_SPACING && table.time.is_none() && table.rows > 0 {
            first_hole.get_or_insert((empty_before, line.number));
        }
        if is_cut {
            first_cut = if cut_rows == 0 {
                line.number
            } else {
                first_cut
            };
            cut_rows += 1;
        }
        if table.time.is_some() {
            table.spool.push(STAMPS, stamp)?;
        }
        for (index, &value) in values.iter().enumerate() {
            table.spool.push(STAMPS + 1 + index, value)?;
        }
        for &column in table.mark_columns.iter().filter(|&&c| c < ranges.len()) {
            let marks = annotation::parse(&cell(column).replace("\"\"", "\""));
            table
                .marks
                .extend(marks.into_iter().map(|mark| (table.rows, mark)));
            if table.marks.len() > limits::MARKS {
                return Err(limits::exceeded(&path, limits::MARKS, "annotations"));
            }
        }
        table.rows += 1;
    }
    if let Some((first, problem)) = junk {
        if table.rows == 0 {
            return Err(FileError::malformed(
                &path,
                format!("line {first} {problem}"),
            ));
        }
        let warning = format!("the end, from line {first}, is cut off or is text, and is skipped");
        table.warnings.push(warning);
    }
    if let Some((count, line)) = first_hole {
        table.warnings.push(format!(
            "empty rows take no time, such as the {count} before line {line}; \
            if they stand for missing samples, write NaN in them"
        ));
    }
    if cut_rows > 0 {
        table.warnings.push(format!(
            "rows that are cut off count as missing samples: {cut_rows}, \
            the first at line {first_cut}"
        ));
    }
    Ok(())
}

/// Reads stamps as numbers, and clock readings as seconds since the first.
#[derive(Default)]
struct Stamps {
    first: Option<Clock>,
    last_s: f64,
    midnights: f64,
}

impl Stamps {
    /// NaN for a row with no stamp, or with one that may have lost its end.
    fn read(&mut self, time: TimeColumn, cell: &str, is_cut: bool) -> Option<f64> {
        if cell.is_empty() || is_cut && cell.starts_with(|letter: char| letter.is_ascii_digit()) {
            return Some(f64::NAN);
        } else if time.tick != Tick::Clock {
            return time.decimal.parse(cell);
        }
        let clock = Clock::parse(cell)?;
        let seconds = clock.since(self.first.get_or_insert(clock));
        if clock.date.is_none() {
            let days = ((self.last_s - seconds) / DAY_S).round();
            // Late stamps may cross midnight twice.
            self.midnights = (self.midnights + days.clamp(-1.0, 1.0)).max(0.0);
        }
        self.last_s = seconds;
        Some(((seconds + self.midnights * DAY_S) * 1e9).round() / 1e9)
    }
}
