//! A webhook receiver and an SMS service on loopback, which refuse what their documentation does.

use std::{
    collections::{HashMap, VecDeque},
    io::{BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    sync::{Arc, Mutex},
    thread,
};

use base64::{Engine, prelude::BASE64_STANDARD};
use hmac::{Hmac, Mac};
use serde_json::{Value, json};
use sinode_center::Sms;

const ACCOUNT: &str = "AC00000000000000000000000000000001";
const TOKEN: &str = "the-auth-token";
const FROM: &str = "+12025550100";
/// A number that the SMS service knows to be invalid.
pub const INVALID: &str = "+15005550001";

#[derive(Default)]
pub struct State {
    pub secret: String,
    /// Statuses, with any headers, that it gives before it accepts again.
    pub refusals: VecDeque<&'static str>,
    /// While true, it leaves each request unanswered in `held`.
    pub hangs: bool,
    pub held: Vec<TcpStream>,
    /// The `webhook-id` of every request, or an empty text.
    pub requests: Vec<String>,
    pub accepted: Vec<Value>,
}

pub struct Mock {
    pub url: String,
    state: Arc<Mutex<State>>,
}

struct Request {
    line: String,
    headers: HashMap<String, String>,
    body: String,
}

type Rules = fn(&Request, &State) -> Result<(&'static str, Value), (&'static str, Value)>;

impl Mock {
    pub fn webhook() -> Self {
        Self::start(standard_webhooks)
    }

    pub fn twilio() -> Self {
        Self::start(twilio)
    }

    pub fn account(&self) -> Sms {
        let (url, token) = (self.url.clone(), TOKEN.to_owned().into());
        Sms {
            url,
            account: ACCOUNT.into(),
            token,
            from: FROM.into(),
        }
    }

    pub fn state(&self) -> std::sync::MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    /// One field of everything that it has accepted, by its JSON pointer.
    pub fn got(&self, pointer: &str) -> Vec<String> {
        let field = |value: &Value| value.pointer(pointer).unwrap().as_str().unwrap().to_owned();
        self.state().accepted.iter().map(field).collect()
    }

    fn start(rules: Rules) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let state = Arc::<Mutex<State>>::default();
        let shared = Arc::clone(&state);
        thread::spawn(move || {
            for stream in listener.incoming() {
                answer(stream.unwrap(), rules, &shared);
            }
        });
        Self { url, state }
    }
}

fn answer(mut stream: TcpStream, rules: Rules, state: &Mutex<State>) {
    let request = Request::read(&stream);
    let mut state = state.lock().unwrap();
    state.requests.push(request.header("webhook-id").into());
    if state.hangs {
        return state.held.push(stream);
    }
    let (status, body) = match (state.refusals.pop_front(), rules(&request, &state)) {
        (Some(status), _) => (status, json!({})),
        (None, Ok((status, body))) => {
            state.accepted.push(body.clone());
            (status, body)
        }
        (None, Err(refusal)) => refusal,
    };
    let body = body.to_string();
    let head = format!(
        "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}",
        body.len()
    );
    stream
        .write_all(format!("{head}\r\n\r\n{body}").as_bytes())
        .unwrap();
}

impl Request {
    fn read(stream: &TcpStream) -> Self {
        let mut reader = BufReader::new(stream);
        let mut lines = reader.by_ref().lines().map(Result::unwrap);
        let line = lines.next().unwrap();
        let headers: HashMap<_, _> = lines
            .map_while(|line| {
                line.split_once(": ")
                    .map(|(name, value)| (name.to_lowercase(), value.to_owned()))
            })
            .collect();
        let mut body = String::new();
        let length = headers["content-length"].parse().unwrap();
        reader.take(length).read_to_string(&mut body).unwrap();
        Self {
            line,
            headers,
            body,
        }
    }

    fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", String::as_str)
    }
}

fn standard_webhooks(
    request: &Request,
    state: &State,
) -> Result<(&'static str, Value), (&'static str, Value)> {
    let (id, time) = (
        request.header("webhook-id"),
        request.header("webhook-timestamp"),
    );
    let key = BASE64_STANDARD
        .decode(state.secret.strip_prefix("whsec_").unwrap())
        .unwrap();
    let mut mac = Hmac::<sha2::Sha256>::new_from_slice(&key).unwrap();
    mac.update([id, time, &request.body].join(".").as_bytes());
    let expected = format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes()));
    let age = jiff::Timestamp::now().as_second() - time.parse().unwrap_or(0);
    let is_valid = request.line.starts_with("POST ")
        && request.header("content-type") == "application/json"
        && (24..=64).contains(&key.len())
        && !id.is_empty()
        && !id.contains('.')
        && age.abs() < 300
        && request
            .header("webhook-signature")
            .split(' ')
            .any(|one| one == expected);
    match serde_json::from_str(&request.body) {
        Ok(payload) if is_valid => Ok(("200 OK", payload)),
        _ => Err(("401 Unauthorized", json!({}))),
    }
}

fn twilio(request: &Request, _: &State) -> Result<(&'static str, Value), (&'static str, Value)> {
    let error = |status: &'static str, code: u32, message: &str| {
        let number: u16 = status[..3].parse().unwrap();
        Err((
            status,
            json!({"code": code, "message": message, "status": number}),
        ))
    };
    let login = format!(
        "Basic {}",
        BASE64_STANDARD.encode(format!("{ACCOUNT}:{TOKEN}"))
    );
    let is_form = request.header("content-type") == "application/x-www-form-urlencoded";
    let form: HashMap<_, _> = form_urlencoded::parse(request.body.as_bytes())
        .filter(|_| is_form)
        .collect();
    let field = |name: &str| form.get(name).map_or("", |value| value.as_ref());
    let (to, body) = (field("To"), field("Body"));
    let is_e164 = to
        .strip_prefix('+')
        .is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
    if request.line != format!("POST /2010-04-01/Accounts/{ACCOUNT}/Messages.json HTTP/1.1") {
        error("404 Not Found", 20404, "No such resource")
    } else if request.header("authorization") != login {
        error("401 Unauthorized", 20003, "Wrong credentials")
    } else if !is_e164 || to == INVALID {
        error("400 Bad Request", 21211, "Invalid <To> number")
    } else if field("From") != FROM {
        error("400 Bad Request", 21606, "Not this account's number")
    } else if !(1..=1600).contains(&body.chars().count()) {
        error("400 Bad Request", 21617, "The body is empty or too long")
    } else {
        let sid = format!("SM{:032}", 1);
        Ok((
            "201 Created",
            json!({"sid": sid, "status": "queued", "to": to, "body": body}),
        ))
    }
}
