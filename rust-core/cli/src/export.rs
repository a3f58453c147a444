//! `sinode export`: one session of a monitor's database as a WFDB record, an hour at a time.

use std::{iter, path::PathBuf, process::ExitCode};

use anyhow::{Result, bail};
use sinode_ecg::{Beat, Span, Strip};
use sinode_formats::wfdb::{self, Annotation, Findings, RecordWriter};
use sinode_store::{Session, Store};

use crate::{console, interrupt, options, words::clock};

const WINDOW_S: f64 = 3600.0;

/// Write a session's signal and findings as a WFDB record
#[derive(clap::Args)]
#[command(after_help = "\
It writes NAME.hea, NAME.dat and the annotations NAME.beats, and replaces no file.

Example:
  sinode export --db patient.db --session 1 monday.hea")]
pub struct Args {
    #[command(flatten)]
    session: options::StoredSession,
    /// The record's header
    #[arg(value_name = "NAME.hea", value_parser = header)]
    out: PathBuf,
}

fn header(text: &str) -> Result<PathBuf, &'static str> {
    let path = text.ends_with(".hea").then(|| text.into());
    path.ok_or("sessions are exported as WFDB, so give a name that ends in .hea")
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let store = Store::open_to_read(&args.session.db)?;
    let session = args.session.find(&store)?;
    let bar = console::progress(2 * windows(&session).count() as u64, "Exporting");
    let step = || {
        bar.inc(1);
        if interrupt::is_requested() {
            bail!("interrupted; nothing was written");
        }
        Ok(())
    };

    let (mut count, mut held_s, mut peak) = (0, 0.0, 0.0_f32);
    for window in windows(&session) {
        for strip in store.signal(session.id, window)? {
            count += strip.microvolts.len();
            held_s += strip.end_s() - strip.start_s;
            let magnitudes = strip.microvolts.iter().map(|sample| sample.abs());
            peak = magnitudes.fold(peak, f32::max);
        }
        step()?;
    }
    if count == 0 {
        bail!("session {} holds no signal; choose another", session.id);
    }
    // A record has one rate, while a sensor's wanders. Its mean moves the fewest samples.
    let rate_hz = (count as f64 / held_s * 1e4).round() / 1e4;
    let sample_at = |time_s: f64| (time_s * rate_hz).round() as i64;
    let (episodes, unreadable) = (store.episodes(session.id)?, store.unreadable(session.id)?);
    let findings = Findings {
        rate_hz,
        sample_count: sample_at(session.duration_s) as u64,
        beats: &[],
        episodes: &episodes,
        noisy: &[],
        unreadable: &unreadable,
    };
    let mut marks = marks(&store, &session, findings)?.into_iter().peekable();

    let mut record = RecordWriter::create(&args.out, rate_hz, peak)?;
    for window in windows(&session) {
        let (first, end) = (sample_at(window.start_s), sample_at(window.end_s));
        let around = Span {
            start_s: window.start_s - 1.0,
            end_s: window.end_s + 1.0,
        };
        let strips = store.signal(session.id, around)?;
        record.add_samples(&on_grid(&strips, rate_hz, first, end))?;
        let mut annotations: Vec<_> =
            iter::from_fn(|| marks.next_if(|mark| mark.sample < end)).collect();
        let beats = store.beats(session.id, around)?.into_iter();
        let beats = beats.filter_map(|b| Annotation::new(sample_at(b.time_s), b.kind.symbol()));
        annotations.extend(beats.filter(|beat| (first..end).contains(&beat.sample)));
        annotations.sort_by_key(|annotation| annotation.sample);
        record.add_annotations(annotations)?;
        step()?;
    }
    record.finish("ECG")?;
    drop(bar);
    console::say(console::one_line(format_args!(
        "Session {} is in {}: {} long, with {} of signal at {rate_hz} Hz.",
        session.id,
        args.out.display(),
        clock(session.duration_s),
        clock(held_s),
    )));
    if session.thinned_s > 0.0 {
        let until = clock(session.thinned_s);
        console::say(format_args!(
            "Up to {until}, the quota has deleted its normal signal."
        ));
    }
    Ok(ExitCode::SUCCESS)
}

fn windows(session: &Session) -> impl Iterator<Item = Span> {
    let duration_s = session.duration_s;
    (0..(duration_s / WINDOW_S).ceil() as u64).map(move |index| Span {
        start_s: index as f64 * WINDOW_S,
        end_s: duration_s.min((index + 1) as f64 * WINDOW_S),
    })
}

/// The changes of rhythm and quality, which are few enough to hold at once.
fn marks(store: &Store, session: &Session, findings: Findings) -> Result<Vec<Annotation>> {
    // Normal rhythm begins at the first beat.
    let mut first: Option<Beat> = None;
    for window in windows(session) {
        let mut beats = store.beats(session.id, window)?.into_iter();
        first = beats.find(|beat| beat.kind.aami_class().is_some());
        if first.is_some() {
            break;
        }
    }
    let beats = first.as_slice();
    let mut marks = wfdb::beat_annotations(&Findings { beats, ..findings });
    marks.retain(|mark| matches!(mark.symbol(), Some('+' | '[' | ']' | '~')));
    Ok(marks)
}

/// The record's samples from `first` up to `end`: each the stored sample nearest in time, since
/// interpolation would blunt the R waves, and NaN where there is none.
fn on_grid(strips: &[Strip], rate_hz: f64, first: i64, end: i64) -> Vec<f32> {
    let mut grid = vec![f32::NAN; (end - first) as usize];
    for strip in strips {
        let [from, to] = [strip.start_s, strip.end_s()]
            .map(|time_s| ((time_s * rate_hz).round() as i64).clamp(first, end));
        for sample in from..to {
            let index = ((sample as f64 / rate_hz - strip.start_s) * strip.rate_hz).round();
            let index = (index as usize).min(strip.microvolts.len() - 1);
            grid[(sample - first) as usize] = strip.microvolts[index];
        }
    }
    grid
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_keep_their_time_across_a_gap_and_a_change_of_rate() {
        let strip = |start_s: f64, rate_hz: f64, count: u32| Strip {
            start_s,
            rate_hz,
            // Each sample holds its own time.
            microvolts: Vec::from_iter(
                (0..count).map(|n| (start_s + f64::from(n) / rate_hz) as f32),
            ),
        };
        let strips = [
            strip(0.0, 128.0, 1280),
            strip(10.0, 131.0, 1310),
            strip(25.0, 130.0, 650),
        ];
        let grid = on_grid(&strips, 130.0, 130, 3900);
        assert_eq!(grid.len(), 3770);
        for (sample, value) in (130..).zip(grid) {
            let time_s = sample as f32 / 130.0;
            if (20.0..25.0).contains(&time_s) {
                assert!(value.is_nan(), "{time_s}");
            } else {
                assert!((value - time_s).abs() < 0.004, "{value} at {time_s}");
            }
        }
    }
}
