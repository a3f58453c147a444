//! Writes one Observation, or a Bundle of consecutive ones where a string would pass FHIR's 1 MB.

use std::{
    io::{self, Write},
    iter::Peekable,
    ops::Range,
};

use jiff::SignedDuration;
use serde_json::{Value, json};
use uuid::Uuid;

use super::{
    component::{self, UCUM},
    json::{pruned, string},
    people,
};
use crate::{
    FileError, Marks, Recording, Start, mdc, notes,
    output::{Failure, Output},
    track::{Track, TrackReader},
};

const STRING_BYTES: u64 = 1_000_000;
/// What one Observation holds at most, well within what the reader takes.
const DATA_BYTES: u64 = 64 * STRING_BYTES;
const MARKS: usize = 25_000;
const CATEGORIES: &str = "http://terminology.hl7.org/CodeSystem/observation-category";

pub(super) fn write(
    recording: &Recording,
    tracks: &[Track],
    output: &mut Output,
) -> Result<(), Failure> {
    component::tell_of_losses(recording, tracks, output);
    let all_marks = recording.tiers.iter().flat_map(|tier| tier.marks());
    let window_s = window_s(tracks)?;
    let is_bundle = window_s.is_some() || all_marks.take(MARKS + 1).count() > MARKS;
    let window_s = window_s.unwrap_or(f64::INFINITY);
    let readers: Result<_, _> = tracks.iter().map(Track::reader).collect();
    let mut source = Source {
        tracks,
        readers: readers?,
        marks: (recording.tiers.iter().map(|t| t.marks().peekable())).collect(),
        start: recording.details.start,
        duration_s: recording.duration_s(),
    };
    let resources = people::write(&recording.details);
    let links = resources.each_ref().map(|resource| {
        let id = resource["id"].as_str()?;
        Some(if is_bundle {
            new_url()
        } else {
            format!("#{id}")
        })
    });
    let (common, mut notes) = common_part(recording, &resources, &links);

    let mut file = output.create(output.path)?;
    if !is_bundle {
        let mut observation = source.observation(&common, 0.0..window_s, true, false, output)?;
        observation["contained"] = json!(resources);
        observation["note"] = notes;
        write_resource(&mut file, observation)?;
        file.write_all(b"\n")?;
        return Ok(file.flush()?);
    }

    file.write_all(br#"{"resourceType":"Bundle","type":"collection","entry":["#)?;
    let mut separator = "";
    let mut entry = |url: String, resource: Value| {
        write!(file, "{separator}\n{{\"fullUrl\":\"{url}\",\"resource\":")?;
        separator = ",";
        write_resource(&mut file, resource)?;
        file.write_all(b"}")
    };
    for (resource, url) in resources.into_iter().zip(links) {
        url.map(|url| entry(url, resource)).transpose()?;
    }
    let mut from_s = 0.0;
    for number in 1_u64.. {
        let is_last = number as f64 * window_s >= source.duration_s;
        let until_s = if is_last {
            f64::INFINITY
        } else {
            number as f64 * window_s
        };
        // A window within a gap is left out, unless it fixes the start or a lead's length.
        let mut with_samples = from_s == 0.0 || source.has_samples(from_s..until_s);
        while with_samples || source.has_marks(until_s) {
            let window = from_s..until_s;
            let mut observation =
                source.observation(&common, window, with_samples, true, output)?;
            observation["note"] = notes.take();
            entry(new_url(), observation)?;
            with_samples = false;
        }
        if is_last {
            break;
        }
        from_s = until_s;
    }
    file.write_all(b"\n]}\n")?;
    Ok(file.flush()?)
}

fn new_url() -> String {
    Uuid::new_v4().urn().to_string()
}

/// Writes the type first, where programs look for it, and the long list of components last.
fn write_resource(file: &mut impl Write, resource: Value) -> io::Result<()> {
    let resource = pruned(resource);
    let mut members: Vec<_> = resource.as_object().into_iter().flatten().collect();
    members.sort_by_key(|(key, _)| (*key != "resourceType", *key == "component"));
    for (index, (key, value)) in members.into_iter().enumerate() {
        write!(file, "{}\"{key}\":", if index == 0 { '{' } else { ',' })?;
        serde_json::to_writer(&mut *file, value)?;
    }
    file.write_all(b"}")
}

/// What every Observation says, and the notes that hold all other details.
fn common_part(
    recording: &Recording,
    [patient, device]: &[Value; 2],
    links: &[Option<String>; 2],
) -> (Value, Value) {
    let details = &recording.details;
    let mut held = people::read(patient, device);
    held.id = details.id.as_deref().and_then(string);
    held.investigator = details.investigator.as_deref().and_then(string);
    held.start = match moment(details.start, 0.0) {
        Some(_) => details.start,
        None => Start {
            date: details.start.date.filter(|date| date.year() > 0),
            ..Start::default()
        },
    };
    let common = json!({
        "resourceType": "Observation",
        "identifier": [{"value": held.id}],
        "status": "final",
        "category": [{"coding": [{"system": CATEGORIES, "code": "procedure"}]}],
        "code": {"coding": [component::mdc_coding(mdc::LeadCode::of_name(""))], "text": "ECG"},
        "subject": {"reference": links[0]},
        "device": {"reference": links[1]},
        "performer": [{"display": held.investigator}],
    });
    let lines = notes::lines_of(people::without(details.clone(), &held), recording.leads());
    let notes = lines.iter().map(|line| json!({"text": line}));
    (common, notes.collect())
}

/// The time `after_s` from the start. FHIR allows a time of day only with its zone.
fn moment(start: Start, after_s: f64) -> Option<String> {
    let is_zone = |seconds: i32| seconds % 60 == 0 && seconds.abs() <= 14 * 3600;
    let offset = start.utc_offset.filter(|o| is_zone(o.seconds()))?;
    start.date.filter(|date| (1..9999).contains(&date.year()))?;
    let after = SignedDuration::from_micros((after_s * 1e6).round() as i64);
    let instant = start.instant()?.checked_add(after).ok()?;
    Some(instant.display_with_offset(offset).to_string())
}

/// How long each Observation may last; `None` if one holds it all.
fn window_s(tracks: &[Track]) -> Result<Option<f64>, FileError> {
    let budget = STRING_BYTES.min(DATA_BYTES / tracks.len() as u64);
    let (mut window_s, mut fits) = (f64::INFINITY, true);
    for track in tracks {
        let ends = [track.least, track.most].map(|end| track.steps(end as f32).to_string().len());
        let samples = budget / (ends[0].max(ends[1]) as u64 + 1) - 1;
        window_s = window_s.min(samples as f64 / track.lead.rate_hz);
        let count = track.lead.sample_count;
        // The widest number may be rare, and then only writing them all tells.
        fits = fits
            && (count <= samples
                || count <= budget / 2
                    && data(track, track.reader()?.read(0..count)?).len() as u64 <= budget);
    }
    let round = [60.0, 1.0].into_iter().find(|unit_s| window_s >= *unit_s);
    let unit_s = round.unwrap_or(1e-3);
    Ok((!fits).then(|| (window_s / unit_s).floor().max(1.0) * unit_s))
}

fn data(track: &Track, samples: &[f32]) -> String {
    let (mut data, mut digits) = (String::new(), itoa::Buffer::new());
    for &sample in samples {
        data.push_str(match sample.is_nan() {
            true => "E",
            false => digits.format(track.steps(sample)),
        });
        data.push(' ');
    }
    data.pop();
    data
}

/// The samples and marks that are still to be written.
struct Source<'a> {
    tracks: &'a [Track<'a>],
    readers: Vec<TrackReader<'a>>,
    marks: Vec<Peekable<Marks>>,
    start: Start,
    duration_s: f64,
}

