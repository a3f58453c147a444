//! Text messages, through Twilio's Messages API.

use reqwest::header;
use serde_json::Value;

use super::http::{self, Client, Outcome, Reply};
use crate::Sms;

/// The number in E.164, without the spaces, hyphens and dots that people put in.
pub(super) fn phone_number(text: &str) -> Option<String> {
    let digits = text.strip_prefix('+')?.replace([' ', '-', '.'], "");
    let is_number = digits.bytes().all(|byte| byte.is_ascii_digit()) && !digits.starts_with('0');
    (is_number && (7..=15).contains(&digits.len())).then(|| format!("+{digits}"))
}

pub(super) fn send(client: &Client, sms: &Sms, to: &str, text: &str) -> Outcome {
    let base = sms.url.trim_end_matches('/');
    let url = match http::address(&format!(
        "{base}/2010-04-01/Accounts/{}/Messages.json",
        sms.account
    )) {
        Ok(url) => url,
        Err(why) => return Outcome::Refused(format!("The SMS service's address is wrong. {why}")),
    };
    let form = form_urlencoded::Serializer::new(String::new())
        .extend_pairs([("To", to), ("From", &sms.from), ("Body", text)])
        .finish();
    let request = client
        .post(url)
        .basic_auth(&sms.account, Some(&sms.token.0))
        .header(header::CONTENT_TYPE, "application/x-www-form-urlencoded")
        .body(form);
    http::exchange(request, judge)
}

fn judge(reply: Reply) -> Outcome {
    let json: Value = serde_json::from_slice(&reply.body).unwrap_or_default();
    let answered = format!("The SMS service answered {}", reply.status);
    let problem = match (json["code"].as_i64(), json["message"].as_str()) {
        (Some(code), Some(message)) => format!("{answered}, error {code}: {message:.200}"),
        _ if reply.status.is_success() => {
            format!("{answered}, but did not say that it took the message.")
        }
        _ => format!("{answered}."),
    };
    let has_failed = matches!(json["status"].as_str(), Some("failed" | "undelivered"));
    match reply.status.as_u16() {
        200..300 if has_failed => Outcome::Refused("The SMS service could not deliver it.".into()),
        200..300 if json["sid"].is_string() => Outcome::Sent,
        200..300 | 408 | 429 | 500.. => Outcome::Later {
            problem,
            asked: reply.retry_after,
        },
        _ => Outcome::Refused(problem),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_needs_its_country_code() {
        assert_eq!(phone_number("+1 202-555.0143").unwrap(), "+12025550143");
        for bad in [
            "2025550143",
            "+02025550143",
            "+1202",
            "+1202555014312345",
            "+44 (0)7700 900123",
            "+1202555014x",
        ] {
            assert_eq!(phone_number(bad), None, "{bad}");
        }
    }

    #[test]
    fn a_success_without_a_sid_is_not_a_sent_message() {
        let (status, body) = (reqwest::StatusCode::OK, b"<html>Sign in</html>".into());
        let outcome = judge(Reply {
            status,
            retry_after: None,
            body,
        });
        assert!(matches!(outcome, Outcome::Later { .. }));
    }
}
