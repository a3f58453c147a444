//! The report's lists of what happened: episodes, the diary and the alarms.

use sinode_ecg::{AamiClass, Answer, Archive, Cause, DiaryEntry, Finding, Rhythm, Span};

use super::{
    Case, row,
    summary::length_s,
    table,
    words::{self, NONE, capitalised, count, counted, length},
};
use crate::{
    LoggedAlarm, ReportError,
    document::{Block, Cell},
    figures,
};

/// Of episodes that nobody has reviewed. Those that someone has are all listed.
const MOST_EPISODES: usize = 60;
/// A patient notes a symptom a little after it began.
const DIARY_BEFORE_S: f64 = 45.0;
const DIARY_AFTER_S: f64 = 15.0;

pub(super) fn episodes(case: &Case) -> Vec<Block> {
    let findings = case.history.findings.iter();
    let (mut listed, mut others): (Vec<_>, Vec<_>) = findings.partition(|f| !f.reviews.is_empty());
    others.retain(|finding| finding.risk_group().raises_alarm());
    others.sort_by(|a, b| {
        let by_length = length_s(b).total_cmp(&length_s(a));
        a.risk_group().cmp(&b.risk_group()).then(by_length)
    });
    let unlisted = others.len().saturating_sub(MOST_EPISODES);
    listed.extend(others.into_iter().take(MOST_EPISODES));
    listed.sort_by(|a, b| a.episode.start_s.total_cmp(&b.episode.start_s));
    if listed.is_empty() {
        return Vec::new();
    }
    let rows = listed.into_iter().map(|finding| {
        let mut rhythm = words::rhythm(finding.rhythm(), finding.risk_group());
        if finding.is_rejected() {
            rhythm = format!("Rejected: {}", finding.rhythm().code()).into();
        }
        let reviews = words::reviews(finding, &case.times);
        row![
            case.times.moment(finding.episode.start_s),
            rhythm,
            length(length_s(finding)),
            format!("{}. {reviews}", words::evidence(finding)).trim_end(),
        ]
    });
    let mut blocks = vec![
        Block::Heading("Episodes of risk groups 1 to 3, and reviews".into()),
        table(&["Onset", "Rhythm", "#Length", "Evidence and review"], rows),
    ];
    if unlisted > 0 {
        blocks.push(Block::Small(format!(
            "Not listed: {} of lower risk or shorter length. Page one counts them all.",
            counted(unlisted as u64, "more episode")
        )));
    }
    blocks
}

pub(super) fn diary(case: &Case, archive: &dyn Archive) -> Result<Vec<Block>, ReportError> {
    let mut rows = Vec::new();
    for entry in &case.history.diary {
        let mut cells = row![case.times.instant(entry.at), entry_words(entry)];
        match around(case, entry) {
            Some(span) => cells.extend(rhythm_within(case, archive, span)?),
            None => cells.extend(row!["Outside the recording", NONE]),
        }
        rows.push(cells);
    }
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    Ok(vec![
        Block::Heading("Diary".into()),
        table(&["Time", "Entry", "Rhythm at that moment", "#Rate"], rows),
        Block::Small(format!(
            "The rhythm is that from {DIARY_BEFORE_S} s before the entry to {DIARY_AFTER_S} s after."
        )),
    ])
}

/// The stretch of the recording that an entry is about.
pub(super) fn around(case: &Case, entry: &DiaryEntry) -> Option<Span> {
    let time_s = case.history.clock.stream_s(entry.at)?;
    let span = Span {
        start_s: (time_s - DIARY_BEFORE_S).max(0.0),
        end_s: (time_s + DIARY_AFTER_S).min(case.history.duration_s),
    };
    (span.start_s < span.end_s).then_some(span)
}

pub(super) fn entry_words(entry: &DiaryEntry) -> String {
    let context = &entry.context;
    let pressure = context.blood_pressure;
    let parts = [
        ("Symptoms", Some(context.symptoms.join(", "))),
        ("Activity", context.activity.clone()),
        (
            "Blood pressure",
            pressure.map(|p| format!("{}/{} mmHg", p.systolic_mmhg, p.diastolic_mmhg)),
        ),
        ("Medication", Some(context.medication.join(", "))),
        ("Note", entry.note.clone()),
    ];
    let parts = parts.into_iter().filter_map(|(label, text)| {
        let text = text.filter(|text| !text.is_empty())?;
        Some(format!("{label}: {}.", text.trim_end_matches('.')))
    });
    parts.collect::<Vec<_>>().join(" ")
}

fn overlap_s(a: Span, b: Span) -> f64 {
    a.end_s.min(b.end_s) - a.start_s.max(b.start_s)
}

/// The abnormal findings that stand within a stretch, the most dangerous first.
pub(super) fn findings_within<'a>(case: &Case<'a>, span: Span) -> Vec<&'a Finding> {
    let findings = case.history.findings.iter();
    let findings = findings.filter(|f| overlap_s(f.episode.span(), span) >= 0.0);
    let mut findings: Vec<_> = findings
        .filter(|f| !f.is_rejected() && f.rhythm() != Rhythm::Normal)
        .collect();
    findings.sort_by_key(|finding| (finding.risk_group(), finding.rhythm()));
    findings
}

/// Whether a rhythm has no beats that could be counted.
pub(super) fn has_no_rate(rhythm: Rhythm) -> bool {
    matches!(
        rhythm,
        Rhythm::VentricularFibrillation | Rhythm::VentricularFlutter
    )
}

