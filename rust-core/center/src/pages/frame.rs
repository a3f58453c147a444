//! What every page has: the header, the state of its own connection, and the notice.

use axum::response::Html;
use maud::{DOCTYPE, Markup, html};

/// A whole page. Its script fetches it again and again, and swaps `main` when that has changed.
pub(super) fn page(title: &str, content: Markup) -> Html<String> {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · Sinode" }
                link rel="icon" href="/icon.svg";
                link rel="stylesheet" href="/center.css";
                script src="/center.js" defer {}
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

pub(super) fn problem(title: &str, explanation: &str) -> Html<String> {
    let content = html! {
        section.card.empty { h1 { (title) } p { (explanation) } p { a href="/" { "All alarms" } } }
    };
    page(title, content)
}
