//! Series of beats whose figures can be worked out on paper.

use sinode_ecg::{Wave, Waves};

use super::*;

#[test]
fn an_empty_history_has_no_rates_and_no_periods() {
    assert_eq!(Case::default().figures(), Figures::default());
}

#[test]
fn an_archive_that_cannot_be_read_is_an_error_and_not_a_quiet_heart() {
    struct Broken;
    impl Archive for Broken {
        fn signal(&self, _: Span) -> Result<Vec<Strip>, ArchiveError> {
            Ok(Vec::new())
        }
        fn beats(&self, _: Span) -> Result<Vec<Beat>, ArchiveError> {
            Err("the disk is gone".into())
        }
    }
    let error = Figures::of(&sinus(5).history, &Broken).unwrap_err();
    assert_eq!(error.to_string(), "the disk is gone");
}

#[test]
fn one_premature_interpolated_or_missed_beat_sets_no_extreme_rate() {
    let premature = sinus(20).then("V", 0.5).then("N", 1.5).sinus(20);
    let missed = premature.then("VN", 0.5).sinus(20).then("N", 2.0).sinus(20);
    assert_eq!(extremes(&missed.figures()), [60.0, 60.0]);
}

#[test]
fn extreme_rates_have_their_times_and_the_mean_is_that_of_the_intervals() {
    let case = sinus(21).then("NNNNNNNN", 1.5).sinus(20);
    let figures = case.then("NNNNNNNN", 0.5).sinus(10).figures();
    assert_eq!(extremes(&figures), [40.0, 120.0]);
    assert_eq!(figures.whole.min_rate.unwrap().span, span(19.0, 30.0));
    assert_eq!(figures.whole.max_rate.unwrap().span, span(51.0, 56.0));
    assert_near(figures.whole.mean_bpm.unwrap(), 60.0);
}

#[test]
fn ectopic_beats_group_by_class() {
    let case = sinus(1).then("VVNVNVEVNVFVNAaJSNASNANVVVV/f", 0.5);
    let figures = case.then("NVVV", 0.25).figures();
    let (whole, v, s) = (figures.whole, figures.ventricular, figures.supraventricular);
    let found = [whole.v_beats, v.singles, whole.v_couplets, whole.v_runs];
    assert_eq!(found, [15, 3, 1, 3]);
    let found = [whole.s_beats, s.singles, whole.s_couplets, whole.s_runs];
    assert_eq!(found, [7, 1, 1, 1]);
    assert_eq!((v.couplet, v.example_s), (Some(span(1.5, 2.0)), Some(3.0)));
    let runs = [v.longest_run, v.fastest_run].map(|run| run.map(|run| (run.beats, run.bpm)));
    assert_eq!(runs, [Some((4, 120.0)), Some((3, 240.0))]);
    assert_near(v.burden_percent.unwrap(), 100.0 * 15.0 / 34.0);
    assert_eq!(figures.paced_beats, 2);
}

#[test]
fn nothing_is_measured_across_a_break() {
    let joined = sinus(20).then("VV", 1.0).then("V", 30.0).sinus(20);
    let mut breaks = [(); 4].map(|()| joined.clone());
    breaks[0].beats[22].rr_s = None;
    breaks[1].history.gaps.push(span(23.0, 51.0));
    breaks[2].history.unreadable.push(span(23.0, 51.0));
    // The beats in between have been deleted.
    breaks[3].beats[22].rr_s = Some(1.0);
    for case in breaks {
        let whole = case.figures().whole;
        assert_eq!([whole.pauses, whole.v_runs, whole.v_couplets], [0, 0, 1]);
        assert_eq!(whole.mean_bpm, Some(60.0));
    }
    assert_eq!(joined.figures().longest_pause, Some(span(22.0, 52.0)));
}

#[test]
fn an_artefact_is_no_beat_and_hides_no_pause() {
    let figures = sinus(10).then("|N", 1.5).then("V|VV", 0.25).figures();
    assert_eq!([figures.whole.beats, figures.whole.v_runs], [14, 1]);
    assert_eq!(figures.longest_pause, Some(span(10.0, 13.0)));
}

