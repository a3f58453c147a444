//! A recording's details as `key: value` lines, for formats that have only comments to put them in.
//! Keys are matched exactly, so that what other programs wrote stays a comment.

use std::fmt::Write;

use jiff::{
    Timestamp,
    civil::{Date, Time},
    tz::Offset,
};
use sinode_ecg::{BloodPressure, Position, Sex};

use crate::{Details, Equipment, Lead, Measurement, Recording, Report};

/// All details and filters, as lines without control characters.
pub(crate) fn lines_of(mut details: Details, leads: &[Lead]) -> Vec<String> {
    let mut lines = written(of_details(&mut details));
    let mut group = |key: &str, number: usize, fields: Fields| {
        lines.push(line(key, &number.to_string()));
        lines.extend(written(fields));
    };
    for (index, equipment) in details.equipment.iter_mut().enumerate() {
        group("device", index, of_equipment(equipment));
    }
    for (index, measurement) in details.measurements.iter_mut().enumerate() {
        group("measurement", index, of_measurement(measurement));
    }
    for (index, report) in details.reports.iter_mut().enumerate() {
        group("report", index, of_report(report));
    }
    for (index, lead) in leads.iter().enumerate() {
        if lead.device != 0 || lead.filters != Default::default() {
            group("lead", index, of_lead(&mut lead.clone()));
        }
    }
    lines.extend(details.comments.iter().map(|comment| {
        // Other programs' comments are passed on as they came, unless they could pass for ours.
        let key = comment.split_once(": ").map_or("", |(key, _)| key);
        match is_plain(comment) && !is_ours(key) {
            true => comment.clone(),
            false => line("comment", comment),
        }
    }));
    lines
}

/// Whether a key is, or could be, one of these or of those that a format adds.
fn is_ours(key: &str) -> bool {
    const GROUPS: [&str; 7] = [
        "comment",
        "device",
        "measurement",
        "report",
        "lead",
        "signal",
        "annotations",
    ];
    GROUPS.contains(&key.split(' ').next().unwrap_or(key))
        || of_details(&mut Details::default())
            .iter()
            .any(|&(known, _)| known == key)
}

/// Takes in lines once the leads have been added. A line that is not ours becomes a comment.
pub(crate) fn read<'a>(lines: impl IntoIterator<Item = &'a str>, recording: &mut Recording) {
    let mut lead = None;
    for line in lines.into_iter().map(str::trim).filter(|l| !l.is_empty()) {
        let taken = split(line).and_then(|(key, value)| take(key, &value, &mut lead, recording));
        if taken.is_none() {
            recording.details.comments.push(line.to_owned());
        }
    }
}

fn take(key: &str, value: &str, lead: &mut Option<usize>, to: &mut Recording) -> Option<()> {
    fn begin<T: Default>(list: &mut Vec<T>, index: &str) -> Option<()> {
        (index.parse() == Ok(list.len())).then(|| list.push(T::default()))
    }
    let (lead_count, device_count) = (to.leads().len(), to.details.equipment.len());
    let is_below = |count: usize| value.parse().is_ok_and(|index: usize| index < count);
    let details = &mut to.details;
    let fields = match (key, key.split(' ').next()?) {
        ("comment", _) => return details.comments.add(value),
        ("device", _) => return begin(&mut details.equipment, value),
        ("measurement", _) => return begin(&mut details.measurements, value),
        ("report", _) => return begin(&mut details.reports, value),
        ("lead" | "measurement lead", _) if !is_below(lead_count) => return None,
        ("lead device", _) if !is_below(device_count.max(1)) => return None,
        ("lead", _) => return lead.add(value),
        (_, "device") => of_equipment(details.equipment.last_mut()?),
        (_, "measurement") => of_measurement(details.measurements.last_mut()?),
        (_, "report") => of_report(details.reports.last_mut()?),
        (_, "lead") => of_lead(to.lead_mut((*lead)?)),
        _ => of_details(details),
    };
    let (_, field) = fields.into_iter().find(|(known, _)| *known == key)?;
    field.add(value)
}

/// One line. A value that would not survive as it stands is written as a JSON string.
pub(crate) fn line(key: &str, value: &str) -> String {
    if is_plain(value) {
        return format!("{key}: {value}");
    }
    let mut line = format!("{key}: ");
    for letter in serde_json::Value::from(value).to_string().chars() {
        match is_unprintable(letter) {
            true => drop(write!(line, "\\u{:04x}", u32::from(letter))),
            false => line.push(letter),
        }
    }
    line
}

/// The key and the value of a [`line`].
pub(crate) fn split(line: &str) -> Option<(&str, String)> {
    let (key, value) = line.split_once(": ")?;
    match value.starts_with('"') {
        true => Some((key, serde_json::from_str(value).ok()?)),
        false => Some((key, value.to_owned())),
    }
}

fn is_plain(text: &str) -> bool {
    !text.is_empty()
        && text.trim() == text
        && !text.starts_with(['"', '#', '\\'])
        && !text.ends_with('\\')
        && !text.contains(is_unprintable)
}

fn is_unprintable(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}' | '\u{feff}')
}

type Fields<'a> = Vec<(&'static str, &'a mut dyn Field)>;