/// The rhythm in words, and the mean rate.
fn rhythm_within(case: &Case, archive: &dyn Archive, span: Span) -> Result<Vec<Cell>, ReportError> {
    let mut beats = archive.beats(span)?;
    figures::as_reviewed(case.history, &mut beats);
    let intervals: Vec<_> = beats.iter().filter_map(|beat| beat.rr_s).collect();
    let rate = (!intervals.is_empty())
        .then(|| 60.0 * intervals.len() as f64 / intervals.iter().sum::<f64>());

    let findings = findings_within(case, span);
    let mut parts: Vec<_> = findings
        .iter()
        .map(|f| f.rhythm().name().to_owned())
        .collect();
    parts.dedup();
    let pauses = intervals
        .iter()
        .copied()
        .filter(|&rr_s| rr_s >= figures::PAUSE_S);
    if let Some(longest_s) = pauses.clone().reduce(f64::max) {
        let pauses = counted(pauses.count() as u64, "pause");
        parts.push(format!("{pauses} of up to {}", length(longest_s)));
    }
    if parts.is_empty() && rate.is_some() {
        parts.push("no abnormal rhythm".into());
    }
    let covered_s =
        |spans: &[Span]| -> f64 { spans.iter().map(|&s| overlap_s(s, span).max(0.0)).sum() };
    let (missing_s, unreadable_s) = (
        covered_s(&case.history.gaps),
        covered_s(&case.history.unreadable),
    );
    if missing_s >= 1.0 {
        parts.push(format!("no signal for {}", length(missing_s)));
    }
    if unreadable_s - missing_s >= 1.0 {
        parts.push(format!(
            "unreadable for {}",
            length(unreadable_s - missing_s)
        ));
    }
    for (class, noun) in [(AamiClass::V, "V beat"), (AamiClass::S, "S beat")] {
        match beats
            .iter()
            .filter(|beat| beat.kind.aami_class() == Some(class))
            .count()
        {
            0 => {}
            number => parts.push(counted(number as u64, noun)),
        }
    }
    if parts.is_empty() {
        parts.push("no beats are stored".into());
    }
    let mut rhythm = Cell::from(capitalised(&parts.join("; ")));
    rhythm.risk = findings.first().map(|finding| finding.risk_group());
    let rate = rate.filter(|_| !findings.iter().any(|finding| has_no_rate(finding.rhythm())));
    Ok(row![rhythm, words::measure(rate, "bpm")])
}

pub(super) fn alarms(case: &Case) -> Vec<Block> {
    let history = case.history;
    if history.alarms.is_empty() {
        return Vec::new();
    }
    let rows = history.alarms.iter().map(|logged| {
        let alarm = &logged.alarm;
        let mut cause = Cell::from(capitalised(alarm.cause.name()));
        cause.risk = Some(alarm.risk_group);
        let raised = logged.raised_at.map(|at| case.times.instant(at));
        let raised = raised.unwrap_or_else(|| case.times.moment(alarm.raised_s));
        let evidence =
            capitalised(&alarm.evidence) + &correction(case, alarm.cause).unwrap_or_default();
        let mut cells = row![raised, cause, evidence];
        if history.was_live {
            cells.extend(outcome(case, logged));
        }
        cells
    });
    let titles = ["Raised", "Cause", "Evidence", "Center", "Patient's answer"];
    let mut blocks = vec![
        Block::Heading(format!("Alarms ({})", count(history.alarms.len() as u64))),
        table(&titles[..if history.was_live { 5 } else { 3 }], rows),
    ];
    if !history.was_live {
        let note = "A monitor would have raised these. The recording was analysed afterwards, so none was sent.";
        blocks.push(Block::Small(note.into()));
    }
    blocks
}

/// What review has since made of an alarm's episode.
fn correction(case: &Case, cause: Cause) -> Option<String> {
    let Cause::Episode { episode_id, rhythm } = cause else {
        return None;
    };
    let finding = case
        .history
        .findings
        .iter()
        .find(|f| f.episode.id == episode_id)?;
    let is_relabelled = finding.rhythm() != finding.episode.rhythm && finding.rhythm() != rhythm;
    match finding.is_rejected() {
        true => Some(". Rejected on review".into()),
        false => is_relabelled.then(|| format!(". Relabelled {}", finding.rhythm().code())),
    }
}

fn outcome(case: &Case, logged: &LoggedAlarm) -> Vec<Cell> {
    let after = |at: jiff::Timestamp| {
        let delay_s = logged
            .raised_at
            .map(|raised| at.duration_since(raised).as_secs_f64());
        let delay = delay_s.filter(|&delay_s| delay_s >= 0.0);
        let delay = delay.map(|delay_s| format!(" (+{})", length(delay_s)));
        format!("{}{}", case.times.instant(at), delay.unwrap_or_default())
    };
    let delivery = match logged.delivered_at {
        Some(at) => after(at).into(),
        None => Cell {
            is_strong: true,
            ..Cell::from("Not delivered")
        },
    };
    let answer = logged.answer.map(|(answer, at)| match answer {
        Answer::Fine => format!("“I am fine”, {}", after(at)),
        Answer::NeedHelp => format!("“I need help”, {}", after(at)),
    });
    row![delivery, answer.unwrap_or(NONE.into())]
}
