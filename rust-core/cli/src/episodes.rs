//! `sinode episodes`: a session's episodes with their reviews, filtered and a page at a time.

use std::process::ExitCode;

use anyhow::Result;
use jiff::Timestamp;
use serde::Serialize;
use sinode_ecg::{Episode, Finding, Review, Rhythm, RiskGroup, Verdict};
use sinode_store::{Cursor, Filter, Session, Store};

use crate::{
    console::{one_line, say},
    options, stretch, words,
};

/// List a session's episodes, with what clinicians have made of them
#[derive(clap::Args)]
#[command(after_help = format!("\
Rhythms and risk groups are those after review.
{}

Examples:
  sinode episodes --db patient.db --session 1 --risk-group 1,2
  sinode episodes --db patient.db --session 1 --rhythm AFIB --from 2026-03-01T22:00 --json",
    stretch::HELP
))]
pub struct Args {
    #[command(flatten)]
    session: options::StoredSession,
    /// Only these risk groups, from 1 (the most dangerous) to 5
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = risk_group)]
    risk_group: Vec<RiskGroup>,
    /// Only these rhythms
    #[arg(long, value_name = "RHYTHM,...", value_delimiter = ',')]
    #[arg(value_parser = options::rhythm(), ignore_case = true)]
    rhythm: Vec<Rhythm>,
    #[command(flatten)]
    stretch: stretch::Flags,
    /// Also those that a review has rejected
    #[arg(long)]
    with_rejected: bool,
    /// The most on a page, up to 1000
    #[arg(long, value_name = "N", default_value_t = 50)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1000))]
    limit: u16,
    /// Go on from where an earlier page said
    #[arg(long, value_name = "CURSOR", allow_hyphen_values = true)]
    after: Option<Cursor>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// The JSON object. Its field names are a promise to other programs.
#[derive(Serialize)]
struct PageJson<'a> {
    episodes: Vec<FindingJson<'a>>,
    total: u64,
    next: Option<String>,
}

/// A finding as JSON. Each has every field, so that a reader needs no cases.
#[derive(Serialize)]
pub struct FindingJson<'a> {
    id: u64,
    rhythm: Rhythm,
    risk_group: RiskGroup,
    start_s: f64,
    end_s: f64,
    started_at: Option<Timestamp>,
    verdict: Option<&'static str>,
    found: &'a Episode,
    reviews: Vec<ReviewJson<'a>>,
}

#[derive(Serialize)]
struct ReviewJson<'a> {
    author: &'a str,
    at: Timestamp,
    verdict: Option<&'static str>,
    rhythm: Option<Rhythm>,
    note: Option<&'a str>,
}

impl<'a> FindingJson<'a> {
    pub fn new(finding: &'a Finding, session: &Session) -> Self {
        let found = &finding.episode;
        let review = |review: &'a Review| ReviewJson {
            author: &review.author,
            at: review.at,
            verdict: review.verdict.map(verdict),
            rhythm: match review.verdict {
                Some(Verdict::Relabelled(rhythm)) => Some(rhythm),
                _ => None,
            },
            note: review.note.as_deref(),
        };
        Self {
            id: found.id,
            rhythm: finding.rhythm(),
            risk_group: finding.risk_group(),
            start_s: found.start_s,
            end_s: found.end_s,
            started_at: stretch::instant(session, found.start_s),
            verdict: finding.verdict().map(verdict),
            found,
            reviews: finding.reviews.iter().map(review).collect(),
        }
    }
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let store = Store::open_to_read(&args.session.db)?;
    let session = args.session.find(&store)?;
    let mut filter = Filter::default();
    (filter.risk_groups, filter.rhythms) = (args.risk_group.clone(), args.rhythm.clone());
    filter.with_rejected = args.with_rejected;
    if args.stretch.is_given() {
        filter.span = Some(args.stretch.within(&session)?);
    }
    let page = store.find(session.id, &filter, args.after, args.limit.into())?;
    if args.json {
        say(serde_json::to_string(&PageJson {
            episodes: Vec::from_iter(page.items.iter().map(|f| FindingJson::new(f, &session))),
            total: page.total,
            next: page.next.map(|cursor| cursor.to_string()),
        })?);
        return Ok(ExitCode::SUCCESS);
    }
    page.items.iter().for_each(|found| print(found, &session));
    let total = words::count(page.total as usize, "episode");
    say(match (page.items.len(), page.next) {
        (shown, Some(next)) => format!("{shown} of {total}; for more, add --after {next}"),
        (shown, None) if shown as u64 == page.total => format!("{total}."),
        (shown, None) => format!("The last {shown} of {total}."),
    });
    Ok(ExitCode::SUCCESS)
}

/// A finding on one line, then each of its reviews.
pub fn print(finding: &Finding, session: &Session) {
    let found = &finding.episode;
    let onset = stretch::instant(session, found.start_s).unwrap_or(session.started_at);
    let state = match finding.rhythm() {
        _ if finding.is_rejected() => ", REJECTED".into(),
        rhythm if rhythm != found.rhythm => format!(", found as {}", found.rhythm),
        _ => String::new(),
    };
    say(one_line(format_args!(
        "{:>5}  {}  {}{}  {}{state}: {}",
        found.id,
        words::local(onset, session),
        words::clock(found.span().duration_s()),
        if found.ongoing { "+" } else { " " },
        words::rhythm(finding.rhythm(), finding.risk_group()),
        found.evidence
    )));
    for review in &finding.reviews {
        let act = match review.verdict {
            Some(Verdict::Relabelled(rhythm)) => format!("relabelled as {rhythm}"),
            other => other.map_or("noted", verdict).into(),
        };
        let note = review.note.as_ref().map(|note| format!(": {note}"));
        say(one_line(format_args!(
            "       {act} by {} at {}{}",
            review.author,
            words::local(review.at, session),
            note.unwrap_or_default()
        )));
    }
}

fn verdict(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Confirmed => "confirmed",
        Verdict::Rejected => "rejected",
        Verdict::Relabelled(_) => "relabelled",
    }
}

fn risk_group(text: &str) -> Result<RiskGroup, &'static str> {
    let group = text.trim().parse::<u8>().ok().map(RiskGroup::try_from);
    group
        .and_then(Result::ok)
        .ok_or("give a number from 1 to 5")
}
