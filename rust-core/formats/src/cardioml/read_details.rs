//! Reads the header, devices, patient and diagnoses of a CardioML document.

use jiff::{Timestamp, tz::Offset};
use sinode_ecg::{BloodPressure, Coordinates, Device, Position};

use crate::{
    Details, Equipment, Report,
    doubts::Doubts,
    hl7::{self, number},
    xml::Element,
};

/// A value, whether it was made an attribute, a child's text, or a child's `value`.
pub(super) fn field<'a>(parent: &'a Element, name: &'static str) -> Option<&'a str> {
    let child = parent.child(name);
    parent
        .attribute(name)
        .or(child.text())
        .or(child.attribute("value"))
}

fn text(parent: &Element, name: &'static str) -> Option<String> {
    field(parent, name).map(str::to_owned)
}

/// The words of one of HL7's coded values, or of plain text.
fn coded(element: &Element) -> Option<String> {
    let words = element.attribute("displayName").map(str::to_owned);
    words
        .or_else(|| hl7::words(element))
        .or(element.attribute("code").map(str::to_owned))
}

fn texts(parent: &Element, name: &'static str) -> Vec<String> {
    parent.children(name).filter_map(coded).collect()
}

fn instant(text: &str) -> Option<Timestamp> {
    text.parse()
        .ok()
        .or_else(|| hl7::parse_stamp(text)?.instant())
}

pub(super) fn devices(root: &Element) -> impl Iterator<Item = &Element> {
    root.children("system")
        .flat_map(|system| system.children("device"))
}

pub(super) fn details(root: &Element, doubts: &mut Doubts) -> Details {
    let mut details = Details::default();
    header(root.child("header"), &mut details, doubts);
    root.children("system")
        .for_each(|system| doubts.unknown_children(system, "device"));
    details.equipment = devices(root).map(equipment).collect();
    let patient = root.child("patient");
    doubts.unknown_children(patient, "patientPerson clinicalHistory");
    person(patient.child("patientPerson"), &mut details, doubts);
    history(patient.child("clinicalHistory"), &mut details, doubts);
    details.reports = root
        .children("diagnostic")
        .map(|element| report(element, doubts))
        .collect();
    details
}

fn header(header: &Element, details: &mut Details, doubts: &mut Doubts) {
    doubts.unknown_children(
        header,
        "id created owner status computer acquired place comment",
    );
    details.id = text(header, "id");
    details.investigator = text(header, "owner");
    details.status = text(header, "status");
    details.computer = text(header, "computer");
    details.comments = texts(header, "comment");
    let (acquired, start) = (header.child("acquired"), &mut details.start);
    start.date = doubts.parsed("the date", field(acquired, "date"), hl7::parse_date);
    start.time = doubts.parsed("the time", field(acquired, "time"), |text| {
        text.parse().ok()
    });
    start.utc_offset = doubts.parsed("the time zone", field(acquired, "utcOffset"), |text| {
        Offset::from_seconds(text.parse().ok()?).ok()
    });
    let place = header.child("place");
    doubts.unknown_children(place, "name position");
    details.site = text(place, "name").or(place.text().map(str::to_owned));
    let position = place.child("position");
    let coordinates = doubts.parsed("the position", field(position, "latitude"), |latitude| {
        Coordinates::new(number(latitude)?, number(field(position, "longitude")?)?).ok()
    });
    details.position = coordinates.map(|coordinates| Position {
        coordinates,
        accuracy_m: doubts.parsed(
            "the position's accuracy",
            field(position, "accuracy"),
            number,
        ),
        fixed_at: doubts.parsed("the position's date", field(position, "date"), instant),
    });
}

/// Any element that has no field of its own, such as `nextCalibration`, is a property.
fn equipment(device: &Element) -> Equipment {
    const FIELDS: [&str; 6] = [
        "identifier",
        "type",
        "manufacturer",
        "model",
        "firmware",
        "serialNumber",
    ];
    let [id, kind, manufacturer, model, firmware, serial_number] =
        FIELDS.map(|name| text(device, name));
    let others = device
        .children
        .iter()
        .filter(|child| !FIELDS.iter().any(|name| child.is(name)));
    let properties = others.map(|child| {
        let name = match child.is("property") {
            true => child.attribute("name").unwrap_or_default(),
            false => &child.name,
        };
        let value = hl7::words(child).or(child.attribute("value").map(str::to_owned));
        let unit = child.attribute("unit").map(|unit| format!(" {unit}"));
        (
            name.to_owned(),
            value.unwrap_or_default() + &unit.unwrap_or_default(),
        )
    });
    Equipment {
        device: Device {
            id,
            manufacturer,
            model,
            firmware,
        },
        kind,
        serial_number,
        properties: properties.collect(),
    }
}

