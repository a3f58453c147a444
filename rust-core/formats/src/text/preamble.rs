//! The lines above a table: a title, or the form that Apple's and Samsung's watches fill in. Its
//! keys are in the phone's language, so a row is known by the shape of its value and its place.

use jiff::civil::Date;

use super::{
    columns::Heading,
    lines::{cells, within},
    number::Decimal,
    stamp::{Clock, parse_date},
};
use crate::{Details, Equipment, Report, Unit};

const HERTZ: [&str; 13] = [
    "hz",
    "hert",
    "herc",
    "herz",
    "гц",
    "герц",
    "赫",
    "ヘルツ",
    "헤르츠",
    "هرتز",
    "הרץ",
    "เฮิรตซ์",
    "χερτζ",
];
/// In a key, these tell the sample rate from a filter's frequency.
const RATE_WORDS: [&str; 4] = ["sampl", "rate", "fs", "abtast"];

#[derive(Default)]
pub(super) struct Preamble {
    pub rate_hz: Option<f64>,
    pub unit: Option<Unit>,
    pub lead: Option<String>,
    pub details: Details,
    pub is_samsung: bool,
    pub warnings: Vec<String>,
}

impl Preamble {
    /// Whether the lines are a watch's form, which has no header under it.
    pub fn is_form(lines: &[&str]) -> bool {
        let is_header = |line: &&str| Heading::parse(&key_and_value(line).0).is_time();
        // A form may have lost its personal rows, but a decimal comma in its rate still marks it.
        let marks_form = |line: &&str| {
            let has_comma = key_and_value(line).1.contains(',');
            rate(line, true).is_some_and(|hz| lines.len() >= 5 || has_comma && hz.fract() > 0.0)
        };
        lines.iter().any(marks_form) && !lines.last().is_some_and(is_header)
    }

    /// Whether a line gives the rate or the unit, and so is no header.
    pub fn is_fact(line: &str) -> bool {
        let (key, value) = key_and_value(line);
        rate(line, false).is_some() || (is_unit_key(&key) && value.parse::<Unit>().is_ok())
    }

    pub fn read(lines: &[&str], is_form: bool) -> Self {
        let rows: Vec<_> = lines.iter().map(|line| key_and_value(line)).collect();
        let rate_row = |is_form| (0..lines.len()).find_map(|i| Some((i, rate(lines[i], is_form)?)));
        let rate_row = rate_row(false).or_else(|| rate_row(is_form));
        let mut units = rows.iter().filter(|(key, _)| is_form || is_unit_key(key));
        let mut preamble = Self {
            rate_hz: rate_row.map(|(_, rate_hz)| rate_hz),
            unit: units.find_map(|(_, value)| unit(value)),
            ..Self::default()
        };
        if let Some((at, _)) = rate_row.filter(|_| is_form) {
            let values: Vec<_> = rows.iter().map(|(_, value)| value.as_str()).collect();
            preamble.read_form(&values[..at]);
            let below = lines[at + 1..].iter();
            let mut words = below.flat_map(|line| line.split(|c: char| !c.is_alphanumeric()));
            let unit = words.find_map(|word| word.parse().ok().filter(|_| word.len() > 1));
            // The lead's row stands above the unit's, and ends in its numeral in any language.
            let lead = values.get(at + 1).filter(|_| preamble.unit.is_some());
            let mut words = lead
                .into_iter()
                .flat_map(|lead| lead.split(|c: char| !c.is_ascii_alphabetic()));
            preamble.lead = words
                .any(|word| word.eq_ignore_ascii_case("I"))
                .then(|| "I".into());
            preamble.unit = preamble.unit.or(unit);
        }
        preamble
    }

