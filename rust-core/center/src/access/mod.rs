//! Who may do what: users sign in, and phones post with a token.

pub mod accounts;
pub mod audit;
mod enrolment;
mod guard;
mod invitation;
mod limits;
mod links;
mod log;
mod login;
mod parts;
mod password;
mod patients;
mod phones;
mod section;
pub mod session;
pub mod token;
mod user;
mod users;

pub use accounts::Role;
pub(crate) use guard::guard;
pub(crate) use section::section;
pub(crate) use user::User;

use crate::web::Route;

pub(crate) fn routes() -> Vec<Route> {
    let parts = [
        login::routes(),
        invitation::routes(),
        users::routes(),
        patients::routes(),
        phones::routes(),
        enrolment::routes(),
        log::routes(),
    ];
    parts.into_iter().flatten().collect()
}

/// A time as the database holds it, `length` from now.
fn from_now(length: jiff::SignedDuration) -> i64 {
    jiff::Timestamp::now().as_millisecond() + length.as_secs() * 1000
}
