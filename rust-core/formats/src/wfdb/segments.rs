//! A record as a row of segments and gaps. An ordinary record is its own single segment.

use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    header::{self, Header},
    record::header_named,
    signal::{SignalReader, file_path},
};
use crate::{FileError, FileErrorKind, Recording, Unit, files::quote};

/// The format of a signal that has no samples.
const NULL_FORMAT: u16 = 0;

struct Segment {
    path: PathBuf,
    header: Header,
    /// For a lead of the record: the index of its signal here, and the factor to the lead's unit.
    signals: HashMap<usize, (usize, f64)>,
}

#[derive(Clone)]
enum Stretch {
    Gap,
    Stored(Arc<Segment>),
    /// Its header is missing, which is told when a lead is read.
    Absent(PathBuf),
}

pub(super) struct Segments {
    /// The header that says which leads there are.
    layout: Arc<Segment>,
    /// Each segment once, however often it is used.
    distinct: Vec<Arc<Segment>>,
    row: Vec<(Stretch, u64)>,
    /// Each lead's frames, where they come from the sizes of files; `None` if its file is unreadable.
    found_frames: Option<Vec<Option<u64>>>,
    frames: u64,
}

impl Segments {
    /// Reads the segments' headers, and tells `recording` of the files and of doubts.
    pub fn open(
        path: &Path,
        header: Header,
        rate_hz: f64,
        recording: &mut Recording,
    ) -> Result<Self, FileError> {
        let segments = match header.segments.is_empty() {
            true => Self::single(path, header, &mut recording.warnings),
            false => Self::listed(path, &header, rate_hz, &mut recording.warnings)?,
        };
        let mut files = HashSet::from([segments.layout.path.clone()]);
        for segment in &segments.distinct {
            let signals = segment.header.signals.iter();
            files.extend(signals.flat_map(|signal| file_path(&signal.file, &segment.path)));
            files.insert(segment.path.clone());
        }
        let mut files: Vec<_> = files.into_iter().filter(|file| file != path).collect();
        files.sort();
        recording.parts.append(&mut files);
        Ok(segments)
    }

    fn single(path: &Path, header: Header, warnings: &mut Vec<String>) -> Self {
        let found = |(index, signal): (usize, &header::Signal)| {
            let reader = SignalReader::open(path, &header, index, None, 1.0).ok()?;
            Some(reader.count() / u64::from(signal.samples_per_frame))
        };
        let found_frames: Option<Vec<_>> = match header.frames {
            Some(_) => None,
            None => Some(header.signals.iter().enumerate().map(found).collect()),
        };
        let mut lengths = found_frames.iter().flatten().zip(&header.signals);
        if let Some((_, signal)) = lengths.find(|(n, s)| n.is_none() && s.format != NULL_FORMAT) {
            warnings.push(format!(
                "the signal file {} cannot be read, and the header does not give its length",
                quote(&signal.file)
            ));
        }
        let longest = found_frames.iter().flatten().flatten().max().copied();
        let frames = header.frames.or(longest).unwrap_or(0);
        let segment = Arc::new(Segment::own_layout(path, header));
        Self {
            layout: Arc::clone(&segment),
            distinct: vec![Arc::clone(&segment)],
            row: vec![(Stretch::Stored(segment), frames)],
            found_frames,
            frames,
        }
    }

    fn listed(
        path: &Path,
        master: &Header,
        rate_hz: f64,
        warnings: &mut Vec<String>,
    ) -> Result<Self, FileError> {
        // A first segment of no length only lists the signals, and the others hold some of them.
        let is_variable = master.segments[0].1 == 0;
        let mut names = master.segments.iter().map(|(name, _)| name.as_str());
        let first = names.find(|&name| name != "~").ok_or_else(|| {
            FileError::malformed(path, "lists only gaps; give a record with samples")
        })?;
        let first = file_path(first, path)?;
        let first = header_named(&first).ok_or_else(|| absent(&first))?;
        let layout = Arc::new(Segment::own_layout(&first, header::read(&first)?));
        if layout.header.signals.len() != master.signal_count {
            return Err(differs(&first, "number of signals"));
        }
        let mut known = HashMap::from([("~", Stretch::Gap)]);
        let (mut row, mut distinct, mut total) = (Vec::new(), Vec::new(), 0_u64);
        for (name, frames) in master.segments.iter().filter(|(_, frames)| *frames > 0) {
            if !known.contains_key(name.as_str()) {
                let record = file_path(name, path)?;
                let stretch = match header_named(&record) {
                    Some(path) => {
                        let segment = Arc::new(layout.member(path, is_variable, rate_hz)?);
                        distinct.push(Arc::clone(&segment));
                        Stretch::Stored(segment)
                    }
                    None => Stretch::Absent(record),
                };
                known.insert(name, stretch);
            }
            let stretch = known[name.as_str()].clone();
            if let Stretch::Stored(segment) = &stretch
                && segment.header.frames.is_some_and(|own| own != *frames)
            {
                return Err(differs(&segment.path, "length"));
            }
            row.push((stretch, *frames));
            total = total.saturating_add(*frames);
        }
        if let Some(stated) = master.frames.filter(|&stated| stated != total) {
            warnings.push(format!(
                "the header says {stated} samples a signal, but its segments hold {total}, \
                which are read"
            ));
        }
        Ok(Self {
            layout,
            distinct,
            row,
            found_frames: None,
            frames: total,
        })
    }

