//! Each fault of a scenario, played against the sensor's state machine.

use sinode_sensors::*;

use crate::bench::*;

const SENSORS: [&str; 3] = ["polar_h10", "movesense", "movesense_sample_app"];

fn play(scenario: &str, duration_s: u32) -> Bench {
    Bench::scenario(scenario, duration_s).play()
}

/// The same scenario for every sensor that has ECG.
fn on_each(scenario: &str, duration_s: u32) -> [Bench; 3] {
    SENSORS.map(|sensor| play(&format!("sensor = '{sensor}'\n{scenario}"), duration_s))
}

#[track_caller]
fn assert_one_gap(bench: &Bench, start_s: f64, length_s: f64) {
    let [(start, length)] = bench.gaps_s()[..] else {
        panic!("{:?}", bench.gaps_s())
    };
    assert_near(start, start_s, 0.7);
    assert_near(length, length_s, 0.7);
    bench.assert_on_time();
}

#[test]
fn a_rate_that_is_off_and_wanders_is_tracked_without_a_gap() {
    for percent in [-5.0, 0.2, 5.0] {
        for bench in on_each(
            &format!("rate_error_percent = {percent}\nrate_wander_percent = 0.023"),
            200,
        ) {
            let last = bench.samples.last().unwrap();
            assert_near(
                100.0 * (last.rate_hz / last.nominal_rate_hz - 1.0),
                percent,
                0.15,
            );
            assert_eq!(bench.gaps_s(), []);
            bench.assert_on_time();
        }
    }
}

#[test]
fn lost_frames_are_a_gap_in_their_place() {
    for bench in on_each(
        "event = [{ kind = 'lost_frames', at_s = 5, for_s = 4 }]",
        15,
    ) {
        assert_one_gap(&bench, 5.0, 4.0);
        assert_eq!(bench.faults, []);
    }
}

#[test]
fn repeated_frames_count_once() {
    let once = on_each("", 10);
    for (twice, once) in on_each("event = [{ kind = 'repeated_frames' }]", 10)
        .iter()
        .zip(once)
    {
        assert_eq!(twice.samples, once.samples);
    }
}

#[test]
fn a_step_of_the_sensors_clock_moves_no_sample() {
    for by_s in [-3600, -20, -3, 30, 3600] {
        for bench in on_each(
            &format!("event = [{{ kind = 'clock_step', at_s = 5, by_s = {by_s} }}]"),
            10,
        ) {
            assert_one_gap(&bench, 5.0, 0.0);
        }
    }
}

#[test]
fn a_clock_that_restarts_with_the_sensor_leaves_only_the_gap() {
    for bench in on_each("event = [{ kind = 'clock_reset', at_s = 40 }]", 60) {
        assert_one_gap(&bench, 40.0, 7.0);
    }
}

#[test]
fn stream_time_stays_with_the_clock_over_many_reconnections() {
    let drops: String = (1..30)
        .map(|n| {
            format!(
                "[[event]]\nkind = 'out_of_range'\nat_s = {}\nfor_s = 2.3\n",
                31 * n
            )
        })
        .collect();
    let bench = play(&format!("rate_error_percent = 2\n{drops}"), 940);
    assert!(bench.gaps_s().len() >= 20);
    bench.assert_on_time();
}

#[test]
fn it_reconnects_without_end_backing_off_and_tells_each_fault_once() {
    let bench = play(
        "event = [{ kind = 'out_of_range', at_s = 40, for_s = 1000 }]",
        1070,
    );
    let attempts: Vec<_> = bench
        .connects_s
        .iter()
        .map(|time_s| time_s.round())
        .collect();
    assert_eq!(
        attempts[..8],
        [0.0, 40.0, 41.0, 43.0, 47.0, 55.0, 70.0, 85.0]
    );
    assert!(matches!(
        bench.faults[..],
        [SensorFault::LinkLost, SensorFault::Radio { .. }]
    ));
    assert_one_gap(&bench, 40.0, 1005.0);
}

#[test]
fn a_link_that_is_up_but_silent_is_replaced() {
    for bench in on_each("event = [{ kind = 'stall', at_s = 5 }]", 25) {
        assert_eq!(bench.faults, [SensorFault::Silent]);
        assert_one_gap(&bench, 5.0, 10.0);
    }
}

