//! Reads a message: a study that is held in memory, within tight limits, with each channel's
//! samples as a strip and its annotations as beats. It touches no file.

use std::sync::Arc;

use sinode_ecg::{Beat, Strip, Wave, Waves};

use super::{
    MAX_BYTES, MAX_DEPTH, MAX_NODES, MAX_SAMPLES, ReadError, Study, TOO_LONG, read::Reader,
};
use crate::{
    LeadReader, Mark, MarkKind, Unit, WaveKind,
    ecgxml::{Collector, Doubts, write_marks::ONE_BEAT_S},
    join::Stretch,
    samples::Signal,
    spool::{Run, Spool, Spooled},
    xml::{self, Element, Limits},
};

const LIMITS: Limits = Limits {
    bytes: MAX_BYTES as u64,
    depth: MAX_DEPTH,
    nodes: MAX_NODES,
};

/// A `WaveNotation` belongs to the nearest beat, if that is this close to its QRS peak.
const SAME_BEAT_S: f64 = 0.15;

/// A study, and what of its document was not understood.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// What was understood.
    pub study: Study,
    /// One sentence for each kind of part that was left out. None quotes the document.
    pub warnings: Vec<String>,
}

/// Reads an ecgAware message. No entity is expanded, nothing is fetched, and no `FileLink` is
/// followed. A part that cannot be understood is left out and named, so that it costs no alarm.
///
/// # Errors
/// If it is not well-formed, is not an `ECGStudy`, or has more than 64 MiB, 32 levels of nesting
/// or a million elements and attributes.
pub fn read(bytes: &[u8]) -> Result<Reading, ReadError> {
    let mut root = xml::parse_bytes(bytes, LIMITS)?;
    if !root.is("ECGStudy") {
        return Err(ReadError::NotAStudy);
    }
    let mut reader = Reader::new(Collector::of_message(MAX_SAMPLES), false);
    feed(&mut reader, &mut root, true);
    let (mut study, contents, collector) = reader.finish(&root);
    let (spool, mut doubts) = collector.finish();
    let (spool, mut samples_left) = (Arc::new(spool), MAX_SAMPLES as u64);
    for (record, content) in study.records.iter_mut().zip(contents) {
        record.measurements = content.measurements;
        let mut marks = vec![Vec::new(); record.channels.len()];
        for mark in content.sheets.into_iter().flat_map(|sheet| sheet.marks) {
            // What is of all leads goes with the first.
            match marks.get_mut(mark.lead.unwrap_or(0)) {
                Some(marks) => marks.push(mark),
                None => doubts.warn("The annotations of a record with no channel are left out."),
            }
        }
        let contents = content.stretches.into_iter().zip(marks);
        for (channel, (stretch, marks)) in record.channels.iter_mut().zip(contents) {
            channel.beats = beats(&marks, &mut doubts);
            match stretch.map(|stretch| strip(stretch, &spool, &mut samples_left, &mut doubts)) {
                Some(Err(reason)) => doubts.warn(format!("A Waveform is left out: {reason}.")),
                strip => channel.strip = strip.and_then(Result::ok),
            }
        }
    }
    let warnings = doubts.0;
    Ok(Reading { study, warnings })
}

/// Hands the reader each element below `parent` in the order in which a file's would close.
fn feed(reader: &mut Reader, parent: &mut Element, is_root: bool) {
    for mut child in std::mem::take(&mut parent.children) {
        feed(reader, &mut child, false);
        // Only a file's limits and links can fail.
        let kept = reader.take(parent, is_root, child).ok().flatten();
        parent.children.extend(kept);
    }
}

fn strip(
    Stretch {
        mut lead,
        start_s,
        runs,
        ..
    }: Stretch,
    spool: &Arc<Spool>,
    samples_left: &mut u64,
    doubts: &mut Doubts,
) -> Result<Strip, &'static str> {
    let unit = lead.unit.parse::<Unit>();
    let unit = unit.map_err(|_| "the unit of its YValues is not nV, uV, mV or V")?;
    let rate_hz = lead.rate_hz;
    if !(1.0..=crate::limits::RATE_HZ).contains(&rate_hz) {
        return Err("its SampleRate is not that of an ECG");
    }
    if lead.sample_count > *samples_left {
        lead.sample_count = runs.last().map_or(0, Run::end);
        if lead.sample_count > *samples_left {
            return Err(TOO_LONG);
        }
        doubts.warn(format!("A Duration is left out: {TOO_LONG}."));
    }
    *samples_left -= lead.sample_count;
    let samples = Spooled::new(spool, runs, lead.sample_count).open(unit.microvolts());
    let microvolts = samples.and_then(|samples| LeadReader::new(lead, samples).read_to_end());
    Ok(Strip {
        start_s,
        rate_hz,
        microvolts: microvolts.map_err(|_| "its samples could not be held")?,
    })
}

/// From marks in the document's order, in which a QRS complex stands between its P and T waves.
fn beats(marks: &[Mark], doubts: &mut Doubts) -> Vec<Beat> {
    let mut beats = Vec::new();
    for mark in marks {
        match mark.kind {
            MarkKind::Beat(kind) => beats.push(Beat::new(mark.start_s, kind)),
            MarkKind::Wave(WaveKind::P | WaveKind::Qrs | WaveKind::T) => {}
            _ => doubts.warn("An annotation that is not of a beat is left out."),
        }
    }
    beats.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    let wave = |index: usize, kind| {
        let mark = marks
            .get(index)
            .filter(|m| m.kind == MarkKind::Wave(kind))?;
        Some(Wave {
            onset_s: mark.start_s,
            peak_s: mark.peak_s?,
            end_s: mark.end_s?,
        })
    };
    for index in 0..marks.len() {
        let Some(qrs) = wave(index, WaveKind::Qrs) else {
            continue;
        };
        let is_near = |wave: &Wave| (wave.onset_s - qrs.onset_s).abs() <= ONE_BEAT_S;
        match nearest(&mut beats, qrs.peak_s) {
            Some(beat) => {
                beat.waves = Waves {
                    p: wave(index.wrapping_sub(1), WaveKind::P).filter(is_near),
                    qrs: Some(qrs),
                    t: wave(index + 1, WaveKind::T).filter(is_near),
                };
            }
            None => doubts.warn("A WaveNotation that belongs to no beat is left out."),
        }
    }
    beats
}

fn nearest(beats: &mut [Beat], time_s: f64) -> Option<&mut Beat> {
    let distance = |beat: &Beat| (beat.time_s - time_s).abs();
    let after = beats.partition_point(|beat| beat.time_s < time_s);
    beats[after.saturating_sub(1)..]
        .iter_mut()
        .take(2)
        .filter(|beat| distance(beat) <= SAME_BEAT_S)
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
}
