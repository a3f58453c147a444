//! What the header says in words: the patient, the study, its start and the filters.

use jiff::civil::{Date, Time};
use sinode_ecg::Sex;

use super::header::{Header, number};
use crate::{Details, Equipment, Filters};

const FIELD_WIDTH: usize = 80;
const UNKNOWN: &str = "X";
/// A further subfield, since the header's time cannot be left empty.
const TIME_UNKNOWN: &str = "time_of_day_unknown";
const DATE_FORMAT: &str = "%d-%b-%Y";
const NO_FILTERS: [&str; 4] = ["", "none", "unknown", "prefiltering not recorded"];

/// Whether the header's two digits can stand for this date's year.
pub(super) fn holds_date(date: &Date) -> bool {
    (1985..=2084).contains(&date.year())
}

/// The nearest printable ASCII, cut to `width`.
pub(super) fn ascii(text: &str, width: usize) -> String {
    let plain = deunicode::deunicode(&text.replace(char::is_control, " "));
    let plain = plain.replace(|c: char| !c.is_ascii_graphic(), " ");
    let cut: String = plain.trim().chars().take(width).collect();
    cut.trim_end().to_owned()
}

pub(super) fn read(header: &Header, warnings: &mut Vec<String>) -> Details {
    let mut details = Details::default();
    let date = three_numbers(&header.date).and_then(|[day, month, year]| {
        let century = if year < 85 { 2000 } else { 1900 };
        Date::new(century + i16::from(year), month, day).ok()
    });
    details.start.date = date;
    details.start.time =
        three_numbers(&header.time).and_then(|[h, m, s]| Time::new(h, m, s, 0).ok());
    if details.start.time.is_none() {
        warnings.push("the header's start time is no time of day, and is left out".into());
    }

    let known = |word: &str| (word != UNKNOWN).then(|| word.replace('_', " "));
    let patient: Vec<_> = header.patient.split_whitespace().collect();
    match patient[..] {
        [
            id,
            sex @ ("M" | "F" | "X" | "m" | "f" | "x"),
            born,
            name,
            ref more @ ..,
        ] if header.is_plus() => {
            details.patient.id = known(id);
            details.patient.sex = match sex {
                "F" | "f" => Some(Sex::Female),
                "M" | "m" => Some(Sex::Male),
                _ => None,
            };
            details.patient.birth_date = Date::strptime(DATE_FORMAT, born).ok();
            if born != UNKNOWN && details.patient.birth_date.is_none() {
                warnings.push("the header's date of birth is no date, and is left out".into());
            }
            details.patient.name = known(name);
            details.comments.extend(sentence(more));
        }
        _ => details.patient.id = sentence(&patient),
    }

    let mut study: Vec<_> = header.recording.split_whitespace().collect();
    if study.pop_if(|last| *last == TIME_UNKNOWN).is_some() {
        details.start.time = None;
    }
    match study[..] {
        ["Startdate", day, id, investigator, model, ref more @ ..] if header.is_plus() => {
            details.start.date = Date::strptime(DATE_FORMAT, day).ok().or(date);
            details.id = known(id);
            details.investigator = known(investigator);
            details.equipment.extend(known(model).map(|model| {
                let mut equipment = Equipment::default();
                equipment.device.model = Some(model);
                equipment
            }));
            details.comments.extend(sentence(more));
        }
        _ => details.comments.extend(sentence(&study)),
    }
    // The second is what WFDB's mit2edf writes, beside the day of the conversion.
    if let ["Startdate", UNKNOWN, ..] | ["Startdate", "not", "recorded"] = study[..] {
        details.start.date = None;
    } else if details.start.date.is_none() {
        warnings.push("the header's start date is no date, and is left out".into());
    }
    details
}

fn sentence(words: &[&str]) -> Option<String> {
    let says_something = words.iter().any(|word| *word != UNKNOWN);
    says_something.then(|| words.join(" "))
}

fn three_numbers(text: &str) -> Option<[i8; 3]> {
    let parts = text.split(['.', ':', '-', '/']);
    let numbers: Option<Vec<i8>> = parts.map(|part| part.trim().parse().ok()).collect();
    numbers?.try_into().ok()
}

/// Fills in the header's patient, recording, date and time.
pub(super) fn write(details: &Details, header: &mut Header) {
    let word = |text: Option<&String>| {
        let word = text.map(|text| ascii(text, FIELD_WIDTH).replace(' ', "_"));
        word.filter(|w| !w.is_empty()).unwrap_or(UNKNOWN.into())
    };
    let day = |date: Option<Date>| match date.filter(|date| date.year() >= 1000) {
        Some(date) => date.strftime(DATE_FORMAT).to_string().to_uppercase(),
        None => UNKNOWN.into(),
    };
    let (patient, start) = (&details.patient, details.start);
    let sex = match patient.sex {
        Some(Sex::Female) => "F",
        Some(Sex::Male) => "M",
        _ => UNKNOWN,
    };
    let words = vec![
        word(patient.id.as_ref()),
        sex.into(),
        day(patient.birth_date),
        word(patient.name.as_ref()),
    ];
    header.patient = fitted(words, &[0, 3]);

    let date = start.date.filter(holds_date);
    let device = details.equipment.first().map(|e| &e.device);
    let mut words = vec![
        "Startdate".into(),
        day(date),
        word(details.id.as_ref()),
        word(details.investigator.as_ref()),
        word(device.and_then(|device| device.model.as_ref())),
    ];
    words.extend(start.time.is_none().then(|| TIME_UNKNOWN.into()));
    header.recording = fitted(words, &[2, 3, 4]);
    header.date = date.map_or("01.01.85".into(), |d| d.strftime("%d.%m.%y").to_string());
    let time = start.time.unwrap_or(Time::midnight());
    header.time = time.strftime("%H.%M.%S").to_string();
}

/// Joins subfields, shortening the longest of those in `free` until they fit.
fn fitted(mut words: Vec<String>, free: &[usize]) -> String {
    for _ in FIELD_WIDTH..words.join(" ").len() {
        if let Some(&longest) = free.iter().max_by_key(|&&index| words[index].len()) {
            words[longest].pop();
        }
    }
    words.join(" ")
}

/// Reads a prefiltering field such as `HP:0.5Hz LP:40Hz N:50Hz`.
pub(super) fn read_filters(field: &str) -> Filters {
    let mut filters = Filters::default();
    let mut rest = Vec::new();
    for word in field.split_whitespace() {
        let lower = word.to_lowercase();
        let cut_off = |key| number(lower.strip_prefix(key)?.strip_suffix("hz")?);
        match (cut_off("hp:"), cut_off("lp:")) {
            (Some(hz), _) => filters.high_pass_hz = Some(hz),
            (_, Some(hz)) => filters.low_pass_hz = Some(hz),
            _ => rest.push(word),
        }
    }
    let rest = rest.join(" ");
    if !NO_FILTERS.contains(&&*rest.to_lowercase()) {
        filters.other = rest.split("; ").map(str::to_owned).collect();
    }
    filters
}

pub(super) fn write_filters(filters: &Filters) -> String {
    let high = filters.high_pass_hz.map(|hz| format!("HP:{hz}Hz "));
    let low = filters.low_pass_hz.map(|hz| format!("LP:{hz}Hz "));
    let cut_offs: String = high.into_iter().chain(low).collect();
    ascii(&(cut_offs + &filters.other.join("; ")), FIELD_WIDTH)
}
