//! What has become of an alarm: its fault has cleared, or the patient has answered.

use maud::{Markup, html};
use sinode_ecg::Answer;

use super::parts;
use crate::alarm::Alarm;

/// The class that gives an alarm its colour.
pub(super) fn class(alarm: &Alarm) -> String {
    match alarm.cleared() {
        Some(_) => "cleared".into(),
        None => format!("group-{}", alarm.urgency()),
    }
}

/// Its risk, or that it is over.
pub(super) fn sign(alarm: &Alarm) -> Markup {
    let Some(clearing) = alarm.cleared() else {
        return parts::risk(alarm.risk_group());
    };
    html! {
        span.risk {
            span.sign aria-hidden="true" { "✓" }
            span { strong { "Fault cleared" } " " (parts::time(clearing.time(), clearing.summary.utc_offset())) }
        }
    }
}

pub(super) fn words(answer: Answer) -> &'static str {
    match answer {
        Answer::Fine => "“I am fine”",
        Answer::NeedHelp => "“I need help”",
    }
}

/// The latest answer, with whatever makes it less reassuring.
pub(super) fn answer(alarm: &Alarm) -> Markup {
    let Some((answer, message)) = alarm.answer() else {
        return html! {};
    };
    let fine = answer == Answer::Fine;
    html! {
        p.answer.help[!fine] {
            "The patient answered " strong { (words(answer)) } " at "
            (parts::time(message.time(), message.summary.utc_offset()))
            @if fine && alarm.raised_after(message) { " " span.tag.warn { "Raised again since" } }
            @if fine && alarm.calls_for_help() { " " span.tag.warn { "Asked for help before" } }
        }
    }
}

/// Who has it in hand, if anyone.
pub(super) fn handled(alarm: &Alarm) -> Markup {
    html! {
        @if let Some((at, name)) = &alarm.closed {
            span.tag { "Closed by " bdi { (name) } ", " (parts::ago(*at)) }
        } @else if let Some((at, name)) = &alarm.acknowledged {
            span.tag.good { "Acknowledged by " bdi { (name) } ", " (parts::ago(*at)) }
        } @else if alarm.cleared().is_some() {
            span.tag { "Not closed" }
        } @else {
            span.tag.bad { @if alarm.round > 1 { "Raised again, not acknowledged" } @else { "Not acknowledged" } }
        }
    }
}
