//! A lead as a writer sees it: voltages in microvolts, with their range and gaps known beforehand.

use std::ops::Range;

use crate::{FileError, Lead, LeadReader, Recording, Unit, output::Progress};

/// Steps finer than this are noise, and not worth their digits.
const FINEST_STEP_UV: f64 = 0.25;
/// More would overflow the whole numbers that samples are written as.
const MOST_STEPS: f64 = 1e15;

pub(crate) struct Track<'a> {
    recording: &'a Recording,
    progress: &'a Progress<'a>,
    /// Its index among the recording's leads, as marks and measurements name it.
    pub index: usize,
    pub lead: &'a Lead,
    /// `uV` for any voltage, and else the lead's own unit. The values below are in it.
    pub unit: &'a str,
    scale: f64,
    /// The range of its samples; both 0 if it has none.
    pub least: f64,
    pub most: f64,
    /// Whole multiples of this keep it exactly, or else to half a microvolt.
    pub step: f64,
    /// The step of the file that it came from, counted from `least`.
    pub source_step: Option<f64>,
    /// The stretches in which no sample is missing, in order.
    pub runs: Vec<Range<u64>>,
}

impl<'a> Track<'a> {
    /// Reads a lead once, for its range and gaps.
    pub fn survey(
        recording: &'a Recording,
        index: usize,
        progress: &'a Progress<'a>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, FileError> {
        let lead = &recording.leads()[index];
        let hinted = recording.hints.unit.filter(|_| lead.lacks_unit());
        let voltage = lead.unit.parse::<Unit>().ok().or(hinted);
        let scale = voltage.map_or(1.0, Unit::microvolts);
        let source_step = lead.step.map(|step| (step * scale).abs());
        let source_step = source_step.filter(|step| step.is_normal());
        let mut kept_step = source_step.filter(|&step| voltage.is_none() || step >= FINEST_STEP_UV);
        let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
        let mut runs: Vec<Range<u64>> = Vec::new();
        let mut number = 0;
        let mut reader = recording.read_scaled(index, scale)?;
        for block in &mut reader {
            let block = block?;
            progress.advance(block.len())?;
            for stretch in block.split(|sample| sample.is_nan()) {
                let end = number + stretch.len() as u64;
                match runs.last_mut() {
                    Some(run) if run.end == number => run.end = end,
                    _ => runs.extend((end > number).then_some(number..end)),
                }
                number = end + 1;
                for sample in stretch.iter().map(|&sample| f64::from(sample)) {
                    (least, most) = (least.min(sample), most.max(sample));
                    kept_step = kept_step.filter(|&step| is_multiple(sample, step));
                }
            }
            number -= 1;
        }
        warnings.append(&mut reader.warnings);
        if runs.is_empty() {
            (least, most) = (0.0, 0.0);
        }
        let peak = least.abs().max(most.abs());
        // Six or seven digits are all that a sample has.
        let digit = 10_f64.powi(peak.max(1e-20).log10().ceil() as i32 - 6);
        let own_step = voltage.map_or(digit, |_| 1.0);
        let step = kept_step.unwrap_or(own_step);

        Ok(Self {
            recording,
            progress,
            index,
            lead,
            unit: voltage.map_or(&lead.unit, |_| "uV"),
            scale,
            least,
            most,
            step: if peak / step < MOST_STEPS {
                step
            } else {
                digit
            },
            source_step,
            runs,
        })
    }

    pub fn is_voltage(&self) -> bool {
        self.unit == "uV"
    }

    /// A sample that is not missing, as a whole number of steps.
    pub fn steps(&self, sample: f32) -> i64 {
        (f64::from(sample) / self.step).round() as i64
    }

    /// Starts a pass over its samples.
    pub fn reader(&self) -> Result<TrackReader<'a>, FileError> {
        Ok(TrackReader {
            reader: self.recording.read_scaled(self.index, self.scale)?,
            progress: self.progress,
            held: Vec::new(),
            held_from: 0,
        })
    }
}

/// To within the rounding of an `f32`.
fn is_multiple(sample: f64, step: f64) -> bool {
    let error = (sample - (sample / step).round_ties_even() * step).abs();
    error <= sample.abs() * f64::from(f32::EPSILON)
}

/// One pass over a track, which may skip ahead.
pub(crate) struct TrackReader<'a> {
    reader: LeadReader,
    progress: &'a Progress<'a>,
    held: Vec<f32>,
    held_from: u64,
}

impl TrackReader<'_> {
    /// The samples with these numbers, NaN past the lead's end. No call starts before the last did.
    pub fn read(&mut self, numbers: Range<u64>) -> Result<&[f32], FileError> {
        while self.held_from + (self.held.len() as u64) < numbers.end {
            let passed = (numbers.start - self.held_from).min(self.held.len() as u64);
            self.held.drain(..passed as usize);
            self.held_from += passed;
            let Some(block) = self.reader.next().transpose()? else {
                self.held_from = numbers.start;
                self.held
                    .resize((numbers.end - numbers.start) as usize, f32::NAN);
                break;
            };
            self.progress.advance(block.len())?;
            self.held.extend(block);
        }
        Ok(&self.held
            [(numbers.start - self.held_from) as usize..(numbers.end - self.held_from) as usize])
    }
}
