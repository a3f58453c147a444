//! recordings

use crate::web::Route;

pub(crate) fn routes() -> Vec<Route> {
    Vec::new()
}

pub(crate) fn workers() -> Vec<(&'static str, crate::workers::Step)> {
    Vec::new()
}

/// An analysed upload, or what a phone has sent of one session.
pub(crate) struct Opened {
    pub history: sinode_report::History,
    pub archive: Box<dyn sinode_ecg::Archive + Send + Sync>,
}

/// `None` unless the recording is this patient's and can be shown.
pub(crate) fn open(
    _: &crate::app::App,
    _patient: i64,
    _recording: i64,
) -> Result<Option<Opened>, crate::Error> {
    Ok(None)
}

/// The recording that holds a study's signal, and the stream time at which that begins.
pub(crate) fn of_study(
    _: &crate::store::Db,
    _study: i64,
) -> Result<Option<(i64, f64)>, crate::Error> {
    Ok(None)
}

/// The card, for a patient's page, with the recordings and the form that uploads one.
pub(crate) fn section(
    _: &crate::app::App,
    _: &crate::access::User,
    _patient: i64,
) -> Result<maud::Markup, crate::Error> {
    Ok(maud::html! {})
}

/// A recording's links to its reports and downloads.
pub(crate) fn downloads(_patient: i64, _recording: i64) -> maud::Markup {
    maud::html! {}
}
