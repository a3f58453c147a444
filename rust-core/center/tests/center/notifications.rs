//! Who is told of an alarm, and that it reaches them once whatever goes wrong on the way.

mod mocks;
mod ward;

use mocks::{INVALID, Mock};
use sinode_ecg::Rhythm;
use ward::{Ward, settings, until};

use crate::rig::Rig;

const FIRST: &str = "line=first&down_to=3";
const SECOND: &str = "line=escalation&down_to=3";
const ANA: &str = "+12025550101";
const BEN: &str = "+12025550102";
const ADMIN: &str = "+12025550103";

fn rhythm(code: &str) -> Rhythm {
    code.parse().unwrap()
}

/// Ana is the first line, Ben the second, and the administrator has a phone too.
fn staffed() -> Ward {
    let ward = Ward::new();
    ward.subscriber("ana", FIRST);
    ward.subscriber("ben", SECOND);
    for (name, number) in [("ana", ANA), ("ben", BEN), ("admin", ADMIN)] {
        ward.phone(name, number);
    }
    ward
}

#[test]
fn a_subscriber_gets_a_text_and_a_signed_webhook_that_name_no_patient() {
    let ward = staffed();
    let hook = ward.webhook("ana");
    ward.raise("a", rhythm("VF"));
    ward.settle();
    let text = ward.sms.got("/body").concat();
    let expected =
        "sinode alarm, risk group 1: ventricular fibrillation. http://localhost/alarms/1";
    assert_eq!(text.to_lowercase(), expected);
    assert_eq!(ward.texted(), [ANA]);
    assert_eq!(hook.got("/type"), ["alarm.raised"]);
    assert_eq!(hook.got("/data/rhythm"), ["VF"]);
    assert!(!hook.state().accepted[0].to_string().contains("Maite"));
    ward.rig
        .get_as("ana", "/notifications")
        .assert_shows(&["Sent", ANA, "Maite"]);
}

#[test]
fn an_unacknowledged_alarm_goes_further_until_it_is_acknowledged() {
    let ward = staffed();
    ward.raise("a", rhythm("VT"));
    ward.settle();
    assert_eq!(ward.texted(), [ANA]);
    for expected in [&[BEN][..], &[ADMIN], &[ANA, BEN, ADMIN], &[ANA, BEN, ADMIN]] {
        ward.lapse();
        assert!(ward.sms.got("/body")[0].contains("NOT ACKNOWLEDGED"));
        assert_eq!(ward.texted(), expected);
    }
    for answer in ["acknowledged_at = 1", "closed_at = 1", "cleared = 1"] {
        ward.run(&format!("UPDATE alarms SET {answer}"));
        ward.lapse();
        assert!(ward.texted().is_empty(), "{answer}");
        ward.run("UPDATE alarms SET round = round + 1, acknowledged_at = NULL, closed_at = NULL, cleared = 0");
        ward.settle();
        assert_eq!(ward.texted(), [ANA], "a new round starts at the first line");
    }
}

#[test]
fn a_warning_goes_only_to_those_who_asked_and_does_not_escalate() {
    let ward = staffed();
    ward.post("ben", "/patients/1/subscription", "line=first&down_to=2");
    ward.raise("a", rhythm("PAUSE"));
    ward.settle();
    ward.lapse();
    assert_eq!(ward.texted(), [ANA]);
    ward.post("ana", "/patients/1/subscription", "line=none");
    ward.raise("b", rhythm("PAUSE"));
    ward.settle();
    assert!(ward.texted().is_empty());
}

#[test]
fn former_and_disabled_clinicians_are_passed_over_for_the_administrators() {
    let ward = staffed();
    ward.run(
        "DELETE FROM care WHERE user_id = 2; UPDATE users SET disabled_at = 1 WHERE name = 'ben'",
    );
    ward.raise("a", rhythm("VF"));
    ward.settle();
    assert_eq!(ward.texted(), [ADMIN]);
}

