use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Http, Mosquitto, Mqtt, Process, yard_file};

pub const PASSWORD: &str = "correct horse battery";

/// The one that cargo has built, unless `YARDWATCH_BIN` names another, such as an installed one.
fn binary() -> PathBuf {
    let named = std::env::var_os("YARDWATCH_BIN");
    let top = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    top.join(named.unwrap_or(env!("CARGO_BIN_EXE_yardwatch").into()))
}

/// How to start a gateway, and the folder that it runs in.
pub struct Launch {
    folder: TempDir,
    broker: Option<String>,
    env: Vec<(String, String)>,
    listen: [String; 3],
    /// A command that runs the rest of its arguments somewhere else.
    wrapper: Vec<String>,
}

pub struct Gateway {
    pub process: Process,
    pub http: SocketAddr,
    /// The broker that it uses, its own or not.
    pub mqtt: SocketAddr,
    /// What it printed on starting.
    pub greeting: Value,
    pub launch: Launch,
}

impl Launch {
    pub fn new() -> Self {
        let listen = ["127.0.0.1:0"; 3].map(String::from);
        let launch = Self {
            folder: tempfile::tempdir().unwrap(),
            broker: None,
            env: Vec::new(),
            listen,
            wrapper: Vec::new(),
        };
        launch.lines(8).config("")
    }

    pub fn lines(self, lines: usize) -> Self {
        std::fs::write(self.path("yard.toml"), yard_file(lines)).unwrap();
        self
    }

    pub fn config(self, text: &str) -> Self {
        std::fs::write(self.path("yardwatch.toml"), text).unwrap();
        self
    }

    pub fn broker(self, url: String) -> Self {
        Self {
            broker: Some(url),
            ..self
        }
    }

    pub fn on(self, mosquitto: &Mosquitto) -> Self {
        self.broker(format!("mqtt://{}", mosquitto.address))
    }

    pub fn without_yard(self) -> Self {
        std::fs::remove_file(self.path("yard.toml")).unwrap();
        self
    }

    pub fn inside(self, wrapper: Vec<String>) -> Self {
        Self { wrapper, ..self }
    }

    /// For a box of its own, where the default ports are free.
    pub fn on_default_ports(self) -> Self {
        let listen = [8443, 1883, 8883].map(|port| format!("0.0.0.0:{port}"));
        Self { listen, ..self }
    }

    pub fn env(mut self, name: &str, value: impl ToString) -> Self {
        self.env.push((name.into(), value.to_string()));
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs another command of the binary, on this gateway's folder.
    pub fn command(&self, args: &[&str], input: &str) -> Output {
        let mut command = Command::new(binary());
        command
            .current_dir(self.folder.path())
            .args(args)
            .args(["--json", "--data", "data"]);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(input.as_bytes())
            .unwrap();
        child.wait_with_output().unwrap()
    }

    pub fn start(mut self) -> Gateway {
        let mut command = Command::new("sh");
        // With this signal ignored, a limit on the size of files fails writes as a full disk does.
        command.args(["-c", "trap '' XFSZ; exec \"$@\"", "sh"]);
        command
            .args(&self.wrapper)
            .arg(binary())
            .args(["serve", "--json"]);
        command.args(self.path("yard.toml").exists().then_some("yard.toml"));
        let [http, mqtt, mqtt_tls] = &self.listen;
        command.args([
            "--config",
            "yardwatch.toml",
            "--data",
            "data",
            "--log",
            "json",
            "--listen",
            http,
        ]);
        match &self.broker {
            Some(url) => command.args(["--broker", url]),
            None => command.args(["--mqtt-listen", mqtt, "--mqtt-tls-listen", mqtt_tls]),
        };
        command
            .current_dir(self.folder.path())
            .envs(self.env.clone())
            .stdin(Stdio::null());
        command
            .stdout(Stdio::piped())
            .stderr(File::create(self.path("log")).unwrap());
        let mut process = Process(command.spawn().unwrap());

        let line = BufReader::new(process.0.stdout.take().unwrap())
            .lines()
            .next();
        let line = line.unwrap_or_else(|| panic!("it did not start: {}", self.log()));
        let greeting: Value = serde_json::from_str(&line.unwrap()).unwrap();
        self.listen = ["http", "mqtt", "mqtt_tls"]
            .map(|key| greeting[key].as_str().unwrap_or_default().into());
        let mqtt = self.broker.as_ref().map_or(self.listen[1].as_str(), |url| {
            url.rsplit(['/', '@']).next().unwrap()
        });
        Gateway {
            process,
            http: self.listen[0].parse().unwrap(),
            mqtt: mqtt.parse().unwrap(),
            greeting,
            launch: self,
        }
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.path("log")).unwrap()
    }
}

impl Gateway {
    /// Kills it without warning, and starts it again at the same addresses.
    pub fn restart(mut self) -> Self {
        self.process.kill();
        self.launch.start()
    }

    pub fn access(&self, args: &[&str]) -> Value {
        let output = self.launch.command(&[&["access"], args].concat(), "");
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    }

    pub fn stop(mut self) -> Launch {
        self.process.kill();
        self.launch
    }

    /// As the supervisor that [`Self::supervisor`] made, whose password goes with each request.
    pub fn sam(&self) -> Http {
        self.stranger().basic("sam", PASSWORD)
    }

    pub fn stranger(&self) -> Http {
        Http::new(self.http)
    }

    /// Makes the first supervisor, `sam`.
    pub async fn supervisor(&self) -> Http {
        let mut http = self.stranger();
        let setup =
            json!({"code": self.greeting["setup_code"], "name": "sam", "password": PASSWORD});
        http.post("/api/setup", setup).await.ok();
        http
    }

    pub async fn tablet(&self, loco: &str) -> Http {
        let mut http = self.stranger();
        http.post(
            "/api/enrol",
            json!({"code": self.access(&["enrol", loco])["code"]}),
        )
        .await
        .ok();
        http
    }

    /// Adds a device with these rights, and gives its password.
    pub fn device(&self, name: &str, rights: &[&str]) -> String {
        self.access(&[&["add-device", name], rights].concat())["password"]
            .as_str()
            .unwrap()
            .into()
    }

    /// A client that speaks for every locomotive, and hears every alert.
    pub async fn fleet(&self, name: &str) -> Mqtt {
        let password = self.device(name, &["loco/+"]);
        let mut fleet = Mqtt::connect(Mqtt::options(self.mqtt, name, &password))
            .await
            .unwrap();
        assert!(fleet.subscribe("yardwatch/loco/+/alert").await);
        fleet
    }

    /// Waits until its own row in the cluster's table says `what`.
    pub async fn becomes(&self, what: &str) {
        super::until(what, async || {
            let reply = self.sam().get("/api/cluster").await;
            reply.status == 200 && reply.ok()["gateways"][0][what] == true
        })
        .await;
    }

    /// The value of one series of `/metrics`, or zero before it first appears.
    pub async fn metric(&self, series: &str) -> f64 {
        let text = self.stranger().get("/metrics").await.body;
        let value = text
            .lines()
            .find_map(|line| line.strip_prefix(&format!("yardwatch_{series} ")));
        value.map_or(0.0, |value| value.parse().unwrap())
    }
}
