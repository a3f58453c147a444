//! The contract with the center, through `flush`.

use std::{env, process::Command, time::Duration};

use sinode_monitor::{Center, SendError, flush};

use crate::{
    mock::{Mock, Post, reply},
    rig::{PATIENCE, Rig},
};

const BRIEFLY: Duration = Duration::from_millis(1500);

#[test]
fn queued_alarms_are_posted_once_as_the_contract_says_the_most_urgent_first() {
    let rig = Rig::with_queued(&["T", "VT", "VF", "ASYS"]);
    let mock = Mock::up(Post::acknowledge);
    let outcome = flush(rig.database(), &mock.center(), PATIENCE).unwrap();
    assert_eq!(outcome.to_string(), "4 alarms delivered, 0 still queued");
    let again = flush(rig.database(), &mock.center(), Duration::MAX).unwrap();
    assert_eq!((again.delivered, again.left), (0, vec![]));

    assert_eq!(mock.ids(), ["VF", "ASYS", "VT", "T"]);
    let post = mock.posts().remove(0);
    assert_eq!(post.line, "POST /v1/studies HTTP/1.1");
    assert_eq!(post.headers["authorization"], "Bearer t0ken");
    assert_eq!(post.headers["content-type"], "application/xml");
    assert_eq!(post.body, b"VF");
}

