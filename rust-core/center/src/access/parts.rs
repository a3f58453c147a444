//! What the forms of these pages share.

use maud::{Markup, html};

use super::password;
use crate::Error;

/// Why a form was not taken.
pub(super) fn objection(text: Option<&str>) -> Markup {
    html! { @if let Some(text) = text { p.banner role="alert" { (text) } } }
}

pub(super) fn sentence(error: &Error) -> String {
    let text = error.to_string();
    let mut letters = text.chars();
    let first = letters.next().map(|first| first.to_ascii_uppercase());
    first.into_iter().chain(letters).chain(['.']).collect()
}

pub(super) fn new_password() -> Markup {
    html! {
        label {
            "New password"
            input type="password" name="password" autocomplete="new-password"
                minlength=(password::SHORTEST) required;
            small { "At least " (password::SHORTEST) " characters. A few unrelated words are good." }
        }
        label {
            "New password again"
            input type="password" name="again" autocomplete="new-password" required;
        }
    }
}
