//! One database and one center: a run of kills, a flush, and the comparison of the two.

use std::{collections::BTreeSet, time::Duration};

use anyhow::{Context, Result, ensure};
use sinode_center::Server;
use sinode_monitor::{Center, flush};
use tempfile::TempDir;

use crate::{
    check, child, life,
    proxy::{Proxy, Sabotage},
    tally::Tally,
};

const FAULTY_FLUSH: Duration = Duration::from_secs(2);
const LAST_FLUSH: Duration = Duration::from_secs(60);

pub struct Trial {
    proxy: Proxy,
    _center: Server,
    folder: TempDir,
    random: fastrand::Rng,
}

impl Trial {
    pub fn new(mut random: fastrand::Rng, sabotage: Option<Sabotage>) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let center = sinode_center::Center::open(folder.path().join("center.db"))?;
        center.register_device("phone", child::TOKEN)?;
        let center = center.serve(([127, 0, 0, 1], 0).into())?;
        Ok(Self {
            proxy: Proxy::start(center.address(), random.fork(), sabotage)?,
            _center: center,
            folder,
            random,
        })
    }

    pub fn run(mut self, kills: usize, is_paced: bool) -> Result<Tally> {
        let (database, url) = (self.folder.path().join("phone.db"), self.proxy.url());
        let mut tally = Tally {
            kills,
            ..Tally::default()
        };
        // An alarm is raised once the listener has heard it, or the database has held it.
        let (mut raised, mut missing, mut others) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for _ in 0..kills {
            let life = life::live(&database, &url, is_paced, &mut self.random)?;
            let survived = check::after_kill(&database, life.session).context("after a kill")?;
            raised.extend(life.alarms.into_iter().chain(survived.alarms.clone()));
            missing.extend(raised.difference(&survived.alarms).cloned());
            others.extend(survived.queued.difference(&survived.alarms).cloned());
            tally.windows_s.extend(life.windows_s);
            if is_paced {
                tally
                    .signal_lost_s
                    .push((life.signal_s - survived.signal_s).max(0.0));
            }
        }

        let center = Center::new(&url, Some(child::TOKEN))?;
        flush(&database, &center, FAULTY_FLUSH)?;
        tally.faults = self.proxy.heal();
        let outcome = flush(&database, &center, LAST_FLUSH)?;
        ensure!(outcome.left.is_empty(), "the last flush failed: {outcome}");

        let (keys, stored_twice) = check::at_center(&self.folder.path().join("center.db"))?;
        Ok(Tally {
            raised: raised.len(),
            missing: missing.len(),
            lost: raised.difference(&keys).count(),
            others: others.len(),
            others_lost: others.difference(&keys).count(),
            repeated: self.proxy.repeated(),
            stored_twice,
            ..tally
        })
    }
}
