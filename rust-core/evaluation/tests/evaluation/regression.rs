//! Holds the embedded models to the figures in `baseline.json`. `SINODE_BASELINE=write` rewrites it.

use std::{collections::BTreeMap, env, fs, path::Path};

use sinode_evaluation::suite::{self, Better};

/// A figure's distance from perfect may grow by this share, and by this much besides.
const TOLERANCE: (f64, f64) = (0.05, 0.01);

fn has_regressed(better: Better, baseline: Option<f64>, now: Option<f64>) -> bool {
    let fault = |value: f64| {
        if better == Better::Higher {
            100.0 - value
        } else {
            value
        }
    };
    baseline.is_some_and(|baseline| {
        now.is_none_or(|now| fault(now) > fault(baseline) * (1.0 + TOLERANCE.0) + TOLERANCE.1)
    })
}

#[test]
fn only_a_step_back_beyond_the_tolerance_is_a_regression() {
    assert!(has_regressed(Better::Higher, Some(99.9), Some(99.88)));
    assert!(has_regressed(Better::Lower, Some(4.0), Some(4.3)));
    assert!(has_regressed(Better::Lower, Some(4.0), None));
    assert!(!has_regressed(Better::Higher, Some(90.0), Some(89.6)));
    assert!(!has_regressed(Better::Lower, Some(4.0), Some(1.0)));
}

#[test]
fn no_figure_of_the_suite_has_regressed() {
    let Some(data) = sinode_testkit::data("") else {
        return;
    };
    let report = suite::run(&data, &[], &|_, _| true).unwrap();
    let figures: BTreeMap<_, _> = (report.rows.iter())
        .flat_map(|row| {
            row.figures
                .iter()
                .map(|f| (format!("{}: {}", row.name, f.name), f))
        })
        .collect();
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("baseline.json");
    if env::var("SINODE_BASELINE").is_ok_and(|value| value == "write") {
        let values: BTreeMap<_, _> = (figures.iter())
            .map(|(name, f)| (name, f.value.map(|value| (value * 1e3).round() / 1e3)))
            .collect();
        fs::write(&path, serde_json::to_string_pretty(&values).unwrap() + "\n").unwrap();
    }
    let baseline: BTreeMap<String, Option<f64>> =
        serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    let remedy = "if that is meant, run this test with SINODE_BASELINE=write";
    assert!(
        baseline.keys().eq(figures.keys()),
        "the suite's figures are not the baseline's; {remedy}"
    );
    let worse: Vec<_> = (figures.iter())
        .filter(|(name, f)| has_regressed(f.better, baseline[*name], f.value))
        .map(|(name, f)| format!("{name}: {:.3?}, from {:.3?}", f.value, baseline[name]))
        .collect();
    assert!(
        worse.is_empty(),
        "{}\nThese are worse; {remedy}",
        worse.join("\n")
    );
}
