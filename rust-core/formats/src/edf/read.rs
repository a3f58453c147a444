//! Makes a recording of an EDF or BDF file, whose samples and marks stay in the file.

use std::{
    fs::File,
    io::{Read, Seek, SeekFrom},
    path::Path,
    sync::Arc,
};

use jiff::SignedDuration;

use super::{
    LOWEST_IS_MISSING,
    header::{Header, SignalHeader, number},
    identity,
    layout::RATE_TOLERANCE,
    scan::{Annotations, Found, Timeline},
    signal::{Calibration, Records, Stored, Stretch},
    wording::Meaning,
};
use crate::{
    FileError, FileErrorKind, Lead, Marks, Recording, Start, Tier,
    files::{self, quote},
    limits,
};

/// The bytes of one annotation signal in one record, which are held at once.
pub(super) const ANNOTATION_BYTES: u64 = 6 << 20;

/// A signal that is to become a lead.
struct Usable<'a> {
    header: &'a SignalHeader,
    offset: u64,
    calibration: Calibration,
    lead: Lead,
    padded_from_s: Option<f64>,
}

pub(crate) fn open(path: &Path) -> Result<Recording, FileError> {
    let (mut file, size) = files::open(path)?;
    let header = Header::read(path, &mut file)?;
    let mut recording = Recording::new(path);
    recording.details = identity::read(&header, &mut recording.warnings);
    let records = Arc::new(Records {
        path: path.to_owned(),
        first_byte: header.size(),
        bytes_each: header.record_bytes(),
        count: count_records(&header, size, &mut recording)?,
    });
    let mut signals = usable_signals(&header, &mut recording)?;
    let stretches: Arc<[Stretch]> =
        read_annotations(&header, &records, &mut signals, &mut recording)?.into();
    let mut flat_ends = signals.iter().filter(|s| s.lead.is_surely_ecg());
    if let Some(flat_s) = flat_ends.find_map(|s| flat_end_s(&mut file, &header, &records, s)) {
        recording.warnings.push(format!(
            "the ECG's last {flat_s:.0} s hold one value, probably as padding of the last record; \
            they are read as signal, so a pause or asystole found there may be false"
        ));
    }
    for mut signal in signals {
        let per_record = signal.header.per_record;
        let stored = stretches.last().map_or(0, |s| s.samples(per_record).end);
        let unpadded = |from_s: f64| stored.min((from_s * signal.lead.rate_hz).round() as u64);
        let count = signal.padded_from_s.map_or(stored, unpadded);
        signal.lead.sample_count = count;
        let samples = Stored {
            records: Arc::clone(&records),
            stretches: Arc::clone(&stretches),
            offset: signal.offset,
            sample_bytes: header.sample_bytes(),
            per_record,
            calibration: signal.calibration,
            count,
        };
        recording.add_signal(signal.lead, samples)?;
    }
    Ok(recording)
}

/// How long a signal stays at one value, if it does so from within its last record to the end, for
/// long enough to look like a pause, and nothing marks that as padding.
fn flat_end_s(file: &mut File, header: &Header, records: &Records, signal: &Usable) -> Option<f64> {
    const SHORTEST_S: f64 = 2.5;
    const MOST_BYTES: u64 = 1 << 22;
    let width = header.sample_bytes();
    let length = signal.header.per_record * width;
    let is_marked = signal.padded_from_s.is_some() || signal.header.transducer == LOWEST_IS_MISSING;
    if is_marked || header.record_s <= SHORTEST_S || length > MOST_BYTES {
        return None;
    }
    let at = records.first_byte + records.count.checked_sub(1)? * records.bytes_each;
    let mut bytes = vec![0; length as usize];
    file.seek(SeekFrom::Start(at + signal.offset)).ok()?;
    file.read_exact(&mut bytes).ok()?;
    let mut samples = bytes.rchunks_exact(width as usize);
    let last = samples.next()?;
    let is_missing = |missing: i32| missing.to_le_bytes().starts_with(last);
    let flat_s = (1 + samples.position(|sample| sample != last)?) as f64 / signal.lead.rate_hz;
    (flat_s >= SHORTEST_S && !signal.calibration.missing.is_some_and(is_missing)).then_some(flat_s)
}

