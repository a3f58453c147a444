//! A few kills of a center under load, on each store.
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking")]

use std::process::Command;

fn kill(arguments: &[&str]) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sinode-fleet"));
    let output = command
        .args(["kills", "8"])
        .args(arguments)
        .output()
        .unwrap();
    let out = String::from_utf8_lossy(&output.stdout);
    assert!(
        output.status.success() && out.ends_with(" 0 lost\n"),
        "{output:?}"
    );
}

#[test]
fn killing_a_center_on_sqlite_loses_no_acknowledged_study() {
    kill(&[]);
}

#[test]
fn killing_instances_on_postgresql_loses_no_acknowledged_study() {
    let Some(server) = sinode_testkit::postgres() else {
        return;
    };
    kill(&[
        "--instances",
        "2",
        "--db",
        &format!("{}/postgres", server.url()),
    ]);
}
