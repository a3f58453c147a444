//! A center on a free port, a bare HTTP client that can send anything, and alarms to send.

use std::{
    io::{Read, Write},
    net::TcpStream,
};

use sha2::{Digest, Sha256};
use sinode_center::{Center, Server, Settings};
use sinode_ecg::{Beat, BeatType, Position, Rhythm, Strip};
use sinode_formats::ecgaware::{self, Channel, Diagnosis, Record, Study};
use tempfile::TempDir;

use crate::database::Database;

pub const TOKEN: &str = "the-first-phones-token";

pub struct Rig {
    pub server: Server,
    pub center: Center,
    pub folder: TempDir,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Reply {
    pub fn read(mut stream: TcpStream) -> Self {
        let mut text = String::new();
        stream.read_to_string(&mut text).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Self {
            status: head[9..12].parse().unwrap(),
            head: head.into(),
            body: body.into(),
        }
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.body).unwrap()
    }

    /// The study numbers that the page links to, in order.
    pub fn alarm_links(&self) -> Vec<u32> {
        let links = self.body.split("href=\"/alarms/").skip(1);
        links
            .filter_map(|rest| rest.split('"').next()?.parse().ok())
            .collect()
    }

    #[track_caller]
    pub fn assert_shows(&self, texts: &[&str]) {
        for text in texts {
            assert!(self.body.contains(text), "the page lacks {text:?}");
        }
    }
}

impl Rig {
    pub fn new() -> Self {
        let rig = Self::on(tempfile::tempdir().unwrap());
        rig.center.register_device("first phone", TOKEN).unwrap();
        rig
    }

    /// On the folder's database as it is.
    pub fn on(folder: TempDir) -> Self {
        Self::with(folder, Settings::default())
    }

    /// With user 1, `admin`, signed in. On PostgreSQL the folder only names the database.
    pub fn with(folder: TempDir, settings: Settings) -> Self {
        let center = Center::open(Database::of(folder.path()).place).unwrap();
        let server = center
            .serve_with("127.0.0.1:0".parse().unwrap(), settings)
            .unwrap();
        let rig = Self {
            server,
            center,
            folder,
        };
        rig.sign_in("admin", "administrator");
        rig
    }

    /// Another instance on the same database.
    pub fn twin(&self, settings: Settings) -> Server {
        let center = Center::open(self.database().place).unwrap();
        center
            .serve_with("127.0.0.1:0".parse().unwrap(), settings)
            .unwrap()
    }

    pub fn database(&self) -> Database {
        Database::of(self.folder.path())
    }

    pub fn studies(&self) -> i64 {
        self.database().number("SELECT count(*) FROM studies")
    }

    /// Makes a user, unless there is one, with a session whose token is the name.
    pub fn sign_in(&self, name: &str, role: &str) {
        let database = self.database();
        if database.number(&format!("SELECT count(*) FROM users WHERE name = '{name}'")) == 0 {
            database.run(&format!(
                "INSERT INTO users (name, role) VALUES ('{name}', '{role}');
                 INSERT INTO sessions (token_sha256, user_id, expires_at)
                 SELECT {}, id, 99999999999999 FROM users WHERE name = '{name}'",
                database.blob(&sha256(name)),
            ));
        }
    }

    pub fn get_as(&self, user: &str, path: &str) -> Reply {
        let cookie = format!("Cookie: sinode={user}");
        Reply::read(self.begin(&format!("GET {path}"), &["Host: localhost", &cookie]))
    }

    /// Posts a form, such as `note=seen`, as the user's own page would.
    pub fn form_as(&self, user: &str, path: &str, form: &str) -> Reply {
        let cookie = format!("Cookie: sinode={user}");
        let headers = [&cookie, "Content-Type: application/x-www-form-urlencoded"];
        self.post(path, &headers, &format!("key={}&{form}", form_key(user)))
    }

    /// Sends a request's head, and leaves its body to the caller.
    pub fn begin(&self, request: &str, headers: &[&str]) -> TcpStream {
        let mut stream = TcpStream::connect(self.server.address()).unwrap();
        let headers = headers.join("\r\n");
        write!(
            stream,
            "{request} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n\r\n"
        )
        .unwrap();
        stream
    }

    pub fn get(&self, path: &str) -> Reply {
        self.get_as("admin", path)
    }

    pub fn post(&self, path: &str, headers: &[&str], body: &str) -> Reply {
        let length = format!("Content-Length: {}", body.len());
        let headers = [headers, &["Host: center.example", &length]].concat();
        self.request(&format!("POST {path}"), &headers, body)
    }

    pub fn request(&self, request: &str, headers: &[&str], body: &str) -> Reply {
        let mut stream = self.begin(request, headers);
        stream.write_all(body.as_bytes()).unwrap();
        Reply::read(stream)
    }

    pub fn post_xml(&self, token: &str, key: &str, xml: &str) -> Reply {
        let (token, key) = (
            format!("Authorization: Bearer {token}"),
            format!("Idempotency-Key: {key}"),
        );
        self.post(
            "/v1/studies",
            &[&token, &key, "Content-Type: application/xml; charset=utf-8"],
            xml,
        )
    }

    pub fn send(&self, study: &Study) -> Reply {
        self.post_xml(TOKEN, &study.id, &ecgaware::write(study))
    }
}

fn sha256(text: &str) -> String {
    format!("{:x}", Sha256::digest(text))
}

pub fn form_key(user: &str) -> String {
    sha256(&format!("form {user}"))
}

pub fn alarm(id: &str, rhythm: Rhythm) -> Study {
    let mut record = Record::default();
    record.session.started_at = "2026-03-01T09:00:00Z".parse().ok();
    record.session.alarm.raised = true;
    record
        .session
        .alarm
        .times
        .extend("2026-03-01T09:01:06Z".parse::<jiff::Timestamp>());
    record.session.location = Some(Position {
        coordinates: "43.3183,-1.9812".parse().unwrap(),
        accuracy_m: Some(12.0),
        fixed_at: "2026-03-01T09:00:40Z".parse().ok(),
    });
    let strip = Strip {
        start_s: 56.0,
        rate_hz: 130.0,
        microvolts: vec![0.0; 1300],
    };
    record.channels.push(Channel::new(
        "ECG",
        strip,
        vec![Beat::new(62.0, BeatType::VentricularPremature)],
    ));
    record.report.diagnoses.push(Diagnosis::new(
        rhythm,
        rhythm.default_risk_group(),
        62.0,
        "the evidence",
    ));
    Study::of_record(id, record)
}

pub fn follow_up(id: &str, first: &str, rhythm: Rhythm, repeats: u32) -> Study {
    let mut study = alarm(id, rhythm);
    study.records[0].session.alarm.follow_up_of = Some(first.into());
    study.records[0].session.alarm.repeats = repeats;
    study
}
