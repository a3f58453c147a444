//! Tells what each column holds: the time, a lead, annotations, or something that is skipped.

use std::path::Path;

use super::{
    annotation,
    assemble::{Series, Table, Tick, TimeColumn},
    layout::{Layout, has_split_number, is_value},
    number::{self, Decimal},
    stamp::Clock,
};
use crate::{FileError, Lead, Unit, files::quote, lead::Naming, limits};

const TIME_WORDS: &str = "t ts time times timestamp timestamps datetime date elapsed zeit \
    zeitstempel temps tiempo tempo tijd tid czas время";
const COUNTER_NAMES: [&str; 9] = [
    "",
    "#",
    "n",
    "index",
    "sample #",
    "sample number",
    "sample index",
    "sample no",
    "unnamed: 0",
];
const MARK_NAMES: &str = "annotation annotations marker markers event events note notes comment";

/// A cell of the header.
#[derive(Clone, Default)]
pub(super) struct Heading {
    pub name: String,
    pub unit: Option<String>,
}

impl Heading {
    /// Reads `ECG [mV]`, `ECG (mV)`, `ecg_mv`, `ECG in mV` or `mV`.
    pub fn parse(cell: &str) -> Self {
        let cell = annotation::undefused(cell);
        let is_unit = |text: &str| text.parse::<Unit>().is_ok() || time_unit(text).is_some();
        let bracketed = |open, close| cell.strip_suffix(close)?.rsplit_once(open);
        // A unit may have brackets of its own, as `mm[Hg]` has.
        let spaced = cell.strip_suffix(']').and_then(|c| c.rsplit_once(" ["));
        let suffixed = || {
            let (name, unit) = cell.rsplit_once([' ', '_', '/', '-'])?;
            // `Lead V` is a name.
            let is_lead = unit.eq_ignore_ascii_case("v") && !name.eq_ignore_ascii_case("voltage");
            (is_unit(unit) && !is_lead).then(|| (name.trim_end_matches(" in"), unit))
        };
        let alone = || (is_unit(cell) && !cell.eq_ignore_ascii_case("v")).then_some(("", cell));
        let parts = spaced.or_else(|| bracketed('[', ']'));
        let parts = parts
            .or_else(|| bracketed('(', ')'))
            .or_else(suffixed)
            .or_else(alone);
        Self {
            name: parts.map_or(cell, |(name, _)| name).trim().to_owned(),
            unit: parts.map(|(_, unit)| match unit.replace(' ', "").parse::<Unit>() {
                Ok(voltage) => voltage.to_string(),
                Err(_) => unit.trim().to_owned(),
            }),
        }
    }

    pub fn has_word(&self, words: &str) -> bool {
        let name = self.name.to_lowercase();
        let mut own = name.split(|letter: char| !letter.is_alphanumeric());
        own.any(|own| words.split(' ').any(|word| word == own))
    }

    pub fn is_voltage(&self) -> bool {
        self.unit
            .as_ref()
            .is_some_and(|u| u.parse::<Unit>().is_ok())
    }

    pub fn is_time(&self) -> bool {
        let is_nameless = self.name.is_empty() && self.seconds().is_some();
        (self.has_word(TIME_WORDS) || is_nameless) && !self.is_voltage()
    }

    pub fn is_known(&self) -> bool {
        self.is_time() || self.is_voltage() || self.naming() == Naming::Ecg
    }

    pub fn naming(&self) -> Naming {
        Lead::new(&self.name, "", 1.0, 0).naming()
    }

    fn seconds(&self) -> Option<f64> {
        time_unit(self.unit.as_ref()?)
    }
}

/// A unit of time in seconds.
pub(super) fn time_unit(text: &str) -> Option<f64> {
    let text = text.to_lowercase();
    let units: [(&[&str], f64); 5] = [
        (&["s", "sec", "secs", "second", "seconds"], 1.0),
        (&["ms", "msec", "millis", "milliseconds"], 1e-3),
        (
            &["us", "\u{b5}s", "\u{3bc}s", "micros", "microseconds"],
            1e-6,
        ),
        (&["ns", "nanos", "nanoseconds"], 1e-9),
        (&["min", "minutes"], 60.0),
    ];
    let found = units.iter().find(|(names, _)| names.contains(&&*text));
    let longer = (text == "hours").then_some(3600.0);
    found.map(|&(_, seconds)| seconds).or(longer)
}

