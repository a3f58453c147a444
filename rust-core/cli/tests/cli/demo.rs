//! `sinode demo`

use std::fs;

use crate::support::{Center, Folder, Run, Running};

#[test]
fn the_demo_raises_vt_then_vf_and_leaves_nothing_behind() {
    let folder = Folder::new();
    let temporary = folder.path("temporary");
    fs::create_dir(&temporary).unwrap();
    let mut command = folder.command("demo --speed max");
    let run = Run::of(command.env_remove("SINODE_TOKEN").env("TMPDIR", &temporary));
    let out = run.ok();
    let alarms = out.lines().filter_map(|line| line.split_once("  ALARM "));
    let alarms: Vec<_> = alarms.collect();
    let rhythms: Vec<_> = alarms.iter().map(|(_, text)| &text[..3]).collect();
    assert!(rhythms[0] == "VT " && rhythms.contains(&"VF "), "{out}");
    let after_sinus = "0:00:14".."0:01:00";
    assert!(
        alarms.iter().all(|(time, _)| after_sinus.contains(time)),
        "{out}"
    );
    for (words, times) in [
        (
            "acknowledged the V",
            out.matches("  ALARM V").count() + out.matches("  FOLLOW-UP V").count(),
        ),
        ("not a medical device", 1),
        ("http://127.0.0.1:", 2),
    ] {
        assert_eq!(out.matches(words).count(), times, "{words}: {out}");
    }
    assert_eq!(fs::read_dir(temporary).unwrap().count(), 0);
}

#[test]
fn the_address_that_the_demo_prints_shows_its_alarms() {
    let folder = Folder::new();
    let mut command = folder.command("demo --speed 3");
    let mut center = Center::announced_by(Running::start(command.env("TMPDIR", folder.path(""))));
    center.running.wait_for("acknowledged the VT alarm");
    let page = center.page("/");
    assert!(
        page.contains("Demo patient") && page.contains("VT"),
        "{page}"
    );
}
