//! A session's findings as tiers, whose beats and waves are read only as they are written.

use std::sync::Arc;

use sinode_ecg::{SignalQuality, Span};

use super::{AUTHOR, Events, Stretch, windows};
use crate::{FileError, Mark, MarkKind, Tier};

/// No wave begins further from its beat than this.
const WAVE_REACH_S: f64 = 5.0;

pub(super) fn tiers(stretch: &Arc<Stretch>, events: &Events) -> Vec<Tier> {
    let events = event_marks(stretch, events);
    let beats = tier("beats", stretch, move |stretch, window| {
        let origin_s = stretch.span.start_s;
        let before = |time_s| events.partition_point(|mark| mark.start_s < time_s - origin_s);
        let end = match window.end_s < stretch.span.end_s {
            true => before(window.end_s),
            false => events.len(),
        };
        let mut marks = events[before(window.start_s)..end].to_vec();
        let beats = stretch.beats(window)?.into_iter();
        marks.extend(beats.map(|b| Mark::new(MarkKind::Beat(b.kind), b.time_s - origin_s)));
        Ok(marks)
    });
    vec![beats, tier("waves", stretch, waves)]
}

fn tier(
    name: &str,
    stretch: &Arc<Stretch>,
    within: impl Fn(&Stretch, Span) -> Result<Vec<Mark>, FileError> + Send + Sync + 'static,
) -> Tier {
    let shared = Arc::new((Arc::clone(stretch), within));
    let mut tier = Tier::streamed(move || {
        let shared = Arc::clone(&shared);
        Box::new(windows(shared.0.span).flat_map(move |window| {
            let (stretch, within) = &*shared;
            let (mut marks, error) = match within(stretch, window) {
                Ok(marks) => (marks, None),
                Err(error) => (Vec::new(), Some(Err(error))),
            };
            // The sort is stable, so a change comes before a beat at the same time.
            marks.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
            marks.into_iter().map(Ok).chain(error)
        }))
    });
    (tier.name, tier.author) = (Some(name.into()), Some(AUTHOR.into()));
    tier
}

/// The waves that begin in `window` and end within the stretch.
fn waves(stretch: &Stretch, window: Span) -> Result<Vec<Mark>, FileError> {
    let beats = stretch.beats(Span {
        start_s: window.start_s - WAVE_REACH_S,
        end_s: window.end_s + WAVE_REACH_S,
    })?;
    let waves = beats.iter().flat_map(Mark::of_waves);
    let waves = waves.filter(|wave| (window.start_s..window.end_s).contains(&wave.start_s));
    let moved = waves.filter_map(|wave| {
        Some(Mark {
            start_s: stretch.moment(wave.start_s)?,
            peak_s: Some(stretch.moment(wave.peak_s?)?),
            end_s: Some(stretch.moment(wave.end_s?)?),
            ..wave
        })
    });
    Ok(moved.collect())
}

/// Episodes, unreadable signal and alarms, by their start.
fn event_marks(stretch: &Stretch, events: &Events) -> Vec<Mark> {
    let lasting = |kind, span, comment| {
        stretch.clip(span).map(|span| Mark {
            end_s: Some(span.end_s),
            comment,
            ..Mark::new(kind, span.start_s)
        })
    };
    let words = |evidence: &str| (!evidence.is_empty()).then(|| evidence.to_owned());
    let unreadable = events
        .unreadable
        .iter()
        .filter_map(|&span| lasting(MarkKind::Quality(SignalQuality::Unreadable), span, None));
    let episodes = events.episodes.iter().filter_map(|episode| {
        let kind = MarkKind::Rhythm(episode.rhythm.code().into());
        lasting(kind, episode.span(), words(&episode.evidence))
    });
    let alarms = events.alarms.iter().filter_map(|alarm| {
        let (code, group) = (alarm.cause.code(), alarm.risk_group);
        let kind = MarkKind::Note(format!("alarm {code}, risk group {group}"));
        Some(Mark {
            comment: words(&alarm.evidence),
            ..Mark::new(kind, stretch.moment(alarm.raised_s)?)
        })
    });
    let mut marks: Vec<_> = unreadable.chain(episodes).chain(alarms).collect();
    marks.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    marks
}