/// The table that a layout stands for, as yet without its rows.
pub(super) fn describe(path: &Path, layout: &Layout) -> Result<Table, FileError> {
    let mut widths: Vec<_> = layout.rows.iter().map(Vec::len).collect();
    widths.sort_unstable();
    let usual = widths.get(widths.len() * 3 / 4).copied().unwrap_or(0);
    if usual.max(layout.headings.len()) > limits::LEADS {
        return Err(limits::exceeded(path, limits::LEADS, "columns"));
    }
    // One cell above several columns is a title.
    let is_title = layout.headings.len() == 1 && usual > 1;
    let mut headings = layout.headings.clone();
    if headings.is_empty() || is_title {
        headings = vec![Heading::default(); usual];
    }
    if let [only] = &mut headings[..]
        && only.unit.is_none()
        && only.naming() == Naming::Unknown
        && only
            .name
            .contains(|letter: char| !letter.is_alphanumeric() && letter != '_')
        && !only.name.to_lowercase().contains("heart")
    {
        // A title, which may well be the patient's name.
        only.name.clear();
    }
    let mut table = Table::new(path);
    table.width = headings.len();
    table.is_own = headings
        .first()
        .is_some_and(|h| h.name == "time" && h.seconds() == Some(1.0));
    let is_split = layout.rows.iter().any(|row| has_split_number(row));
    if layout.separator == b',' && (usual > table.width || is_split) {
        return Err(FileError::malformed(path, super::rows::EXTRA_CELLS));
    }
    let usual_decimal = Decimal::usual(layout.rows.iter().flatten().map(String::as_str));
    let (mut times, mut spans) = (Vec::new(), Vec::new());
    for (column, heading) in headings.into_iter().enumerate() {
        let cells = layout.rows.iter().filter_map(|row| row.get(column));
        let cells: Vec<_> = cells
            .map(String::as_str)
            .filter(|c| !c.is_empty())
            .collect();
        let is_text = 2 * cells.iter().filter(|cell| !is_value(cell)).count() > cells.len();
        // A fault in a column of samples is to be told with its line.
        let is_text = is_text
            && !heading.is_voltage()
            && !["ecg", "sample"].contains(&&*heading.name.to_lowercase());
        let (decimal, is_doubtful) = Decimal::of(&cells, usual_decimal);
        let is_lead = table.is_own && column > 0 && heading.unit.is_some();
        let tick = tick(&heading, &cells, decimal, column == 0 && table.width > 1);
        if let Some(tick) = tick.filter(|_| !is_text && !is_lead) {
            let mut distinct = cells.clone();
            distinct.dedup();
            let time = TimeColumn {
                column,
                decimal,
                tick,
            };
            times.push((time, distinct.len()));
            spans.push((tick, span_s(time, &cells)));
            if tick == Tick::Clock && table.details.start.date.is_none() {
                let first = cells.first().and_then(|cell| Clock::parse(cell));
                table.details.start = first.map(|clock| clock.start()).unwrap_or_default();
                if table.details.start.date.is_none()
                    && cells.first().is_some_and(|cell| cell.contains('/'))
                {
                    table
                        .warnings
                        .push("the date is left out: its day and month are not certain".into());
                }
            }
        } else if is_text && heading.has_word("lead channel") && takes_turns(&cells) {
            let message = format!(
                "its rows take turns between leads, as column {} shows; give each lead a column",
                quote(&heading.name)
            );
            return Err(FileError::malformed(path, message));
        } else if heading.has_word(MARK_NAMES) && heading.unit.is_none() {
            table.mark_columns.push(column);
        } else if is_text || cells.is_empty() && !is_lead && !heading.is_known() {
            table
                .skipped
                .extend((!heading.name.is_empty() || is_text).then_some(heading.name));
        } else {
            if is_doubtful {
                let example = cells.iter().find(|cell| cell.contains(['.', ',']));
                let example = example.copied().unwrap_or_default();
                table.warnings.push(format!(
                    "{} is read as {}; if that is wrong, save the file with decimal points \
                    and no thousands separators",
                    quote(example),
                    decimal.parse(example).unwrap_or(f64::NAN)
                ));
            }
            table.series.push(Series::new(column, heading, decimal));
        }
    }
    // Where a spreadsheet has taken decimal points for thousands, the clock is still right.
    if let Some(&(_, Some(clock_s @ 1.0..))) = spans.iter().find(|span| span.0 == Tick::Clock) {
        let mut spans = spans.iter();
        times
            .retain(|_| (spans.next().and_then(|span| span.1)).is_none_or(|s| s < 100.0 * clock_s));
    }
    // A spreadsheet rounds nanoseconds to six digits, and another column may still be whole.
    let finest = times
        .iter()
        .map(|&(_, distinct)| distinct)
        .max()
        .unwrap_or(0);
    let fine = times
        .into_iter()
        .filter(|&(_, distinct)| 2 * distinct >= finest);
    table.time = fine
        .map(|(time, _)| time)
        .min_by_key(|time| match time.tick {
            Tick::Seconds(_) => 0,
            Tick::Clock => 1,
            Tick::Unstated => 2,
            Tick::Sample => 3,
        });
    Ok(table)
}

