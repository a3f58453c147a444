//! The user who makes a request.

use jiff::Timestamp;
use maud::{Markup, html};

use super::token;
use crate::{
    Error,
    store::{Db, args},
};

/// A handler behind the guard takes it as `Extension<User>`.
#[derive(Clone, Debug)]
pub(crate) struct User {
    pub id: i64,
    pub name: String,
    pub is_administrator: bool,
    /// Another site can make a browser post here, but cannot read a page to learn this.
    pub form_key: String,
    /// The hash of the session's token.
    pub(super) session: [u8; 32],
}

impl User {
    /// The user whose session has this token, while it lasts.
    pub fn of_session(db: &Db, token: &str) -> Result<Option<Self>, Error> {
        let sql = "SELECT id, name, role = 'administrator' FROM sessions JOIN users ON id = user_id
            WHERE token_sha256 = ?1 AND expires_at > ?2 AND disabled_at IS NULL";
        db.row(sql, args![&token::hash(token), Timestamp::now()], |row| {
            Ok(Self {
                id: row.get(0)?,
                name: row.get(1)?,
                is_administrator: row.get(2)?,
                session: token::hash(token),
                form_key: token::hex(&token::hash(&format!("form {token}"))),
            })
        })
    }

    /// Whether the session still holds, with the same role. A stream must ask as it goes on.
    pub fn is_signed_in(&self, db: &Db) -> Result<bool, Error> {
        let sql = "SELECT role = 'administrator' FROM sessions JOIN users ON id = user_id
            WHERE token_sha256 = ?1 AND expires_at > ?2 AND disabled_at IS NULL";
        let role = db.find(sql, args![&self.session, Timestamp::now()])?;
        Ok(role == Some(self.is_administrator))
    }

    /// An SQL condition: that the patient in `column` is one whom this user may see.
    pub fn sees(&self, column: &str) -> String {
        match self.is_administrator {
            true => "1 = 1".into(),
            false => format!(
                "{column} IN (SELECT patient_id FROM care WHERE user_id = {})",
                self.id
            ),
        }
    }

    /// The hidden field that every form needs.
    pub fn form_field(&self) -> Markup {
        html! { input type="hidden" name="key" value=(self.form_key); }
    }
}
