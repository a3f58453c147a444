//! A throw-away PostgreSQL cluster on loopback.

use std::{
    env, fs, io,
    net::TcpListener,
    path::{Path, PathBuf},
    process::Command,
};

use tempfile::TempDir;

/// A running cluster that trusts the user `postgres`. Dropping it stops and deletes it.
pub struct Postgres {
    programs: PathBuf,
    folder: TempDir,
    port: u16,
    is_root: bool,
}

/// Starts a cluster on a free port. Where PostgreSQL is not installed the test is reported as
/// [`skip`](crate::skip)ped, and should return.
///
/// # Panics
/// If it is installed and does not start.
pub fn postgres() -> Option<Postgres> {
    let Some(programs) = programs() else {
        crate::skip("PostgreSQL's initdb is not installed; .ci/run installs it");
        return None;
    };
    let cluster = Postgres::start(programs);
    let failure = cluster.as_ref().err();
    assert!(failure.is_none(), "PostgreSQL did not start: {failure:?}");
    cluster.ok()
}

/// Debian keeps them off the path, in a folder for each version.
fn programs() -> Option<PathBuf> {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten();
    let debian = versions.flatten().map(|version| version.path().join("bin"));
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .chain(debian)
        .find(|folder| folder.join("initdb").is_file())
}

impl Postgres {
    /// Such as `postgres://postgres@127.0.0.1:5432`, to which a database's name can be added.
    pub fn url(&self) -> String {
        format!("postgres://postgres@127.0.0.1:{}", self.port)
    }

    /// Restarts it to take only TLS, with this certificate and key in PEM, and only a password.
    pub fn secure(&self, certificate: &str, key: &str) -> io::Result<()> {
        let data = self.path().join("data");
        fs::write(data.join("server.crt"), certificate)?;
        fs::write(data.join("server.key"), key)?;
        fs::write(data.join("postgresql.auto.conf"), "ssl = on\n")?;
        fs::write(
            data.join("pg_hba.conf"),
            "hostssl all all 127.0.0.1/32 scram-sha-256\n",
        )?;
        run(Command::new("chmod")
            .arg("600")
            .arg(data.join("server.key")))?;
        self.hand_over()?;
        run(self.command("pg_ctl").args(["restart", "-w", "-l", "log"]))
    }

    fn hand_over(&self) -> io::Result<()> {
        if self.is_root {
            run(Command::new("chown")
                .args(["-R", "postgres"])
                .arg(self.path()))?;
        }
        Ok(())
    }

    fn start(programs: PathBuf) -> io::Result<Self> {
        let mut cluster = Self {
            programs,
            folder: tempfile::tempdir()?,
            port: 0,
            is_root: Command::new("id").arg("-u").output()?.stdout == b"0\n",
        };
        cluster.hand_over()?;
        let choices = "-U postgres -A trust -E UTF8 --no-locale --no-sync".split(' ');
        run(cluster.command("initdb").args(choices))?;
        cluster.port = TcpListener::bind("127.0.0.1:0")?.local_addr()?.port();
        let options = format!(
            "-p {} -h 127.0.0.1 -k '' -c max_connections=400 -c fsync=off",
            cluster.port
        );
        let start = ["start", "-w", "-l", "log", "-o", &options];
        run(cluster.command("pg_ctl").args(start)).map_err(|cause| {
            let log = fs::read_to_string(cluster.path().join("log")).unwrap_or_default();
            io::Error::other(format!("{cause}\n{log}"))
        })?;
        Ok(cluster)
    }

    fn path(&self) -> &Path {
        self.folder.path()
    }

    fn command(&self, name: &str) -> Command {
        let program = self.programs.join(name);
        let mut command = Command::new(&program);
        // PostgreSQL does not run as root.
        if self.is_root {
            command = Command::new("runuser");
            command.args(["-u", "postgres", "--"]).arg(program);
        }
        command.current_dir(self.path()).args(["-D", "data"]);
        command
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        let _ = run(self.command("pg_ctl").args(["stop", "-m", "immediate"]));
    }
}

fn run(command: &mut Command) -> io::Result<()> {
    let output = command.output()?;
    if output.status.success() {
        return Ok(());
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    Err(io::Error::other(format!("{command:?}: {complaint}")))
}