/// Whether the cells change at every other row or more.
fn takes_turns(cells: &[&str]) -> bool {
    2 * cells.windows(2).filter(|pair| pair[0] != pair[1]).count() > cells.len()
}

/// The seconds from a time column's first cell to the latest, if its unit is known.
fn span_s(time: TimeColumn, cells: &[&str]) -> Option<f64> {
    let first = cells.first()?;
    let since_first = |cell: &&str| match time.tick {
        Tick::Clock => Some(Clock::parse(cell)?.since(&Clock::parse(first)?)),
        Tick::Seconds(s) => Some((time.decimal.parse(cell)? - time.decimal.parse(first)?) * s),
        Tick::Unstated | Tick::Sample => None,
    };
    cells.iter().filter_map(since_first).reduce(f64::max)
}

/// What a column counts in, if it tells the time.
fn tick(heading: &Heading, cells: &[&str], decimal: Decimal, is_first: bool) -> Option<Tick> {
    let is_clock = |cell: &&&str| number::any(cell).is_none() && Clock::parse(cell).is_some();
    if 2 * cells.iter().filter(is_clock).count() > cells.len() {
        return Some(Tick::Clock);
    }
    let values: Vec<_> = cells
        .iter()
        .filter_map(|cell| decimal.parse(cell))
        .collect();
    let steps = |test: fn(f64) -> bool| values.windows(2).filter(|v| test(v[1] - v[0])).count();
    let mostly = |count: usize| count > 0 && 10 * count >= 9 * (values.len() - 1);
    let counts = mostly(steps(|step| step == 1.0));
    let may_be_time = is_first && !heading.is_voltage() && heading.naming() == Naming::Unknown;
    let is_counter_name = COUNTER_NAMES.contains(&&*heading.name.to_lowercase());
    match heading.seconds() {
        Some(seconds) if heading.is_time() || may_be_time => Some(Tick::Seconds(seconds)),
        // Steps of 1 may be milliseconds or sample numbers, unless they count from 1970.
        _ if counts && values[0] < 1e12 && (heading.is_time() || may_be_time) => Some(Tick::Sample),
        _ if counts && is_counter_name && !heading.name.is_empty() => Some(Tick::Sample),
        _ if heading.is_time() => Some(Tick::Unstated),
        _ if may_be_time && mostly(steps(|step| step > 0.0)) => Some(Tick::Unstated),
        _ => None,
    }
}
