//! Alarms and the outbox.

use jiff::Timestamp;
use sinode_ecg::{Alarm, Answer, Cause, Position, Rhythm, TechnicalFault};
use sinode_store::{Priority, RaisedAlarm, SessionId, Store};

use crate::new_session;

pub fn alarm(id: &str, code: &str, session: SessionId) -> RaisedAlarm {
    let rhythm: Rhythm = code.parse().unwrap();
    let alarm = Alarm {
        cause: Cause::Episode {
            episode_id: 3,
            rhythm,
        },
        risk_group: rhythm.default_risk_group(),
        onset_s: 10.25,
        raised_s: 14.0,
        evidence: "it's fast'; --".into(),
    };
    RaisedAlarm::new(id.into(), session, alarm, Timestamp::UNIX_EPOCH)
}

#[test]
fn an_alarm_is_kept_once_with_its_message_until_it_is_delivered() {
    let (folder, mut store, session) = new_session();
    let mut raised = alarm("a", "VF", session);
    raised.follow_up = true;
    raised.position = Some(Position {
        coordinates: "43.3183,-1.9812".parse().unwrap(),
        accuracy_m: Some(8.5),
        fixed_at: Some(Timestamp::UNIX_EPOCH),
    });
    store.add_alarm(&raised, b"first").unwrap();
    store.add_alarm(&raised, b"second").unwrap();
    store.mark_failed("a", "no network").unwrap();
    drop(store);

    let mut store = Store::open_existing(folder.path().join("db")).unwrap();
    let [stored] = store.alarms().unwrap().try_into().unwrap();
    assert_eq!(stored.raised, raised);
    assert_eq!(stored.delivery.delivered_at, None);
    assert_eq!(stored.delivery.last_error.unwrap(), "no network");
    assert_eq!(store.message("a").unwrap().unwrap(), b"first");

    let at = Timestamp::from_second(60).unwrap();
    store.mark_delivered("a", at).unwrap();
    store
        .mark_failed("a", "another sender's late failure")
        .unwrap();
    let delivery = store.alarms().unwrap().remove(0).delivery;
    assert_eq!((delivery.delivered_at, delivery.attempts), (Some(at), 2));
    assert_eq!(delivery.last_error, None);
    assert_eq!(store.queued().unwrap(), []);
    assert_eq!(store.message("a").unwrap(), None);
}

#[test]
fn the_queue_has_the_most_urgent_first_and_then_the_oldest() {
    let (_folder, mut store, session) = new_session();
    store
        .add_message(session, "s", Priority::Signal, b"")
        .unwrap();
    store
        .add_message(session, "f", Priority::FollowUp, b"")
        .unwrap();
    for (id, code) in [("t", "T"), ("z", "VF"), ("v", "VT"), ("a", "ASYS")] {
        store.add_alarm(&alarm(id, code, session), b"").unwrap();
    }
    let queued = store.queued().unwrap().into_iter();
    assert_eq!(queued.map(|queued| queued.id).collect::<String>(), "zavtfs");
}

#[test]
fn an_alarm_of_any_cause_keeps_its_context_and_the_latest_answer() {
    let (_folder, mut store, session) = new_session();
    let fault = TechnicalFault::SensorLost;
    for cause in [Cause::Patient, Cause::Technical { fault }] {
        let mut raised = alarm(cause.code(), "VT", session);
        raised.alarm.cause = cause;
        raised.context.symptoms.push("dizzy".into());
        store.add_alarm(&raised, b"").unwrap();
        let at = Timestamp::from_second(7).unwrap();
        for answer in [Answer::Fine, Answer::NeedHelp] {
            store.set_answer(&raised.id, answer, at).unwrap();
        }
        let stored = store.alarms().unwrap().pop().unwrap();
        assert_eq!(stored.raised, raised);
        assert_eq!(stored.answer, Some((Answer::NeedHelp, at)));
    }
}

#[test]
fn unsent_streaming_is_bounded_and_pushes_out_nothing_else() {
    let (_folder, mut store, session) = new_session();
    store
        .add_message(session, "answer", Priority::FollowUp, b"")
        .unwrap();
    for number in 0..70 {
        store
            .add_message(session, &number.to_string(), Priority::Signal, b"")
            .unwrap();
    }
    let queued = store.queued().unwrap();
    assert_eq!(
        (queued.len(), &*queued[0].id, &*queued[1].id),
        (61, "answer", "10")
    );
}
