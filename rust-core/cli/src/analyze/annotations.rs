//! `NAME.beats` and `NAME.waves` in the making. The beats go to temporary files as they come, so
//! that memory does not grow with their number.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use sinode_ecg::Beat;
use sinode_formats::wfdb::{self, Annotation, Annotations, Findings};
use tempfile::SpooledTempFile;

/// The annotations of a few hours never touch the disk.
const IN_MEMORY_BYTES: usize = 1 << 18;
/// How many beats are held before their waves are put away.
const BATCH: usize = 1024;
/// Waves further apart than this cannot cut each other short.
const WAVE_REACH_S: f64 = 10.0;
/// What ends an annotation file.
const END: [u8; 2] = [0, 0];

pub struct Annotator {
    lead: Findings<'static>,
    stated_rate_hz: Option<f64>,
    /// Normal rhythm begins here.
    first_beat: Option<Beat>,
    /// Each beat's sample and symbol. The rhythms that go between them are final only at the end.
    beats: BufWriter<SpooledTempFile>,
    beat_count: u64,
    recent: Vec<Beat>,
    waves: Encoded,
    /// The waves that peak before this sample are in `waves`.
    waves_until: i64,
}

impl Annotator {
    /// WFDB's tools assume the record's rate, `base_rate_hz`, unless the file names another.
    pub fn new(rate_hz: f64, sample_count: u64, base_rate_hz: f64) -> Self {
        let stated_rate_hz = (rate_hz != base_rate_hz).then_some(rate_hz);
        Self {
            lead: Findings {
                rate_hz,
                sample_count,
                beats: &[],
                episodes: &[],
                noisy: &[],
                unreadable: &[],
            },
            stated_rate_hz,
            first_beat: None,
            beats: BufWriter::new(SpooledTempFile::new(IN_MEMORY_BYTES)),
            beat_count: 0,
            recent: Vec::new(),
            waves: Encoded::new(stated_rate_hz),
            waves_until: 0,
        }
    }

    fn sample(&self, time_s: f64) -> i64 {
        let last = self.lead.sample_count.saturating_sub(1) as i64;
        ((time_s * self.lead.rate_hz).round() as i64).clamp(0, last)
    }

    /// Takes the next beats, in order.
    pub fn add(&mut self, beats: &[Beat]) -> io::Result<()> {
        for &beat in beats {
            self.first_beat = self.first_beat.or(beat.kind.aami_class().map(|_| beat));
            let sample = self.sample(beat.time_s);
            self.beats.write_all(&sample.to_le_bytes())?;
            self.beats.write_all(&[beat.kind.symbol() as u8])?;
            self.beat_count += 1;
            self.recent.push(beat);
            if self.recent.len() >= BATCH {
                let settled_s = beat.time_s - WAVE_REACH_S;
                self.put_waves_away(self.sample(settled_s))?;
                self.recent.retain(|b| b.time_s > settled_s - WAVE_REACH_S);
            }
        }
        Ok(())
    }

    fn put_waves_away(&mut self, until: i64) -> io::Result<()> {
        let beats = &self.recent;
        let marks = wfdb::wave_annotations(&Findings { beats, ..self.lead });
        let due = self.waves_until..until;
        let waves = marks.as_chunks().0.iter();
        let waves = waves.filter(|[_, peak, _]| due.contains(&peak.sample));
        self.waves_until = until;
        self.waves.append(waves.flatten().cloned().collect())
    }

    /// The contents of `NAME.beats` and `NAME.waves`. `events` needs no beats.
    pub fn finish(mut self, events: Findings) -> io::Result<[SpooledTempFile; 2]> {
        self.put_waves_away(i64::MAX)?;
        let beats = self.first_beat.as_slice();
        let changes = wfdb::beat_annotations(&Findings { beats, ..events }).into_iter();
        let changes = changes.filter(|mark| matches!(mark.symbol(), Some('+' | '[' | ']' | '~')));
        let mut changes = changes.peekable();

        let mut spooled = self.beats.into_inner().map_err(|e| e.into_error())?;
        spooled.rewind()?;
        let mut spooled = BufReader::new(spooled);
        let (mut file, mut batch) = (Encoded::new(self.stated_rate_hz), Vec::new());
        for _ in 0..self.beat_count {
            let mut bytes = [0; 9];
            spooled.read_exact(&mut bytes)?;
            let [sample @ .., symbol] = bytes;
            let sample = i64::from_le_bytes(sample);
            while let Some(change) = changes.next_if(|change| change.sample <= sample) {
                batch.push(change);
            }
            batch.extend(Annotation::new(sample, symbol.into()));
            if batch.len() >= BATCH {
                file.append(std::mem::take(&mut batch))?;
            }
        }
        batch.extend(changes);
        file.append(batch)?;
        Ok([file.finish()?, self.waves.finish()?])
    }
}

/// An annotation file that is written piece by piece.
struct Encoded {
    file: SpooledTempFile,
    /// Stated before the first piece.
    rate_hz: Option<f64>,
    last_sample: i64,
}

impl Encoded {
    fn new(rate_hz: Option<f64>) -> Self {
        Self {
            file: SpooledTempFile::new(IN_MEMORY_BYTES),
            rate_hz,
            last_sample: 0,
        }
    }

    fn append(&mut self, mut list: Vec<Annotation>) -> io::Result<()> {
        // The file holds steps in time, so a piece is a file that starts at the one before.
        let origin = self.last_sample;
        for annotation in &mut list {
            self.last_sample = annotation.sample;
            annotation.sample -= origin;
        }
        let rate_hz = self.rate_hz.take();
        let bytes = Annotations { rate_hz, list }.to_bytes();
        self.file.write_all(&bytes[..bytes.len() - END.len()])
    }

    fn finish(mut self) -> io::Result<SpooledTempFile> {
        self.file.write_all(&END)?;
        self.file.rewind()?;
        Ok(self.file)
    }
}

#[cfg(test)]
mod tests {
    use sinode_ecg::{BeatType, Span, Wave};

    use super::*;

    #[test]
    fn many_batches_give_the_same_files_as_all_beats_at_once() {
        let beats = Vec::from_iter((0..3500).map(|number| {
            let mut beat = Beat::new(1.0 + f64::from(number) * 0.5, BeatType::Normal);
            let wave = |from_s: f64, to_s: f64| Wave {
                onset_s: beat.time_s + from_s,
                peak_s: beat.time_s + (from_s + to_s) / 2.0,
                end_s: beat.time_s + to_s,
            };
            // Each T wave runs into the next P wave.
            let (p, qrs, t) = (wave(-0.2, -0.1), wave(-0.04, 0.04), wave(0.1, 0.33));
            (beat.waves.p, beat.waves.qrs, beat.waves.t) = (Some(p), Some(qrs), Some(t));
            beat
        }));
        let mut annotator = Annotator::new(250.0, 500_000, 125.0);
        let unreadable = [(600.0, 610.0), (1800.0, 1900.0)];
        let findings = Findings {
            beats: &beats,
            unreadable: &unreadable.map(|(start_s, end_s)| Span { start_s, end_s }),
            ..annotator.lead
        };
        beats.chunks(3).for_each(|b| annotator.add(b).unwrap());
        let whole = [wfdb::beat_annotations, wfdb::wave_annotations].map(|all| all(&findings));
        for (mut file, list) in annotator.finish(findings).unwrap().into_iter().zip(whole) {
            let (mut bytes, rate_hz) = (Vec::new(), Some(250.0));
            file.read_to_end(&mut bytes).unwrap();
            assert!(bytes == Annotations { rate_hz, list }.to_bytes());
        }
    }
}
