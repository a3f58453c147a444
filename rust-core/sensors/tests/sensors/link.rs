//! Starting, stopping and failing.

use std::time::Duration;

use proptest::{prelude::*, test_runner::RngSeed};
use sinode_sensors::*;

use crate::{bench::*, movesense as gsp};

fn two_seconds() -> Bench {
    Bench::new(vec![0.0; 260], 130.0)
}

fn failure(error: RadioError) -> Option<RadioEvent> {
    Some(RadioEvent::Failed { error })
}

fn busy() -> RadioError {
    RadioError::Other {
        reason: "busy".into(),
    }
}

fn assert_gave_up(bench: &Bench, fault: SensorFault) {
    assert_eq!(bench.faults, [fault]);
    assert_eq!(bench.sensor.status(), SensorStatus::Lost);
    assert_eq!(bench.requests.last(), Some(&RadioRequest::Disconnect));
}

#[test]
fn ecg_is_started_after_the_mtu_and_both_subscriptions() {
    let requests = two_seconds().run().requests;
    let subscribe = |characteristic, indications| RadioRequest::Subscribe {
        characteristic,
        indications,
    };
    assert_eq!(
        requests[..2],
        [RadioRequest::Connect, RadioRequest::RequestMtu { mtu: 512 }]
    );
    assert_eq!(
        requests[requests.len() - 4..],
        [
            subscribe(CONTROL_POINT, true),
            subscribe(DATA, false),
            command("02 00 00 01 82 00 01 01 0E 00"),
            command("02 02 00 01 19 00 01 01 10 00 02 01 08 00")
        ]
    );
}

#[test]
fn no_request_is_made_until_the_one_before_is_answered() {
    let mut bench = two_seconds();
    let mut answers = 0;
    while let Some((_, event)) = bench.strap.next_event() {
        // Neither of these answers anything.
        bench.hand_in(
            0.0,
            RadioEvent::Written {
                characteristic: DATA,
            },
        );
        bench.hand_in(0.0, notification(CONTROL_POINT, hex("F0 01 00 00 00")));
        assert!(bench.requests.len() <= answers + 1);
        answers += 1;
        bench.hand_in(0.0, event);
    }
    assert_eq!(bench.sensor.status(), SensorStatus::Streaming);
}

#[test]
fn the_device_and_its_battery_are_known_before_it_streams() {
    use SensorOutput::{Battery, Device, Status};
    let others = two_seconds().run().others;
    let [
        Status(SensorStatus::Connecting),
        Status(SensorStatus::Starting),
        Device(device),
        Battery { percent: 100 },
        Status(SensorStatus::Streaming),
        ..,
    ] = &others[..]
    else {
        panic!("{others:?}");
    };
    assert_eq!(device.manufacturer.as_deref(), Some("Polar Electro Oy"));
    assert_eq!(device.model.as_deref(), Some("H10 (simulated)"));
    assert_eq!(device.firmware.as_deref(), Some("3.2.0"));
    assert_eq!(device.id.as_ref().map(String::len), Some(8));
}

#[test]
fn failed_reads_and_a_failed_mtu_request_do_not_prevent_ecg() {
    let bench = two_seconds().run_through(|event| match event {
        RadioEvent::Read { .. } | RadioEvent::MtuChanged { .. } => failure(busy()),
        event => Some(event),
    });
    assert_eq!((bench.signal().len(), bench.faults), (260, vec![]));
}

#[test]
fn stopping_ends_the_stream_before_the_link() {
    let mut bench = two_seconds().run();
    bench.requests.clear();
    bench.stop();
    let bench = bench.run();
    assert_eq!(
        bench.requests,
        [command("03 00"), command("03 02"), RadioRequest::Disconnect]
    );
    assert_eq!(
        (bench.sensor.status(), bench.faults),
        (SensorStatus::Stopped, vec![])
    );
}

#[test]
fn stopping_at_any_point_of_the_start_up_ends_disconnected_with_no_fault() {
    for events in 0..16 {
        let mut bench = Bench::new(vec![0.0; 1300], 130.0);
        for _ in 0..events {
            let (_, event) = bench.strap.next_event().unwrap();
            bench.hand_in(0.0, event);
        }
        bench.stop();
        let bench = bench.run();
        assert_eq!(bench.requests.last(), Some(&RadioRequest::Disconnect));
        assert_eq!(
            (bench.sensor.status(), bench.faults),
            (SensorStatus::Stopped, vec![])
        );
    }
}

#[test]
fn a_sensor_without_ecg_is_refused() {
    let bench = two_seconds().run_through(|mut event| {
        if let RadioEvent::Connected {
            characteristics,
            name,
            ..
        } = &mut event
        {
            characteristics.clear();
            *name = None;
        }
        Some(event)
    });
    assert_gave_up(&bench, SensorFault::NoEcg);
    assert!(bench.faults[0].is_wrong_sensor());
}

