//! Passwords, sessions and one-time links.

use sinode_center::{Error, Role, Settings};

use super::*;

const HOUR: i64 = 3_600_000;

#[test]
fn a_password_opens_a_session_and_neither_is_stored() {
    let rig = with_ana();
    let reply = login(&rig, "+aNA", PASSWORD);
    let (token, cookie) = (session(&reply), header(&reply, "set-cookie").unwrap());
    assert!(cookie.ends_with("; HttpOnly; SameSite=Lax"), "{cookie}");
    let among_others = format!("Cookie: a=ñ; sinode={token}; b=2");
    assert_eq!(
        rig.request("GET /account", &["Host: localhost", &among_others], "")
            .status,
        200
    );
    let database = rig.database();
    let hash = database.text("SELECT password_hash FROM users WHERE name = 'Ana'");
    assert!(hash.starts_with("$argon2id$"));
    let sha256 = format!("{:x}", <sha2::Sha256 as sha2::Digest>::digest(&token));
    let sql = format!(
        "SELECT count(*) FROM sessions WHERE token_sha256 = {}",
        database.blob(&sha256)
    );
    assert_eq!(database.number(&sql), 1);

    assert_eq!(rig.form_as(&token, "/logout", "").status, 303);
    assert!(!is_signed_in(&rig, &token));
    assert_eq!(
        (logged(&rig, "signed in"), logged(&rig, "signed out")),
        (1, 1)
    );
}

#[test]
fn the_cookie_is_secure_under_https() {
    let mut settings = Settings::default();
    settings.public_url = Some("https://center.example".into());
    let rig = Rig::with(tempfile::tempdir().unwrap(), settings);
    let link = rig.center.sign_in_link("admin").unwrap();
    assert!(
        header(&rig.get_as("", &link), "set-cookie")
            .unwrap()
            .ends_with("; Secure")
    );
    assert_eq!(rig.get_as("", &link).status, 404);
}

#[test]
fn an_unknown_name_is_answered_like_a_wrong_password() {
    let rig = with_ana();
    let (wrong, unknown) = (login(&rig, "Ana", "wrong"), login(&rig, "Zed", "wrong"));
    assert_eq!((wrong.status, unknown.status), (403, 403));
    assert_eq!(wrong.body, unknown.body.replace("Zed", "Ana"));
    assert_eq!(
        login(&rig, "admin", "").status,
        403,
        "a user with no password"
    );
    assert_eq!(logged(&rig, "failed to sign in"), 3);
    assert!(!rig.get("/audit").body.contains("Zed"));
}

#[test]
fn login_leads_back_to_local_pages_only() {
    let rig = with_ana();
    let form = rig.get_as("", "/audit?before=2");
    let form = rig.get_as("", header(&form, "location").unwrap());
    form.assert_shows(&["name=\"next\" value=\"/audit?before=2\""]);
    for (next, expected) in [
        ("/audit?before=2", "/audit?before=2"),
        ("//other.example", "/"),
        ("/%5Cother.example", "/"),
        ("/%09/other.example", "/"),
        ("https://other.example", "/"),
    ] {
        let reply = login(&rig, "Ana", &format!("{PASSWORD}&next={next}"));
        assert_eq!(header(&reply, "location"), Some(expected));
    }
}

#[test]
fn use_keeps_a_session_alive_up_to_its_limit() {
    let rig = with_ana();
    let (token, database) = (session(&login(&rig, "Ana", PASSWORD)), rig.database());
    let of_ana = "WHERE renewable_until > 0";
    let expiry = || database.number(&format!("SELECT expires_at FROM sessions {of_ana}"));
    let set = |change: &str| database.run(&format!("UPDATE sessions SET {change} {of_ana}"));
    let first = expiry();
    assert!(is_signed_in(&rig, &token));
    assert_eq!(expiry(), first, "a fresh session is not written");

    set(&format!("expires_at = {}", first - 11 * HOUR));
    assert!(is_signed_in(&rig, &token));
    assert!(expiry() >= first);

    set(&format!(
        "expires_at = {}, renewable_until = {}",
        first - 11 * HOUR,
        first - 10 * HOUR
    ));
    assert!(is_signed_in(&rig, &token));
    assert_eq!(expiry(), first - 10 * HOUR);

    set(&format!("expires_at = {}", first - 12 * HOUR));
    assert!(!is_signed_in(&rig, &token));
}

#[test]
fn a_new_password_ends_the_other_sessions() {
    let rig = with_ana();
    let [here, there] = [(); 2].map(|()| session(&login(&rig, "Ana", PASSWORD)));
    let change = |current: &str, new: &str, again: &str| {
        let form = format!("current={current}&password={new}&again={again}");
        rig.form_as(&here, "/account", &form).status
    };
    let new = "some-other-long-words";
    assert_eq!(change("wrong", new, new), 400);
    assert_eq!(change(PASSWORD, "short", "short"), 400);
    assert_eq!(change(PASSWORD, new, "mistyped"), 400);
    assert!(is_signed_in(&rig, &there));
    assert_eq!(change(PASSWORD, new, new), 303);
    assert!(is_signed_in(&rig, &here) && !is_signed_in(&rig, &there));
    assert_eq!(login(&rig, "Ana", PASSWORD).status, 403);
    assert_eq!(login(&rig, "Ana", new).status, 303);
}

#[test]
fn an_invitation_outlasts_previews_and_works_once() {
    let rig = Rig::new();
    let invite = || rig.center.invite("Bo", Role::Administrator).unwrap();
    let form = format!("password={PASSWORD}&again={PASSWORD}");
    let accept = |link: &str| rig.post(link, &[FORM], &form);
    let expired = invite();
    rig.database().run("UPDATE links SET expires_at = 1");
    assert_eq!(accept(&expired).status, 404);
    let (replaced, link) = (invite(), invite());
    assert_eq!(accept(&replaced).status, 404);
    assert_eq!(
        rig.get_as("", &link.replace("invitation", "welcome"))
            .status,
        404
    );
    assert_eq!(rig.get_as("", &link).status, 200);
    assert_eq!(rig.post(&link, &[FORM], "password=a&again=a").status, 400);
    assert!(!rig.center.has_administrator().unwrap());

    assert!(is_signed_in(&rig, &session(&accept(&link))));
    assert!(rig.center.has_administrator().unwrap());
    assert_eq!(accept(&link).status, 404);
}

#[test]
fn unusable_names_and_passwords_are_refused() {
    let center = Rig::new().center;
    let add = |name, password| center.add_user(name, Role::Clinician, password);
    assert!(matches!(add("Bo", "short"), Err(Error::InvalidPassword)));
    assert!(matches!(add("(phone)", PASSWORD), Err(Error::InvalidName)));
    assert!(matches!(center.sign_in_link("Bo"), Err(Error::UnknownUser)));
}

#[test]
fn an_oversized_form_is_refused() {
    let rig = Rig::new();
    assert_eq!(login(&rig, "Ana", &"x".repeat(65 << 10)).status, 413);
}
