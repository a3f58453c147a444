//! Reads an aECG document. Sequences and annotations are taken as they close, and are placed on
//! one time line once all series are known.

use std::{collections::HashMap, mem, path::Path, sync::Arc};

use super::{
    clock::{Clock, When},
    codes::{self, LeadName},
    read_annotations::Annotations,
    read_details,
    read_sequences::{Leads, Sequence, SequenceReader},
};
use crate::{
    Equipment, FileError, Filters, Hints, Recording,
    doubts::Doubts,
    hl7, limits,
    spool::Spooled,
    xml::{self, Element},
};

const DERIVED: &str = "derived series, such as the median beat, were not read, except for their measurements and statements";

/// A rhythm series.
#[derive(Default)]
struct Series {
    /// Its start, in seconds from the document's first time stamp.
    start_s: Option<f64>,
    equipment: Option<Equipment>,
    filters: Filters,
    sequences: Vec<Sequence>,
    sets: Vec<Annotations>,
}

struct Reader<'a> {
    path: &'a Path,
    clock: Clock,
    doubts: Doubts,
    sequences: SequenceReader<'a>,
    set: Annotations,
    annotation_count: usize,
    open: Series,
    series: Vec<Series>,
    /// The annotations of series that are no rhythm.
    derived: Vec<Annotations>,
}

pub(crate) fn open(path: &Path, hints: Hints) -> Result<Recording, FileError> {
    let mut reader = Reader {
        path,
        clock: Clock::default(),
        doubts: Doubts::default(),
        sequences: SequenceReader::new(path, hints),
        set: Annotations::default(),
        annotation_count: 0,
        open: Series::default(),
        series: Vec::new(),
        derived: Vec::new(),
    };
    let root = xml::scan_file(path, |open, element, line| reader.take(open, element, line))?;
    reader.finish(&root)
}

impl Reader<'_> {
    /// Whether the element is to stay in the tree.
    fn take(
        &mut self,
        open: &[Element],
        element: &Element,
        line: usize,
    ) -> Result<bool, FileError> {
        let is_derived = || open.iter().any(|outer| outer.is("derivedSeries"));
        if element.is("sequence") {
            if !is_derived() {
                self.sequences
                    .add(element, line, &mut self.clock, &mut self.doubts)?;
            }
        } else if element.is("sequenceSet") {
            self.sequences
                .end_set(element, line, &mut self.open.sequences)?;
        } else if element.is("annotation") && !open.iter().any(|outer| outer.is("annotation")) {
            self.annotation_count += self.set.add(element, &mut self.clock, &mut self.doubts);
            if self.annotation_count > limits::MARKS {
                return Err(limits::exceeded(self.path, limits::MARKS, "annotations"));
            }
        } else if element.is("annotationSet") {
            let set = mem::take(&mut self.set).described(element);
            match is_derived() {
                true => self.derived.push(set),
                false => self.open.sets.push(set),
            }
        } else if element.is("derivedSeries") {
            self.doubts.add(DERIVED);
        } else if element.is("series") {
            self.end_series(element);
        } else {
            // The link to what was taken goes too, or a day's beats would leave one each.
            return Ok(!(element.children.is_empty()
                && (element.is("component") || element.is("subjectOf"))));
        }
        Ok(false)
    }

    fn end_series(&mut self, element: &Element) {
        let mut series = mem::take(&mut self.open);
        if codes::term(element.child("code")) == "REPRESENTATIVE_BEAT" {
            self.doubts.add(DERIVED);
            return self.derived.append(&mut series.sets);
        }
        let heads = series
            .sequences
            .iter()
            .filter_map(|sequence| match sequence.head {
                When::Absolute(seconds) => Some(seconds),
                When::Relative(_) => None,
            });
        let head_s = heads.reduce(f64::min);
        let low = read_details::beginning(element);
        // A start that is cut short to the minute would open a false gap before the first sample.
        let digits = low.attribute("value").map_or(0, |stamp| {
            stamp.bytes().take_while(u8::is_ascii_digit).count()
        });
        let low = self
            .clock
            .read(low, true)
            .filter(|_| digits == 14 || head_s.is_none());
        series.start_s = low
            .map(|low| low.seconds(0.0))
            .into_iter()
            .chain(head_s)
            .reduce(f64::min);
        series.equipment = read_details::equipment(element, &mut self.doubts);
        series.filters = read_details::filters(element);
        self.series.push(series);
    }

    fn finish(mut self, root: &Element) -> Result<Recording, FileError> {
        let doubts = &mut self.doubts;
        let first_s = self
            .series
            .iter()
            .filter_map(|series| series.start_s)
            .reduce(f64::min);
        let stated = doubts.parsed(
            "the start",
            read_details::beginning(root).attribute("value"),
            hl7::parse_stamp,
        );
        let mut recording = Recording::new(self.path);
        let start = first_s.and_then(|seconds| self.clock.start_at(seconds));
        recording.details.start = start.or(stated).unwrap_or_default();
        read_details::details(root, &mut recording, doubts);

        let first_s = first_s.unwrap_or(0.0);
        let mut leads = Leads::default();
        let mut devices = HashMap::new();
        let mut sets = Vec::new();
        for series in self.series {
            let series_s = series.start_s.unwrap_or(first_s);
            let equipment = &mut recording.details.equipment;
            let device = series.equipment.map_or(0, |own| {
                *devices.entry(format!("{own:?}")).or_insert_with(|| {
                    equipment.push(own);
                    equipment.len() - 1
                })
            });
            for sequence in series.sequences {
                let head_s = sequence.head.seconds(series_s) - first_s;
                leads.add(sequence, head_s, device, &series.filters, self.path)?;
            }
            sets.extend(series.sets.into_iter().map(|set| (set, Some(series_s))));
        }
        sets.extend(self.derived.into_iter().map(|set| (set, None)));

        let spool = Arc::new(self.sequences.into_spool());
        let mut indices: HashMap<LeadName, usize> = HashMap::new();
        for (index, (name, lead, runs)) in leads.finish(doubts).into_iter().enumerate() {
            indices.entry(name).or_insert(index);
            let signal = Spooled::new(&spool, runs, lead.sample_count);
            recording.add_signal(lead, signal)?;
        }
        for (set, series_s) in sets {
            let time_s =
                series_s.map(|series_s| move |when: When| when.seconds(series_s) - first_s);
            set.put(&mut recording, time_s, &indices, doubts);
        }
        recording.warnings = self.doubts.into_warnings();
        Ok(recording)
    }
}
