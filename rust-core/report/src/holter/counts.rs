//! The report's tables of numbers.

use super::{
    Case, row, table,
    words::{NONE, count, counted, length, measure, percent},
};
use crate::{
    Ectopy, Period, Run,
    document::{Block, Cell},
};

pub(super) fn arrhythmia(case: &Case) -> Vec<Block> {
    let (figures, whole, times) = (case.figures, &case.figures.whole, &case.times);
    let run = |run: Option<Run>| {
        run.map_or(NONE.into(), |run| {
            let when = times.moment(run.span.start_s);
            format!("{} beats at {:.0} bpm, {when}", run.beats, run.bpm)
        })
    };
    let column = |ectopy: &Ectopy, beats, couplets, runs| {
        [
            count(beats),
            ectopy.burden_percent.map_or(NONE.into(), percent),
            count(ectopy.singles),
            count(couplets),
            count(runs),
            run(ectopy.longest_run),
            run(ectopy.fastest_run),
        ]
    };
    let v = column(
        &figures.ventricular,
        whole.v_beats,
        whole.v_couplets,
        whole.v_runs,
    );
    let s = column(
        &figures.supraventricular,
        whole.s_beats,
        whole.s_couplets,
        whole.s_runs,
    );
    let labels = [
        "Beats",
        "Burden",
        "Single beats",
        "Couplets",
        "Runs of 3 or more",
        "Longest run",
        "Fastest run",
    ];
    let rows = labels
        .into_iter()
        .zip(v)
        .zip(s)
        .map(|((label, v), s)| row![label, v, s]);

    let longest = |span: Option<sinode_ecg::Span>| {
        span.map_or(NONE.into(), |span| {
            format!(
                "{}, {}",
                length(span.duration_s()),
                times.moment(span.start_s)
            )
        })
    };
    let af = &figures.fibrillation;
    let burden = af.burden_percent.map_or(NONE.into(), percent);
    let facts = |facts: Vec<(&str, String)>| {
        Block::Facts(
            facts
                .into_iter()
                .map(|(label, value)| (label.into(), value))
                .collect(),
        )
    };
    let mut blocks = vec![
        Block::Heading("Ectopic beats".into()),
        table(&["", "Ventricular (V)", "Supraventricular (S)"], rows),
        Block::Small(
            "Burden is the share of all beats. S beats are not counted within atrial fibrillation, \
            and the analyser misses many: take their count as a rough one."
                .into(),
        ),
        Block::Heading("Atrial fibrillation, pauses and pacing".into()),
        facts(vec![
            ("AF burden", format!("{burden} of the analysable time")),
            ("Pauses", format!("{} (≥ 2 s)", count(whole.pauses))),
            ("AF in all", format!("{} in {}", length(whole.af_s), counted(af.episodes, "episode"))),
            ("Longest pause", longest(figures.longest_pause)),
            ("Longest AF", longest(af.longest)),
            ("Paced beats", count(figures.paced_beats)),
            ("Rate in AF", measure(af.mean_bpm, "bpm")),
        ]),
        Block::Heading("Heart-rate variability".into()),
    ];
    match figures.variability {
        None => blocks.push(Block::Paragraph(
            "There are too few normal beats in a row.".into(),
        )),
        Some(hrv) => blocks.extend([
            facts(vec![
                ("SDNN", measure(Some(hrv.sdnn_ms), "ms")),
                ("RMSSD", measure(Some(hrv.rmssd_ms), "ms")),
                ("pNN50", percent(hrv.pnn50_percent)),
                ("NN intervals", count(hrv.intervals)),
            ]),
            Block::Small(
                "From normal-to-normal intervals outside atrial fibrillation, flutter and pacing. \
                SDNN grows with the length of a recording, so compare like with like."
                    .into(),
            ),
        ]),
    }
    blocks
}

pub(super) fn days(case: &Case) -> Vec<Block> {
    match case.figures.days.len() {
        ..=2 => Vec::new(),
        _ => periods("Day by day", &case.figures.days, case, |s| {
            case.times.day(s)
        }),
    }
}

pub(super) fn hours(case: &Case) -> Vec<Block> {
    periods("Hour by hour", &case.figures.hours, case, |s| {
        case.times.hour(s)
    })
}

fn periods(
    heading: &str,
    periods: &[Period],
    case: &Case,
    name: impl Fn(f64) -> String,
) -> Vec<Block> {
    let titles = [
        "From",
        "#Analysable",
        "#Beats",
        "#Min",
        "#Mean",
        "#Max",
        "#V",
        "#V pairs",
        "#V runs",
        "#S",
        "#S pairs",
        "#S runs",
        "#Pauses",
        "#AF",
    ];
    // A recording that ends a moment after the hour has nothing to say of the next.
    let periods = periods
        .iter()
        .filter(|p| p.beats > 0 || p.end_s - p.start_s >= 5.0);
    let mut rows: Vec<_> = periods.map(|p| period(name(p.start_s), p)).collect();
    if rows.len() > 1 {
        let mut total = period("In all".into(), &case.figures.whole);
        total.iter_mut().for_each(|cell| cell.is_strong = true);
        rows.push(total);
    }
    vec![Block::Heading(heading.into()), table(&titles, rows)]
}

fn period(name: String, period: &Period) -> Vec<Cell> {
    // Where nothing could be read, a zero would claim that there was nothing.
    let known = |text: String| match period.analysable_s > 0.0 {
        true => text,
        false => NONE.into(),
    };
    let rates = [
        period.min_rate.map(|r| r.bpm),
        period.mean_bpm,
        period.max_rate.map(|r| r.bpm),
    ];
    let counts = [
        period.v_beats,
        period.v_couplets,
        period.v_runs,
        period.s_beats,
        period.s_couplets,
        period.s_runs,
        period.pauses,
    ];
    let share = |part_s: f64, of_s: f64| percent(100.0 * part_s / of_s.max(1e-9));
    let analysable = share(period.analysable_s, period.end_s - period.start_s);
    let mut cells = row![name, analysable, known(count(period.beats))];
    cells.extend(rates.map(|bpm| measure(bpm, "").into()));
    cells.extend(counts.map(|number| known(count(number)).into()));
    cells.push(known(share(period.af_s, period.analysable_s)).into());
    cells
}
