//! A running monitor's events as lines for people to read.

use std::{
    collections::{BTreeMap, HashMap},
    fmt::Display,
    mem,
    sync::{Mutex, PoisonError},
};

use indicatif::ProgressBar;
use sinode_analysis::Cycle;
use sinode_ecg::{Rhythm, SignalQuality};
use sinode_monitor::{DeliveryState, Event, Fault};
use sinode_sensors::SensorStatus;

use crate::{
    console::{self, one_line},
    words::{self, clock},
};

/// A monitor's listener that prints a status line every `status_every_s` of signal, and all news as
/// it comes. It moves `bar` in seconds of signal.
pub fn listener(status_every_s: f64, bar: ProgressBar) -> impl Fn(Event) + Send + Sync {
    let screen = Mutex::new(Screen {
        status_every_s,
        next_status_s: status_every_s,
        bar,
        ongoing: BTreeMap::new(),
        is_unreadable: false,
        is_lost: false,
        battery_percent: None,
        unacknowledged: HashMap::new(),
    });
    move |event| {
        let mut screen = screen.lock().unwrap_or_else(PoisonError::into_inner);
        screen.show(event);
    }
}

struct Screen {
    status_every_s: f64,
    next_status_s: f64,
    bar: ProgressBar,
    ongoing: BTreeMap<u64, Rhythm>,
    is_unreadable: bool,
    is_lost: bool,
    battery_percent: Option<u8>,
    /// What to call each alarm when there is news of its delivery.
    unacknowledged: HashMap<String, String>,
}

impl Screen {
    fn show(&mut self, event: Event) {
        match event {
            Event::Cycle(cycle) => self.cycle(&cycle),
            Event::Alarm(raised) => {
                let alarm = raised.alarm;
                let cause = words::alarm(&alarm);
                let kind = if raised.follow_up {
                    "FOLLOW-UP"
                } else {
                    "ALARM"
                };
                let text = format!("{kind} {cause}: {}", alarm.evidence);
                line(Some(alarm.raised_s), text);
                let name = format!(
                    "the {} alarm of {}",
                    alarm.cause.code(),
                    clock(alarm.raised_s)
                );
                self.unacknowledged.insert(raised.id, name);
            }
            Event::Delivery { id, state } => self.delivery(&id, &state),
            Event::AlarmCleared { fault, .. } => {
                line(
                    None,
                    format_args!("CLEARED {} ({})", fault.code(), fault.name()),
                );
            }
            Event::Streaming { on: true } => {
                line(None, "the center asks for the live signal; sending it")
            }
            Event::Streaming { on: false } => line(None, "the live signal is no longer sent"),
            Event::Battery { percent } => {
                if self.battery_percent.replace(percent) != Some(percent) {
                    line(None, format_args!("sensor battery at {percent}%"));
                }
            }
            Event::Sensor(SensorStatus::Lost) => {
                if !mem::replace(&mut self.is_lost, true) {
                    line(
                        None,
                        "no signal from the sensor; trying again until it is back",
                    );
                }
            }
            Event::Sensor(SensorStatus::Streaming) => {
                let was_lost = mem::take(&mut self.is_lost);
                line(
                    None,
                    if was_lost {
                        "the sensor is back"
                    } else {
                        "receiving ECG"
                    },
                );
            }
            // Each try at a lost sensor would say it again.
            Event::Device(_) if self.is_lost => {}
            Event::Device(device) => {
                let parts = [device.manufacturer, device.model, device.id];
                let name: Vec<_> = parts.into_iter().flatten().collect();
                line(None, format_args!("connected to {}", name.join(" ")));
            }
            // The center's faults show with the alarms that they hold up, and once more at the end.
            Event::Fault(Fault::Center(_)) | Event::FaultCleared(Fault::Center(_)) => {}
            Event::Fault(fault) => console::warn(fault),
            Event::FaultCleared(Fault::Storage(_)) => line(None, "the storage fault has passed"),
            Event::FaultCleared(_) | Event::Signal(_) | Event::Sensor(_) => {}
        }
    }

    fn delivery(&mut self, id: &str, state: &DeliveryState) {
        let name = self.unacknowledged.get(id);
        let name = name.map_or("a further message", String::as_str);
        match state {
            DeliveryState::Delivered => {
                line(None, format_args!("the center acknowledged {name}"));
                self.unacknowledged.remove(id);
            }
            DeliveryState::Retrying(why) => line(None, format_args!("retrying {name}: {why}")),
            DeliveryState::Queued => {}
        }
    }

    fn cycle(&mut self, cycle: &Cycle) {
        for episode in &cycle.episodes {
            let is_new = match episode.ongoing {
                true => self.ongoing.insert(episode.id, episode.rhythm).is_none(),
                false => self.ongoing.remove(&episode.id).is_none(),
            };
            if is_new && !episode.risk_group.raises_alarm() {
                let rhythm = words::rhythm(episode.rhythm, episode.risk_group);
                line(Some(cycle.end_s), format!("{rhythm}: {}", episode.evidence));
            }
        }
        let status = self.status(cycle);
        let is_unreadable = cycle.quality == SignalQuality::Unreadable;
        if cycle.end_s >= self.next_status_s || is_unreadable != self.is_unreadable {
            line(Some(cycle.end_s), &status);
        }
        let periods = (cycle.end_s / self.status_every_s).floor();
        self.next_status_s = (periods + 1.0) * self.status_every_s;
        self.is_unreadable = is_unreadable;
        self.bar.set_position(cycle.end_s as u64);
        self.bar
            .set_message(format!("{}  {status:<40}", clock(cycle.end_s)));
    }

    fn status(&self, cycle: &Cycle) -> String {
        let mut parts = Vec::from_iter(cycle.heart_rate_bpm.map(|bpm| format!("{bpm:.0} bpm")));
        parts.extend(self.ongoing.values().map(|rhythm| rhythm.name().into()));
        parts.push(String::from(match cycle.quality {
            SignalQuality::Good => "good signal",
            SignalQuality::Noisy => "noisy signal",
            SignalQuality::Unreadable => "unreadable signal",
        }));
        parts.join(", ")
    }
}

fn line(time_s: Option<f64>, text: impl Display) {
    let time = time_s.map(clock).unwrap_or_default();
    console::say(one_line(format_args!("{time:>7}  {text}")));
}
