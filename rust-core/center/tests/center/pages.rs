//! What an operator sees.

use sinode_ecg::Rhythm::{Asystole, Nodal, VentricularFibrillation, VentricularTachycardia};
use sinode_formats::ecgaware;

use crate::rig::{Rig, TOKEN, alarm, follow_up};

#[test]
fn the_board_puts_the_most_urgent_first_and_then_the_newest() {
    let rig = Rig::new();
    let rhythms = [
        Nodal,
        Asystole,
        VentricularTachycardia,
        VentricularFibrillation,
        Nodal,
    ];
    for (id, rhythm) in rhythms.into_iter().enumerate() {
        rig.send(&alarm(&id.to_string(), rhythm));
    }
    assert_eq!(rig.get("/").alarm_links(), [4, 2, 3, 5, 1]);
    assert_eq!(rig.get("/?group=3").alarm_links(), [5, 1]);
}

#[test]
fn every_alarm_is_on_some_page_of_the_board() {
    let rig = Rig::new();
    for id in 0..52 {
        rig.post_xml(TOKEN, &id.to_string(), "<ECGStudy alarm='true'/>");
    }
    let first = rig.get("/");
    first.assert_shows(&["Page 1 of 2, 52 alarms", "/?page=2"]);
    assert_eq!(first.alarm_links(), (3..=52).rev().collect::<Vec<_>>());
    assert_eq!(rig.get("/?page=2").alarm_links(), [2, 1]);
}

#[test]
fn a_bare_alarm_from_another_producer_ranks_as_urgent_and_other_studies_stay_off_the_board() {
    let rig = Rig::new();
    rig.post_xml(
        TOKEN,
        "a",
        "<ECGStudy alarm='true' studyLocation='somewhere'/>",
    );
    rig.send(&alarm("b", VentricularTachycardia));
    assert_eq!(
        rig.post_xml(TOKEN, "c", "<ECGStudy alarm='false'/>").status,
        201
    );
    assert_eq!(rig.get("/").alarm_links(), [1, 2]);
    rig.get("/alarms/1").assert_shows(&[
        "Risk not stated",
        "No position",
        "no strip",
        "studyLocation was not understood",
    ]);
    assert_eq!(rig.get("/alarms/3").status, 404);
}

#[test]
fn an_alarms_page_has_what_is_needed_to_send_help() {
    let rig = Rig::new();
    let mut study = alarm("a", VentricularFibrillation);
    study.patient.name = Some("Test patient".into());
    study.patient.phone = Some("+1 555 0100".into());
    study.utc_offset = Some(jiff::tz::offset(1));
    rig.send(&study);
    rig.get("/alarms/1").assert_shows(&[
        "Test patient",
        "tel:+15550100",
        "ventricular fibrillation",
        "the evidence",
        "Risk group 1",
        "10:01:06 <small>UTC+01",
        "25 mm/s",
        "VF onset",
        ">10:01:02</text>",
        ">V</text>",
        "Beats: V ventricular.",
        "43.31830, -1.98120",
        "Within 12 m",
        "26 s before the alarm",
        "mlat=43.3183&amp;mlon=-1.9812",
        "first phone",
        "not a certified medical device",
    ]);
    let download = rig.get("/alarms/1/xml");
    assert!(download.head.contains("content-disposition: attachment"));
    assert_eq!(download.body, ecgaware::write(&study));
}

#[test]
fn follow_ups_join_their_alarm_even_if_they_arrive_first_and_bring_the_latest_position() {
    let rig = Rig::new();
    let mut moved = follow_up("c", "a", VentricularTachycardia, 3);
    moved.location = "10,20".parse().ok();
    moved.records[0].session.alarm.times[0] += jiff::SignedDuration::from_mins(2);
    rig.send(&moved);
    assert_eq!(rig.get("/").alarm_links(), [1]);
    rig.get("/alarms/1")
        .assert_shows(&["The first alarm has not arrived"]);

    rig.send(&alarm("a", VentricularTachycardia));
    rig.send(&follow_up("b", "a", VentricularTachycardia, 1));
    let board = rig.get("/");
    assert_eq!(board.alarm_links(), [2]);
    board.assert_shows(&["2 follow-ups, 4 repeats"]);
    let page = rig.get("/alarms/2");
    assert_eq!(page.alarm_links(), [2, 3, 1]);
    page.assert_shows(&["10.00000, 20.00000"]);
}

#[test]
fn a_worse_follow_up_raises_its_alarm_and_a_milder_one_does_not_lower_it() {
    let rig = Rig::new();
    rig.send(&alarm("a", Nodal));
    rig.send(&follow_up("b", "a", VentricularFibrillation, 0));
    rig.send(&follow_up("c", "a", Nodal, 0));
    rig.send(&alarm("d", VentricularTachycardia));
    assert_eq!(rig.get("/").alarm_links(), [2, 4]);
    rig.get("/alarms/1")
        .assert_shows(&["more urgent message", "1 newer alarm"]);
}

#[test]
fn an_alarm_is_named_for_its_cause_and_lists_its_other_findings() {
    let rig = Rig::new();
    let mut study = alarm("a", VentricularTachycardia);
    let other = alarm("b", VentricularFibrillation)
        .records
        .remove(0)
        .report
        .diagnoses;
    study.records[0].report.diagnoses.extend(other);
    rig.send(&study);
    rig.get("/alarms/1").assert_shows(&[
        "Risk group 2",
        "VT onset",
        "ventricular fibrillation (VF)",
    ]);
}

#[test]
fn text_from_a_phone_never_becomes_markup() {
    let rig = Rig::new();
    let markup = || Some("\"><marquee>".to_owned());
    let mut study = alarm("\"><marquee>", Asystole);
    (study.patient.name, study.patient.phone, study.comments) = (markup(), markup(), markup());
    let record = &mut study.records[0];
    (record.channels[0].lead, record.device.model) = (markup(), markup());
    record.report.diagnoses[0].evidence = markup();
    rig.send(&study);
    for page in [rig.get("/"), rig.get("/alarms/1")] {
        assert!(page.body.contains("&quot;&gt;&lt;marquee&gt;") && !page.body.contains("<marquee"));
        assert!(
            page.head
                .contains("content-security-policy: default-src 'none'; script-src 'self';")
        );
    }
}

#[test]
fn a_board_that_cannot_be_read_is_an_error_and_never_an_empty_board() {
    let rig = Rig::new();
    rig.database().run("ALTER TABLE alarms RENAME TO gone");
    let page = rig.get("/");
    assert_eq!(page.status, 503);
    page.assert_shows(&["The center is not working"]);
}

#[test]
fn an_unacknowledged_alarm_that_is_not_on_the_page_is_pointed_to() {
    let rig = Rig::new();
    rig.send(&alarm("a", sinode_ecg::Rhythm::Nodal));
    assert!(!rig.get("/").body.contains("Not on this page"));
    rig.get("/?group=1")
        .assert_shows(&["1 unacknowledged alarm of risk group 3"]);
}
