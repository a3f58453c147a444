//! The flags that several commands share, and the parsers of their values.

use std::{
    fs, io,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::anyhow;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use sinode_analysis::{Profile, Settings};
use sinode_ecg::Rhythm;
use sinode_formats::{FileError, Hints, LeadReader, Recording, Unit};
use sinode_store::{Session, Store};

use crate::interrupt;

/// How to read a recording.
#[derive(clap::Args)]
pub struct Input {
    /// The lead, by name in any letter case or by index from 0 [default: the first ECG signal]
    #[arg(long, value_name = "NAME|INDEX")]
    lead: Option<String>,
    #[command(flatten)]
    unsaid: Unsaid,
}

/// What a file may leave unsaid.
#[derive(clap::Args, Clone, Copy)]
pub struct Unsaid {
    /// Samples a second, for a file that does not say
    #[arg(long, value_name = "HZ", value_parser = above_zero)]
    rate: Option<f64>,
    /// The unit of the samples, for a file that does not say
    #[arg(long, value_name = "mV|uV")]
    unit: Option<Unit>,
}

impl Unsaid {
    pub fn hints(self) -> Hints {
        let mut hints = Hints::default();
        (hints.rate_hz, hints.unit) = (self.rate, self.unit);
        hints
    }
}

impl Input {
    pub fn open(&self, path: &Path) -> anyhow::Result<Recording> {
        let (path, hints) = (path.to_owned(), self.unsaid.hints());
        // A text format is parsed whole here, which takes a while.
        let open = move || Recording::open_with(path, hints);
        Ok(interrupt::abandon_on_request(
            open,
            "; nothing was written",
        )??)
    }

    pub fn is_given(&self) -> bool {
        self.lead.is_some() || self.unsaid.rate.is_some() || self.unsaid.unit.is_some()
    }

    pub fn read_lead(&self, recording: &Recording) -> Result<LeadReader, FileError> {
        recording.read_lead(self.lead.as_deref())
    }
}

/// How to analyse it.
#[derive(clap::Args)]
pub struct Analysis {
    /// The trade between sensitivity and quiet: 2, 3 or 5 ventricular beats in a row are VT
    /// [default: balanced]
    #[arg(long, value_name = "PROFILE", value_parser = profile())]
    profile: Option<Profile>,
}

impl Analysis {
    pub fn settings(&self) -> Settings {
        Settings::new(self.profile.unwrap_or_default())
    }

    pub fn is_given(&self) -> bool {
        self.profile.is_some()
    }
}

/// One session of a monitor's database.
#[derive(clap::Args)]
pub struct StoredSession {
    /// The monitor's database
    #[arg(long, value_name = "PATH")]
    pub db: PathBuf,
    /// The session's number, as `sinode history` lists it
    #[arg(long, value_name = "N")]
    session: u64,
}

impl StoredSession {
    pub fn find(&self, store: &Store) -> anyhow::Result<Session> {
        find_session(store, &self.db, self.session)
    }
}

pub fn find_session(store: &Store, database: &Path, number: u64) -> anyhow::Result<Session> {
    let (number, database) = (number.to_string(), database.display());
    let mut sessions = store.sessions()?.into_iter();
    let found = sessions.find(|session| session.id.to_string() == number);
    found.ok_or_else(|| {
        anyhow!("{database} has no session {number}; see `sinode history --db {database}`")
    })
}

fn profile() -> impl TypedValueParser<Value = Profile> {
    PossibleValuesParser::new(Profile::ALL.map(Profile::name)).try_map(|name| name.parse())
}

/// A rhythm's code in any letter case, for a flag that has `ignore_case`.
pub fn rhythm() -> impl TypedValueParser<Value = Rhythm> {
    let codes = Rhythm::ALL.iter().map(|rhythm| rhythm.code());
    PossibleValuesParser::new(codes).try_map(|code| code.to_ascii_uppercase().parse())
}

pub fn text(text: &str) -> Result<String, &'static str> {
    match text.trim() {
        "" => Err("give some text"),
        text => Ok(text.into()),
    }
}

/// A small file that `flag` names.
pub fn read_small(path: &Path, flag: &str) -> anyhow::Result<Vec<u8>> {
    const LARGEST: u64 = 1 << 20;
    let failed = |why: &str| anyhow!("{flag} {}: {why}", path.display());
    let unreadable = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => failed("no such file; check the path"),
        cause => failed(&format!("{cause}; check the path")),
    };
    let metadata = fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() || metadata.len() > LARGEST {
        return Err(failed("give a regular file of at most 1 MiB"));
    }
    fs::read(path).map_err(unreadable)
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().map(Duration::try_from_secs_f64);
    let duration = duration.and_then(Result::ok);
    duration.ok_or("give a number of seconds, such as 30")
}

pub fn above_zero(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok();
    let number = number.filter(|number: &f64| number.is_finite() && *number > 0.0);
    number.ok_or("give a number above 0")
}
