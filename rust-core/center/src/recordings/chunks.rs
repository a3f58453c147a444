//! The signal and beats of an analysed upload.

use std::sync::Arc;

use sinode_ecg::{Archive, ArchiveError, Beat, Span, Strip};

use super::{clip, from_json, to_json};
use crate::{
    Error,
    store::{Db, Store, Value, args},
};

const WITHIN: &str = "FROM recording_chunks WHERE recording_id = ?1 AND end_s >= ?2 AND from_s < ?3
    ORDER BY end_s, id";

/// A stretch of signal and the beats that were found as it came, ready to be written.
pub(super) struct Chunk {
    from_s: f64,
    span: Span,
    rate_hz: f64,
    beats: String,
    microvolts: Vec<u8>,
}

impl Chunk {
    pub fn new(strip: &Strip, beats: &[Beat]) -> Result<Self, Error> {
        let (start_s, end_s) = (strip.start_s, strip.end_s());
        let samples = strip.microvolts.iter();
        Ok(Self {
            from_s: beats.first().map_or(start_s, |b| b.time_s.min(start_s)),
            span: Span { start_s, end_s },
            rate_hz: strip.rate_hz,
            beats: to_json(&beats)?,
            microvolts: samples.flat_map(|sample| sample.to_le_bytes()).collect(),
        })
    }

    pub fn add(&self, db: &Db, recording: i64) -> Result<(), Error> {
        let Span { start_s, end_s } = self.span;
        db.execute(
            "INSERT INTO recording_chunks (recording_id, from_s, start_s, end_s, rate_hz, beats, microvolts)
            VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
            args![recording, self.from_s, start_s, end_s, self.rate_hz, &self.beats, &*self.microvolts],
        )
        .map(drop)
    }
}

pub(super) struct Chunks {
    store: Arc<Store>,
    recording: i64,
}

impl Chunks {
    pub fn new(store: &Arc<Store>, recording: i64) -> Self {
        let store = Arc::clone(store);
        Self { store, recording }
    }

    fn within(&self, span: Span) -> [Value<'static>; 3] {
        let (start_s, end_s) = (span.start_s.into(), span.end_s.into());
        [self.recording.into(), start_s, end_s]
    }
}

impl Archive for Chunks {
    fn signal(&self, span: Span) -> Result<Vec<Strip>, ArchiveError> {
        let sql = format!("SELECT start_s, rate_hz, microvolts {WITHIN}");
        let strips = self.store.read(|db| {
            db.rows(&sql, &self.within(span), |row| {
                let bytes: Vec<u8> = row.get(2)?;
                let samples = bytes.as_chunks().0.iter();
                let strip = Strip {
                    start_s: row.get(0)?,
                    rate_hz: row.get(1)?,
                    microvolts: samples.copied().map(f32::from_le_bytes).collect(),
                };
                Ok(clip(&strip, span))
            })
        })?;
        Ok(strips.into_iter().flatten().collect())
    }

    fn beats(&self, span: Span) -> Result<Vec<Beat>, ArchiveError> {
        let sql = format!("SELECT beats {WITHIN}");
        let texts: Vec<String> =
            (self.store).read(|db| db.rows(&sql, &self.within(span), |row| row.get(0)))?;
        let mut beats: Vec<Beat> = Vec::new();
        for text in texts {
            beats.extend(from_json::<Vec<Beat>>(text.as_bytes())?);
        }
        beats.retain(|beat| (span.start_s..span.end_s).contains(&beat.time_s));
        Ok(beats)
    }
}