fn written(fields: Fields) -> Vec<String> {
    let texts = fields.into_iter().map(|(key, field)| (key, field.texts()));
    let lines = texts.flat_map(|(key, texts)| texts.into_iter().map(move |text| line(key, &text)));
    lines.collect()
}

fn of_details(d: &mut Details) -> Fields<'_> {
    vec![
        ("study id", &mut d.id),
        ("start date", &mut d.start.date),
        ("start time", &mut d.start.time),
        ("offset from UTC in s", &mut d.start.utc_offset),
        ("patient id", &mut d.patient.id),
        ("patient name", &mut d.patient.name),
        ("patient sex", &mut d.patient.sex),
        ("patient birth date", &mut d.patient.birth_date),
        ("patient address", &mut d.patient.address),
        ("patient phone", &mut d.patient.phone),
        ("patient fax", &mut d.fax),
        ("patient email", &mut d.email),
        ("patient race", &mut d.race),
        ("height in cm", &mut d.health.height_cm),
        ("weight in kg", &mut d.health.weight_kg),
        ("hypertension", &mut d.health.hypertension),
        ("diabetes", &mut d.health.diabetes),
        ("smoker", &mut d.health.smoker),
        ("alcohol", &mut d.health.alcohol),
        ("medical history", &mut d.health.history),
        ("health comment", &mut d.health.comments),
        ("site", &mut d.site),
        ("position", &mut d.position),
        ("activity", &mut d.activities),
        ("symptom", &mut d.symptoms),
        ("medication", &mut d.medication),
        ("blood pressure", &mut d.blood_pressure),
        ("alarm at s", &mut d.alarms_s),
        ("investigator", &mut d.investigator),
        ("computer", &mut d.computer),
        ("document status", &mut d.status),
    ]
}

fn of_equipment(e: &mut Equipment) -> Fields<'_> {
    vec![
        ("device id", &mut e.device.id),
        ("device maker", &mut e.device.manufacturer),
        ("device model", &mut e.device.model),
        ("device firmware", &mut e.device.firmware),
        ("device kind", &mut e.kind),
        ("device serial number", &mut e.serial_number),
        ("device property", &mut e.properties),
    ]
}

fn of_measurement(m: &mut Measurement) -> Fields<'_> {
    vec![
        ("measurement label", &mut m.label),
        ("measurement value", &mut m.value),
        ("measurement unit", &mut m.unit),
        ("measurement lead", &mut m.lead),
        ("measurement comment", &mut m.comment),
    ]
}

fn of_report(r: &mut Report) -> Fields<'_> {
    vec![
        ("report author", &mut r.author),
        ("report signed at", &mut r.signed_at),
        ("report heart rate in bpm", &mut r.heart_rate_bpm),
        ("report axis in degrees", &mut r.axis_degrees),
        ("report diagnosis", &mut r.diagnoses),
    ]
}

fn of_lead(lead: &mut Lead) -> Fields<'_> {
    vec![
        ("lead device", &mut lead.device),
        ("lead high-pass in Hz", &mut lead.filters.high_pass_hz),
        ("lead low-pass in Hz", &mut lead.filters.low_pass_hz),
        ("lead filter", &mut lead.filters.other),
    ]
}

/// A place for one value, or for none or several.
trait Field {
    fn texts(&self) -> Vec<String>;
    /// `None` if the text is no such value.
    fn add(&mut self, text: &str) -> Option<()>;
}

trait Value: Sized {
    fn text(&self) -> String;
    fn parse(text: &str) -> Option<Self>;
}

impl<T: Value> Field for T {
    fn texts(&self) -> Vec<String> {
        vec![self.text()]
    }

    fn add(&mut self, text: &str) -> Option<()> {
        T::parse(text).map(|value| *self = value)
    }
}

impl<T: Value> Field for Option<T> {
    fn texts(&self) -> Vec<String> {
        self.iter().map(T::text).collect()
    }

    fn add(&mut self, text: &str) -> Option<()> {
        T::parse(text).map(|value| *self = Some(value))
    }
}

impl<T: Value> Field for Vec<T> {
    fn texts(&self) -> Vec<String> {
        self.iter().map(T::text).collect()
    }

    fn add(&mut self, text: &str) -> Option<()> {
        T::parse(text).map(|value| self.push(value))
    }
}

macro_rules! values {
    ($($($kind:ty),+ => $text:expr, $parse:expr;)*) => {$($(
        impl Value for $kind {
            fn text(&self) -> String {
                let text: fn(&Self) -> String = $text;
                text(self)
            }

            fn parse(text: &str) -> Option<Self> {
                let parse: fn(&str) -> Option<Self> = $parse;
                parse(text)
            }
        }
    )+)*};
}

values! {
    String, bool, usize, Date, Time, Timestamp => Self::to_string, |text| text.parse().ok();
    f64 => Self::to_string, |text| text.parse().ok().filter(|value: &f64| value.is_finite());
    Offset => |offset| offset.seconds().to_string(),
        |text| Offset::from_seconds(text.parse().ok()?).ok();
    Sex => |sex| format!("{sex:?}").to_lowercase(),
        |text| serde_json::from_value(text.into()).ok();
    Position, BloodPressure, (String, String) =>
        |value| serde_json::to_string(value).unwrap_or_default(),
        |text| serde_json::from_str(text).ok();
}