#[test]
fn a_start_that_needs_pairing_says_so() {
    let bench = two_seconds().run_through(|event| match event {
        RadioEvent::Written { .. } => failure(RadioError::NotPaired),
        event => Some(event),
    });
    assert_gave_up(&bench, SensorFault::NotPaired);
}

#[test]
fn a_failed_connection_can_be_tried_again_at_once() {
    let mut bench = two_seconds();
    bench.strap.next_event();
    bench.hand_in(0.0, RadioEvent::Failed { error: busy() });
    assert_gave_up(
        &bench,
        SensorFault::Radio {
            reason: "busy".into(),
        },
    );

    bench.start();
    let bench = bench.run();
    assert_eq!((bench.signal().len(), bench.faults.len()), (260, 1));
}

#[test]
fn refusals_and_an_unprompted_end_are_faults() {
    for (indication, fault) in [
        ("F0 02 00 C8 00", SensorFault::Refused { status: 200 }),
        ("F0 02 00 0A", SensorFault::MtuTooSmall),
        ("01 02 00", SensorFault::StreamEnded),
    ] {
        let mut bench = Bench::waiting();
        bench.hand_in(0.0, notification(CONTROL_POINT, hex(indication)));
        assert_gave_up(&bench, fault);
    }
}

#[test]
fn undecodable_frames_are_reported_once_and_never_read_as_signal() {
    let frame = |text: &str| notification(DATA, hex(&text.replace("time", "EA1CACCC99435208")));
    for bad in [
        "",
        "00 01",
        "00 time 00",
        "00 time 00 680000 58",
        "00 time 01 680000",
        "00 time 80 680000",
    ] {
        let mut bench = Bench::waiting();
        // The first is the accelerometer's, and no fault.
        for text in [
            "02 time 01 45FFE4FFB503",
            bad,
            bad,
            "00 time 00 680000 FEFFFF 000080",
        ] {
            bench.hand_in(0.0, frame(text));
        }
        assert_eq!(bench.faults, [SensorFault::BadPacket], "{bad}");
        assert_eq!(bench.signal(), [104.0, -2.0, -8_388_608.0], "{bad}");
    }
}

fn any_event() -> impl Strategy<Value = RadioEvent> {
    let bytes = || prop::collection::vec(any::<u8>(), 0..24);
    let time_ns = prop_oneof![any::<u64>(), 0..2_000_000_000u64];
    let frame = |(time_ns, count): (u64, usize)| {
        notification(
            DATA,
            [&[0][..], &time_ns.to_le_bytes(), &vec![0; 1 + 3 * count]].concat(),
        )
    };
    prop_oneof![
        6 => (time_ns, 0..80usize).prop_map(frame),
        1 => bytes().prop_map(|bytes| notification(DATA, bytes)),
        1 => bytes().prop_map(|bytes| notification(CONTROL_POINT, bytes)),
        6 => (1..4u8, 0x63..0x68u8, prop_oneof![bytes(), prop::collection::vec(any::<u8>(), 68)])
            .prop_map(|(kind, reference, body)| notification(gsp::NOTIFICATIONS, [&[kind, reference], &body[..]].concat())),
        1 => bytes().prop_map(|bytes| notification(gsp::NOTIFICATIONS, bytes)),
        1 => prop::collection::vec(any::<u8>(), 8..40)
            .prop_map(|bytes| notification(DATA, [&[2], &bytes[..8], &[1], &bytes[8..]].concat())),
        2 => Just(RadioEvent::Connected { name: None, characteristics: vec![gsp::COMMANDS, gsp::NOTIFICATIONS], mtu: 0 }),
        1 => Just(RadioEvent::Disconnected),
        1 => Just(RadioEvent::Failed { error: busy() }),
        2 => Just(RadioEvent::Connected { name: None, characteristics: vec![CONTROL_POINT, DATA], mtu: 0 }),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn whatever_the_radio_says_packets_follow_one_another(
        events in prop::collection::vec((prop_oneof![9 => 0..2000u64, 1 => 0..1u64 << 34], any_event()), 0..80),
    ) {
        let mut bench = Bench::waiting();
        let mut now = Duration::ZERO;
        for (waited_ms, event) in events {
            now += Duration::from_millis(waited_ms);
            bench.call(|sensor| sensor.handle(now, event));
            bench.call(|sensor| sensor.tick(now));
            // It never gives up, and never asks for a busy loop.
            prop_assert!(bench.sensor.deadline().is_some_and(|deadline| deadline > now));
        }
        prop_assert!(bench.motion().iter().all(|level| level.is_finite()));
        let mut end_s = 0.0;
        for samples in &bench.samples {
            prop_assert!(samples.gap_s >= 0.0 && !samples.counts.is_empty());
            prop_assert!((samples.rate_hz / samples.nominal_rate_hz - 1.0).abs() < 0.1);
            prop_assert_eq!(samples.start_s, end_s + samples.gap_s);
            end_s = samples.end_s();
        }
    }
}
