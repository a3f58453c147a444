//! Who may do what: users sign in, and phones post with a token.

pub mod accounts;
pub mod audit;
mod guard;
mod invitation;
mod limits;
mod links;
mod login;
mod parts;
mod password;
pub mod session;
pub mod token;
mod user;

pub use accounts::Role;
pub(crate) use guard::guard;
pub(crate) use user::User;

use crate::web::Route;

pub(crate) fn routes() -> Vec<Route> {
    let parts = [login::routes(), invitation::routes()];
    parts.into_iter().flatten().collect()
}

/// The card, for a patient's page, that enrols and revokes phones and names the clinicians.
pub(crate) fn section(
    _: &crate::app::App,
    _: &User,
    _patient: i64,
) -> Result<maud::Markup, crate::Error> {
    Ok(maud::html! {})
}

/// A time as the database holds it, `length` from now.
fn from_now(length: jiff::SignedDuration) -> i64 {
    jiff::Timestamp::now().as_millisecond() + length.as_secs() * 1000
}
