//! A scenario file: which sensor is simulated, what its unit is like, and what happens to it.

use std::str::FromStr;

use serde::Deserialize;
use toml::Spanned;

use super::{
    SimulationError, Simulator, check_rate,
    event::{Event, LONGEST_S},
    strap::Strap,
    within,
};
use crate::movesense::{EcgRate, RATES_HZ};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Model {
    #[default]
    PolarH10,
    Movesense,
    MovesenseSampleApp,
    HeartRateOnly,
}

impl Model {
    pub fn is_movesense(self) -> bool {
        matches!(self, Self::Movesense | Self::MovesenseSampleApp)
    }
}

/// The file's keys; `docs/sensors.md` describes each.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Settings {
    pub sensor: Model,
    pub rate_error_percent: f64,
    pub rate_wander_percent: f64,
    pub timestamp_jitter_ms: f64,
    pub mtu: Option<u16>,
    pub ecg_service: bool,
    pub ecg_rates_hz: Option<Vec<u16>>,
    pub clock_start_s: Option<f64>,
    pub first_frame_late_s: f64,
    pub opening_transient: bool,
    pub stream_outlives_link: bool,
    pub event: Vec<Spanned<Event>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            sensor: Model::default(),
            rate_error_percent: 0.0,
            rate_wander_percent: 0.0,
            timestamp_jitter_ms: 0.08,
            mtu: None,
            ecg_service: true,
            ecg_rates_hz: None,
            clock_start_s: None,
            first_frame_late_s: 0.0,
            opening_transient: false,
            stream_outlives_link: false,
            event: Vec::new(),
        }
    }
}

impl Settings {
    fn check(&self) -> Result<(), String> {
        for (name, value, limits) in [
            ("rate_error_percent", self.rate_error_percent, -5.0..=5.0),
            ("rate_wander_percent", self.rate_wander_percent, 0.0..=1.0),
            ("timestamp_jitter_ms", self.timestamp_jitter_ms, 0.0..=100.0),
            ("mtu", self.mtu.unwrap_or(23).into(), 23.0..=517.0),
            (
                "clock_start_s",
                self.clock_start_s.unwrap_or(0.0),
                0.0..=LONGEST_S,
            ),
            ("first_frame_late_s", self.first_frame_late_s, 0.0..=3600.0),
        ] {
            within(name, value, limits).map_err(|error| error.to_string())?;
        }
        if self.ecg_rates_hz.is_some() && !self.sensor.is_movesense() {
            return Err("only a Movesense has `ecg_rates_hz`; remove it or change `sensor`".into());
        }
        for &rate_hz in self.rates_hz() {
            EcgRate::new(rate_hz).map_err(|error| format!("ecg_rates_hz: {error}"))?;
        }
        Ok(())
    }

    pub fn rates_hz(&self) -> &[u16] {
        self.ecg_rates_hz.as_deref().unwrap_or(&RATES_HZ)
    }
}

/// A simulated sensor and its faults, read from TOML. The default is an H10 with none.
///
/// ```
/// use sinode_sensors::Scenario;
///
/// let scenario: Scenario = r#"
///     sensor = "movesense"
///     event = [{ kind = "out_of_range", at_s = 20, for_s = 90 }]
/// "#.parse()?;
/// let strap = scenario.build(std::iter::repeat_n(0.0, 36_000), 250.0, 1)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scenario(Settings);

/// A scenario that cannot be read. Its text is one line, with the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ScenarioError(String);

impl Scenario {
    /// The size of the largest file that is read.
    pub const MAX_BYTES: usize = 1 << 20;

    pub(super) fn of(sensor: Model) -> Self {
        Self(Settings {
            sensor,
            ..Settings::default()
        })
    }

    /// Reads a file's bytes: UTF-8, or UTF-16 with a byte-order mark, as Windows may save it.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ScenarioError> {
        check_size(bytes.len())?;
        let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
            let (units, []) = bytes.as_chunks() else {
                return None;
            };
            char::decode_utf16(units.iter().copied().map(unit))
                .collect::<Result<String, _>>()
                .ok()
        };
        let text = match bytes {
            [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
            [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
            _ => String::from_utf8(bytes.to_vec()).ok(),
        };
        let not_text = || ScenarioError("the scenario is not UTF-8 text; save it as UTF-8".into());
        text.filter(|text| !text.contains('\0'))
            .ok_or_else(not_text)?
            .parse()
    }

    /// A sensor that will measure `microvolts`, sampled at 100 Hz to 20 kHz. NaN marks a missing
    /// sample: a few are bridged, and more become lost frames.
    pub fn build(
        &self,
        microvolts: impl Iterator<Item = f32> + Send + 'static,
        rate_hz: f64,
        seed: u64,
    ) -> Result<Box<dyn Simulator>, SimulationError> {
        check_rate(rate_hz)?;
        Ok(Box::new(Strap::new(
            self.0.clone(),
            Box::new(microvolts),
            rate_hz,
            seed,
        )))
    }
}

impl FromStr for Scenario {
    type Err = ScenarioError;

    fn from_str(text: &str) -> Result<Self, ScenarioError> {
        check_size(text.len())?;
        let at = |offset: usize, cause: &str| {
            let line = 1 + text
                .bytes()
                .take(offset)
                .filter(|&byte| byte == b'\n')
                .count();
            ScenarioError(format!(
                "line {line}: {}",
                cause.replace(char::is_control, " ")
            ))
        };
        let settings: Settings = toml::from_str(text)
            .map_err(|error| at(error.span().map_or(0, |span| span.start), error.message()))?;
        settings.check().map_err(ScenarioError)?;
        for event in &settings.event {
            let checked = event.get_ref().check(settings.sensor);
            checked.map_err(|cause| at(event.span().start, &format!("in this event, {cause}")))?;
        }
        Ok(Self(settings))
    }
}

fn check_size(bytes: usize) -> Result<(), ScenarioError> {
    if bytes > Scenario::MAX_BYTES {
        return Err(ScenarioError(
            "the scenario is larger than 1 MiB; check that it is the right file".into(),
        ));
    }
    Ok(())
}
