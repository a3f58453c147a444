//! One-time links, which are kept only as hashes.

use jiff::{SignedDuration, Timestamp};

use super::{from_now, token};
use crate::{
    Error,
    store::{Db, args},
};

#[derive(Clone, Copy)]
pub(super) enum Link {
    /// Sets a password, and signs in.
    Invitation,
    /// Signs in.
    Welcome,
}

impl Link {
    fn purpose(self) -> &'static str {
        match self {
            Self::Invitation => "invitation",
            Self::Welcome => "welcome",
        }
    }

    fn life(self) -> SignedDuration {
        match self {
            Self::Invitation => SignedDuration::from_hours(3 * 24),
            Self::Welcome => SignedDuration::from_hours(24),
        }
    }

    /// Returns the path of a new link, which replaces the user's last.
    pub fn issue(self, db: &Db, user: i64) -> Result<String, Error> {
        let (purpose, token) = (self.purpose(), token::random_token()?);
        db.execute(
            "INSERT INTO links (user_id, purpose, token_sha256, expires_at) VALUES (?1, ?2, ?3, ?4)
             ON CONFLICT (user_id, purpose) DO UPDATE SET token_sha256 = ?3, expires_at = ?4",
            args![user, purpose, &token::hash(&token), from_now(self.life())],
        )?;
        Ok(format!("/{purpose}/{token}"))
    }

    /// The id and name of the user for whom the link still holds.
    pub fn holder(self, db: &Db, token: &str) -> Result<Option<(i64, String)>, Error> {
        db.row(
            "SELECT id, name FROM links JOIN users ON id = user_id
             WHERE token_sha256 = ?1 AND purpose = ?2 AND expires_at > ?3 AND disabled_at IS NULL",
            args![&token::hash(token), self.purpose(), Timestamp::now()],
            |row| Ok((row.get(0)?, row.get(1)?)),
        )
    }

    /// Like [`holder`](Self::holder), but only once.
    pub fn redeem(self, db: &Db, token: &str) -> Result<Option<(i64, String)>, Error> {
        let Some(holder) = self.holder(db, token)? else {
            return Ok(None);
        };
        let sql = "DELETE FROM links WHERE token_sha256 = ?1";
        Ok((db.execute(sql, args![&token::hash(token)])? > 0).then_some(holder))
    }
}
