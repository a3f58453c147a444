//! Opening the database, registering devices, starting and stopping.

use std::{
    fs,
    io::{Read, Write},
    thread,
};

use sinode_center::{Center, Error, random_token};
use sinode_ecg::Rhythm::Asystole;

use crate::rig::{Reply, Rig, TOKEN, alarm};

#[test]
fn devices_alarms_and_used_ids_outlast_a_restart() {
    let rig = Rig::new();
    rig.send(&alarm("a", Asystole));
    rig.server.shutdown();
    drop(rig.center);
    let rig = Rig::on(rig.folder);
    assert_eq!(rig.send(&alarm("a", Asystole)).status, 200);
    assert_eq!(rig.get("/").alarm_links(), [1]);
}

#[test]
fn a_post_in_progress_at_shutdown_is_still_acknowledged() {
    let rig = Rig::new();
    let token = format!("Authorization: Bearer {TOKEN}");
    let headers = [
        &token,
        "Idempotency-Key: a",
        "Content-Type: text/xml",
        "Content-Length: 11",
        "Expect: 100-continue",
    ];
    let mut stream = rig.begin("POST /v1/studies", &headers);
    stream
        .read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()])
        .unwrap();
    let address = rig.server.address();
    let stopping = thread::spawn(|| rig.server.shutdown());
    while std::net::TcpStream::connect(address).is_ok() {
        thread::sleep(std::time::Duration::from_millis(5));
    }
    stream.write_all(b"<ECGStudy/>").unwrap();
    assert_eq!(Reply::read(stream).status, 201);
    stopping.join().unwrap();
}

#[test]
fn with_no_device_both_the_phone_and_the_operator_are_told_how_to_add_one() {
    let rig = Rig::on(tempfile::tempdir().unwrap());
    assert!(!rig.center.has_devices().unwrap());
    let reply = rig.send(&alarm("a", Asystole));
    assert_eq!(reply.status, 401);
    reply.assert_shows(&["SINODE_TOKEN"]);
    rig.get("/").assert_shows(&["No phone is enrolled"]);
}

#[test]
fn a_new_token_replaces_the_devices_old_one() {
    let rig = Rig::new();
    rig.send(&alarm("a", Asystole));
    let token = random_token().unwrap();
    assert_ne!(token, random_token().unwrap());
    rig.center.register_device("first phone", &token).unwrap();
    assert_eq!(
        [TOKEN, &token].map(|token| rig.post_xml(token, "a", "<ECGStudy/>").status),
        [401, 200]
    );
    assert!(matches!(
        rig.center.register_device("other", &token),
        Err(Error::TokenInUse)
    ));
    for token in ["", "two words", "é"] {
        assert!(matches!(
            rig.center.register_device("other", token),
            Err(Error::InvalidToken)
        ));
    }
}

#[test]
fn the_files_hold_no_token_and_are_private() {
    let folder = tempfile::tempdir().unwrap();
    let center = Center::open(folder.path().join("center.db")).unwrap();
    center.register_device("first phone", TOKEN).unwrap();
    let mut all = String::new();
    for file in fs::read_dir(folder.path()).unwrap() {
        let path = file.unwrap().path();
        all += &String::from_utf8_lossy(&fs::read(&path).unwrap());
        #[cfg(unix)]
        assert_eq!(
            std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o077,
            0
        );
    }
    assert!(all.contains("first phone") && !all.contains(TOKEN));
}

#[test]
fn a_file_that_is_not_this_centers_database_is_refused_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let run = |name, sql| {
        rusqlite::Connection::open(path(name))
            .unwrap()
            .execute_batch(sql)
            .unwrap()
    };
    fs::write(path("text"), "These are someone's notes.").unwrap();
    run("other", "CREATE TABLE sessions (id)");
    drop(Center::open(path("newer")).unwrap());
    run("newer", "UPDATE sinode_center SET version = 99");
    for (name, cause) in [
        ("text", "not a database"),
        ("other", "not a center's database"),
        ("newer", "newer Sinode"),
        ("no/folder", "folder that exists"),
    ] {
        let before = fs::read(path(name)).ok();
        let error = Center::open(path(name)).unwrap_err().to_string();
        assert!(error.contains(cause) && !error.contains('\n'), "{error}");
        assert_eq!(fs::read(path(name)).ok(), before, "{name}");
    }
}

#[test]
fn a_port_in_use_is_a_clear_error() {
    let rig = Rig::new();
    let error = rig.center.serve(rig.server.address()).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with(&format!("cannot listen on {}", rig.server.address()))
    );
}
