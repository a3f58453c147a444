//! Turns WFDB annotations into marks. [`from_marks`](super::from_marks) is the way back.
//!
//! An annotation's subtype and number have no place in a mark, so they end its comment, as in
//! `{subtype 1}{num 10}`. So does a channel that is no signal's.

use std::collections::HashMap;

use sinode_ecg::{BeatType, SignalQuality};

use super::{Annotation, Annotations, TierFile};
use crate::{Mark, MarkKind, WaveKind};

/// The channel of an annotation of all signals, in a file that names signals.
pub(super) const ALL_SIGNALS: u8 = 255;
/// The subtype of a note that is the comment of the rhythm or note before it.
pub(super) const COMMENT: i8 = 1;
/// The text of a wave's middle, where that stands in for an unknown peak.
pub(super) const NO_PEAK: &str = "{no peak}";
/// A QRS complex's peak in a file that has beats too, where `N` would count as a second beat.
pub(super) const QRS_PEAK: char = '*';
/// The waves by the number that their brackets carry, and the symbols of their peaks.
pub(super) const WAVES: [(WaveKind, char); 4] = [
    (WaveKind::P, 'p'),
    (WaveKind::Qrs, 'N'),
    (WaveKind::T, 't'),
    (WaveKind::U, 'u'),
];
const QRS: usize = 1;

/// The subtype of `~`: a bit for each noisy signal, and all bits when none can be read.
pub(super) fn quality_subtype(quality: SignalQuality) -> i8 {
    match quality {
        SignalQuality::Good => 0,
        SignalQuality::Noisy => 1,
        SignalQuality::Unreadable => -1,
    }
}

/// The marks, by their start.
pub(super) fn convert(annotations: Annotations, file: &TierFile) -> Vec<Mark> {
    let rate_hz = annotations.rate_hz.unwrap_or(file.frame_rate_hz);
    let list = annotations.list;
    let time_s = |index: usize| list[index].sample as f64 / rate_hz;
    // Some annotators use the channel for other numbers than a signal's.
    let is_signal = |channel: u8| channel == ALL_SIGNALS || usize::from(channel) < file.lead_count;
    let names_signals = list.iter().any(|a| a.channel != 0 && is_signal(a.channel));
    let mut waves = HashMap::new();
    let mut is_limit = vec![false; list.len()];
    for wave in bracketed(&list) {
        for index in wave.onset.into_iter().chain(wave.end) {
            is_limit[index] = true;
        }
        waves.extend(wave.peak.map(|(index, _)| (index, wave)));
    }
    // In a file of wave limits alone, `N` only stands for the QRS complex.
    let has_beats = list
        .iter()
        .enumerate()
        .any(|(index, a)| is_beat(a) && (a.symbol() != Some('N') || !waves.contains_key(&index)));
    let mut marks: Vec<Mark> = Vec::new();
    // The rhythms and qualities that may yet be ended, by channel and by the text that ends them.
    let mut open = HashMap::<(u8, String), usize>::new();
    for (index, annotation) in list
        .iter()
        .enumerate()
        .filter(|&(index, _)| !is_limit[index])
    {
        let mut mark = alone(annotation, time_s(index));
        let channel = usize::from(annotation.channel);
        let is_named = names_signals && annotation.channel != ALL_SIGNALS;
        mark.lead = file
            .lead
            .or((is_named && channel < file.lead_count).then_some(channel));
        if !is_signal(annotation.channel) && channel != 0 {
            *mark.comment.get_or_insert_default() += &format!("{{chan {channel}}}");
        }
        if let Some(&Wave {
            onset,
            peak: Some((_, kind)),
            end,
        }) = waves.get(&index)
        {
            let text = annotation.text.strip_prefix(NO_PEAK);
            marks.push(Mark {
                kind: MarkKind::Wave(WAVES[kind].0),
                start_s: time_s(onset.unwrap_or(index)),
                end_s: end.map(time_s),
                peak_s: text.is_none().then_some(mark.start_s),
                lead: mark.lead,
                comment: comment(text.unwrap_or(&annotation.text), annotation, 0, kind as i8),
            });
            marks.extend((has_beats && is_beat(annotation)).then_some(mark));
            continue;
        }
        let key = |text: String| (annotation.channel, text);
        match (&mark.kind, marks.last_mut()) {
            (MarkKind::Note(_), Some(last))
                if annotation.subtype == COMMENT
                    && last.start_s == mark.start_s
                    && last.comment.is_none()
                    && matches!(last.kind, MarkKind::Rhythm(_) | MarkKind::Note(_)) =>
            {
                last.comment = Some(annotation.text.clone());
                continue;
            }
            (MarkKind::Symbol('+') | MarkKind::Quality(_), _) if annotation.text.ends_with(')') => {
                if let Some(begun) = open.remove(&key(annotation.text.clone())) {
                    marks[begun].end_s = Some(mark.start_s);
                    continue;
                }
            }
            _ => {}
        }
        open.extend(closing_text(&mark.kind).map(|text| (key(text), marks.len())));
        marks.push(mark);
    }
    for mark in &mut marks {
        // A file's times may run backwards.
        mark.end_s = mark.end_s.map(|end_s| end_s.max(mark.start_s));
    }
    marks.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    marks
}

