//! Scores as tables for a terminal.

use std::fmt::{self, Display, Formatter};

use crate::{
    Results,
    score::{Accuracy, BeatScore, Ratio, Score, Tally, UrgentScore},
};

type Line = Vec<String>;

pub(crate) fn number(value: Option<f64>) -> String {
    value.map_or("-".to_owned(), |value| format!("{value:.2}"))
}

fn percent(ratio: Ratio) -> String {
    number(ratio.percent())
}

fn fraction(ratio: Ratio) -> String {
    format!("{:.0}/{:.0}", ratio.count, ratio.of)
}

fn line(name: impl Display, cells: impl IntoIterator<Item = String>) -> Line {
    // A record's name is the user's text, and may hold what a terminal would act on.
    let name = name.to_string().replace(char::is_control, " ");
    std::iter::once(name).chain(cells).collect()
}

/// `heads` are split at `|`. A table with no lines is left out.
fn table(f: &mut Formatter, heads: &str, lines: impl IntoIterator<Item = Line>) -> fmt::Result {
    let heads: Line = heads.split('|').map(str::to_owned).collect();
    let lines: Vec<Line> = std::iter::once(heads).chain(lines).collect();
    if lines.len() == 1 {
        return Ok(());
    }
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
    let widths: Vec<_> = (0..lines[0].len()).filter_map(width).collect();
    for line in &lines {
        write!(f, "{:<1$}", line[0], widths[0])?;
        for (cell, &width) in line.iter().zip(&widths).skip(1) {
            write!(f, "  {cell:>width$}")?;
        }
        writeln!(f)?;
    }
    writeln!(f)
}

fn accuracies<'a, N: Display>(
    f: &mut Formatter,
    title: &str,
    rows: impl IntoIterator<Item = (N, &'a Accuracy)>,
) -> fmt::Result {
    let rows = rows
        .into_iter()
        .filter(|(_, accuracy)| **accuracy != Accuracy::default());
    let lines = rows.map(|(name, accuracy)| {
        let (found, right) = (accuracy.sensitivity, accuracy.predictivity);
        let wrong = format!("{:.0}", right.of - right.count);
        line(
            name,
            [fraction(found), percent(found), wrong, percent(right)],
        )
    });
    table(f, &format!("{title}|Found|Se|False|+P"), lines)
}

fn record(name: &str, score: &Score) -> Line {
    let (beats, urgent) = (
        score.beats.clone().unwrap_or_default(),
        score.urgent.as_ref(),
    );
    let classes = [beats.qrs, beats.veb, beats.sveb];
    let cells = classes
        .iter()
        .flat_map(|a| [a.sensitivity, a.predictivity])
        .map(percent);
    let or_dash = |cell: Option<String>| cell.unwrap_or("-".to_owned());
    line(
        name,
        cells.chain([
            or_dash(urgent.map(|u| fraction(u.vt.found))),
            or_dash(urgent.map(|u| fraction(u.sustained_vf.found))),
            or_dash(urgent.and_then(|u| Some(u.false_alarms?.count.to_string()))),
            percent(score.unreadable),
        ]),
    )
}

fn beats(f: &mut Formatter, beats: &BeatScore) -> fmt::Result {
    let count = |truth, found| beats.confusion.get(&truth)?.get(&found).copied();
    let row = |truth| {
        line(
            truth,
            "NSVFQO"
                .chars()
                .map(|found| count(truth, found).unwrap_or(0).to_string()),
        )
    };
    table(
        f,
        "Reference, found as|N|S|V|F|Q|O",
        "NSVFQO".chars().map(row),
    )?;
    accuracies(
        f,
        "Beat type",
        beats.types.iter().map(|(kind, a)| (kind.symbol(), a)),
    )
}

fn urgent(f: &mut Formatter, urgent: &UrgentScore) -> fmt::Result {
    accuracies(
        f,
        "Fibrillation or flutter",
        [
            ("episodes", &urgent.vf.episodes),
            ("seconds", &urgent.vf.duration),
        ],
    )?;
    let detections = [
        ("VT", &urgent.vt),
        ("VF of 10 s or more", &urgent.sustained_vf),
    ];
    let lines = detections
        .into_iter()
        .filter(|(_, d)| d.found.of > 0.0)
        .map(|(name, d)| {
            let delays = [d.delay.median_s(), d.delay.mean_s(), d.alarm_delay.mean_s()].map(number);
            line(
                name,
                [fraction(d.found), percent(d.found), percent(d.within_10_s)]
                    .into_iter()
                    .chain(delays),
            )
        });
    table(
        f,
        "Urgent|Found|Se|Within 10 s|Median delay, s|Mean, s|Mean to alarm, s",
        lines,
    )?;
    let tally = |name, tally: Tally| line(name, [tally.count.to_string(), number(tally.per_day())]);
    let alarms = urgent.false_alarms.map(|alarms| tally("alarms", alarms));
    table(
        f,
        "False urgent|Count|A day",
        alarms
            .into_iter()
            .chain([tally("episodes", urgent.false_episodes)]),
    )
}

impl Display for Results {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let gross = &self.gross;
        let records = self.records.iter().map(|r| record(&r.record, &r.score));
        let heads =
            "Record|QRS Se|QRS +P|VEB Se|VEB +P|SVEB Se|SVEB +P|VT|VF|False alarms|Unreadable";
        table(f, heads, records.chain([record("Gross", gross)]))?;
        let waves = self.records.iter().filter_map(|r| {
            let waves = r.score.waves.as_ref()?;
            let deviations = waves.limits().map(|(_, limit)| number(limit.sd_ms()));
            Some(line(
                &r.record,
                [fraction(waves.found)].into_iter().chain(deviations),
            ))
        });
        table(
            f,
            "Record|Limits found|P onset SD, ms|QRS onset|QRS end|T end",
            waves,
        )?;
        if let Some(score) = &gross.beats {
            beats(f, score)?;
        }
        for (title, runs) in [
            ("Ventricular runs", &gross.ventricular_runs),
            ("Supraventricular runs", &gross.supraventricular_runs),
        ] {
            if let Some(runs) = runs {
                accuracies(
                    f,
                    title,
                    [
                        ("couplets", &runs.couplets),
                        ("3 to 5", &runs.short),
                        ("6 or more", &runs.long),
                    ],
                )?;
            }
        }
        if let Some(rhythms) = &gross.rhythms {
            let groups = rhythms.risk_groups.iter();
            table(
                f,
                "Risk group|Right|%",
                groups.map(|(group, &r)| line(group, [fraction(r), percent(r)])),
            )?;
            accuracies(f, "Rhythm", &rhythms.episodes)?;
            accuracies(
                f,
                "Atrial fibrillation",
                [
                    ("episodes", &rhythms.af.episodes),
                    ("seconds", &rhythms.af.duration),
                ],
            )?;
        }
        if let Some(score) = &gross.urgent {
            urgent(f, score)?;
        }
        let limits = gross
            .waves
            .iter()
            .flat_map(|waves| waves.limits())
            .map(|(name, l)| {
                line(
                    name,
                    [
                        fraction(l.found),
                        percent(l.found),
                        number(l.mean_ms()),
                        number(l.sd_ms()),
                    ],
                )
            });
        table(f, "Wave limit|Found|%|Mean, ms|SD, ms", limits)?;
        let hours = gross.unreadable.of / 3600.0;
        write!(
            f,
            "{hours:.2} hours scored. Se (sensitivity), +P (positive predictivity) and Unreadable are percentages."
        )
    }
}
