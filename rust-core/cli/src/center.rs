//! `sinode center`: runs the control center until Ctrl-C.

use std::{env, ffi::OsString, net::SocketAddr, path::PathBuf, process::ExitCode, time::Duration};

use anyhow::{Result, anyhow, bail};
use sinode_center::{Center, Role, Settings, Sms, Tls};

use crate::{console, delivery, interrupt, options};

/// The name under which the token in `SINODE_TOKEN` is registered.
const DEVICE: &str = "default";
const FIRST_ADMINISTRATOR: &str = "admin";
const TWILIO_URL: &str = "https://api.twilio.com";

/// Run a control center, which takes alarms from monitors, shows them and tells clinicians
#[derive(clap::Args)]
#[command(after_help = "\
Until it has an administrator, it prints a one-time link at which to choose a password.
Phones are enrolled on its pages. Ctrl-C stops it.

Environment:
  SINODE_TOKEN           A device's token to accept without enrolment
  SINODE_METRICS_TOKEN   The bearer token that reads /metrics
  PGPASSWORD             PostgreSQL's password, so that the URL need not show it
  TWILIO_ACCOUNT_SID, TWILIO_AUTH_TOKEN, TWILIO_FROM
                         The account that sends text messages; TWILIO_URL names another service

Examples:
  sinode center --db center.db
  sinode center --db postgres://sinode@db.example.org/sinode --listen 0.0.0.0:443 \\
      --public-url https://center.example.org --tls-cert chain.pem --tls-key key.pem")]
pub struct Args {
    /// Where to listen; port 0 picks a free one
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:8080", value_parser = socket)]
    listen: SocketAddr,
    /// An SQLite file, which is created if need be, or a postgres:// URL
    #[arg(long, value_name = "PATH|URL")]
    db: OsString,
    /// The address at which people and phones reach it, for links and QR codes
    #[arg(long, value_name = "URL")]
    public_url: Option<String>,
    /// Serve HTTPS with this PEM certificate chain
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// The certificate's PEM key
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// A proxy in front serves HTTPS, and names each client in X-Forwarded-For
    #[arg(long, requires = "public_url")]
    behind_proxy: bool,
    /// How long a phone may send nothing before that is an alarm [default: 180]
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds)]
    silent_after: Option<Duration>,
    /// How long an urgent alarm may go unacknowledged before more people are told [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds)]
    escalate_after: Option<Duration>,
}

fn socket(text: &str) -> Result<SocketAddr, &'static str> {
    let address = text.replacen("localhost:", "127.0.0.1:", 1).parse();
    address.map_err(|_| "give an IP address and a port, such as 127.0.0.1:8080 or [::1]:8080")
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let settings = settings(args)?;
    let center = Center::open(&args.db)?;
    // A token is replaced only once this center is sure to run: a start that fails, because another
    // is running on the same database, must not lock that one's device out.
    let replaces = center.has_devices()?;
    if !replaces {
        register(&center)?;
    }
    let server = center.serve_with(args.listen, settings)?;
    if replaces {
        register(&center)?;
    }
    console::say(format_args!("The control center is at {}", server.url()));
    if !center.has_administrator()? {
        let path = center.invite(FIRST_ADMINISTRATOR, Role::Administrator)?;
        console::say(format_args!(
            "Nobody can sign in yet. Choose a password for {FIRST_ADMINISTRATOR} at {}{path}",
            server.url()
        ));
    }
    interrupt::wait();
    server.shutdown();
    Ok(ExitCode::SUCCESS)
}

fn register(center: &Center) -> Result<()> {
    let Some(token) = delivery::token() else {
        return Ok(());
    };
    let registered = center.register_device(DEVICE, &token);
    registered.map_err(|error| anyhow!("SINODE_TOKEN cannot be registered: {error}"))
}

fn settings(args: &Args) -> Result<Settings> {
    let mut settings = Settings::default();
    settings.public_url = args.public_url.clone();
    settings.behind_proxy = args.behind_proxy;
    settings.silent_after = args.silent_after.unwrap_or(settings.silent_after);
    settings.escalate_after = args.escalate_after.unwrap_or(settings.escalate_after);
    settings.metrics_token = variable("SINODE_METRICS_TOKEN").map(Into::into);
    if let (Some(certificates), Some(key)) = (&args.tls_cert, &args.tls_key) {
        let text = |path, flag| -> Result<String> {
            Ok(String::from_utf8_lossy(&options::read_small(path, flag)?).into_owned())
        };
        settings.tls = Some(Tls {
            certificates: text(certificates, "--tls-cert")?,
            key: text(key, "--tls-key")?.into(),
        });
    }
    settings.sms = match ["TWILIO_ACCOUNT_SID", "TWILIO_AUTH_TOKEN", "TWILIO_FROM"].map(variable) {
        [None, None, None] => None,
        [Some(account), Some(token), Some(from)] => Some(Sms {
            url: variable("TWILIO_URL").unwrap_or(TWILIO_URL.into()),
            account,
            token: token.into(),
            from,
        }),
        _ => bail!(
            "text messages need TWILIO_ACCOUNT_SID, TWILIO_AUTH_TOKEN and TWILIO_FROM; set all three, or none"
        ),
    };
    Ok(settings)
}

fn variable(name: &str) -> Option<String> {
    let value = env::var(name).ok()?.trim().to_owned();
    (!value.is_empty()).then_some(value)
}
