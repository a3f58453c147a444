//! Chooses the report's strips: of each finding, of each extreme, and of each symptom.

use sinode_ecg::{Archive, Cause, RiskGroup, Span};

use super::{
    Case, logs,
    summary::{by_rhythm, length_s},
    words::{self, counted, length},
};
use crate::{
    Ectopy, Paper, ReportError,
    document::{Block, Cell},
    figures,
};

/// What fits across the page at 25 mm/s.
const ROW_S: u8 = 7;
/// How much is shown before an onset.
const LEAD_IN_S: f64 = 2.5;
const MOST_SYMPTOMS: usize = 30;

/// The most strips of one rhythm: two weeks can hold thousands of harmless episodes.
fn most_of(group: RiskGroup) -> usize {
    match (group.is_urgent(), group.raises_alarm()) {
        (true, _) => 20,
        (_, true) => 4,
        _ => 2,
    }
}

struct Choice {
    title: Cell,
    caption: String,
    span: Span,
    /// What to point at, other than episodes.
    mark: Option<(&'static str, Span)>,
}

pub(super) fn blocks(case: &Case, archive: &dyn Archive) -> Result<Vec<Block>, ReportError> {
    let mut blocks = Vec::new();
    if case.figures.whole.wear_s <= 0.0 {
        return Ok(blocks);
    }
    let parts = [
        ("Strips of the findings", of_findings(case)),
        ("Strips of the symptoms", of_symptoms(case)),
        ("Strips of rates and ectopic beats", of_figures(case)),
    ];
    for (heading, choices) in parts.into_iter().filter(|(_, choices)| !choices.is_empty()) {
        let is_first = blocks.is_empty();
        blocks.push(Block::Heading(heading.into()));
        if is_first {
            blocks.push(Block::Small(
                "25 mm/s and 10 mm/mV when printed at 100 %; the pulse is 1 mV. Beats: N normal, \
                L and R bundle branch block, A, J and S supraventricular, V ventricular, F fusion, \
                E, e and j escape, / paced, ! flutter wave, Q unclassified."
                    .into(),
            ));
        }
        for choice in choices {
            blocks.push(draw(case, archive, choice)?);
        }
    }
    Ok(blocks)
}

fn draw(case: &Case, archive: &dyn Archive, choice: Choice) -> Result<Block, ReportError> {
    let (history, span) = (case.history, choice.span);
    let (strips, mut beats) = (archive.signal(span)?, archive.beats(span)?);
    figures::as_reviewed(history, &mut beats);
    let mut paper = Paper::over(span, &strips)
        .row_seconds(ROW_S)
        .beats(&beats)
        .unreadable(&history.unreadable)
        .timed_by(&history.clock)
        .bare();
    for finding in logs::findings_within(case, span) {
        paper = paper.episode(finding.rhythm().code(), finding.episode.span());
    }
    if let Some((label, span)) = choice.mark {
        paper = paper.mark(label, span);
    }
    Ok(Block::Figure(choice.title, choice.caption, paper.drawing()))
}

/// Whole rows from about `start_s`, moved to lie within the recording.
fn rows(case: &Case, start_s: f64, count: u8) -> Span {
    let (length_s, duration_s) = (f64::from(count * ROW_S), case.history.duration_s);
    let start_s = start_s.min(duration_s - length_s).max(0.0);
    let end_s = (start_s + length_s).min(duration_s);
    Span { start_s, end_s }
}

/// An event in the middle of as few rows as hold it, or else its onset.
fn showing(case: &Case, event: Span, most_rows: u8) -> Span {
    let spare_s = |count: u8| f64::from(count * ROW_S) - event.duration_s();
    match (1..=most_rows).find(|&count| spare_s(count) >= LEAD_IN_S) {
        Some(count) => rows(case, event.start_s - spare_s(count) / 2.0, count),
        None => rows(case, event.start_s - LEAD_IN_S, most_rows),
    }
}

fn of_findings(case: &Case) -> Vec<Choice> {
    let mut choices = Vec::new();
    for ((group, rhythm), mut findings) in by_rhythm(case) {
        let all = findings.len();

        findings.sort_by(|a, b| length_s(b).total_cmp(&length_s(a)));
        // The longest comes first, and then what a clinician has looked at.
        findings[1..].sort_by_key(|finding| finding.reviews.is_empty());
        findings.truncate(most_of(group));
        findings[1..].sort_by(|a, b| a.episode.start_s.total_cmp(&b.episode.start_s));
        for (index, finding) in findings.iter().enumerate() {
            let event = finding.episode.span();
            let mut caption = format!(
                "{}, {}. {}. ",
                case.times.moment(event.start_s),
                length(event.duration_s()),
                words::evidence(finding),
            );
            if index == 0 && all > 1 {
                caption += &format!("The longest of {}. ", counted(all as u64, "episode"));
                if findings.len() < all {
                    caption += &format!("{} are shown. ", findings.len());
                }
            }
            caption += &words::reviews(finding, &case.times);
            let span = showing(
                case,
                event,
                if index == 0 || group.is_urgent() {
                    2
                } else {
                    1
                },
            );
            let title = words::rhythm(rhythm, group);
            choices.push(Choice {
                title: title.clone(),
                caption,
                span,
                mark: None,
            });
            if group.is_urgent() && event.end_s > span.end_s {
                choices.push(Choice {
                    title,
                    caption: format!(
                        "The end of that episode, {}.",
                        case.times.moment(event.end_s)
                    ),
                    span: rows(case, event.end_s - f64::from(ROW_S) / 2.0, 1),
                    mark: None,
                });
            }
        }
    }
    choices
}

fn of_symptoms(case: &Case) -> Vec<Choice> {
    let history = case.history;
    let entries = history
        .diary
        .iter()
        .filter(|entry| !entry.context.symptoms.is_empty());
    let entries = entries.filter(|entry| logs::around(case, entry).is_some());
    let entries = entries
        .filter_map(|e| Some(("Diary", history.clock.stream_s(e.at)?, logs::entry_words(e))));
    let alarms = history.alarms.iter().map(|logged| &logged.alarm);
    let alarms = alarms.filter(|alarm| alarm.cause == Cause::Patient);
    let alarms = alarms.map(|a| {
        (
            "The patient's own alarm",
            a.raised_s,
            words::capitalised(&a.evidence),
        )
    });
    let mut moments: Vec<_> = alarms.chain(entries).collect();
    let all = moments.len();
    moments.truncate(MOST_SYMPTOMS);
    moments.sort_by(|a, b| a.1.total_cmp(&b.1));
    let choices = moments.into_iter().map(|(title, time_s, words)| Choice {
        title: title.into(),
        caption: format!("{}. {words}", case.times.moment(time_s)),
        span: rows(case, time_s - 1.5 * f64::from(ROW_S), 2),
        mark: Some(("symptom", instant(time_s))),
    });
    let mut choices: Vec<_> = choices.collect();
    if let Some(last) = choices.last_mut().filter(|_| all > MOST_SYMPTOMS) {
        last.caption += &format!(" Of {all} symptoms, {MOST_SYMPTOMS} are shown.");
    }
    choices
}

fn of_figures(case: &Case) -> Vec<Choice> {
    let figures = case.figures;
    let mut events = Vec::new();
    for (name, rate) in [
        ("Minimum", figures.whole.min_rate),
        ("Maximum", figures.whole.max_rate),
    ] {
        events.extend(rate.map(|rate| (format!("{name} rate, {:.0} bpm", rate.bpm), rate.span)));
    }
    let pause = figures.longest_pause;
    events.extend(pause.map(|span| {
        (
            format!("Longest pause, {}", length(span.duration_s())),
            span,
        )
    }));
    events.extend(ectopic("V", &figures.ventricular));
    events.extend(ectopic("S", &figures.supraventricular));
    let choices = events.into_iter().map(|(title, event)| Choice {
        title: title.into(),
        caption: case.times.moment(event.start_s),
        span: showing(case, event, if event.duration_s() > 6.0 { 2 } else { 1 }),
        mark: Some(("", event)),
    });
    choices.collect()
}

fn ectopic(class: &str, ectopy: &Ectopy) -> Vec<(String, Span)> {
    let runs = match ectopy.longest_run == ectopy.fastest_run {
        true => vec![("Longest and fastest", ectopy.longest_run)],
        false => vec![
            ("Longest", ectopy.longest_run),
            ("Fastest", ectopy.fastest_run),
        ],
    };
    let runs = runs.into_iter().filter_map(|(name, run)| {
        run.map(|r| {
            (
                format!("{name} {class} run, {} beats at {:.0} bpm", r.beats, r.bpm),
                r.span,
            )
        })
    });
    let couplet = ectopy
        .couplet
        .map(|span| (format!("{class} couplet"), span));
    let single = ectopy
        .example_s
        .map(|time_s| (format!("Single {class} beat"), instant(time_s)));
    runs.chain(couplet).chain(single).collect()
}

fn instant(time_s: f64) -> Span {
    Span {
        start_s: time_s,
        end_s: time_s,
    }
}
