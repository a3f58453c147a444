//! `monitor`, `flush`, `history` and `center` together, on the synthetic patient.

use std::{fs, process::Stdio};

use crate::support::{Center, FIBRILLATION, Folder, Run, Running, TOKEN, each, first, outage};

const REPLAY: &str = "monitor --replay vt-vf.hea --speed max --db m.db";

#[test]
fn alarms_reach_the_center_with_the_patient_and_the_position() {
    let folder = Folder::new();
    let center = folder.center();
    let mut command = folder.command(&format!(
        "{REPLAY} --center {} --location -33.8688,151.2093 --lead ecg \
        --patient-id P-17 --sex other --birth-date 1950-02-28 --phone +000123 \
        --activity gardening --medication Amiodarone --medication Aspirin --blood-pressure 142/91",
        center.url
    ));
    let run = Run::of(command.args(["--patient-name", "Test <b>patient</b>"]));
    for words in ["ALARM VT", "acknowledged the VF", " 0 still queued"] {
        assert!(run.ok().contains(words), "{}", run.out);
    }
    let alarms = &folder.history()["alarms"];
    assert_eq!(first(alarms, "VT")["risk_group"], 2);
    assert_eq!(first(alarms, FIBRILLATION)["risk_group"], 1);

    let studies = center.alarms();
    assert_eq!(studies.len(), folder.alarm_count(true));
    for (path, _) in studies {
        let page = center.page(&path);
        let ids = each(alarms, "id");
        assert!(ids.iter().any(|id| page.contains(id.as_str().unwrap())));
        let facts = "Test &lt;b&gt;patient|P-17|Other|28 Feb 1950|+000123|-33.86880, 151.20930|<svg|\
            gardening|Amiodarone|Aspirin|142/91";
        for fact in facts.split('|') {
            assert!(page.contains(fact), "{fact}");
        }
    }
}

#[test]
fn alarms_outlast_an_outage_and_flush_delivers_each_once() {
    let folder = Folder::new();
    let (_port, down) = outage();
    let run = folder.run(&format!("{REPLAY} --center {down} --timeout 0.5"));
    let count = folder.alarm_count(false);
    let queued = folder.history()["queued"].clone();
    let kept = format!("{queued} messages kept");
    run.fails(1, &[&kept, "cannot be reached", "sinode flush"]);
    let retry = folder.run(&format!("flush --db m.db --center {down} --timeout 0.5"));
    retry.fails(1, &[&kept, "cannot be reached"]);
    let history = folder.history();
    assert_eq!(folder.alarm_count(false), count);
    assert_eq!(each(&history["sessions"], "finished"), [true]);
    assert!(folder.run("history --db m.db").ok().contains("QUEUED"));

    let center = folder.center();
    let flush = format!("flush --db m.db --center {}", center.url);
    let delivered = format!("{queued} messages delivered");
    assert!(folder.run(&flush).ok().starts_with(&delivered));
    assert!(folder.run(&flush).ok().starts_with("0 messages delivered"));
    assert_eq!(folder.alarm_count(true), count);
    assert_eq!(center.alarms().len(), count);
}

#[test]
fn the_summary_counts_follow_ups_as_messages_and_not_as_alarms() {
    let folder = Folder::new();
    folder.run(REPLAY).ok();
    let alarms = folder.alarm_count(false);
    let messages = folder.history()["queued"].as_u64().unwrap();
    assert!(messages > alarms as u64);

    let center = folder.center();
    let run = folder.run(&format!("{REPLAY} --center {}", center.url));
    // The first session's messages go with the second's.
    let delivered = 2 * messages;
    let summary = format!("{alarms} alarms raised, {delivered} messages delivered, 0 still queued");
    assert!(run.ok().contains(&summary), "{}", run.out);
}

#[test]
fn each_run_is_a_session_and_sends_what_earlier_ones_left() {
    let folder = Folder::new();
    assert!(folder.run(REPLAY).ok().contains("sinode flush --db m.db"));
    let center = folder.center();
    let url = &center.url;
    let second = format!("monitor --replay sinus --speed max --db m.db --center {url}");
    folder.run(&second).ok();
    let history = folder.history();
    let lengths = each(&history["sessions"], "duration_s").into_iter();
    let lengths: Vec<_> = lengths.map(|s| s.as_f64().unwrap().round()).collect();
    assert_eq!(lengths, [60.0, 30.0]);
    assert_eq!(folder.alarm_count(true), center.alarms().len());
}

#[test]
fn a_wrong_or_missing_token_is_named_and_never_shown() {
    let folder = Folder::new();
    folder.run(REPLAY).ok();
    let center = folder.center();
    let flush = format!("flush --db m.db --center {} --timeout 2", center.url);
    for token in ["", "not-the-token", "not the-token"] {
        let run = Run::of(folder.command(&flush).env("SINODE_TOKEN", token));
        run.fails(1, &["SINODE_TOKEN"]);
        assert!(!run.err.contains("the-token") && !run.err.contains(TOKEN));
    }
    assert_eq!(center.alarms().len(), 0);
}

