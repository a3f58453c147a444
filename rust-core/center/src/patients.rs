//! Reads the patients in the database: one, or a page of those that a search finds.

use sinode_ecg::Patient;

use crate::{
    Error,
    access::User,
    board::PAGE_SIZE,
    devices::{self, Device},
    store::{Db, args},
};

/// A line of the patient list.
pub(crate) struct Listed {
    pub id: i64,
    pub name: String,
    pub open_alarms: u32,
    pub phones: Vec<Device>,
}

/// Those of a user's patients whose name, or phone's name, holds a text, or whose ID begins so.
pub(crate) struct Search {
    condition: String,
    pattern: String,
}

impl Search {
    pub fn new(user: &User, text: &str, only_silent: bool) -> Self {
        let mut condition = format!(
            r#"{} AND (?1 = '' OR lower(patients.name) LIKE lower('%' || ?1 || '%') ESCAPE '!'
             OR lower(details) LIKE lower('%"id":"' || ?1 || '%') ESCAPE '!'
             OR patients.id IN (SELECT patient_id FROM devices
                WHERE lower(devices.name) LIKE lower('%' || ?1 || '%') ESCAPE '!'))"#,
            user.sees("patients.id")
        );
        if only_silent {
            condition += " AND patients.id IN (SELECT patient_id FROM devices JOIN contacts
                ON device_id = devices.id WHERE silent_key IS NOT NULL AND revoked_at IS NULL)";
        }
        let pattern = text
            .replace('!', "!!")
            .replace('%', "!%")
            .replace('_', "!_");
        Self { condition, pattern }
    }

    pub fn count(&self, db: &Db) -> Result<u32, Error> {
        let sql = format!("SELECT count(*) FROM patients WHERE {}", self.condition);
        db.value(&sql, args![&self.pattern])
    }

    /// A page, counted from 1, in the order of their names.
    pub fn page(&self, db: &Db, number: u32) -> Result<Vec<Listed>, Error> {
        let order = "ORDER BY lower(patients.name), patients.id";
        let ids = format!(
            "SELECT patients.id FROM patients WHERE {} {order} LIMIT {PAGE_SIZE} OFFSET ?2",
            self.condition
        );
        let skipped = i64::from(number.saturating_sub(1)) * i64::from(PAGE_SIZE);
        let mut phones = devices::of_patients(db, &ids, args![&self.pattern, skipped])?;
        let sql = format!(
            "SELECT id, name, (SELECT count(*) - count(closed_at) FROM alarms WHERE patient_id = patients.id)
             FROM patients WHERE id IN ({ids}) {order}"
        );
        db.rows(&sql, args![&self.pattern, skipped], |row| {
            let id = row.get(0)?;
            Ok(Listed {
                id,
                name: row.get(1)?,
                open_alarms: row.get(2)?,
                phones: phones.extract_if(.., |phone| phone.patient == id).collect(),
            })
        })
    }
}

pub(crate) fn one(db: &Db, id: i64) -> Result<Option<Patient>, Error> {
    db.row(
        "SELECT name, details FROM patients WHERE id = ?1",
        args![id],
        |row| Ok(known(row.get(0)?, &row.get::<String>(1)?)),
    )
}

/// A patient from the columns of their row.
pub(crate) fn known(name: String, details: &str) -> Patient {
    Patient {
        name: Some(name),
        ..serde_json::from_str(details).unwrap_or_default()
    }
}

/// `patient`, with what it lacks taken from `other`.
pub(crate) fn completed(patient: Patient, other: &Patient) -> Patient {
    let other = other.clone();
    Patient {
        id: patient.id.or(other.id),
        name: patient.name.or(other.name),
        sex: patient.sex.or(other.sex),
        birth_date: patient.birth_date.or(other.birth_date),
        address: patient.address.or(other.address),
        phone: patient.phone.or(other.phone),
    }
}

/// The patient whose phone sent a study.
pub(crate) fn of_study(db: &Db, study: i64) -> Result<Option<i64>, Error> {
    let sql = "SELECT devices.patient_id FROM studies JOIN devices ON devices.id = device_id
        WHERE studies.id = ?1";
    db.find(sql, args![study])
}
