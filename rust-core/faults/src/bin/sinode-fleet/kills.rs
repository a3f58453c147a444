//! Kills instances while phones post without pause, and then asks for every acknowledged study.

use std::{
    ffi::OsStr,
    net::SocketAddr,
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    },
    thread,
    time::Duration,
};

use anyhow::{Result, ensure};
use sinode_center::Center;

use crate::{instance::Instance, phone::Fleet};

const SENDERS: usize = 8;
/// Each life of an instance sees at least this many acknowledgements, so the kill comes under load.
const LEAST_A_LIFE: usize = 10;

pub fn run(database: &OsStr, instances: usize, kills: usize) -> Result<bool> {
    let fleet = Fleet::register(&Center::open(database)?, 20)?;
    let running = (0..instances).map(|_| Instance::start(database));
    let mut running = running.collect::<Result<Vec<_>>>()?;
    let addresses = Mutex::new(Vec::from_iter(running.iter().map(|one| one.address)));
    let addresses = || addresses.lock().unwrap_or_else(PoisonError::into_inner);
    let [next, acknowledged, broken, repeated] = [(); 4].map(|()| AtomicUsize::new(0));
    let is_over = AtomicBool::new(false);

    // Like a phone, it tries any instance until one has acknowledged.
    let send = || {
        let mut kept = Vec::new();
        while !is_over.load(Relaxed) {
            let number = next.fetch_add(1, Relaxed);
            while !is_over.load(Relaxed) {
                let to = addresses()[fastrand::usize(..instances)];
                match fleet.alarm(to, number) {
                    Ok(reply) if reply.text.contains(&format!("\"id\":\"{number}\"")) => {
                        acknowledged.fetch_add(1, Relaxed);
                        repeated.fetch_add(usize::from(reply.status == 200), Relaxed);
                        kept.push(number);
                        break;
                    }
                    Err(error) if error.kind() == std::io::ErrorKind::ConnectionRefused => {}
                    _ => _ = broken.fetch_add(1, Relaxed),
                }
                thread::sleep(Duration::from_millis(5));
            }
        }
        kept
    };
    let kept: Vec<usize> = thread::scope(|scope| {
        let senders: Vec<_> = (0..SENDERS).map(|_| scope.spawn(send)).collect();
        let killed = (0..kills).try_for_each(|kill| {
            let goal = acknowledged.load(Relaxed) + LEAST_A_LIFE + fastrand::usize(..20);
            let has_come = |_| {
                thread::sleep(Duration::from_millis(2));
                acknowledged.load(Relaxed) >= goal
            };
            ensure!((0..30_000).any(has_come), "the center acknowledges nothing");
            let index = kill % instances;
            drop(running.remove(index));
            running.insert(index, Instance::start(database)?);
            addresses()[index] = running[index].address;
            Ok(())
        });
        is_over.store(true, Relaxed);
        let kept = senders
            .into_iter()
            .flat_map(|sender| sender.join().unwrap_or_default());
        killed.map(|()| kept.collect())
    })?;

    drop(running);
    let last = Instance::start(database)?;
    let never_sent = next.load(Relaxed);
    ensure!(
        is_lost(&fleet, last.address, never_sent),
        "the check cannot see a loss"
    );
    let lost = kept
        .iter()
        .filter(|&&number| is_lost(&fleet, last.address, number))
        .count();
    println!(
        "{kills} kills, {} studies acknowledged, {} posts broken off, {} of them stored all the same, {lost} lost",
        kept.len(),
        broken.load(Relaxed),
        repeated.load(Relaxed),
    );
    Ok(lost == 0)
}

/// A center that has a study, byte for byte, calls its repeat a duplicate and has no warning.
fn is_lost(fleet: &Fleet, center: SocketAddr, number: usize) -> bool {
    let reply = fleet.alarm(center, number);
    !reply.is_ok_and(|reply| reply.status == 200 && reply.text.contains("\"warnings\":[]"))
}
