//! Notifications captured from a real H10.

use std::fs;

use crate::bench::*;

fn read(name: &str) -> Option<String> {
    Some(fs::read_to_string(sinode_testkit::data(&format!("formats/ble/{name}"))?).unwrap())
}

/// When a frame ended by the sensor's clock, from the start of the first.
fn measured_s(frame: &[u8], first: &[u8]) -> f64 {
    let time_ns = |frame: &[u8]| u64::from_le_bytes(frame[1..9].try_into().unwrap());
    (time_ns(frame) - time_ns(first)) as f64 / 1e9 + 73.0 / 130.0
}

/// Hands in those of the frames that `arrives` lets through, each at about its time.
fn receive<'a>(frames: impl Iterator<Item = &'a str>, arrives: fn(usize) -> bool) -> Bench {
    let mut bench = Bench::waiting();
    let frames: Vec<_> = frames.map(hex).collect();
    for (index, frame) in frames
        .iter()
        .enumerate()
        .filter(|(index, _)| arrives(*index))
    {
        // The capture has no times of arrival, so the radio's delay is made up: 0 to 0.3 s.
        let delay_s = (index * 7 % 31) as f64 / 100.0;
        bench.hand_in(
            measured_s(frame, &frames[0]) + delay_s,
            notification(DATA, frame.clone()),
        );
    }
    assert_eq!(bench.faults, []);
    bench
}

#[test]
fn real_frames_decode_to_their_listed_values() {
    let Some(table) = read("polar-h10-frames.tsv") else {
        return;
    };
    let rows: Vec<Vec<&str>> = table
        .lines()
        .skip(1)
        .map(|row| row.split('\t').collect())
        .collect();
    let bench = receive(rows.iter().map(|row| row[0]), |_| true);

    assert_eq!(bench.gaps(), [0; 6]);
    for (row, samples) in rows.iter().zip(&bench.samples) {
        let listed: Vec<f32> = row[2]
            .split(' ')
            .map(|value| value.parse().unwrap())
            .collect();
        assert_eq!(samples.microvolts(), listed);
    }
}

#[test]
fn two_real_hours_have_no_gap() {
    let Some(capture) = read("polar-h10-two-hours.hex") else {
        return;
    };
    let bench = receive(capture.lines(), |_| true);

    assert_eq!(bench.samples.len(), 12_355);
    assert!(bench.samples.iter().all(|samples| samples.gap_s == 0.0));
    let counts = || bench.samples.iter().flat_map(|samples| &samples.counts);
    assert_eq!(counts().count(), 12_355 * 73);
    assert_eq!(
        (counts().min(), counts().max()),
        (Some(&-17_773), Some(&18_697))
    );
}

#[test]
fn stream_time_follows_two_real_hours_with_few_changes_of_rate_lost_frames_or_not() {
    let Some(capture) = read("polar-h10-two-hours.hex") else {
        return;
    };
    let frames: Vec<_> = capture.lines().map(hex).collect();
    let lossy = |index| index % 97 != 5 && !(300..320).contains(&index);
    for arrives in [|_| true, lossy] as [fn(usize) -> bool; 2] {
        let bench = receive(capture.lines(), arrives);
        let arrived = (0..frames.len()).filter(|&index| arrives(index));
        let (mut worst_s, mut next) = (0f64, 0);
        for ((index, samples), gap) in arrived.zip(&bench.samples).zip(bench.gaps()) {
            assert_eq!(gap as usize, 73 * (index - next));
            assert_near(samples.rate_hz, 130.045, 0.1);
            worst_s = worst_s.max((samples.end_s() - measured_s(&frames[index], &frames[0])).abs());
            next = index + 1;
        }
        let changes = bench
            .samples
            .chunk_by(|a, b| a.rate_hz == b.rate_hz)
            .count()
            - 1;
        println!("at worst {worst_s:.3} s off, with {changes} changes of rate");
        assert_eq!(next, frames.len());
        assert!(worst_s < 0.15 && changes < 30);
    }
}
