//! Partial records, studies and files join into the whole.

use jiff::SignedDuration;
use sinode_ecg::{Beat, BeatType, Rhythm, RiskGroup, Strip};
use sinode_formats::{
    FileError, Recording,
    ecgaware::{self, Channel, Diagnosis, Purpose, Record, Study},
};

use super::{lines, open};
use crate::xml_support::{marks, samples};

/// Samples that are their own numbers from `first` on, with a beat on the tenth.
fn part(start_s: f64, rate_hz: f64, first: u32, count: u32) -> Study {
    let strip = Strip {
        start_s,
        rate_hz,
        microvolts: (first..first + count).map(|n| n as f32).collect(),
    };
    let beat = Beat::new(start_s + 10.0 / rate_hz, BeatType::Normal);
    let mut record = Record::default();
    record.session.started_at = Some("2026-03-01T09:00:00Z".parse().unwrap());
    record.channels.push(Channel::new("ECG", strip, vec![beat]));
    let mut study = Study::with_purpose("s", Purpose::Stream, record);
    study.patient.id = Some("P-1".into());
    study
}

/// Joined as studies, as files, and as the records of one file.
fn each_way(studies: &[Study]) -> [Result<Recording, FileError>; 3] {
    let mut one = studies[0].clone();
    one.records = studies.iter().flat_map(|s| s.records.clone()).collect();
    [
        ecgaware::to_recording("stream", studies.to_vec()),
        Recording::join(studies.iter().map(|study| open(&ecgaware::write(study)))),
        open(&ecgaware::write(&one)),
    ]
}

#[test]
fn parts_in_any_order_with_overlaps_and_gaps_are_placed_by_their_times() {
    let mut late = part(0.0, 10.0, 900, 300);
    let started_at = late.records[0].session.started_at.as_mut().unwrap();
    *started_at += SignedDuration::from_secs(150);
    let parts = [
        part(90.0, 10.0, 300, 300),
        late,
        part(60.0, 10.0, 0, 300),
        part(90.0, 10.0, 300, 100),
        part(115.0, 10.0, 550, 100),
    ];
    let expected = (0..1200).map(|n| (!(650..900).contains(&n)).then_some(n as f32));
    for whole in each_way(&parts).map(Result::unwrap) {
        assert_eq!(samples(&whole, 0), Vec::from_iter(expected.clone()));
        let start = whole.details.start.instant().unwrap();
        assert_eq!(start.to_string(), "2026-03-01T09:01:00Z");
        let beats = marks(&whole.tiers[0]).into_iter().map(|m| m.start_s);
        assert_eq!(Vec::from_iter(beats), [1.0, 31.0, 56.0, 91.0]);
        assert!(whole.warnings()[0].contains("overlap by 15.000 s"));
    }
}

#[test]
fn a_wandering_rate_joins_with_no_sample_lost_and_beats_on_their_samples() {
    let (mut parts, mut start_s) = (Vec::new(), 0.0);
    for index in 0..12 {
        let rate_hz = if index < 6 { 130.05 } else { 130.07 };
        parts.push(part(start_s, rate_hz, index * 3902, 3902));
        start_s += 3902.0 / rate_hz;
    }
    for whole in each_way(&parts).map(Result::unwrap) {
        let rate_hz = whole.leads()[0].rate_hz;
        assert!((whole.duration_s() - start_s).abs() < 1e-3, "{rate_hz}");
        assert!(
            samples(&whole, 0)
                .into_iter()
                .eq((0..12 * 3902).map(|n| Some(n as f32)))
        );
        let beats = marks(&whole.tiers[0]).into_iter();
        let numbers = beats.map(|beat| (beat.start_s * rate_hz).round() as u32);
        assert!(numbers.eq((0..12).map(|index| index * 3902 + 10)));
        assert_eq!(whole.warnings(), [""; 0]);
    }
}

#[test]
fn an_episode_over_several_studies_is_one_mark_and_only_alarms_are_alarms() {
    let mut parts = [part(0.0, 10.0, 0, 300), part(30.0, 10.0, 300, 300)];
    for (study, (bpm, end_s)) in parts.iter_mut().zip([(60.0, None), (80.0, Some(40.0))]) {
        let mut found = Diagnosis::new(Rhythm::Asystole, RiskGroup::Critical, 20.0, "no beat");
        found.end_s = end_s;
        let record = &mut study.records[0];
        (record.report.diagnoses, record.report.heart_rate_bpm) = (vec![found], Some(bpm));
        record.session.alarm.raised = end_s.is_none();
        record.session.alarm.times = Vec::from_iter(record.session.wall_time(bpm - 36.0));
    }
    for whole in each_way(&parts).map(Result::unwrap) {
        assert_eq!(
            lines(&whole.tiers[0])[1..3],
            ["(ASYS 20 -1 40 None no beat", "N 31 -1 -1 Some(0) "]
        );
        assert_eq!(whole.details.alarms_s, [24.0]);
        let [report] = &whole.details.reports[..] else {
            panic!("not one report");
        };
        assert_eq!(
            (report.heart_rate_bpm, report.diagnoses.len()),
            (Some(70.0), 1)
        );
    }
}

#[test]
fn other_rates_unknown_starts_and_other_patients_are_refused() {
    let first = part(0.0, 130.0, 0, 20);
    let refusal = |result: Result<Recording, FileError>| result.err().unwrap().to_string();
    for message in each_way(&[first.clone(), part(30.0, 128.0, 0, 20)]).map(refusal) {
        assert!(
            message.contains("128 Hz") && message.contains("130 Hz"),
            "{message}"
        );
    }
    let mut timeless = first.clone();
    (timeless.time, timeless.records[0].session.started_at) = (None, None);
    for other in [first.clone(), timeless.clone()] {
        for message in each_way(&[timeless.clone(), other]).map(refusal) {
            assert!(message.contains("start"), "{message}");
        }
    }
    let mut other = part(30.0, 130.0, 0, 20);
    other.patient.id = Some("P-2".into());
    for result in each_way(&[first, other]).into_iter().take(2) {
        let message = refusal(result);
        assert!(message.contains("another patient") && !message.contains("P-2"));
    }
}
