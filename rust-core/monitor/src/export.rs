//! A stored session as a recording, which can then be written in any format.

use jiff::SignedDuration;
use sinode_ecg::{Context, Device, Episode, Finding, Span, Verdict};
use sinode_formats::{Details, Equipment, Events, FileError, Recording, Start};
use sinode_store::{Session, SessionId, Store, StoreError};

use crate::SessionReader;

/// Why a session could not be exported. It prints as one line with the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The database could not be read.
    #[error(transparent)]
    Store(#[from] StoreError),
    /// The session makes no recording, as when it holds no signal.
    #[error(transparent)]
    Recording(#[from] FileError),
}

/// A session, or as much of it as lies within `stretch`, with its patient, device and findings.
/// Episodes follow their review: a rejected one is left out, though an alarm that it raised is not.
/// The recording keeps `store`, and reads signal and beats from it only as they are needed.
pub fn export(
    store: Store,
    session: SessionId,
    stretch: Option<Span>,
) -> Result<Recording, ExportError> {
    let session = store.session(session)?;
    let span = Span {
        start_s: stretch.map_or(0.0, |span| span.start_s.max(0.0)),
        end_s: stretch.map_or(session.duration_s, |s| s.end_s.min(session.duration_s)),
    };
    let alarms = store.alarms()?.into_iter().map(|stored| stored.raised);
    let mut alarms: Vec<_> = alarms.filter(|a| a.session == session.id).collect();
    for raised in &mut alarms {
        // A lost sensor raises its alarm after the last of the signal.
        raised.alarm.raised_s = raised.alarm.raised_s.min(session.duration_s);
    }
    alarms.retain(|raised| (span.start_s..=span.end_s).contains(&raised.alarm.raised_s));

    let mut events = Events::default();
    let findings = store.findings(session.id)?.into_iter();
    events.episodes = findings.filter_map(reviewed).collect();
    events.unreadable = store.unreadable(session.id)?;
    events.alarms = alarms.iter().map(|raised| raised.alarm.clone()).collect();
    let mut diary = store.diary(session.id)?;
    diary.retain(|entry| {
        let time_s = entry.at.duration_since(session.started_at).as_secs_f64();
        stretch.is_none_or(|span| (span.start_s..=span.end_s).contains(&time_s))
    });
    let stored = SessionReader::new(store, session.id);
    let name = format!("session {}", session.id);
    let mut recording = Recording::from_archive(name, stored, span, &events)?;
    describe(&mut recording.details, session, span);
    let mut contexts = Vec::from_iter(diary.into_iter().map(|entry| (entry.at, entry.context)));
    for raised in alarms {
        recording.details.position = raised.position.or(recording.details.position);
        contexts.push((raised.raised_at, raised.context));
    }
    contexts.sort_by_key(|&(at, _)| at);
    for (_, context) in contexts {
        add_circumstances(&mut recording.details, context);
    }
    Ok(recording)
}

/// The episode as its latest verdict has it. Its evidence tells whose verdict that is, and what
/// the analyser had found.
fn reviewed(finding: Finding) -> Option<Episode> {
    let (rhythm, risk_group) = (finding.rhythm(), finding.risk_group());
    let mut episode = finding.episode;
    let mut reviews = finding.reviews.into_iter().rev();
    if let Some((verdict, author)) = reviews.find_map(|r| Some((r.verdict?, r.author))) {
        let (found, evidence) = (episode.rhythm, &episode.evidence);
        episode.evidence = match verdict {
            Verdict::Rejected => return None,
            Verdict::Confirmed if rhythm == episode.rhythm => {
                format!("{evidence}; confirmed by {author}")
            }
            _ => {
                format!("found as {found}: {evidence}; relabelled by {author}")
            }
        };
    }
    (episode.rhythm, episode.risk_group) = (rhythm, risk_group);
    Some(episode)
}

fn describe(details: &mut Details, session: Session, span: Span) {
    let zone = session.zone();
    let [start, end] = [span.start_s, span.end_s].map(|time_s| {
        let elapsed = SignedDuration::from_micros((time_s * 1e6).round() as i64);
        let instant = session.started_at.checked_add(elapsed);
        instant.unwrap_or(session.started_at)
    });
    details.start = Start::at(start, zone.to_offset(start));
    if zone.to_offset(start) != zone.to_offset(end) {
        details.comments.push(format!(
            "The clocks of {} change during this recording; its times keep the offset of its start.",
            session.time_zone
        ));
    }
    details.patient = session.patient;
    if session.device != Device::default() {
        let mut equipment = Equipment::default();
        equipment.device = session.device;
        details.equipment.push(equipment);
    }
}

/// A recording has one set of circumstances, which gathers those of each alarm and diary entry.
fn add_circumstances(details: &mut Details, context: Context) {
    let add = |known: &mut Vec<String>, texts: Vec<String>| {
        for text in texts {
            if !known.contains(&text) {
                known.push(text);
            }
        }
    };
    details.blood_pressure = context.blood_pressure.or(details.blood_pressure);
    add(&mut details.activities, Vec::from_iter(context.activity));
    add(&mut details.symptoms, context.symptoms);
    add(&mut details.medication, context.medication);
}
