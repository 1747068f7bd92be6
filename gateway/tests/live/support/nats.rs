use std::net::TcpListener;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::Process;

/// A NATS server with JetStream.
pub struct Nats {
    pub process: Process,
    command: Command,
    _folder: TempDir,
}

impl Nats {
    /// One alone on loopback, with its address.
    pub fn single() -> (Self, String) {
        let address = TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap();
        (
            Self::start(
                &[],
                &format!("listen: {address}\njetstream {{ store_dir: data }}"),
            ),
            format!("nats://{address}"),
        )
    }

    pub fn start(wrapper: &[String], config: &str) -> Self {
        let (folder, mut command) = (tempfile::tempdir().unwrap(), Command::new("env"));
        std::fs::write(folder.path().join("nats.conf"), config).unwrap();
        // Debian keeps it where only root's path looks.
        command
            .env("PATH", std::env::var("PATH").unwrap() + ":/usr/sbin")
            .current_dir(&folder);
        command
            .args(wrapper)
            .args(["nats-server", "--config", "nats.conf"])
            .stderr(Stdio::null());
        Self {
            process: Process(command.spawn().unwrap()),
            command,
            _folder: folder,
        }
    }

    pub fn start_again(&mut self) {
        self.process.kill();
        self.process = Process(self.command.spawn().unwrap());
    }
}
