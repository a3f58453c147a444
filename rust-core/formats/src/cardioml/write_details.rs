//! The elements of a CardioML document that hold its details.

use jiff::Timestamp;

use crate::{Details, Report, hl7, output::Output, xml::Element};

pub(super) fn header(details: &Details) -> Element {
    let start = details.start;
    let acquired = Element::new("acquired")
        .set_some("date", start.date)
        .set_some("time", start.time)
        .set_some("utcOffset", start.utc_offset.map(|offset| offset.seconds()));
    let position = details.position.map(|position| {
        Element::new("position")
            .set("latitude", position.coordinates.latitude())
            .set("longitude", position.coordinates.longitude())
            .set_some("accuracy", position.accuracy_m)
            .set_some("date", position.fixed_at)
    });
    let place = Element::new("place")
        .with_leaves("name", &details.site)
        .with(position);
    Element::new("header")
        .with_leaves("id", &details.id)
        .with_leaves("created", [format!("{:.0}", Timestamp::now())])
        .with_leaves("owner", &details.investigator)
        .with_leaves("status", &details.status)
        .with_leaves("computer", &details.computer)
        .with(acquired.unless_empty())
        .with(place.unless_empty())
        .with_leaves("comment", &details.comments)
}

pub(super) fn system(details: &Details) -> Element {
    let devices = details.equipment.iter().zip(1..).map(|(equipment, id)| {
        let properties = equipment.properties.iter();
        Element::new("device")
            .set("id", id)
            .with_leaves("identifier", &equipment.device.id)
            .with_leaves("type", &equipment.kind)
            .with_leaves("manufacturer", &equipment.device.manufacturer)
            .with_leaves("model", &equipment.device.model)
            .with_leaves("firmware", &equipment.device.firmware)
            .with_leaves("serialNumber", &equipment.serial_number)
            .with(
                properties.map(|(name, value)| Element::leaf("property", value).set("name", name)),
            )
    });
    Element::new("system").with(devices)
}

pub(super) fn patient(details: &Details, output: &mut Output) -> Element {
    let (patient, health) = (&details.patient, &details.health);
    let birth_time = patient.birth_date.and_then(hl7::birth_time);
    if birth_time.is_some() != patient.birth_date.is_some() {
        output.leave_out("a date of birth before the year 0");
    }
    let contacts = [
        ("tel", &patient.phone),
        ("fax", &details.fax),
        ("mailto", &details.email),
    ];
    let contacts = contacts.into_iter().filter_map(|(scheme, address)| {
        Some(Element::new("telecom").set("value", format!("{scheme}:{}", address.as_ref()?)))
    });
    let person = Element::new("patientPerson")
        .with(
            patient
                .id
                .iter()
                .map(|id| Element::new("id").set("extension", id)),
        )
        .with_leaves("name", &patient.name)
        .with(contacts)
        .with(patient.sex.map(hl7::gender))
        .with(birth_time)
        .with_leaves("addr", &patient.address)
        .with(
            details
                .race
                .iter()
                .map(|race| Element::new("raceCode").set("displayName", race)),
        );
    let quantity = |name, value: Option<f64>, unit| {
        value.map(|value| Element::new(name).set("value", value).set("unit", unit))
    };
    let pressure = details.blood_pressure.map(|pressure| {
        Element::new("bloodPressure")
            .set("systolic", pressure.systolic_mmhg)
            .set("diastolic", pressure.diastolic_mmhg)
            .set_some("date", pressure.taken_at)
    });
    let history = Element::new("clinicalHistory")
        .with(quantity("height", health.height_cm, "cm"))
        .with(quantity("weight", health.weight_kg, "kg"))
        .with(pressure)
        .with_leaves("hypertension", health.hypertension)
        .with_leaves("diabetes", health.diabetes)
        .with_leaves("smoker", &health.smoker)
        .with_leaves("alcohol", &health.alcohol)
        .with_leaves("condition", &health.history)
        .with_leaves("medication", &details.medication)
        .with_leaves("symptom", &details.symptoms)
        .with_leaves("activity", &details.activities)
        .with_leaves("observation", &health.comments);
    Element::new("patient").with([person, history])
}

pub(super) fn diagnostic(report: &Report, output: &mut Output) -> Element {
    let mut required = |name: &str, text: Option<String>| match text {
        Some(text) => Element::leaf(name, text),
        None => {
            output.warn(format!(
                "CardioML wants each diagnosis's {name}; it is marked as unknown"
            ));
            Element::new(name).set("nullFlavor", "UNK")
        }
    };
    let diagnoses = report.diagnoses.iter();
    Element::new("diagnostic")
        .with([
            required("date", report.signed_at.map(|at| at.to_string())),
            required("author", report.author.clone()),
        ])
        .with_leaves("heartRate", report.heart_rate_bpm)
        .with_leaves("axis", report.axis_degrees)
        .with(diagnoses.map(|words| Element::new("pathology").set("displayName", words)))
}
