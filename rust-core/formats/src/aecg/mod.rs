//! HL7's annotated ECG (aECG), the XML in which drug trials and many electrocardiographs keep ECGs.

mod clock;
mod codes;
mod read;
mod read_annotations;
mod read_details;
mod read_marks;
mod read_sequences;
mod write;
mod write_annotations;
mod write_details;

pub(crate) use read::open;

use crate::{facts::Fact::*, output::Target};

pub(crate) const TARGET: Target = Target {
    holds: &[
        Id,
        Date,
        Time,
        UtcOffset,
        PatientId,
        Name,
        Sex,
        BirthDate,
        Address,
        Phone,
        Fax,
        Email,
        Race,
        Build,
        Conditions,
        Habits,
        History,
        HealthComments,
        DeviceId,
        Manufacturer,
        Model,
        Firmware,
        DeviceKind,
        SerialNumber,
        Filters,
        Site,
        Position,
        Activities,
        Symptoms,
        Medication,
        BloodPressure,
        BloodPressureTime,
        Alarms,
        LeadMeasurements,
        GlobalMeasurements,
        HeartRate,
        Axis,
        Diagnoses,
        ReportAuthors,
        ReportTimes,
        Investigator,
        Computer,
        Status,
        Comments,
    ],
    write: write::write,
};
