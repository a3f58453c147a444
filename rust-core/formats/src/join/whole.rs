//! Joins recordings that have been read from files of their own.

use std::{collections::HashSet, path::Path};

use super::{Instances, PARTS, Part, Sheet, Stretch, assemble};
use crate::{
    FileError, FileErrorKind, Recording, limits,
    spool::{Run, Spool},
};

impl Recording {
    /// Joins recordings of one patient, of any format and in any order, by their start times.
    /// Leads are matched by name. Time between parts is a gap, and where they overlap the earlier
    /// counts. Each part is dropped once it is read, so give an iterator that opens them.
    ///
    /// # Errors
    /// If the patients differ, a part lacks its date or time, or a lead's rates are more than 1 %
    /// apart. A lone part is returned as it is.
    pub fn join(
        parts: impl IntoIterator<Item = Result<Self, FileError>>,
    ) -> Result<Self, FileError> {
        let mut recordings = parts.into_iter().peekable();
        let Some(first) = recordings.next().transpose()? else {
            let message = "there is nothing to join; name at least one recording";
            let kind = FileErrorKind::Missing;
            return Err(FileError::new(kind, Path::new("."), message));
        };
        if recordings.peek().is_none() {
            return Ok(first);
        }
        let (path, hints) = (first.path().to_owned(), first.hints);
        let mut spool = Spool::new(&path);
        let (mut parts, mut files, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        let mut marks_left = limits::MARKS;
        for recording in [Ok(first)].into_iter().chain(recordings) {
            let mut recording = recording?;
            if parts.len() == PARTS {
                return Err(limits::exceeded(&path, PARTS, "parts"));
            }
            files.append(&mut recording.parts);
            warnings.append(&mut recording.warnings);
            parts.push(part(recording, &mut spool, &mut marks_left, &mut warnings)?);
        }
        let mut seen = HashSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));
        let zoned = |part: &Part| part.details.start.utc_offset.is_some();
        if parts.iter().any(zoned) && !parts.iter().all(zoned) {
            warnings.push("some parts give no time zone; all are taken to be in one".into());
        }
        let mut whole = assemble(&path, spool, parts, warnings)?;
        (whole.parts, whole.hints) = (files, hints);
        Ok(whole)
    }
}

fn part(
    recording: Recording,
    spool: &mut Spool,
    marks_left: &mut usize,
    warnings: &mut Vec<String>,
) -> Result<Part, FileError> {
    let path = recording.path();
    if recording.details.start.local().is_none() && !recording.leads().is_empty() {
        let message = "does not say on which day and at what time it starts, so it cannot be \
            joined to others; convert it by itself";
        return Err(FileError::new(FileErrorKind::Unsupported, path, message));
    }
    let (mut instances, mut stretches) = (Instances::default(), Vec::new());
    for (index, lead) in recording.leads().iter().enumerate() {
        let mut stretch = Stretch::new(lead.clone(), instances.next(&lead.name), 0.0);
        let mut reader = recording.read_scaled(index, 1.0)?;
        let mut at = 0;
        for block in &mut reader {
            let block = block?;
            stretch.add(spool, at, &block)?;
            at += block.len() as u64;
        }
        warnings.append(&mut reader.warnings);
        stretches.push(Some(stretch));
    }
    let mut sheets = Vec::new();
    for tier in &recording.tiers {
        let marks = tier.marks().take(*marks_left + 1);
        let marks = marks.collect::<Result<Vec<_>, _>>()?;
        *marks_left = (marks_left.checked_sub(marks.len()))
            .ok_or_else(|| limits::exceeded(path, limits::MARKS, "annotations"))?;
        sheets.push(Sheet {
            number: None,
            name: tier.name.clone(),
            author: tier.author.clone(),
            marks,
        });
    }
    Ok(Part {
        name: path.display().to_string(),
        details: recording.details,
        stretches,
        sheets,
    })
}

impl Stretch {
    /// A stretch with no samples yet.
    pub fn new(lead: crate::Lead, instance: usize, start_s: f64) -> Self {
        Self {
            lead,
            instance,
            start_s,
            runs: Vec::new(),
        }
    }

    /// Spools samples from number `first` on. Missing ones are left out, for other parts to fill.
    pub fn add(&mut self, spool: &mut Spool, first: u64, samples: &[f32]) -> Result<(), FileError> {
        let numbered = (first..).zip(samples);
        for (at, &sample) in numbered.filter(|(_, sample)| sample.is_finite()) {
            let place = spool.len(0);
            spool.push(0, sample.into())?;
            match self.runs.last_mut() {
                Some(run) if run.end() == at => run.values.end += 1,
                _ => self.runs.push(Run {
                    column: 0,
                    values: place..place + 1,
                    at,
                    factor: 1.0,
                    origin: 0.0,
                }),
            }
        }
        Ok(())
    }
}
