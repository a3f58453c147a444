//! What every page has: the header, the state of its own connection, and the notice.

use axum::{
    http::StatusCode,
    response::{Html, IntoResponse, Response},
};

use maud::{DOCTYPE, Markup, html};

use crate::access::User;

/// A page for a user. Its script watches for alarms, and keeps current each element that has an
/// `id` and the attribute `data-live`.
pub(crate) fn page(user: &User, title: &str, content: Markup) -> Html<String> {
    whole(Some(user), title, content)
}

/// A page for someone who is not signed in.
pub(crate) fn bare(title: &str, content: Markup) -> Html<String> {
    whole(None, title, content)
}

fn whole(user: Option<&User>, title: &str, content: Markup) -> Html<String> {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · Sinode" }
                link rel="icon" href="/icon.svg";
                link rel="stylesheet" href="/center.css";
                @if user.is_some() { script src="/center.js" defer {} }
                noscript { meta http-equiv="refresh" content="10"; }
            }
            body {
                header.top {
                    a.brand href="/" {
                        img src="/icon.svg" alt="" width="28" height="28";
                        strong { "Sinode" } span { "Control center" }
                    }
                    a.menu href="/devices" { "Devices" }
                    span #link { "Not live" }
                }
                p #stale role="alert" hidden {}
                noscript { p.banner { "JavaScript is off, so this page reloads every 10 seconds." } }
                main { (content) }
                footer {
                    strong { "Sinode is not a certified medical device." }
                    " Its findings are automatic and can be wrong. Check the strip."
                }
            }
        }
    };
    Html(page.into_string())
}

pub(crate) fn problem(status: StatusCode, title: &str, explanation: &str) -> Response {
    let content = html! {
        section.card.empty { h1 { (title) } p { (explanation) } p { a href="/" { "All alarms" } } }
    };
    (status, bare(title, content)).into_response()
}