    /// The rows above the rate. Samsung has the pulse where Apple has the date.
    fn read_form(&mut self, values: &[&str]) {
        let text = |value: &str| (!value.is_empty()).then(|| value.to_owned());
        let details = &mut self.details;
        let start = values.iter().rev().find_map(|value| Clock::parse(value));
        details.start = start.map(|clock| clock.start()).unwrap_or_default();
        let form = values
            .last_chunk()
            .filter(|[_, born, third, ..]: &&[&str; 7]| {
                Clock::parse(third).is_some() || parse_date(born).is_some()
            });
        let Some(&[name, born, third, finding, symptoms, software, model]) = form else {
            let warning = "of the rows above the samples, only rate, unit and date are read";
            return self.warnings.push(warning.into());
        };
        self.is_samsung = Clock::parse(third).is_none() && !model.starts_with("Watch");
        details.patient.name = text(name);
        details.patient.birth_date = birth_date(born);
        if details.patient.birth_date.is_none() && !born.is_empty() {
            let warning = "the date of birth is left out: its day and month are not certain";
            self.warnings.push(warning.into());
        }
        details.symptoms.extend(text(symptoms));
        details.reports.extend(text(finding).map(|finding| Report {
            diagnoses: vec![finding],
            ..Report::default()
        }));
        let mut watch = Equipment::default();
        watch.device.model = text(model);
        watch.device.firmware = text(software);
        details.equipment.push(watch);
    }
}

/// Some languages translate the unit too.
fn unit(text: &str) -> Option<Unit> {
    match &*text.to_lowercase() {
        "мкв" | "微伏" | "マイクロボルト" | "마이크로볼트" => {
            Some(Unit::Microvolts)
        }
        "мв" | "毫伏" => Some(Unit::Millivolts),
        text => text.parse().ok(),
    }
}

fn is_unit_key(key: &str) -> bool {
    matches!(&*key.to_lowercase(), "unit" | "units")
}

/// A value keeps its commas, which are decimal or part of a name.
fn key_and_value(line: &str) -> (String, String) {
    let line = line.trim_start_matches(['#', '%', ' ']);
    let line = within(line, '"')
        .filter(|l| !l.contains('"'))
        .unwrap_or(line);
    let Some(at) = line.find([',', ';', '\t', ':', '=']) else {
        return (line.to_owned(), String::new());
    };
    let value = line[at + 1..].trim_start_matches([',', ';', '\t']);
    let separator = match line.as_bytes()[at] {
        b':' | b'=' => b';',
        separator => separator,
    };
    let key = line[..at].trim_matches(['"', ' ']);
    (key.to_owned(), cells(value, separator).join(","))
}

/// The rate in `Sample Rate,513.625 hertz` or `fs = 250`. In a form, any key will do.
fn rate(line: &str, is_form: bool) -> Option<f64> {
    let (key, value) = key_and_value(line);
    let (key, value) = (key.to_lowercase(), value.to_lowercase());
    let (digits, unit) = value.split_at(value.find(char::is_alphabetic).unwrap_or(value.len()));
    let is_hertz = HERTZ.iter().any(|word| unit.starts_with(word));
    let is_named = RATE_WORDS.iter().any(|word| key.contains(word));
    let is_plain =
        key == "fs" || key.contains("hz") || key.contains("rate") && key.contains("sampl");
    let is_rate = is_hertz && (is_form || is_named) || unit.is_empty() && is_named && is_plain;
    // No watch samples at 511 kHz, so `511,562` has a decimal comma; `1,000` has none.
    let digits = digits.trim();
    let decimal = Decimal::Point.parse(&digits.replace(',', "."));
    let rate_hz = match decimal {
        Some(..10.0) if digits.contains(',') => Decimal::Point.parse(digits),
        _ => decimal,
    };
    rate_hz.filter(|&rate_hz| is_rate && rate_hz > 0.0)
}

fn birth_date(text: &str) -> Option<Date> {
    let spelled = ["%d %b %Y", "%b %d, %Y", "%d %B %Y", "%B %d, %Y"];
    let mut spelled = spelled.iter();
    parse_date(text).or_else(|| spelled.find_map(|format| Date::strptime(format, text).ok()))
}