    /// The comments in the segments' own headers, each once.
    pub fn comments(&self) -> impl Iterator<Item = &str> {
        let mut seen = HashSet::new();
        let segments = std::iter::once(&self.layout).chain(&self.distinct);
        let comments = segments.flat_map(|segment| &segment.header.comments);
        comments
            .map(String::as_str)
            .filter(move |&comment| !comment.is_empty() && seen.insert(comment))
    }

    pub fn signals(&self) -> &[header::Signal] {
        &self.layout.header.signals
    }

    pub fn sample_count(&self, lead: usize) -> u64 {
        self.samples(lead, self.frames)
    }

    /// The step of a lead, if all its segments have the same.
    pub fn step(&self, lead: usize) -> Option<f64> {
        let mut steps = self.distinct.iter().filter_map(|segment| {
            let &(index, factor) = segment.signals.get(&lead)?;
            Some(factor / segment.header.signals[index].gain.abs())
        });
        let first = steps.next()?;
        steps.all(|step| step == first).then_some(first)
    }

    fn own_frames(&self, lead: usize, frames: u64) -> u64 {
        let found = self.found_frames.as_ref().and_then(|found| found[lead]);
        found.unwrap_or(frames)
    }

    /// A lead's samples in the stretch at `place`.
    pub fn samples_at(&self, place: usize, lead: usize) -> u64 {
        self.samples(lead, self.row[place].1)
    }

    /// How many stretches there are.
    pub fn count(&self) -> usize {
        self.row.len()
    }

    fn samples(&self, lead: usize, frames: u64) -> u64 {
        let per_frame = self.signals()[lead].samples_per_frame;
        self.own_frames(lead, frames)
            .saturating_mul(per_frame.into())
    }

    /// A lead's part of the stretch at `place`; `None` where it has no samples.
    pub fn reader(
        &self,
        place: usize,
        lead: usize,
        scale: f64,
    ) -> Result<Option<SignalReader>, FileError> {
        let (segment, frames) = match &self.row[place] {
            (Stretch::Gap, _) => return Ok(None),
            (Stretch::Absent(record), _) => return Err(absent(record)),
            (Stretch::Stored(segment), frames) => (segment, self.own_frames(lead, *frames)),
        };
        let reader = segment.signals.get(&lead).map(|&(index, factor)| {
            SignalReader::open(
                &segment.path,
                &segment.header,
                index,
                Some(frames),
                scale * factor,
            )
        });
        reader.transpose()
    }
}

impl Segment {
    fn own_layout(path: &Path, header: Header) -> Self {
        let signals = header.signals.iter().enumerate();
        let stored = signals.filter(|(_, signal)| signal.format != NULL_FORMAT);
        Self {
            path: path.to_owned(),
            signals: stored.map(|(index, _)| (index, (index, 1.0))).collect(),
            header,
        }
    }

    /// Reads the header of a segment, and matches its signals to this layout's: by name if
    /// `is_variable`, and else by place.
    fn member(&self, path: PathBuf, is_variable: bool, rate_hz: f64) -> Result<Self, FileError> {
        let (header, leads) = (header::read(&path)?, &self.header.signals);
        if !header.segments.is_empty() {
            let message =
                "is a segment, but has segments itself; list those in the record's header";
            return Err(FileError::malformed(&path, message));
        } else if header
            .rate_hz
            .is_some_and(|own| (own / rate_hz - 1.0).abs() > 1e-6)
        {
            return Err(differs(&path, "rate"));
        } else if !is_variable && header.signals.len() != leads.len() {
            return Err(differs(&path, "number of signals"));
        }
        let mut signals = HashMap::new();
        for (index, signal) in header.signals.iter().enumerate() {
            let is_match = |lead: &usize| {
                leads[*lead].description == signal.description && !signals.contains_key(lead)
            };
            let lead = match is_variable {
                true => (0..leads.len()).find(is_match),
                false => Some(index),
            };
            let lead = lead.ok_or_else(|| differs(&path, "choice of signals"))?;
            let factor = match (
                signal.unit.parse::<Unit>(),
                leads[lead].unit.parse::<Unit>(),
            ) {
                (Ok(own), Ok(wanted)) => own.microvolts() / wanted.microvolts(),
                (Err(_), Err(_)) => 1.0,
                _ => return Err(differs(&path, "unit")),
            };
            if signal.samples_per_frame != leads[lead].samples_per_frame {
                return Err(differs(&path, "number of samples a frame"));
            } else if signal.format != NULL_FORMAT {
                signals.insert(lead, (index, factor));
            }
        }
        Ok(Self {
            path,
            header,
            signals,
        })
    }
}

fn differs(segment: &Path, what: &str) -> FileError {
    let message = format!("this segment's {what} is not what its record says; fetch both again");
    FileError::malformed(segment, message)
}

fn absent(record: &Path) -> FileError {
    let message = "this segment's header is missing; put it beside the record's header, \
        or write ~ for its name there to read it as a gap";
    FileError::new(FileErrorKind::Missing, record, message)
}
