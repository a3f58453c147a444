//! Page one's few words on each later part of the report.

use sinode_ecg::Answer;

use super::{
    Case, logs,
    words::{count, counted, length, measure, percent},
};
use crate::Ectopy;

pub(super) fn facts(case: &Case) -> Vec<(String, String)> {
    let (figures, whole) = (case.figures, &case.figures.whole);
    let af = &figures.fibrillation;
    let af = af.longest.zip(af.burden_percent).map(|(longest, burden)| {
        format!(
            "{} of the time; longest {}",
            percent(burden),
            length(longest.duration_s())
        )
    });
    let pauses = figures.longest_pause.map(|longest| {
        format!(
            "{} (≥ 2 s); longest {}",
            count(whole.pauses),
            length(longest.duration_s())
        )
    });
    let [pr, qrs, qtc] = [whole.pr_ms, whole.qrs_ms, whole.qtc_ms].map(|ms| measure(ms, ""));
    let sdnn = figures.variability.map(|hrv| {
        format!(
            "{:.0} ms, from {}",
            hrv.sdnn_ms,
            counted(hrv.intervals, "interval")
        )
    });
    let facts = [
        ("V beats", ectopy(whole.v_beats, &figures.ventricular)),
        ("S beats", ectopy(whole.s_beats, &figures.supraventricular)),
        ("AF", af.unwrap_or("None".into())),
        ("Pauses", pauses.unwrap_or("None of 2 s or more".into())),
        ("Normal beats", format!("PR {pr}, QRS {qrs}, QTc {qtc} ms")),
        ("SDNN", sdnn.unwrap_or("Too few normal beats".into())),
        ("Alarms", alarms(case)),
        ("Diary", diary(case)),
    ];
    facts.map(|(label, value)| (label.into(), value)).into()
}

fn ectopy(beats: u64, ectopy: &Ectopy) -> String {
    let Some(burden) = ectopy.burden_percent.filter(|_| beats > 0) else {
        return "None".into();
    };
    let mut runs = "no runs".to_owned();
    if let Some(run) = ectopy.longest_run {
        runs = format!("longest run {} at {:.0} bpm", run.beats, run.bpm);
    }
    if let Some(run) = ectopy
        .fastest_run
        .filter(|&run| Some(run) != ectopy.longest_run)
    {
        runs += &format!(", fastest {} at {:.0} bpm", run.beats, run.bpm);
    }
    format!("{} ({}); {runs}", count(beats), percent(burden))
}

fn alarms(case: &Case) -> String {
    let (alarms, was_live) = (&case.history.alarms, case.history.was_live);
    let waiting = alarms.iter().filter(|alarm| alarm.delivered_at.is_none());
    let mut words = match (alarms.len() as u64, was_live, waiting.count()) {
        (0, ..) => "None".into(),
        (all, false, _) => format!("{} would have been raised", count(all)),
        (all, true, 0) => format!("{}, all delivered", count(all)),
        (all, true, waiting) => format!("{}, of which {waiting} not delivered", count(all)),
    };
    let answers = alarms.iter().filter_map(|alarm| alarm.answer);
    match answers
        .filter(|(answer, _)| *answer == Answer::NeedHelp)
        .count()
    {
        0 => {}
        calls => words += &format!("; {calls} answered “I need help”"),
    }
    words
}

/// Whether symptoms go with a rhythm is often what the recording was made to learn.
fn diary(case: &Case) -> String {
    let diary = &case.history.diary;
    let felt = diary
        .iter()
        .filter(|entry| !entry.context.symptoms.is_empty());
    let spans = felt.clone().filter_map(|entry| logs::around(case, entry));
    let worst = spans.filter_map(|span| logs::findings_within(case, span).first().copied());
    let mut rhythms: Vec<_> = worst.map(|f| (f.risk_group(), f.rhythm().code())).collect();
    rhythms.sort();
    let during = rhythms.chunk_by(|a, b| a == b);
    let during = during.map(|same| format!(", {} during {}", same.len(), same[0].1));
    let (felt, during) = (felt.count(), during.collect::<String>());
    match diary.len() {
        0 => "Empty".into(),
        1 => format!("1 entry; {felt} with symptoms{during}"),
        all => format!("{all} entries; {felt} with symptoms{during}"),
    }
}