/// The text of the annotation that ends a rhythm or a quality, such as `VT)`.
pub(super) fn closing_text(kind: &MarkKind) -> Option<String> {
    match kind {
        MarkKind::Rhythm(code) => Some(format!("{code})")),
        MarkKind::Quality(_) => Some(format!("{kind})")),
        _ => None,
    }
}

fn is_beat(annotation: &Annotation) -> bool {
    annotation.symbol().is_some_and(|symbol| {
        "B?nr".contains(symbol) || (symbol != '|' && BeatType::from_symbol(symbol).is_some())
    })
}

/// What an annotation says by itself.
fn alone(annotation: &Annotation, time_s: f64) -> Mark {
    let text = annotation.text.as_str();
    let (kind, text, plain_subtype) = match (annotation.symbol(), text.strip_prefix('(')) {
        (Some('+'), Some(code)) => (MarkKind::Rhythm(code.to_owned()), "", 0),
        (Some('"'), _) => (MarkKind::Note(text.to_owned()), "", 0),
        (Some('~'), _) => {
            let quality = match annotation.subtype {
                0 => SignalQuality::Good,
                // Bits 4 and 5 say that the first and the second signal cannot be read.
                subtype if subtype & 0x30 == 0x30 => SignalQuality::Unreadable,
                _ => SignalQuality::Noisy,
            };
            (MarkKind::Quality(quality), text, quality_subtype(quality))
        }
        (Some(symbol), _) => {
            let beat = BeatType::from_symbol(symbol);
            (
                beat.map_or(MarkKind::Symbol(symbol), MarkKind::Beat),
                text,
                0,
            )
        }
        (None, _) => (
            MarkKind::Note(format!("WFDB type {}", annotation.code)),
            text,
            0,
        ),
    };
    Mark {
        comment: comment(text, annotation, plain_subtype, 0),
        ..Mark::new(kind, time_s)
    }
}

fn comment(text: &str, annotation: &Annotation, subtype: i8, number: i8) -> Option<String> {
    let mut comment = if text.trim().is_empty() { "" } else { text }.to_owned();
    if annotation.subtype != subtype {
        comment += &format!("{{subtype {}}}", annotation.subtype);
    }
    if ![0, number].contains(&annotation.number) {
        comment += &format!("{{num {}}}", annotation.number);
    }
    (!comment.is_empty()).then_some(comment)
}

/// The indices of a wave's annotations, the peak's with its place in [`WAVES`].
#[derive(Clone, Copy, Default)]
struct Wave {
    onset: Option<usize>,
    peak: Option<(usize, usize)>,
    end: Option<usize>,
}

/// The peaks that have one bracket or both. Where brackets are numbered by their kind of wave,
/// waves may overlap.
fn bracketed(list: &[Annotation]) -> Vec<Wave> {
    let brackets = || {
        list.iter()
            .filter(|a| matches!(a.symbol(), Some('(' | ')')))
    };
    if brackets().next().is_none() {
        return Vec::new();
    }
    let is_numbered =
        brackets().any(|a| a.number != 0) && brackets().all(|a| (0..4).contains(&a.number));
    let mut open = HashMap::<(u8, usize), Wave>::new();
    let mut waves = Vec::new();
    let mut close = |wave: &mut Wave| {
        let wave = std::mem::take(wave);
        waves.extend(wave.peak.and(wave.onset.or(wave.end)).map(|_| wave));
    };
    for (index, annotation) in list.iter().enumerate() {
        let symbol = annotation.symbol().unwrap_or(' ');
        let kind = match symbol {
            '(' | ')' => annotation.number as usize,
            _ if symbol == QRS_PEAK || is_beat(annotation) => QRS,
            _ => match WAVES.iter().position(|&(_, peak)| peak == symbol) {
                Some(kind) => kind,
                None => continue,
            },
        };
        let slot = (annotation.channel, if is_numbered { kind } else { 0 });
        let wave = open.entry(slot).or_default();
        match (symbol, wave.onset.and(wave.peak)) {
            ('(', _) => {
                close(wave);
                wave.onset = Some(index);
            }
            (')', _) => {
                wave.end = Some(index);
                close(wave);
            }
            // A beat within a wave gives way to the wave's own peak.
            (_, Some((held, _))) if is_beat(annotation) && !is_beat(&list[held]) => {}
            ('p' | QRS_PEAK, Some((held, _))) if is_beat(&list[held]) => {
                wave.peak = Some((index, kind));
            }
            (_, held) => {
                if held.is_some() {
                    close(wave);
                }
                wave.peak = Some((index, kind));
            }
        }
    }
    open.values_mut().for_each(close);
    waves
}
