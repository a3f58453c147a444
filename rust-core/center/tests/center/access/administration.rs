//! Users, patients and the audit log.

use super::*;

#[test]
fn an_invited_user_can_be_promoted_and_disabled() {
    let rig = Rig::new();
    let page = rig.form_as("admin", "/users", "name=Bo&role=clinician");
    let link = format!("/invitation/{}", between(&page.body, "/invitation/", '<'));
    let bo = session(&rig.post(
        &link,
        &[FORM],
        &format!("password={PASSWORD}&again={PASSWORD}"),
    ));
    assert_eq!(
        rig.form_as("admin", "/users", "name=bo&role=clinician")
            .status,
        409
    );
    let change = |form| rig.form_as("admin", "/users/2", form);
    assert_eq!(rig.get_as(&bo, "/users").status, 403);
    change("action=role&role=administrator");
    assert_eq!(rig.get_as(&bo, "/users").status, 200);

    let link = format!(
        "/invitation/{}",
        between(&change("action=link").body, "/invitation/", '<')
    );
    change("action=disable");
    assert_eq!(login(&rig, "Bo", PASSWORD).status, 403);
    change("action=enable");
    assert!(!is_signed_in(&rig, &bo));
    assert_eq!(rig.get_as("", &link).status, 404);
    assert_eq!(login(&rig, "Bo", PASSWORD).status, 303);
}

#[test]
fn the_last_administrator_stays() {
    let rig = Rig::new();
    rig.center.invite("Bo", Role::Administrator).unwrap();
    for form in ["action=disable", "action=role&role=clinician"] {
        assert_eq!(rig.form_as("admin", "/users/1", form).status, 409);
    }
    rig.center
        .add_user("Bo", Role::Administrator, PASSWORD)
        .unwrap();
    assert_eq!(
        rig.form_as("admin", "/users/1", "action=disable").status,
        303
    );
}

#[test]
fn a_patient_is_created_edited_and_assigned() {
    let rig = Rig::new();
    for bad in [
        "name=+",
        "name=A&birth_date=1950-02-30",
        "name=A&birth_date=2999-01-01",
    ] {
        assert_eq!(rig.form_as("admin", "/patients/new", bad).status, 400);
    }
    let created = rig.form_as("admin", "/patients/new", "name=Eva&birth_date=1950-02-03");
    assert_eq!(header(&created, "location"), Some("/patients/2"));
    rig.get("/patients/2/edit")
        .assert_shows(&["Eva", "1950-02-03"]);
    rig.form_as("admin", "/patients/2/edit", "name=%3Cb%3EEva&phone=555");
    rig.get("/patients/2/edit")
        .assert_shows(&["&lt;b&gt;Eva", "value=\"555\""]);

    rig.sign_in("ana", "clinician");
    for (form, status) in [
        ("user=9", 404),
        ("user=2", 200),
        ("user=2&remove=true", 404),
    ] {
        rig.form_as("admin", "/patients/2/clinicians", form);
        assert_eq!(rig.get_as("ana", "/patients/2/enrolment").status, status);
        assert_eq!(rig.get_as("ana", "/patients/%31/enrolment").status, 404);
    }
    let log = rig.get("/audit?patient=2");
    log.assert_shows(&[
        "created a patient",
        "edited a patient",
        "removed a clinician",
    ]);
}

#[test]
fn a_view_is_logged_once_in_ten_minutes() {
    let rig = Rig::new();
    let views_after_one = || {
        rig.get("/patients/1/edit");
        logged(&rig, "viewed a patient")
    };
    let age = |minutes| {
        rig.database().run(&format!(
            "UPDATE patient_views SET noted_at = noted_at - {minutes} * 60000"
        ));
    };
    assert_eq!(views_after_one(), 1);
    age(5);
    assert_eq!(views_after_one(), 1);
    age(5);
    assert_eq!(views_after_one(), 2);
}

#[test]
fn the_log_is_paged_without_gaps() {
    let rig = Rig::new();
    let lines: Vec<_> = (0..130)
        .map(|n| format!("(1, 'a', 'b', 'line {n}')"))
        .collect();
    let insert = "INSERT INTO audit (made_at, actor, action, detail) VALUES";
    rig.database().run(&format!("{insert} {}", lines.join(",")));
    let newest = rig.get("/audit").body;
    let older = rig
        .get(&format!(
            "/audit?before={}",
            between(&newest, "before=", '"')
        ))
        .body;
    assert!(newest.contains("line 129<") && older.contains("line 29<"));
    assert_eq!(
        [&newest, &older].map(|page| page.matches("<td>line ").count()),
        [100, 30]
    );
    assert!(!older.contains("before="));
}
