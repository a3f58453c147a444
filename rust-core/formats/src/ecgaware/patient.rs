//! Writes and reads `PatientData`: the demographics and the electronic patient record.

use sinode_ecg::{Patient, Sex};

use super::Study;
use crate::{
    Health,
    ecgxml::{
        Doubts,
        clinical::{CENTIMETRES, KILOGRAMS},
        value::{boolean, field, owned, parsed, texts, whole_text, with_unit},
    },
    xml::Element,
};

pub(super) fn write(study: &Study) -> Element {
    let (patient, health) = (&study.patient, &study.health);
    let sex = patient.sex.map(|sex| match sex {
        Sex::Female => "female",
        Sex::Male => "male",
        Sex::Other => "other",
    });
    let demographics = Element::new("Demographics")
        .with_leaves("Name", &patient.name)
        .with_leaves("Sex", sex)
        .with_leaves("DOB", patient.birth_date)
        .with_leaves("Address", &patient.address)
        .with_leaves("Phone", &patient.phone)
        .with_leaves("Fax", &study.fax)
        .with_leaves("Email", &study.email);
    let record = Element::new("EPR")
        .with(with_unit("Height", health.height_cm, "cm"))
        .with(with_unit("Weight", health.weight_kg, "kg"))
        .with_leaves("Hypertension", health.hypertension)
        .with_leaves("Diabetes", health.diabetes)
        .with(health.smoker.as_deref().map(|words| habit("Smoker", words)))
        .with((health.alcohol.as_deref()).map(|words| habit("Alcohol", words)))
        .with_leaves("Other", &health.history)
        .with_leaves("Comments", &health.comments);
    Element::new("PatientData")
        .set_some("patientID", patient.id.as_ref())
        .with(demographics.unless_empty())
        .with(record.unless_empty())
}

/// The paper has only true or false, which words such as "until 2010" are not forced into.
fn habit(name: &str, words: &str) -> Element {
    let element = boolean(words).map_or(Element::new(name), |has| Element::leaf(name, has));
    element.set_some(
        "description",
        (!["yes", "no"].contains(&words)).then_some(words),
    )
}

/// A study that holds only what its `PatientData` says.
pub(super) fn read(data: &Element, doubts: &mut Doubts) -> Study {
    let (person, record) = (data.child("Demographics"), data.child("EPR"));
    let habit = |name| {
        let habit = record.child(name);
        let words = habit.text().map(|text| match boolean(text) {
            Some(true) => "yes",
            Some(false) => "no",
            None => text,
        });
        owned(habit.attribute("description").or(words))
    };
    Study {
        patient: Patient {
            id: owned(field(data, "patientID")),
            name: whole_text(person.child("Name"), " "),
            sex: doubts.sex(field(person, "Sex")),
            birth_date: doubts.value("DOB", field(person, "DOB"), parsed),
            address: whole_text(person.child("Address"), ", "),
            phone: owned(field(person, "Phone")),
        },
        fax: owned(field(person, "Fax")),
        email: owned(field(person, "Email")),
        health: Health {
            height_cm: doubts.quantity(record, "Height", CENTIMETRES),
            weight_kg: doubts.quantity(record, "Weight", KILOGRAMS),
            hypertension: doubts.answer(record, "Hypertension"),
            diabetes: doubts.answer(record, "Diabetes"),
            smoker: habit("Smoker"),
            alcohol: habit("Alcohol"),
            history: texts(record, "Other"),
            comments: owned(field(record, "Comments")),
        },
        ..Study::default()
    }
}
