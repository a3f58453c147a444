//! The uplink of a running monitor: heartbeats, the network's return, and a database that is gone.

use std::{fs, sync::mpsc, time::Duration};

use sinode_monitor::{DeliveryState, Event, Fault, Monitor, SendError};

use crate::{
    mock::{Mock, Post, reply},
    rig::{PATIENCE, Rig},
};

fn start(rig: &Rig, mock: &Mock) -> Monitor {
    let monitor = rig.start(|config| config.center = Some(mock.center()));
    monitor.tick(Duration::ZERO);
    monitor
}

fn is_delivery(event: &Event) -> bool {
    matches!(
        event,
        Event::Delivery {
            state: DeliveryState::Delivered,
            ..
        }
    )
}

#[test]
fn a_center_that_takes_heartbeats_or_does_not_know_them_is_reachable() {
    for (status, is_outage) in [
        ("204 Fine", false),
        ("404 What", false),
        ("502 Bad", true),
        ("401 No", true),
    ] {
        let (rig, mock) = (Rig::new(), Mock::up(Post::acknowledge));
        mock.answer_heartbeats(move |_| reply(status, ""));
        start(&rig, &mock).stop(PATIENCE).unwrap();
        let heartbeat = mock.heartbeats().remove(0);
        assert_eq!(heartbeat.headers["authorization"], "Bearer t0ken");
        assert_eq!(heartbeat.headers["content-type"], "application/json");
        let is_told = rig
            .faults()
            .iter()
            .any(|fault| matches!(fault, Fault::Center(_)));
        assert_eq!(is_told, is_outage, "{status}");
    }
}

#[test]
fn the_reply_to_a_heartbeat_turns_streaming_on_and_off() {
    let (rig, mock) = (Rig::new(), Mock::up(Post::acknowledge));
    mock.answer_heartbeats(|_| reply("200 OK", r#"{"stream": true}"#));
    let monitor = start(&rig, &mock);
    rig.wait_for(|event| *event == Event::Streaming { on: true });
    mock.answer_heartbeats(|_| reply("200 OK", "{}"));
    monitor.network_changed();
    rig.wait_for(|event| *event == Event::Streaming { on: false });
}

#[test]
fn a_heartbeat_that_hangs_holds_up_no_alarm() {
    let (rig, mock) = (Rig::new(), Mock::up(Post::acknowledge));
    let (arrived, heartbeats) = mpsc::channel();
    mock.answer_heartbeats(move |_| arrived.send(()).ok().and(None));
    let monitor = start(&rig, &mock);
    heartbeats.recv_timeout(PATIENCE).unwrap();
    monitor.raise_alarm(Vec::new()).unwrap();
    rig.wait_for(is_delivery);
    // Had the alarm waited for the heartbeat's end, that would have been a fault.
    assert_eq!(rig.faults(), []);
}

#[test]
fn a_new_network_ends_an_attempt_that_hangs_on_the_old_one() {
    let (arrived, posts) = mpsc::channel();
    let mut is_first = true;
    let mock = Mock::up(move |post| {
        arrived.send(()).ok()?;
        post.acknowledge()
            .filter(|_| !std::mem::take(&mut is_first))
    });
    let rig = Rig::with_queued(&["VF"]);
    let monitor = start(&rig, &mock);
    posts.recv_timeout(PATIENCE).unwrap();
    monitor.network_changed();
    rig.wait_for(is_delivery);
    assert_eq!(mock.ids(), ["VF", "VF"]);
    assert_eq!(rig.faults(), [], "the first attempt was left to time out");
}

#[test]
fn a_refused_token_is_shown_and_its_alarm_is_kept() {
    let (rig, mock) = (Rig::with_queued(&["VF"]), Mock::up(|_| reply("401 No", "")));
    let monitor = start(&rig, &mock);
    let refusal = SendError::Unauthorised { status: 401 };
    rig.wait_for(|event| *event == Event::Fault(Fault::Center(refusal.clone())));
    let left = monitor.stop(Duration::ZERO).unwrap().outbox.left;
    assert_eq!(left[0].reason, Some(refusal));
    assert!(rig.store().message("VF").unwrap().is_some());
}

#[test]
fn queued_and_new_alarms_are_sent_though_the_database_is_gone() {
    let (rig, mock) = (Rig::with_queued(&["VF"]), Mock::down());
    let monitor = start(&rig, &mock);
    fs::remove_file(rig.database()).unwrap();
    monitor.raise_alarm(Vec::new()).unwrap();
    rig.wait_for(|event| matches!(event, Event::Alarm(_)));
    mock.serve(Post::acknowledge);
    assert_eq!(monitor.stop(PATIENCE).unwrap().outbox.left, []);
    let ids = mock.ids();
    assert!(
        ids.contains(&"VF".into()) && ids.contains(&rig.alarms()[0].id),
        "{ids:?}"
    );
}
