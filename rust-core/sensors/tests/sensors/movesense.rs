//! The Movesense, in both dialects.

use sinode_sensors::*;

use crate::bench::*;

pub const COMMANDS: Characteristic = gsp(0x34800001_7185_4d5d_b431_630e7050e8f0);
pub const NOTIFICATIONS: Characteristic = gsp(0x34800002_7185_4d5d_b431_630e7050e8f0);

const fn gsp(uuid: u128) -> Characteristic {
    Characteristic {
        service: Uuid::from_u128(0x34802252_7185_4d5d_b431_630e7050e8f0),
        uuid: Uuid::from_u128(uuid),
    }
}

fn write(text: &str) -> RadioRequest {
    RadioRequest::Write {
        characteristic: COMMANDS,
        bytes: hex(text),
    }
}

fn play(scenario: &str, duration_s: u32) -> Bench {
    Bench::scenario(&format!("sensor = 'movesense'\n{scenario}"), duration_s).play()
}

#[test]
fn both_dialects_stream_at_every_rate() {
    for dialect in ["movesense", "movesense_sample_app"] {
        for rate_hz in [125, 128, 200, 250, 256, 500, 512] {
            let sensor = Sensor::new().with_movesense_rate(rate_hz).unwrap();
            let bench = Bench::of(sensor, strap(&format!("sensor = '{dialect}'"), 8)).play();
            assert!(
                bench
                    .samples
                    .iter()
                    .all(|samples| samples.rate_hz == f64::from(rate_hz))
            );
            let signal: Vec<_> = bench.samples.iter().flat_map(Samples::microvolts).collect();
            assert_eq!(signal.len(), usize::from(rate_hz) * 8 / 16 * 16);
            assert_near(
                signal[500..].iter().copied().fold(0.0, f32::max).into(),
                995.0,
                15.0,
            );
            assert_eq!((bench.gaps_s(), bench.faults), (vec![], vec![]));
        }
    }
    assert!(Sensor::new().with_movesense_rate(130).is_err());
}

#[test]
fn its_commands_are_the_documented_bytes_and_counts_have_the_measured_scale() {
    let sensor = Sensor::new().with_movesense_rate(125).unwrap();
    let mut bench = Bench::of(sensor, strap("sensor = 'movesense'", 0)).run();
    assert_eq!(
        bench.requests.last(),
        Some(&write("01 64 2F 4D 65 61 73 2F 45 43 47 2F 31 32 35 00"))
    );
    // A real unit gave these counts and microvolts for the same samples.
    let counts = [20_835i32, 20_488, 20_147, 19_833].repeat(4);
    let body: Vec<u8> = counts
        .iter()
        .flat_map(|count| count.to_le_bytes())
        .collect();
    bench.hand_in(
        0.128,
        notification(NOTIFICATIONS, [hex("02 64 C3 06 02 00"), body].concat()),
    );
    for (value, expected) in bench.samples[0]
        .microvolts()
        .into_iter()
        .zip([7948.0, 7816.0, 7685.0, 7566.0])
    {
        assert_near(value.into(), expected, 0.6);
    }
    bench.stop();
    assert!(bench.run().requests.contains(&write("02 64")));
}

#[test]
fn a_refused_rate_is_followed_by_the_others() {
    let bench = play("ecg_rates_hz = [256]", 2);
    assert_eq!((bench.samples[0].rate_hz, bench.faults), (256.0, vec![]));
    assert_eq!(
        play("ecg_rates_hz = []", 2).faults,
        [SensorFault::Refused { status: 501 }]
    );
}

#[test]
fn one_that_is_out_of_requests_is_rebooted() {
    let bench = play("event = [{ kind = 'out_of_requests' }]", 15);
    assert_eq!(bench.faults[0], SensorFault::Stuck);
    assert!(bench.requests.contains(&write("07 67 05")));
    assert_eq!(bench.sensor.status(), SensorStatus::Streaming);
}

#[test]
fn the_sample_apps_big_endian_refusal_is_understood() {
    let mut bench = Bench::scenario("sensor = 'movesense_sample_app'", 0).run();
    for _ in 0..2 {
        bench.hand_in(0.0, notification(NOTIFICATIONS, hex("01 64 01 FB")));
    }
    assert_eq!(bench.faults, [SensorFault::Refused { status: 507 }]);
}

#[test]
fn a_subscription_that_fails_in_silence_is_made_again() {
    let bench = play("event = [{ kind = 'subscribe_ignored', for_s = 10 }]", 50);
    assert_eq!(
        (bench.sensor.status(), bench.faults),
        (SensorStatus::Streaming, vec![SensorFault::Silent])
    );
}

#[test]
fn a_timestamp_that_wraps_and_a_packet_that_is_split_change_nothing() {
    let plain = play("", 10).samples;
    assert_eq!(play("clock_start_s = 4294962", 10).samples, plain);
    assert_eq!(
        play("event = [{ kind = 'split_packets' }]", 10).samples,
        plain
    );
}

#[test]
fn half_packets_and_an_overflow_become_gaps() {
    for (kind, for_s) in [
        ("missing_continuation", 2.0),
        ("orphan_continuation", 2.0),
        ("fifo_overflow", 0.04),
    ] {
        let bench = play(
            &format!("event = [{{ kind = '{kind}', at_s = 3.01, for_s = {for_s} }}]"),
            10,
        );
        let [(start_s, length_s)] = bench.gaps_s()[..] else {
            panic!("{kind}: {:?}", bench.gaps_s())
        };
        assert_near(start_s, 3.0, 0.01);
        assert_near(length_s, for_s, 0.01);
        bench.assert_on_time();
    }
}
