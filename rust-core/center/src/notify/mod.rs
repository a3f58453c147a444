//! notify

use crate::web::Route;

pub(crate) fn routes() -> Vec<Route> {
    Vec::new()
}

pub(crate) fn workers() -> Vec<(&'static str, crate::workers::Step)> {
    Vec::new()
}

/// The card, for a patient's page, on which the user subscribes to that patient.
pub(crate) fn subscription(
    _: &crate::app::App,
    _: &crate::access::User,
    _patient: i64,
) -> Result<maud::Markup, crate::Error> {
    Ok(maud::html! {})
}

/// The card, for an alarm's page, that says who was told and whether it reached them.
pub(crate) fn of_alarm(_: &crate::app::App, _alarm: i64) -> Result<maud::Markup, crate::Error> {
    Ok(maud::html! {})
}
