//! The rate and the gaps that time stamps give.

use super::*;

/// The rows `0..4000` that are kept, with stamps in milliseconds.
fn stamped(is_kept: impl Fn(u32) -> bool, stamp: impl Fn(u32) -> f64) -> Recording {
    let rows = (0..4000)
        .filter(|&n| is_kept(n))
        .map(|n| format!("{},1\n", stamp(n)));
    open(format!("time [ms],ECG [uV]\n{}", rows.collect::<String>()))
}

fn ms(n: u32, rate_hz: f64) -> f64 {
    f64::from(n) * 1000.0 / rate_hz
}

/// From 0 to 1, and the same in every run.
fn scatter(n: u32) -> f64 {
    (f64::from(n).powi(2).sin() * 43_758.545).rem_euclid(1.0)
}

#[test]
fn rounded_stamps_give_the_true_rate_and_no_gaps() {
    for rate_hz in [130.0, 360.0, 512.0, 700.0, 900.0, 1000.0, 1500.0] {
        let recording = stamped(|_| true, |n| ms(n, rate_hz).round());
        assert_eq!((signal(&recording).0, gaps(&recording)), (rate_hz, vec![]));
        assert!(recording.warnings().is_empty(), "{rate_hz}");
    }
}

#[test]
fn single_lost_samples_are_found_among_rounded_stamps() {
    for rate_hz in [130.0, 360.0, 500.0] {
        let recording = stamped(
            |n| ![5, 2000, 2003].contains(&n),
            |n| ms(n, rate_hz).round(),
        );
        assert_eq!(
            gaps(&recording),
            [(5, 1), (2000, 1), (2003, 1)],
            "{rate_hz}"
        );
        assert_eq!(signal(&recording).0, rate_hz);
    }
}

#[test]
fn frequent_gaps_do_not_lower_the_rate() {
    let recording = stamped(|n| n % 100 < 80, |n| ms(n, 250.0));
    assert_eq!((signal(&recording).0, gaps(&recording).len()), (250.0, 39));
}

#[test]
fn jitter_and_packets_make_no_gaps_and_hide_none() {
    let packet = |n: u32| ms(n / 73 * 73, 130.0);
    let stamps: [&dyn Fn(u32) -> f64; 5] = [
        &|n| ms(n, 130.0) + 5.0 * scatter(n),
        &|n| ms(n, 130.0) + 30.0 * scatter(n),
        &|n| ms(n, 130.0) + 6.0 * scatter(n / 73),
        &|n| packet(n) + 60.0 * scatter(n / 73),
        &|n| packet(n) + 60.0 * scatter(n / 73) + 0.2 * f64::from(n % 73),
    ];
    for (case, stamp) in stamps.into_iter().enumerate() {
        assert_eq!(gaps(&stamped(|_| true, stamp)), [], "{case}");
        let recording = stamped(|n| n / 73 != 30, stamp);
        let found = gaps(&recording);
        assert!(matches!(found[..], [(2190, 67..=79)]), "{case}: {found:?}");
        assert!((signal(&recording).0 - 130.0).abs() < 0.2, "{case}");
    }
}

#[test]
fn stamps_that_overlap_or_run_backward_warn_and_lose_nothing() {
    let faults = [
        (730..803, 100.0),
        (730..4000, 100.0),
        (730..731, 5e3),
        (730..731, -5e3),
    ];
    for (rows, early_ms) in faults {
        let recording = stamped(
            |_| true,
            |n| ms(n, 130.0) - early_ms * f64::from(rows.contains(&n)),
        );
        let (rate_hz, samples) = signal(&recording);
        assert_eq!(samples.len(), 4000, "{rows:?}");
        assert!(
            (rate_hz - 130.0).abs() < 0.1 && warns(&recording, "backward"),
            "{rows:?}"
        );
    }
}

#[test]
fn clocks_run_on_over_midnight_and_a_change_of_zone() {
    for stamps in [
        ["23:59:59.992", "23:59:59.996", "00:00:00.000"],
        [
            "2024-12-31 23:59:59.992",
            "2024-12-31 23:59:59.996",
            "2025-01-01 00:00:00",
        ],
        [
            "2024-03-31T01:59:59.992+01:00",
            "2024-03-31T00:59:59.996Z",
            "2024-03-31T03:00:00+02:00",
        ],
        ["1714920600000000", "1714920600004000", "1714920600008000"],
    ] {
        let recording = open(format!("time,ecg_uv\n{},1\n", stamps.join(",1\n")));
        assert_eq!(signal(&recording), whole(250.0, &[1.0; 3]), "{stamps:?}");
    }
}

#[test]
fn time_that_cannot_be_seen_is_not_dropped_silently() {
    let holed = |rows| {
        open(format!(
            "fs = 250\nECG [uV]\n1\n2\n{}3\n",
            "\n".repeat(rows)
        ))
    };
    assert!(warns(&holed(500), "the 500 before line 505"));
    assert!(holed(2).warnings().is_empty());
    let rounded = format!("time,ECG [uV]\n{}", "1.71492E+18,1\n".repeat(50));
    let recording = open_as("a.csv", rounded, hints(130.0, "uV")).unwrap();
    assert!(warns(&recording, "gaps cannot be seen"));
}

#[test]
fn leads_that_take_turns_are_not_read_as_one() {
    let rows = (0..100).map(|n| format!("{},{},1\n", n / 2 * 4, ["I", "II"][n % 2]));
    let text = format!("time [ms],lead,value [uV]\n{}", rows.collect::<String>());
    assert!(refusal(&text).to_string().contains("take turns"));
    assert_eq!(signal(&open(text.replace("II", "I"))).1.len(), 100);
}

#[test]
fn the_clock_counts_where_a_spreadsheet_took_decimal_points_for_thousands() {
    let rows = (0..2000).map(|n| {
        let (seconds, ms) = (n * 8 / 1000, n * 8 % 1000);
        format!(
            "2024-04-25T22:28:{seconds:02}.{ms:03};{}.000.001;1\n",
            n * 8 % 900 + 1
        )
    });
    let header = "Phone timestamp;timestamp [ms];ecg [uV]";
    let recording = open(format!("{header}\n{}", rows.collect::<String>()));
    assert_eq!((signal(&recording).0, gaps(&recording)), (125.0, vec![]));
}
