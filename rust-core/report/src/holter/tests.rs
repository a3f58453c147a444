use jiff::{SignedDuration, Timestamp};
use sinode_ecg::*;

use super::*;
use crate::{Clock, LoggedAlarm};

/// A beat each second. Those from 100 s to 104 s are ventricular, and the one at 5,000 s is missing.
struct Steady;

impl Archive for Steady {
    fn signal(&self, span: Span) -> Result<Vec<Strip>, ArchiveError> {
        let microvolts = vec![0.0; (span.duration_s() * 100.0) as usize];
        Ok(vec![Strip {
            start_s: span.start_s,
            rate_hz: 100.0,
            microvolts,
        }])
    }

    fn beats(&self, span: Span) -> Result<Vec<Beat>, ArchiveError> {
        let seconds = span.start_s.ceil() as u32..span.end_s.ceil() as u32;
        let beats = seconds.filter(|&second| second != 5000).map(|second| {
            let symbol = if (100..=104).contains(&second) {
                'V'
            } else {
                'N'
            };
            let mut beat = Beat::new(second.into(), BeatType::from_symbol(symbol).unwrap());
            beat.rr_s = (second > 0).then_some(if second == 5001 { 2.0 } else { 1.0 });
            beat
        });
        Ok(beats.collect())
    }
}

/// Half an hour before Madrid's clocks go back.
fn at(time_s: i64) -> Timestamp {
    "2026-10-25T00:30:00Z".parse::<Timestamp>().unwrap() + SignedDuration::from_secs(time_s)
}

fn finding(id: u64, rhythm: Rhythm, start_s: f64, end_s: f64) -> Finding {
    Finding::from(Episode {
        id,
        rhythm,
        risk_group: rhythm.default_risk_group(),
        start_s,
        end_s,
        detected_s: end_s,
        ongoing: false,
        evidence: "5 ventricular beats".into(),
    })
}

fn history() -> History {
    History {
        name: "session 1".into(),
        clock: Clock::Zoned(at(0).in_tz("Europe/Madrid").unwrap()),
        duration_s: 7200.0,
        findings: vec![finding(1, Rhythm::VentricularTachycardia, 99.9, 104.1)],
        was_live: true,
        ..History::default()
    }
}

/// The report's pages, with a line for each row, fact and caption.
fn pages(history: &History) -> Vec<String> {
    let line = |block: &Block| match block {
        Block::Heading(text)
        | Block::Paragraph(text)
        | Block::Small(text)
        | Block::Notice(text) => text.clone(),
        Block::Facts(facts) => facts.iter().map(|(k, v)| format!("{k}: {v}\n")).collect(),
        Block::Tiles(tiles) => tiles
            .iter()
            .map(|t| format!("{}: {}\n", t.label, t.value))
            .collect(),
        Block::Table(_, rows) => {
            let row = |row: &Vec<Cell>| {
                row.iter()
                    .map(|cell| format!("{}|", cell.text))
                    .collect::<String>()
            };
            rows.iter().map(|cells| row(cells) + "\n").collect()
        }
        Block::Figure(title, caption, _) => format!("[{}] {caption}", title.text),
        _ => String::new(),
    };
    let blocks = Holter::new(history, &Steady).unwrap().document.blocks;
    let parts = blocks.split(|block| matches!(block, Block::NewPage));
    parts
        .map(|part| part.iter().map(|block| line(block) + "\n").collect())
        .collect()
}

#[track_caller]
fn assert_has(text: &str, words: &str) {
    assert!(text.contains(words), "{words:?} is not in:\n{text}");
}

#[test]
fn page_one_has_the_findings_by_risk_and_each_has_a_strip() {
    let mut history = history();
    history
        .findings
        .insert(0, finding(0, Rhythm::SinusBradycardia, 10.0, 50.0));
    let pages = pages(&history);
    assert_has(
        &pages[0],
        "(VT)|1|4.2 s|4.2 s|Sun 25 Oct 02:31:39 CEST|0|\nSinus bradycardia (SBR)|1|40 s|",
    );
    assert_has(&pages[0], "Mean rate: 60 bpm");
    assert_has(&pages[0], "V beats: 5 (0.1 %); longest run 5 at 60 bpm");
    assert_has(&pages[2], "[Ventricular tachycardia (VT)]");
    assert_has(&pages[2], "[Sinus bradycardia (SBR)]");
}

#[test]
fn the_hour_that_the_clocks_repeat_is_told_apart() {
    let pages = pages(&history());
    assert_has(&pages[1], "Sun 25 Oct 02:30 CEST|100 %|1,800|");
    assert_has(&pages[1], "Sun 25 Oct 02:00 CET|100 %|3,599|");
}

#[test]
fn a_rejected_episode_leaves_the_summary_and_stays_in_the_logs() {
    let mut history = history();
    history.findings[0].reviews.push(Review {
        author: "the reviewer".into(),
        at: at(9000),
        verdict: Some(Verdict::Rejected),
        note: Some("noise".into()),
    });
    let mut alarm = LoggedAlarm::from(Alarm {
        cause: Cause::Episode {
            episode_id: 1,
            rhythm: Rhythm::VentricularTachycardia,
        },
        risk_group: RiskGroup::Serious,
        onset_s: 100.0,
        raised_s: 104.0,
        evidence: "3 ventricular beats".into(),
    });
    history.alarms.push(alarm.clone());
    (alarm.raised_at, alarm.delivered_at) = (Some(at(104)), Some(at(107)));
    history.alarms.push(alarm);
    let pages = pages(&history);
    assert!(!pages[0].contains("VT") && !pages[2].contains("VT"));
    assert_has(&pages[0], "Left out after review: 1 episode.");
    assert_has(&pages[0], "Alarms: 2, of which 1 not delivered");
    assert_has(
        &pages[1],
        "Rejected by the reviewer, Sun 25 Oct 04:00:00 CET: “noise”.",
    );
    assert_has(&pages[1], "Rejected on review|Not delivered|");
    assert_has(&pages[1], "02:31:47 CEST (+3.0 s)|");
}

#[test]
fn a_diary_entry_stands_beside_the_rhythm_of_its_moment() {
    let mut history = history();
    history.gaps.push(Span {
        start_s: 3000.0,
        end_s: 3100.0,
    });
    for time_s in [120, 1000, 3060, 5010, 9000] {
        let symptoms = vec!["dizzy".into()];
        let context = Context {
            symptoms,
            ..Context::default()
        };
        history.diary.push(DiaryEntry {
            at: at(time_s),
            context,
            note: None,
        });
    }
    let pages = pages(&history);
    assert_has(
        &pages[1],
        "Symptoms: dizzy.|Ventricular tachycardia; 5 V beats|60 bpm|",
    );
    assert_has(&pages[1], "Symptoms: dizzy.|No abnormal rhythm|60 bpm|");
    assert_has(&pages[1], "Symptoms: dizzy.|No signal for 1 min|–|");
    assert_has(&pages[1], "Symptoms: dizzy.|Outside the recording|");
    assert_eq!(pages[2].matches("[Diary]").count(), 4);
    assert_has(&pages[0], "Diary: 5 entries; 5 with symptoms, 1 during VT");
    assert_has(&pages[1], "Symptoms: dizzy.|1 pause of up to 2.0 s|59 bpm|");
}

#[test]
fn an_empty_session_claims_nothing_of_the_heart() {
    let pages = pages(&History::default());
    assert_eq!(pages.len(), 1);
    assert_has(&pages[0], "No signal was recorded");
    assert!(!pages[0].contains("No abnormal") && !pages[0].contains("None"));
}
