use std::io::Write;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Result;
use tokio::runtime::Builder;
use yardwatch_core::train::LocoId;

use crate::config::{Config, GpsdConfig, LogFormat, NmeaConfig};
use crate::logging::start_logging;
use crate::server::Server;
use crate::{files, journal};

/// For the browsers and the embedded broker. One for each core of a large box only costs memory.
const WORKERS: usize = 2;

/// Run the gateway
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The yard file. Without one, the control room guides you from a map to a live works, and
    /// later starts go on with the yard that was made there
    yard: Option<PathBuf>,
    #[command(flatten)]
    place: Place,
    /// Where to serve the app and the API [default: 0.0.0.0:8443]
    #[arg(long, value_name = "ADDR", value_parser = socket_address)]
    listen: Option<SocketAddr>,
    /// Where the embedded broker listens [default: port 1883, and 8883 for TLS]
    #[arg(long, value_name = "ADDR", value_parser = socket_address)]
    mqtt_listen: Option<SocketAddr>,
    /// Where the embedded broker listens for TLS
    #[arg(long, value_name = "ADDR", value_parser = socket_address)]
    mqtt_tls_listen: Option<SocketAddr>,
    /// Use this broker in place of the embedded one: mqtt://HOST:PORT or mqtts://HOST:PORT
    #[arg(long, value_name = "URL", conflicts_with_all = ["mqtt_listen", "mqtt_tls_listen"])]
    broker: Option<String>,
    /// Take a locomotive's raw NMEA there, over TCP and UDP, from the address after the @ or else
    /// from the first that sends any. It may be repeated
    #[arg(long, value_name = "LOCO=ADDR[@FROM]", value_parser = nmea)]
    nmea: Vec<NmeaConfig>,
    /// Read a locomotive's positions from the gpsd there. It may be repeated
    #[arg(long, value_name = "LOCO=HOST:PORT", value_parser = gpsd)]
    gpsd: Vec<GpsdConfig>,
    /// Join the works' other gateways through these NATS servers, such as nats://10.0.0.1:4222
    #[arg(long, value_name = "URL[,URL…]", value_delimiter = ',')]
    cluster: Vec<String>,
    /// Another name or address for the gateway's certificate
    #[arg(long, value_name = "NAME")]
    tls_name: Vec<String>,
    /// The form of the log on standard error [default: text]
    #[arg(long, value_name = "FORMAT")]
    log: Option<LogFormat>,
}

/// Which gateway a command is about.
#[derive(Debug, clap::Args)]
pub struct Place {
    /// The configuration file; flags override it
    #[arg(long, global = true, value_name = "FILE", env = "YARDWATCH_CONFIG")]
    config: Option<PathBuf>,
    /// The folder for the journal, certificates and accounts [default: yardwatch-data]
    #[arg(long, global = true, value_name = "DIR", env = "YARDWATCH_DATA")]
    data: Option<PathBuf>,
}

impl Place {
    pub fn config(&self) -> Result<Config> {
        let mut config = self
            .config
            .as_deref()
            .map(Config::read)
            .transpose()?
            .unwrap_or_default();
        config.data = self.data.clone().unwrap_or(config.data);
        Ok(config)
    }
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let yard = self
            .yard
            .as_deref()
            .map(|path| files::yard::read(path).map(Arc::new));
        let config = self.into_config()?;
        // After a first run, the last good yard serves in place of a file that cannot be read.
        let yard = match yard {
            Some(Err(error)) if !journal::has_run(&config.data) => return Err(error),
            yard => yard,
        };
        start_logging(config.log);
        let runtime = Builder::new_multi_thread()
            .worker_threads(WORKERS)
            .enable_all()
            .build()?;
        runtime.block_on(async {
            let server = Server::start(yard, config).await?;
            // Nobody need be reading.
            writeln!(std::io::stdout(), "{}", greeting(&server, json)).ok();
            server.run().await
        })?;
        Ok(ExitCode::SUCCESS)
    }

    fn into_config(self) -> Result<Config> {
        let mut config = self.place.config()?;
        config.listen = self.listen.unwrap_or(config.listen);
        config.log = self.log.unwrap_or(config.log);
        if !self.cluster.is_empty() {
            config.cluster.servers = self.cluster;
        }
        config.nmea.extend(self.nmea);
        config.gpsd.extend(self.gpsd);
        config.tls.names.extend(self.tls_name);
        if self.broker.is_some() || self.mqtt_listen.or(self.mqtt_tls_listen).is_some() {
            config.mqtt.broker = self.broker;
            config.mqtt.listen = self.mqtt_listen;
            config.mqtt.tls_listen = self.mqtt_tls_listen;
        }
        Ok(config)
    }
}

