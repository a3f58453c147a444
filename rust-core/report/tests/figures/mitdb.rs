//! The figures of MIT-BIH reference annotations, against those that `mitdb.py` works out.

use std::collections::BTreeMap;

use super::*;

const RECORDS: [&str; 8] = ["100", "106", "201", "203", "207", "209", "217", "232"];

#[derive(serde::Deserialize)]
struct Reference {
    duration_s: f64,
    beats: Vec<(f64, char)>,
    episodes: Vec<(String, f64, f64)>,
    /// By JSON pointer into [`Figures`].
    figures: BTreeMap<String, f64>,
}

#[test]
fn figures_agree_with_an_independent_computation() {
    let (Some(folder), Some(mut python)) = (
        sinode_testkit::data("mitdb"),
        sinode_testkit::python("wfdb"),
    ) else {
        return;
    };
    python.args(["-c", include_str!("mitdb.py")]);
    python.args(RECORDS.map(|record| folder.join(record)));
    let output = python.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{errors}");
    let references: [Reference; RECORDS.len()] = serde_json::from_slice(&output.stdout).unwrap();

    let mut wrong = Vec::new();
    for (record, reference) in RECORDS.into_iter().zip(references) {
        let mut case = Case::default();
        case.history.duration_s = reference.duration_s;
        for (time_s, symbol) in reference.beats {
            case.push(time_s, symbol);
        }
        for (code, start_s, end_s) in reference.episodes {
            case = case.found(&code, start_s, end_s);
        }
        let figures = serde_json::to_value(case.figures()).unwrap();
        for part in ["variability", "longest_pause"] {
            let is_expected = reference.figures.keys().any(|key| key.contains(part));
            assert_eq!(!figures[part].is_null(), is_expected, "{record} {part}");
        }
        for (pointer, expected) in reference.figures {
            let found = figures.pointer(&pointer).and_then(|value| value.as_f64());
            if !found.is_some_and(|found| (found - expected).abs() < 1e-6) {
                wrong.push(format!("{record} {pointer}: {found:?}, not {expected}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
