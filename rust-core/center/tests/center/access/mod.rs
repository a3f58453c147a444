//! Who may do what.

mod administration;
mod enrolment;
mod limits;
mod login;
mod walk;

use sinode_center::{Role, Settings};

use crate::rig::{Reply, Rig};

const FORM: &str = "Content-Type: application/x-www-form-urlencoded";
const PASSWORD: &str = "four-quite-unrelated-words";

/// A center behind a proxy, so that a test can name its addresses, with the clinician Ana.
fn with_ana() -> Rig {
    let mut settings = Settings::default();
    settings.behind_proxy = true;
    let rig = Rig::with(tempfile::tempdir().unwrap(), settings);
    rig.center
        .add_user("Ana", Role::Clinician, PASSWORD)
        .unwrap();
    rig
}

fn login_from(rig: &Rig, address: &str, name: &str, password: &str) -> Reply {
    let from = format!("X-Forwarded-For: {address}");
    rig.post(
        "/login",
        &[FORM, &from],
        &format!("name={name}&password={password}"),
    )
}

fn login(rig: &Rig, name: &str, password: &str) -> Reply {
    login_from(rig, "192.0.2.1", name, password)
}

fn header<'a>(reply: &'a Reply, name: &str) -> Option<&'a str> {
    let mut lines = reply.head.lines().filter_map(|line| line.split_once(": "));
    lines
        .find(|line| line.0.eq_ignore_ascii_case(name))
        .map(|line| line.1)
}

#[track_caller]
fn between<'a>(text: &'a str, start: &str, end: char) -> &'a str {
    text.split_once(start).unwrap().1.split(end).next().unwrap()
}

/// The token of the session that a reply starts.
#[track_caller]
fn session(reply: &Reply) -> String {
    between(header(reply, "set-cookie").unwrap(), "sinode=", ';').into()
}

fn is_signed_in(rig: &Rig, session: &str) -> bool {
    rig.get_as(session, "/account").status == 200
}

fn logged(rig: &Rig, action: &str) -> i64 {
    rig.database().number(&format!(
        "SELECT count(*) FROM audit WHERE action = '{action}'"
    ))
}
