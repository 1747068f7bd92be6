use std::net::{SocketAddr, TcpListener, TcpStream};
use std::process::{Command, Stdio};

use tempfile::NamedTempFile;

use super::{Process, until};

/// A plant's own broker.
pub struct Mosquitto {
    pub process: Process,
    pub address: SocketAddr,
    config: NamedTempFile,
}

impl Mosquitto {
    pub async fn open() -> Self {
        Self::with("allow_anonymous true").await
    }

    pub async fn with(settings: &str) -> Self {
        let address = TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap();
        let config = NamedTempFile::new().unwrap();
        // Started by root, it would otherwise become a user who cannot read the test's files.
        let text = format!(
            "user root\nset_tcp_nodelay true\nlistener {} 127.0.0.1\n{settings}\n",
            address.port()
        );
        std::fs::write(&config, text).unwrap();
        Self {
            process: spawn(&config, address).await,
            address,
            config,
        }
    }

    pub async fn start_again(&mut self) {
        self.process = spawn(&self.config, self.address).await;
    }
}

async fn spawn(config: &NamedTempFile, address: SocketAddr) -> Process {
    let mut command = Command::new("mosquitto");
    // Debian keeps it where only root's path looks.
    command.env("PATH", std::env::var("PATH").unwrap() + ":/usr/sbin");
    let child = command
        .arg("-c")
        .arg(config.path())
        .stderr(Stdio::null())
        .spawn();
    let process = Process(child.expect("mosquitto is installed"));
    until("mosquitto", async || TcpStream::connect(address).is_ok()).await;
    process
}
