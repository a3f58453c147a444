//! What can happen to a simulated sensor, and when.

use serde::Deserialize;

use super::{scenario::Model, within};

/// No time in a scenario is longer than a year.
pub(super) const LONGEST_S: f64 = 365.0 * 86_400.0;

/// `docs/sensors.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Kind {
    // Things that last.
    OutOfRange,
    Unpaired,
    NoAnswers,
    Silent,
    LostFrames,
    RepeatedFrames,
    GrowingDelay,
    OffBodyFlat,
    OffBodyNoisy,
    OffBodyClipped,
    Motion,
    NoAccelerometer,
    AlreadyStartedStuck,
    SubscribeIgnored,
    FifoOverflow,
    SplitPackets,
    MissingContinuation,
    OrphanContinuation,
    // Things of a moment.
    DropLink,
    Stall,
    ClockStep,
    ClockReset,
    Battery,
    AlreadyStarted,
    StreamEnded,
    OutOfRequests,
}

impl Kind {
    fn lasts(self) -> bool {
        use Kind::*;
        !matches!(
            self,
            DropLink
                | Stall
                | ClockStep
                | ClockReset
                | Battery
                | AlreadyStarted
                | StreamEnded
                | OutOfRequests
        )
    }

    fn can_happen_to(self, model: Model) -> bool {
        use Kind::*;
        match self {
            AlreadyStarted | AlreadyStartedStuck | StreamEnded => model == Model::PolarH10,
            SubscribeIgnored | FifoOverflow => model.is_movesense(),
            SplitPackets | MissingContinuation | OrphanContinuation | OutOfRequests => {
                model == Model::Movesense
            }
            _ => true,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Event {
    pub kind: Kind,
    #[serde(default)]
    pub at_s: f64,
    for_s: Option<f64>,
    by_s: Option<f64>,
    percent: Option<f64>,
    milli_g: Option<f64>,
    s_per_s: Option<f64>,
}

impl Event {
    /// When it is over.
    pub fn end_s(&self) -> f64 {
        self.for_s.map_or(f64::INFINITY, |for_s| self.at_s + for_s)
    }

    /// The one number that its kind takes.
    pub fn amount(&self) -> f64 {
        self.by_s
            .or(self.percent)
            .or(self.milli_g)
            .or(self.s_per_s)
            .unwrap_or_default()
    }

    pub fn check(&self, model: Model) -> Result<(), String> {
        let check =
            |name, value, limits| within(name, value, limits).map_err(|error| error.to_string());
        if !self.kind.can_happen_to(model) {
            return Err("this kind cannot happen to this sensor; change `kind` or `sensor`".into());
        }
        check("at_s", self.at_s, 0.0..=LONGEST_S)?;
        match self.for_s {
            Some(for_s) if self.kind.lasts() => check("for_s", for_s, 0.001..=LONGEST_S)?,
            Some(_) => return Err("this kind takes a moment; remove `for_s`".into()),
            None if self.kind == Kind::FifoOverflow => {
                return Err("this kind needs `for_s`; add it".into());
            }
            None => {}
        }
        for (name, value, kind, limits) in [
            ("by_s", self.by_s, Kind::ClockStep, -LONGEST_S..=LONGEST_S),
            ("percent", self.percent, Kind::Battery, 0.0..=100.0),
            ("milli_g", self.milli_g, Kind::Motion, 0.0..=4000.0),
            ("s_per_s", self.s_per_s, Kind::GrowingDelay, 0.0..=10.0),
        ] {
            match (value, kind == self.kind) {
                (Some(value), true) => check(name, value, limits)?,
                (None, true) => return Err(format!("this kind needs `{name}`; add it")),
                (Some(_), false) => return Err(format!("this kind takes no `{name}`; remove it")),
                (None, false) => {}
            }
        }
        Ok(())
    }
}

/// A scenario's events, played in order of time.
pub(super) struct Schedule {
    /// The next one last.
    coming: Vec<Event>,
    lasting: Vec<Event>,
}

impl Schedule {
    pub fn new(mut events: Vec<Event>) -> Self {
        events.sort_by(|a, b| a.at_s.total_cmp(&b.at_s));
        events.reverse();
        Self {
            coming: events,
            lasting: Vec::new(),
        }
    }

    /// When an event next begins or ends.
    pub fn next_change_s(&self) -> f64 {
        let begins_s = self.coming.last().map_or(f64::INFINITY, |event| event.at_s);
        self.lasting
            .iter()
            .map(Event::end_s)
            .fold(begins_s, f64::min)
    }

    /// Ends what is over, and gives the next event that has begun.
    pub fn begin(&mut self, now_s: f64) -> Option<Event> {
        self.lasting.retain(|event| event.end_s() > now_s);
        let event = self.coming.pop_if(|event| event.at_s <= now_s)?;
        self.lasting.extend(event.kind.lasts().then_some(event));
        Some(event)
    }

    pub fn find(&self, kind: Kind) -> Option<&Event> {
        self.lasting.iter().rfind(|event| event.kind == kind)
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.find(kind).is_some()
    }
}
