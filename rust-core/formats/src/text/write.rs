//! Writes a plain table: a header, then a row for each moment, with its time, samples and marks.

use std::{io::Write, iter::Peekable};

use super::annotation;
use crate::{
    FileError, Mark, MarkKind, Marks, Recording,
    files::quote,
    output::{Failure, Output},
    samples::BLOCK,
    track::Track,
};

pub(super) fn write(
    recording: &Recording,
    tracks: &[Track],
    output: &mut Output,
) -> Result<(), Failure> {
    let tracks = at_one_rate(tracks, output);
    let rate_hz = tracks[0].lead.rate_hz;
    let rows = tracks
        .iter()
        .map(|t| t.lead.sample_count)
        .max()
        .unwrap_or(0);
    if tracks.iter().any(|track| track.lead.sample_count != rows) {
        output.warn("the shorter leads are filled up with missing samples");
    }
    if rows == 1 {
        output.leave_out("the rate of a single sample");
    }
    let mut tiers = Tiers::new(recording, output);
    let has_marks = !tiers.0.is_empty();
    let mut file = output.create(output.path)?;
    file.write_all(header(&tracks, has_marks, output).as_bytes())?;

    let time_decimals = decimals(1.0 / rate_hz, (rate_hz.log10().ceil() as i32 + 3).max(6));
    let sample_decimals = tracks.iter().map(|track| match track.is_voltage() {
        true => decimals(track.step, 2),
        false => decimals(track.step, 3 - track.step.log10().floor() as i32),
    });
    let sample_decimals: Vec<_> = sample_decimals.collect();
    let readers = tracks.iter().map(|track| track.reader());
    let mut readers = readers.collect::<Result<Vec<_>, _>>()?;
    let (mut line, mut marks) = (Vec::new(), String::new());
    for start in (0..rows).step_by(BLOCK) {
        let numbers = start..rows.min(start + BLOCK as u64);
        let blocks = readers
            .iter_mut()
            .map(|reader| reader.read(numbers.clone()));
        let blocks = blocks.collect::<Result<Vec<_>, _>>()?;
        for (index, row) in numbers.enumerate() {
            let row_s = row as f64 / rate_hz;
            line.clear();
            match row {
                // In full, so that the rate can be had back exactly.
                1 => write!(line, "{row_s}")?,
                _ => push_number(&mut line, row_s, time_decimals),
            }
            for (block, &decimals) in blocks.iter().zip(&sample_decimals) {
                line.push(b',');
                if !block[index].is_nan() {
                    push_number(&mut line, f64::from(block[index]), decimals);
                }
            }
            if has_marks {
                line.push(b',');
                marks.clear();
                let until = row as f64 + if row + 1 == rows { 1.001 } else { 0.5 };
                while let Some(mark) = tiers.next_before(until / rate_hz)? {
                    if name_losses(&mark, rate_hz, output) {
                        annotation::append(&mut marks, &mark, row_s);
                    }
                }
                if !marks.is_empty() {
                    line.extend_from_slice(annotation::cell(&marks).as_bytes());
                }
            }
            line.push(b'\n');
            file.write_all(&line)?;
        }
    }
    if tiers.next_before(f64::INFINITY)?.is_some() {
        output.leave_out("annotations outside the signal");
    }
    Ok(file.flush()?)
}

/// The tracks that share the rate of the first voltage. There is at least one.
fn at_one_rate<'a, 'b>(tracks: &'a [Track<'b>], output: &mut Output) -> Vec<&'a Track<'b>> {
    let main = tracks
        .iter()
        .min_by_key(|t| (t.lead.sample_count == 0, !t.is_voltage()));
    let rate_hz = main.map(|track| track.lead.rate_hz);
    let (kept, others): (Vec<_>, _) = tracks.iter().partition(|t| Some(t.lead.rate_hz) == rate_hz);
    for Track { lead, .. } in others {
        let name = quote(&lead.name);
        output.leave_out(format!(
            "lead {name}, which has another rate ({} Hz)",
            lead.rate_hz
        ));
    }
    kept
}

fn header(tracks: &[&Track], has_marks: bool, output: &mut Output) -> String {
    let mut cells = vec!["time [s]".to_owned()];
    for track in tracks {
        let plain = |text: &str| text.replace(char::is_control, " ").trim().to_owned();
        let (name, unit) = (
            plain(&track.lead.name),
            plain(track.unit).replace(" [", "["),
        );
        if name != track.lead.name || name.is_empty() || unit != track.unit {
            let name = quote(&track.lead.name);
            output.warn(format!(
                "the name or unit of lead {name} is changed to fit a header"
            ));
        }
        cells.push(annotation::cell(&format!("{name} [{unit}]")));
    }
    cells.extend(has_marks.then(|| "annotation".to_owned()));
    cells.join(",") + "\n"
}

/// Names what a cell cannot hold of a mark, and tells whether it can hold the mark at all.
fn name_losses(mark: &Mark, rate_hz: f64, output: &mut Output) -> bool {
    let is_early = mark.start_s * rate_hz < -0.5;
    let is_bracketed =
        matches!(&mark.kind, MarkKind::Rhythm(code) if code.contains(')') || code.is_empty());
    let losses = [
        (mark.comment.is_some(), "the annotations' comments"),
        (mark.peak_s.is_some(), "the waves' peaks"),
        (mark.lead.is_some(), "the annotations' leads"),
        (is_early, "annotations outside the signal"),
        (is_bracketed, "some rhythms, other than as notes"),
    ];
    for (_, what) in losses.into_iter().filter(|&(is_lost, _)| is_lost) {
        output.leave_out(what);
    }
    !is_early
}

/// The marks of all tiers that have any, merged by time.
struct Tiers(Vec<Peekable<Marks>>);

impl Tiers {
    fn new(recording: &Recording, output: &mut Output) -> Self {
        let mut tiers = Vec::new();
        for tier in &recording.tiers {
            let mut marks = tier.marks().peekable();
            if marks.peek().is_some() {
                if tier.name.is_some() || !tiers.is_empty() {
                    output.leave_out("the annotations' tiers");
                }
                if tier.author.is_some() {
                    output.leave_out("the annotations' authors");
                }
                tiers.push(marks);
            }
        }
        Self(tiers)
    }

    fn next_before(&mut self, time_s: f64) -> Result<Option<Mark>, FileError> {
        let is_due = |mark: &Result<Mark, _>| !mark.as_ref().is_ok_and(|m| m.start_s >= time_s);
        self.0
            .iter_mut()
            .find_map(|marks| marks.next_if(is_due))
            .transpose()
    }
}

/// The fewest decimals that hold multiples of `step`, or else `most`.
fn decimals(step: f64, most: i32) -> i32 {
    let is_enough = |&decimals: &i32| {
        let scaled = step * 10_f64.powi(decimals);
        (scaled - scaled.round()).abs() <= scaled * 1e-14
    };
    (0..most).find(is_enough).unwrap_or(most.max(0))
}

fn push_number(line: &mut Vec<u8>, value: f64, decimals: i32) {
    let scaled = (value * 10_f64.powi(decimals)).round();
    if !(0.0..1e18).contains(&scaled.abs()) {
        let _ = write!(line, "{value:e}");
        return;
    }
    line.extend((scaled < 0.0).then_some(b'-'));
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(scaled.abs() as u64).as_bytes();
    let decimals = decimals as usize;
    line.extend((digits.len()..=decimals).map(|_| b'0'));
    line.extend_from_slice(digits);
    if decimals > 0 {
        line.insert(line.len() - decimals, b'.');
    }
}
