//! A database in a temporary folder, simulated patients, and a listener that keeps its events.

use std::{
    path::PathBuf,
    sync::{Arc, Condvar, Mutex},
    time::Duration,
};

use jiff::Timestamp;
use sinode_ecg::{Alarm, Cause, Rhythm, Span};
use sinode_monitor::{Config, Ending, Event, Fault, Interrupt, Monitor, Speed, simulate};
use sinode_sensors::{Heart, Segment, SimulatedH10, Simulator, SyntheticPatient};
use sinode_store::{NewSession, RaisedAlarm, Store};
use tempfile::TempDir;

/// Only a test that is failing waits this long.
pub const PATIENCE: Duration = Duration::from_secs(60);
pub const ALWAYS: Span = Span {
    start_s: 0.0,
    end_s: f64::INFINITY,
};
pub const SINUS: Heart = Heart::Sinus { bpm: 72.0 };
pub const INTO_VF: &[(Heart, f64)] = &[(SINUS, 20.0), (Heart::VentricularFibrillation, 16.0)];

pub fn strap(script: &[(Heart, f64)]) -> SimulatedH10 {
    let segment = |&(heart, duration_s): &(Heart, f64)| Segment::seconds(heart, duration_s);
    let script: Vec<_> = script.iter().map(segment).collect();
    let patient = SyntheticPatient::new(&script, 130.0, 1).unwrap();
    SimulatedH10::new(patient, 130.0, 1).unwrap()
}

pub fn play(monitor: &Monitor, script: &[(Heart, f64)]) {
    let ending = simulate(monitor, &mut strap(script), Speed::MAX, &Interrupt::new());
    assert_eq!(ending, Ending::Finished);
}

/// Plays as a real radio does, which never waits for the monitor once the signal flows.
pub fn play_without_waiting(monitor: &Monitor, sensor: &mut SimulatedH10) {
    while !sensor.is_finished() {
        match sensor.next_event() {
            Some((now, event)) => monitor.radio_event(now, event),
            None if sensor.is_finished() => {}
            None => sensor.request(monitor.radio_request(PATIENCE).unwrap()),
        }
    }
}

pub struct Rig {
    folder: TempDir,
    events: Arc<(Mutex<Vec<Event>>, Condvar)>,
}

impl Rig {
    pub fn new() -> Self {
        Self {
            folder: TempDir::new().unwrap(),
            events: Arc::default(),
        }
    }

    /// One whose database has an alarm queued for each rhythm code, which is also its id and message.
    pub fn with_queued(codes: &[&str]) -> Self {
        let rig = Self::new();
        let mut store = Store::open(rig.database()).unwrap();
        let now = Timestamp::UNIX_EPOCH;
        let session = store.begin_session(&NewSession::new(now)).unwrap();
        for &code in codes {
            let rhythm: Rhythm = code.parse().unwrap();
            let alarm = Alarm {
                cause: Cause::Episode {
                    episode_id: 0,
                    rhythm,
                },
                risk_group: rhythm.default_risk_group(),
                onset_s: 0.0,
                raised_s: 2.0,
                evidence: String::new(),
            };
            let raised = RaisedAlarm::new(code.into(), session, alarm, now);
            store.add_alarm(&raised, code.as_bytes()).unwrap();
        }
        rig
    }

    pub fn database(&self) -> PathBuf {
        self.folder.path().join("db")
    }

    pub fn store(&self) -> Store {
        Store::open_existing(self.database()).unwrap()
    }

    pub fn config(&self) -> Config {
        Config::new(self.database(), "2026-07-01T09:00:00Z".parse().unwrap())
    }

    pub fn listener(&self) -> impl Fn(Event) + Send + Sync + use<> {
        let events = Arc::clone(&self.events);
        move |event| {
            events.0.lock().unwrap().push(event);
            events.1.notify_all();
        }
    }

    pub fn start(&self, change: impl FnOnce(&mut Config)) -> Monitor {
        let mut config = self.config();
        change(&mut config);
        Monitor::start(config, self.listener()).unwrap()
    }

    pub fn events<T>(&self, pick: impl Fn(Event) -> Option<T>) -> Vec<T> {
        let events = self.events.0.lock().unwrap().clone();
        events.into_iter().filter_map(pick).collect()
    }

    pub fn alarms(&self) -> Vec<RaisedAlarm> {
        self.events(|event| match event {
            Event::Alarm(raised) => Some(raised),
            _ => None,
        })
    }

    pub fn faults(&self) -> Vec<Fault> {
        self.events(|event| match event {
            Event::Fault(fault) => Some(fault),
            _ => None,
        })
    }

    #[track_caller]
    pub fn wait_for(&self, wanted: impl Fn(&Event) -> bool) {
        let (events, changed) = &*self.events;
        let absent = |events: &mut Vec<Event>| !events.iter().any(&wanted);
        let waited = changed.wait_timeout_while(events.lock().unwrap(), PATIENCE, absent);
        let timed_out = waited.unwrap().1.timed_out();
        assert!(!timed_out, "the event never came");
    }
}