#[test]
fn acceleration_alone_does_not_pass_for_ecg() {
    let mut frames = 0;
    let bench = Bench::scenario("", 15).play_through(|event| match &event {
        RadioEvent::Notification {
            characteristic: DATA,
            bytes,
        } if bytes[0] == 0 => {
            frames += 1;
            (frames == 1).then_some(event)
        }
        _ => Some(event),
    });
    assert!(!bench.motion().is_empty());
    assert_eq!(bench.faults, [SensorFault::Silent]);
}

#[test]
fn a_first_frame_30_s_late_is_waited_for_but_not_for_ever() {
    for bench in on_each("first_frame_late_s = 30", 40) {
        assert_one_gap(&bench, 0.0, 30.0);
        assert_eq!((bench.faults, bench.connects_s), (vec![], vec![0.0]));
    }
    for bench in on_each("event = [{ kind = 'silent', for_s = 70 }]", 80) {
        assert_one_gap(&bench, 0.0, 70.0);
        assert_eq!(bench.faults, [SensorFault::Silent]);
    }
}

#[test]
fn a_delay_that_passes_is_told_and_costs_no_signal() {
    for bench in on_each(
        "event = [{ kind = 'growing_delay', for_s = 80, s_per_s = 0.5 }]",
        130,
    ) {
        assert_eq!(bench.gaps_s(), []);
        assert_eq!(bench.faults, [SensorFault::Delayed]);
        bench.assert_on_time();
    }
}

#[test]
fn a_delay_that_would_grow_to_minutes_is_cut_short_by_a_new_link() {
    let bench = play(
        "event = [{ kind = 'growing_delay', at_s = 5, for_s = 130, s_per_s = 1 }]",
        150,
    );
    assert_eq!(bench.faults, [SensorFault::Delayed]);
    assert_eq!(bench.gaps_s().len(), 1);
    assert_near(bench.gaps_s()[0].1, 66.0, 2.0);
    bench.assert_on_time();
}

#[test]
fn requests_that_are_never_answered_time_out() {
    let bench = play("event = [{ kind = 'no_answers', for_s = 60 }]", 100);
    let attempts: Vec<_> = bench
        .connects_s
        .iter()
        .map(|time_s| time_s.round())
        .collect();
    assert_eq!(
        (attempts, bench.faults),
        (vec![0.0, 45.0, 90.0], vec![SensorFault::NoAnswer])
    );
    assert!(!bench.samples.is_empty());
}

#[test]
fn stopping_ends_even_if_the_radio_never_answers() {
    let mut bench = Bench::scenario("", 60);
    while bench.samples.is_empty() {
        let (now, event) = bench.strap.next_event().unwrap();
        bench.call(|sensor| sensor.handle(now, event));
    }
    bench.stop();
    let bench = bench.play_through(|_| None);
    assert_eq!(
        (bench.sensor.status(), bench.faults),
        (SensorStatus::Stopped, vec![])
    );
}

#[test]
fn a_stream_that_was_left_running_is_stopped_and_started_again() {
    let bench = play("event = [{ kind = 'already_started' }]", 5);
    assert!(bench.requests.contains(&command("03 00")));
    assert_eq!((bench.signal().len(), bench.faults), (650, vec![]));

    for bench in on_each(
        "stream_outlives_link = true\nevent = [{ kind = 'drop_link', at_s = 5 }]",
        10,
    ) {
        assert_eq!(bench.faults, [SensorFault::LinkLost]);
        bench.assert_on_time();
    }
}

#[test]
fn faults_that_need_the_user_are_told_once_and_tried_until_they_pass() {
    for (kind, fault) in [
        ("already_started_stuck", SensorFault::Refused { status: 6 }),
        ("unpaired", SensorFault::NotPaired),
    ] {
        let bench = play(&format!("event = [{{ kind = '{kind}', for_s = 40 }}]"), 50);
        assert_eq!(
            (bench.sensor.status(), bench.faults),
            (SensorStatus::Streaming, vec![fault])
        );
    }
}

