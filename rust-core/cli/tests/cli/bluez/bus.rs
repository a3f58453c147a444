//! A D-Bus of a test's own, so that the machine's is never touched.

use std::{
    fs,
    process::{Command, Stdio},
};

use sinode_testkit::has_tool;
use tempfile::TempDir;

use crate::support::Running;

/// It starts no services, and ends when this is dropped.
pub struct Bus {
    pub address: String,
    _daemon: Running,
    _folder: TempDir,
}

impl Bus {
    /// `None`, with the test reported as skipped, where there is no `dbus-daemon`.
    pub fn start() -> Option<Self> {
        if !has_tool("dbus-daemon", &["--version"]) {
            return None;
        }
        let folder = TempDir::new().unwrap();
        let (socket, file) = (folder.path().join("bus"), folder.path().join("bus.conf"));
        let config = format!(
            r#"<busconfig><listen>unix:path={}</listen><auth>EXTERNAL</auth>
            <policy context="default">
              <allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
            </policy></busconfig>"#,
            socket.display()
        );
        fs::write(&file, config).unwrap();
        let mut command = Command::new("dbus-daemon");
        command.args(["--nofork", "--print-address", "--config-file"]);
        let mut daemon = Running::start(command.arg(file).stderr(Stdio::null()));
        Some(Self {
            address: daemon.wait_for("unix:path="),
            _daemon: daemon,
            _folder: folder,
        })
    }
}
