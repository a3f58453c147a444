//! Reads a `RecordChannel`: its samples, beats and wave limits, in whichever units they are given.

use sinode_ecg::{Beat, BeatType, Strip, Wave, Waves};

use super::{
    Channel,
    read::{Reader, number, owned},
};
use crate::xml::Element;

/// A `WaveNotation` belongs to the nearest beat, if that is this close to its QRS peak.
const SAME_BEAT_S: f64 = 0.15;

/// A channel's X axis.
#[derive(Clone, Copy)]
struct Axis {
    start_s: f64,
    rate_hz: Option<f64>,
}

impl Axis {
    fn of(x_values: &Element) -> Option<Self> {
        let rate = x_values.child("SampleRate");
        let hertz = match unit(rate).as_deref() {
            None | Some("hz") => Some(1.0),
            Some("khz") => Some(1e3),
            Some(_) => None,
        };
        let rate_hz = rate
            .text()
            .and_then(number)
            .zip(hertz)
            .map(|(rate, hertz)| rate * hertz);
        let mut axis = Self {
            start_s: 0.0,
            rate_hz: rate_hz.filter(|rate| (1.0..=1e6).contains(rate)),
        };
        let offset = x_values.child("Xoffset");
        // Zero is zero in any unit.
        if offset.text().is_some_and(|text| text != "0") {
            axis.start_s = axis.length_s(offset)?;
        }
        Some(axis)
    }

    /// A number with its unit, or `hh:mm:ss`, in seconds.
    fn length_s(self, element: &Element) -> Option<f64> {
        let text = element.text()?;
        if let [hours, minutes, seconds] = text.splitn(3, ':').collect::<Vec<_>>()[..] {
            return Some(number(hours)? * 3600.0 + number(minutes)? * 60.0 + number(seconds)?);
        }
        let number = number(text)?;
        match unit(element)?.as_str() {
            "s" | "sec" | "second" | "seconds" => Some(number),
            "ms" => Some(number / 1e3),
            "min" => Some(number * 60.0),
            "h" => Some(number * 3600.0),
            "sample" | "samples" => Some(number / self.rate_hz?),
            _ => None,
        }
    }

    /// A place on the axis in stream time. Samples count from the waveform's first.
    fn time_s(self, element: &Element) -> Option<f64> {
        let in_samples = unit(element).is_some_and(|unit| unit.starts_with("sample"));
        let origin_s = if in_samples { self.start_s } else { 0.0 };
        Some(origin_s + self.length_s(element)?).filter(|time_s| time_s.is_finite())
    }

    fn wave(self, wave: &Element) -> Option<Wave> {
        Some(Wave {
            onset_s: self.time_s(wave.child("Onset"))?,
            peak_s: self.time_s(wave.child("Peak"))?,
            end_s: self.time_s(wave.child("Offset"))?,
        })
    }
}

fn unit(element: &Element) -> Option<String> {
    element.attribute("unit").map(str::to_lowercase)
}

impl Reader {
    pub fn channel(&mut self, element: &Element) -> Channel {
        let waveform = element.child("Waveform");
        let annotations = element.child("ChannelAnnotations");
        let mut channel = Channel {
            lead: owned(element.child("Channel").text()),
            annotator: owned(annotations.attribute("author")),
            ..Channel::default()
        };
        let Some(axis) = Axis::of(waveform.child("XValues")) else {
            self.warn("A channel is left out: its Xoffset is not a time with a unit.".into());
            return channel;
        };
        if waveform.exists() {
            match self.strip(waveform, axis) {
                Ok(strip) => channel.strip = Some(strip),
                Err(reason) => self.warn(format!("A Waveform is left out: {reason}.")),
            }
        }
        channel.beats = self.beats(annotations, axis);
        channel
    }

    fn strip(&mut self, waveform: &Element, axis: Axis) -> Result<Strip, &'static str> {
        const TOO_LONG: &str = "the study has more than 16 million samples";
        let rate_hz = axis
            .rate_hz
            .ok_or("its SampleRate is missing or not a rate")?;
        let y_values = waveform.child("YValues");
        if y_values.child("BinaryData").exists() || y_values.child("FileLink").exists() {
            return Err("only IntValue is read, not BinaryData or FileLink");
        }
        let unit_microvolts = match unit(y_values).as_deref() {
            Some("nv") => 1e-3,
            Some("uv" | "µv" | "μv") => 1.0,
            Some("mv") => 1e3,
            Some("v") => 1e6,
            _ => return Err("the unit of its YValues is not nV, uV, mV or V"),
        };

