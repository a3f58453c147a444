//! One session of the monitor on a simulated sensor, as `monitor --replay` and `demo` run it.

use std::time::Duration;

use anyhow::{Result, bail};
use indicatif::ProgressBar;
use sinode_monitor::{Config, Ending, Monitor, Speed, Summary, simulate};
use sinode_sensors::SimulatedH10;

use crate::{
    console, interrupt, live,
    words::{clock, count},
};

pub struct Replay {
    pub config: Config,
    pub sensor: SimulatedH10,
    pub speed: Speed,
    /// How much signal lies between two status lines.
    pub status_every_s: f64,
    /// How long the last try at sending may take.
    pub send_for: Duration,
    /// Told once the session has begun, so that a failure to begin stays one line.
    pub warning: Option<&'static str>,
}

/// How a replay went.
pub struct Played {
    pub summary: Summary,
    ending: Ending,
}

impl Replay {
    /// Plays the signal until it ends or the user stops it, and prints what happens.
    pub fn run(mut self, bar: ProgressBar) -> Result<Played> {
        let listener = live::listener(self.status_every_s, bar.clone());
        let monitor = Monitor::start(self.config, listener)?;
        if let Some(warning) = self.warning {
            console::warn(warning);
        }
        let ending = simulate(&monitor, &mut self.sensor, self.speed, interrupt::get());
        bar.finish_and_clear();
        let spinner = console::spinner("Storing the session and sending what is queued");
        let summary = monitor.stop(self.send_for)?;
        drop(spinner);
        console::say(format_args!(
            "Session {} {} after {}: {} raised, {} delivered, {} still queued.",
            summary.session,
            if ending == Ending::Finished {
                "ended"
            } else {
                "was stopped"
            },
            clock(summary.duration_s),
            count(summary.alarms, "alarm"),
            summary.outbox.delivered,
            summary.outbox.left.len()
        ));
        Ok(Played { summary, ending })
    }
}

impl Played {
    /// Fails if some of the signal went unanalysed or unstored against the user's will.
    pub fn check_whole(&self) -> Result<()> {
        if let Some(fault) = &self.summary.fault {
            let lost = self.summary.lost.iter().map(|raised| &raised.alarm);
            let lost = lost.map(|alarm| format!("{} at {}", alarm.rhythm, clock(alarm.raised_s)));
            let lost: Vec<_> = lost.collect();
            if !lost.is_empty() {
                bail!(
                    "{} LOST, neither stored nor delivered ({}), so tell the center another way: {fault}",
                    count(lost.len(), "alarm"),
                    lost.join(", ")
                );
            }
            bail!("the session is incomplete: {fault}");
        }
        if self.ending == Ending::Disconnected {
            bail!("the link to the simulated sensor broke before the signal ended; report this");
        }
        Ok(())
    }
}
