//! Who may do what: users sign in, and phones post with a token.

pub mod audit;
mod guard;
pub mod token;
mod user;

pub(crate) use guard::guard;
pub(crate) use user::User;

use crate::web::Route;

pub(crate) fn routes() -> Vec<Route> {
    Vec::new()
}

/// The card, for a patient's page, that enrols and revokes phones and names the clinicians.
pub(crate) fn section(
    _: &crate::app::App,
    _: &User,
    _patient: i64,
) -> Result<maud::Markup, crate::Error> {
    Ok(maud::html! {})
}
