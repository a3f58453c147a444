//! Page one: all that a physician in a hurry reads.

use std::collections::BTreeMap;

use sinode_ecg::{Finding, Rhythm, RiskGroup, Sex, Verdict};

use super::{
    Case, TITLE, brief, logs, row, table,
    words::{self, NONE, count, counted, length, measure, percent},
};
use crate::{
    Clock, Rate,
    document::{Block, Tile},
};

/// Below this share of analysable time, what was not found says little.
const ENOUGH_PERCENT: f64 = 70.0;

pub(super) fn blocks(case: &Case) -> Vec<Block> {
    let mut blocks = vec![
        Block::Title(TITLE.into(), case.history.name.clone()),
        Block::Facts(facts(case)),
    ];
    blocks.extend(caveats(case).map(Block::Notice));
    blocks.extend([
        times(case),
        rates(case),
        Block::Heading("Findings by risk".into()),
    ]);
    blocks.extend(findings(case));
    if case.figures.whole.beats > 0 {
        blocks.extend([
            Block::Heading("In brief".into()),
            Block::Facts(brief::facts(case)),
        ]);
    }
    let signature = ["Physician", "Date", "Signature"].map(String::from);
    blocks.push(Block::Heading("Physician's conclusion".into()));
    blocks.push(Block::Blank(4, signature.into()));
    blocks
}

fn facts(case: &Case) -> Vec<(String, String)> {
    let history = case.history;
    let (patient, device) = (&history.patient, &history.device);
    let born = patient.birth_date.map(|born| {
        let today = history.clock.at(0.0).map(|start| start.date());
        let age = today.and_then(|today| born.until((jiff::Unit::Year, today)).ok());
        let age = age.filter(|age| !age.is_negative());
        let age = age.map(|age| format!(" (age {})", age.get_years()));
        format!("{}{}", born.strftime("%-d %b %Y"), age.unwrap_or_default())
    });
    let sex = patient.sex.map(|sex| match sex {
        Sex::Female => "Female".into(),
        Sex::Male => "Male".into(),
        Sex::Other => "Other".into(),
    });
    let joined = |parts: &[&Option<String>]| {
        let parts: Vec<_> = parts.iter().filter_map(|part| part.as_deref()).collect();
        (!parts.is_empty()).then(|| parts.join(" "))
    };
    let zone = match &history.clock {
        Clock::Zoned(start) => {
            let name = start.time_zone().iana_name().map(String::from);
            let name = name.unwrap_or_else(|| start.strftime("UTC%:z").to_string());
            let change = case.times.clock_changes().then_some("; the clocks change");
            format!("{name}{}", change.unwrap_or_default())
        }
        Clock::Local(_) => "As in the file; its zone is not known".into(),
        Clock::Elapsed => "From the start; the date is not known".into(),
    };
    let profile = history
        .profile
        .as_ref()
        .map(|name| format!("({name} profile)"));
    let lead = Some(history.lead.clone().unwrap_or_else(|| "One lead".into()));
    let facts = [
        ("Patient", patient.name.clone()),
        ("Start", case.times.in_full(0.0)),
        ("Patient id", patient.id.clone()),
        ("End", case.times.in_full(history.duration_s)),
        ("Born", born),
        ("Times", Some(zone)),
        ("Sex", sex),
        ("Analysed", joined(&[&lead, &profile])),
        ("Phone", patient.phone.clone()),
        (
            "Sensor",
            joined(&[&device.manufacturer, &device.model, &device.id]),
        ),
    ];
    let fact =
        |(label, value): (&str, Option<String>)| (label.into(), value.unwrap_or(NONE.into()));
    facts.map(fact).into()
}

fn caveats(case: &Case) -> Option<String> {
    let whole = &case.figures.whole;
    let share = 100.0 * whole.analysable_s / case.history.duration_s;
    let coverage = if whole.wear_s <= 0.0 {
        Some("No signal was recorded, so this report says nothing of the heart.".into())
    } else if share < ENOUGH_PERCENT {
        let share = percent(share);
        Some(format!(
            "Only {share} of the time could be analysed; events may have been missed."
        ))
    } else {
        None
    };
    let others = case.history.caveats.iter();
    let others = others.map(|text| format!("{}.", words::capitalised(text.trim_end_matches('.'))));
    let all: Vec<_> = coverage.into_iter().chain(others).collect();
    (!all.is_empty()).then(|| all.join(" "))
}

