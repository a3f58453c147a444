//! A recording's history, by the live analyser and alarm policy. Its signal and beats wait in a
//! temporary database, so memory does not grow with its length.

use std::mem;

use anyhow::{Error, Result, anyhow, bail};
use jiff::{Timestamp, tz::TimeZone};
use sinode_ecg::{Span, Strip};
use sinode_formats::{Recording, Start};
use sinode_monitor::{AlarmPolicy, SessionReader};
use sinode_report::{Clock, History};
use sinode_store::{CycleRecord, NewSession, Store};
use tempfile::TempDir;

use super::Args;
use crate::{
    analyze::{self, Tally},
    console, interrupt,
};

/// Signal is stored in pieces of about this length.
const BATCH_S: f64 = 60.0;
/// Fewer missing samples than this hide no beat, and are left out of the gaps.
const SHORTEST_GAP_S: f64 = 0.05;

/// The reader works for as long as the folder is kept.
pub fn analyse(recording: &Recording, args: &Args) -> Result<(History, SessionReader, TempDir)> {
    let details = &recording.details;
    let mut history = History::default();
    history.clock = clock(details.start, args.time_zone.as_ref(), &mut history.caveats)?;
    let mut reader = args.input.read_lead(recording)?;
    let (rate_hz, settings) = (reader.lead().rate_hz, args.analysis.settings());
    let mut analyser = analyze::analyser(&args.file, rate_hz, &settings)?;

    let folder = TempDir::new().map_err(|error| no_room(error.kind()))?;
    let mut store = Store::open(folder.path().join("report.db")).map_err(no_room)?;
    let session = store.begin_session(&NewSession::new(Timestamp::UNIX_EPOCH));
    let session = session.map_err(no_room)?;
    let mut keep = |first: u64, microvolts, beats| {
        let strip = Strip {
            start_s: first as f64 / rate_hz,
            rate_hz,
            microvolts,
        };
        let mut record = CycleRecord::default();
        (record.end_s, record.beats) = (strip.end_s(), beats);
        record.signal.push(strip);
        store.record(session, &record).map_err(no_room)
    };

    let bar = console::progress(reader.sample_count(), "Analysing");
    let (mut policy, mut tally, mut gaps) = (AlarmPolicy::new(), Tally::default(), Gaps::default());
    let (mut kept, mut samples, mut beats) = (0, Vec::new(), Vec::new());
    let batch = (BATCH_S * rate_hz) as usize;
    for block in &mut reader {
        for piece in block?.chunks(batch) {
            if interrupt::is_requested() {
                bail!("interrupted; nothing was written");
            }
            for cycle in analyser.push(piece) {
                beats.extend_from_slice(&cycle.beats);
                tally.add(policy.push(&cycle), cycle);
            }
            piece.iter().for_each(|s| gaps.push(s.is_nan(), rate_hz));
            samples.extend_from_slice(piece);
            if samples.len() >= batch {
                keep(kept, mem::take(&mut samples), mem::take(&mut beats))?;
                kept = gaps.seen;
                bar.set_position(kept);
            }
        }
    }
    let last = analyser.finish();
    beats.extend_from_slice(&last.beats);
    tally.add(policy.finish(&last), last);
    keep(kept, samples, beats)?;
    gaps.push(false, rate_hz);

    let summary = tally.summary(&args.file, details, &reader, settings.profile);
    let name = recording.path().file_name().unwrap_or_default();
    history.name = name.to_string_lossy().into_owned();
    history.patient = details.patient.clone();
    let device = details.equipment.first().map(|first| first.device.clone());
    history.device = device.unwrap_or_default();
    history.lead = Some(summary.lead);
    history.profile = Some(settings.profile.name().into());
    history.duration_s = summary.duration_s;
    history.findings = summary.episodes.into_iter().map(Into::into).collect();
    history.gaps = gaps.spans;
    history.unreadable = summary.unreadable;
    history.alarms = summary.alarms.into_iter().map(Into::into).collect();
    history.caveats.extend(summary.warnings);
    Ok((history, SessionReader::new(store, session), folder))
}

/// The runs of missing samples.
#[derive(Default)]
struct Gaps {
    spans: Vec<Span>,
    seen: u64,
    missing: u64,
}

impl Gaps {
    fn push(&mut self, is_missing: bool, rate_hz: f64) {
        if !is_missing && self.missing as f64 >= SHORTEST_GAP_S * rate_hz {
            self.spans.push(Span {
                start_s: (self.seen - self.missing) as f64 / rate_hz,
                end_s: self.seen as f64 / rate_hz,
            });
        }
        self.missing = if is_missing { self.missing + 1 } else { 0 };
        self.seen += 1;
    }
}

fn clock(start: Start, zone: Option<&TimeZone>, caveats: &mut Vec<String>) -> Result<Clock> {
    let own_zone = start.utc_offset.map(TimeZone::fixed);
    let zoned = |instant: Timestamp, zone: &TimeZone| instant.to_zoned_datetime(zone.clone());
    Ok(
        match (start.instant(), start.local(), zone.or(own_zone.as_ref())) {
            (Some(instant), _, Some(zone)) => Clock::Zoned(zoned(instant, zone)),
            (_, Some(local), Some(zone)) => {
                let instant = zone.to_ambiguous_timestamp(local).unambiguous();
                let instant = instant.map_err(|_| {
                    anyhow!(
                        "--time-zone: its clocks skip or repeat the time at which the recording \
                    begins; give the offset from UTC instead, such as +01:00"
                    )
                })?;
                Clock::Zoned(zoned(instant, zone))
            }
            (_, Some(local), None) => Clock::Local(local),
            (_, None, _) => {
                let lacks = match (start.date, start.time) {
                    (Some(date), _) => {
                        Some(format!("the day of its start, {date}, but not the time"))
                    }
                    (_, Some(time)) => {
                        Some(format!("the time of its start, {time}, but not the day"))
                    }
                    _ => zone.map(|_| "no start for the time zone to apply to".into()),
                };
                let caveat =
                    |lacks| format!("The file gives {lacks}, so times count from its start.");
                caveats.extend(lacks.map(caveat));
                Clock::Elapsed
            }
        },
    )
}

fn no_room(cause: impl std::fmt::Display) -> Error {
    anyhow!(
        "the signal cannot be kept in a temporary file ({cause}); \
        set TMPDIR to a writable folder with room"
    )
}
