//! `sinode strip`: an episode or a stretch of a session on ECG paper, as SVG.

use std::{path::PathBuf, process::ExitCode, slice};

use anyhow::{Result, bail};
use clap::ArgGroup;
use sinode_monitor::SessionReader;
use sinode_store::Store;

use crate::{WrongCall, console, options, output::Output, stretch, words::clock};

/// The length of a stretch whose end is not given.
const USUAL_S: f64 = 30.0;

/// Draw an episode, or up to five minutes of a session, on ECG paper
#[derive(clap::Args)]
#[command(group = ArgGroup::new("what").args(["episode", "from"]).required(true))]
#[command(mut_arg("from", |flag| flag.help("Where the stretch begins")))]
#[command(mut_arg("until", |flag| flag.help("Where it ends [default: 30 seconds later]")))]
#[command(after_help = format!("\
{}

Examples:
  sinode strip --db patient.db --session 1 --episode 4 --out run.svg
  sinode strip --db patient.db --session 1 --from 2026-03-01T22:10 --waves --out dizzy.svg",
    stretch::HELP
))]
pub struct Args {
    #[command(flatten)]
    session: options::StoredSession,
    /// The episode's number, as `sinode episodes` lists it
    #[arg(long, value_name = "N", conflicts_with = "until")]
    episode: Option<u64>,
    #[command(flatten)]
    stretch: stretch::Flags,
    /// The file to write, NAME.svg; it is private to its owner
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The seconds in a row, from 2 to 60
    #[arg(long, value_name = "N", default_value_t = 10)]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=60))]
    row_seconds: u8,
    /// Mark the limits of the P, QRS and T waves
    #[arg(long)]
    waves: bool,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let extension = args.out.extension().unwrap_or_default();
    if !extension.eq_ignore_ascii_case("svg") {
        bail!(WrongCall("--out must end in .svg"));
    }
    let store = Store::open_to_read(&args.session.db)?;
    let session = args.session.find(&store)?;
    let episode = args.episode.map(|id| store.finding(session.id, id));
    let episode = episode.transpose()?.map(|finding| finding.episode);
    let reader = SessionReader::new(store, session.id);
    let excerpt = match &episode {
        Some(episode) => reader.excerpt_of(episode.id)?,
        None => {
            let mut span = args.stretch.within(&session)?;
            if span.end_s.is_infinite() {
                span.end_s = span.start_s.max(0.0) + USUAL_S;
            }
            reader.excerpt(span)?
        }
    };
    let paper = excerpt.paper().row_seconds(args.row_seconds);
    let paper = if args.waves {
        paper.wave_limits()
    } else {
        paper
    };
    let output = Output::begin(&args.out, slice::from_ref(&args.session.db))?;
    let path = output.finish(paper.svg().as_bytes())?;

    let (start, end) = (clock(excerpt.span().start_s), clock(excerpt.span().end_s));
    match episode {
        Some(episode) if episode.end_s > excerpt.span().end_s => console::warn(format_args!(
            "the episode goes on until {}; for more of it, use --from {end} in place of --episode",
            clock(episode.end_s)
        )),
        None if session.thinned_s > excerpt.span().start_s => console::warn(format_args!(
            "up to {}, the quota has deleted the normal signal",
            clock(session.thinned_s)
        )),
        _ => {}
    }
    console::say(console::one_line(format_args!(
        "Session {} from {start} until {end}: {}",
        session.id,
        path.display()
    )));
    Ok(ExitCode::SUCCESS)
}
