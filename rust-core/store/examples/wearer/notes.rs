//! What people add to the session: alarms with their delivery, the diary, and reviews.

use jiff::{SignedDuration, Timestamp};
use sinode_ecg::{
    Alarm, Answer, Cause, Context, DiaryEntry, Review, Rhythm, RiskGroup, Span, TechnicalFault,
    Verdict,
};
use sinode_store::{RaisedAlarm, SessionId, Store, StoreError};

use super::{DURATION_S, STARTED_AT};

fn at(time_s: f64) -> Timestamp {
    STARTED_AT + SignedDuration::from_secs_f64(time_s)
}

pub fn add(store: &mut Store, session: SessionId) -> Result<(), StoreError> {
    let mut alarms = Vec::new();
    for gap in store.gaps(session)? {
        let Span { start_s, end_s } = gap;
        if end_s - start_s > 60.0 {
            let fault = TechnicalFault::SensorLost;
            alarms.push(Alarm {
                cause: Cause::Technical { fault },
                risk_group: RiskGroup::Warning,
                onset_s: start_s,
                raised_s: start_s + 60.0,
                evidence: "no signal for 60 s".into(),
            });
        }
    }
    for episode in store.episodes(session)? {
        let (episode_id, rhythm) = (episode.id, episode.rhythm);
        if episode.risk_group.raises_alarm() {
            alarms.push(Alarm {
                cause: Cause::Episode { episode_id, rhythm },
                risk_group: episode.risk_group,
                onset_s: episode.start_s,
                raised_s: episode.detected_s,
                evidence: episode.evidence,
            });
        }
        if rhythm == Rhythm::AtrialFibrillation {
            store.add_diary(
                session,
                &entry(episode.start_s + 200.0, "palpitations", "rest"),
            )?;
        }
        if episode.risk_group.is_urgent() || rhythm != Rhythm::Normal && episode_id % 50 < 2 {
            store.add_review(session, episode_id, &review(episode_id))?;
        }
    }
    for day in 0..14 {
        let time_s = f64::from(day) * 86_400.0 + 8.3 * 3600.0;
        store.add_diary(session, &entry(time_s, "short of breath", "walking"))?;
    }
    alarms.push(Alarm {
        cause: Cause::Patient,
        risk_group: RiskGroup::Serious,
        onset_s: 444_000.0,
        raised_s: 444_000.0,
        evidence: "the patient asks for help".into(),
    });
    alarms.sort_by(|a, b| a.raised_s.total_cmp(&b.raised_s));
    for (number, alarm) in alarms.into_iter().enumerate() {
        let (id, raised_s) = (format!("alarm-{number}"), alarm.raised_s);
        let is_urgent = alarm.risk_group.is_urgent();
        let raised = RaisedAlarm::new(id.clone(), session, alarm, at(raised_s));
        store.add_alarm(&raised, b"a study")?;
        if is_urgent {
            store.set_answer(&id, Answer::Fine, at(raised_s + 25.0))?;
        }
        // The network is away for the last hours, and now and then before.
        let is_late = number % 17 == 5;
        if is_late || raised_s > DURATION_S - 20_000.0 {
            store.mark_failed(&id, "no network")?;
        }
        if raised_s <= DURATION_S - 20_000.0 {
            store.mark_delivered(&id, at(raised_s + if is_late { 340.0 } else { 1.2 }))?;
        }
    }
    Ok(())
}

fn entry(time_s: f64, symptom: &str, activity: &str) -> DiaryEntry {
    DiaryEntry {
        at: at(time_s),
        context: Context {
            activity: Some(activity.into()),
            symptoms: vec![symptom.into()],
            ..Context::default()
        },
        note: None,
    }
}

/// Verdicts of every kind, which say nothing of the signal.
fn review(episode_id: u64) -> Review {
    let verdict = match episode_id % 13 {
        0 => Verdict::Rejected,
        1 => Verdict::Relabelled(Rhythm::SupraventricularTachycardia),
        _ => Verdict::Confirmed,
    };
    Review {
        author: "Benchmark".into(),
        at: at(DURATION_S + 3600.0),
        verdict: Some(verdict),
        note: (verdict != Verdict::Confirmed).then(|| "An invented verdict.".into()),
    }
}
