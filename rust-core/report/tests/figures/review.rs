//! The figures follow what a clinician has made of each episode.

use super::*;

/// Twelve beats at 240 bpm, found as `code`.
fn run_of(symbols: &str, code: &str) -> Case {
    let case = sinus(20).then(&symbols.repeat(12 / symbols.len()), 0.25);
    case.sinus(20).found(code, 20.15, 23.1)
}

fn ectopy(case: &Case) -> [u64; 4] {
    let whole = case.figures().whole;
    [whole.v_beats, whole.v_runs, whole.s_beats, whole.s_runs]
}

#[test]
fn a_rejected_vt_makes_no_run_and_sets_no_maximum() {
    let case = run_of("V", "VT");
    assert_eq!(ectopy(&case), [12, 1, 0, 0]);
    assert_eq!(extremes(&case.figures()), [60.0, 240.0]);
    let rejected = case.judged(Verdict::Rejected);
    assert_eq!(ectopy(&rejected), [0; 4]);
    assert_eq!(extremes(&rejected.figures()), [60.0, 60.0]);
    assert_eq!(ectopy(&rejected.judged(Verdict::Confirmed)), [12, 1, 0, 0]);
}

#[test]
fn a_relabelled_run_counts_as_its_new_rhythm() {
    for (symbols, old, new, expected) in [
        ("V", "VT", "SVTA", [0, 0, 12, 1]),
        ("VVF", "VT", "SVTA", [0, 0, 12, 1]),
        ("A", "SVTA", "VT", [12, 1, 0, 0]),
        ("AAN", "SVTA", "VT", [12, 1, 0, 0]),
        ("N", "XTACHY", "VT", [12, 1, 0, 0]),
        ("V", "VT", "IVR", [12, 1, 0, 0]),
        ("V", "VT", "AFIB", [0; 4]),
        ("V", "VT", "VF", [0; 4]),
        ("A", "SVTA", "N", [0; 4]),
        ("VN", "B", "AB", [0, 0, 6, 0]),
    ] {
        let case = run_of(symbols, old).relabelled(new);
        assert_eq!(ectopy(&case), expected, "{old} as {new}");
    }
}

#[test]
fn a_confirmed_run_outlasts_the_rejection_of_an_episode_around_it() {
    let case = run_of("V", "VT").judged(Verdict::Confirmed);
    let case = case.found("IVR", 19.0, 25.0).judged(Verdict::Rejected);
    assert_eq!(ectopy(&case), [12, 1, 0, 0]);
}

#[test]
fn a_rejected_pause_is_none_and_leaves_its_neighbour() {
    let case = sinus(20).then("N", 2.5).then("N", 6.0).sinus(20);
    let case = case.found("ASYS", 22.5, 28.5);
    let pauses = |case: Case| (case.figures().whole.pauses, case.figures().longest_pause);
    let (both, one) = ((2, Some(span(22.5, 28.5))), (1, Some(span(20.0, 22.5))));
    assert_eq!(pauses(case.clone().relabelled("BII")), both);
    assert_eq!(pauses(case.clone().relabelled("N")), one);
    assert_eq!(pauses(case.clone().relabelled("VF")), one);
    assert_eq!(pauses(case.judged(Verdict::Rejected)), one);
}

#[test]
fn rejected_pauses_set_no_minimum() {
    let mut case = sinus(20).then("NNNNNN", 3.0).sinus(20);
    assert_eq!(extremes(&case.figures()), [20.0, 60.0]);
    for start_s in [20.0, 23.0, 26.0, 29.0, 32.0, 35.0] {
        case = case.found("PAUSE", start_s, start_s + 3.0);
        case = case.judged(Verdict::Rejected);
    }
    assert_eq!(extremes(&case.figures()), [60.0, 60.0]);
}

#[test]
fn af_burden_follows_the_review_and_counts_no_time_twice() {
    let burden = |case: &Case| case.figures().fibrillation.burden_percent.unwrap();
    let case = sinus(99).found("AFIB", 10.0, 30.0);
    assert_eq!(burden(&case), 20.0);
    assert_eq!(burden(&case.clone().judged(Verdict::Rejected)), 0.0);
    assert_eq!(burden(&case.clone().relabelled("AFL")), 0.0);
    let more = case.found("XTACHY", 20.0, 50.0).relabelled("AFIB");
    assert_eq!(burden(&more), 40.0);
}

#[test]
fn a_run_keeps_its_beats_where_fibrillation_is_dated_back_into_it() {
    let case = sinus(10).then("VVVVVV", 0.3).found("VT", 10.3, 11.8);
    let figures = case.found("VF", 11.0, 12.8).figures();
    let run = figures.ventricular.longest_run.unwrap();
    assert_eq!(run.beats, 6);
    assert_near(run.bpm, 200.0);
}

#[test]
fn rejecting_one_name_for_a_run_leaves_its_beats_to_the_other() {
    let case = sinus(10)
        .then("VVVV", 0.5)
        .sinus(10)
        .found("VT", 10.5, 12.0);
    let case = case.found("IVR", 10.5, 12.0).judged(Verdict::Rejected);
    assert_eq!(case.figures().whole.v_beats, 4);
}

#[test]
fn confirming_a_relabelled_episode_keeps_its_new_label() {
    let case = sinus(10)
        .then("VVVV", 0.4)
        .sinus(10)
        .found("VT", 10.4, 11.6);
    let case = case.relabelled("SVTA").judged(Verdict::Confirmed);
    assert_eq!(case.history.findings[0].rhythm().code(), "SVTA");
    assert_eq!(case.figures().whole.s_beats, 4);
}
