//! Reads the subject, trial, device and filters of an aECG document.

use sinode_ecg::Device;

use super::codes::{self, descend};
use crate::{Equipment, Filters, Recording, doubts::Doubts, hl7, notes, xml::Element};

/// The element that gives the start of a document or a series.
pub(super) fn beginning(element: &Element) -> &Element {
    let period = element.child("effectiveTime");
    let mut limits = [period.child("low"), period.child("center")].into_iter();
    limits
        .find(|limit| limit.attribute("value").is_some())
        .unwrap_or(period)
}

fn id(owner: &Element) -> Option<String> {
    let id = owner.child("id");
    let root = id
        .attribute("root")
        .filter(|_| id.attribute("displayable") != Some("false"));
    id.attribute("extension").or(root).map(str::to_owned)
}

/// A value of any type in words.
pub(super) fn value_words(value: &Element) -> Option<String> {
    match (value.attribute("value"), value.attribute("unit")) {
        (Some(number), Some(unit)) => Some(format!("{number} {unit}")),
        (number, _) => number.or(codes::words(value)).map(str::to_owned),
    }
}

pub(super) fn details(root: &Element, recording: &mut Recording, doubts: &mut Doubts) {
    let assignment = descend(
        root,
        &[
            "componentOf",
            "timepointEvent",
            "componentOf",
            "subjectAssignment",
        ],
    );
    let subject = descend(assignment, &["subject", "trialSubject"]);
    let person = subject.child("subjectDemographicPerson");
    let trial = descend(assignment, &["componentOf", "clinicalTrial"]);
    let trial_site = descend(trial, &["location", "trialSite"]);
    doubts.unknown_children(
        person,
        "name administrativeGenderCode birthTime raceCode PatientID",
    );
    if trial.child("title").exists()
        || assignment.child("definition").exists()
        || root.child("definition").exists()
    {
        doubts.add("the description of the clinical trial and its visits was not read");
    }

    let details = &mut recording.details;
    details.id = id(root);
    details.patient.id = id(subject).or(hl7::words(person.child("PatientID")));
    details.patient.name = hl7::words(person.child("name"));
    details.patient.sex = hl7::sex(person.child("administrativeGenderCode"));
    let born = person.child("birthTime").attribute("value");
    details.patient.birth_date = doubts.parsed("the date of birth", born, hl7::parse_date);
    details.race = codes::words(person.child("raceCode")).map(str::to_owned);
    let sites = [descend(root, &["location", "testingSite"]), trial_site];
    details.site = sites
        .into_iter()
        .find_map(|site| hl7::words(descend(site, &["location", "name"])));
    let path = [
        "responsibleParty",
        "trialInvestigator",
        "investigatorPerson",
        "name",
    ];
    details.investigator = [trial, trial_site]
        .into_iter()
        .find_map(|owner| hl7::words(descend(owner, &path)));
    details
        .comments
        .extend(root.child("text").text().map(str::to_owned));
    for link in root.children("pertainsTo") {
        let comment = link.child("subjectFindingComment");
        let texts = ["text", "value"]
            .into_iter()
            .filter_map(|name| comment.child(name).text());
        details.comments.extend(texts.map(str::to_owned));
    }
    // Another program's observation, such as the age, becomes a comment.
    let lines = root.children("controlVariable").filter_map(|link| {
        let observation = link.child("relatedObservation");
        let value =
            value_words(observation.child("value")).or(hl7::words(observation.child("text")))?;
        Some(notes::line(
            codes::words(observation.child("code")).unwrap_or("observation"),
            &value,
        ))
    });
    notes::read(
        lines.collect::<Vec<_>>().iter().map(String::as_str),
        recording,
    );
}

pub(super) fn equipment(series: &Element, doubts: &mut Doubts) -> Option<Equipment> {
    let author = descend(series, &["author", "seriesAuthor"]);
    let device = author.child("manufacturedSeriesDevice");
    doubts.unknown_children(
        device,
        "id code manufacturerModelName softwareName SerialNumber",
    );
    author.exists().then(|| Equipment {
        device: Device {
            id: id(device),
            manufacturer: hl7::words(descend(author, &["manufacturerOrganization", "name"])),
            model: hl7::words(device.child("manufacturerModelName")),
            firmware: hl7::words(device.child("softwareName")),
        },
        kind: codes::words(device.child("code")).map(str::to_owned),
        serial_number: id(author).or(hl7::words(device.child("SerialNumber"))),
        properties: Vec::new(),
    })
}

pub(super) fn variables<'a>(
    owner: &'a Element,
    link: &'static str,
) -> impl Iterator<Item = &'a Element> {
    owner
        .children(link)
        .flat_map(|link| link.children("controlVariable"))
}

/// The filters of a series, a set or a sequence.
pub(super) fn filters(owner: &Element) -> Filters {
    let mut filters = Filters::default();
    for filter in variables(owner, "controlVariable") {
        let term = codes::term(filter.child("code"));
        let Some(kind) = term.strip_prefix("CTL_VBL_ATTR_FILTER_") else {
            continue;
        };
        let values = || {
            [filter]
                .into_iter()
                .chain(variables(filter, "component"))
                .map(|part| part.child("value"))
        };
        let hertz = values().find_map(|value| {
            hl7::hertz(
                hl7::number(value.attribute("value")?)?,
                value.attribute("unit"),
            )
        });
        let words = || {
            values()
                .filter_map(value_words)
                .collect::<Vec<_>>()
                .join(", ")
        };
        match (kind, hertz) {
            ("HIGH_PASS", Some(_)) => filters.high_pass_hz = hertz,
            ("LOW_PASS", Some(_)) => filters.low_pass_hz = hertz,
            ("NOTCH", Some(hertz)) => filters.other.push(format!("{hertz} Hz notch filter")),
            ("DESCRIPTION", _) => filters.other.push(words()),
            _ => {
                let name = format!(
                    "{} {} filter",
                    words(),
                    kind.to_lowercase().replace('_', "-")
                );
                filters.other.push(name.trim().to_owned());
            }
        }
    }
    filters
}