fn count_records(header: &Header, size: u64, to: &mut Recording) -> Result<u64, FileError> {
    let (data, each) = (size.saturating_sub(header.size()), header.record_bytes());
    let Some(present) = data.checked_div(each) else {
        let message = "its header gives no signal any samples; export it again";
        return Err(FileError::malformed(to.path(), message));
    };
    let count = match header.records {
        ..=0 if present > 0 => {
            to.warnings.push(format!(
                "the header does not count the records, as in a recording that was not closed; \
                the {present} that are there are read"
            ));
            present
        }
        count => count.max(0) as u64,
    };
    if count > present {
        let message = format!(
            "is cut off after {present} of its {count} records; copy it again, or to read what is \
            there put {present} in the header's count, bytes 237 to 244"
        );
        return Err(FileError::new(FileErrorKind::Truncated, to.path(), message));
    }
    if data > count * each {
        let extra = data - count * each;
        let warning = format!("{extra} bytes after the last of its {count} records are not read");
        to.warnings.push(warning);
    }
    Ok(count)
}

fn usable_signals<'a>(
    header: &'a Header,
    to: &mut Recording,
) -> Result<Vec<Usable<'a>>, FileError> {
    let mut usable = Vec::new();
    for (signal, offset) in header.placed_signals().filter(|s| !s.0.is_annotations()) {
        if header.record_s == 0.0 {
            let message = "its records last 0 s, so its signals have no rate; export it again";
            return Err(FileError::malformed(to.path(), message));
        }
        let Some(calibration) = calibration(signal, header.is_bdf) else {
            to.warnings.push(format!(
                "signal {} is left out: the header gives it no samples, or no range to scale them by",
                quote(&signal.label)
            ));
            continue;
        };
        // In whole nanoseconds, so that 36 samples in 0.1 s are 360 Hz to the last digit.
        let rate_hz = signal.per_record as f64 * 1e9 / (header.record_s * 1e9).round();
        let mut lead = Lead::new(&signal.label, &signal.unit, rate_hz, 0);
        lead.step = Some(calibration.step.abs());
        lead.filters = identity::read_filters(&signal.prefilter);
        usable.push(Usable {
            header: signal,
            offset,
            calibration,
            lead,
            padded_from_s: None,
        });
    }
    Ok(usable)
}

fn calibration(signal: &SignalHeader, is_bdf: bool) -> Option<Calibration> {
    let (least, most) = (number(&signal.physical[0])?, number(&signal.physical[1])?);
    let (lowest, highest) = (number(&signal.digital[0])?, number(&signal.digital[1])?);
    let step = (most - least) / (highest - lowest);
    let floor = if is_bdf { -(1 << 23) } else { -(1 << 15) };
    (step.is_normal() && signal.per_record > 0).then(|| Calibration {
        step,
        at_zero: least - lowest * step,
        missing: match signal.transducer == LOWEST_IS_MISSING {
            true => Some(lowest as i32),
            // WFDB's programs pad with the lowest number there is, outside the signal's range.
            false => (lowest.min(highest) > f64::from(floor)).then_some(floor),
        },
    })
}

