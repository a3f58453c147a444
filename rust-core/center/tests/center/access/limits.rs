//! Limits on guessing.

use super::*;

#[test]
fn guesses_shut_out_their_own_address_for_a_while() {
    let rig = with_ana();
    // Only the last entry is the proxy's, and one IPv6 network is one address.
    let guess = |n| login_from(&rig, &format!("192.0.2.{n}, 2001:db8::{n}"), "Ana", "wrong").status;
    let mut statuses: Vec<_> = std::thread::scope(|scope| {
        let guesses = [1, 2, 3, 4, 5, 6, 7].map(|n| scope.spawn(move || guess(n)));
        guesses.map(|guess| guess.join().unwrap()).into()
    });
    statuses.sort_unstable();
    assert_eq!(statuses, [403, 403, 403, 403, 403, 429, 429]);
    assert_eq!(login_from(&rig, "2001:db8::1", "Ana", PASSWORD).status, 429);
    assert_eq!(login_from(&rig, "192.0.2.1", "Ana", PASSWORD).status, 303);
    rig.database().run("UPDATE attempts SET expires_at = 1");
    assert_eq!(login_from(&rig, "2001:db8::1", "Ana", PASSWORD).status, 303);
}

#[test]
fn a_name_under_siege_gives_each_address_one_try() {
    let rig = with_ana();
    login_from(&rig, "192.0.2.1", "Ana", "wrong");
    rig.database().run("UPDATE attempts SET failures = 20");
    assert_eq!(login_from(&rig, "192.0.2.2", "Ana", "wrong").status, 403);
    assert_eq!(login_from(&rig, "192.0.2.2", "Ana", "wrong").status, 429);
    assert_eq!(login_from(&rig, "192.0.2.3", "Ana", PASSWORD).status, 303);
}

#[test]
fn an_address_cannot_try_name_after_name_or_pose_as_another() {
    let rig = Rig::new();
    login_from(&rig, "192.0.2.1", "first", "wrong");
    rig.database()
        .run("UPDATE attempts SET failures = 29 WHERE subject = 'login 127.0.0.1'");
    assert_eq!(login_from(&rig, "192.0.2.2", "second", "wrong").status, 403);
    assert_eq!(login_from(&rig, "192.0.2.3", "third", "wrong").status, 429);
}
