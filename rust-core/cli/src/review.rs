//! `sinode review`: a clinician's verdict or note on an episode.

use std::process::ExitCode;

use anyhow::Result;
use clap::ArgGroup;
use jiff::Timestamp;
use sinode_ecg::{Review, Rhythm, Verdict};
use sinode_store::Store;

use crate::{
    console,
    episodes::{self, FindingJson},
    options,
};

/// Confirm, reject or relabel an episode, or add a note to it
#[derive(clap::Args)]
#[command(group = ArgGroup::new("verdict").args(["confirm", "reject", "relabel"]))]
#[command(group = ArgGroup::new("act").args(["confirm", "reject", "relabel", "note"]).required(true).multiple(true))]
#[command(after_help = "\
Reports, strips and exports follow the latest verdict. The analyser's own finding and every earlier
review are kept, and no alarm is withdrawn.

Examples:
  sinode review --db patient.db --session 1 --episode 4 --confirm --author NAME
  sinode review --db patient.db --session 1 --episode 7 --reject --note 'Motion' --author NAME
  sinode review --db patient.db --session 1 --episode 9 --relabel SVTA --author NAME")]
pub struct Args {
    #[command(flatten)]
    session: options::StoredSession,
    /// The episode's number, as `sinode episodes` lists it
    #[arg(long, value_name = "N")]
    episode: u64,
    /// It is what the analyser called it
    #[arg(long)]
    confirm: bool,
    /// It is nothing, as when noise was taken for a rhythm
    #[arg(long)]
    reject: bool,
    /// It is this rhythm instead
    #[arg(long, value_name = "RHYTHM", value_parser = options::rhythm(), ignore_case = true)]
    relabel: Option<Rhythm>,
    /// A remark, with a verdict or alone
    #[arg(long, value_name = "TEXT", value_parser = options::text)]
    note: Option<String>,
    /// Who is reviewing
    #[arg(long, value_name = "NAME", value_parser = options::text)]
    author: String,
    /// Print the episode as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let mut store = Store::open_existing(&args.session.db)?;
    let session = args.session.find(&store)?;
    let verdict = (args.confirm.then_some(Verdict::Confirmed))
        .or(args.reject.then_some(Verdict::Rejected))
        .or(args.relabel.map(Verdict::Relabelled));
    let review = Review {
        author: args.author.clone(),
        at: Timestamp::now(),
        verdict,
        note: args.note.clone(),
    };
    let finding = store.add_review(session.id, args.episode, &review)?;
    if args.json {
        let json = FindingJson::new(&finding, &session);
        console::say(serde_json::to_string(&json)?);
    } else {
        episodes::print(&finding, &session);
    }
    Ok(ExitCode::SUCCESS)
}
