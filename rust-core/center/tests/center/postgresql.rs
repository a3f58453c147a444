//! Runs this whole suite again on PostgreSQL, and tests what only that store does.

use std::{env, fs, process::Command};

use sinode_center::Center;
use sinode_ecg::Rhythm::Asystole;

use crate::{
    database::{Database, SERVER, is_postgres},
    rig::{Rig, alarm},
};

/// Runs this binary's tests as `choose` sets them up, and requires that some ran and all passed.
fn again(choose: impl FnOnce(&mut Command) -> &mut Command) {
    let output = choose(&mut Command::new(env::current_exe().unwrap()))
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && !report.contains(" 0 passed"),
        "{report}{complaints}"
    );
}

#[test]
fn every_test_passes_on_postgresql_too() {
    if let Some(cluster) = (!is_postgres()).then(sinode_testkit::postgres).flatten() {
        // Few enough at once for the cluster's connections, on any machine.
        again(|tests| tests.arg("--test-threads=4").env(SERVER, cluster.url()));
    }
}

#[test]
fn the_server_is_verified_and_the_password_can_come_from_the_environment() {
    const URL: &str = "SINODE_TEST_OPEN";
    if let Some(url) = env::var_os(URL) {
        return drop(Center::open(url).unwrap());
    }
    let Some(cluster) = (!is_postgres()).then(sinode_testkit::postgres).flatten() else {
        return;
    };
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".into()]).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let roots = folder.path().join("roots.pem");
    fs::write(&roots, made.cert.pem()).unwrap();
    let url = format!("{}/postgres?sslmode=verify-full", cluster.url());
    let trusting = format!("{url}&sslrootcert={}", roots.display());
    let refused = |url: &str, cause: &str| {
        let error = Center::open(url).unwrap_err().to_string();
        assert!(error.contains(cause) && !error.contains("hush"), "{error}");
    };
    refused(&trusting, "does not support TLS");

    let mut client = postgres::Client::connect(&cluster.url(), postgres::NoTls).unwrap();
    client
        .batch_execute("ALTER USER postgres PASSWORD 'hush'")
        .unwrap();
    cluster
        .secure(&made.cert.pem(), &made.signing_key.serialize_pem())
        .unwrap();
    refused(&format!("{url}&password=hush"), "UnknownIssuer");
    refused(
        &trusting.replace("@127.0.0.1", "@localhost"),
        "not valid for name",
    );
    refused(&format!("{trusting}.absent"), "must name a PEM file");
    refused(
        &format!("{trusting}&password=hush2"),
        "authentication failed",
    );
    refused(&format!("{url}&password=hush&colour=red"), "a URL such as");
    Center::open(format!("{trusting}&password=hush")).unwrap();
    again(|tests| {
        let tests = tests
            .arg("postgresql::the_server_is_verified")
            .env(URL, url);
        tests.env("PGPASSWORD", "hush").env("PGSSLROOTCERT", roots)
    });
}

#[test]
fn alarms_are_taken_at_once_after_every_connection_is_cut() {
    if !is_postgres() {
        return;
    }
    let rig = Rig::new();
    for round in 0..2 {
        for id in 0..8 {
            assert_eq!(
                rig.send(&alarm(&format!("{round} {id}"), Asystole)).status,
                201
            );
            assert_eq!(rig.get("/").status, 200);
        }
        let cut = rig.database().number(
            "SELECT count(pg_terminate_backend(pid, 10000)) FROM pg_stat_activity
             WHERE datname = current_database() AND application_name = 'sinode'",
        );
        assert!(cut > 0);
    }
    assert_eq!(rig.studies(), 16);
}

#[test]
fn another_programs_tables_are_refused_untouched() {
    if !is_postgres() {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let database = Database::of(folder.path());
    database.run("CREATE TABLE users (login TEXT); CREATE TABLE invoices (total BIGINT)");
    let error = Center::open(&database.place).unwrap_err().to_string();
    assert!(
        error.contains("another program's tables (users)"),
        "{error}"
    );
    let tables = "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'";
    assert_eq!(database.number(tables), 2);
}
