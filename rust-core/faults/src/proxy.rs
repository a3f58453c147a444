//! A bad network between a monitor and its center, on loopback.

use std::{
    collections::{BTreeMap, BTreeSet},
    io::{self, BufRead, BufReader, Read, Write},
    net::{SocketAddr, TcpListener, TcpStream},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread,
    time::Duration,
};

use socket2::SockRef;

/// The share of requests that meet a fault.
const FAULTY: f64 = 0.45;
const SILENCE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// The connection is reset, and the center hears nothing.
    Outage,
    /// Nothing comes back for a while, and then the connection is reset.
    Silence,
    /// The center gets only a part of the request.
    ResetMidRequest,
    /// The center stores the study, and only a part of its reply comes back.
    ResetMidReply,
    /// A 200 or a redirect that is not the center's.
    CaptivePortal,
    /// A 5xx, before or after the center has stored the study.
    ServerError,
}

const FAULTS: [Fault; 6] = [
    Fault::Outage,
    Fault::Silence,
    Fault::ResetMidRequest,
    Fault::ResetMidReply,
    Fault::CaptivePortal,
    Fault::ServerError,
];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Sabotage {
    /// Studies are acknowledged and not passed on.
    Swallow,
    /// Studies are passed on a second time, under another key.
    Duplicate,
}

pub struct Proxy {
    address: SocketAddr,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    /// `None` once the network has healed.
    random: Option<fastrand::Rng>,
    /// Those that studies have met; heartbeats meet them too, but are not counted.
    faults: BTreeMap<Fault, usize>,
    stored: BTreeSet<String>,
    repeated: usize,
}

struct Request {
    head: String,
    body: Vec<u8>,
    /// A heartbeat has none.
    key: Option<String>,
}

struct Link {
    center: SocketAddr,
    sabotage: Option<Sabotage>,
    state: Arc<Mutex<State>>,
}

impl Proxy {
    pub fn start(
        center: SocketAddr,
        random: fastrand::Rng,
        sabotage: Option<Sabotage>,
    ) -> io::Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0")?;
        let address = listener.local_addr()?;
        let state = Arc::new(Mutex::new(State {
            random: Some(random),
            ..State::default()
        }));
        let link = Arc::new(Link {
            center,
            sabotage,
            state: Arc::clone(&state),
        });
        thread::spawn(move || {
            for phone in listener.incoming().flatten() {
                let link = Arc::clone(&link);
                // An error here is a monitor that was killed meanwhile.
                thread::spawn(move || link.serve(phone));
            }
        });
        Ok(Self { address, state })
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// Ends the faults, and gives how many of each there were.
    pub fn heal(&self) -> BTreeMap<Fault, usize> {
        let mut state = lock(&self.state);
        state.random = None;
        state.faults.clone()
    }

    /// How often the center was sent a study that it had.
    pub fn repeated(&self) -> usize {
        lock(&self.state).repeated
    }
}

impl State {
    /// The next fault, if any, and the dice for its particulars.
    fn draw(&mut self, request: &Request) -> Option<(Fault, fastrand::Rng)> {
        let mut random = self.random.as_mut()?.fork();
        let fault = random.choice(FAULTS).filter(|_| random.f64() < FAULTY)?;
        *self.faults.entry(fault).or_default() += usize::from(request.key.is_some());
        Some((fault, random))
    }
}

impl Link {
    fn serve(&self, mut phone: TcpStream) -> io::Result<()> {
        let request = Request::read(&phone)?;
        let Some((fault, mut random)) = lock(&self.state).draw(&request) else {
            return phone.write_all(&self.pass_on(&request)?);
        };
        match fault {
            Fault::Outage => {}
            Fault::Silence => thread::sleep(SILENCE),
            Fault::ResetMidRequest => {
                let bytes = request.bytes();
                TcpStream::connect(self.center)?
                    .write_all(&bytes[..random.usize(..bytes.len())])?;
            }
            Fault::ResetMidReply => {
                let reply = self.pass_on(&request)?;
                phone.write_all(&reply[..random.usize(..reply.len().max(1))])?;
            }
            Fault::CaptivePortal => {
                let pages = [
                    ("200 OK", "<html>Sign in</html>"),
                    ("200 OK", r#"{"id": "guest"}"#),
                    ("302 Found\r\nLocation: /sign-in", ""),
                ];
                let (status, page) = pages[random.usize(..pages.len())];
                return phone.write_all(&reply(status, page));
            }
            Fault::ServerError => {
                if random.bool() {
                    self.pass_on(&request)?;
                }
                let statuses = [
                    "500 Oops",
                    "502 Bad",
                    "503 Busy\r\nRetry-After: 1",
                    "504 Late",
                ];
                return phone.write_all(&reply(statuses[random.usize(..statuses.len())], ""));
            }
        }
        // Closing with no lingering resets the connection.
        SockRef::from(&phone).set_linger(Some(Duration::ZERO))
    }

    /// Gives the center's reply.
    fn pass_on(&self, request: &Request) -> io::Result<Vec<u8>> {
        let Some(key) = &request.key else {
            return self.exchange(&request.bytes());
        };
        match self.sabotage {
            Some(Sabotage::Swallow) => {
                return Ok(reply("201 Created", &format!(r#"{{"id": "{key}"}}"#)));
            }
            Some(Sabotage::Duplicate) => {
                let head = request.head.replace(key, &format!("{key}-again"));
                self.exchange(
                    &Request {
                        head,
                        body: request.body.clone(),
                        key: None,
                    }
                    .bytes(),
                )?;
            }
            None => {}
        }
        let reply = self.exchange(&request.bytes())?;
        let mut state = lock(&self.state);
        if reply.starts_with(b"HTTP/1.1 20") && !state.stored.insert(key.clone()) {
            state.repeated += 1;
        }
        Ok(reply)
    }

    fn exchange(&self, request: &[u8]) -> io::Result<Vec<u8>> {
        let (mut center, mut reply) = (TcpStream::connect(self.center)?, Vec::new());
        center.write_all(request)?;
        center.read_to_end(&mut reply)?;
        Ok(reply)
    }
}

impl Request {
    fn read(phone: &TcpStream) -> io::Result<Self> {
        let mut reader = BufReader::new(phone);
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            if reader.read_line(&mut head)? == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
        head.truncate(head.len() - 2);
        let header = |name| head.lines().find_map(|line| line.strip_prefix(name));
        let length = header("content-length: ").and_then(|length| length.parse().ok());
        let mut body = vec![0; length.unwrap_or(0)];
        reader.read_exact(&mut body)?;
        let key = header("idempotency-key: ").map(Into::into);
        Ok(Self { head, body, key })
    }

    fn bytes(&self) -> Vec<u8> {
        [
            self.head.as_bytes(),
            b"connection: close\r\n\r\n",
            &self.body,
        ]
        .concat()
    }
}

fn reply(status: &str, body: &str) -> Vec<u8> {
    let length = body.len();
    format!("HTTP/1.1 {status}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n{body}")
        .into()
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}
