//! A phone's way from a code to a token, and the token's end.

use serde_json::json;
use sinode_ecg::Rhythm;
use sinode_formats::ecgaware;

use super::*;
use crate::rig::alarm;

fn code(rig: &Rig, patient: u32) -> String {
    let page = rig.form_as("admin", &format!("/patients/{patient}/enrolment"), "");
    page.assert_shows(&["<svg class=\"qr\""]);
    between(&page.body, "secret typed\">", '<').into()
}

fn enrol(rig: &Rig, code: &str, name: Option<&str>) -> Reply {
    let body = json!({ "code": code, "name": name }).to_string();
    rig.post("/v1/enrolments", &["Content-Type: application/json"], &body)
}

#[test]
fn a_code_gives_one_phone_a_token_until_it_is_revoked() {
    let rig = Rig::new();
    rig.form_as("admin", "/patients/new", "name=Eva&phone=555");
    let code = code(&rig, 2);
    let typed = code.to_lowercase().replace('-', " ").replace('0', "o");
    let reply = enrol(&rig, &typed, Some("first phone"));
    assert_eq!(reply.status, 201);
    assert_eq!(reply.json()["patient"]["name"], "Eva");
    assert_eq!(enrol(&rig, &code, None).status, 401);

    let send = |id| {
        let xml = ecgaware::write(&alarm(id, Rhythm::VentricularFibrillation));
        rig.post_xml(reply.json()["token"].as_str().unwrap(), id, &xml)
            .status
    };
    assert_eq!(send("a"), 201);
    assert_eq!(rig.database().number("SELECT patient_id FROM alarms"), 2);
    assert_eq!(rig.form_as("admin", "/devices/2/revoke", "").status, 303);
    assert_eq!(send("b"), 401);
    assert_eq!(
        rig.send(&alarm("c", Rhythm::VentricularFibrillation))
            .status,
        201
    );
    assert_eq!(
        (logged(&rig, "enrolled"), logged(&rig, "revoked a phone")),
        (1, 1)
    );
}

#[test]
fn a_replaced_or_expired_code_is_refused() {
    let rig = Rig::new();
    let (replaced, expired) = (code(&rig, 1), code(&rig, 1));
    assert_eq!(enrol(&rig, &replaced, None).status, 401);
    rig.database().run("UPDATE enrolments SET expires_at = 1");
    assert_eq!(enrol(&rig, &expired, None).status, 401);
    assert_eq!(enrol(&rig, &code(&rig, 1), None).status, 201);
}

#[test]
fn guessing_and_bad_bodies_are_refused() {
    let rig = Rig::new();
    assert_eq!(rig.post("/v1/enrolments", &[], "[]").status, 400);
    assert_eq!(enrol(&rig, &"A".repeat(5000), None).status, 413);
    for _ in 0..30 {
        assert_eq!(enrol(&rig, "AAAA-AAAA-AAAA", None).status, 401);
    }
    assert_eq!(enrol(&rig, &code(&rig, 1), None).status, 429);
}