/// Takes in all that the annotations say, and tells where the records lie in time.
fn read_annotations(
    header: &Header,
    records: &Arc<Records>,
    signals: &mut [Usable],
    to: &mut Recording,
) -> Result<Vec<Stretch>, FileError> {
    let path = &records.path;
    let unbroken = Stretch {
        first_record: 0,
        records: records.count,
        skipped: 0.0,
    };
    let places = header.placed_signals().filter(|s| s.0.is_annotations());
    let places = places.map(|(signal, offset)| (offset, signal.per_record * header.sample_bytes()));
    let places: Vec<_> = places.filter(|&(_, length)| length > 0).collect();
    if places.iter().any(|&(_, length)| length > ANNOTATION_BYTES) {
        let what = "bytes of annotations in a record";
        return Err(limits::exceeded(path, ANNOTATION_BYTES, what));
    } else if places.is_empty() && header.may_have_gaps() {
        let message = "is marked as having gaps, but has no annotation signal to say where; \
            export it again";
        return Err(FileError::malformed(path, message));
    } else if places.is_empty() {
        return Ok(vec![unbroken]);
    }

    let labels = signals.iter().enumerate().rev();
    let mut annotations = Annotations {
        records: Arc::clone(records),
        places,
        labels: labels.map(|(i, s)| (s.header.label.clone(), i)).collect(),
        samples_tell_gaps: signals
            .iter()
            .any(|s| s.header.transducer == LOWEST_IS_MISSING),
        first_onset_s: 0.0,
        end_s: 0.0,
    };

    // What a text means depends on where the file starts and ends, so the times come first.
    let most_per_record = signals.iter().map(|s| s.header.per_record).max();
    let may_have_gaps = header.may_have_gaps() && !signals.is_empty();
    let mut timeline = Timeline::new(header.record_s, most_per_record.unwrap_or(1), may_have_gaps);
    let mut first_onset_s = None;
    annotations.visit_onsets(|onset_s| {
        let first_s = *first_onset_s.get_or_insert(onset_s.unwrap_or(0.0));
        let added = timeline.add(onset_s.map(|onset_s| onset_s - first_s));
        added.map_err(|message| FileError::malformed(path, message))
    })?;
    if let Some(record) = timeline.first_moved.filter(|_| !signals.is_empty()) {
        to.warnings.push(format!(
            "record {record} is stamped with another time than the end of the one before it, \
            but is read as following on; times from there on may be off"
        ));
    }
    let skipped = timeline.stretches.last().map_or(0.0, |last| last.skipped);
    annotations.first_onset_s = first_onset_s.unwrap_or(0.0);
    annotations.end_s = (records.count as f64 + skipped) * header.record_s;

    let (mut has_marks, mut malformed) = (false, 0_u64);
    annotations.visit(|found| match found {
        Found::Malformed => malformed += 1,
        Found::Mark(_) => has_marks = true,
        Found::Other(meaning, at_s, lead) => take(meaning, at_s, lead, signals, to),
    })?;
    if malformed > 0 {
        let warning = format!("annotations without a valid time are left out: {malformed}");
        to.warnings.push(warning);
    }
    delay(&mut to.details.start, annotations.first_onset_s);
    if has_marks {
        to.tiers.push(Tier::streamed(move || -> Marks {
            match annotations.marks() {
                Ok(marks) => Box::new(marks.into_iter().map(Ok)),
                Err(error) => Box::new([Err(error)].into_iter()),
            }
        }));
    }
    Ok(timeline.stretches)
}

fn take(meaning: Meaning, at_s: f64, lead: Option<usize>, all: &mut [Usable], to: &mut Recording) {
    match (meaning, lead.map(|index| &mut all[index])) {
        (Meaning::Alarm, _) => to.details.alarms_s.push(at_s),
        (Meaning::Date(date), _) => to.details.start.date = to.details.start.date.or(Some(date)),
        (Meaning::UtcOffset(offset), _) => to.details.start.utc_offset = Some(offset),
        (Meaning::Name(name), Some(signal)) => signal.lead.name = name,
        (Meaning::Unit(unit), Some(signal)) => signal.lead.unit = unit,
        // Another program may have resampled the signal and kept the annotation.
        (Meaning::Rate(hz), Some(signal))
            if (hz / signal.lead.rate_hz - 1.0).abs() <= RATE_TOLERANCE =>
        {
            signal.lead.rate_hz = hz;
        }
        (Meaning::Padding, Some(signal)) => signal.padded_from_s = Some(at_s),
        (Meaning::Padding, None) => all.iter_mut().for_each(|s| s.padded_from_s = Some(at_s)),
        _ => {}
    }
}

/// Moves the header's start, which is in whole seconds, to the first sample.
fn delay(start: &mut Start, seconds: f64) {
    let delay = SignedDuration::from_nanos((seconds * 1e9).round() as i64);
    let moved = start.local().and_then(|at| at.checked_add(delay).ok());
    start.date = moved.map(|moved| moved.date()).or(start.date);
    start.time = start.time.map(|time| time.wrapping_add(delay));
}
