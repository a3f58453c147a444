//! A stored study, read again for a page.

use sinode_formats::ecgaware::{self, Record, Study};

use crate::{Error, store::Store, studies, summary};

/// One that cannot be read is empty and says why, so that the rest of its page is still shown.
pub(super) struct Document {
    pub study: Study,
    pub warnings: Vec<String>,
}

impl Document {
    pub fn load(store: &Store, study_id: i64) -> Result<Self, Error> {
        let xml = store.read(|db| studies::xml(db, study_id))?;
        let (mut study, warnings) = match ecgaware::read(&xml.unwrap_or_default()) {
            Ok(reading) => (reading.study, reading.warnings),
            Err(error) => (Study::default(), vec![error.to_string()]),
        };
        if study.records.is_empty() {
            study.records.push(Record::default());
        }
        Ok(Self { study, warnings })
    }

    /// The record that it is about.
    pub fn record(&self) -> &Record {
        summary::alarm_record(&self.study).unwrap_or(&self.study.records[0])
    }
}
