//! Writes a tier as an annotation file, holding only the annotations that lie ahead.

use std::{
    collections::{BTreeMap, HashMap},
    io::{self, Write},
};

use super::{
    Annotation,
    annotation::{self, LONGEST_TEXT_BYTES},
    to_marks::{ALL_SIGNALS, COMMENT, NO_PEAK, QRS_PEAK, WAVES, closing_text, quality_subtype},
};
use crate::{
    Mark, MarkKind, Tier, WaveKind, limits,
    output::{Failure, Output},
};

/// Writes the marks in samples at `rate_hz`, which is stated unless it is `frame_rate_hz`. Gives
/// the lead that all are of, if there is one.
pub(super) fn write(
    tier: &Tier,
    (rate_hz, frame_rate_hz): (f64, f64),
    file: &mut impl Write,
    output: &mut Output,
) -> Result<Option<usize>, Failure> {
    let (mut has_beats, mut names_signals, mut common_lead) = (false, false, None);
    for mark in tier.marks() {
        let mark = mark?;
        has_beats |= matches!(
            mark.kind,
            MarkKind::Beat(_) | MarkKind::Symbol('B' | '?' | 'n' | 'r')
        );
        names_signals |= mark.lead.is_some();
        common_lead = Some(
            common_lead
                .unwrap_or(mark.lead)
                .filter(|_| common_lead.is_none_or(|common| common == mark.lead)),
        );
    }
    let mut writer = Writer {
        rate_hz,
        has_beats,
        names_signals,
        ahead: BTreeMap::new(),
        added: 0,
        ends: HashMap::new(),
        previous: Annotation::with_code(0, 0),
        bytes: Vec::new(),
    };
    if rate_hz != frame_rate_hz {
        annotation::encode(
            &annotation::rate_note(rate_hz),
            &writer.previous,
            &mut writer.bytes,
        );
    }
    for mark in tier.marks() {
        let mark = mark?;
        let mut times = [Some(mark.start_s), mark.peak_s, mark.end_s]
            .into_iter()
            .flatten();
        if !times.all(|time_s| time_s.abs() <= (limits::DAYS * 86_400) as f64) {
            output.leave_out("annotations whose times are far outside the recording");
            continue;
        }
        writer.write_until(writer.sample(mark.start_s), file)?;
        writer.add(&mark, output);
    }
    writer.write_until(i64::MAX, file)?;
    file.write_all(&[0, 0])?;
    Ok(common_lead.flatten())
}

struct Writer {
    rate_hz: f64,
    has_beats: bool,
    names_signals: bool,
    /// By sample, and then in the order in which they were added.
    ahead: BTreeMap<(i64, u64), Annotation>,
    added: u64,
    /// Where the last mark of each channel and label ended.
    ends: HashMap<(u8, String), i64>,
    previous: Annotation,
    bytes: Vec<u8>,
}

impl Writer {
    fn sample(&self, time_s: f64) -> i64 {
        (time_s * self.rate_hz).round() as i64
    }

    fn write_until(&mut self, sample: i64, file: &mut impl Write) -> io::Result<()> {
        while let Some(first) = self
            .ahead
            .first_entry()
            .filter(|first| first.key().0 <= sample)
        {
            let annotation = first.remove();
            annotation::encode(&annotation, &self.previous, &mut self.bytes);
            self.previous = annotation;
        }
        file.write_all(&self.bytes)?;
        self.bytes.clear();
        Ok(())
    }

