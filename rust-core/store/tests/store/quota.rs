//! The quota takes the oldest normal signal and nothing else.

use std::fs;

use jiff::Timestamp;
use sinode_ecg::{Beat, BeatType, Episode, Rhythm, Span};
use sinode_store::{ErrorKind, NewSession, Quota, Recorder, Room, Store, View};
use tempfile::TempDir;

use crate::{ALWAYS, alarms::alarm, diary::entry, recording::cycle, reviews::review, span};

const MAX_BYTES: u64 = 800_000;

struct Rig {
    folder: TempDir,
    recorder: Recorder,
    minutes: usize,
    uploads: Vec<Span>,
}

impl Rig {
    fn new(folder: TempDir, max_bytes: Option<u64>, upload_first: bool) -> Self {
        let mut quota = Quota::default();
        (quota.max_bytes, quota.upload_first) = (max_bytes, upload_first);
        let session = NewSession::new(Timestamp::UNIX_EPOCH);
        Self {
            recorder: Recorder::open(folder.path().join("db"), session, quota).unwrap(),
            folder,
            minutes: 0,
            uploads: Vec::new(),
        }
    }

    /// Records some 15 kB a minute, all of it one episode of `rhythm`.
    fn record(&mut self, minutes: usize, rhythm: Rhythm) -> Room {
        let (first, mut room) = (self.minutes, Room::default());
        let noise =
            (0..7800_u32).map(|n| (n.wrapping_mul(n).wrapping_mul(2_654_435_761) >> 18) as f32);
        let noise: Vec<f32> = noise.collect();
        for minute in first..first + minutes {
            let mut cycle = cycle(minute * 30, &noise);
            cycle.end_s += 58.0;
            cycle
                .beats
                .push(Beat::new(cycle.end_s - 1.0, BeatType::Normal));
            cycle.episodes.push(Episode {
                id: first as u64,
                rhythm,
                risk_group: rhythm.default_risk_group(),
                start_s: first as f64 * 60.0,
                end_s: cycle.end_s,
                detected_s: first as f64 * 60.0,
                ongoing: false,
                evidence: String::new(),
            });
            (self
                .recorder
                .write(|store, session| store.record(session, &cycle)))
            .unwrap();
            room = self.make_room();
        }
        self.minutes += minutes;
        room
    }

    fn make_room(&mut self) -> Room {
        loop {
            let room = self.recorder.make_room(|upload| {
                let (start_s, end_s) = (upload.strip.start_s, upload.strip.end_s());
                self.uploads.push(Span { start_s, end_s });
                (format!("from {start_s}"), vec![0; 50_000])
            });
            if let room @ Room {
                has_more: false, ..
            } = room.unwrap()
            {
                return room;
            }
        }
    }

    fn store(&self) -> Store {
        Store::open_existing(self.folder.path().join("db")).unwrap()
    }

    fn stored_spans(&self) -> Vec<[f64; 2]> {
        let strips = self
            .store()
            .signal(self.recorder.session(), ALWAYS)
            .unwrap();
        strips
            .iter()
            .map(|strip| [strip.start_s, strip.end_s()])
            .collect()
    }

    fn bytes(&self) -> u64 {
        let length = |name| fs::metadata(self.folder.path().join(name)).unwrap().len();
        length("db") + length("db-wal")
    }
}

#[test]
fn the_file_stops_growing_and_keeps_episodes_alarms_beats_and_the_latest_signal() {
    let mut rig = Rig::new(TempDir::new().unwrap(), Some(MAX_BYTES), false);
    let add = |store: &mut Store, session| store.add_alarm(&alarm("a", "VF", session), b"help");
    rig.recorder.write(add).unwrap();
    rig.record(9, Rhythm::Normal);
    rig.record(2, Rhythm::Bigeminy);
    for _ in 0..150 {
        assert_eq!(rig.record(1, Rhythm::Normal).unmet, None);
        assert!(rig.bytes() <= MAX_BYTES, "{}", rig.bytes());
    }
    let (store, session) = (rig.store(), rig.recorder.session());
    let thinned_s = store.session(session).unwrap().thinned_s;
    assert_eq!(
        rig.stored_spans(),
        [[0.0, 44.0], [510.0, 690.0], [thinned_s, 9660.0]]
    );
    assert!(thinned_s < 9660.0 - 900.0);
    assert_eq!(store.message("a").unwrap().unwrap(), b"help");
    assert_eq!(store.beat_count(session).unwrap(), 161);
}

