//! The fault test: monitors are killed at random and restarted, while their network misbehaves.
//! `docs/reliability.md` says what is checked.

mod check;
mod child;
mod life;
mod proxy;
mod tally;
mod trial;

use std::{process::ExitCode, thread};

use anyhow::{Result, anyhow};
use clap::Parser;
use proxy::Sabotage;
use tally::Tally;
use trial::Trial;

/// A trial has one database and one center, which keeps the check after each kill quick.
const KILLS_A_TRIAL: usize = 50;

/// Kills monitors and breaks their network, and fails if an alarm is lost or stored twice.
#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Options {
    /// Decides the patients, the moments of the kills and the sequence of network faults.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Kills of a monitor that runs faster than real time.
    #[arg(long, default_value_t = 1000)]
    kills: usize,
    /// Further kills of one that runs in real time, on which the loss of signal is measured.
    #[arg(long, default_value_t = 100)]
    paced_kills: usize,
    /// How many monitors of each kind run at once.
    #[arg(long, default_value_t = 4, value_parser = clap::value_parser!(u8).range(1..))]
    jobs: u8,
    /// Breaks the contract on purpose, to show that the test can fail.
    #[arg(long)]
    sabotage: Option<Sabotage>,
    #[command(subcommand)]
    role: Option<Role>,
}

#[derive(clap::Subcommand)]
enum Role {
    #[command(hide = true)]
    Child(child::Options),
}

fn main() -> Result<ExitCode> {
    let options = Options::parse();
    if let Some(Role::Child(options)) = options.role {
        return child::run(&options).map(|()| ExitCode::SUCCESS);
    }
    let tally = run(&options)?;
    print!("{tally}");
    Ok(u8::from(!tally.has_passed()).into())
}

fn run(options: &Options) -> Result<Tally> {
    let mut seeds = fastrand::Rng::with_seed(options.seed);
    let jobs = usize::from(options.jobs);
    thread::scope(|scope| {
        let mut threads = Vec::new();
        for (kills, is_paced) in [(options.kills, false), (options.paced_kills, true)] {
            for job in 0..jobs {
                let (share, seeds) = ((kills + job) / jobs, seeds.fork());
                threads
                    .push(scope.spawn(move || run_job(share, is_paced, options.sabotage, seeds)));
            }
        }
        let mut tally = Tally::default();
        for thread in threads {
            tally.add(thread.join().map_err(|_| anyhow!("a job panicked"))??);
        }
        Ok(tally)
    })
}

fn run_job(
    mut kills: usize,
    is_paced: bool,
    sabotage: Option<Sabotage>,
    mut seeds: fastrand::Rng,
) -> Result<Tally> {
    let mut tally = Tally::default();
    while kills > 0 {
        let now = kills.min(KILLS_A_TRIAL);
        tally.add(Trial::new(seeds.fork(), sabotage)?.run(now, is_paced)?);
        kills -= now;
        eprintln!("a trial of {now} kills has ended");
    }
    Ok(tally)
}
