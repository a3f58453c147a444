//! Alarms that are no rhythm, and what follows an alarm: answers, clearings and more signal.

use jiff::{SignedDuration, Timestamp};
use sinode_ecg::{
    Alarm,
    Answer::{Fine, NeedHelp},
    BloodPressure, Cause, Context,
    Rhythm::{Asystole, Nodal, VentricularTachycardia},
    RiskGroup, TechnicalFault,
};
use sinode_formats::ecgaware::{Purpose, Record, Study};

use crate::rig::{Rig, alarm, follow_up};

const LOST: Cause = Cause::Technical {
    fault: TechnicalFault::SensorLost,
};

fn minute(count: i64) -> Timestamp {
    "2026-03-01T09:00:00Z".parse::<Timestamp>().unwrap() + SignedDuration::from_mins(count)
}

fn caused(id: &str, cause: Cause, risk_group: RiskGroup) -> Study {
    let mut study = alarm(id, Nodal);
    let raised = Alarm {
        cause,
        risk_group,
        onset_s: 62.0,
        raised_s: 66.0,
        evidence: "the evidence".into(),
    };
    study.records[0].report.diagnoses = vec![(&raised).into()];
    study
}

pub fn about(first: &str, purpose: Purpose, at: i64) -> Study {
    let id = format!("{first}-{at}");
    Study::about_alarm(id, purpose, first, minute(at), Record::default())
}

#[test]
fn a_patients_alarm_shows_its_context_as_text() {
    let rig = Rig::new();
    let mut study = caused("a", Cause::Patient, RiskGroup::Serious);
    study.records[0].session.set_context(Context {
        activity: Some("stairs".into()),
        symptoms: vec!["dizzy".into(), "<b>".into()],
        blood_pressure: Some(BloodPressure {
            systolic_mmhg: 95,
            diastolic_mmhg: 60,
            taken_at: Some(minute(-30)),
        }),
        medication: vec!["bisoprolol".into()],
    });
    rig.send(&study);
    let both = [
        "the patient's own alarm",
        "Risk group 2",
        "dizzy, &lt;b&gt;",
    ];
    rig.get("/").assert_shows(&both);
    let page = rig.get("/alarms/1");
    page.assert_shows(&both);
    page.assert_shows(&["stairs", "95/60 mmHg", "08:30:00", "bisoprolol"]);
}

#[test]
fn a_cleared_fault_says_so_and_goes_below_all_others_in_whichever_order_it_arrives() {
    let fault = caused("a", LOST, RiskGroup::Serious);
    let clearing = about("a", Purpose::Cleared, 5);
    for (studies, lead) in [([&fault, &clearing], 2), ([&clearing, &fault], 3)] {
        let rig = Rig::new();
        rig.send(&alarm("other", Nodal));
        for study in studies {
            rig.send(study);
        }
        assert_eq!(rig.get("/").alarm_links(), [1, lead]);
        assert_eq!(rig.get("/?group=2").alarm_links(), [0; 0]);
        for path in ["/", "/alarms/2", "/alarms/3"] {
            rig.get(path)
                .assert_shows(&["sensor lost", "Technical", "Fault cleared", "09:05:00"]);
        }
    }
}

#[test]
fn a_fault_that_comes_back_is_no_longer_cleared() {
    let rig = Rig::new();
    rig.send(&caused("a", LOST, RiskGroup::Serious));
    rig.send(&about("a", Purpose::Cleared, 5));
    let mut again = caused("b", LOST, RiskGroup::Serious);
    again.records[0].session.alarm.follow_up_of = Some("a".into());
    again.records[0].session.alarm.times = vec![minute(6)];
    rig.send(&again);
    let board = rig.get("/?group=2");
    assert_eq!(board.alarm_links(), [1]);
    assert!(!board.body.contains("Fault cleared"));
}

#[test]
fn neither_a_clearing_nor_i_am_fine_lowers_a_rhythm_alarm() {
    let rig = Rig::new();
    rig.send(&alarm("a", Asystole));
    rig.send(&about("a", Purpose::Cleared, 2));
    rig.send(&about("a", Purpose::Answer(Fine), 3));
    assert_eq!(rig.get("/?group=1").alarm_links(), [1]);
    for path in ["/", "/alarms/1", "/alarms/3"] {
        let page = rig.get(path);
        page.assert_shows(&["asystole", "answered <strong>“I am fine”", "09:03:00"]);
        assert!(!page.body.contains("Raised again since"));
    }
}

#[test]
fn an_answer_is_marked_once_the_rhythm_has_come_again() {
    let rig = Rig::new();
    rig.send(&alarm("a", VentricularTachycardia));
    let mut again = follow_up("b", "a", VentricularTachycardia, 2);
    again.records[0].session.alarm.times = vec![minute(9)];
    rig.send(&again);
    rig.send(&about("a", Purpose::Answer(Fine), 3));
    rig.get("/")
        .assert_shows(&["Raised again since", "1 follow-up, 2 repeats"]);
}

#[test]
fn a_call_for_help_puts_its_alarm_in_group_one_even_if_it_names_a_follow_up() {
    let rig = Rig::new();
    rig.send(&alarm("a", Nodal));
    rig.send(&follow_up("b", "a", Nodal, 1));
    rig.send(&alarm("c", VentricularTachycardia));
    rig.send(&about("b", Purpose::Answer(NeedHelp), 3));
    assert_eq!(rig.get("/").alarm_links(), [1, 3]);
    rig.get("/alarms/1")
        .assert_shows(&["Risk group 1", "“I need help”"]);
}

#[test]
fn an_answer_that_overtakes_its_alarm_is_shown_and_then_ranks_with_it() {
    let rig = Rig::new();
    rig.send(&about("a", Purpose::Answer(Fine), 3));
    rig.get("/?group=1")
        .assert_shows(&["Alarm that has not arrived", "I am fine"]);
    rig.send(&alarm("a", Nodal));
    assert_eq!(rig.get("/?group=3").alarm_links(), [2]);
}

#[test]
fn an_answer_that_overtakes_the_follow_up_that_it_names_joins_the_first_alarm() {
    let rig = Rig::new();
    rig.send(&alarm("a", Nodal));
    rig.send(&about("b", Purpose::Answer(NeedHelp), 3));
    rig.send(&follow_up("b", "a", Nodal, 1));
    for path in ["/", "/?group=1"] {
        assert_eq!(rig.get(path).alarm_links(), [1]);
    }
}

#[test]
fn the_rest_of_the_signal_is_drawn_under_the_first_strip() {
    let rig = Rig::new();
    let first = alarm("a", Asystole);
    let mut record = first.records[0].clone();
    record.channels[0].strip.as_mut().unwrap().start_s = 66.0;
    rig.send(&first);
    rig.send(&Study::about_alarm(
        "b",
        Purpose::Rest,
        "a",
        minute(2),
        record,
    ));
    assert_eq!(rig.get("/").alarm_links(), [1]);
    let page = rig.get("/alarms/1");
    let (before, after) = page.body.split_once("ECG, continued").unwrap();
    assert!(before.contains(">09:00:58</text>") && after.contains(">09:01:10</text>"));
}
