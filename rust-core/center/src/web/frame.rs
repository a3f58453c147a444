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
    whole(Some(menu(user)), title, content)
}

/// A page for someone who is not signed in.
pub(crate) fn bare(title: &str, content: Markup) -> Html<String> {
    whole(None, title, content)
}

/// A page with a `menu` listens for alarms.
fn whole(menu: Option<Markup>, title: &str, content: Markup) -> Html<String> {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · Sinode" }
                link rel="icon" href="/icon.svg";
                link rel="stylesheet" href="/center.css";
                @if menu.is_some() { script src="/center.js" defer {} }
            }
            body {
                header.top {
                    a.brand href="/" {
                        img src="/icon.svg" alt="" width="28" height="28";
                        strong { "Sinode" } span { "Control center" }
                    }
                    @if let Some(menu) = &menu { (menu) span #link { "Not live" } }
                }
                @if menu.is_some() {
                    .notices {
                        p #stale role="alert" hidden {}
                        p #muted hidden {
                            "The browser keeps this page silent until you press something. "
                            button.button type="button" { "Turn sound on" }
                        }
                    }
                    noscript { p.banner { "JavaScript is off: this page makes no sound, and shows no new alarm until it is reloaded." } }
                }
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

fn menu(user: &User) -> Markup {
    html! {
        nav.menu aria-label="Menu" {
            a href="/" { "Alarms" span #waiting hidden {} }
            a href="/patients" { "Patients" }
            a href="/notifications" { "Notifications" }
            @if user.is_administrator { a href="/users" { "Users" } a href="/audit" { "Audit log" } }
            a href="/account" title={"Signed in as " (user.name)} { "Account" }
            form method="post" action="/logout" { (user.form_field()) button { "Sign out" } }
        }
    }
}

/// It listens too: a desk that is left on it must still hear alarms.
pub(crate) fn problem(status: StatusCode, title: &str, explanation: &str) -> Response {
    let content = html! {
        section.card.empty { h1 { (title) } p { (explanation) } p { a href="/" { "All alarms" } } }
    };
    let count = html! { span #waiting hidden {} };
    (status, whole(Some(count), title, content)).into_response()
}
