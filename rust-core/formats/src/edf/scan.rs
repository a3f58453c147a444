//! Goes through a file's annotations: once on opening, for its gaps and what it says of its
//! signals, and again whenever its marks are asked for.

use std::{collections::HashMap, sync::Arc};

use super::{
    annotation::{self, List},
    signal::{Cursor, Records, Stretch},
    wording::{self, Meaning},
};
use crate::{FileError, Mark, MarkKind, limits};

/// Times that are written to the millisecond are off by up to half of one.
const ROUNDING_S: f64 = 0.0006;

/// A file's annotation signals.
pub(super) struct Annotations {
    pub records: Arc<Records>,
    /// Each one's offset and length in a record. There is at least one.
    pub places: Vec<(u64, u64)>,
    /// The index of the lead with each label.
    pub labels: HashMap<String, usize>,
    /// Whether missing samples are told by their value, so that their annotations add nothing.
    pub samples_tell_gaps: bool,
    /// The first record's onset, which is time 0.
    pub first_onset_s: f64,
    /// Where the last record ends.
    pub end_s: f64,
}

/// What is found in a record.
pub(super) enum Found {
    Malformed,
    Mark(Mark),
    /// Anything but a mark, with its time and lead.
    Other(Meaning, f64, Option<usize>),
}

impl Annotations {
    /// Tells `take` each record's onset as it is written, if it has one.
    pub fn visit_onsets(
        &self,
        mut take: impl FnMut(Option<f64>) -> Result<(), FileError>,
    ) -> Result<(), FileError> {
        let mut cursor = Cursor::new(&self.records)?;
        let (offset, length) = self.places[0];
        for record in 0..self.records.count {
            let first = annotation::parse(cursor.read(record, offset, length)?).next();
            let is_own = |list: &List| list.texts.first().is_none_or(String::is_empty);
            take(first.flatten().filter(is_own).map(|list| list.onset_s))?;
        }
        Ok(())
    }

    /// Tells `take` of all else that the records hold.
    pub fn visit(&self, mut take: impl FnMut(Found)) -> Result<(), FileError> {
        let mut cursor = Cursor::new(&self.records)?;
        let mut count = 0;
        for record in 0..self.records.count {
            for &(offset, length) in &self.places {
                for list in annotation::parse(cursor.read(record, offset, length)?) {
                    let found = list.map_or_else(|| vec![Found::Malformed], |l| self.interpret(&l));
                    count += found.len();
                    if count > limits::MARKS {
                        let path = &self.records.path;
                        return Err(limits::exceeded(path, limits::MARKS, "annotations"));
                    }
                    found.into_iter().for_each(&mut take);
                }
            }
        }
        Ok(())
    }

    fn interpret(&self, list: &List) -> Vec<Found> {
        let start_s = list.onset_s - self.first_onset_s;
        let end_s = list.duration_s.map(|duration_s| start_s + duration_s);
        let ends_file = end_s.is_some_and(|end_s| end_s >= self.end_s - ROUNDING_S);
        let mut found = Vec::new();
        for text in list.texts.iter().filter(|text| !text.is_empty()) {
            let (text, lead) = wording::unbind(text, &self.labels);
            let mark = |kind| Mark {
                end_s,
                lead,
                ..Mark::new(kind, start_s)
            };
            let note = || Found::Mark(mark(MarkKind::Note(text.to_owned())));
            match (Meaning::of(text), found.last_mut()) {
                (Meaning::Mark(kind), _) => found.push(Found::Mark(mark(kind))),
                (Meaning::Peak(after_s), Some(Found::Mark(mark))) => {
                    mark.peak_s = Some(start_s + after_s);
                }
                (Meaning::Comment(text), Some(Found::Mark(mark))) if mark.comment.is_none() => {
                    mark.comment = Some(text);
                }
                (Meaning::Missing, _) if self.samples_tell_gaps => {}
                (Meaning::Peak(_) | Meaning::Comment(_) | Meaning::Missing, _) => {
                    found.push(note());
                }
                (Meaning::Padding, _) if !ends_file => found.push(note()),
                (other, _) => found.push(Found::Other(other, start_s, lead)),
            }
        }
        found
    }

    /// All marks. A file may store them in any order, so they are held to be sorted.
    pub fn marks(&self) -> Result<Vec<Mark>, FileError> {
        let mut marks = Vec::new();
        self.visit(|found| {
            if let Found::Mark(mark) = found {
                marks.push(mark);
            }
        })?;
        marks.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        Ok(marks)
    }
}

/// Puts records in their places by their onsets.
pub(super) struct Timeline {
    record_s: f64,
    tolerance_s: f64,
    may_have_gaps: bool,
    pub stretches: Vec<Stretch>,
    /// The first record, counted from 1, that was not put where its onset says.
    pub first_moved: Option<u64>,
}

impl Timeline {
    pub fn new(record_s: f64, most_per_record: u64, may_have_gaps: bool) -> Self {
        Self {
            record_s,
            tolerance_s: (record_s / most_per_record.max(1) as f64 / 2.0).max(ROUNDING_S),
            may_have_gaps,
            stretches: Vec::new(),
            first_moved: None,
        }
    }

    /// Adds the next record. The error says what is wrong with it.
    pub fn add(&mut self, start_s: Option<f64>) -> Result<(), String> {
        let last = self.stretches.last();
        let record = last.map_or(0, |last| last.first_record + last.records);
        let mut skipped = last.map_or(0.0, |last| last.skipped);
        let late_s = start_s.map(|s| s - (record as f64 + skipped) * self.record_s);
        let fault = |what| format!("record {} {what}; export the file again", record + 1);
        match late_s {
            None if self.may_have_gaps => {
                return Err(fault("does not say when it starts, as it must in EDF+D"));
            }
            None => {}
            Some(late_s) if late_s.abs() <= self.tolerance_s => {}
            Some(late_s) if self.may_have_gaps && late_s > 0.0 => skipped += late_s / self.record_s,
            Some(late_s) if self.may_have_gaps && late_s < -self.record_s / 2.0 => {
                return Err(fault("starts before the one before it has ended"));
            }
            Some(_) => self.first_moved = self.first_moved.or(Some(record + 1)),
        }
        match self.stretches.last_mut() {
            Some(last) if last.skipped == skipped => last.records += 1,
            _ => self.stretches.push(Stretch {
                first_record: record,
                records: 1,
                skipped,
            }),
        }
        Ok(())
    }
}
