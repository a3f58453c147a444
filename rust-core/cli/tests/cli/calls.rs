//! Help, wrong calls and closed output.

use std::io;

use crate::support::{Folder, Run};

#[test]
fn every_command_has_help_with_an_example() {
    let folder = Folder::new();
    assert!(folder.run("--help").ok().contains("not a medical device"));
    for command in [
        "demo", "analyze", "evaluate", "monitor", "flush", "history", "center", "scan", "export",
        "erase", "convert", "report", "episodes", "review", "diary", "strip",
    ] {
        let help = folder.run(&format!("{command} --help"));
        let examples = help.ok().split_once("Example").unwrap().1;
        assert!(examples.contains(&format!("sinode {command}")), "{help:#?}");
    }
}

#[test]
fn a_wrong_call_gives_one_line_and_status_2() {
    let folder = Folder::new();
    for (call, words) in [
        ("analize sinus", "'analyze'"),
        ("analyze", "<FILE>"),
        ("analyze sinus --profile loud", "balanced"),
        ("analyze sinus --rate 0", "above 0"),
        ("analyze sinus --unit mmHg", "mV or uV"),
        ("monitor --db m.db", "--replay"),
        ("monitor --replay sinus --db m.db --speed fast", "max"),
        ("monitor --replay sinus --sensor x --db m.db", "--sensor"),
        ("monitor --sensor x --speed 2 --db m.db", "--speed"),
        ("monitor --replay sinus --db m.db --quota 0", "--quota"),
        ("monitor --replay sinus --db m.db --upload", "--center"),
        ("monitor --replay sinus --db m.db --ca x.pem", "--center"),
        ("export --db m.db --session 1 out.txt", ".hea"),
        ("export --db m.db --session 1 o.hea --from 14:30", "H:MM:SS"),
        ("convert sinus", "required"),
        ("convert sinus vt-vf out.edf", "--join"),
        ("convert sinus out.XML", "--to ecgaware"),
        ("convert sinus out.xml --to scp", "cardioml"),
        ("convert sinus out.edf --samples hex", "ecgml only"),
        ("convert sinus out.csv --pad-gaps", "bdf only"),
        ("erase --db m.db", "--session"),
        ("flush --db m.db --center nowhere", "https://"),
        ("flush --db m.db --timeout soon", "seconds"),
        ("center --db c.db --listen 8080", "127.0.0.1:8080"),
    ] {
        folder.run(call).fails(2, &[words, "--help"]);
    }
    assert!(!folder.path("m.db").exists());
}

#[test]
fn an_error_repeats_no_private_value() {
    let folder = Folder::new();
    for (call, status, private) in [
        ("monitor --location 12.34,-181.5", 2, "12.34"),
        ("monitor --birth-date 1950-02-30", 2, "1950"),
        ("monitor --blood-pressure 81/123", 2, "123"),
        ("flush --center me:hunter2", 2, "hunter2"),
        ("center --db postgres://me:hunter2@/db", 1, "hunter2"),
    ] {
        let run = folder.run(call);
        run.fails(status, &[]);
        assert!(!run.err.contains(private), "{run:#?}");
    }
}

#[test]
fn the_work_is_done_though_nobody_reads_the_output() {
    let folder = Folder::new();
    for call in [
        "analyze sinus vt-vf",
        "analyze sinus vt-vf --out results",
        "monitor --replay sinus --speed max --db m.db",
        "history --db m.db",
        "--help",
    ] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        Run::of(folder.command(call).stdout(writer)).ok();
    }
    assert!(folder.path("results/vt-vf.json").exists());
    assert_eq!(folder.history()["sessions"][0]["finished"], true);
}

#[cfg(target_os = "linux")]
#[test]
fn results_that_cannot_be_written_are_a_failure() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let folder = Folder::new();
    Run::of(folder.command("analyze sinus --json").stdout(full)).fails(1, &["standard output"]);
}

#[test]
fn a_center_that_cannot_start_says_why() {
    let folder = Folder::new();
    let center = folder.center();
    let taken = center.url.trim_start_matches("http://");
    let second = folder.run(&format!("center --db other.db --listen {taken}"));
    second.fails(1, &["cannot listen", taken]);
    let nowhere = folder.run("center --db absent/c.db --listen 127.0.0.1:0");
    nowhere.fails(1, &["absent/c.db"]);
}

#[test]
fn a_centers_secrets_are_checked_and_never_repeated() {
    let folder = Folder::new();
    let (_held, url) = crate::support::outage();
    let server = url.replace("http://", "postgres://user:hidden-word@");
    let run = folder.run(&format!("center --listen 127.0.0.1:0 --db {server}/sinode"));
    run.fails(1, &["PostgreSQL"]);
    assert!(!run.err.contains("hidden-word"), "{run:#?}");
    let mut half = folder.command("center --listen 127.0.0.1:0 --db c.db");
    Run::of(half.env("TWILIO_FROM", "+15550100")).fails(1, &["TWILIO_AUTH_TOKEN"]);
}

#[test]
fn an_invitation_needs_the_centers_database_and_a_wrong_code_enrols_nothing() {
    let folder = Folder::new();
    folder
        .run("invite nurse --role clinician --db center.db")
        .fails(1, &["no such file"]);
    let center = folder.center();
    let run = folder.run(&format!(
        "invite nurse --role clinician --db center.db --public-url {}",
        center.url
    ));
    let path = run.ok().trim().strip_prefix(&center.url).unwrap();
    assert!(center.page(path).contains("nurse"));
    let wrong = folder.run(&format!("enrol AAAA-BBBB-CCCC --center {}", center.url));
    wrong.fails(1, &["wrong, used or out of date"]);
}