fn samples(track: &Track, window: &Range<f64>) -> Range<u64> {
    let number = |s: f64| ((s * track.lead.rate_hz).round() as u64).min(track.lead.sample_count);
    number(window.start)..number(window.end)
}

fn is_due(mark: &Result<crate::Mark, FileError>, until_s: f64) -> bool {
    !mark
        .as_ref()
        .is_ok_and(|mark| until_s.is_finite() && mark.start_s >= until_s)
}

impl Source<'_> {
    fn has_samples(&self, window: Range<f64>) -> bool {
        self.tracks.iter().any(|track| {
            let wanted = samples(track, &window);
            let next = track.runs.partition_point(|run| run.end <= wanted.start);
            let is_present = track.runs.get(next).is_some_and(|r| r.start < wanted.end);
            !wanted.is_empty() && (is_present || wanted.end == track.lead.sample_count)
        })
    }

    fn has_marks(&mut self, until_s: f64) -> bool {
        let mut next = self.marks.iter_mut().filter_map(Peekable::peek);
        next.any(|mark| is_due(mark, until_s))
    }

    fn observation(
        &mut self,
        common: &Value,
        window: Range<f64>,
        with_samples: bool,
        with_offset: bool,
        output: &mut Output,
    ) -> Result<Value, FileError> {
        let mut components = Vec::new();
        for (track, reader) in self.tracks.iter().zip(&mut self.readers) {
            let numbers = samples(track, &window);
            if !with_samples || numbers.is_empty() && window.start > 0.0 {
                continue;
            }
            let origin = match track.is_voltage() {
                true => json!({"value": 0, "unit": "uV", "system": UCUM, "code": "uV"}),
                false => json!({"value": 0, "unit": string(track.unit)}),
            };
            let data = data(track, reader.read(numbers)?);
            components.push(json!({
                "code": component::signal_code(track),
                "valueSampledData": {
                    "origin": origin,
                    "period": 1000.0 / track.lead.rate_hz,
                    "factor": track.step,
                    "dimensions": 1,
                    "data": (!data.is_empty()).then_some(data),
                },
            }));
        }
        components.extend(with_offset.then(|| component::offset(window.start)));
        let most = components.len() + MARKS;
        for marks in &mut self.marks {
            while components.len() < most
                && let Some(mark) = marks.next_if(|mark| is_due(mark, window.end))
            {
                components.push(component::of_mark(&mark?, window.start, output));
            }
        }

        let mut observation = common.clone();
        observation["component"] = components.into();
        let end_s = window.end.min(self.duration_s);
        if let Some(start) = moment(self.start, window.start) {
            let end = moment(self.start, end_s);
            observation["effectivePeriod"] = json!({"start": start, "end": end});
        } else if let Some(date) = self.start.date.filter(|date| date.year() > 0) {
            let after = SignedDuration::from_secs(window.start as i64);
            let local = self.start.local().and_then(|at| at.checked_add(after).ok());
            observation["effectiveDateTime"] = json!(local.map_or(date, |local| local.date()));
        }
        Ok(observation)
    }
}
