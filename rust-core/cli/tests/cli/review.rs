//! `sinode episodes`, `review`, `diary` and `strip`, and what follows a review.

use std::fs;

use serde_json::Value;
use sinode_formats::{MarkKind, Recording};

use crate::{
    report::page,
    support::{FIBRILLATION, Folder, Run, each, first},
};

fn recorded() -> Folder {
    let folder = Folder::new();
    folder
        .run("monitor --replay vt-vf --speed max --db m.db")
        .ok();
    folder
}

fn run(folder: &Folder, call: &str) -> Run {
    folder.run(&format!("{call} --db m.db --session 1"))
}

fn episodes(folder: &Folder, flags: &str) -> Value {
    run(folder, &format!("episodes --json {flags}")).json()["episodes"].take()
}

fn strip(folder: &Folder, flags: &str) -> String {
    run(folder, &format!("strip --out s.svg {flags}")).ok();
    fs::read_to_string(folder.path("s.svg")).unwrap()
}

fn exported_rhythms(folder: &Folder, name: &str) -> Vec<String> {
    run(folder, &format!("export {name}")).done();
    let recording = Recording::open(folder.path(name)).unwrap();
    let marks = recording.tiers.iter().flat_map(|tier| tier.marks());
    let rhythms = marks.filter_map(|mark| match mark.unwrap().kind {
        MarkKind::Rhythm(code) => Some(code),
        _ => None,
    });
    rhythms.collect()
}

#[test]
fn episodes_are_filtered_and_their_pages_make_the_whole() {
    let folder = recorded();
    let all = episodes(&folder, "");
    let (mut paged, mut after) = (Vec::new(), String::new());
    loop {
        let page = run(&folder, &format!("episodes --json --limit 1 {after}")).json();
        assert_eq!(page["total"], all.as_array().unwrap().len());
        paged.push(page["episodes"][0].clone());
        match page["next"].as_str() {
            Some(next) => after = format!("--after {next}"),
            None => break,
        }
    }
    assert!(paged.len() > 1 && Value::from(paged) == all);

    assert_eq!(
        each(&episodes(&folder, "--rhythm vt,AFIB"), "rhythm"),
        ["VT"]
    );
    let gravest = episodes(&folder, "--risk-group 1");
    assert!(
        each(&gravest, "risk_group")
            .iter()
            .all(|group| **group == 1)
    );
    let onset_s = first(&gravest, FIBRILLATION)["start_s"].as_f64().unwrap();
    let late = episodes(&folder, &format!("--from {}", onset_s + 3.0));
    first(&late, FIBRILLATION);
    assert!(!each(&late, "rhythm").contains(&&"VT".into()));
    assert!(run(&folder, "episodes --limit 1").ok().contains("--after"));
}

#[test]
fn report_strip_and_export_follow_a_review_and_the_analysers_finding_stays() {
    let folder = recorded();
    let vt = first(&episodes(&folder, ""), "VT").clone();
    let (id, history) = (&vt["id"], folder.history());
    let review = |act: &str| {
        run(
            &folder,
            &format!("review --episode {id} --author reviewer {act}"),
        )
    };
    let af_s = || folder.run("report m.db --json").json()["whole"]["af_s"].as_f64();
    assert_eq!(af_s(), Some(0.0));
    let paper = strip(&folder, "--from 0 --until 40");
    assert!(paper.contains(">VT onset") && !paper.contains(">N onset"));

    let relabelled = review("--relabel afib --json").json();
    assert!(relabelled["rhythm"] == "AFIB" && relabelled["risk_group"] == 4);
    assert_eq!(relabelled["found"], vt["found"]);
    assert!(af_s() > Some(1.0));
    assert!(strip(&folder, &format!("--episode {id}")).contains("AFIB (was VT)"));
    let rhythms = exported_rhythms(&folder, "a.edf");
    assert!(rhythms.contains(&"AFIB".into()) && !rhythms.contains(&"VT".into()));

    assert!(review("--reject").ok().contains("REJECTED"));
    review("--note motion").ok();
    assert_eq!(af_s(), Some(0.0));
    assert!(!each(&episodes(&folder, ""), "id").contains(&id));
    assert!(!strip(&folder, "--from 0 --until 40").contains("onset"));
    assert!(strip(&folder, &format!("--episode {id}")).contains("VT (rejected)"));
    let rhythms = exported_rhythms(&folder, "b.edf");
    assert!(!rhythms.contains(&"AFIB".into()) && !rhythms.contains(&"VT".into()));

    let kept = first(&episodes(&folder, "--with-rejected"), "VT").clone();
    assert!(kept["found"] == vt["found"] && kept["verdict"] == "rejected");
    assert_eq!(each(&kept["reviews"], "author"), ["reviewer"; 3]);
    assert_eq!(folder.history(), history);
}

#[test]
fn notes_and_diary_entries_stay_text_on_the_page_and_the_terminal() {
    let folder = recorded();
    let id = first(&episodes(&folder, ""), "VT")["id"].clone();
    let text = |name: &str| format!("<script>{name}</script>'\"&\u{1b}[2J\nŻółć");
    let typed = |call: &str, flag: &str| {
        let mut command = folder.command(&format!("{call} --db m.db --session 1 {flag}"));
        Run::of(command.arg(text(flag))).ok().to_owned()
    };
    let said = [
        typed(
            &format!("review --episode {id} --confirm --author A"),
            "--note",
        ),
        typed("diary --at 12 --blood-pressure 90/60", "--symptom"),
        run(&folder, "diary").ok().to_owned(),
    ];
    assert!(
        said.iter()
            .all(|s| s.contains("[2J Żółć") && !s.contains('\u{1b}'))
    );
    let entry = &run(&folder, "diary --json").json()["entries"][0];
    assert_eq!(entry["symptoms"][0], text("--symptom"));
    let page = page(&folder, "m.db");
    assert!(!page.contains("<script"));
    assert!(page.contains("&lt;script&gt;--note") && page.contains("&lt;script&gt;--symptom"));
}

#[test]
fn a_wrong_review_entry_or_strip_is_refused_and_leaves_nothing() {
    let folder = recorded();
    for (call, status, words) in [
        ("review --episode 999 --confirm --author A", 1, "999"),
        ("review --episode 1 --author A", 2, "--confirm"),
        ("review --episode 1 --confirm", 2, "--author"),
        (
            "review --episode 1 --confirm --reject --author A",
            2,
            "--reject",
        ),
        ("review --episode 1 --relabel XX --author A", 2, "AFIB"),
        ("episodes --risk-group 6", 2, "1 to 5"),
        ("episodes --after nonsense", 2, "--after"),
        ("diary --note late", 1, "--at"),
        ("diary --note late --at 9:00:00", 1, "within it"),
        ("diary --at 5", 2, "--symptom"),
        ("strip --out s.svg", 2, "--episode"),
        ("strip --out s.svg --episode 999", 1, "999"),
        ("strip --out s.svg --from 500", 1, "within it"),
        ("strip --out m.db --from 0", 2, ".svg"),
    ] {
        run(&folder, call).fails(status, &[words]);
    }
    assert!(run(&folder, "diary").ok().contains("no diary entry"));
    let all = episodes(&folder, "");
    assert!(
        each(&all, "reviews")
            .iter()
            .all(|reviews| reviews[0].is_null())
    );
    assert!(!folder.path("s.svg").exists());
}
