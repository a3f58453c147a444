//! Reading scenario files.

use sinode_sensors::{Scenario, SensorStatus};

use crate::bench::*;

#[test]
fn the_manuals_example_plays_to_its_end() {
    let manual = include_str!("../../../../docs/sensors.md");
    let example = manual
        .split("```toml")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let bench = Bench::scenario(example, 300).play();
    assert_eq!(
        (bench.gaps_s().len(), bench.sensor.status()),
        (3, SensorStatus::Streaming)
    );
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (text, expected) in [
        ("\nmtus = 70", "line 2: unknown field `mtus`"),
        ("sensor = 'h10'", "`polar_h10`"),
        ("mtu = 'big'", "line 1: invalid type"),
        ("mtu = 22", "mtu is 22, but must be from 23 to 517"),
        ("rate_error_percent = nan", "rate_error_percent is NaN"),
        ("ecg_rates_hz = [128]", "only a Movesense"),
        (
            "sensor = 'movesense'\necg_rates_hz = [130]",
            "no ECG at 130 Hz",
        ),
        (
            "[[event]]\nkind = 'silence'",
            "line 2: unknown variant `silence`",
        ),
        ("[[event]]\nat_s = 3", "missing field `kind`"),
        (
            "[[event]]\nkind = 'silent'\nmtu = 70",
            "line 3: unknown field `mtu`",
        ),
        (
            "\n[[event]]\nkind = 'silent'\nat_s = -1",
            "line 2: in this event, at_s is -1",
        ),
        ("[[event]]\nkind = 'silent'\nfor_s = inf", "for_s is inf"),
        ("[[event]]\nkind = 'battery'", "needs `percent`"),
        (
            "[[event]]\nkind = 'silent'\npercent = 3",
            "takes no `percent`",
        ),
        ("[[event]]\nkind = 'drop_link'\nfor_s = 3", "remove `for_s`"),
        (
            "[[event]]\nkind = 'out_of_requests'",
            "cannot happen to this sensor",
        ),
        (&" ".repeat(Scenario::MAX_BYTES + 1), "larger than 1 MiB"),
    ] {
        let error = text.parse::<Scenario>().unwrap_err().to_string();
        assert!(error.contains(expected) && !error.contains('\n'), "{error}");
    }
}

#[test]
fn a_file_saved_on_windows_reads_the_same() {
    let text = "\u{FEFF}# Büro\r\nmtu = 70\r\n";
    let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [text.as_bytes(), &little, &big] {
        assert_eq!(
            Scenario::from_bytes(bytes).unwrap(),
            "mtu = 70".parse().unwrap()
        );
    }
    assert!(
        Scenario::from_bytes(b"# B\xFCro")
            .unwrap_err()
            .to_string()
            .contains("save it as UTF-8")
    );
}
