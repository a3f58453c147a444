//! `sinode analyze`: the live analyser over recordings, several at a time.

mod annotations;
mod outputs;
mod summary;
mod text;

use std::{
    collections::BTreeMap,
    num::NonZero,
    path::{Path, PathBuf},
    process::ExitCode,
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

use anyhow::{Result, anyhow, bail};
use sinode_analysis::{Analyser, Settings};
use sinode_formats::wfdb::Findings;
use sinode_monitor::AlarmPolicy;
use tempfile::SpooledTempFile;

use crate::{console, interrupt, options, words};
use annotations::Annotator;
use outputs::{Folder, Owners, Place};
use summary::Summary;
pub use summary::Tally;

/// The steps that one file takes on the progress bar.
const STEPS: u64 = 1000;

/// Find the beats, rhythms and alarms in recordings, as the live monitor would
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sinode analyze test-data/vt-vf.hea
  sinode analyze mitdb/207 --lead MLII --profile sensitive
  sinode analyze ecg_2026-03-01.csv holter.edf
  sinode analyze numbers.txt --rate 130 --unit uV
  sinode analyze mitdb/*.hea --json --out results")]
pub struct Args {
    /// Recordings, recognised by their content: WFDB (NAME.hea, NAME.dat or NAME), EDF, BDF, ecgAware,
    /// ecgML, CardioML, HL7 aECG, FHIR, or a table such as the CSV of an Apple Watch or a Polar strap
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    input: options::Input,
    #[command(flatten)]
    analysis: options::Analysis,
    /// Print one JSON object a file, each on a line
    #[arg(long)]
    json: bool,
    /// Also write NAME.json and the WFDB annotations NAME.beats and NAME.waves into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let folder = args
        .out
        .as_ref()
        .map(|out| Folder::create(out, &args.files));
    let folder = folder.transpose()?;
    let total = args.files.len();
    let label = format!("Analysing {}", words::count(total, "recording"));
    let bar = console::progress(total as u64 * STEPS, label);
    let (mut done, mut failed, mut owners) = (0, 0, Owners::default());
    let work = |index: usize| {
        let mut steps = 0;
        let mut advance = |share: f64| {
            let reached = (share * STEPS as f64) as u64;
            bar.inc(reached.saturating_sub(steps));
            steps = reached;
        };
        let outcome = analyse(&args.files[index], args, folder.as_ref(), &mut advance);
        advance(1.0);
        outcome
    };
    // Results are written here, in the call's order, so that of two with one name the first wins.
    let mut deliver = |Analysed { summary, outputs }| {
        if let Some((place, annotations)) = outputs {
            place.write(&summary, annotations, &mut owners)?;
        }
        print(&summary, args.json);
        Ok(())
    };
    in_order(total, work, |outcome| {
        match outcome.and_then(|analysed| analysed.map(&mut deliver).transpose()) {
            Ok(delivered) => done += usize::from(delivered.is_some()),
            Err(error) => {
                failed += 1;
                console::error(error);
            }
        }
    });
    drop(bar);
    if done > 0 && !args.json {
        console::say(words::DISCLAIMER);
    }
    if interrupt::is_requested() && done + failed < total {
        bail!("interrupted after {done} of {total} recordings; run the command again for the rest");
    }
    Ok(ExitCode::from(u8::from(failed > 0)))
}

/// Does `work` for each index on all cores, and hands the results to `take` in order.
fn in_order<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync, mut take: impl FnMut(T)) {
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let claimed = AtomicUsize::new(0);
    let (sender, results) = mpsc::channel();
    thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, cores.min(count)) {
            let (claimed, work) = (&claimed, &work);
            scope.spawn(move || {
                loop {
                    let index = claimed.fetch_add(1, Ordering::Relaxed);
                    if index >= count || sender.send((index, work(index))).is_err() {
                        break;
                    }
                }
            });
        }
        let (mut waiting, mut next) = (BTreeMap::new(), 0);
        for (index, result) in results {
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(&next) {
                take(result);
                next += 1;
            }
        }
    });
}

struct Analysed {
    summary: Summary,
    outputs: Option<(Place, [SpooledTempFile; 2])>,
}

/// `None` if its results are no longer wanted.
fn analyse(
    file: &Path,
    args: &Args,
    folder: Option<&Folder>,
    mut advance: impl FnMut(f64),
) -> Result<Option<Analysed>> {
    let is_unwanted = || interrupt::is_requested() || (console::is_closed() && folder.is_none());
    if is_unwanted() {
        return Ok(None);
    }
    let recording = match args.input.open(file) {
        Err(_) if is_unwanted() => return Ok(None),
        opened => opened?,
    };
    let place = folder.map(|folder| folder.place(&recording)).transpose()?;
    let mut reader = args.input.read_lead(&recording)?;
    let (rate_hz, sample_count) = (reader.lead().rate_hz, reader.sample_count());
    let settings = args.analysis.settings();
    let mut analyser = analyser(file, rate_hz, &settings)?;
    let (mut policy, mut tally) = (AlarmPolicy::new(), Tally::default());
    let mut annotator =
        folder.map(|_| Annotator::new(rate_hz, sample_count, recording.base_rate_hz()));
    let mut annotate = |beats: &[_]| match &mut annotator {
        Some(annotator) => annotator.add(beats).map_err(outputs::no_room),
        None => Ok(()),
    };
    let mut received = 0.0;
    for block in &mut reader {
        if is_unwanted() {
            return Ok(None);
        }
        let block = block?;
        for cycle in analyser.push(&block) {
            annotate(&cycle.beats)?;
            tally.add(policy.push(&cycle), cycle);
        }
        received += block.len() as f64;
        advance(received / sample_count as f64);
    }
    let last = analyser.finish();
    annotate(&last.beats)?;
    tally.add(policy.finish(&last), last);

    let summary = tally.summary(file, &recording.details, &reader, settings.profile);
    let events = Findings {
        rate_hz,
        sample_count,
        beats: &[],
        episodes: &summary.episodes,
        noisy: &tally.noisy,
        unreadable: &summary.unreadable,
    };
    let annotations = annotator.map(|annotator| annotator.finish(events));
    let outputs = place.zip(annotations.transpose().map_err(outputs::no_room)?);
    Ok(Some(Analysed { summary, outputs }))
}

/// The analyser for a lead of `file`.
pub fn analyser(file: &Path, rate_hz: f64, settings: &Settings) -> Result<Analyser> {
    Analyser::new(rate_hz, settings).map_err(|error| {
        let file = file.display();
        anyhow!("{file}: {error}; choose another lead with --lead, or record at such a rate")
    })
}

fn print(summary: &Summary, as_json: bool) {
    for warning in &summary.warnings {
        console::warn(format_args!("{}: {warning}", summary.file));
    }
    console::say(if as_json {
        summary.to_json()
    } else {
        text::describe(summary)
    });
}
