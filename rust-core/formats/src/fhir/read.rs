//! Makes one recording of a file's Observations, each in its place in time.

use std::{collections::HashMap, path::Path, sync::Arc};

use serde_json::Value;

use super::{
    json::{self, items, owned, text},
    leads::Leads,
    observation::{self, Context, Observation, stamp},
    people,
};
use crate::{
    Details, FileError, FileErrorKind, Hints, Recording, Tier,
    files::quote,
    limits, notes,
    spool::{Spool, Spooled},
};

/// Of these little is kept, but something of each: Observations, their signals and their findings.
const ITEMS: usize = 5_000_000;
const PATIENTS_AND_DEVICES: usize = 10_000;

/// What has been met in the file so far.
#[derive(Default)]
struct Gathered {
    observations: Vec<Observation>,
    details: Details,
    notes: Vec<String>,
    /// The first Observation's references to its patient and its device.
    links: [Value; 2],
    /// What Patients and Devices say, by each reference that may stand for them.
    targets: HashMap<String, Details>,
    subject: Option<String>,
    met: usize,
    items: usize,
    marks: usize,
}

pub(crate) fn open(path: &Path, hints: Hints) -> Result<Recording, FileError> {
    let mut context = Context {
        path,
        hints,
        spool: Spool::new(path),
        warnings: Vec::new(),
    };
    let mut all = Gathered::default();
    json::resources(path, &mut |resource, url| {
        all.take(resource, url, &mut context)
    })?;
    if all.observations.iter().all(|o| o.series.is_empty()) {
        let message = "is FHIR, but has no valid Observation with SampledData; give one that has";
        return Err(FileError::new(FileErrorKind::Unsupported, path, message));
    }
    all.details.start = all.observations[0].start;
    let starts = starts(&mut all, &mut context)?;

    let (mut leads, mut marks) = (Leads::default(), Vec::new());
    let mut next_s = 0.0;
    for (observation, start) in all.observations.iter_mut().zip(starts) {
        let (start_s, doubt_s) = start.unwrap_or((next_s, 0.0));
        for series in &observation.series {
            next_s = leads
                .add(series, start_s, doubt_s, &mut context)?
                .max(next_s);
        }
        marks.extend(observation.marks.drain(..).map(|mut mark| {
            mark.start_s += start_s;
            mark.end_s = mark.end_s.map(|end_s| end_s + start_s);
            mark
        }));
    }

    let mut recording = Recording::new(path);
    recording.warnings = context.warnings;
    let spool = Arc::new(context.spool);
    for (lead, runs) in leads.all {
        let signal = Spooled::new(&spool, runs, lead.sample_count);
        recording.add_signal(lead, signal)?;
    }
    recording
        .tiers
        .extend((!marks.is_empty()).then(|| Tier::new(marks)));
    notes::read(all.notes.iter().map(String::as_str), &mut recording);
    all.tell(&mut recording.details);
    Ok(recording)
}

impl Gathered {
    fn take(&mut self, it: &Value, url: Option<&str>, to: &mut Context) -> Result<(), FileError> {
        match &*json::kind(it) {
            "observation" => self.take_observation(it, to)?,
            kind @ ("patient" | "device") => {
                let kind = if kind == "patient" {
                    "Patient"
                } else {
                    "Device"
                };
                let typed = text(&it["id"]).map(|id| format!("{kind}/{id}"));
                for reference in typed.into_iter().chain(url.map(str::to_owned)) {
                    self.targets.insert(reference, described(it));
                }
            }
            kind => to.warn(format!("resources of type {} are not read", quote(kind))),
        }
        let details = &self.details;
        let findings = details.measurements.len() + details.comments.len() + details.reports.len();
        for (count, limit, what) in [
            (self.items + findings, ITEMS, "Observations and components"),
            (self.marks, limits::MARKS, "annotations"),
            (
                self.targets.len() / 2,
                PATIENTS_AND_DEVICES,
                "Patients and Devices",
            ),
        ] {
            if count > limit {
                return Err(limits::exceeded(to.path, limit, what));
            }
        }
        Ok(())
    }

