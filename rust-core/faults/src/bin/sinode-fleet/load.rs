//! The benchmark: every phone's heartbeat each minute and a steady flow of alarms, while an
//! operator watches the board of the last instance.

use std::{
    collections::HashMap,
    ffi::OsStr,
    io::{self, BufRead, BufReader},
    net::{Shutdown, SocketAddr},
    sync::{
        atomic::{AtomicUsize, Ordering::Relaxed},
        mpsc,
    },
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use sinode_center::{Center, Role};

use crate::{
    http::{self, Reply},
    instance::Instance,
    phone::{self, Fleet},
};

const SENDERS: usize = 64;
/// The board's script fetches the page no more often than this.
const REFRESH: Duration = Duration::from_millis(333);
const GOAL_S: f64 = 1.0;

#[derive(clap::Args)]
pub struct Options {
    #[arg(long, default_value = "10000")]
    patients: usize,
    /// Alarms a second
    #[arg(long, default_value = "50")]
    alarms: usize,
    #[arg(long, default_value = "60")]
    seconds: usize,
}

pub fn run(database: &OsStr, instances: usize, options: &Options) -> Result<bool> {
    let center = Center::open(database)?;
    let fleet = Fleet::register(&center, options.patients)?;
    let password = sinode_center::random_token()?;
    center.add_user("operator", Role::Administrator, &password)?;
    let running = (0..instances).map(|_| Instance::start(database));
    let running = running.collect::<Result<Vec<_>>>()?;
    let board = running[instances - 1].address;
    let cookie = sign_in(board, &password)?;

    let began = Instant::now() + Duration::from_secs(1);
    let length = Duration::from_secs(options.seconds as u64);
    let alarms = Flow::new(began, length, options.alarms * options.seconds);
    let heartbeats = Flow::new(began, length, options.patients * options.seconds / 60);
    let seen = thread::scope(|scope| {
        for _ in 0..SENDERS {
            // With several instances, no alarm is posted to the one that is watched.
            let alarm_to = |n: usize| running[n % (instances - 1).max(1)].address;
            let (fleet, running, alarms, heartbeats) = (&fleet, &running, &alarms, &heartbeats);
            scope.spawn(move || alarms.send(|n| fleet.alarm(alarm_to(n), n)));
            scope.spawn(move || {
                heartbeats.send(|n| fleet.heartbeat(running[n % instances].address, n))
            });
        }
        watch(board, &cookie, began + length + Duration::from_secs(3))
    })?;

    // From when each was due, so that a sender that is held up hides no delay.
    let delay_s = |n| {
        seen.get(&n)
            .map_or(f64::INFINITY, |&at| (at - alarms.due(n)).as_secs_f64())
    };
    let mut delays_s: Vec<_> = (0..alarms.count).map(delay_s).collect();
    delays_s.sort_by(f64::total_cmp);
    let at = |share: f64| delays_s[((delays_s.len() as f64 * share).ceil() as usize).max(1) - 1];
    let [refused, missed] = [&alarms, &heartbeats].map(|flow| flow.failed.load(Relaxed));
    println!(
        "{} heartbeats ({missed} refused or over {GOAL_S} s late), {} alarms ({refused} likewise)\n\
        to the board: median {:.2} s, 99 % within {:.2} s, longest {:.2} s",
        heartbeats.count,
        alarms.count,
        at(0.5),
        at(0.99),
        at(1.0),
    );
    Ok(at(0.99) <= GOAL_S && missed * 100 <= heartbeats.count)
}

/// Posts that are due at even steps.
struct Flow {
    began: Instant,
    length: Duration,
    count: usize,
    next: AtomicUsize,
    failed: AtomicUsize,
}

impl Flow {
    fn new(began: Instant, length: Duration, count: usize) -> Self {
        let (next, failed) = Default::default();
        Self {
            began,
            length,
            count: count.max(1),
            next,
            failed,
        }
    }

    fn due(&self, number: usize) -> Instant {
        self.began + self.length.mul_f64(number as f64 / self.count as f64)
    }

    fn send(&self, post: impl Fn(usize) -> io::Result<Reply>) {
        let numbers = std::iter::repeat_with(|| self.next.fetch_add(1, Relaxed));
        for number in numbers.take_while(|&number| number < self.count) {
            thread::sleep(self.due(number).saturating_duration_since(Instant::now()));
            let is_taken = post(number).is_ok_and(|reply| reply.status < 300);
            let is_late = self.due(number).elapsed().as_secs_f64() > GOAL_S;
            self.failed
                .fetch_add(usize::from(!is_taken || is_late), Relaxed);
        }
    }
}

fn sign_in(center: SocketAddr, password: &str) -> Result<String> {
    let form = ["Content-Type: application/x-www-form-urlencoded"];
    let body = format!("name=operator&password={password}");
    let reply = http::ask(center, "POST /login", &form, &body)?;
    let cookie = reply
        .text
        .split_once("set-cookie: ")
        .and_then(|(_, rest)| rest.split(';').next());
    Ok(format!(
        "Cookie: {}",
        cookie.context("the operator cannot sign in")?
    ))
}

/// Does what the board's script does, and notes when each alarm was first on the page.
fn watch(center: SocketAddr, cookie: &str, until: Instant) -> Result<HashMap<usize, Instant>> {
    let events = http::send(center, "GET /events", &[cookie], "")?;
    let lines = BufReader::new(events.try_clone()?)
        .lines()
        .map_while(Result::ok);
    let (tell, news) = mpsc::sync_channel(1);
    thread::spawn(move || {
        let changes = lines.filter(|line| line.starts_with("event") && line.contains("alarms"));
        changes.for_each(|_| _ = tell.try_send(()));
    });
    let mut seen = HashMap::new();
    while news
        .recv_timeout(until.saturating_duration_since(Instant::now()))
        .is_ok()
    {
        let asked = Instant::now();
        let page = http::ask(center, "GET /", &[cookie], "")?;
        for number in phone::alarms_on(&page.text) {
            seen.entry(number).or_insert_with(Instant::now);
        }
        thread::sleep(REFRESH.saturating_sub(asked.elapsed()));
    }
    events.shutdown(Shutdown::Both)?;
    Ok(seen)
}
