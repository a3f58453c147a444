//! The parts of a recording that a format may have no place for. Each writer lists those that it
//! holds, the rest are named in a warning, and a test checks each list against a round trip.

#[cfg(test)]
mod tests;

use crate::{Details, Filters, Lead};

/// Defines [`Fact`]: each one's name in a warning, and its values in a recording.
macro_rules! facts {
    (|$d:ident, $leads:ident| $($fact:ident $words:literal => $values:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Fact {
            $($fact,)*
        }

        impl Fact {
            pub(crate) const ALL: &[Fact] = &[$(Self::$fact,)*];

            pub(crate) fn words(self) -> &'static str {
                match self {
                    $(Self::$fact => $words,)*
                }
            }

            /// What a recording says of it; nothing if it is silent.
            pub(crate) fn values(self, $d: &Details, $leads: &[Lead]) -> Vec<String> {
                match self {
                    $(Self::$fact => $values.into_iter().map(|v| format!("{v:?}")).collect(),)*
                }
            }
        }
    };
}

facts! { |d, leads|
    Id "the study's id" => &d.id,
    Date "the date" => d.start.date,
    Time "the time of day" => d.start.time,
    UtcOffset "the time zone" => d.start.utc_offset,
    PatientId "the patient's id" => &d.patient.id,
    Name "the patient's name" => &d.patient.name,
    Sex "the patient's sex" => d.patient.sex,
    BirthDate "the date of birth" => d.patient.birth_date,
    Address "the address" => &d.patient.address,
    Phone "the phone number" => &d.patient.phone,
    Fax "the fax number" => &d.fax,
    Email "the email address" => &d.email,
    Race "the patient's race" => &d.race,
    Build "height and weight" => [d.health.height_cm, d.health.weight_kg].iter().flatten(),
    Conditions "hypertension and diabetes" =>
        [d.health.hypertension, d.health.diabetes].iter().flatten(),
    Habits "smoking and alcohol" => d.health.smoker.iter().chain(&d.health.alcohol),
    History "the medical history" => &d.health.history,
    HealthComments "comments on the patient's health" => &d.health.comments,
    DeviceId "the device's id" => d.equipment.first().and_then(|e| e.device.id.as_ref()),
    Manufacturer "the device's maker" =>
        d.equipment.first().and_then(|e| e.device.manufacturer.as_ref()),
    Model "the device's model" => d.equipment.first().and_then(|e| e.device.model.as_ref()),
    Firmware "the device's firmware" =>
        d.equipment.first().and_then(|e| e.device.firmware.as_ref()),
    DeviceKind "the kind of device" => d.equipment.first().and_then(|e| e.kind.as_ref()),
    SerialNumber "the serial number" => d.equipment.first().and_then(|e| e.serial_number.as_ref()),
    DeviceProperties "the device's properties" =>
        d.equipment.iter().take(1).flat_map(|e| &e.properties),
    FurtherDevices "devices after the first" => d.equipment.iter().skip(1),
    Filters "the filters" =>
        leads.iter().map(|lead| &lead.filters).filter(|&f| *f != Filters::default()),
    Site "the site" => &d.site,
    Position "the position" => d.position,
    Activities "the activities" => &d.activities,
    Symptoms "the symptoms" => &d.symptoms,
    Medication "the medication" => &d.medication,
    BloodPressure "the blood pressure" =>
        d.blood_pressure.map(|p| (p.systolic_mmhg, p.diastolic_mmhg)),
    BloodPressureTime "the time of the blood pressure" => d.blood_pressure.and_then(|p| p.taken_at),
    Alarms "the times of alarms" => &d.alarms_s,
    LeadMeasurements "measurements of one lead" =>
        d.measurements.iter().filter(|m| m.lead.is_some()),
    GlobalMeasurements "measurements over all leads" =>
        d.measurements.iter().filter(|m| m.lead.is_none()),
    HeartRate "the reported heart rate" => d.reports.iter().filter_map(|r| r.heart_rate_bpm),
    Axis "the electrical axis" => d.reports.iter().filter_map(|r| r.axis_degrees),
    Diagnoses "the diagnoses" => d.reports.iter().flat_map(|r| &r.diagnoses),
    ReportAuthors "the authors of reports" => d.reports.iter().filter_map(|r| r.author.as_ref()),
    ReportTimes "the times of reports" => d.reports.iter().filter_map(|r| r.signed_at),
    Investigator "the investigator" => &d.investigator,
    Computer "the computer's id" => &d.computer,
    Status "the document's status" => &d.status,
    Comments "the comments" => &d.comments,
}
