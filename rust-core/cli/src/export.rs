//! `sinode export`: a session of a monitor's database, or a stretch of it, in any format.

use std::{fs, process::ExitCode};

use anyhow::{Result, anyhow, bail};
use jiff::{Timestamp, civil::DateTime};
use sinode_ecg::Span;
use sinode_store::{Session, Store};

use crate::{WrongCall, console, interrupt, options, target, words::clock};

/// Write a session, or a stretch of it, with its findings and patient data in any format
#[derive(clap::Args)]
#[command(after_help = "\
A TIME is the time since the session began, as seconds or H:MM:SS, or else a date and time on the
patient's clock. The files are private to their owner, and replace none that exists.

Examples:
  sinode export --db patient.db --session 1 monday.edf
  sinode export --db patient.db --session 1 --from 26:10:00 --until 26:15:00 run.hea
  sinode export --db patient.db --session 1 --from 2026-03-01T22:00 night.xml --to ecgaware")]
pub struct Args {
    #[command(flatten)]
    session: options::StoredSession,
    /// Where the stretch begins [default: the session's start]
    #[arg(long, value_name = "TIME", value_parser = moment)]
    from: Option<Moment>,
    /// Where the stretch ends [default: the session's end]
    #[arg(long, value_name = "TIME", value_parser = moment)]
    until: Option<Moment>,
    #[command(flatten)]
    target: target::Flags,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Moment {
    Elapsed(f64),
    Local(DateTime),
    Instant(Timestamp),
}

fn moment(text: &str) -> Result<Moment, &'static str> {
    let seconds = |text| options::seconds(text).ok().map(|time| time.as_secs_f64());
    let elapsed = || match text.split(':').collect::<Vec<_>>()[..] {
        [whole] => seconds(whole),
        [hours, minutes, rest] => {
            let hours: u32 = hours.parse().ok()?;
            let minutes: u8 = minutes.parse().ok().filter(|&minutes| minutes < 60)?;
            let rest = seconds(rest).filter(|&rest| rest < 60.0)?;
            Some(f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0 + rest)
        }
        _ => None,
    };
    (elapsed().map(Moment::Elapsed))
        .or_else(|| text.parse().ok().map(Moment::Instant))
        .or_else(|| text.parse().ok().map(Moment::Local))
        .ok_or(
            "give the time since the session began, as seconds or H:MM:SS, \
            or the patient's date and time, such as 2026-03-01T22:00",
        )
}

impl Moment {
    fn stream_time_s(self, session: &Session, flag: &str) -> Result<f64> {
        let instant = match self {
            Self::Elapsed(time_s) => return Ok(time_s),
            Self::Instant(instant) => instant,
            Self::Local(local) => {
                let instant = session.zone().to_ambiguous_timestamp(local).unambiguous();
                instant.map_err(|_| {
                    anyhow!(
                        "{flag}: the clocks of {} skip or repeat that time; \
                        add its offset from UTC, as in {local}+01:00",
                        session.time_zone
                    )
                })?
            }
        };
        Ok(instant.duration_since(session.started_at).as_secs_f64())
    }
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let mut target = args.target.check()?;
    (target.options.private, target.options.keep_existing) = (true, true);
    let store = Store::open_to_read(&args.session.db)?;
    let session = args.session.find(&store)?;
    let span = stretch(args, &session)?;
    // The writer would find this too, but only once weeks of signal have been read.
    if fs::symlink_metadata(&args.target.out).is_ok() {
        let out = args.target.out.display();
        bail!("{out}: already exists; choose another name, or remove it first");
    }

    let (id, spinner) = (session.id, console::spinner("Reading the session"));
    let export = move || sinode_monitor::export(store, id, Some(span));
    let recording = interrupt::abandon_on_request(export, "; nothing was written")??;
    drop(spinner);
    let thinned = (session.thinned_s > span.start_s.max(0.0)).then(|| {
        let until = clock(session.thinned_s);
        format!("up to {until}, the quota has deleted its normal signal")
    });
    target.write(&recording, thinned.as_slice())?;
    Ok(ExitCode::SUCCESS)
}

fn stretch(args: &Args, session: &Session) -> Result<Span> {
    let time_s = |moment: Option<Moment>, flag| {
        let time_s = moment.map(|moment| moment.stream_time_s(session, flag));
        time_s.transpose()
    };
    let (from_s, until_s) = (time_s(args.from, "--from")?, time_s(args.until, "--until")?);
    if from_s
        .zip(until_s)
        .is_some_and(|(from, until)| from >= until)
    {
        bail!(WrongCall("--until must be later than --from"));
    }
    if from_s.is_some_and(|s| s >= session.duration_s) || until_s.is_some_and(|s| s <= 0.0) {
        let began = session.started_at.to_zoned_datetime(session.zone());
        bail!(
            "session {} began at {} and is {} long; choose a stretch within it",
            session.id,
            began.strftime("%Y-%m-%dT%H:%M:%S"),
            clock(session.duration_s)
        );
    }
    Ok(Span {
        start_s: from_s.unwrap_or(0.0),
        end_s: until_s.unwrap_or(f64::INFINITY),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_elapsed_or_dated_and_a_bare_time_of_day_is_refused() {
        assert_eq!(moment("90.5"), Ok(Moment::Elapsed(90.5)));
        assert_eq!(moment("26:01:02.5"), Ok(Moment::Elapsed(93_662.5)));
        let local = jiff::civil::datetime(2026, 3, 1, 22, 0, 0, 0);
        assert_eq!(moment("2026-03-01 22:00"), Ok(Moment::Local(local)));
        let instant = moment("2026-03-01T22:00+01:00");
        assert_eq!(instant, moment("2026-03-01T21:00Z"));
        for text in ["14:30", "1:60:00", "-5", "nan", "", "2026-02-30T10:00"] {
            assert!(moment(text).is_err(), "{text}");
        }
    }
}
