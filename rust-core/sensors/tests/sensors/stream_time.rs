//! Where frames land in stream time.

use sinode_sensors::{RadioEvent, SensorFault};

use crate::bench::*;

const FRAME_S: f64 = 73.0 / 130.0;

fn frame(sensor_s: f64) -> RadioEvent {
    let time = ((sensor_s * 1e9) as u64).to_le_bytes();
    notification(DATA, [&[0][..], &time, &[0; 1 + 73 * 3]].concat())
}

/// The gaps before frames given as (arrival, sensor's time), both counted in frames.
fn gaps(frames: &[(f64, f64)]) -> Vec<u32> {
    let mut bench = Bench::waiting();
    for (arrival, sensor_time) in frames {
        bench.hand_in(arrival * FRAME_S, frame(sensor_time * FRAME_S));
    }
    bench.gaps()
}

#[test]
fn a_late_frame_is_no_gap_but_a_lost_one_is() {
    assert_eq!(
        gaps(&[(1.0, 1.0), (50.0, 2.0), (50.0, 3.0), (50.0, 6.0)]),
        [0, 0, 0, 146]
    );
}

#[test]
fn a_sensor_five_percent_off_its_rate_shows_only_true_gaps() {
    for pace in [0.95, 1.05] {
        let frames = [1.0, 2.0, 3.0, 14.0].map(|index| (index * pace, index * pace));
        assert_eq!(gaps(&frames), [0, 0, 0, 730]);
    }
}

#[test]
fn a_repeated_frame_counts_once() {
    assert_eq!(gaps(&[(1.0, 1.0), (1.1, 1.0), (2.0, 2.0)]), [0, 0]);
}

#[test]
fn a_jump_of_the_sensors_clock_is_a_break_but_invents_no_time() {
    for jumped in [5.0, 1e9] {
        let frames = [(1.0, 900.0), (2.0, jumped), (3.0, jumped + 1.0)];
        assert_eq!(gaps(&frames), [0, 1, 0]);
    }
}

#[test]
fn one_wrong_timestamp_invents_no_time() {
    for wrong in [899.5, 5.0, 1e9] {
        let frames = [(1.0, 900.0), (2.0, wrong), (3.0, 902.0), (4.0, 903.0)];
        assert_eq!(gaps(&frames), [0, 1, 0, 0]);
    }
}

#[test]
fn frames_that_are_sent_again_later_count_once() {
    let frames = [
        (1.0, 1.0),
        (2.0, 2.0),
        (3.0, 3.0),
        (3.1, 1.0),
        (3.2, 2.0),
        (4.0, 4.0),
    ];
    assert_eq!(gaps(&frames), [0; 4]);
}

#[test]
fn a_day_of_drift_between_the_two_clocks_does_not_add_up() {
    for drift in [-50e-6, 50e-6] {
        let mut bench = Bench::waiting();
        let mut now_s = 0.0;
        while now_s < 86_400.0 {
            now_s += 73.0 / 130.2;
            bench.samples.clear();
            bench.hand_in(now_s, frame(now_s * (1.0 + drift)));
            assert_eq!(bench.samples[0].gap_s, 0.0);
            assert_near(bench.samples[0].end_s(), now_s, 0.15);
        }
    }
}

#[test]
fn a_backlog_from_a_sleeping_phone_is_neither_gap_nor_fault() {
    let mut bench = Bench::waiting();
    for index in 1..400 {
        let measured_s = f64::from(index) * FRAME_S;
        bench.hand_in(
            if index == 1 {
                measured_s
            } else {
                measured_s.max(180.0)
            },
            frame(measured_s),
        );
    }
    assert_eq!((bench.gaps_s(), bench.faults), (vec![], vec![]));
}

#[test]
fn a_stream_that_starts_late_starts_with_a_gap() {
    assert_eq!(gaps(&[(1.5, 1.0)]), [0]);
    assert_eq!(gaps(&[(51.0, 1.0)]), [50 * 73]);
}

#[test]
fn stream_time_runs_on_across_a_reconnection() {
    let mut bench = Bench::waiting();
    bench.hand_in(FRAME_S, frame(500.0));
    bench.hand_in(1.0, RadioEvent::Disconnected);
    bench.start();
    let mut bench = bench.run();
    // By chance the restarted clock seems to follow on.
    bench.hand_in(100.0 + FRAME_S, frame(500.0 + FRAME_S));

    assert_eq!(bench.faults, [SensorFault::LinkLost]);
    assert!((bench.samples[1].start_s - 100.0).abs() < 0.01);
}
