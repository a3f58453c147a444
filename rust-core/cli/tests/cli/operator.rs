//! An operator in a real browser, with a real center and a replayed patient.

use std::{
    io::{BufRead, BufReader},
    path::Path,
    process::Stdio,
};

use crate::support::{Folder, Running};

/// Screenshots of each page stay in `target/tmp/screenshots`.
fn from_login_to_a_closed_alarm(width: &str) {
    let Some(mut node) = sinode_testkit::node("playwright-core") else {
        return;
    };
    if !sinode_testkit::has_tool("chromium", &["--version"]) {
        return;
    }
    let folder = Folder::new();
    let mut command = folder.command("center --listen 127.0.0.1:0 --db center.db");
    let mut center = Running::start(command.env_remove("SINODE_TOKEN").stderr(Stdio::null()));
    let line = center.wait_for("Choose a password");
    let mut browser = node
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/operator.js"))
        .args([
            env!("CARGO_BIN_EXE_sinode"),
            line.rsplit(' ').next().unwrap(),
            width,
        ])
        .arg(Path::new(env!("CARGO_TARGET_TMPDIR")).join("screenshots"))
        .current_dir(folder.path(""))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(browser.stdout.take().unwrap()).lines();
    let came_through = lines.any(|line| line.unwrap() == "stop the center");
    drop(center);
    assert!(browser.wait().unwrap().success() && came_through);
}

#[test]
fn an_operator_signs_in_and_closes_a_vf_alarm_on_a_desktop() {
    from_login_to_a_closed_alarm("1280");
}

#[test]
fn an_operator_signs_in_and_closes_a_vf_alarm_on_a_phone() {
    from_login_to_a_closed_alarm("390");
}
