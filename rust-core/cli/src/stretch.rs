//! Moments and stretches of a stored session, as flags name them.

use anyhow::{Result, anyhow, bail};
use jiff::{SignedDuration, Timestamp, civil::DateTime};
use sinode_ecg::Span;
use sinode_store::Session;

use crate::{WrongCall, options, words::clock};

/// What the help of each command says of these flags.
pub const HELP: &str = "\
A TIME is the time since the session began, as seconds or H:MM:SS, or else a date and time on the
patient's clock.";

#[derive(clap::Args)]
#[group(skip)]
pub struct Flags {
    /// Where the stretch begins [default: the session's start]
    #[arg(long, value_name = "TIME", value_parser = moment)]
    from: Option<Moment>,
    /// Where the stretch ends [default: the session's end]
    #[arg(long, value_name = "TIME", value_parser = moment)]
    until: Option<Moment>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Moment {
    Elapsed(f64),
    Local(DateTime),
    Instant(Timestamp),
}

pub fn moment(text: &str) -> Result<Moment, &'static str> {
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
    pub fn stream_time_s(self, session: &Session, flag: &str) -> Result<f64> {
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

impl Flags {
    pub fn is_given(&self) -> bool {
        self.from.is_some() || self.until.is_some()
    }

    /// It ends at infinity if no end is given.
    pub fn within(&self, session: &Session) -> Result<Span> {
        let time_s = |moment: Option<Moment>, flag| {
            let time_s = moment.map(|moment| moment.stream_time_s(session, flag));
            time_s.transpose()
        };
        let (from_s, until_s) = (time_s(self.from, "--from")?, time_s(self.until, "--until")?);
        if from_s
            .zip(until_s)
            .is_some_and(|(from, until)| from >= until)
        {
            bail!(WrongCall("--until must be later than --from"));
        }
        if from_s.is_some_and(|s| s >= session.duration_s) || until_s.is_some_and(|s| s <= 0.0) {
            bail!("{}; choose a stretch within it", extent(session));
        }
        Ok(Span {
            start_s: from_s.unwrap_or(0.0),
            end_s: until_s.unwrap_or(f64::INFINITY),
        })
    }
}

/// The wall time of a stream time.
pub fn instant(session: &Session, time_s: f64) -> Option<Timestamp> {
    let since = SignedDuration::from_micros((time_s * 1e6).round() as i64);
    session.started_at.checked_add(since).ok()
}

/// When a session began and how long it is, for someone who has named a time outside it.
pub fn extent(session: &Session) -> String {
    let began = session.started_at.to_zoned_datetime(session.zone());
    format!(
        "session {} began at {} and is {} long",
        session.id,
        began.strftime("%Y-%m-%dT%H:%M:%S"),
        clock(session.duration_s)
    )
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