    fn take_observation(&mut self, it: &Value, context: &mut Context) -> Result<(), FileError> {
        self.met += 1;
        if !observation::is_recording(it) {
            context.warn("Observations without SampledData are not read");
            return Ok(());
        } else if let Some(status @ ("entered-in-error" | "cancelled")) = text(&it["status"]) {
            context.warn(format!(
                "Observations with the status {status} are not read"
            ));
            return Ok(());
        }
        let contained = |link: &Value| {
            let id = text(&link["reference"])?.strip_prefix('#')?;
            items(&it["contained"])
                .iter()
                .find(|r| r["id"] == id)
                .map(described)
        };
        let link = &it["subject"];
        let subject = contained(link).map(|details| format!("{:?}", details.patient));
        let names = [
            &link["reference"],
            &link["identifier"]["value"],
            &link["display"],
        ];
        if let Some(subject) = subject.or(names.into_iter().find_map(owned))
            && *self.subject.get_or_insert_with(|| subject.clone()) != subject
        {
            let message = format!(
                "Observation {} is of another patient than those before it; \
                give each patient a file",
                self.met
            );
            return Err(FileError::new(
                FileErrorKind::Unsupported,
                context.path,
                message,
            ));
        }
        if self.observations.is_empty() {
            self.links = [link.clone(), it["device"].clone()];
            for link in &self.links {
                self.targets
                    .extend(owned(&link["reference"]).zip(contained(link)));
            }
            self.details.id = owned(&it["identifier"][0]["value"]);
            self.details.investigator = owned(&it["performer"][0]["display"]);
        }
        let notes = items(&it["note"]);
        self.notes
            .extend(notes.iter().filter_map(|note| owned(&note["text"])));
        let observation = observation::read(it, self.met, &mut self.details, context)?;
        let parts = observation.series.iter().flat_map(|series| &series.parts);
        self.items += 1 + notes.len() + parts.map(|part| part.values.len()).sum::<usize>();
        self.marks += observation.marks.len();
        self.observations.push(observation);
        Ok(())
    }

    /// Adds what FHIR's own elements say to what the notes have said.
    fn tell(mut self, details: &mut Details) {
        for link in &self.links {
            if let Some(target) = text(&link["reference"]).and_then(|r| self.targets.get(r)) {
                people::complete(&mut self.details, target);
            }
        }
        let [subject, device] = &self.links;
        let reference = text(&subject["reference"]).filter(|r| !self.targets.contains_key(*r));
        let id = reference.and_then(|r| Some(r.split_once("Patient/")?.1.to_owned()));
        let mut shown = people::read(
            &Value::Null,
            &serde_json::json!({"modelNumber": device["display"]}),
        );
        shown.patient.id = owned(&subject["identifier"]["value"]).or(id);
        shown.patient.name = owned(&subject["display"]);
        people::complete(&mut self.details, &shown);
        people::complete(details, &self.details);
        details.measurements.append(&mut self.details.measurements);
        details.reports.append(&mut self.details.reports);
        details.comments.append(&mut self.details.comments);
    }
}

fn described(resource: &Value) -> Details {
    match json::kind(resource) == "patient" {
        true => people::read(resource, &Value::Null),
        false => people::read(&Value::Null, resource),
    }
}

/// Sorts the Observations, and gives each one's start in seconds and how far that may be off.
/// `None` is straight after the one before.
fn starts(all: &mut Gathered, context: &mut Context) -> Result<Vec<Option<(f64, f64)>>, FileError> {
    let observations = &mut all.observations;
    if observations.iter().all(|o| o.offset_s.is_some()) {
        let offset_s = |o: &Observation| o.offset_s.unwrap_or(0.0);
        observations.sort_by(|a, b| offset_s(a).total_cmp(&offset_s(b)));
        // Observations of several recordings have offsets that their times contradict.
        let (first_s, first) = (offset_s(&observations[0]), observations[0].start);
        let agrees = |o: &Observation| {
            let apart = stamp(&o.start)
                .zip(stamp(&first))
                .map(|(a, b)| a.duration_since(b));
            apart.is_none_or(|apart| (apart.as_secs_f64() - offset_s(o) + first_s).abs() < 1e-3)
        };
        if observations.iter().all(agrees) {
            all.details.start = first;
            return Ok(observations
                .iter()
                .map(|o| Some((offset_s(o) - first_s, 0.0)))
                .collect());
        }
    }
    let stamps: Option<Vec<_>> = observations.iter().map(|o| stamp(&o.start)).collect();
    let Some(mut stamps) = stamps else {
        if observations.iter().any(|o| stamp(&o.start).is_some()) {
            let message = "some of its Observations have a time and some have none, \
                so they cannot be put in order; give each an effectiveDateTime";
            return Err(FileError::malformed(context.path, message));
        } else if observations.len() > 1 {
            context.warn("the Observations have no times, and are joined in their order");
        }
        return Ok(vec![None; observations.len()]);
    };
    stamps.sort();
    observations.sort_by_key(|o| stamp(&o.start));
    all.details.start = observations[0].start;
    let in_whole_seconds = stamps.iter().all(|at| at.subsec_nanosecond() == 0);
    let doubt_s = if in_whole_seconds { 0.999 } else { 0.001 };
    let since = stamps.iter().map(|at| at.duration_since(stamps[0]));
    Ok(since
        .map(|since| Some((since.as_secs_f64(), doubt_s)))
        .collect())
}