#[test]
fn a_monitor_with_no_token_says_so_before_any_alarm_and_goes_on() {
    let folder = Folder::new();
    let (_port, down) = outage();
    for (database, status, words) in [("m.db", 0, "SINODE_TOKEN"), ("absent/m.db", 1, "database")] {
        let call = format!("monitor --replay sinus --speed max --db {database} --center {down}");
        Run::of(folder.command(&call).env_remove("SINODE_TOKEN")).fails(status, &[words]);
    }
    assert_eq!(each(&folder.history()["sessions"], "finished"), [true]);
}

#[test]
fn a_center_with_no_token_says_how_to_add_one_and_takes_no_alarm() {
    let folder = Folder::new();
    let mut command = folder.command("center --listen 127.0.0.1:0 --db center.db");
    command.env_remove("SINODE_TOKEN").stderr(Stdio::null());
    let center = Center::announced_by(Running::start(&mut command));
    assert!(center.page("/").contains("No phone is enrolled"));
    let run = folder.run(&format!("{REPLAY} --center {} --timeout 1", center.url));
    run.fails(1, &["messages kept"]);
    assert_eq!(center.alarms().len(), 0);
}

#[test]
fn alarms_that_could_be_neither_stored_nor_sent_are_named() {
    let folder = Folder::new();
    folder
        .run("monitor --replay sinus --speed max --db m.db")
        .ok();
    let refuse = "CREATE TRIGGER refuse BEFORE INSERT ON alarms
                  BEGIN SELECT raise(ABORT, 'the disk is broken'); END";
    let database = rusqlite::Connection::open(folder.path("m.db")).unwrap();
    database.execute_batch(refuse).unwrap();
    let run = folder.run(REPLAY);
    assert_eq!(run.status, Some(1));
    let last = run.err.lines().last().unwrap();
    for words in ["LOST", "VT at 0:00:", ", VF", "the disk is broken"] {
        assert!(last.contains(words), "{run:#?}");
    }
}

#[test]
fn a_database_that_cannot_be_used_gives_one_line_and_is_left_alone() {
    let folder = Folder::new();
    fs::write(folder.path("notes.txt"), "these are someone's notes\n").unwrap();
    fs::create_dir(folder.path("folder")).unwrap();
    let (_port, down) = outage();
    for database in ["absent/m.db", "notes.txt/m.db", "folder", "notes.txt"] {
        for call in [
            "monitor --replay sinus --speed max",
            "history",
            &format!("flush --center {down}"),
        ] {
            let run = folder.run(&format!("{call} --db {database}"));
            run.fails(1, &["database", database]);
        }
    }
    let notes = fs::read_to_string(folder.path("notes.txt")).unwrap();
    assert_eq!(notes, "these are someone's notes\n");
    folder
        .run("history --db m.db")
        .fails(1, &["does not exist"]);
    assert!(!folder.path("m.db").exists());
}

#[test]
fn a_second_monitor_on_a_database_is_refused() {
    let folder = Folder::new();
    let mut running = Running::start(&mut folder.command("monitor --replay sinus --db m.db"));
    running.wait_for("receiving ECG");
    folder.run(REPLAY).fails(1, &["in use"]);
    folder
        .run("erase --db m.db --session 1")
        .fails(1, &["in use"]);
}

#[cfg(unix)]
#[test]
fn with_the_disk_full_alarms_still_reach_the_center() {
    let folder = Folder::new();
    let center = folder.center();
    let mut limited = std::process::Command::new("sh");
    let call = format!(
        "ulimit -f 1 && exec \"$0\" {REPLAY} --center {}",
        center.url
    );
    limited.args(["-c", &call, env!("CARGO_BIN_EXE_sinode")]);
    let run = Run::of(
        limited
            .current_dir(folder.path(""))
            .env("SINODE_TOKEN", TOKEN),
    );
    assert!(
        run.status == Some(1) && run.err.contains("disk"),
        "{run:#?}"
    );
    assert!(run.out.contains("acknowledged the VF"), "{run:#?}");
}

#[test]
fn a_center_that_fails_to_start_leaves_the_running_ones_token_valid() {
    let folder = Folder::new();
    let center = folder.center();
    let taken = center.url.trim_start_matches("http://");
    let mut second = folder.command(&format!("center --db center.db --listen {taken}"));
    Run::of(second.env("SINODE_TOKEN", "another-token-for-this-test")).fails(1, &["listen"]);
    let run = folder.run(&format!("{REPLAY} --center {}", center.url));
    assert!(run.ok().contains("acknowledged the VF"), "{run:#?}");
}
