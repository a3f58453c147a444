//! Limits on guessing passwords and codes. Only an address's own failures can shut it out, so a
//! stranger elsewhere cannot keep an operator from the board.

use std::{
    convert::Infallible,
    fmt,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    sync::Arc,
};

use axum::{
    extract::{ConnectInfo, FromRequestParts},
    http::{HeaderMap, request::Parts},
};
use jiff::{SignedDuration, Timestamp};

use super::{accounts, from_now, token};
use crate::{
    Error,
    app::App,
    store::{Db, Store, args},
};

/// Failures count for this long from the first.
pub(super) const WINDOW: SignedDuration = SignedDuration::from_mins(15);
const FOR_ADDRESS: i64 = 30;
const FOR_NAME_AT_ADDRESS: i64 = 5;
/// After this many failures for a name, from anywhere, each address has a single try at it.
const FOR_NAME: i64 = 20;

/// Where a request comes from.
#[derive(Clone, Copy)]
pub(super) struct Client(IpAddr);

impl FromRequestParts<Arc<App>> for Client {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Infallible> {
        let peer = parts.extensions.get::<ConnectInfo<SocketAddr>>();
        let address = forwarded(&parts.headers)
            .filter(|_| app.settings.behind_proxy)
            .or(peer.map(|peer| peer.ip()))
            .unwrap_or(Ipv4Addr::UNSPECIFIED.into());
        Ok(Self(address.to_canonical()))
    }
}

/// The last entry is the proxy's own. A client can write the others.
fn forwarded(headers: &HeaderMap) -> Option<IpAddr> {
    let line = headers.get_all("x-forwarded-for").into_iter().next_back()?;
    let last = line.as_bytes().rsplit(|&byte| byte == b',').next()?;
    let last = str::from_utf8(last).ok()?.trim();
    let with_port = || last.parse().ok().map(|it: SocketAddr| it.ip());
    last.parse().ok().or_else(with_port)
}

impl Client {
    /// Whoever has one IPv6 address has its whole /64.
    fn network(self) -> IpAddr {
        match self.0 {
            IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
            address => address,
        }
    }
}

impl fmt::Display for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One try, as the subjects under which it is counted.
pub(super) struct Attempt {
    address: String,
    /// The name, and the name at this address.
    name: Option<[String; 2]>,
}

impl Attempt {
    pub fn at_password(client: Client, name: &str) -> Self {
        // Hashed, since people type passwords into the wrong field.
        let name = token::hex(&token::hash(&accounts::folded(name)));
        let address = format!("login {}", client.network());
        let here = format!("{address} {name}");
        let name = Some([name, here]);
        Self { address, name }
    }

    pub fn at_code(client: Client) -> Self {
        Self {
            address: format!("enrolment {}", client.network()),
            name: None,
        }
    }

    pub fn is_allowed(&self, db: &Db) -> Result<bool, Error> {
        let failures = |subject: &String| {
            let sql = "SELECT failures FROM attempts WHERE subject = ?1 AND expires_at > ?2";
            let found = db.find::<i64>(sql, args![subject, Timestamp::now()]);
            found.map(Option::unwrap_or_default)
        };
        if let Some([name, here]) = &self.name {
            let besieged = failures(name)? >= FOR_NAME;
            if failures(here)? >= if besieged { 1 } else { FOR_NAME_AT_ADDRESS } {
                return Ok(false);
            }
        }
        Ok(failures(&self.address)? < FOR_ADDRESS)
    }

    /// Returns whether the try may go on. It counts as failed from now, so that tries made side by
    /// side cannot pass the limit together. One that is refused writes nothing.
    pub fn begin(&self, store: &Store) -> Result<bool, Error> {
        let count = |db: &Db| {
            db.lock("attempts", 0)?;
            let sql = "DELETE FROM attempts WHERE expires_at <= ?1";
            db.execute(sql, args![Timestamp::now()])?;
            if !self.is_allowed(db)? {
                return Ok(false);
            }
            for subject in self.subjects() {
                let sql = "INSERT INTO attempts (subject, failures, expires_at) VALUES (?1, 1, ?2)
                    ON CONFLICT (subject) DO UPDATE SET failures = attempts.failures + 1";
                db.execute(sql, args![subject, from_now(WINDOW)])?;
            }
            Ok(true)
        };
        Ok(store.read(|db| self.is_allowed(db))? && store.write_lazily(count)?)
    }

    /// Takes the try back, and forgives this address its failures at this name.
    pub fn succeed(&self, db: &Db) -> Result<(), Error> {
        db.lock("attempts", 0)?;
        for subject in self.subjects() {
            let sql = "UPDATE attempts SET failures = failures - 1
                WHERE subject = ?1 AND failures > 0";
            db.execute(sql, args![subject])?;
        }
        if let Some([_, here]) = &self.name {
            db.execute("DELETE FROM attempts WHERE subject = ?1", args![here])?;
        }
        Ok(())
    }

    fn subjects(&self) -> impl Iterator<Item = &String> {
        self.name.iter().flatten().chain([&self.address])
    }
}

pub(super) fn advice() -> String {
    let minutes = WINDOW.as_mins();
    format!("Too many tries have failed from this address. Try again in {minutes} minutes.")
}
