//! A signed-in browser: its cookie, and how long it lasts.

use axum::{
    http::{HeaderMap, header},
    response::{IntoResponse, Redirect, Response},
};
use jiff::{SignedDuration, Timestamp};

use super::{User, from_now, token};
use crate::{
    Error,
    app::App,
    store::{Db, args},
};

/// A session ends when it has not been used for this long.
const IDLE: SignedDuration = SignedDuration::from_hours(12);
/// It ends after this long even if it is in use.
const LONGEST: SignedDuration = SignedDuration::from_hours(7 * 24);
/// Its expiry is put off in steps of this size, so that few requests write.
const STEP: SignedDuration = SignedDuration::from_mins(10);

/// The token in a request's cookie.
pub(crate) fn cookie(headers: &HeaderMap) -> Option<&str> {
    // By bytes, since another program on this host may have set a cookie that is not ASCII.
    let lines = headers.get_all(header::COOKIE).into_iter();
    lines
        .flat_map(|line| line.as_bytes().split(|&byte| byte == b';'))
        .find_map(|pair| str::from_utf8(pair.trim_ascii().strip_prefix(b"sinode=")?).ok())
}

/// Returns the new session's token.
pub(super) fn start(db: &Db, user: i64) -> Result<String, Error> {
    let sql = "DELETE FROM sessions WHERE user_id = ?1 AND expires_at <= ?2";
    db.execute(sql, args![user, Timestamp::now()])?;
    let token = token::random_token()?;
    db.execute(
        "INSERT INTO sessions (token_sha256, user_id, expires_at, renewable_until)
         VALUES (?1, ?2, ?3, ?4)",
        args![
            &token::hash(&token),
            user,
            from_now(IDLE),
            from_now(LONGEST)
        ],
    )?;
    Ok(token)
}

pub(super) fn renewal_is_due(db: &Db, user: &User) -> Result<bool, Error> {
    let sql = "SELECT EXISTS (SELECT 1 FROM sessions
        WHERE token_sha256 = ?1 AND expires_at < ?2 AND expires_at < renewable_until)";
    db.value(sql, args![&user.session, from_now(IDLE - STEP)])
}

pub(super) fn renew(db: &Db, user: &User) -> Result<(), Error> {
    let sql = "UPDATE sessions
        SET expires_at = CASE WHEN renewable_until < ?2 THEN renewable_until ELSE ?2 END
        WHERE token_sha256 = ?1";
    db.execute(sql, args![&user.session, from_now(IDLE)])
        .map(drop)
}

pub(super) fn end(db: &Db, user: &User) -> Result<(), Error> {
    let sql = "DELETE FROM sessions WHERE token_sha256 = ?1";
    db.execute(sql, args![&user.session]).map(drop)
}

/// Sends the browser to `path` with this session, or with none.
pub(super) fn redirect(app: &App, token: Option<&str>, path: &str) -> Response {
    let (token, age) = token.map_or(("", 0), |token| (token, LONGEST.as_secs()));
    let mut cookie = format!("sinode={token}; Path=/; Max-Age={age}; HttpOnly; SameSite=Lax");
    if app.url.starts_with("https:") {
        cookie.push_str("; Secure");
    }
    ([(header::SET_COOKIE, cookie)], Redirect::to(path)).into_response()
}
