//! Reads an annotation set of aECG into marks, measurements and a report.

use std::collections::HashMap;

use super::{
    clock::{Clock, When},
    codes::{self, LeadName, descend, is_local, term},
    read_details::value_words,
    read_marks::{Found, Region, inner, is_peak, mark, region},
};
use crate::{
    Mark, Measurement, Recording, Report, Start, Tier, doubts::Doubts, hl7, limits, xml::Element,
};

/// The longest name of a lead that is copied to each annotation within another.
const INHERITED_NAME_BYTES: usize = 1024;
const UNPLACED: &str = "annotations without a time that can be understood were not read";

#[derive(Default)]
pub(super) struct Annotations {
    name: Option<String>,
    /// Sinode's code for the set, which makes it a tier or a report even if it is empty.
    role: String,
    signed: Option<Start>,
    report: Report,
    marks: Vec<Found>,
    measurements: Vec<(Measurement, Option<LeadName>)>,
}

impl Annotations {
    /// Takes in an annotation with those within it, and says how many things it made of them.
    pub fn add(&mut self, annotation: &Element, clock: &mut Clock, doubts: &mut Doubts) -> usize {
        let count =
            |set: &Self| set.marks.len() + set.measurements.len() + set.report.diagnoses.len();
        let before = count(self);
        self.walk(annotation, None, false, clock, doubts);
        count(self) - before
    }

    fn walk(
        &mut self,
        annotation: &Element,
        outer_lead: Option<&LeadName>,
        in_beat: bool,
        clock: &mut Clock,
        doubts: &mut Doubts,
    ) {
        let (code, value) = (annotation.child("code"), annotation.child("value"));
        let mut region = region(annotation, clock);
        let outer_lead = outer_lead.filter(|lead| lead.name.len() <= INHERITED_NAME_BYTES);
        region.lead = region.lead.or_else(|| outer_lead.cloned());
        let comment = annotation.child("text").text().map(str::to_owned);
        let (class, lead) = (term(code), region.lead.clone());
        let is_beat = class == "BEAT" || term(value).starts_with("BEAT_");
        if let Some(number) = value.attribute("value").and_then(hl7::number) {
            if !in_beat {
                self.measure(annotation, number, region, comment, doubts);
            }
        } else if class.starts_with("INTERPRETATION") {
            self.report.diagnoses.extend(value_words(value).or(comment));
        } else if value.exists() || region.start.or(region.end).is_some() || is_beat {
            match mark(annotation, is_beat, region, comment, clock) {
                Some(marks) => self.marks.extend(marks),
                // A rhythm or a remark with no place is said of the whole recording.
                None if !is_beat
                    && !class.starts_with("WAVC")
                    && !annotation.child("support").exists() =>
                {
                    self.report.diagnoses.extend(value_words(value));
                }
                None => doubts.add(UNPLACED),
            }
        }
        for inner in inner(annotation).filter(|inner| !is_peak(inner) || !value.exists()) {
            self.walk(inner, lead.as_ref(), in_beat || is_beat, clock, doubts);
        }
    }

    fn measure(
        &mut self,
        annotation: &Element,
        value: f64,
        region: Region,
        comment: Option<String>,
        doubts: &mut Doubts,
    ) {
        let code = annotation.child("code");
        let unit = annotation
            .child("value")
            .attribute("unit")
            .unwrap_or_default();
        if region.start.or(region.end).is_some() {
            doubts.add("the times of measurements were not read");
        }
        let reported = match (&*term(code), &*unit.to_lowercase()) {
            ("HEART_RATE", "bpm" | "/min" | "1/min" | "{beats}/min") => {
                Some(&mut self.report.heart_rate_bpm)
            }
            ("ANGLE_QRS_FRONT", "deg") => Some(&mut self.report.axis_degrees),
            _ => None,
        };
        match reported {
            Some(field) if field.is_none() && region.lead.is_none() => *field = Some(value),
            _ => {
                let label = codes::words(code).unwrap_or_default().to_owned();
                let measurement = Measurement {
                    lead: None,
                    label,
                    value,
                    unit: unit.to_owned(),
                    comment,
                };
                self.measurements.push((measurement, region.lead));
            }
        }
    }

    /// With what the set's own element says.
    pub fn described(mut self, set: &Element) -> Self {
        let code = set.child("code");
        let author = descend(set, &["author", "assignedEntity", "assignedAuthorType"]);
        let names = [
            ["assignedPerson", "name"],
            ["assignedDevice", "manufacturerModelName"],
        ];
        self.report.author = names
            .iter()
            .find_map(|path| hl7::words(descend(author, path)));
        self.signed = set
            .child("activityTime")
            .attribute("value")
            .and_then(hl7::parse_stamp);
        self.name = codes::words(code).map(str::to_owned);
        self.role = if is_local(code) {
            term(code)
        } else {
            String::new()
        };
        self
    }

    /// Adds all to `recording`. The marks of a derived series, which has no `time_s`, stay out.
    pub fn put(
        mut self,
        recording: &mut Recording,
        time_s: Option<impl Fn(When) -> f64>,
        leads: &HashMap<LeadName, usize>,
        doubts: &mut Doubts,
    ) {
        let mut index = |name: Option<LeadName>| {
            let index = leads.get(&name?).copied();
            if index.is_none() {
                doubts.add(
                    "some annotations name a lead that is not there; they count for all leads",
                );
            }
            index
        };
        let details = &mut recording.details;
        for (mut measurement, lead) in self.measurements {
            measurement.lead = index(lead);
            if time_s.is_none() {
                measurement
                    .comment
                    .get_or_insert_with(|| "of a derived series".into());
            }
            details.measurements.push(measurement);
        }
        if let Some(time_s) = time_s.filter(|_| !self.marks.is_empty() || self.role == "TIER") {
            let time_s =
                |when| Some(time_s(when)).filter(|s| s.abs() <= (limits::DAYS * 86_400) as f64);
            let count = self.marks.len();
            let marks = self.marks.into_iter().filter_map(|found| {
                Some(Mark {
                    kind: found.kind,
                    start_s: time_s(found.start)?,
                    end_s: found.end.and_then(time_s),
                    peak_s: found.peak.and_then(time_s),
                    lead: index(found.lead),
                    comment: found.comment,
                })
            });
            let marks: Vec<_> = marks.collect();
            if marks.len() < count {
                doubts.add(UNPLACED);
            }
            let mut tier = Tier::new(marks);
            (tier.name, tier.author) = (self.name, self.report.author.clone());
            recording.tiers.push(tier);
        }
        let report = &mut self.report;
        if self.role == "REPORT"
            || !report.diagnoses.is_empty()
            || report.heart_rate_bpm.or(report.axis_degrees).is_some()
        {
            if let Some(mut signed) = self.signed {
                signed.utc_offset = signed.utc_offset.or(details.start.utc_offset);
                report.signed_at = signed.instant();
                if report.signed_at.is_none() {
                    doubts.add("a report's time has no zone, and was not read");
                }
            }
            details.reports.push(self.report);
        }
    }
}
