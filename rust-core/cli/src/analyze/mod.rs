//! `sinode analyze`: the live analyser over recordings, several at a time.

mod outputs;
mod summary;
mod text;

use std::{
    collections::{BTreeMap, HashMap},
    fs,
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
use indicatif::ProgressBar;
use sinode_analysis::Analyser;
use sinode_formats::Recording;
use sinode_monitor::AlarmPolicy;

use crate::{console, interrupt, options, words};
use summary::{Summary, Tally};

/// The steps that one file takes on the progress bar.
const STEPS: u64 = 1000;

/// Find the beats, rhythms and alarms in recordings, as the live monitor would
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sinode analyze test-data/vt-vf.hea
  sinode analyze mitdb/207 --lead MLII --profile sensitive
  sinode analyze mitdb/*.hea --json --out results")]
pub struct Args {
    /// WFDB records, each as NAME.hea, NAME.dat or NAME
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
    if let Some(folder) = &args.out {
        fs::create_dir_all(folder).map_err(|error| {
            let (folder, cause) = (folder.display(), error.kind());
            anyhow!("cannot make the folder {folder}: {cause}; choose another with --out")
        })?;
    }
    let recordings = open_all(args);
    let total = recordings.len();
    let label = format!("Analysing {}", words::count(total, "recording"));
    let bar = console::progress(total as u64 * STEPS, label);
    let (mut done, mut failed) = (0, 0);
    let work = |index: usize| match &recordings[index] {
        Ok(recording) => analyse(&args.files[index], recording, args, &bar),
        Err(error) => {
            bar.inc(STEPS);
            bail!("{error}")
        }
    };
    in_order(total, work, |outcome| match outcome {
        Ok(Some(summary)) => {
            done += 1;
            print(&summary, args.json);
        }
        Ok(None) => {}
        Err(error) => {
            failed += 1;
            console::error(error);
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

/// Opens every recording, and refuses one whose output would replace another's.
fn open_all(args: &Args) -> Vec<Result<Recording>> {
    let mut owners = HashMap::<String, PathBuf>::new();
    let open = |file: &PathBuf| {
        let recording = args.input.open(file)?;
        if args.out.is_some() {
            // Many file systems ignore letter case.
            let name = recording.name().to_string_lossy().to_lowercase();
            let owner = owners.entry(name).or_insert(recording.path().to_owned());
            if fs::canonicalize(&owner).ok() != fs::canonicalize(recording.path()).ok() {
                bail!(
                    "{}: its results would overwrite those of {}; analyse it with another --out",
                    file.display(),
                    owner.display()
                );
            }
        }
        Ok(recording)
    };
    args.files.iter().map(open).collect()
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

/// `None` if its results are no longer wanted; nothing is written then.
fn analyse(
    file: &Path,
    recording: &Recording,
    args: &Args,
    bar: &ProgressBar,
) -> Result<Option<Summary>> {
    let mut reader = args.input.read_lead(recording)?;
    let settings = args.analysis.settings();
    let mut analyser = Analyser::new(reader.lead().rate_hz, &settings).map_err(|error| {
        let file = file.display();
        anyhow!("{file}: {error}; resample the recording, or choose another lead with --lead")
    })?;
    let mut policy = AlarmPolicy::new();
    let mut tally = Tally::new(args.out.is_some());
    let sample_count = reader.sample_count() as f64;
    let (mut received, mut steps) = (0.0, 0);
    for block in &mut reader {
        if interrupt::is_requested() || (console::is_closed() && args.out.is_none()) {
            return Ok(None);
        }
        let block = block?;
        for cycle in analyser.push(&block) {
            tally.add(policy.push(&cycle), cycle);
        }
        received += block.len() as f64;
        let reached = (received / sample_count * STEPS as f64) as u64;
        bar.inc(reached - steps);
        steps = reached;
    }
    let last = analyser.finish();
    tally.add(policy.finish(&last), last);
    let summary = tally.summary(file, &reader, settings.profile);
    if let Some(folder) = &args.out {
        outputs::write(folder, recording, &reader, &summary, &tally)?;
    }
    Ok(Some(summary))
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
