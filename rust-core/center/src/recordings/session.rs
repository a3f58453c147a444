//! A phone's session, put together from the studies that it sent. They overlap, and come in any
//! order.

use std::{collections::BTreeMap, sync::Arc};

use jiff::{
    Timestamp,
    tz::{Offset, TimeZone},
};
use sinode_ecg::{Archive, ArchiveError, Beat, Episode, Rhythm, Span, Strip};
use sinode_formats::ecgaware;
use sinode_report::{Clock, History, LoggedAlarm};

use super::{
    Opened, SHORTEST_GAP_S, clip, from_json,
    index::{self, News, Particulars},
};
use crate::{
    Error,
    store::{Db, Store, args},
    studies,
};

/// Two studies' beats, or onsets of one rhythm, that are closer than this are the same.
const SAME_S: f64 = 0.05;

/// A longer time between two beats may be unreadable signal, unless the phone called it a pause.
const LONGEST_SURE_RR_S: f64 = 2.0;

const ONLY_WHAT_WAS_SENT: &str = "This holds only what the phone sent to the center: the strips of \
    alarms, live signal on request, and signal that it had no room to keep. The rest counts as \
    gaps, so the figures do not describe the whole session, and an episode may have lasted longer \
    than shown. Alarms that never reached the center are not counted.";

struct Piece {
    study: i64,
    record: u32,
    span: Span,
    /// Where the pieces that begin earlier have ended.
    covered_s: f64,
}

struct Pieces {
    store: Arc<Store>,
    by_start: Vec<Piece>,
    pauses: Vec<Span>,
}

pub(super) fn open(store: &Arc<Store>, db: &Db, recording: i64) -> Result<Opened, Error> {
    let mut history = History::default();
    let sql = "SELECT started_at, duration_s, about FROM recordings WHERE id = ?1";
    db.row(sql, args![recording], |row| {
        let about: Particulars = from_json(row.get::<String>(2)?.as_bytes())?;
        let zone = TimeZone::fixed(Offset::from_seconds(about.utc_offset_s).unwrap_or(Offset::UTC));
        if let Some(start) = row.get::<Option<Timestamp>>(0)? {
            history.clock = Clock::Zoned(start.to_zoned_datetime(zone));
        }
        history.duration_s = row.get(1)?;
        (history.patient, history.device, history.lead) = (about.patient, about.device, about.lead);
        Ok(())
    })?;
    history.name = format!("phone session {recording}");
    history.was_live = true;
    history.caveats.push(ONLY_WHAT_WAS_SENT.into());

    let sql = "SELECT study_id, record, start_s, end_s FROM recording_pieces
        WHERE recording_id = ?1 AND end_s > start_s ORDER BY start_s, end_s DESC, study_id";
    let mut covered_s = f64::NEG_INFINITY;
    let by_start = db.rows(sql, args![recording], |row| {
        let (start_s, end_s) = (row.get(2)?, row.get(3)?);
        let gap = Span {
            start_s: covered_s.max(0.0),
            end_s: start_s,
        };
        if gap.duration_s() >= SHORTEST_GAP_S {
            history.gaps.push(gap);
        }
        let piece = Piece {
            study: row.get(0)?,
            record: row.get(1)?,
            span: Span { start_s, end_s },
            covered_s,
        };
        covered_s = covered_s.max(end_s);
        Ok(piece)
    })?;
    add_news(db, recording, &mut history)?;
    let episodes = history.findings.iter().map(|finding| &finding.episode);
    let pauses = episodes.filter(|e| matches!(e.rhythm, Rhythm::Pause | Rhythm::Asystole));
    let archive = Box::new(Pieces {
        store: Arc::clone(store),
        by_start,
        pauses: pauses.map(Episode::span).collect(),
    });
    Ok(Opened { history, archive })
}

fn add_news(db: &Db, recording: i64, history: &mut History) -> Result<(), Error> {
    let sql = "SELECT news, idempotency_key, received_at
        FROM recording_pieces JOIN studies ON id = study_id
        WHERE recording_id = ?1 AND news IS NOT NULL";
    let (mut episodes, mut alarms, mut answers) = (Vec::new(), BTreeMap::new(), Vec::new());
    db.rows(sql, args![recording], |row| {
        let news: News = from_json(row.get::<String>(0)?.as_bytes())?;
        episodes.extend(news.episodes);
        answers.extend(news.answer);
        if let Some((alarm, raised_at)) = news.alarm {
            let mut logged = LoggedAlarm::from(alarm);
            (logged.raised_at, logged.delivered_at) = (raised_at, Some(row.get(2)?));
            alarms.insert(row.get::<String>(1)?, logged);
        }
        Ok(())
    })?;
    answers.sort_by_key(|&(_, _, at)| at);
    for (key, answer, at) in answers {
        if let Some(logged) = alarms.get_mut(&key) {
            logged.answer = Some((answer, at));
        }
    }
    history.alarms = alarms.into_values().collect();
    (history.alarms).sort_by(|a, b| a.alarm.raised_s.total_cmp(&b.alarm.raised_s));
    history.findings = merged(episodes).into_iter().map(Into::into).collect();
    Ok(())
}

