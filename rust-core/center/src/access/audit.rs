//! The log of who did what.

use jiff::Timestamp;

use crate::{
    Error,
    store::{Db, args},
};

/// Adds a line, in the transaction of the act itself. `action` is a few fixed words, such as
/// "closed an alarm".
pub(crate) fn record(
    db: &Db,
    actor: &str,
    action: &str,
    patient: Option<i64>,
    detail: &str,
) -> Result<(), Error> {
    let sql = "INSERT INTO audit (made_at, actor, action, patient_id, detail) VALUES (?1, ?2, ?3, ?4, ?5)";
    db.execute(sql, args![Timestamp::now(), actor, action, patient, detail])
        .map(drop)
}
