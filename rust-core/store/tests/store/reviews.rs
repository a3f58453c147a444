//! Reviews, and the search for findings as reviewed.

use std::thread;

use jiff::Timestamp;
use sinode_ecg::{Episode, Review, Rhythm, RiskGroup, Verdict};
use sinode_store::{Cursor, CycleRecord, ErrorKind, Filter, SessionId, Store};

use crate::{damage::recorder, new_session, recording::cycle, span};

fn episode(id: u64, code: &str, start_s: f64) -> Episode {
    let rhythm: Rhythm = code.parse().unwrap();
    Episode {
        id,
        rhythm,
        risk_group: rhythm.default_risk_group(),
        start_s,
        end_s: start_s + 10.0,
        detected_s: start_s + 4.0,
        ongoing: false,
        evidence: "as seen".into(),
    }
}

fn add(store: &mut Store, session: SessionId, episodes: impl IntoIterator<Item = Episode>) {
    let mut cycle = CycleRecord::default();
    cycle.episodes.extend(episodes);
    store.record(session, &cycle).unwrap();
}

/// One episode every ten seconds, numbered from 0.
pub fn add_episodes(store: &mut Store, session: SessionId, codes: &[&str]) {
    let episodes = codes.iter().zip(0..);
    add(
        store,
        session,
        episodes.map(|(code, id)| episode(id, code, id as f64 * 10.0)),
    );
}

pub fn review(verdict: Option<Verdict>, note: &str) -> Review {
    Review {
        author: "Dr Ó'Néill".into(),
        at: Timestamp::UNIX_EPOCH,
        verdict,
        note: Some(note.to_owned()).filter(|note| !note.is_empty()),
    }
}

#[test]
fn reviews_add_up_in_order_and_leave_the_analysers_finding_alone() {
    let (_folder, mut store, session) = new_session();
    add_episodes(&mut store, session, &["VT"]);
    let reviews = [
        review(Some(Verdict::Confirmed), ""),
        review(Some(Verdict::Relabelled(Rhythm::AtrialFlutter)), "1:1"),
        review(Some(Verdict::Confirmed), ""),
        review(None, "'); DROP TABLE reviews; --"),
    ];
    for review in &reviews {
        store.add_review(session, 0, review).unwrap();
    }
    let [finding] = store.findings(session).unwrap().try_into().unwrap();
    assert_eq!(finding.episode, episode(0, "VT", 0.0));
    assert_eq!(finding.reviews, reviews);
    assert_eq!(store.finding(session, 0).unwrap(), finding);
}

#[test]
fn a_bad_review_is_refused_with_its_cause_and_changes_nothing() {
    let (_folder, mut store, session) = new_session();
    add_episodes(&mut store, session, &["VT"]);
    let by = |author: &str| Review {
        author: author.into(),
        ..review(None, "note")
    };
    for (session, episode, review, words) in [
        (SessionId(7), 0, by("A"), "no session 7"),
        (session, 1, by("A"), "no episode 1 in session 1"),
        (session, 0, by(" \t"), "without an author"),
        (session, 0, by(&"é".repeat(201)), "over 200 characters"),
        (session, 0, review(None, " \n"), "an empty review"),
        (session, 0, review(None, &"x".repeat(10_001)), "over 10000"),
    ] {
        let line = store
            .add_review(session, episode, &review)
            .unwrap_err()
            .to_string();
        assert!(line.contains(words), "{line}");
    }
    assert_eq!(store.finding(session, 0).unwrap().reviews, []);
}

#[test]
fn filters_follow_the_latest_verdict() {
    let (_folder, mut store, session) = new_session();
    add_episodes(&mut store, session, &["VT", "VT", "AFIB", "VT", "VF"]);
    for (episode, verdict) in [
        (0, Some(Verdict::Rejected)),
        (0, None),
        (1, Some(Verdict::Relabelled(Rhythm::AtrialFibrillation))),
        (2, Some(Verdict::Relabelled(Rhythm::VentricularTachycardia))),
        (3, Some(Verdict::Rejected)),
        (3, Some(Verdict::Confirmed)),
    ] {
        store
            .add_review(session, episode, &review(verdict, "why"))
            .unwrap();
    }
    let ids = |change: fn(&mut Filter)| {
        let mut filter = Filter::default();
        change(&mut filter);
        let page = store.find(session, &filter, None, 99).unwrap();
        assert_eq!(page.total, page.items.len() as u64);
        Vec::from_iter(page.items.iter().map(|finding| finding.episode.id))
    };
    assert_eq!(ids(|_| {}), [1, 2, 3, 4]);
    assert_eq!(ids(|f| f.with_rejected = true), [0, 1, 2, 3, 4]);
    assert_eq!(ids(|f| f.rhythms = vec![Rhythm::AtrialFibrillation]), [1]);
    assert_eq!(ids(|f| f.risk_groups = vec![RiskGroup::Serious]), [2, 3]);
    assert_eq!(ids(|f| f.span = Some(span(25.0, 40.0))), [2, 3]);
    assert_eq!(ids(|f| f.span = Some(span(30.0, 31.0))), [3]);

    let mut filter = Filter::default();
    filter.span = Some(span(f64::NAN, 5.0));
    let refused = store.find(session, &filter, None, 1).unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::Invalid);
}

#[test]
fn pages_neither_skip_nor_repeat_while_findings_come_and_go() {
    let (_folder, mut store, session) = new_session();
    add(
        &mut store,
        session,
        (0..7).map(|id| episode(id, "B", (id / 3) as f64 + 0.1)),
    );
    let (mut seen, mut after) = (Vec::new(), None);
    for turn in 0..4 {
        let page = store.find(session, &Filter::default(), after, 2).unwrap();
        assert_eq!((page.total, page.next.is_some()), (7, turn < 3));
        seen.extend(page.items.iter().map(|finding| finding.episode.id));
        after = page.next.map(|next| next.to_string().parse().unwrap());
        let rejection = review(Some(Verdict::Rejected), "");
        store
            .add_review(session, *seen.last().unwrap(), &rejection)
            .unwrap();
        add(&mut store, session, [episode(100 + turn, "B", 0.0)]);
    }
    assert_eq!(seen, [0, 1, 2, 3, 4, 5, 6]);
    for text in ["", "3", "NaN_1", "1_x"] {
        assert!(text.parse::<Cursor>().is_err());
    }
}

#[test]
fn an_episode_is_reviewed_from_a_second_connection_while_it_grows() {
    let (folder, ..) = new_session();
    let path = folder.path().join("db");
    let mut recorder = recorder(&path).unwrap();
    let session = recorder.session();
    let mut record = |number: usize| {
        let mut cycle = cycle(number, &[5.0; 260]);
        cycle.episodes.push(episode(0, "AFIB", 0.0));
        cycle.episodes[0].end_s = cycle.end_s;
        recorder
            .write(|store, session| store.record(session, &cycle))
            .unwrap();
    };
    record(0);
    let mut store = Store::open_existing(&path).unwrap();
    thread::scope(|scope| {
        scope.spawn(|| (1..160).for_each(&mut record));
        for _ in 0..20 {
            store
                .add_review(session, 0, &review(None, "still"))
                .unwrap();
            assert_eq!(store.gaps(session).unwrap(), []);
        }
    });
    record(160);
    let finding = store.finding(session, 0).unwrap();
    assert_eq!((finding.episode.end_s, finding.reviews.len()), (322.0, 20));
}
