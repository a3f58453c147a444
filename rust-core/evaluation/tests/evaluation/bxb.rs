//! The scorer against the counts of WFDB's own `bxb`, for OSEA's annotations of DS2.

use std::fs;

use sinode_evaluation::{Evaluation, score::Score};

fn figures(score: &Score) -> Vec<String> {
    let beats = score.beats.as_ref().unwrap();
    let ratios = [&beats.qrs, &beats.veb]
        .into_iter()
        .flat_map(|a| [a.sensitivity, a.predictivity]);
    ratios
        .map(|r| r.percent().map_or("-".to_owned(), |p| format!("{p:.2}")))
        .collect()
}

#[test]
fn qrs_and_veb_figures_are_those_of_bxb() {
    let (Some(folder), Some(mitdb)) = (sinode_testkit::data("bxb"), sinode_testkit::data("mitdb"))
    else {
        return;
    };
    let report = fs::read_to_string(folder.join("bxb-report.txt")).unwrap();
    let lines: Vec<Vec<_>> = report
        .lines()
        .map(|line| line.split_whitespace().collect())
        .collect();
    let records: Vec<_> = lines
        .iter()
        .filter(|l| l.len() == 27 && l[0].parse::<u32>().is_ok())
        .collect();
    assert_eq!(records.len(), 22);

    let mut evaluation = Evaluation::default();
    (evaluation.test, evaluation.test_folder) = (Some("osea".to_owned()), Some(folder));
    let paths: Vec<_> = records.iter().map(|line| mitdb.join(line[0])).collect();
    let results = evaluation.run(&paths, &|_, _| true).unwrap();

    for (ours, theirs) in results.records.iter().zip(records) {
        assert_eq!(
            figures(&ours.score),
            theirs[20..24],
            "record {}",
            ours.record
        );
    }
    let gross = lines
        .iter()
        .find(|line| line.first() == Some(&"Gross"))
        .unwrap();
    assert_eq!(figures(&results.gross), gross[1..5]);
    let beats = results.gross.beats.unwrap();
    let totals = format!(
        "complexes: {}  Total VEBs: {}",
        beats.qrs.sensitivity.of, beats.veb.sensitivity.of
    );
    assert!(report.contains(&totals), "{totals}");
}