#[test]
fn the_alarm_says_when_nobody_could_be_told() {
    let ward = Ward::new();
    ward.subscriber("ana", FIRST);
    ward.raise("a", rhythm("VF"));
    ward.settle();
    ward.alarm_page().assert_shows(&["Nobody could be told"]);
    ward.rig
        .get("/patients/1")
        .assert_shows(&["Cannot be reached"]);
    ward.phone("ana", ANA);
    ward.run("UPDATE escalations SET due_at = 0");
    until(|| ward.texted() == [ANA]);
    ward.settle();
    assert!(!ward.alarm_page().body.contains("Nobody could be told"));
}

#[test]
fn a_refusal_is_kept_and_shown_and_the_next_line_is_told_at_once() {
    let ward = staffed();
    ward.phone("ana", INVALID);
    ward.raise("a", rhythm("VF"));
    until(|| ward.texted() == [BEN]);
    let shown = ["Failed", "error 21211: Invalid &lt;To&gt; number"];
    ward.rig
        .get_as("ana", "/notifications")
        .assert_shows(&shown);
    ward.rig.get("/notifications/webhooks").assert_shows(&shown);
    assert_eq!(ward.sms.state().requests.len(), 2);
}

#[test]
fn a_retry_waits_as_asked_and_survives_a_restart_with_the_same_id() {
    let ward = staffed();
    let hook = ward.webhook("ana");
    hook.state()
        .refusals
        .push_back("503 Unavailable\r\nRetry-After: 600");
    ward.sms
        .state()
        .refusals
        .push_back("429 Too Many Requests\r\nRetry-After: 600");
    ward.raise("a", rhythm("VF"));
    let put_off = "SELECT count(*) FROM notifications WHERE state = 'waiting' AND due_at >= queued_at + 600000";
    until(|| ward.number(put_off) == 2);
    let Ward { rig, sms } = ward;
    rig.server.shutdown();
    let ward = Ward {
        rig: Rig::with(rig.folder, settings(&sms)),
        sms,
    };
    ward.run("UPDATE notifications SET due_at = 0");
    ward.settle();
    assert_eq!(ward.texted(), [ANA]);
    let state = hook.state();
    assert_eq!((state.requests.len(), state.accepted.len()), (2, 1));
    assert_eq!(state.requests[0], state.requests[1]);
}

#[test]
fn what_is_no_longer_allowed_or_true_is_not_retried() {
    let ward = staffed();
    ward.sms
        .state()
        .refusals
        .extend(["500 Error\r\nRetry-After: 600"; 2]);
    ward.raise("a", rhythm("VF"));
    let put_off = "SELECT count(*) FROM notifications WHERE problem IS NOT NULL";
    until(|| ward.number(put_off) == 1);
    ward.run("UPDATE escalations SET due_at = 0");
    until(|| ward.number(put_off) == 2);
    ward.run("DELETE FROM care WHERE user_id = 2; UPDATE alarms SET acknowledged_at = 1; UPDATE notifications SET due_at = 0");
    ward.settle();
    assert!(ward.texted().is_empty());
    assert_eq!(
        ward.number("SELECT count(*) FROM notifications WHERE state = 'dropped'"),
        2
    );
}

#[test]
fn a_hanging_receiver_holds_up_nobody_else_and_then_gets_the_most_urgent_first() {
    let ward = Ward::new();
    ward.subscriber("ana", FIRST);
    ward.subscriber("ben", FIRST);
    let (hanging, healthy) = (ward.webhook("ana"), ward.webhook("ben"));
    hanging.state().hangs = true;
    ward.raise("a", rhythm("PAUSE"));
    until(|| hanging.state().held.len() == 1);
    ward.raise("b", rhythm("PAUSE"));
    ward.raise("c", rhythm("VF"));
    until(|| healthy.state().accepted.len() == 3);
    assert_eq!(hanging.state().requests.len(), 1);
    hanging.state().hangs = false;
    hanging.state().held.clear();
    ward.settle();
    assert_eq!(hanging.got("/data/rhythm"), ["VF", "PAUSE", "PAUSE"]);
}