#[test]
fn a_quota_that_episodes_fill_is_told_and_takes_none_of_them() {
    let mut rig = Rig::new(TempDir::new().unwrap(), Some(MAX_BYTES), false);
    let unmet = rig.record(60, Rhythm::Bigeminy).unmet;
    assert_eq!(unmet.unwrap().kind(), ErrorKind::OverQuota);
    assert_eq!(rig.stored_spans(), [[0.0, 3600.0]]);
}

#[test]
fn signal_goes_only_once_its_upload_is_acknowledged_and_few_uploads_wait() {
    let mut rig = Rig::new(TempDir::new().unwrap(), Some(MAX_BYTES), true);
    let unmet = rig.record(60, Rhythm::Normal).unmet.unwrap();
    assert!(unmet.to_string().contains("waits for the center"));
    assert_eq!(
        (rig.stored_spans(), rig.uploads.len()),
        (vec![[0.0, 3600.0]], 2)
    );

    while let Some(queued) = rig.store().queued().unwrap().first() {
        rig.store()
            .mark_delivered(&queued.id, Timestamp::UNIX_EPOCH)
            .unwrap();
        rig.make_room();
    }
    assert_eq!(rig.make_room().unmet, None);
    let uploaded = rig.uploads.iter().try_fold(0.0, |end_s, span| {
        (span.start_s == end_s).then_some(span.end_s)
    });
    let [[first_s, last_s]] = rig.stored_spans().try_into().unwrap();
    assert!(0.0 < first_s && first_s <= uploaded.unwrap() && last_s == 3600.0);
}

#[test]
fn a_lower_quota_shrinks_the_file_at_the_cost_of_earlier_sessions() {
    let mut rig = Rig::new(TempDir::new().unwrap(), None, false);
    rig.record(100, Rhythm::Normal);
    drop(rig.recorder);
    let mut rig = Rig::new(rig.folder, Some(MAX_BYTES), false);
    assert!(rig.bytes() > MAX_BYTES);
    rig.record(12, Rhythm::Normal);
    assert!(rig.bytes() <= MAX_BYTES, "{}", rig.bytes());
    assert_eq!(rig.stored_spans(), [[0.0, 720.0]]);
}

#[test]
fn a_minute_around_reviews_and_diary_entries_stays_and_what_goes_is_no_gap() {
    let mut rig = Rig::new(TempDir::new().unwrap(), Some(MAX_BYTES), false);
    rig.record(4, Rhythm::Normal);
    rig.record(1, Rhythm::Normal);
    rig.record(4, Rhythm::Normal);
    rig.record(1, Rhythm::Bigeminy);
    let (mut store, session) = (rig.store(), rig.recorder.session());
    for episode in [4, 9] {
        store
            .add_review(session, episode, &review(None, "look"))
            .unwrap();
    }
    store.add_diary(session, &entry(890, "dizzy")).unwrap();
    rig.record(70, Rhythm::Normal);

    let thinned_s = store.session(session).unwrap().thinned_s;
    let kept = [
        [180.0, 360.0],
        [480.0, 660.0],
        [830.0, 950.0],
        [thinned_s, 4800.0],
    ];
    assert_eq!(rig.stored_spans(), kept);
    assert_eq!(store.gaps(session).unwrap(), []);
    let view = store.view(session, span(0.0, 4800.0), 100).unwrap();
    assert!(matches!(view, View::Envelope(columns) if columns.iter().all(Option::is_some)));
}
