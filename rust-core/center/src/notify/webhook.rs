//! Webhooks, signed as the Standard Webhooks specification says.

use std::io;

use base64::{Engine, prelude::BASE64_STANDARD};
use hmac::{Hmac, Mac};
use jiff::Timestamp;
use reqwest::{StatusCode, header};
use sha2::Sha256;

use super::{
    contacts::Contact,
    http::{self, Client, Outcome},
};
use crate::Error;

const SECRET_PREFIX: &str = "whsec_";

pub(super) fn new_secret() -> Result<String, Error> {
    let mut key = [0; 32];
    getrandom::fill(&mut key)
        .map_err(|cause| Error::System(io::Error::other(cause.to_string())))?;
    Ok(format!("{SECRET_PREFIX}{}", BASE64_STANDARD.encode(key)))
}

fn signature(secret: &str, id: &str, timestamp: i64, body: &str) -> Option<String> {
    let key = BASE64_STANDARD
        .decode(secret.strip_prefix(SECRET_PREFIX)?)
        .ok()?;
    let mut mac = Hmac::<Sha256>::new_from_slice(&key).ok()?;
    mac.update(format!("{id}.{timestamp}.{body}").as_bytes());
    Some(format!(
        "v1,{}",
        BASE64_STANDARD.encode(mac.finalize().into_bytes())
    ))
}

pub(super) fn send(client: &Client, to: &Contact, id: &str, body: &str) -> Outcome {
    let now = Timestamp::now().as_second();
    let (Ok(url), Some(signature)) = (
        http::address(&to.address),
        signature(&to.secret, id, now, body),
    ) else {
        return Outcome::Refused(
            "The webhook's address or secret is damaged. Set it again.".into(),
        );
    };
    let request = client
        .post(url)
        .header(header::CONTENT_TYPE, "application/json")
        .header("webhook-id", id)
        .header("webhook-timestamp", now)
        .header("webhook-signature", signature)
        .body(body.to_owned());
    http::exchange(request, |reply| match reply.status {
        status if status.is_success() => Outcome::Sent,
        status if status.is_redirection() => Outcome::Refused(format!(
            "The receiver answered {status}. Redirects are not followed, so set the final address."
        )),
        StatusCode::GONE => Outcome::Gone {
            secret: to.secret.clone(),
        },
        // Even a 401 or a 404 passes, when a receiver is being deployed or given its secret.
        status => Outcome::Later {
            problem: format!("The receiver answered {status}."),
            asked: reply.retry_after,
        },
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The vector with which the specification's own libraries are tested.
    #[test]
    fn the_signature_matches_the_reference_vector() {
        let (secret, id) = (
            "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw",
            "msg_p5jXN8AQM9LWM0D4loKWxJek",
        );
        let signed = signature(secret, id, 1_614_265_330, r#"{"test": 2432232314}"#);
        assert_eq!(
            signed.unwrap(),
            "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="
        );
    }
}