        let mut microvolts = Vec::new();
        let runs: Vec<_> = y_values.children("IntValue").collect();
        for run in &runs {
            let scale = run.child("Scale").text().map_or(Some(1.0), number);
            let scale = scale.ok_or("its Scale is not a number")? * unit_microvolts;
            let first = match axis.time_s(run.child("From")) {
                Some(from_s) => ((from_s - axis.start_s) * rate_hz).round(),
                None if runs.len() == 1 => 0.0,
                None => return Err("an IntValue's From is not a time or sample with a unit"),
            };
            // A lone run that seems to begin before its own waveform counts from the waveform.
            let first = if runs.len() == 1 {
                first.max(0.0)
            } else {
                first
            };
            if first < microvolts.len() as f64 {
                return Err("its IntValue runs overlap or are out of order");
            }
            self.pad(&mut microvolts, first as usize).ok_or(TOO_LONG)?;
            let data = run.child("Data").text().unwrap_or_default();
            for word in data
                .split([' ', '\t', '\n', '\r', ',', ';'])
                .filter(|w| !w.is_empty())
            {
                let sample = word
                    .parse::<i64>()
                    .map(|count| (count as f64 * scale) as f32);
                let sample = sample.ok().filter(|sample| sample.is_finite());
                self.samples_left = self.samples_left.checked_sub(1).ok_or(TOO_LONG)?;
                microvolts.push(sample.ok_or("its Data is not a series of integers")?);
            }
        }
        if let Some(duration_s) = axis.length_s(waveform.child("XValues").child("Duration"))
            && self
                .pad(&mut microvolts, (duration_s * rate_hz).round() as usize)
                .is_none()
        {
            self.warn(format!("A Duration is left out: {TOO_LONG}."));
        }
        Ok(Strip {
            start_s: axis.start_s,
            rate_hz,
            microvolts,
        })
    }

    /// Adds missing samples up to `length`, if the limit allows.
    fn pad(&mut self, microvolts: &mut Vec<f32>, length: usize) -> Option<()> {
        let missing = length.saturating_sub(microvolts.len());
        self.samples_left = self.samples_left.checked_sub(missing)?;
        microvolts.resize(microvolts.len() + missing, f32::NAN);
        Some(())
    }

    fn beats(&mut self, annotations: &Element, axis: Axis) -> Vec<Beat> {
        let mut beats = Vec::new();
        for point in annotations.children("PointNotation") {
            let symbol = point
                .child("PointLabel")
                .text()
                .and_then(|label| label.parse().ok());
            match (
                axis.time_s(point.child("XValue")),
                symbol.and_then(BeatType::from_symbol),
            ) {
                (Some(time_s), Some(kind)) => beats.push(Beat::new(time_s, kind)),
                _ => {
                    self.warn("A PointNotation that is not a beat with a time is left out.".into())
                }
            }
        }
        beats.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
        for notation in annotations.children("WaveNotation") {
            let qrs = axis.wave(notation.child("QRScomplex"));
            match qrs.and_then(|qrs| nearest(&mut beats, qrs.peak_s)) {
                Some(beat) => {
                    let (p, t) = (notation.child("Pwave"), notation.child("Twave"));
                    beat.waves = Waves {
                        p: axis.wave(p),
                        qrs,
                        t: axis.wave(t),
                    };
                }
                None => self.warn("A WaveNotation that belongs to no beat is left out.".into()),
            }
        }
        beats
    }
}

fn nearest(beats: &mut [Beat], time_s: f64) -> Option<&mut Beat> {
    let distance = |beat: &Beat| (beat.time_s - time_s).abs();
    let after = beats.partition_point(|beat| beat.time_s < time_s);
    beats[after.saturating_sub(1)..]
        .iter_mut()
        .take(2)
        .filter(|beat| distance(beat) <= SAME_BEAT_S)
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
}
