//! The log of who did what.

use jiff::{SignedDuration, Timestamp};

use super::{User, from_now};
use crate::{
    Error,
    store::{Db, args},
};

/// A page that refreshes itself would otherwise fill the log.
const BETWEEN_VIEWS: SignedDuration = SignedDuration::from_mins(10);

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

/// Whether the log lacks a recent view of this patient by this user.
pub(super) fn view_is_due(db: &Db, user: &User, patient: i64) -> Result<bool, Error> {
    let sql = "SELECT NOT EXISTS (SELECT 1 FROM patient_views
        WHERE user_id = ?1 AND patient_id = ?2 AND noted_at > ?3)";
    db.value(sql, args![user.id, patient, from_now(-BETWEEN_VIEWS)])
}

/// Notes a view, unless another request has just done so.
pub(super) fn view(db: &Db, user: &User, patient: i64, path: &str) -> Result<(), Error> {
    let sql = "INSERT INTO patient_views (user_id, patient_id, noted_at) VALUES (?1, ?2, ?3)
        ON CONFLICT (user_id, patient_id) DO UPDATE SET noted_at = ?3
        WHERE patient_views.noted_at <= ?4";
    let (now, recent) = (Timestamp::now(), from_now(-BETWEEN_VIEWS));
    if db.execute(sql, args![user.id, patient, now, recent])? > 0 {
        record(db, &user.name, "viewed a patient", Some(patient), path)?;
    }
    Ok(())
}
