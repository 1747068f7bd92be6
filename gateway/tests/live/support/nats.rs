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
        let (mut servers, mut urls) = Self::on_loopback(1);
        (servers.remove(0), urls.remove(0))
    }

    /// With their addresses. Several form a cluster.
    pub fn on_loopback(count: usize) -> (Vec<Self>, Vec<String>) {
        let free: Vec<_> = (0..2 * count)
            .map(|_| TcpListener::bind("127.0.0.1:0").unwrap())
            .collect();
        let addresses: Vec<_> = free
            .into_iter()
            .map(|it| it.local_addr().unwrap())
            .collect();
        let urls: Vec<_> = addresses.iter().map(|it| format!("nats://{it}")).collect();
        let start = |index: usize| {
            let (listen, route, routes) =
                (addresses[index], addresses[count + index], &urls[count..]);
            let mut config =
                format!("server_name: n{index}\nlisten: {listen}\njetstream {{ store_dir: data }}");
            if count > 1 {
                config +=
                    &format!("\ncluster {{ name: test, listen: {route}, routes: {routes:?} }}");
            }
            Self::start(&[], &config)
        };
        ((0..count).map(start).collect(), urls[..count].to_vec())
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
