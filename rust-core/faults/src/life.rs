//! One life of a monitor, from its start to SIGKILL, and what it said meanwhile.

use std::{
    env,
    io::{BufRead, BufReader},
    path::Path,
    process::{Command, Stdio},
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use sinode_store::SessionId;

/// How many times faster than real time an unpaced monitor runs.
const FAST: &str = "60";
/// Only a monitor that has hung takes so long to say what its kill waits for.
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct Life {
    pub session: Option<SessionId>,
    /// How much signal the monitor had received.
    pub signal_s: f64,
    /// The alarms that the listener heard.
    pub alarms: Vec<String>,
    /// For each that lived to be seen in the database, how long after it was heard.
    pub windows_s: Vec<f64>,
}

/// The line after which the kill comes, and how long after.
fn choose_kill(random: &mut fastrand::Rng, is_paced: bool) -> (&'static str, Duration) {
    let (line, within_s) = match random.u8(..10) {
        _ if is_paced => ("signal", 8.0),
        0 => ("starting", 0.03),
        1 => ("alarm", 0.0),
        2 | 3 => ("alarm", 0.03),
        _ => ("signal", 1.2),
    };
    (line, Duration::from_secs_f64(random.f64() * within_s))
}

pub fn live(
    database: &Path,
    center: &str,
    is_paced: bool,
    random: &mut fastrand::Rng,
) -> Result<Life> {
    let (cue, delay) = choose_kill(random, is_paced);
    let mut child = Command::new(env::current_exe()?)
        .arg("child")
        .arg(database)
        .args([
            center,
            if is_paced { "1" } else { FAST },
            &random.u64(..).to_string(),
        ])
        .stdout(Stdio::piped())
        .spawn()?;
    let output = BufReader::new(child.stdout.take().context("no output")?);
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || {
        (output.lines().map_while(Result::ok)).try_for_each(|line| sender.send(line))
    });

    let (mut said, mut is_cued) = (Vec::new(), false);
    let give_up_at = Instant::now() + PATIENCE;
    while !is_cued && let Ok(line) = lines.recv_timeout(give_up_at - Instant::now()) {
        is_cued = line.starts_with(cue);
        said.push(line);
    }
    thread::sleep(delay);
    let ended = child.try_wait()?;
    child.kill()?;
    child.wait()?;
    ensure!(ended.is_none(), "the monitor ended before it was killed");
    ensure!(is_cued, "the monitor never said \"{cue}\"");

    let mut life = Life::default();
    for line in said.into_iter().chain(lines) {
        match line.split_once(' ') {
            Some(("session", number)) => life.session = Some(SessionId(number.parse()?)),
            Some(("signal", end_s)) => life.signal_s = end_s.parse()?,
            Some(("alarm", id)) => life.alarms.push(id.into()),
            Some(("window", seconds)) => life.windows_s.push(seconds.parse()?),
            _ => {}
        }
    }
    Ok(life)
}
