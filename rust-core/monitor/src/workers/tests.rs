//! Workers that panic in the middle of a session.

use std::collections::BTreeSet;

use sinode_ecg::{Alarm, RiskGroup, Span};
use sinode_sensors::{Heart, Segment, SimulatedH10, Simulator, SyntheticPatient};
use sinode_store::Store;

use super::*;
use crate::{Interrupt, Monitor, Speed, simulate, simulate::step};

/// A panic at 25 s, in the first of two fibrillations.
fn survives_a_panic(in_analysis: bool, worker: &'static str) {
    let folder = tempfile::tempdir().unwrap();
    let mut config = Config::new(folder.path().join("db"), jiff::Timestamp::UNIX_EPOCH);
    config.wakes_itself = false;
    let (heard, events) = unbounded();
    let monitor = Monitor::start(config, move |event| drop(heard.send(event))).unwrap();
    let (sinus, vf) = (Heart::Sinus { bpm: 72.0 }, Heart::VentricularFibrillation);
    let script = [(sinus, 15.0), (vf, 12.0), (sinus, 53.0), (vf, 12.0)];
    let script = script.map(|(heart, length_s)| Segment::seconds(heart, length_s));
    let patient = SyntheticPatient::new(&script, 130.0, 1).unwrap();
    let mut strap = SimulatedH10::new(patient, 130.0, 1).unwrap();
    while strap.now() < Duration::from_secs(25) {
        step(&monitor, &mut strap).unwrap().hand_in(&monitor);
    }
    monitor.hand_in(Input::Panic { in_analysis }).unwrap();
    monitor.catch_up();
    simulate(&monitor, &mut strap, Speed::MAX, &Interrupt::new());
    let summary = monitor.stop(Duration::ZERO).unwrap();
    assert_eq!(summary.fault, Some(Fault::Internal { worker }));
    assert!((summary.duration_s - 92.0).abs() < 1.5, "{summary:?}");

    let (mut alarms, mut cleared, mut open) = (Vec::new(), Vec::new(), BTreeSet::new());
    let mut ids = BTreeSet::new();
    for event in events.try_iter() {
        match event {
            Event::Alarm(raised) => alarms.push(raised.alarm),
            Event::AlarmCleared { fault, .. } => cleared.push(fault),
            Event::Cycle(cycle) => cycle.episodes.iter().for_each(|episode| {
                let is_new = ids.insert(episode.id);
                assert!(open.remove(&episode.id) || is_new, "an id was used twice");
                open.extend(episode.ongoing.then_some(episode.id));
            }),
            _ => {}
        }
    }
    assert!(open.is_empty());
    let internal = alarms
        .iter()
        .filter(|alarm| alarm.cause.code() == "INTERNAL");
    assert_eq!(internal.count(), 1);
    assert!(cleared.contains(&TechnicalFault::Internal));
    let is_second =
        |alarm: &&Alarm| alarm.risk_group == RiskGroup::Critical && alarm.raised_s > 70.0;
    let second = alarms.iter().find(is_second);
    assert!((second.unwrap().onset_s - 80.0).abs() < 3.0, "{alarms:#?}");

    let store = Store::open_existing(folder.path().join("db")).unwrap();
    let (start_s, end_s) = (0.0, 100.0);
    let strips = store
        .signal(summary.session, Span { start_s, end_s })
        .unwrap();
    let samples: usize = strips.iter().map(|strip| strip.microvolts.len()).sum();
    assert!(
        samples > 130 * if in_analysis { 91 } else { 70 },
        "{samples}"
    );
}

#[test]
fn analysis_that_panics_is_reported_and_goes_on_with_the_same_times_and_new_ids() {
    survives_a_panic(true, "analysis");
}

#[test]
fn acquisition_that_panics_is_reported_and_connects_again() {
    survives_a_panic(false, "acquisition");
}