fn person(person: &Element, details: &mut Details, doubts: &mut Doubts) {
    doubts.unknown_children(
        person,
        "id name telecom administrativeGenderCode birthTime addr raceCode",
    );
    let contact = |scheme: &str| {
        let mut addresses = person
            .children("telecom")
            .filter_map(|e| e.attribute("value"));
        addresses.find_map(|address| address.strip_prefix(scheme).map(str::to_owned))
    };
    let patient = &mut details.patient;
    patient.id = text(person.child("id"), "extension").or(text(person, "id"));
    patient.name = hl7::words(person.child("name"));
    patient.sex = hl7::sex(person.child("administrativeGenderCode"));
    patient.birth_date = doubts.parsed(
        "the date of birth",
        field(person, "birthTime"),
        hl7::parse_date,
    );
    patient.address = hl7::words(person.child("addr"));
    patient.phone = contact("tel:");
    details.fax = contact("fax:");
    details.email = contact("mailto:");
    details.race = coded(person.child("raceCode"));
}

fn history(history: &Element, details: &mut Details, doubts: &mut Doubts) {
    let known = "height weight bloodPressure hypertension diabetes smoker alcohol condition \
        medication symptom activity observation";
    doubts.unknown_children(history, known);
    let health = &mut details.health;
    [health.height_cm, health.weight_kg] =
        [("height", "cm"), ("weight", "kg")].map(|(name, unit)| {
            let fits = history
                .child(name)
                .attribute("unit")
                .is_none_or(|own| own.eq_ignore_ascii_case(unit));
            let what = format!("the {name} in {unit}");
            doubts.parsed(&what, field(history, name), |text| {
                number(text).filter(|_| fits)
            })
        });
    [health.hypertension, health.diabetes] = ["hypertension", "diabetes"].map(|name| {
        doubts.parsed(name, field(history, name), |text| {
            match &*text.to_lowercase() {
                "true" | "1" | "yes" => Some(true),
                "false" | "0" | "no" => Some(false),
                _ => None,
            }
        })
    });
    health.smoker = text(history, "smoker");
    health.alcohol = text(history, "alcohol");
    health.history = texts(history, "condition");
    health.comments = Some(texts(history, "observation").join("\n")).filter(|all| !all.is_empty());
    details.medication = texts(history, "medication");
    details.symptoms = texts(history, "symptom");
    details.activities = texts(history, "activity");
    let pressure = history.child("bloodPressure");
    let taken_at = doubts.parsed(
        "the blood pressure's date",
        field(pressure, "date"),
        instant,
    );
    details.blood_pressure = doubts.parsed(
        "the blood pressure",
        field(pressure, "systolic"),
        |systolic| {
            Some(BloodPressure {
                systolic_mmhg: systolic.parse().ok()?,
                diastolic_mmhg: field(pressure, "diastolic")?.parse().ok()?,
                taken_at,
            })
        },
    );
}

fn report(diagnostic: &Element, doubts: &mut Doubts) -> Report {
    doubts.unknown_children(diagnostic, "date author heartRate axis pathology");
    let mut diagnoses = texts(diagnostic, "pathology");
    diagnoses.extend(diagnostic.text().map(str::to_owned));
    Report {
        author: text(diagnostic, "author").or(hl7::words(diagnostic.child("author"))),
        signed_at: doubts.parsed(
            "a diagnosis's date with time and zone",
            field(diagnostic, "date"),
            instant,
        ),
        heart_rate_bpm: doubts.parsed("the heart rate", field(diagnostic, "heartRate"), number),
        axis_degrees: doubts.parsed("the axis", field(diagnostic, "axis"), number),
        diagnoses,
    }
}