#[test]
fn a_stream_that_the_sensor_ends_is_started_again() {
    let bench = play("event = [{ kind = 'stream_ended', at_s = 5 }]", 10);
    assert_eq!(bench.faults, [SensorFault::StreamEnded]);
    assert_one_gap(&bench, 5.0, 0.5);
}

#[test]
fn the_mtu_sets_the_size_of_a_frame_and_the_default_is_too_small() {
    for (mtu, samples) in [(70, 19), (185, 57)] {
        let bench = play(&format!("mtu = {mtu}"), 5);
        assert_eq!(
            (bench.samples[0].counts.len(), bench.signal().len()),
            (samples, 650)
        );
    }
    for bench in on_each("mtu = 23", 5) {
        assert_eq!(bench.faults.last(), Some(&SensorFault::MtuTooSmall));
        assert_eq!(bench.samples, []);
    }
}

#[test]
fn a_sensor_without_ecg_is_refused_by_name() {
    for (scenario, start, cause) in [
        (
            "sensor = 'heart_rate_only'",
            "Pulse strap ",
            "only a heart rate",
        ),
        ("ecg_service = false", "Polar H10 ", "firmware"),
        (
            "sensor = 'movesense'\necg_service = false",
            "Movesense ",
            "firmware",
        ),
    ] {
        let bench = play(scenario, 40);
        let [fault] = &bench.faults[..] else {
            panic!("{:?}", bench.faults)
        };
        let text = fault.to_string();
        assert!(
            fault.is_wrong_sensor() && text.starts_with(start) && text.contains(cause),
            "{text}"
        );
    }
}

#[test]
fn movement_is_measured_without_gravity() {
    for bench in on_each(
        "event = [{ kind = 'motion', at_s = 10, milli_g = 300 }]",
        20,
    ) {
        let levels = bench.motion();
        assert!((13..=20).contains(&levels.len()));
        assert_near(levels[0], 5.0, 1.0);
        assert_near(*levels.last().unwrap(), 300.0, 5.0);
    }
}

#[test]
fn an_accelerometer_that_refuses_costs_no_ecg() {
    for bench in on_each("event = [{ kind = 'no_accelerometer' }]", 20) {
        bench.assert_on_time();
        assert_eq!(
            (bench.motion(), bench.gaps_s(), bench.faults),
            (vec![], vec![], vec![])
        );
    }
}

#[test]
fn an_accelerometer_whose_start_is_never_confirmed_costs_no_ecg() {
    let mut writes = 0;
    let bench = Bench::scenario("", 60).play_through(|event| {
        let is_write = matches!(event, RadioEvent::Written { .. });
        writes += u32::from(is_write);
        (!is_write || writes == 1).then_some(event)
    });
    assert_eq!(
        (writes, bench.signal().len(), bench.faults),
        (2, 60 * 130, vec![])
    );
}

#[test]
fn an_accelerometer_that_brings_the_link_down_is_left_off() {
    let bench = Bench::scenario("", 60).play_through(|event| match &event {
        RadioEvent::Notification {
            characteristic: DATA,
            bytes,
        } if bytes[0] == 2 => Some(RadioEvent::Disconnected),
        _ => Some(event),
    });
    assert_eq!(bench.connects_s.len(), 3);
    bench.assert_on_time();
}

#[test]
fn a_falling_battery_is_reported() {
    let [h10, movesense, _] = on_each(
        "event = [{ kind = 'battery', at_s = 5, percent = 10 }]",
        605,
    );
    for bench in [h10, movesense] {
        for percent in [100, 10] {
            assert!(bench.others.contains(&SensorOutput::Battery { percent }));
        }
    }
}

#[test]
fn off_the_body_it_streams_on_and_it_may_open_with_a_transient() {
    for (kind, peak) in [("flat", 0.0), ("noisy", 4000.0), ("clipped", 18_697.0)] {
        let signal = play(&format!("event = [{{ kind = 'off_body_{kind}' }}]"), 10).signal();
        assert_eq!(signal.len(), 1300);
        assert_near(signal.into_iter().fold(0.0, f32::max).into(), peak, 50.0);
    }
    let signal = play("opening_transient = true", 10).signal();
    assert!(signal[0] > 11_000.0 && signal[650..].iter().all(|value| value.abs() < 1100.0));
}