#[test]
fn two_instances_send_each_notification_once() {
    let ward = staffed();
    let hook = ward.webhook("ana");
    let _twin = ward.rig.twin(settings(&ward.sms));
    for number in 0..20 {
        ward.raise(&format!("a{number}"), rhythm("VF"));
    }
    ward.settle();
    let mut links = hook.got("/data/url");
    links.sort();
    links.dedup();
    assert_eq!((links.len(), hook.state().requests.len()), (20, 20));
    assert_eq!(ward.texted(), [ANA; 20]);
    ward.lapse();
    assert_eq!(ward.texted(), [BEN; 20]);
}

#[test]
fn a_stuck_instances_notification_is_taken_over_when_its_lease_ends() {
    let ward = Ward::new();
    let hook = ward.webhook("admin");
    hook.state().hangs = true;
    ward.raise("a", rhythm("VF"));
    until(|| hook.state().held.len() == 1);
    hook.state().hangs = false;
    let _twin = ward.rig.twin(settings(&ward.sms));
    ward.run("UPDATE notifications SET due_at = 0");
    ward.settle();
    hook.state().held.clear();
    let database = ward.rig.database();
    ward.rig.server.shutdown();
    assert_eq!(database.text("SELECT state FROM notifications"), "sent");
    assert_eq!(hook.state().accepted.len(), 1);
}

#[test]
fn a_redirect_is_not_followed_and_a_receiver_that_is_gone_gets_no_more() {
    let ward = Ward::new();
    let (hook, elsewhere) = (ward.webhook("admin"), Mock::twilio());
    let redirect = format!("307 Temporary Redirect\r\nLocation: {}", elsewhere.url);
    hook.state()
        .refusals
        .extend([&*redirect.leak(), "410 Gone"]);
    for id in ["a", "b", "c"] {
        ward.raise(id, rhythm("VF"));
        ward.settle();
    }
    assert_eq!(
        (
            hook.state().requests.len(),
            elsewhere.state().requests.len()
        ),
        (2, 0)
    );
    ward.rig
        .get("/notifications")
        .assert_shows(&["Redirects are not followed", "Stopped by its receiver"]);
}

#[test]
fn only_an_administrator_sets_a_webhook_and_its_secret_is_shown_once() {
    let ward = Ward::new();
    ward.subscriber("ana", FIRST);
    let hook = ward.webhook("ana");
    let path = "/notifications/webhooks";
    assert_eq!(
        ward.rig
            .form_as("ana", path, &format!("user=2&url={}", hook.url))
            .status,
        403
    );
    let not_web = format!("user=2&url={}", hook.url.replace("http", "ftp"));
    assert_eq!(ward.rig.form_as("admin", path, &not_web).status, 400);
    for page in [ward.rig.get(path), ward.rig.get_as("ana", "/notifications")] {
        page.assert_shows(&[&hook.url]);
        assert!(!page.body.contains("whsec_") && !page.body.contains("private-path"));
    }
    ward.post("admin", path, "user=2&url=");
    assert_eq!(ward.number("SELECT count(*) FROM addresses"), 0);
}

#[test]
fn a_user_tests_their_number_but_not_without_end() {
    let ward = Ward::new();
    let status = |path, form| ward.rig.form_as("admin", path, form).status;
    assert_eq!(status("/notifications/test", ""), 400);
    assert_eq!(status("/notifications/phone", "phone=2025550103"), 400);
    assert_eq!(
        status("/patients/1/subscription", "line=first&down_to=9"),
        400
    );
    assert_eq!(status("/patients/7/subscription", FIRST), 404);
    ward.phone("admin", ADMIN);
    for _ in 0..10 {
        assert_eq!(status("/notifications/test", ""), 303);
    }
    assert_eq!(status("/notifications/test", ""), 429);
    ward.settle();
    assert!(ward.sms.got("/body")[0].contains("not an alarm"));
    assert_eq!(ward.texted(), [ADMIN; 10]);
}

#[test]
fn a_new_finding_in_the_same_alarm_is_told_by_its_own_name() {
    let ward = Ward::new();
    let hook = ward.webhook("admin");
    ward.raise("a", rhythm("IVR"));
    ward.settle();
    ward.rig
        .send(&crate::rig::follow_up("b", "a", rhythm("VF"), 1));
    ward.settle();
    assert_eq!(hook.got("/data/rhythm"), ["IVR", "VF"]);
}
