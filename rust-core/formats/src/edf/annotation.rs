//! EDF+'s time-stamped annotation lists, as the bytes of an annotation signal.

use std::io::Write;

use super::header::{number, text};

const BEFORE_DURATION: u8 = 0x15;
const AFTER_TEXT: u8 = 0x14;
pub(super) const SECOND_NS: i64 = 1_000_000_000;

/// Texts that share an onset and a duration. A record's first list opens with an empty text, and
/// its onset is the record's.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct List {
    pub onset_s: f64,
    pub duration_s: Option<f64>,
    pub texts: Vec<String>,
}

/// The lists in one record of an annotation signal; `None` for each that is malformed.
pub(super) fn parse(bytes: &[u8]) -> impl Iterator<Item = Option<List>> {
    let parts = bytes.split(|&byte| byte == 0).filter(|p| !p.is_empty());
    parts.flat_map(|part| {
        let part = part.strip_suffix(&[AFTER_TEXT]).unwrap_or(part);
        let mut fields = part.split(|&byte| byte == AFTER_TEXT).map(text);
        let Some(mut list) = fields.next().and_then(|field| stamp(&field)) else {
            return [Some(None), None].into_iter().flatten();
        };
        list.texts = fields.collect();
        // Nihon Kohden leaves out the zero that should end the record's own list.
        let run_on = match &list.texts[..] {
            [own, next, _, ..] if own.is_empty() && next.starts_with(['+', '-']) => stamp(next),
            _ => None,
        };
        let run_on = run_on.map(|mut next| {
            next.texts = list.texts.split_off(2);
            list.texts.truncate(1);
            Some(next)
        });
        [Some(Some(list)), run_on].into_iter().flatten()
    })
}

fn stamp(field: &str) -> Option<List> {
    // Thirty years, so that sums of times stay finite.
    let seconds = |text| number(text).filter(|seconds| seconds.abs() < 1e9);
    let (onset, duration) = field
        .split_once(char::from(BEFORE_DURATION))
        .unwrap_or((field, ""));
    Some(List {
        onset_s: seconds(onset)?,
        duration_s: match duration {
            "" => None,
            _ => Some(seconds(duration).filter(|seconds| *seconds >= 0.0)?),
        },
        texts: Vec::new(),
    })
}

impl List {
    /// The list as it is stored, in a file whose first sample is `start_ns` after the header's time.
    pub fn to_bytes(&self, start_ns: i64) -> Vec<u8> {
        // EDFlib counts in steps of 100 ns.
        let nanoseconds = |seconds: f64| ((seconds * 1e7).round() as i64).saturating_mul(100);
        let mut bytes = Vec::new();
        let onset_ns = nanoseconds(self.onset_s).saturating_add(start_ns);
        bytes.push(if onset_ns < 0 { b'-' } else { b'+' });
        push_seconds(&mut bytes, onset_ns);
        if let Some(duration_s) = self.duration_s {
            bytes.push(BEFORE_DURATION);
            push_seconds(&mut bytes, nanoseconds(duration_s.max(0.0)));
        }
        bytes.push(AFTER_TEXT);
        for text in &self.texts {
            bytes.extend(text.bytes().chain([AFTER_TEXT]));
        }
        bytes.push(0);
        bytes
    }
}

/// Appends the list that says when a record starts.
pub(super) fn push_record_onset(bytes: &mut Vec<u8>, onset_ns: i64) {
    bytes.push(b'+');
    push_seconds(bytes, onset_ns);
    bytes.extend([AFTER_TEXT, AFTER_TEXT, 0]);
}

fn push_seconds(bytes: &mut Vec<u8>, nanoseconds: i64) {
    let (whole, part) = (nanoseconds / SECOND_NS, nanoseconds % SECOND_NS);
    // Writing to memory cannot fail.
    let _ = write!(bytes, "{}.{:09}", whole.abs(), part.abs());
    while bytes.pop_if(|digit| *digit == b'0').is_some() {}
    bytes.pop_if(|point| *point == b'.');
}