fn tile(label: &str, value: String, detail: String) -> Tile {
    let label = label.into();
    Tile {
        label,
        value,
        detail,
    }
}

fn times(case: &Case) -> Block {
    let (whole, duration_s) = (&case.figures.whole, case.history.duration_s);
    let share = |label, time_s: f64| {
        let share = (duration_s > 0.0).then(|| percent(100.0 * time_s / duration_s));
        let detail = share.map(|share| format!("{share} of the recording"));
        tile(label, length(time_s), detail.unwrap_or_default())
    };
    Block::Tiles(vec![
        tile(
            "Recording",
            length(duration_s),
            counted(whole.beats, "beat"),
        ),
        share("Wear time", whole.wear_s),
        share("Analysable time", whole.analysable_s),
    ])
}

fn rates(case: &Case) -> Block {
    let whole = &case.figures.whole;
    let extreme = |label, rate: Option<Rate>| {
        let when = rate.map(|rate| format!("at {}", case.times.moment(rate.span.start_s)));
        tile(
            label,
            measure(rate.map(|rate| rate.bpm), "bpm"),
            when.unwrap_or_default(),
        )
    };
    let exception = match by_rhythm(case).keys().any(|key| logs::has_no_rate(key.1)) {
        true => "rates leave out VF and flutter",
        false => "",
    };
    Block::Tiles(vec![
        extreme("Minimum rate", whole.min_rate),
        tile(
            "Mean rate",
            measure(whole.mean_bpm, "bpm"),
            exception.into(),
        ),
        extreme("Maximum rate", whole.max_rate),
    ])
}

/// The findings that stand, but for normal rhythm, by risk and rhythm.
pub(super) fn by_rhythm<'a>(case: &Case<'a>) -> BTreeMap<(RiskGroup, Rhythm), Vec<&'a Finding>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for finding in &case.history.findings {
        if !finding.is_rejected() && finding.rhythm() != Rhythm::Normal {
            let key = (finding.risk_group(), finding.rhythm());
            groups.entry(key).or_default().push(finding);
        }
    }
    groups
}

pub(super) fn length_s(finding: &Finding) -> f64 {
    finding.episode.span().duration_s()
}

fn findings(case: &Case) -> Vec<Block> {
    let groups = by_rhythm(case);
    let rows = groups.iter().filter_map(|(&(group, rhythm), findings)| {
        let longest = findings
            .iter()
            .max_by(|a, b| length_s(a).total_cmp(&length_s(b)))?;
        let reviewed = findings.iter().filter(|f| f.verdict().is_some()).count();
        Some(row![
            words::rhythm(rhythm, group),
            count(findings.len() as u64),
            length(findings.iter().map(|finding| length_s(finding)).sum()),
            length(length_s(longest)),
            case.times.moment(longest.episode.start_s),
            count(reviewed as u64),
        ])
    });
    let titles = [
        "Risk group and rhythm",
        "#Episodes",
        "#In all",
        "#Longest",
        "#Its onset",
        "#Reviewed",
    ];
    let mut blocks = vec![
        match (groups.is_empty(), case.figures.whole.analysable_s > 0.0) {
            (false, _) => table(&titles, rows),
            (true, true) => {
                Block::Paragraph("No abnormal rhythm was found in the analysable time.".into())
            }
            (true, false) => Block::Paragraph("Nothing could be analysed.".into()),
        },
    ];
    let mut notes = Vec::new();
    if !groups.is_empty() {
        notes.push(
            "Risk groups: 1 help within 3 minutes, 2 help within the hour, 3 warning signs, \
            4 for the report. What is not reviewed is the analyser's finding alone."
                .to_owned(),
        );
    }
    let verdicts = case.history.findings.iter().filter_map(Finding::verdict);
    let dismissals = [Verdict::Rejected, Verdict::Relabelled(Rhythm::Normal)];
    match verdicts
        .filter(|verdict| dismissals.contains(verdict))
        .count()
    {
        0 => {}
        n => notes.push(format!(
            "Left out after review: {}.",
            counted(n as u64, "episode")
        )),
    }
    blocks.extend((!notes.is_empty()).then(|| Block::Small(notes.join(" "))));
    blocks
}
