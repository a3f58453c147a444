//! Writes a recording as an `ECGRecord`, in the order of the paper's tables.

use crate::{
    Details, Recording,
    ecgxml::{
        self, Dialect,
        clinical::{self, SIGNS, has_sign},
        value::with_unit,
        write_marks::Annotations,
        write_samples,
    },
    facts::Fact::*,
    output::{Failure, Output, Target},
    track::Track,
    xml::{Element, Writer},
};

#[rustfmt::skip]
pub(crate) const TARGET: Target = Target {
    holds: &[
        Id, Date, Time, PatientId, Name, Sex, BirthDate, Address, Phone, Fax, Email, Race, Build,
        Conditions, Habits, History, DeviceId, Manufacturer, Model, DeviceKind, SerialNumber,
        Filters, Site, Symptoms, Medication, BloodPressure, LeadMeasurements, GlobalMeasurements,
        HeartRate, Diagnoses, Investigator, Comments,
    ],
    write,
};

fn write(recording: &Recording, tracks: &[Track], output: &mut Output) -> Result<(), Failure> {
    let details = &recording.details;
    let annotations = Annotations::survey(recording, Dialect::Ml, output)?;
    let mut names = ecgxml::channel_names(recording.leads()).into_iter();
    let mut xml = Writer::new(output.create(output.path)?)?;
    xml.open(&root(details, output))?;
    for (index, group) in ecgxml::records(tracks, usize::MAX).into_iter().enumerate() {
        let protocol = protocol(details).filter(|_| index == 0);
        xml.open(&record(details, &group[0].lead.filters).with(protocol))?;
        for track in group {
            xml.open(&Element::new("RecordData").with(names.next()))?;
            write_samples::track(&mut xml, Dialect::Ml, track, output)?;
            annotations.of_channel(&mut xml, track)?;
            let own = measurements(details, |lead| lead == Some(track.index));
            let is_of_all = |lead: Option<usize>| lead.is_none_or(|lead| lead >= tracks.len());
            let of_all = measurements(details, |lead| track.index == 0 && is_of_all(lead));
            for set in own
                .into_iter()
                .chain(of_all.map(|set| set.set("allLeads", true)))
            {
                xml.add(&set)?;
            }
            xml.close()?;
        }
        xml.close()?;
    }
    let diagnoses = details.reports.iter().flat_map(|report| &report.diagnoses);
    let history = details.health.history.iter();
    let history = history.map(|words| Element::leaf("MedicalHistory", words));
    for element in history.chain(diagnoses.map(|words| Element::leaf("Diagnosis", words))) {
        xml.add(&element)?;
    }
    xml.finish()?;
    Ok(())
}

fn root(details: &Details, output: &mut Output) -> Element {
    let mut unknown = Vec::new();
    let mut required = |what, value: Option<String>| {
        unknown.extend(value.is_none().then_some(what));
        value.unwrap_or_default()
    };
    let id = required("studyID", details.id.clone());
    let date = required("StudyDate", details.start.date.map(|date| date.to_string()));
    let time = required("StudyTime", details.start.time.map(|time| time.to_string()));
    if !unknown.is_empty() {
        output.warn(format!(
            "ecgML requires what the recording does not say, which is left empty: {}",
            unknown.join(", ")
        ));
    }
    Element::new("ECGRecord")
        .set("studyID", id)
        .with([
            Element::leaf("StudyDate", date),
            Element::leaf("StudyTime", time),
        ])
        .with_leaves("Comment", &details.comments)
        .with([demographics(details, output)])
}

fn demographics(details: &Details, output: &mut Output) -> Element {
    let patient = &details.patient;
    let sex = patient.sex.map(|sex| match sex {
        sinode_ecg::Sex::Female => "Female",
        sinode_ecg::Sex::Male => "Male",
        sinode_ecg::Sex::Other => {
            output.leave_out(Sex.words());
            "Unspecified"
        }
    });
    let address = patient.address.as_ref();
    Element::new("PatientDemographic")
        .set_some("patientID", patient.id.as_ref())
        .with(patient.name.as_deref().map(name))
        .with_leaves("DOB", patient.birth_date)
        .with_leaves("Sex", sex)
        .with_leaves("Race", &details.race)
        .with(address.map(|whole| Element::new("Address").with_leaves("Street", [whole])))
        .with_leaves("Phone", &patient.phone)
        .with_leaves("Fax", &details.fax)
        .with_leaves("Email", &details.email)
}

/// Plain words are split into the first, the last and those between. Anything else stays whole.
fn name(whole: &str) -> Element {
    let words: Vec<_> = whole.split(' ').collect();
    let is_plain = |word: &&str| !word.is_empty() && !word.contains([',', '\t', '\n', '\r']);
    let name = Element::new("Name");
    match words[..] {
        [first, ref middle @ .., last] if words.iter().all(is_plain) => name
            .with_leaves("FirstName", [first])
            .with_leaves("MiddleName", (!middle.is_empty()).then(|| middle.join(" ")))
            .with_leaves("LastName", [last]),
        _ => name.with_leaves("LastName", [whole]),
    }
}

fn record(details: &Details, filters: &crate::Filters) -> Element {
    let equipment = details.equipment.first().cloned().unwrap_or_default();
    let device = Element::new("RecordingDevice")
        .set_some("deviceID", equipment.device.id)
        .with_leaves("Type", equipment.kind)
        .with_leaves("Manufacturer", equipment.device.manufacturer)
        .with_leaves("Model", equipment.device.model)
        .with_leaves("SerialNumber", equipment.serial_number);
    Element::new("Record")
        .set_some("investigatorID", details.investigator.as_ref())
        .set_some("siteID", details.site.as_ref())
        .set_some("AcquisitionDate", details.start.date)
        .set_some("AcquisitionTime", details.start.time)
        .with(clinical::with_filters(device, filters).unless_empty())
}

fn protocol(details: &Details) -> Option<Element> {
    let health = &details.health;
    let answer = |answer: Option<bool>| answer.map(|yes| if yes { "Yes" } else { "No" });
    let pressures = details.blood_pressure.into_iter();
    let rates = details.reports.iter().map(|report| report.heart_rate_bpm);
    let signs = SIGNS.into_iter().rev();
    let signs = signs.filter(|sign| has_sign(&details.symptoms, sign));
    Element::new("ClinicalProtocol")
        .with(pressures.flat_map(|reading| clinical::pressures(reading, Dialect::Ml)))
        .with(rates.filter_map(|bpm| with_unit("HeartRate", bpm, "/min")))
        .with(with_unit("Height", health.height_cm, "cm"))
        .with(with_unit("Weight", health.weight_kg, "kg"))
        .with(signs.map(|sign| Element::leaf(sign, "Yes")))
        .with_leaves("Smoker", &health.smoker)
        .with_leaves("Alcohol", &health.alcohol)
        .with_leaves("Hypertension", answer(health.hypertension))
        .with_leaves("Diabetes", answer(health.diabetes))
        .with_leaves("Other", &details.symptoms)
        .with_leaves("Medication", &details.medication)
        .unless_empty()
}

fn measurements(details: &Details, is_wanted: impl Fn(Option<usize>) -> bool) -> Option<Element> {
    let mut set = Element::new("Measurements");
    for measurement in details.measurements.iter().filter(|m| is_wanted(m.lead)) {
        if let Some(values) = clinical::measurement("Values", measurement) {
            set = set
                .with([values])
                .with_leaves("Comment", &measurement.comment);
        }
    }
    set.unless_empty()
}