/// `HOST:PORT`, where the host may be a name such as `localhost`.
pub fn socket_address(text: &str) -> Result<SocketAddr, String> {
    let found = std::net::ToSocketAddrs::to_socket_addrs(text).ok();
    let first = found.and_then(|addresses| addresses.min_by_key(SocketAddr::is_ipv6));
    first.ok_or_else(|| "expected an address and a port, such as 127.0.0.1:8443".into())
}

fn loco_and_address(text: &str) -> Result<(LocoId, &str), String> {
    let (loco, address) = text
        .rsplit_once('=')
        .ok_or("expected a locomotive and an address, such as 210=10.0.0.1:10110")?;
    Ok((
        loco.parse::<LocoId>().map_err(|error| error.to_string())?,
        address,
    ))
}

fn nmea(text: &str) -> Result<NmeaConfig, String> {
    let (loco, addresses) = loco_and_address(text)?;
    let (listen, from) = addresses
        .split_once('@')
        .map_or((addresses, None), |(listen, from)| (listen, Some(from)));
    let from = from
        .map(str::parse)
        .transpose()
        .map_err(|_| "expected the sender's IP address after the @")?;
    Ok(NmeaConfig {
        loco,
        listen: socket_address(listen)?,
        from,
    })
}

fn gpsd(text: &str) -> Result<GpsdConfig, String> {
    loco_and_address(text).map(|(loco, address)| GpsdConfig {
        loco,
        address: address.into(),
    })
}

fn greeting(server: &Server, json: bool) -> String {
    let Server {
        http,
        mqtt,
        mqtt_tls,
        host,
        setup_code,
        fingerprint,
        nmea,
        ..
    } = server;
    if json {
        let facts = serde_json::json!({
            "http": http, "mqtt": mqtt, "mqtt_tls": mqtt_tls,
            "setup_code": setup_code, "ca_fingerprint": fingerprint, "nmea": nmea,
        });
        return facts.to_string();
    }
    let lines = [
        ("Control room", Some(format!("{}/control", server.address))),
        (
            "New tablets",
            Some(format!("http://{host}:{}/setup", http.port())),
        ),
        (
            "Site CA",
            fingerprint
                .as_ref()
                .map(|digest| format!("SHA-256 {digest}")),
        ),
        ("MQTT", mqtt.map(|address| format!("mqtt://{address}"))),
        (
            "MQTT over TLS",
            mqtt_tls.map(|address| format!("mqtts://{address}")),
        ),
        (
            "Set-up code",
            setup_code
                .as_ref()
                .map(|code| format!("{code}  (makes the first supervisor, in the control room)")),
        ),
    ];
    let feeds = nmea
        .iter()
        .map(|(loco, address)| ("NMEA", Some(format!("{address}  (locomotive {loco})"))));
    let lines = lines
        .into_iter()
        .chain(feeds)
        .filter_map(|(label, text)| Some(format!("\n  {label:<14} {}", text?)));
    lines.fold(
        "yardwatch is running. It advises, and has no safety certification.".into(),
        |all, line| all + &line,
    )
}