    fn add(&mut self, mark: &Mark, output: &mut Output) {
        let channel = match mark.lead.map(u8::try_from) {
            Some(Ok(channel)) if channel != ALL_SIGNALS => channel,
            Some(_) => {
                output.leave_out("the leads of annotations past the 255th lead");
                ALL_SIGNALS
            }
            None if self.names_signals => ALL_SIGNALS,
            None => 0,
        };
        let start = self.sample(mark.start_s);
        let end = mark.end_s.map(|end_s| self.sample(end_s).max(start));
        let (comment, [other_channel, number, subtype]) =
            untagged(mark.comment.as_deref().unwrap_or(""));
        let make = |sample, symbol, text: &str| {
            let mut annotation = Annotation::new(sample, symbol)?;
            (annotation.channel, annotation.text) = (channel, text.to_owned());
            Some(annotation)
        };
        // The text of a rhythm or a note is taken, so its comment is a note of its own.
        let mut remark = make(start, '"', comment).filter(|_| !comment.is_empty());
        remark
            .iter_mut()
            .for_each(|remark| remark.subtype = COMMENT);
        let (mut before, mut after) = (None, None);
        let closing = closing_text(&mark.kind).unwrap_or_default();
        let mut main = match &mark.kind {
            MarkKind::Wave(kind) => {
                let place = WAVES
                    .iter()
                    .position(|(known, _)| known == kind)
                    .unwrap_or(0);
                let is_qrs = *kind == WaveKind::Qrs;
                let (peak, text) = match mark.peak_s {
                    Some(peak_s) => (self.sample(peak_s), comment.to_owned()),
                    None => (
                        start.midpoint(end.unwrap_or(start)),
                        [NO_PEAK, comment].concat(),
                    ),
                };
                if !(start..=end.unwrap_or(i64::MAX)).contains(&peak) {
                    output
                        .warn("peaks that lay outside their waves were moved to the wave's limit");
                }
                let peak = peak.clamp(start, end.unwrap_or(i64::MAX));
                // A wave that begins at its peak is one whose onset was not marked.
                before = make(start, '(', "").filter(|_| start < peak || end.is_none() || is_qrs);
                after = end.and_then(|end| make(end, ')', ""));
                for bracket in before.iter_mut().chain(&mut after) {
                    bracket.number = place as i8;
                }
                make(
                    peak,
                    if is_qrs && self.has_beats {
                        QRS_PEAK
                    } else {
                        WAVES[place].1
                    },
                    &text,
                )
            }
            MarkKind::Rhythm(code) => {
                after = end.and_then(|end| make(end, '+', &closing));
                make(start, '+', &format!("({code}"))
            }
            MarkKind::Quality(quality) => {
                after = end.and_then(|end| make(end, '~', &closing));
                let subtype = quality_subtype(*quality);
                make(start, '~', comment).map(|a| Annotation { subtype, ..a })
            }
            MarkKind::Beat(kind) => make(start, kind.symbol(), comment),
            MarkKind::Symbol(symbol) => make(start, *symbol, comment),
            MarkKind::Note(text) => make(start, '"', text),
        };
        match (&mark.kind, &main) {
            (MarkKind::Rhythm(_) | MarkKind::Note(_), _) => {}
            (_, None) => main = make(start, '"', &mark.kind.to_string()),
            _ => remark = None,
        }
        if let Some(main) = &mut main {
            main.subtype = subtype.map_or(main.subtype, |subtype| subtype as i8);
            main.number = number.map_or(main.number, |number| number as i8);
            main.channel = other_channel.map_or(main.channel, |channel| channel as u8);
        }
        if mark.peak_s.is_some() && !matches!(mark.kind, MarkKind::Wave(_)) {
            output.leave_out("the peaks of annotations other than waves");
        }
        if end.is_some() && after.is_none() {
            output.leave_out("the ends of notes and beats");
        } else if let Some(end) = end
            && let Some(last) = self.ends.insert((channel, mark.kind.to_string()), end)
            && start < last
        {
            output.leave_out("the limits of annotations that overlap others of the same label");
        }
        for mut annotation in [before, main, remark, after].into_iter().flatten() {
            let text = &mut annotation.text;
            // At sample 0 such a note would be taken for a definition, and hang some readers.
            if annotation.sample == 0 && text.starts_with("## ") {
                text.insert(0, ' ');
                output.warn("a space was put before a note that begins with ## at the very start");
            }
            if text.len() > LONGEST_TEXT_BYTES || text.contains('\0') {
                *text = text.replace('\0', " ");
                output.leave_out("an annotation's text past 255 bytes, or a NUL in it");
            }
            self.added += 1;
            self.ahead
                .insert((annotation.sample, self.added), annotation);
        }
    }
}

/// A comment without the channel, number and subtype that may end it, and those.
fn untagged(mut comment: &str) -> (&str, [Option<i16>; 3]) {
    let take = |tag: &str| {
        let (rest, value) = comment.strip_suffix('}')?.rsplit_once(tag)?;
        let value = value
            .parse()
            .ok()
            .filter(|value| (-128..256).contains(value))?;
        comment = rest;
        Some(value)
    };
    let values = ["{chan ", "{num ", "{subtype "].map(take);
    (comment, values)
}
