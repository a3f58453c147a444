//! The diary, and the list of a session's alarms.

use jiff::Timestamp;
use sinode_ecg::{Cause, Context, DiaryEntry};
use sinode_store::{ErrorKind, NewSession, SessionId};

use crate::{alarms::alarm, new_session};

pub fn entry(second: i64, note: &str) -> DiaryEntry {
    DiaryEntry {
        at: Timestamp::from_second(second).unwrap(),
        context: Context::default(),
        note: Some(note.into()),
    }
}

#[test]
fn entries_come_back_once_in_order_of_time_with_the_patients_own_alarm() {
    let (_folder, mut store, session) = new_session();
    let (late, early) = (entry(90, "Ζάλη'; --"), entry(30, "stairs"));
    let mut own = alarm("own", "VT", session);
    (own.alarm.cause, own.raised_at) = (Cause::Patient, entry(60, "").at);
    own.context.symptoms.push("faint".into());
    own.context.medication.push("sotalol".into());
    for _ in 0..2 {
        store.add_diary(session, &late).unwrap();
        store.add_diary(session, &early).unwrap();
        store.add_alarm(&own, b"help").unwrap();
        store
            .add_alarm(&alarm("found", "VF", session), b"help")
            .unwrap();
    }
    let mut raised = entry(60, "Raised an alarm");
    raised.context.symptoms.push("faint".into());
    assert_eq!(store.diary(session).unwrap(), [early, raised, late]);
}

#[test]
fn an_overlong_entry_or_an_unknown_session_is_refused() {
    let (_folder, mut store, session) = new_session();
    store
        .add_diary(session, &entry(0, &"ж".repeat(2000)))
        .unwrap();
    let long = store.add_diary(session, &entry(0, &"ж".repeat(2001)));
    assert_eq!(long.unwrap_err().kind(), ErrorKind::Invalid);
    let stray = store.add_diary(SessionId(9), &entry(0, ""));
    assert_eq!(stray.unwrap_err().kind(), ErrorKind::NoSession);
    assert_eq!(store.diary(session).unwrap().len(), 1);
}

#[test]
fn a_sessions_alarms_come_in_pages_with_their_delivery() {
    let (_folder, mut store, session) = new_session();
    let other = store
        .begin_session(&NewSession::new(Timestamp::UNIX_EPOCH))
        .unwrap();
    for (id, session) in [("a", session), ("x", other), ("b", session), ("c", session)] {
        store.add_alarm(&alarm(id, "VF", session), b"help").unwrap();
    }
    store.mark_delivered("a", Timestamp::UNIX_EPOCH).unwrap();
    store.mark_failed("c", "no network").unwrap();
    let first = store.session_alarms(session, None, 2).unwrap();
    let second = store.session_alarms(session, first.next, 2).unwrap();
    assert_eq!((first.total, first.items.len(), second.next), (3, 2, None));
    let mut all = store.alarms().unwrap();
    all.remove(1);
    assert_eq!([first.items, second.items].concat(), all);
}
