//! Notifications captured from a real H10.

use std::fs;

use crate::bench::*;

fn read(name: &str) -> Option<String> {
    Some(fs::read_to_string(sinode_testkit::data(&format!("formats/ble/{name}"))?).unwrap())
}

/// Hands in those of the frames that `arrives` lets through, each at about its time.
fn receive<'a>(frames: impl Iterator<Item = &'a str>, arrives: fn(usize) -> bool) -> Bench {
    let mut bench = Bench::waiting();
    for (index, frame) in frames.enumerate().filter(|(index, _)| arrives(*index)) {
        bench.hand_in(0.5613 * (index + 1) as f64, notification(DATA, hex(frame)));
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
fn losing_real_frames_moves_no_other_sample() {
    let Some(capture) = read("polar-h10-two-hours.hex") else {
        return;
    };
    let whole = receive(capture.lines(), |_| true).signal();
    let arrives = |index| index % 97 != 5 && !(300..320).contains(&index);
    let holed = receive(capture.lines(), arrives).signal();

    assert_eq!(holed.len(), whole.len());
    for (index, (holed, whole)) in holed.chunks(73).zip(whole.chunks(73)).enumerate() {
        if arrives(index) {
            assert_eq!(holed, whole);
        } else {
            assert!(holed.iter().all(|value| value.is_nan()));
        }
    }
}
