//! Lets a simulated sensor talk to the real state machine, and spoils its bytes as the input says.
#![allow(clippy::unwrap_used, reason = "a fuzz target reports by panicking")]

use sinode_sensors::{RadioEvent, Scenario, Sensor, SensorOutput};

const SCENARIOS: [&str; 3] = [
    "sensor = 'polar_h10'",
    "sensor = 'movesense'",
    "sensor = 'movesense_sample_app'",
];
const MOST_EVENTS: usize = 300;

pub fn spoil(mut input: &[u8]) {
    let scenario = SCENARIOS[usize::from(byte(&mut input)) % SCENARIOS.len()];
    let scenario: Scenario = scenario.parse().unwrap();
    let signal = (0..600).map(|index| (index % 50 * 20) as f32);
    let mut strap = scenario.build(signal, 130.0, 1).unwrap();
    let mut sensor = Sensor::new();
    let mut outputs = sensor.start(strap.now());
    let mut end_s = 0.0;
    for _ in 0..MOST_EVENTS {
        for output in outputs {
            match output {
                SensorOutput::Request(request) => strap.request(request),
                SensorOutput::Samples(samples) => {
                    assert!(samples.start_s >= end_s && samples.end_s().is_finite());
                    end_s = samples.end_s();
                }
                _ => {}
            }
        }
        let Some((now, mut event)) = strap.next_event().filter(|_| !input.is_empty()) else {
            return;
        };
        if let RadioEvent::Notification { bytes, .. } | RadioEvent::Read { bytes, .. } = &mut event
        {
            edit(bytes, &mut input);
        }
        outputs = sensor.handle(now, event);
        outputs.extend(sensor.tick(now));
    }
}

/// Leaves a packet alone, cuts it, or overwrites a stretch of it, perhaps past its end.
fn edit(packet: &mut Vec<u8>, input: &mut &[u8]) {
    match byte(input) % 4 {
        0 => packet.truncate(byte(input).into()),
        1 => {
            let start = usize::from(byte(input)).min(packet.len());
            let count = usize::from(byte(input));
            let end = (start + count).min(packet.len());
            packet.splice(start..end, (0..count).map(|_| byte(input)));
        }
        _ => {}
    }
}

fn byte(input: &mut &[u8]) -> u8 {
    input.split_off_first().copied().unwrap_or(u8::MAX)
}