/// Each episode once, in its latest state, by onset.
fn merged(mut told: Vec<Episode>) -> Vec<Episode> {
    told.sort_by(|a, b| (a.rhythm.cmp(&b.rhythm)).then(a.start_s.total_cmp(&b.start_s)));
    told.dedup_by(|next, kept| {
        let is_same = next.rhythm == kept.rhythm && next.start_s - kept.start_s < SAME_S;
        if is_same {
            let risk_group = kept.risk_group.min(next.risk_group);
            let detected_s = kept.detected_s.min(next.detected_s);
            if (!next.ongoing, next.end_s) > (!kept.ongoing, kept.end_s) {
                std::mem::swap(kept, next);
            }
            (kept.risk_group, kept.detected_s) = (risk_group, detected_s);
        }
        is_same
    });
    told.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    (1..).zip(told).map(|(id, e)| Episode { id, ..e }).collect()
}

impl Pieces {
    fn touching(&self, span: Span) -> impl Iterator<Item = &Piece> {
        let begun = (self.by_start).partition_point(|piece| piece.span.start_s < span.end_s);
        (self.by_start[..begun].iter()).filter(move |piece| piece.span.end_s > span.start_s)
    }

    fn read(&self, piece: &Piece) -> Result<(Strip, Vec<Beat>), ArchiveError> {
        let damaged = "a study of this session is damaged; restore a backup";
        let xml = self.store.read(|db| studies::xml(db, piece.study))?;
        let study = ecgaware::read(&xml.ok_or(damaged)?).or(Err(damaged))?.study;
        let record = study.records.get(piece.record as usize);
        let (channel, strip) = record.and_then(index::channel).ok_or(damaged)?;
        let mut beats = channel.beats.clone();
        for (beat, last) in beats.iter_mut().skip(1).zip(&channel.beats) {
            beat.rr_s = self.interval_s(strip, last, beat);
        }
        Ok((strip.clone(), beats))
    }

    /// ecgAware carries no intervals, so they are measured wherever no beat can have been missed.
    fn interval_s(&self, strip: &Strip, last: &Beat, beat: &Beat) -> Option<f64> {
        let (start_s, end_s) = (last.time_s, beat.time_s);
        let between = clip(strip, Span { start_s, end_s })?.microvolts;
        let is_whole = between.iter().all(|sample| !sample.is_nan());
        let is_pause = |pause: &Span| pause.start_s < end_s && pause.end_s > start_s;
        let is_sure = end_s - start_s < LONGEST_SURE_RR_S || self.pauses.iter().any(is_pause);
        (is_whole && is_sure).then_some(end_s - start_s)
    }
}

impl Archive for Pieces {
    fn signal(&self, span: Span) -> Result<Vec<Strip>, ArchiveError> {
        let mut strips = Vec::new();
        for piece in self.touching(span) {
            if piece.covered_s < piece.span.end_s.min(span.end_s + SAME_S) {
                let (strip, _) = self.read(piece)?;
                // Times are rounded in XML, so the seam lies between two samples.
                let start_s = span.start_s.max(piece.covered_s - 0.5 / strip.rate_hz);
                strips.extend(clip(&strip, Span { start_s, ..span }));
            }
        }
        Ok(strips)
    }

    fn beats(&self, span: Span) -> Result<Vec<Beat>, ArchiveError> {
        // A strip's last beats are found only after it was sent, so every piece is asked.
        let mut beats = Vec::new();
        for piece in self.touching(Span {
            start_s: span.start_s - SAME_S,
            end_s: span.end_s + SAME_S,
        }) {
            beats.extend(self.read(piece)?.1);
        }
        beats.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
        beats.dedup_by(|next, kept| {
            let is_same = next.time_s - kept.time_s < SAME_S;
            if is_same {
                kept.rr_s = kept.rr_s.or(next.rr_s);
            }
            is_same
        });
        beats.retain(|beat| (span.start_s..span.end_s).contains(&beat.time_s));
        Ok(beats)
    }
}
