//! An erased session leaves nothing behind.

use std::fs;

use jiff::Timestamp;
use sinode_store::{ErrorKind, NewSession, Store};

use crate::{
    ALWAYS,
    alarms::alarm,
    diary::entry,
    new_session,
    recording::cycle,
    reviews::{add_episodes, review},
};

#[test]
fn an_erased_session_is_in_no_file_and_unsent_alarms_need_force() {
    let (folder, mut store, other) = new_session();
    let mut new = NewSession::new(Timestamp::UNIX_EPOCH);
    new.patient.name = Some("Secret Name".into());
    let session = store.begin_session(&new).unwrap();
    let body = "Secret".repeat(900);
    for number in 0..20 {
        let id = number.to_string();
        let mut raised = alarm(&id, "VF", session);
        raised.context.symptoms.push("Secret".into());
        store.add_alarm(&raised, body.as_bytes()).unwrap();
        if number > 0 {
            store.mark_delivered(&id, Timestamp::UNIX_EPOCH).unwrap();
        }
        for session in [session, other] {
            store.record(session, &cycle(number, &[1.0; 260])).unwrap();
        }
    }
    add_episodes(&mut store, session, &["VT"]);
    store
        .add_review(session, 0, &review(None, "Secret"))
        .unwrap();
    store.add_diary(session, &entry(5, "Secret")).unwrap();
    let has_trace = || {
        let mut files = fs::read_dir(&folder).unwrap();
        files.any(|file| {
            let bytes = fs::read(file.unwrap().path()).unwrap();
            bytes.windows(6).any(|text| text == b"Secret")
        })
    };
    let _reader = Store::open_to_read(folder.path().join("db")).unwrap();

    let refused = store.erase_session(session, false).unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::Unsent);
    assert!(has_trace() && store.alarms().unwrap().len() == 20);
    store.erase_session(session, true).unwrap();
    assert!(!has_trace());
    assert_eq!(store.queued().unwrap(), []);
    assert_eq!(store.signal(session, ALWAYS).unwrap(), []);
    assert_eq!(store.signal(other, ALWAYS).unwrap()[0].end_s(), 40.0);
    let again = store.erase_session(session, true).unwrap_err();
    assert_eq!(again.kind(), ErrorKind::NoSession);
}