#[test]
fn fibrillation_and_flutter_make_no_pause_run_or_rate() {
    let silent = sinus(20).then("N", 11.0).found("VF", 20.5, 30.5);
    let waves = sinus(20).then(&"!".repeat(40), 0.25).sinus(1);
    let beats = sinus(20).then(&"V".repeat(40), 0.25).sinus(1);
    for case in [silent, waves, beats.found("VFL", 20.1, 30.1)] {
        let figures = case.sinus(20).figures();
        let whole = &figures.whole;
        assert_eq!([whole.beats, whole.pauses, whole.v_runs], [41, 0, 0]);
        assert_eq!(extremes(&figures), [60.0, 60.0]);
        assert_eq!(whole.mean_bpm, Some(60.0));
    }
}

#[test]
fn an_asystole_is_one_pause_whether_or_not_a_beat_ends_it() {
    let mut unended = sinus(20).found("ASYS", 20.0, 50.0);
    unended.history.duration_s = 50.0;
    for case in [unended.clone().then("N", 30.0), unended] {
        let figures = case.figures();
        assert_eq!(figures.whole.pauses, 1);
        assert_eq!(figures.longest_pause, Some(span(20.0, 50.0)));
    }
}

#[test]
fn af_burden_is_of_the_analysable_time_and_af_has_no_premature_beats() {
    let case = sinus(20).then(&"NA".repeat(40), 0.5).then("A", 1.0);
    let mut case = case.sinus(38).found("AFIB", 20.0, 60.0);
    case.history.gaps = vec![span(70.0, 80.0)];
    case.history.unreadable = vec![span(30.0, 40.0), span(75.0, 85.0)];
    let figures = case.figures();
    let (whole, af) = (figures.whole, figures.fibrillation);
    assert_eq!([whole.wear_s, whole.analysable_s], [90.0, 75.0]);
    assert_eq!((whole.af_s, af.burden_percent), (30.0, Some(40.0)));
    assert_eq!((af.episodes, af.longest), (1, Some(span(20.0, 60.0))));
    assert_eq!((whole.s_beats, af.mean_bpm), (1, Some(120.0)));
}

#[test]
fn variability_takes_differences_only_between_adjacent_normal_intervals() {
    let case = sinus(21).then("VN", 0.5).then(&"N".repeat(20), 0.75);
    let hrv = case.figures().variability.unwrap();
    assert_eq!((hrv.intervals, hrv.rmssd_ms), (40, 0.0));
    assert_near(hrv.sdnn_ms, 125.0 * (40.0_f64 / 39.0).sqrt());
    assert_eq!(sinus(10).figures().variability, None);
}

#[test]
fn variability_leaves_out_af_flutter_and_pacing() {
    for code in ["AFIB", "AFL", "P"] {
        let case = sinus(30).then("NNNN", 0.5).sinus(30);
        let hrv = case.found(code, 30.0, 32.0).figures().variability.unwrap();
        assert_eq!((hrv.intervals, hrv.sdnn_ms), (59, 0.0), "{code}");
    }
}

#[test]
fn intervals_are_medians_of_normal_beats_with_no_pr_in_af() {
    let mut case = sinus(4).then("VVVVV", 1.0);
    for (index, beat) in case.beats.iter_mut().enumerate() {
        let wave = |onset_s: f64, end_s: f64| {
            Some(Wave {
                onset_s: beat.time_s + onset_s,
                peak_s: beat.time_s,
                end_s: beat.time_s + end_s,
            })
        };
        let more_s = 0.01 * index as f64;
        beat.waves = Waves {
            p: wave(-0.15 - more_s, -0.05),
            qrs: wave(0.0, 0.08 + more_s),
            t: wave(0.2, 0.4 + more_s),
        };
        beat.st_microvolts = Some(-10.0 * index as f32);
    }
    let medians = |case: Case| {
        let whole = case.figures().whole;
        [whole.pr_ms, whole.qrs_ms, whole.qtc_ms, whole.st_microvolts]
    };
    assert_eq!(medians(case.clone()), [165.0, 95.0, 420.0, -15.0].map(Some));
    let in_af = medians(case.found("AFIB", 0.0, 10.0));
    assert_eq!(in_af, [None, Some(95.0), Some(420.0), Some(-15.0)]);
}
