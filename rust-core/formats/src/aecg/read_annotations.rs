//! Reads an annotation set of aECG into marks, measurements and a report.

use std::collections::HashMap;

use sinode_ecg::BeatType;

use super::{
    clock::{Clock, When, duration_s},
    codes::{self, LeadName, descend, is_local, term},
    read_details::value_words,
};
use crate::{
    Mark, MarkKind, Measurement, Recording, Report, Start, Tier, doubts::Doubts, hl7, limits,
    xml::Element,
};

/// The longest name of a lead that is copied to each annotation within another.
const INHERITED_NAME_BYTES: usize = 1024;
const UNPLACED: &str = "annotations without a time that can be understood were not read";

/// Where an annotation lies. A moment is a start with no end.
#[derive(Clone, Default)]
struct Region {
    start: Option<When>,
    end: Option<When>,
    lead: Option<LeadName>,
}

/// A mark whose times and lead are still in the file's terms.
struct Found {
    kind: MarkKind,
    start: When,
    end: Option<When>,
    peak: Option<When>,
    lead: Option<LeadName>,
    comment: Option<String>,
}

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

fn inner(annotation: &Element) -> impl Iterator<Item = &Element> {
    annotation
        .children("component")
        .flat_map(|link| link.children("annotation"))
}

fn is_peak(annotation: &Element) -> bool {
    term(annotation.child("value")) == "WAVC_PEAK"
}

fn peak(annotation: &Element, clock: &mut Clock) -> Region {
    let peak = inner(annotation).find(|inner| is_peak(inner));
    peak.map(|peak| region(peak, clock)).unwrap_or_default()
}

/// A region in several leads counts for all.
fn region(annotation: &Element, clock: &mut Clock) -> Region {
    let mut region = Region::default();
    let mut leads = Vec::new();
    for link in descend(annotation, &["support", "supportingROI"]).children("component") {
        let (code, value) = (
            descend(link, &["boundary", "code"]),
            descend(link, &["boundary", "value"]),
        );
        let term = term(code);
        if !term.starts_with("TIME_") {
            leads.push(code);
            continue;
        }
        let mut read = |element| clock.read(element, term == "TIME_ABSOLUTE");
        let [low, high, center] = ["low", "high", "center"].map(|name| read(value.child(name)));
        let center = center.or(read(value));
        (region.start, region.end) = match duration_s(value.child("width")) {
            Some(width_s) => {
                let start = low
                    .or(high.map(|high| high.later(-width_s)))
                    .or(center.map(|center| center.later(-width_s / 2.0)));
                (start, start.map(|start| start.later(width_s)))
            }
            None => (low.or(center), high),
        };
    }
    if let [code] = leads[..] {
        region.lead = Some(LeadName::read(code));
    }
    region
}

/// The marks that one annotation stands for; `None` if it has no time.
fn mark(
    annotation: &Element,
    is_beat: bool,
    mut region: Region,
    comment: Option<String>,
    clock: &mut Clock,
) -> Option<Vec<Found>> {
    let (kind, mut remarks) = kind(annotation, is_beat);
    let peak = peak(annotation, clock);
    if is_beat {
        // A beat's own interval may run from its P to its T wave, but its mark is at the QRS.
        if let Some(at) =
            qrs_time(annotation, clock).filter(|_| region.start.is_none() || region.end.is_some())
        {
            (region.start, region.end) = (Some(at), None);
        }
        region.start = region.start.or(peak.start);
        remarks.extend(beat_measurements(annotation));
    }
    let comment = Some(
        comment
            .into_iter()
            .chain(remarks)
            .collect::<Vec<_>>()
            .join(", "),
    );
    let found = |kind, start, end, peak_at| Found {
        kind,
        start,
        end,
        peak: peak_at,
        lead: region.lead.clone().or(peak.lead.clone()),
        comment: comment.clone().filter(|comment| !comment.is_empty()),
    };
    if let Some(start) = region.start {
        return Some(vec![found(kind, start, region.end, peak.start)]);
    }
    // No onset is made up for a wave of which only the peak or the end was marked.
    let parts = [("peak", peak.start), ("end", region.end)].into_iter();
    let notes = parts.filter_map(|(part, at)| {
        Some(found(
            MarkKind::Note(format!("{kind} {part}")),
            at?,
            None,
            None,
        ))
    });
    Some(notes.collect::<Vec<_>>()).filter(|notes| !notes.is_empty())
}

/// What it marks, and the file's words for it where those say more.
fn kind(annotation: &Element, is_beat: bool) -> (MarkKind, Vec<String>) {
    let (code, value) = (annotation.child("code"), annotation.child("value"));
    if let Some(kind) = codes::mark_of_term(&term(value)) {
        return (kind, Vec::new());
    }
    let words = codes::words(value).map(str::to_owned);
    if is_beat {
        return (
            MarkKind::Beat(BeatType::Unclassified),
            Vec::from_iter(words),
        );
    }
    let own_code = value
        .attribute("code")
        .filter(|_| is_local(value))
        .map(str::to_owned);
    let words = own_code
        .or(words)
        .or(codes::words(code).map(str::to_owned))
        .unwrap_or_default();
    let kind = match (&*term(code), words.parse()) {
        ("RHY", _) => MarkKind::Rhythm(words),
        ("SYMBOL", Ok(symbol)) => {
            BeatType::from_symbol(symbol).map_or(MarkKind::Symbol(symbol), MarkKind::Beat)
        }
        _ => MarkKind::Note(words),
    };
    (kind, Vec::new())
}

/// The peak of a beat's R wave or QRS complex, or else the middle of one of them.
fn qrs_time(beat: &Element, clock: &mut Clock) -> Option<When> {
    let is_qrs =
        |wave: &&Element| matches!(&*term(wave.child("value")), "WAVC_RWAVE" | "WAVC_QRSWAVE");
    let waves = || {
        inner(beat)
            .flat_map(|wave| [wave].into_iter().chain(inner(wave)))
            .filter(is_qrs)
    };
    waves()
        .find_map(|wave| peak(wave, clock).start)
        .or_else(|| {
            waves().find_map(|wave| {
                let Region { start, end, .. } = region(wave, clock);
                match (start, end) {
                    (Some(When::Absolute(from)), Some(When::Absolute(to)))
                    | (Some(When::Relative(from)), Some(When::Relative(to))) => {
                        start.map(|start| start.later((to - from) / 2.0))
                    }
                    _ => start.or(end),
                }
            })
        })
}

/// The measurements within a beat, at any depth, in words.
fn beat_measurements(annotation: &Element) -> Vec<String> {
    let mut found = Vec::new();
    for inner in inner(annotation) {
        let value = inner.child("value");
        if let Some(words) = value.attribute("value").and_then(|_| value_words(value)) {
            found.push(format!(
                "{} {words}",
                codes::words(inner.child("code")).unwrap_or_default()
            ));
        }
        found.extend(beat_measurements(inner));
    }
    found
}
