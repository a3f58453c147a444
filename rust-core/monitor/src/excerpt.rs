//! A stretch of a stored session, or one of its episodes, on ECG paper.

use sinode_ecg::{Beat, Finding, Rhythm, Span, Strip, Verdict};
use sinode_report::{Clock, Paper};
use sinode_store::Filter;

use crate::{
    HistoryError, SessionReader,
    history::{LEAD, clock},
    workers::lock,
};

/// How much is shown before and after an episode, so that its onset and end can be judged.
const MARGIN_S: f64 = 5.0;
/// More episodes than [`Excerpt::LONGEST_S`] can hold.
const MOST_EPISODES: usize = 1000;

/// All that goes on the paper for one stretch of a session.
#[derive(Clone, Debug)]
pub struct Excerpt {
    span: Span,
    clock: Clock,
    signal: Vec<Strip>,
    beats: Vec<Beat>,
    episodes: Vec<(String, Span)>,
    unreadable: Vec<Span>,
}

impl Excerpt {
    /// The longest stretch that goes on paper.
    pub const LONGEST_S: f64 = 300.0;

    /// The stretch that it shows.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The paper with its beats, episodes and unreadable signal, timed by the patient's clock.
    pub fn paper(&self) -> Paper<'_> {
        let paper = Paper::over(self.span, &self.signal)
            .lead(LEAD)
            .beats(&self.beats)
            .unreadable(&self.unreadable)
            .timed_by(&self.clock);
        let episodes = self.episodes.iter();
        episodes.fold(paper, |paper, (label, span)| paper.episode(label, *span))
    }
}

impl SessionReader {
    /// As much of `span` as lies within the session, with the abnormal episodes that stand.
    pub fn excerpt(&self, span: Span) -> Result<Excerpt, HistoryError> {
        self.excerpt_with(span, None)
    }

    /// An episode, rejected or not, and a few seconds on either side; of a long one, its beginning.
    pub fn excerpt_of(&self, episode: u64) -> Result<Excerpt, HistoryError> {
        let finding = lock(&self.store).finding(self.id, episode)?;
        let start_s = (finding.episode.start_s - MARGIN_S).floor().max(0.0);
        let end_s = (finding.episode.end_s + MARGIN_S).ceil();
        let end_s = end_s.min(start_s + Excerpt::LONGEST_S);
        self.excerpt_with(Span { start_s, end_s }, Some(episode))
    }

    fn excerpt_with(&self, span: Span, asked_for: Option<u64>) -> Result<Excerpt, HistoryError> {
        let (store, id) = (lock(&self.store), self.id);
        let session = store.session(id)?;
        // These keep a NaN, which `max` and `min` would hide.
        let within = |time_s: f64| time_s.clamp(0.0, session.duration_s.max(0.0));
        let (start_s, end_s) = (within(span.start_s), within(span.end_s));
        let span = Span { start_s, end_s };
        match span.duration_s() {
            length_s if length_s > Excerpt::LONGEST_S + 1e-6 => return Err(HistoryError::TooLong),
            length_s if length_s > 0.0 => {}
            _ => return Err(HistoryError::Outside),
        }
        let mut filter = Filter::default();
        (filter.span, filter.with_rejected) = (Some(span), true);
        let mut findings = store.find(id, &filter, None, MOST_EPISODES)?.items;
        // A mark on normal rhythm would hide those that matter.
        let is_abnormal = |rhythm| rhythm != Rhythm::Normal;
        findings.retain(|found| {
            (!found.is_rejected() && is_abnormal(found.rhythm()))
                || (Some(found.episode.id) == asked_for && is_abnormal(found.episode.rhythm))
        });
        let mut unreadable = store.unreadable(id)?;
        unreadable.retain(|other| other.start_s < end_s && other.end_s > start_s);
        Ok(Excerpt {
            span,
            clock: clock(&session),
            signal: store.signal(id, span)?,
            beats: store.beats(id, span)?,
            episodes: Vec::from_iter(findings.iter().map(|f| (label(f), f.episode.span()))),
            unreadable,
        })
    }
}

fn label(finding: &Finding) -> String {
    let found = finding.episode.rhythm;
    match finding.verdict() {
        Some(Verdict::Rejected) => format!("{found} (rejected)"),
        Some(Verdict::Relabelled(rhythm)) if rhythm != found => format!("{rhythm} (was {found})"),
        _ => found.to_string(),
    }
}
