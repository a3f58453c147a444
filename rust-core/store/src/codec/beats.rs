//! Compact beats: every field is a whole number, coded as its change since the beat before.

use sinode_ecg::{Beat, BeatType, Wave};

use super::rice::{Reader, Scale, Writer};

const FORMAT: u8 = 1;

/// The series of each field, in the order in which they are written.
#[derive(Default)]
struct Fields {
    kind: Series,
    /// One bit each for the RR interval, the ST level and the P, QRS and T waves.
    present: Series,
    interval_ms: Series,
    confidence_percent: Series,
    rr_over_interval_ms: Series,
    st_microvolts: Series,
    /// Onset, peak and end of each wave, counted from the beat's time.
    waves_ms: [[Series; 3]; 3],
}

#[derive(Default)]
struct Series {
    last: i64,
    scale: Scale,
}

impl Series {
    fn write(&mut self, writer: &mut Writer, value: i64) {
        writer.residual(&mut self.scale, value.wrapping_sub(self.last));
        self.last = value;
    }

    fn read(&mut self, reader: &mut Reader<'_>) -> Option<i64> {
        self.last = self.last.wrapping_add(reader.residual(&mut self.scale)?);
        Some(self.last)
    }
}

/// A time as it will be read back.
pub(crate) fn rounded_s(time_s: f64) -> f64 {
    seconds(milliseconds(time_s))
}

/// Rounds, within limits that no sum of a few can overflow.
fn milliseconds(time_s: f64) -> i64 {
    (time_s * 1e3).round().clamp(-1e15, 1e15) as i64
}

fn seconds(time_ms: i64) -> f64 {
    time_ms as f64 / 1e3
}

pub(crate) fn encode(beats: &[Beat]) -> Vec<u8> {
    let mut writer = Writer::new(FORMAT);
    let out = &mut writer;
    let mut fields = Fields::default();
    let mut last_ms = beats.first().map_or(0, |beat| milliseconds(beat.time_s));
    out.number(beats.len() as u64);
    out.number(last_ms.cast_unsigned());
    for beat in beats {
        let time_ms = milliseconds(beat.time_s);
        let interval_ms = time_ms - std::mem::replace(&mut last_ms, time_ms);
        let waves = [beat.waves.p, beat.waves.qrs, beat.waves.t];
        let present = [beat.rr_s.is_some(), beat.st_microvolts.is_some()].into_iter();
        let present = present.chain(waves.map(|wave| wave.is_some())).rev();
        let present = present.fold(0, |bits, is| bits << 1 | i64::from(is));
        let confidence = (beat.confidence * 100.0).round() as i64;

        fields.kind.write(out, u32::from(beat.kind.symbol()).into());
        fields.present.write(out, present);
        fields.interval_ms.write(out, interval_ms);
        fields.confidence_percent.write(out, confidence);
        if let Some(rr_s) = beat.rr_s {
            let over_ms = milliseconds(rr_s) - interval_ms;
            fields.rr_over_interval_ms.write(out, over_ms);
        }
        if let Some(level) = beat.st_microvolts {
            fields.st_microvolts.write(out, level.round() as i64);
        }
        for (wave, series) in waves.iter().zip(&mut fields.waves_ms) {
            let Some(wave) = wave else { continue };
            for (mark_s, series) in [wave.onset_s, wave.peak_s, wave.end_s].iter().zip(series) {
                series.write(out, milliseconds(*mark_s) - time_ms);
            }
        }
    }
    writer.finish()
}

pub(crate) fn decode(block: &[u8]) -> Option<Vec<Beat>> {
    let (FORMAT, mut reader) = Reader::new(block)? else {
        return None;
    };
    let input = &mut reader;
    let mut fields = Fields::default();
    let count = input.number()?;
    let mut time_ms = input.number()?.cast_signed();
    let mut beats = Vec::new();
    for _ in 0..count {
        let symbol = char::from_u32(fields.kind.read(input)?.try_into().ok()?)?;
        let present = fields.present.read(input)?;
        let has = |field: usize| present >> field & 1 == 1;
        let interval_ms = fields.interval_ms.read(input)?;
        time_ms = time_ms.checked_add(interval_ms)?;

        let mut beat = Beat::new(seconds(time_ms), BeatType::from_symbol(symbol)?);
        beat.confidence = fields.confidence_percent.read(input)? as f32 / 100.0;
        if has(0) {
            let over_ms = fields.rr_over_interval_ms.read(input)?;
            beat.rr_s = Some(seconds(interval_ms.checked_add(over_ms)?));
        }
        if has(1) {
            beat.st_microvolts = Some(fields.st_microvolts.read(input)? as f32);
        }
        let waves = [&mut beat.waves.p, &mut beat.waves.qrs, &mut beat.waves.t];
        for (index, (wave, [onset, peak, end])) in
            waves.into_iter().zip(&mut fields.waves_ms).enumerate()
        {
            let mut mark_s =
                |series: &mut Series| Some(seconds(time_ms.checked_add(series.read(input)?)?));
            if has(2 + index) {
                *wave = Some(Wave {
                    onset_s: mark_s(onset)?,
                    peak_s: mark_s(peak)?,
                    end_s: mark_s(end)?,
                });
            }
        }
        beats.push(beat);
    }
    Some(beats)
}

#[cfg(test)]
mod tests {
    use proptest::{option, prelude::*, test_runner::RngSeed};
    use sinode_ecg::Waves;

    use super::*;

    prop_compose! {
        fn any_beat()(
            time_ms in 0..2_000_000_000_i64,
            kind in prop::sample::select(BeatType::ALL),
            percent in 0..=100_u8,
            rr_ms in option::of(100..9000_i64),
            st in option::of(-900..900_i16),
            marks in prop::array::uniform3(option::of(prop::array::uniform3(-400..700_i64))),
        ) -> Beat {
            let [p, qrs, t] = marks.map(|wave| wave.map(|marks| {
                let [onset_s, peak_s, end_s] = marks.map(|mark| seconds(time_ms + mark));
                Wave { onset_s, peak_s, end_s }
            }));
            let mut beat = Beat::new(seconds(time_ms), kind);
            beat.confidence = f32::from(percent) / 100.0;
            beat.rr_s = rr_ms.map(seconds);
            beat.st_microvolts = st.map(f32::from);
            beat.waves = Waves { p, qrs, t };
            beat
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn every_field_of_every_beat_comes_back(beats in prop::collection::vec(any_beat(), 0..12)) {
            prop_assert_eq!(decode(&encode(&beats)), Some(beats));
        }
    }
}
