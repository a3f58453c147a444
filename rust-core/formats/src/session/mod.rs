//! A monitor's session as a [`Recording`], read from its archive a few minutes at a time.

mod grid;
mod marks;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use sinode_ecg::{Alarm, Archive, ArchiveError, Beat, Episode, Span, Strip};

use crate::{FileError, FileErrorKind, Lead, Recording, Report, limits};

const WINDOW_S: f64 = 600.0;
const AUTHOR: &str = concat!("Sinode ", env!("CARGO_PKG_VERSION"));

/// The findings of a session that are few enough to hold at once, in its stream time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Events {
    /// The last state of each episode.
    pub episodes: Vec<Episode>,
    /// Where nothing could be read.
    pub unreadable: Vec<Span>,
    /// The alarms.
    pub alarms: Vec<Alarm>,
}

impl Recording {
    /// The stretch `span` of an archive, with its times counted from the stretch's start. It has the
    /// lead `ECG`, and the tiers `beats` and `waves`. Errors call it `name`.
    ///
    /// This reads the signal once, for its mean rate. A sensor's rate wanders while a recording has
    /// one, so a sample is repeated or left out wherever the two have drifted a whole sample apart.
    pub fn from_archive(
        name: impl Into<PathBuf>,
        archive: impl Archive + Send + Sync + 'static,
        span: Span,
        events: &Events,
    ) -> Result<Self, FileError> {
        let mut recording = Self::new(name);
        let name = recording.path().to_owned();
        if span.duration_s() > (limits::DAYS * 86_400) as f64 {
            return Err(limits::exceeded(&name, limits::DAYS, "days"));
        }
        let archive = Box::new(archive);
        let stretch = Arc::new(Stretch {
            name,
            archive,
            span,
        });
        let grid = grid::Grid::survey(&stretch)?;
        recording.add_signal(Lead::new("ECG", "uV", grid.rate_hz, grid.count), grid)?;
        recording.tiers = marks::tiers(&stretch, events);

        let raised_s = events.alarms.iter().map(|alarm| alarm.raised_s);
        let raised_s = raised_s.filter_map(|time_s| stretch.moment(time_s));
        recording.details.alarms_s = raised_s.collect();
        let episodes = events.episodes.iter();
        let episodes = episodes.filter(|episode| stretch.clip(episode.span()).is_some());
        let mut rhythms: Vec<_> = episodes.map(|episode| episode.rhythm).collect();
        rhythms.sort();
        rhythms.dedup();
        if !rhythms.is_empty() {
            recording.details.reports.push(Report {
                author: Some(AUTHOR.into()),
                diagnoses: rhythms.iter().map(|rhythm| rhythm.name().into()).collect(),
                ..Report::default()
            });
        }
        Ok(recording)
    }
}

struct Stretch {
    name: PathBuf,
    archive: Box<dyn Archive + Send + Sync>,
    span: Span,
}

impl Stretch {
    fn signal(&self, span: Span) -> Result<Vec<Strip>, FileError> {
        let strips = self.archive.signal(span);
        strips.map_err(|error| failed(&self.name, &error))
    }

    fn beats(&self, span: Span) -> Result<Vec<Beat>, FileError> {
        let beats = self.archive.beats(span);
        beats.map_err(|error| failed(&self.name, &error))
    }

    /// A stream time as the recording counts it. An alarm may be raised by the very last sample.
    fn moment(&self, time_s: f64) -> Option<f64> {
        let Span { start_s, end_s } = self.span;
        (start_s..=end_s)
            .contains(&time_s)
            .then_some(time_s - start_s)
    }

    /// The part of `span` that lies within it, as the recording counts it.
    fn clip(&self, span: Span) -> Option<Span> {
        let Span { start_s, end_s } = self.span;
        (span.start_s < end_s && span.end_s > start_s).then(|| Span {
            start_s: span.start_s.max(start_s) - start_s,
            end_s: span.end_s.min(end_s) - start_s,
        })
    }
}

fn failed(name: &Path, error: &ArchiveError) -> FileError {
    FileError::new(FileErrorKind::Io, name, error.to_string())
}

fn windows(span: Span) -> impl Iterator<Item = Span> + Send {
    let edge_s = move |index: u32| span.start_s + f64::from(index) * WINDOW_S;
    let count = (span.duration_s() / WINDOW_S).ceil() as u32;
    (0..count).map(move |index| Span {
        start_s: edge_s(index),
        end_s: edge_s(index + 1).min(span.end_s),
    })
}
