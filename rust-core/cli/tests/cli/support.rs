//! Runs the program in a folder of its own, and reads a center's pages.

use std::{
    collections::BTreeMap,
    fs,
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::{
        OnceLock,
        mpsc::{self, Receiver},
    },
    thread,
    time::{Duration, Instant},
};

use serde_json::Value;
use sinode_formats::{
    Format, Lead, Recording,
    ecgaware::{self, Study},
};
use tempfile::TempDir;
use tokio::net::TcpSocket;

pub const TOKEN: &str = "a-token-for-these-tests-only";

/// A monitor on a sensor never ends by itself, so a test that fails must give up.
const PATIENCE: Duration = Duration::from_secs(120);

/// Fibrillation may be called flutter while it is coarse; both are the same emergency.
pub const FIBRILLATION: &str = "VF|VFL";

/// A working folder that holds the records of `test-data/`.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        let records = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test-data");
        for name in ["sinus.hea", "sinus.dat", "vt-vf.hea", "vt-vf.dat"] {
            fs::copy(records.join(name), folder.path(name)).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a WFDB record of one lead.
    pub fn record(&self, header: &str, rate_hz: f64, microvolts: &[f32]) {
        let mut recording = Recording::new(header);
        let lead = Lead::new("ECG", "uV", rate_hz, 0);
        recording.add_lead(lead, microvolts.to_vec()).unwrap();
        recording.write(self.path(header), Format::Wfdb).unwrap();
    }

    /// The first ECG signal of a recording.
    pub fn samples(&self, name: &str) -> Vec<f32> {
        let recording = Recording::open(self.path(name)).unwrap();
        recording.read_lead(None).unwrap().read_to_end().unwrap()
    }

    /// Every file, by its name.
    pub fn contents(&self) -> BTreeMap<String, Vec<u8>> {
        let files = fs::read_dir(self.0.path()).unwrap().map(Result::unwrap);
        let names = files.map(|file| file.file_name().into_string().unwrap());
        let read = |name: String| (name.clone(), fs::read(self.path(&name)).unwrap());
        names.map(read).collect()
    }

    /// The program with `arguments`, which are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sinode"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .env("SINODE_TOKEN", TOKEN)
            // No test reaches the machine's own bus: this socket is not there.
            .env(
                "DBUS_SYSTEM_BUS_ADDRESS",
                format!("unix:path={}", self.path("no-bus").display()),
            )
            .env_remove("SINODE_LOG");
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Waits until a file holds `words`.
    #[track_caller]
    pub fn wait_for_text(&self, name: &str, words: &str) {
        let (began, text) = (Instant::now(), || {
            fs::read_to_string(self.path(name)).unwrap()
        });
        while !text().contains(words) {
            assert!(began.elapsed() < PATIENCE, "no {words:?} in {:?}", text());
            thread::sleep(Duration::from_millis(50));
        }
    }

    /// The history of `m.db`.
    pub fn history(&self) -> Value {
        self.run("history --db m.db --json").json()
    }

    /// How many alarms `m.db` holds, which must be some, and all of them `delivered` or none.
    #[track_caller]
    pub fn alarm_count(&self, delivered: bool) -> usize {
        let history = self.history();
        let states = each(&history["alarms"], "delivered");
        let agree = states.iter().all(|state| **state == delivered);
        assert!(agree && !states.is_empty(), "{history}");
        states.len()
    }

    /// A center on `center.db` and a free port.
    pub fn center(&self) -> Center {
        let mut command = self.command("center --listen 127.0.0.1:0 --db center.db");
        Center::announced_by(Running::start(command.stderr(Stdio::null())))
    }
}

/// A finished run.
#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The output of a run that must have succeeded without a complaint.
    #[track_caller]
    pub fn ok(&self) -> &str {
        assert!(self.status == Some(0) && self.err.is_empty(), "{self:#?}");
        &self.out
    }

    /// The output of a run that must have succeeded, with warnings at most.
    #[track_caller]
    pub fn done(&self) -> &str {
        let only_warns = self.err.lines().all(|line| line.starts_with("warning: "));
        assert!(self.status == Some(0) && only_warns, "{self:#?}");
        &self.out
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(self.ok()).unwrap()
    }

    /// Checks that it failed with one line that holds all of `words`.
    #[track_caller]
    pub fn fails(&self, status: i32, words: &[&str]) {
        let is_clear = self.err.lines().count() == 1 && words.iter().all(|w| self.err.contains(w));
        assert!(self.status == Some(status) && is_clear, "{self:#?}");
    }
}

