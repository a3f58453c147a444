//! An instance of the center, in a process of its own so that it can be killed.

use std::{
    env,
    ffi::OsStr,
    io::{self, BufRead, BufReader},
    net::SocketAddr,
    process::{Child, Command, Stdio},
};

use anyhow::{Context, Result};
use sinode_center::Center;

/// Dropping it kills it, with no chance to finish anything.
pub struct Instance {
    pub address: SocketAddr,
    child: Child,
}

impl Instance {
    pub fn start(database: &OsStr) -> Result<Self> {
        let mut command = Command::new(env::current_exe()?);
        command.args([OsStr::new("serve"), OsStr::new("--db"), database]);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let mut line = String::new();
        BufReader::new(child.stdout.take().context("no output")?).read_line(&mut line)?;
        let address = line.trim().parse().context("an instance did not start")?;
        Ok(Self { address, child })
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Prints its address, and serves until its parent has gone.
pub fn serve(database: &OsStr) -> Result<()> {
    let server = Center::open(database)?.serve(([127, 0, 0, 1], 0).into())?;
    println!("{}", server.address());
    io::copy(&mut io::stdin(), &mut io::sink())?;
    Ok(())
}
