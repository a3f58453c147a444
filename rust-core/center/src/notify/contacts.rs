//! The phone number and the webhook at which a user is reached.

use crate::{
    Error,
    app::App,
    store::{Db, FromValue, Value, args},
};

/// An SQL condition: that the row of `users` may be told of the patient in `column`.
pub(super) fn may_be_told(column: &str) -> String {
    format!(
        "users.disabled_at IS NULL AND (users.role = 'administrator' OR EXISTS
         (SELECT 1 FROM care WHERE care.user_id = users.id AND care.patient_id = {column}))"
    )
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Channel {
    Sms,
    Webhook,
}

impl Channel {
    pub const ALL: [Self; 2] = [Self::Sms, Self::Webhook];

    /// What the database calls it.
    pub fn code(self) -> &'static str {
        match self {
            Self::Sms => "sms",
            Self::Webhook => "webhook",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Sms => "Text message",
            Self::Webhook => "Webhook",
        }
    }

    pub fn is_set_up(self, app: &App) -> bool {
        self == Self::Webhook || app.settings.sms.is_some()
    }
}

impl FromValue for Channel {
    fn from_value(value: &Value) -> Option<Self> {
        let code = String::from_value(value)?;
        Self::ALL.into_iter().find(|channel| channel.code() == code)
    }
}

pub(super) struct Contact {
    pub address: String,
    pub secret: String,
    pub gone: bool,
}

pub(super) fn get(db: &Db, user: i64, channel: Channel) -> Result<Option<Contact>, Error> {
    let sql = "SELECT address, secret, gone FROM addresses WHERE user_id = ?1 AND channel = ?2";
    db.row(sql, args![user, channel.code()], |row| {
        Ok(Contact {
            address: row.get(0)?,
            secret: row.get(1)?,
            gone: row.get(2)?,
        })
    })
}

/// The channels by which a user can be reached now.
pub(super) fn channels(app: &App, db: &Db, user: i64) -> Result<Vec<Channel>, Error> {
    let sql = "SELECT channel FROM addresses WHERE user_id = ?1 AND gone = 0 ORDER BY channel";
    let mut channels: Vec<Channel> = db.rows(sql, args![user], |row| row.get(0))?;
    channels.retain(|channel| channel.is_set_up(app));
    Ok(channels)
}

pub(super) fn set(
    db: &Db,
    user: i64,
    channel: Channel,
    address: &str,
    secret: &str,
) -> Result<(), Error> {
    let sql = "INSERT INTO addresses (user_id, channel, address, secret) VALUES (?1, ?2, ?3, ?4)
        ON CONFLICT (user_id, channel) DO UPDATE
        SET address = excluded.address, secret = excluded.secret, gone = 0";
    db.execute(sql, args![user, channel.code(), address, secret])
        .map(drop)
}

pub(super) fn remove(db: &Db, user: i64, channel: Channel) -> Result<(), Error> {
    let sql = "DELETE FROM addresses WHERE user_id = ?1 AND channel = ?2";
    db.execute(sql, args![user, channel.code()]).map(drop)
}