/// A run in the background, which is killed when this is dropped.
pub struct Running {
    pub child: Child,
    lines: Receiver<String>,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let out = BufReader::new(child.stdout.take().unwrap());
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || {
            out.lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        Self { child, lines }
    }

    /// Reads up to the next line that holds `words`.
    #[track_caller]
    pub fn wait_for(&mut self, words: &str) -> String {
        let (began, mut passed) = (Instant::now(), Vec::new());
        loop {
            match self
                .lines
                .recv_timeout(PATIENCE.saturating_sub(began.elapsed()))
            {
                Ok(line) if line.contains(words) => return line,
                Ok(line) => passed.push(line),
                Err(_) => panic!("it never said {words:?}, only {passed:#?}"),
            }
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// A program that serves a center.
pub struct Center {
    pub running: Running,
    pub url: String,
    /// A one-time link that lets an administrator in, and the cookie that it gave.
    entrance: String,
    cookie: OnceLock<String>,
}

impl Center {
    /// A new center, or a demo.
    pub fn announced_by(mut running: Running) -> Self {
        let line = running.wait_for("http://127.0.0.1:");
        let link = line.rsplit("http://").next().unwrap();
        let (host, entrance) = link.split_at(link.find('/').unwrap_or(link.len()));
        let (url, mut entrance) = (format!("http://{host}"), entrance.to_owned());
        if entrance.is_empty() {
            entrance = running
                .wait_for("Choose a password")
                .split_once(&url)
                .unwrap()
                .1
                .into();
        }
        let cookie = OnceLock::new();
        Self {
            running,
            url,
            entrance,
            cookie,
        }
    }

    fn ask(&self, request: &str, header: &str, body: &str) -> String {
        let host = self.url.trim_start_matches("http://");
        let mut stream = TcpStream::connect(host).unwrap();
        let head = format!("Host: {host}\r\n{header}\r\nContent-Length: {}", body.len());
        write!(stream, "{request} HTTP/1.0\r\n{head}\r\n\r\n{body}").unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        reply
    }

    /// A page as an administrator sees it.
    pub fn page(&self, path: &str) -> String {
        let cookie = self.cookie.get_or_init(|| {
            let form = "Content-Type: application/x-www-form-urlencoded";
            let passwords = format!("password={TOKEN}&again={TOKEN}");
            let reply = match self.entrance.starts_with("/welcome/") {
                true => self.ask(&format!("GET {}", self.entrance), form, ""),
                false => self.ask(&format!("POST {}", self.entrance), form, &passwords),
            };
            let (_, cookie) = reply.split_once("set-cookie: ").unwrap();
            format!("Cookie: {}", cookie.split(';').next().unwrap())
        });
        let reply = self.ask(&format!("GET {path}"), cookie, "");
        reply.split_once("\r\n\r\n").unwrap().1.to_owned()
    }

    /// The alarms among its messages.
    pub fn alarms(&self) -> Vec<(String, Study)> {
        let mut studies = self.studies();
        studies.retain(|(_, study)| study.purpose.is_none());
        studies
    }

    /// Every message that it has stored, with the path of its page.
    pub fn studies(&self) -> Vec<(String, Study)> {
        let studies = (1..).map_while(|number| {
            let path = format!("/alarms/{number}");
            let xml = self.page(&format!("{path}/xml"));
            let is_study = xml.contains("<ECGStudy");
            is_study.then(|| (path, ecgaware::read(xml.as_bytes()).unwrap().study))
        });
        studies.collect()
    }
}

/// A file name for each format, with the flag that it needs.
pub fn outputs() -> impl Iterator<Item = (String, String)> {
    Format::ALL.iter().map(|format| {
        let (code, extension) = (format.code(), format.extension());
        let flag = (extension == "xml").then(|| format!("--to {code}"));
        (format!("{code}.{extension}"), flag.unwrap_or_default())
    })
}

/// The address of a center that is down: a port that is held, but on which nothing listens.
pub fn outage() -> (TcpSocket, String) {
    let socket = TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let url = format!("http://{}", socket.local_addr().unwrap());
    (socket, url)
}

/// One field of each object in a list.
pub fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a Value> {
    let objects = list.as_array().unwrap().iter();
    objects.map(|object| &object[field]).collect()
}

/// The first episode or alarm in a list whose rhythm is one of `codes`, which are split at `|`.
#[track_caller]
pub fn first<'a>(list: &'a Value, codes: &str) -> &'a Value {
    let mut objects = list.as_array().unwrap().iter();
    let found = objects.find(|object| codes.split('|').any(|code| object["rhythm"] == code));
    found.unwrap_or_else(|| panic!("no {codes} in {list}"))
}
