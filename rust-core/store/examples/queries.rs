//! Builds a database of 14 days, and fails if any query on it takes 50 ms.
//!
//! `cargo run --release -p sinode-store --example queries [DB]` keeps the database at `DB`, which
//! must not exist yet.

mod wearer;

use std::{
    env, error::Error, fs, hint::black_box, path::PathBuf, process::ExitCode, time::Instant,
};

use sinode_ecg::{Rhythm, RiskGroup, Span};
use sinode_store::{Filter, SessionId, Store, StoreError};
use wearer::DURATION_S;

const TARGET_MS: f64 = 50.0;
const MOST_OVERVIEW_PERCENT: f64 = 3.0;
const RUNS: u32 = 20;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    let given = env::args_os().nth(1).map(PathBuf::from);
    let path = given.unwrap_or_else(|| folder.path().join("db"));
    if path.exists() {
        return Err(format!("{} exists; name a new file", path.display()).into());
    }
    let began = Instant::now();
    let session = wearer::record(&mut Store::open(&path)?)?;
    let (build_s, bytes) = (
        began.elapsed().as_secs_f64(),
        fs::metadata(&path)?.len() as f64,
    );
    let overview_bytes: f64 = rusqlite::Connection::open(&path)?.query_row(
        "SELECT total(pgsize) FROM dbstat WHERE name IN ('overview', 'overview_by_time')",
        [],
        |row| row.get(0),
    )?;
    let overview_percent = 100.0 * overview_bytes / (bytes - overview_bytes);
    let store = Store::open_to_read(&path)?;
    println!(
        "{:.0} MB in {build_s:.0} s: {} beats, {} episodes, {} alarms, {} gaps",
        bytes / 1e6,
        store.beat_count(session)?,
        store.episodes(session)?.len(),
        store.alarms()?.len(),
        store.gaps(session)?.len(),
    );
    println!("the overview adds {overview_percent:.2} %");

    let mut bench = Bench { path, misses: 0 };
    println!("{:<40}{:>10}{:>10}", "query", "median ms", "worst ms");
    bench.lists(&store, session)?;
    bench.zooms(session)?;
    if bench.misses > 0 || overview_percent >= MOST_OVERVIEW_PERCENT {
        let targets = format!("{TARGET_MS} ms a query, {MOST_OVERVIEW_PERCENT} % for the overview");
        return Err(format!("a target was missed: {targets}").into());
    }
    Ok(())
}

/// A stretch of this length, which lies later in the session with each run.
fn stretch(length_s: f64, run: u32) -> Span {
    let start_s = (DURATION_S - length_s) * f64::from(run) / f64::from(RUNS - 1);
    let end_s = start_s + length_s;
    Span { start_s, end_s }
}

struct Bench {
    path: PathBuf,
    misses: u32,
}

impl Bench {
    fn lists(&mut self, store: &Store, session: SessionId) -> Outcome<()> {
        let all = Filter::default();
        let mut deep = None;
        for _ in 0..15 {
            deep = store.find(session, &all, deep, 1000)?.next;
        }
        self.time("sessions", |store, _| store.sessions())?;
        self.time("findings, all at once", |store, _| store.findings(session))?;
        for (name, after) in [
            ("findings, the first 50", None),
            ("findings, 50 after 15,000", deep),
        ] {
            self.time(name, |store, _| store.find(session, &all, after, 50))?;
        }
        let mut urgent = Filter::default();
        urgent.risk_groups = vec![RiskGroup::Critical, RiskGroup::Serious];
        self.time("findings by risk group", |store, _| {
            store.find(session, &urgent, None, 50)
        })?;
        self.time("findings by rhythm and day", |store, run| {
            let mut filter = Filter::default();
            filter.rhythms = vec![Rhythm::Bigeminy];
            filter.span = Some(stretch(86_400.0, run));
            store.find(session, &filter, None, 50)
        })?;
        self.time("gaps", |store, _| store.gaps(session))?;
        self.time("diary", |store, _| store.diary(session))?;
        self.time("alarms with their delivery", |store, _| {
            store.session_alarms(session, None, 1000)
        })
    }

    fn zooms(&mut self, session: SessionId) -> Outcome<()> {
        for (name, length_s) in [("a day", 86_400.0), ("14 days", DURATION_S)] {
            self.time(&format!("trend of {name}, 1000 points"), |store, run| {
                store.trend(session, stretch(length_s, run), 1000)
            })?;
        }
        for (name, length_s, columns) in [
            ("10 s", 10.0, 1000),
            ("200 s", 200.0, 4096),
            ("30 min", 1800.0, 1000),
            // The most that is ever read sample by sample.
            ("136 min", 8190.0, 4096),
            ("a day", 86_400.0, 1000),
            ("14 days", DURATION_S, 4096),
        ] {
            self.time(
                &format!("view of {name}, {columns} columns"),
                |store, run| store.view(session, stretch(length_s, run), columns),
            )?;
        }
        Ok(())
    }

    /// Each run has a new connection, so that SQLite has nothing cached.
    fn time<T>(
        &mut self,
        name: &str,
        query: impl Fn(&Store, u32) -> Result<T, StoreError>,
    ) -> Outcome<()> {
        let mut times_ms = Vec::new();
        for run in 0..RUNS {
            let store = Store::open_to_read(&self.path)?;
            let began = Instant::now();
            black_box(query(&store, run)?);
            times_ms.push(began.elapsed().as_secs_f64() * 1e3);
        }
        times_ms.sort_by(f64::total_cmp);
        let (median, worst) = (times_ms[times_ms.len() / 2], times_ms[times_ms.len() - 1]);
        let is_miss = worst >= TARGET_MS;
        self.misses += u32::from(is_miss);
        let verdict = if is_miss { "MISSES" } else { "under" };
        println!("{name:<40}{median:>10.1}{worst:>10.1}  {verdict} {TARGET_MS}");
        Ok(())
    }
}
