//! Signal at any zoom, gaps, and the heart-rate trend.

use sinode_ecg::{Beat, BeatType, Span};
use sinode_store::{CycleRecord, ErrorKind, SessionId, Store, View};
use tempfile::TempDir;

use crate::{ALWAYS, new_session, recording::cycle, span};

/// 700 s, the last 100 not packed, with one spike at 451 s and three kinds of gap.
fn recorded() -> (TempDir, Store, SessionId) {
    let (folder, mut store, session) = new_session();
    for number in 0..350 {
        let mut samples = Vec::from_iter((0..260).map(|n| (n * 7 % 41 + number * 3 - 500) as f32));
        match number {
            0 | 100..120 | 320 | 348.. => samples.clear(),
            200..205 => samples.fill(f32::NAN),
            225 => samples[130] = 9001.0,
            _ => {}
        }
        let mut cycle = cycle(number as usize, &samples);
        cycle
            .beats
            .push(Beat::new(cycle.end_s - 1.0, BeatType::Normal));
        store.record(session, &cycle).unwrap();
    }
    (folder, store, session)
}

#[test]
fn gaps_are_the_same_before_and_after_packing() {
    let (_folder, mut store, session) = recorded();
    let gaps = [(0, 2), (200, 240), (400, 410), (640, 642), (696, 700)];
    let gaps = gaps.map(|(start, end)| span(start.into(), end.into()));
    assert_eq!(store.gaps(session).unwrap(), gaps);
    store.finish_session(session).unwrap();
    assert_eq!(store.gaps(session).unwrap(), gaps);
}

#[test]
fn an_envelope_holds_every_sample_of_its_column_and_little_more() {
    let (_folder, store, session) = recorded();
    let strips = store.signal(session, ALWAYS).unwrap();
    let samples = strips.iter().flat_map(|strip| {
        let time_s = |index: usize| strip.start_s + index as f64 / strip.rate_hz;
        (strip.microvolts.iter().enumerate()).map(move |(index, &value)| (time_s(index), value))
    });
    let samples = Vec::from_iter(samples.filter(|sample| !sample.1.is_nan()));
    let extremes = |start_s: f64, end_s: f64| {
        let [first, end] = [start_s, end_s].map(|s| samples.partition_point(|at| at.0 < s - 1e-6));
        let values = samples[first..end].iter().map(|sample| sample.1);
        values.clone().reduce(f32::min).zip(values.reduce(f32::max))
    };
    for (span, count, slack_s, slack) in [
        (span(-50.0, 750.0), 800, 0.0, 0.0),
        (span(190.3, 460.1), 777, 0.0, 0.0),
        (span(-50.0, 750.0), 400, 2.0, 20.0),
        (span(33.3, 690.0), 97, 2.0, 20.0),
        (span(0.0, 1e9), 1, 2.0, 20.0),
    ] {
        let View::Envelope(columns) = store.view(session, span, count).unwrap() else {
            panic!("it is zoomed out");
        };
        assert_eq!(columns.len(), count);
        let edge_s = |edge: usize| span.start_s + edge as f64 * span.duration_s() / count as f64;
        for (column, extent) in columns.iter().enumerate() {
            let (start_s, end_s) = (edge_s(column), edge_s(column + 1));
            let given = extent.map(|extent| (extent.min_microvolts, extent.max_microvolts));
            let exact = extremes(start_s, end_s);
            assert_eq!(given.is_some(), exact.is_some(), "{count}: {column}");
            let widest = extremes(start_s - slack_s, end_s + slack_s);
            if let (Some(given), Some(exact), Some(widest)) = (given, exact, widest) {
                assert!(
                    (widest.0 - slack..=exact.0).contains(&given.0),
                    "{count}: {column}"
                );
                assert!(
                    (exact.1..=widest.1 + slack).contains(&given.1),
                    "{count}: {column}"
                );
            }
        }
    }
}

#[test]
fn zoomed_in_there_are_samples_and_beats_and_a_senseless_view_is_refused() {
    let (_folder, store, session) = recorded();
    let close = span(295.0, 305.0);
    let View::Detail { signal, beats } = store.view(session, close, 100).unwrap() else {
        panic!("it is zoomed in");
    };
    assert_eq!(
        (signal[0].start_s, signal[0].microvolts.len()),
        (295.0, 1300)
    );
    assert_eq!((beats[0].time_s, beats.len()), (295.0, 5));
    let (backward, nan) = (span(5.0, 1.0), span(f64::NAN, 1.0));
    for (span, columns) in [
        (close, 0),
        (close, 4097),
        (backward, 9),
        (nan, 9),
        (ALWAYS, 9),
    ] {
        let refused = store.view(session, span, columns).unwrap_err();
        assert_eq!(refused.kind(), ErrorKind::Invalid);
    }
}

#[test]
fn a_trend_has_no_more_points_than_asked_and_keeps_the_extremes() {
    let (_folder, mut store, session) = new_session();
    for minute in 0..10 {
        let mut cycle = CycleRecord::default();
        cycle.end_s = f64::from(minute + 1) * 60.0;
        cycle.heart_rate_bpm = (!(4..8).contains(&minute)).then(|| f64::from(60 + minute));
        store.record(session, &cycle).unwrap();
    }
    let trend = |span: Span, points| {
        let rates = store.trend(session, span, points).unwrap().into_iter();
        Vec::from_iter(rates.map(|r| [r.start_s, r.end_s, r.min_bpm, r.mean_bpm, r.max_bpm]))
    };
    let in_three = [
        [0.0, 240.0, 60.0, 61.5, 63.0],
        [480.0, 600.0, 68.0, 68.5, 69.0],
    ];
    assert_eq!(trend(ALWAYS, 3), in_three);
    assert_eq!(
        trend(span(70.0, 130.0), 1),
        [[60.0, 180.0, 61.0, 61.5, 62.0]]
    );
    assert_eq!(trend(ALWAYS, usize::MAX).len(), 6);
    assert!(trend(span(1e300, f64::INFINITY), 5).is_empty());
    assert_eq!(
        store.trend(session, ALWAYS, 0).unwrap_err().kind(),
        ErrorKind::Invalid
    );
}
