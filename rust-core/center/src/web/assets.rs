//! The files that pages load, all from this binary.

use axum::http::header;

use super::{Access, Route};

const STYLE: &str = concat!(
    include_str!("../../assets/center.css"),
    include_str!("../../assets/forms.css"),
    include_str!("../../assets/recordings.css"),
    include_str!("../../assets/viewer.css"),
);
const SCRIPT: &str = "text/javascript; charset=utf-8";

pub(super) fn routes() -> Vec<Route> {
    let files = [
        ("/center.css", "text/css; charset=utf-8", STYLE),
        ("/center.js", SCRIPT, include_str!("../../assets/center.js")),
        ("/upload.js", SCRIPT, include_str!("../../assets/upload.js")),
        ("/viewer.js", SCRIPT, include_str!("../../assets/viewer.js")),
        (
            "/icon.svg",
            "image/svg+xml",
            include_str!("../../assets/icon.svg"),
        ),
    ];
    let route = |(path, kind, text)| {
        let file = async move || ([(header::CONTENT_TYPE, kind)], text);
        Route::get(path, Access::Public, "A file that the pages load", file)
    };
    files.map(route).into()
}
