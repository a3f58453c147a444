//! Runs the live analyser over an upload, and keeps the results a chunk at a time.

use std::{collections::BTreeMap, mem, path::Path};

use sinode_analysis::{Analyser, Cycle, Settings};
use sinode_ecg::{Beat, Episode, Span, Strip};

use super::{
    SHORTEST_GAP_S,
    chunks::Chunk,
    files::{self, Failure, PART_BYTES},
    findings::{self, Findings},
    index,
    queue::Claim,
    to_json,
};
use crate::{app::App, store::args};

const CHUNK_S: f64 = 60.0;

/// Leaves the upload ready, unless it fails.
pub(super) fn run(app: &App, claim: Claim, folder: &Path) -> Result<(), Failure> {
    let id = claim.recording;
    claim.clear(app)?;
    let (recording, manifest) = files::open(app, id, folder)?;
    let refused = |error| files::refused(&error, folder);
    let mut reader = (recording.read_lead(manifest.lead.as_deref())).map_err(refused)?;
    let (rate_hz, count) = (reader.lead().rate_hz, reader.sample_count());
    let settings = Settings::default();
    let mut analyser = Analyser::new(rate_hz, &settings).map_err(|error| {
        Failure::Refused(format!("{error}; name another lead in the field Lead"))
    })?;

    let keep = |tally: &mut Tally| {
        let strip = Strip {
            start_s: (tally.seen - tally.samples.len() as u64) as f64 / rate_hz,
            rate_hz,
            microvolts: mem::take(&mut tally.samples),
        };
        let chunk = Chunk::new(&strip, &mem::take(&mut tally.beats))?;
        let percent = (tally.seen * 100 / count.max(1)).min(100) as i64;
        claim.write(app, |db| {
            let sql = "UPDATE recordings SET percent = ?2 WHERE id = ?1";
            db.execute(sql, args![id, percent])?;
            chunk.add(db, id)
        })
    };
    let mut tally = Tally::default();
    let batch = ((CHUNK_S * rate_hz) as usize).clamp(1, PART_BYTES / size_of::<f32>());
    for block in &mut reader {
        for piece in block.map_err(refused)?.chunks(batch) {
            if tally.samples.len() + piece.len() > batch {
                keep(&mut tally)?;
            }
            for cycle in analyser.push(piece) {
                tally.add(cycle);
            }
            tally.add_samples(piece, rate_hz);
        }
    }
    if tally.seen == 0 {
        return Err(Failure::Refused("it holds no samples".into()));
    }
    tally.add(analyser.finish());
    tally.end_gap(rate_hz);
    keep(&mut tally)?;

    let details = &recording.details;
    let name = recording.path().file_name().unwrap_or_default();
    let mut found = Findings {
        name: name.to_string_lossy().into_owned(),
        patient: details.patient.clone(),
        device: (details.equipment.first().map(|first| first.device.clone())).unwrap_or_default(),
        lead: reader.lead().name.clone(),
        profile: settings.profile.name().into(),
        start: details.start.local(),
        utc_offset_s: details.start.utc_offset.map(|offset| offset.seconds()),
        duration_s: tally.seen as f64 / rate_hz,
        episodes: tally.episodes.into_values().collect(),
        gaps: tally.gaps,
        unreadable: tally.unreadable,
        caveats: (reader.warnings().iter().map(|w| files::plainly(w, folder))).collect(),
    };
    found.caveats.dedup();
    (found.episodes).sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    for (part, bytes) in (0..).zip(to_json(&found)?.as_bytes().chunks(PART_BYTES)) {
        claim.write(app, |db| {
            files::add_part(db, id, findings::NAME, part, bytes)
        })?;
    }
    claim.write(app, |db| {
        let sql = "UPDATE recordings SET state = 'ready', name = ?2, duration_s = ?3 WHERE id = ?1";
        db.execute(sql, args![id, &found.name, found.duration_s])?;
        index::note_worst(db, id, &found.episodes)
    })
}

#[derive(Default)]
struct Tally {
    /// The samples and beats that are not yet kept.
    samples: Vec<f32>,
    beats: Vec<Beat>,
    episodes: BTreeMap<u64, Episode>,
    unreadable: Vec<Span>,
    gaps: Vec<Span>,
    seen: u64,
    /// How many of the latest samples were missing.
    missing: u64,
}

impl Tally {
    fn add(&mut self, cycle: Cycle) {
        cycle.update_unreadable(&mut self.unreadable);
        self.beats.extend(cycle.beats);
        (self.episodes).extend(cycle.episodes.into_iter().map(|e| (e.id, e)));
    }

    fn add_samples(&mut self, samples: &[f32], rate_hz: f64) {
        self.samples.extend_from_slice(samples);
        for sample in samples {
            match sample.is_nan() {
                true => self.missing += 1,
                false => self.end_gap(rate_hz),
            }
            self.seen += 1;
        }
    }

    fn end_gap(&mut self, rate_hz: f64) {
        let missing = mem::take(&mut self.missing);
        if missing as f64 >= SHORTEST_GAP_S * rate_hz {
            self.gaps.push(Span {
                start_s: (self.seen - missing) as f64 / rate_hz,
                end_s: self.seen as f64 / rate_hz,
            });
        }
    }
}
