//! The texts of annotations. A mark is its plain label wherever that is unambiguous, and all else
//! is a `key: value` line. A text that ends in `@@` and a signal's label is of that signal, as in
//! EDFbrowser and MNE.

use std::collections::HashMap;

use jiff::{civil::Date, tz::Offset};

use super::{annotation::List, header::number};
use crate::{Mark, MarkKind, notes};

pub(super) const MISSING: &str = "Signal missing";
pub(super) const PADDING: &str = "Padding, not signal";
pub(super) const ALARM: &str = "Alarm raised";
/// What MNE calls the padding of the last record.
const MNE_PADDING: &str = "BAD_ACQ_SKIP";

pub(super) const NAME: &str = "full signal name";
pub(super) const UNIT: &str = "full signal unit";
pub(super) const RATE: &str = "exact rate in Hz";
pub(super) const DATE: &str = "start date";
pub(super) const UTC_OFFSET: &str = "offset from UTC in s";
const NOTE: &str = "note";
const RHYTHM: &str = "rhythm";
const PEAK: &str = "peak after s";
const COMMENT: &str = "comment";

/// Every record has room for the longest annotation, so texts are cut to this many characters.
pub(super) const LONGEST_TEXT: usize = 2000;

/// What one text of a list says.
pub(super) enum Meaning {
    Mark(MarkKind),
    /// These two are of the mark before them in the list.
    Peak(f64),
    Comment(String),
    Missing,
    Padding,
    Alarm,
    Name(String),
    Unit(String),
    Rate(f64),
    Date(Date),
    UtcOffset(Offset),
}

impl Meaning {
    pub fn of(text: &str) -> Self {
        let keyed = || {
            let (key, value) = notes::split(text)?;
            Some(match key {
                NOTE => Self::Mark(MarkKind::Note(value)),
                RHYTHM => Self::Mark(MarkKind::Rhythm(value)),
                PEAK => Self::Peak(number(&value).filter(|s| s.abs() < 1e9)?),
                COMMENT => Self::Comment(value),
                NAME => Self::Name(value),
                UNIT => Self::Unit(value),
                RATE => Self::Rate(number(&value)?),
                DATE => Self::Date(value.parse().ok()?),
                UTC_OFFSET => Self::UtcOffset(Offset::from_seconds(value.parse().ok()?).ok()?),
                _ => return None,
            })
        };
        match text {
            MISSING => Self::Missing,
            PADDING | MNE_PADDING => Self::Padding,
            ALARM => Self::Alarm,
            _ => keyed().unwrap_or_else(|| Self::Mark(MarkKind::from_label(text))),
        }
    }
}

/// A text without its signal's label, and that signal's index.
pub(super) fn unbind<'a>(
    text: &'a str,
    labels: &HashMap<String, usize>,
) -> (&'a str, Option<usize>) {
    let bound = text.rsplit_once("@@");
    let bound = bound.and_then(|(text, label)| Some((text, Some(*labels.get(label)?))));
    bound.unwrap_or((text, None))
}

pub(super) fn bind(text: String, label: Option<&String>) -> String {
    match label {
        Some(label) => format!("{text}@@{label}"),
        None => text,
    }
}

pub(super) fn is_too_long(text: &str) -> bool {
    text.chars().nth(LONGEST_TEXT).is_some()
}

/// A `key: value` line that holds neither a list's separators nor `@@`.
pub(super) fn line(key: &str, value: &str) -> String {
    let value: String = value.chars().take(LONGEST_TEXT).collect();
    match value.contains("@@") {
        true => format!("{key}: {}", serde_json::Value::from(value)).replace('@', "\\u0040"),
        false => notes::line(key, &value),
    }
}

pub(super) fn list_of(mark: &Mark, labels: &[String]) -> List {
    let label = mark.kind.to_string();
    let is_plain = !label.is_empty()
        && !label.contains(char::is_control)
        && !label.contains("@@")
        && !is_too_long(&label)
        && matches!(Meaning::of(&label), Meaning::Mark(kind) if kind == mark.kind);
    let text = match &mark.kind {
        MarkKind::Note(text) if !is_plain => line(NOTE, text),
        MarkKind::Rhythm(code) if !is_plain => line(RHYTHM, code),
        _ if label.contains(char::is_control) => line(NOTE, &label),
        _ => label,
    };
    let mut texts = vec![bind(text, mark.lead.and_then(|lead| labels.get(lead)))];
    let after_s = |peak_s: f64| ((peak_s - mark.start_s) * 1e6).round() / 1e6;
    texts.extend(mark.peak_s.map(|s| line(PEAK, &after_s(s).to_string())));
    texts.extend(mark.comment.iter().map(|comment| line(COMMENT, comment)));
    List {
        onset_s: mark.start_s,
        duration_s: mark.end_s.map(|end_s| end_s - mark.start_s),
        texts,
    }
}
