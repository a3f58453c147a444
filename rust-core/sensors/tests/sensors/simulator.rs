//! The simulated H10: its bytes, and what it does to a signal.

use std::f64::consts::TAU;

use sinode_sensors::*;

use crate::bench::*;

fn sine(hz: f64, microvolts: f64, rate_hz: f64) -> Vec<f32> {
    let sample = |index| (microvolts * (TAU * hz * f64::from(index) / rate_hz).sin()) as f32;
    (0..(14.0 * rate_hz) as u32).map(sample).collect()
}

fn measure(source: Vec<f32>, rate_hz: f64) -> Vec<f32> {
    Bench::new(source, rate_hz).run().signal()
}

fn gain(hz: f64, rate_hz: f64) -> f32 {
    let settled = &measure(sine(hz, 5000.0, rate_hz), rate_hz)[390..1690];
    (2.0 * settled.iter().map(|value| value * value).sum::<f32>() / 1300.0).sqrt() / 5000.0
}

#[test]
fn its_control_point_answers_in_the_captured_bytes() {
    let mut strap = SimulatedH10::new(std::iter::empty(), 130.0, 1).unwrap();
    let mut last_event = |request| {
        strap.request(request);
        std::iter::from_fn(|| strap.next_event()).last().unwrap().1
    };
    let reply = |text| notification(CONTROL_POINT, hex(text));
    assert!(matches!(
        last_event(command("01 00")),
        RadioEvent::Failed { .. }
    ));
    last_event(RadioRequest::Connect);
    last_event(RadioRequest::Subscribe {
        characteristic: CONTROL_POINT,
        indications: true,
    });
    assert_eq!(last_event(command("01 00")), reply("F0 01 00 0A"));
    assert_eq!(
        last_event(RadioRequest::RequestMtu { mtu: 256 }),
        RadioEvent::MtuChanged { mtu: 232 }
    );
    for (written, indicated) in [
        ("01 00", "F0 01 00 00 00 00 01 82 00 01 01 0E 00"),
        ("02 00", "F0 02 00 05 00"),
        ("02 00 00 01 82 00 01 01 0E 00", "F0 02 00 00 00 00"),
        ("02 00 00 01 82 00 01 01 0E 00", "F0 02 00 06 00"),
        ("03 00", "F0 03 00 00 00"),
    ] {
        assert_eq!(last_event(command(written)), reply(indicated));
    }
}

#[test]
fn frames_hold_73_samples_and_come_at_the_time_of_their_end() {
    let mut bench = Bench::new(vec![0.0; 3600], 360.0);
    let mut frames = Vec::new();
    while let Some((now, event)) = bench.strap.next_event() {
        if let RadioEvent::Notification {
            characteristic: DATA,
            bytes,
        } = &event
            && bytes[0] == 0
        {
            assert!(!bench.strap.is_finished());
            frames.push((now.as_millis(), bytes.len()));
        }
        bench.call(|sensor| sensor.handle(now, event));
    }
    assert_eq!(frames[..2], [(561, 229), (1123, 229)]);
    assert_eq!(frames[17..], [(10_000, 10 + 3 * (1300 - 17 * 73))]);
    assert!(bench.strap.is_finished());
}

#[test]
fn it_passes_point_seven_to_forty_hertz_from_any_rate() {
    for rate_hz in [100.0, 128.0, 130.0, 257.3, 360.0, 1000.0] {
        for (hz, expected) in [(0.7, 0.707), (5.0, 0.99), (20.0, 1.0), (40.0, 0.707)] {
            let gain = gain(hz, rate_hz);
            assert!(
                (gain - expected).abs() < 0.03,
                "{hz} Hz of {rate_hz}: {gain}"
            );
        }
    }
}

#[test]
fn nothing_aliases() {
    for (hz, rate_hz) in [
        (66.0, 250.0),
        (120.0, 360.0),
        (125.0, 1000.0),
        (395.0, 1000.0),
    ] {
        assert!(gain(hz, rate_hz) < 0.001, "{hz} Hz of {rate_hz}");
    }
}

#[test]
fn a_peak_keeps_its_time_and_an_offset_is_no_step() {
    for rate_hz in [100, 360, 1000] {
        let mut source = vec![-5000.0; 61 * rate_hz];
        source[60 * rate_hz] = 0.0;
        let signal = measure(source, rate_hz as f64);
        let peak = (0..signal.len()).max_by_key(|&at| signal[at] as i32);
        assert_eq!((peak, signal.len()), (Some(60 * 130), 61 * 130));
        assert!(signal[..59 * 130].iter().all(|&value| value == 0.0));
    }
}

#[test]
fn values_come_in_the_converters_steps_and_clip_at_its_rail() {
    let mut small: Vec<i32> = measure(sine(3.1, 21.0, 360.0), 360.0)[390..1690]
        .iter()
        .map(|value| value.abs() as i32)
        .collect();
    small.sort();
    small.dedup();
    assert_eq!(small, [0, 2, 4, 6, 9, 11, 13, 15, 18, 20]);

    let huge = measure(sine(3.0, 1e38, 360.0), 360.0).into_iter();
    assert_eq!(huge.map(f32::abs).reduce(f32::max), Some(18_697.0));
}

#[test]
fn a_few_missing_samples_cost_no_frame() {
    let mut source = sine(5.0, 1000.0, 250.0);
    source
        .iter_mut()
        .step_by(41)
        .for_each(|value| *value = f32::NAN);
    source[1000..1020].fill(f32::NAN);
    let signal = measure(source, 250.0);
    assert_eq!(signal.len(), 14 * 130);
    assert!(signal.iter().all(|value| value.abs() < 1700.0));
}

#[test]
fn a_missing_stretch_becomes_a_gap_in_its_place() {
    for (from_s, to_s) in [(0, 3), (4, 9)] {
        let mut source = sine(5.0, 1000.0, 250.0);
        source[from_s * 250..to_s * 250].fill(f32::NAN);
        let signal = measure(source, 250.0);
        let first = signal.iter().position(|value| value.is_nan()).unwrap();
        let last = signal.iter().rposition(|value| value.is_nan()).unwrap();
        assert!(first.abs_diff(from_s * 130) <= 37 && last.abs_diff(to_s * 130) <= 37);
        assert_eq!(signal.len(), 14 * 130);
    }
}

#[test]
fn a_rate_outside_the_limits_is_refused() {
    for rate_hz in [99.0, 20_001.0, 0.0, f64::NAN] {
        let error = SimulatedH10::new(std::iter::empty(), rate_hz, 1)
            .err()
            .unwrap();
        assert!(error.to_string().contains("must be from 100 to 20000"));
    }
}
