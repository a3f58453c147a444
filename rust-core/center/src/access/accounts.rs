//! The users in the database.

use jiff::Timestamp;
use serde::Deserialize;

use super::{User, audit, links::Link, password};
use crate::{
    Error,
    store::{Db, Row, Store, args},
};

/// Who the audit log says made a change through [`Center`](crate::Center). No user has this name.
const HOST: &str = "(command line)";
const SELECT: &str = "SELECT id, name, role = 'administrator', password_hash,
    disabled_at IS NOT NULL FROM users";

/// What a user may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// Sees every patient, and manages users and patients.
    Administrator,
    /// Sees only the patients who are assigned to them.
    Clinician,
}

impl Role {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Administrator => "administrator",
            Self::Clinician => "clinician",
        }
    }
}

pub(super) struct Account {
    pub id: i64,
    pub name: String,
    pub role: Role,
    pub password_hash: Option<String>,
    pub disabled: bool,
}

fn account(row: &Row) -> Result<Account, Error> {
    Ok(Account {
        id: row.get(0)?,
        name: row.get(1)?,
        role: match row.get(2)? {
            true => Role::Administrator,
            false => Role::Clinician,
        },
        password_hash: row.get(3)?,
        disabled: row.get(4)?,
    })
}

pub(super) fn all(db: &Db) -> Result<Vec<Account>, Error> {
    db.rows(&format!("{SELECT} ORDER BY lower(name)"), &[], account)
}

pub(super) fn one(db: &Db, id: i64) -> Result<Option<Account>, Error> {
    db.row(&format!("{SELECT} WHERE id = ?1"), args![id], account)
}

/// A name without what does not count in it: case, and spaces at its ends.
pub(super) fn folded(name: &str) -> String {
    name.trim().to_lowercase()
}

pub(super) fn named(db: &Db, name: &str) -> Result<Option<Account>, Error> {
    // Not in SQL, where the two stores fold case differently.
    let name = folded(name);
    Ok(all(db)?.into_iter().find(|it| folded(&it.name) == name))
}

/// Makes changes to users take turns. It comes before the reading on which a change rests.
pub(super) fn lock(db: &Db) -> Result<(), Error> {
    db.lock("users", 0)
}

pub(super) fn create(db: &Db, name: &str, role: Role) -> Result<i64, Error> {
    let name = name.trim();
    if !name.starts_with(char::is_alphanumeric)
        || name.chars().count() > 64
        || name.contains(char::is_control)
    {
        return Err(Error::InvalidName);
    }
    let sql = "INSERT INTO users (name, role) VALUES (?1, ?2) RETURNING id";
    db.value(sql, args![name, role.word()])
}

/// Sets a user's role and standing, unless that leaves no administrator who can sign in.
pub(super) fn change(
    db: &Db,
    by: Option<&User>,
    account: &Account,
    role: Role,
    disabled: bool,
) -> Result<(), Error> {
    let administers = |role, disabled: bool| role == Role::Administrator && !disabled;
    if administers(account.role, account.disabled) && !administers(role, disabled) {
        let sql = "SELECT EXISTS (SELECT 1 FROM users WHERE role = 'administrator' AND id <> ?1
            AND disabled_at IS NULL AND (password_hash IS NOT NULL OR id = ?2))";
        if !db.value::<bool>(sql, args![account.id, by.map(|user| user.id)])? {
            return Err(Error::LastAdministrator);
        }
    }
    db.execute(
        "UPDATE users SET role = ?2, disabled_at = ?3 WHERE id = ?1",
        args![account.id, role.word(), disabled.then(Timestamp::now)],
    )?;
    if disabled {
        sign_out(db, account.id, None)?;
    }
    Ok(())
}

/// Sets a password, which ends the user's links and every session but that of `keep`.
pub(super) fn set_password(db: &Db, id: i64, hash: &str, keep: Option<&User>) -> Result<(), Error> {
    let sql = "UPDATE users SET password_hash = ?2 WHERE id = ?1";
    db.execute(sql, args![id, hash])?;
    sign_out(db, id, keep)
}

fn sign_out(db: &Db, id: i64, keep: Option<&User>) -> Result<(), Error> {
    let kept = keep.map_or([0; 32], |user| user.session);
    let sql = "DELETE FROM sessions WHERE user_id = ?1 AND token_sha256 <> ?2";
    db.execute(sql, args![id, &kept])?;
    db.execute("DELETE FROM links WHERE user_id = ?1", args![id])
        .map(drop)
}

/// The id of an enabled user of this name and role, who is created or changed to be so.
fn ensure(db: &Db, name: &str, role: Role, action: &str) -> Result<i64, Error> {
    lock(db)?;
    let id = match named(db, name)? {
        Some(account) => change(db, None, &account, role, false).map(|()| account.id),
        None => create(db, name, role),
    }?;
    audit::record(db, HOST, action, None, &format!("{name}, {}", role.word()))?;
    Ok(id)
}

pub(crate) fn add(store: &Store, name: &str, role: Role, password: &str) -> Result<(), Error> {
    password::check(password)?;
    let hash = password::hash(password)?;
    store.write(|db| set_password(db, ensure(db, name, role, "added a user")?, &hash, None))
}

pub(crate) fn invite(db: &Db, name: &str, role: Role) -> Result<String, Error> {
    Link::Invitation.issue(db, ensure(db, name, role, "invited a user")?)
}

pub(crate) fn welcome(db: &Db, name: &str) -> Result<String, Error> {
    let account = named(db, name)?.filter(|account| !account.disabled);
    let account = account.ok_or(Error::UnknownUser)?;
    audit::record(db, HOST, "made a sign-in link", None, &account.name)?;
    Link::Welcome.issue(db, account.id)
}

pub(crate) fn has_administrator(db: &Db) -> Result<bool, Error> {
    let sql = "SELECT EXISTS (SELECT 1 FROM users
        WHERE role = 'administrator' AND password_hash IS NOT NULL AND disabled_at IS NULL)";
    db.value(sql, &[])
}
