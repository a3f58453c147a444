//! Gathers all that is written as annotations, and spreads it over the records. Every record has
//! the same room for them, so a crowded stretch spills into its neighbours instead of setting it.

use std::iter::{self, Peekable};

use super::{
    annotation::{self, List, SECOND_NS},
    identity,
    layout::Layout,
    wording::{self, bind, line},
};
use crate::{FileError, Recording, track::Track};

/// Lists by their onset.
pub(super) type Lists<'a> = Box<dyn Iterator<Item = Result<List, FileError>> + 'a>;

/// The lists of each tier.
pub(super) fn marks<'a>(recording: &Recording, labels: &'a [String]) -> Vec<Lists<'a>> {
    let tiers = recording.tiers.iter().map(|tier| tier.marks());
    let lists = tiers.map(|marks| marks.map(|mark| Ok(wording::list_of(&mark?, labels))));
    lists.map(|lists| Box::new(lists) as Lists).collect()
}

fn list(onset_s: f64, duration_s: Option<f64>, text: String) -> List {
    List {
        onset_s,
        duration_s,
        texts: vec![text],
    }
}

/// What the header has no room for, and the alarms.
pub(super) fn notes(
    recording: &Recording,
    tracks: &[Track],
    labels: &[String],
    layout: &Layout,
) -> Lists<'static> {
    let start = recording.details.start;
    let mut texts = Vec::new();
    let date = start.date.filter(|date| !identity::holds_date(date));
    texts.extend(date.map(|date| line(wording::DATE, &date.to_string())));
    let offset = start.utc_offset.map(|offset| offset.seconds().to_string());
    texts.extend(offset.map(|seconds| line(wording::UTC_OFFSET, &seconds)));
    for (track, label) in tracks.iter().zip(labels) {
        let (lead, unit) = (track.lead, track.unit);
        let notes = [
            (*label != lead.name).then(|| line(wording::NAME, &lead.name)),
            (identity::ascii(unit, 8) != unit).then(|| line(wording::UNIT, unit)),
            (layout.rate_hz(track) != lead.rate_hz)
                .then(|| line(wording::RATE, &lead.rate_hz.to_string())),
        ];
        texts.extend(notes.into_iter().flatten().map(|t| bind(t, Some(label))));
    }
    let mut lists: Vec<_> = texts.into_iter().map(|t| list(0.0, None, t)).collect();
    let alarms = recording.details.alarms_s.iter();
    lists.extend(alarms.map(|&at_s| list(at_s, None, wording::ALARM.into())));
    Box::new(lists.into_iter().map(Ok))
}

/// Each stretch of missing samples, and the padding after the last sample.
pub(super) fn gaps<'a>(
    tracks: &'a [Track],
    labels: &'a [String],
    layout: &Layout,
) -> Vec<Lists<'a>> {
    let shape = |track: &'a Track| (track.lead.rate_hz, track.lead.sample_count, &track.runs);
    let alike = tracks.windows(2).all(|t| shape(&t[0]) == shape(&t[1]));
    let of_track = |track: &'a Track| -> Lists<'a> {
        let label = (!alike).then(|| &labels[track.index]);
        let (rate_hz, count) = (track.lead.rate_hz, track.lead.sample_count);
        let starts = iter::once(0).chain(track.runs.iter().map(|run| run.end));
        let ends = track.runs.iter().map(|run| run.start).chain([count]);
        let gaps = starts.zip(ends).filter(|(start, end)| start < end);
        let gaps = gaps.map(move |(start, end)| {
            let (onset_s, duration_s) = (start as f64 / rate_hz, (end - start) as f64 / rate_hz);
            list(
                onset_s,
                Some(duration_s),
                bind(wording::MISSING.into(), label),
            )
        });
        let padding = (count < layout.room(track)).then(|| {
            let onset_s = track.lead.duration_s();
            let duration_s = layout.span as f64 * layout.record_s() - onset_s;
            list(
                onset_s,
                Some(duration_s),
                bind(wording::PADDING.into(), label),
            )
        });
        Box::new(gaps.chain(padding).map(Ok))
    };
    let distinct = if alike { &tracks[..1] } else { tracks };
    distinct.iter().map(of_track).collect()
}

/// The bytes that lists take.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    total: usize,
    pub longest: usize,
}

impl Size {
    pub fn with(mut self, sources: Vec<Lists>, start_ns: i64) -> Result<Self, FileError> {
        for list in sources.into_iter().flatten() {
            let length = list?.to_bytes(start_ns).len();
            self.total += length;
            self.longest = self.longest.max(length);
        }
        Ok(self)
    }
}

/// Fills the annotation signal, record by record.
pub(super) struct Packer<'a> {
    sources: Vec<Peekable<Lists<'a>>>,
    start_ns: i64,
    record_ns: i64,
    /// The bytes of lists that any record can take, however they fall.
    share: usize,
    bytes_left: usize,
    records_left: usize,
    /// The signal's bytes in each record.
    pub room: usize,
}

impl<'a> Packer<'a> {
    pub fn new(
        sources: Vec<Lists<'a>>,
        size: Size,
        layout: &Layout,
        records: u64,
        start_ns: i64,
    ) -> Self {
        // No onset has more digits than the last, once an odd nanosecond fills its fraction.
        let last_ns = layout.span as i64 * layout.record_ns + start_ns;
        let is_whole = start_ns == 0 && layout.record_ns % SECOND_NS == 0;
        let mut onset = Vec::new();
        annotation::push_record_onset(&mut onset, last_ns | i64::from(!is_whole));
        let share = size.total.div_ceil(records as usize);
        Self {
            sources: sources.into_iter().map(Iterator::peekable).collect(),
            start_ns,
            record_ns: layout.record_ns,
            share,
            bytes_left: size.total,
            records_left: records as usize,
            // Whole samples of two bytes or three.
            room: (onset.len() + size.total.min(share + size.longest)).next_multiple_of(6),
        }
    }

    /// Appends a record's part: the lists that are due, and those that would not fit later.
    pub fn fill(&mut self, record: u64, bytes: &mut Vec<u8>) -> Result<(), FileError> {
        let end = bytes.len() + self.room;
        let onset_ns = record as i64 * self.record_ns;
        annotation::push_record_onset(bytes, self.start_ns + onset_ns);
        self.records_left -= 1;
        let until_s = (onset_ns + self.record_ns) as f64 / 1e9;
        loop {
            let heads = self.sources.iter_mut().enumerate();
            let heads = heads.filter_map(|(index, lists)| Some((index, lists.peek()?.as_ref())));
            let onset_s = |list: Result<&List, _>| list.map_or(f64::NEG_INFINITY, |l| l.onset_s);
            let Some((index, head)) = heads.min_by(|a, b| onset_s(a.1).total_cmp(&onset_s(b.1)))
            else {
                break;
            };
            if let Ok(list) = head {
                if list.onset_s >= until_s && self.bytes_left <= self.records_left * self.share {
                    break;
                }
                let list = list.to_bytes(self.start_ns);
                if bytes.len() + list.len() > end {
                    break;
                }
                self.bytes_left = self.bytes_left.saturating_sub(list.len());
                bytes.extend(list);
            }
            self.sources[index].next().transpose()?;
        }
        bytes.resize(end, 0);
        Ok(())
    }

    pub fn is_done(&mut self) -> bool {
        self.sources.iter_mut().all(|lists| lists.peek().is_none())
    }
}