#[test]
fn nothing_but_a_200_or_201_that_names_the_alarm_acknowledges_it() {
    let elsewhere = Mock::up(Post::acknowledge);
    let redirect = format!(
        "307 Elsewhere\r\nLocation: http://{}/v1/studies",
        elsewhere.address
    );
    let right = r#"{"id": "VF"}"#;
    let unacknowledged = |status| SendError::NotAcknowledged { status };
    let cases = [
        (
            reply("200 OK", "<html>Welcome, VF</html>"),
            unacknowledged(200),
        ),
        (reply("200 OK", r#"{"id": "other"}"#), unacknowledged(200)),
        (reply("200 OK", r#"["VF"]"#), unacknowledged(200)),
        (reply("202 Accepted", right), unacknowledged(202)),
        (
            reply(&redirect, right),
            SendError::Redirected { status: 307 },
        ),
        (
            reply("401 No", right),
            SendError::Unauthorised { status: 401 },
        ),
        (reply("500 Oops", right), SendError::Refused { status: 500 }),
        (
            reply("200 OK", right).map(|whole| whole.replace('}', "")),
            SendError::NoAnswer,
        ),
        (None, SendError::NoAnswer),
    ];
    std::thread::scope(|scope| {
        for (answer, reason) in cases {
            scope.spawn(|| {
                let (rig, mock) = (Rig::with_queued(&["VF"]), Mock::up(move |_| answer.clone()));
                let mut outcome = flush(rig.database(), &mock.center(), 2 * BRIEFLY).unwrap();
                assert_eq!(outcome.left.remove(0).reason, Some(reason));
                assert_eq!(rig.store().message("VF").unwrap().unwrap(), b"VF");
            });
        }
    });
    assert_eq!(elsewhere.posts().len(), 0);
}

#[test]
fn a_center_that_recovers_gets_the_most_urgent_first() {
    let rig = Rig::with_queued(&["T", "VF"]);
    let mut trouble = vec![reply("503 Busy", ""), reply("200 OK", "<html>")];
    let mock = Mock::up(move |post| trouble.pop().unwrap_or_else(|| post.acknowledge()));
    let outcome = flush(rig.database(), &mock.center(), PATIENCE).unwrap();
    assert_eq!(outcome.left, []);
    assert_eq!(mock.ids(), ["VF", "VF", "VF", "T"]);
    assert_eq!(rig.store().alarms().unwrap()[1].delivery.attempts, 3);
}

#[test]
fn a_message_that_the_center_will_not_take_blocks_no_other() {
    for (status, expected) in [
        ("400 Bad", "VF T VF"),
        ("403 No", "VF T VF"),
        ("500 Oops", "VF VF VF T VF"),
    ] {
        let rig = Rig::with_queued(&["T", "VF"]);
        let mut has_other = false;
        let mock = Mock::up(move |post| {
            has_other |= post.id() == "T";
            if has_other {
                post.acknowledge()
            } else {
                reply(status, "")
            }
        });
        flush(rig.database(), &mock.center(), PATIENCE).unwrap();
        assert_eq!(mock.ids().join(" "), expected);
    }
}

#[test]
fn a_refused_message_is_kept_with_its_reason() {
    let rig = Rig::with_queued(&["T", "VF"]);
    let mock = Mock::up(|post| match post.id() {
        "VF" => reply("422 No", ""),
        _ => post.acknowledge(),
    });
    let line = flush(rig.database(), &mock.center(), 2 * BRIEFLY)
        .unwrap()
        .to_string();
    assert!(
        line.starts_with("1 alarm delivered, 1 still queued"),
        "{line}"
    );
    let kept = rig.store().alarms().unwrap().remove(1).delivery;
    assert!(line.contains("422") && kept.last_error.unwrap().contains("422"));
    assert_eq!(rig.store().message("VF").unwrap().unwrap(), b"VF");
}

#[test]
fn nothing_is_posted_before_a_retry_after_has_passed() {
    let date = "Date: Wed, 01 Jul 2026 09:00:00 GMT";
    for status in [
        "429 Later\r\nRetry-After: 2".to_owned(),
        format!("503 Later\r\n{date}\r\nRetry-After: Wed, 01 Jul 2026 09:00:02 GMT"),
    ] {
        let rig = Rig::with_queued(&["T", "VF"]);
        let mut first = reply(&status, "");
        let mock = Mock::up(move |post| first.take().or_else(|| post.acknowledge()));
        flush(rig.database(), &mock.center(), PATIENCE).unwrap();
        assert_eq!(mock.ids(), ["VF", "VF", "T"]);
        let posts = mock.posts();
        assert!(posts[1].at - posts[0].at >= Duration::from_secs(2));
    }
}

#[test]
fn an_unreachable_center_gives_one_line_and_loses_nothing() {
    let (rig, mock) = (Rig::with_queued(&["T", "VF"]), Mock::down());
    let line = flush(rig.database(), &mock.center(), BRIEFLY)
        .unwrap()
        .to_string();
    let start = format!(
        "0 alarms delivered, 2 still queued: the center at http://{} cannot be reached (",
        mock.address
    );
    assert!(line.starts_with(&start) && !line.contains('\n'), "{line}");
    mock.serve(Post::acknowledge);
    let outcome = flush(rig.database(), &mock.center(), PATIENCE).unwrap();
    assert_eq!(outcome.delivered, 2);
}

#[test]
fn an_https_address_is_never_spoken_to_in_the_clear() {
    let (rig, mock) = (Rig::with_queued(&["VF"]), Mock::up(Post::acknowledge));
    let center = Center::new(&format!("https://{}", mock.address), None).unwrap();
    let reason = flush(rig.database(), &center, BRIEFLY)
        .unwrap()
        .left
        .remove(0)
        .reason;
    assert!(
        matches!(reason, Some(SendError::Unreachable { .. })),
        "{reason:?}"
    );
    assert_eq!(mock.posts().len(), 0);
}

/// Runs another test in a process whose environment names a proxy.
#[test]
fn loopback_is_never_reached_through_a_proxy() {
    let proxy = Mock::up(Post::acknowledge);
    let output = Command::new(env::current_exe().unwrap())
        .arg("flushing::queued_alarms_are_posted_once")
        .envs(["http_proxy", "HTTP_PROXY"].map(|name| (name, proxy.center().to_string())))
        .env_remove("no_proxy")
        .env_remove("NO_PROXY")
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"));
    assert_eq!(proxy.posts().len(), 0);
}
