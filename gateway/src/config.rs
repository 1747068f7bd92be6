//! The configuration file. Every key is optional.

use std::collections::BTreeSet;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use url::Url;
use yardwatch_core::language::Language;
use yardwatch_core::train::LocoId;

use crate::files;
use crate::messages::Mapping;

#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    pub listen: SocketAddr,
    pub data: PathBuf,
    pub log: LogFormat,
    /// How long the journal keeps what it holds.
    pub keep_days: u32,
    /// The most that the journal holds. It never takes more than half of its disk.
    pub keep_gb: f64,
    pub backup: Option<BackupConfig>,
    pub cluster: ClusterConfig,
    /// A system clock that is further than this past the journal's end at a start is not believed.
    pub longest_stop_days: u32,
    /// Other sites whose pages may use the API, such as that of a reverse proxy.
    pub origins: Vec<String>,
    pub tls: TlsConfig,
    pub mqtt: MqttConfig,
    pub webhook: Option<WebhookConfig>,
    /// Receivers whose raw NMEA a router forwards.
    pub nmea: Vec<NmeaConfig>,
    pub gpsd: Vec<GpsdConfig>,
    #[serde(rename = "mapping")]
    pub mappings: Vec<Mapping>,
    /// No login, no TLS and an open broker. No file can ask for it.
    #[serde(skip)]
    pub demo: bool,
    /// The file that it was read from.
    #[serde(skip)]
    pub file: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum LogFormat {
    #[default]
    Text,
    Json,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TlsConfig {
    /// Names and addresses for the certificate, besides those that the box knows of itself.
    pub names: Vec<String>,
    /// The plant's own certificate chain and key, as PEM.
    pub certificate: Option<PathBuf>,
    pub key: Option<PathBuf>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MqttConfig {
    pub listen: Option<SocketAddr>,
    pub tls_listen: Option<SocketAddr>,
    /// The plant's own broker, in place of the embedded one.
    pub broker: Option<String>,
    pub username: Option<String>,
    pub password: Option<String>,
    /// Who vouches for an `mqtts://` broker, as PEM; by default, the system's authorities.
    pub ca: Option<PathBuf>,
    pub client_certificate: Option<PathBuf>,
    pub client_key: Option<PathBuf>,
    /// On each topic.
    pub messages_per_second: u32,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WebhookConfig {
    pub url: String,
    /// Sent as a bearer token.
    pub token: Option<String>,
    /// Who vouches for an `https://` address, as PEM; by default, the system's authorities.
    pub ca: Option<PathBuf>,
    /// The tag of the language of each message's `text`; by default, English.
    pub language: Option<String>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BackupConfig {
    pub folder: PathBuf,
    pub every_hours: f64,
    /// How many stay in the folder.
    pub keep: usize,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ClusterConfig {
    /// Of NATS. With none, the gateway runs alone.
    pub servers: Vec<String>,
    /// Who vouches for a `tls://` server, as PEM; by default, the system's authorities.
    pub ca: Option<PathBuf>,
    /// Where browsers reach this gateway itself, and not an address that the gateways share.
    pub address: Option<String>,
}

impl Default for BackupConfig {
    fn default() -> Self {
        Self {
            folder: PathBuf::new(),
            every_hours: 24.0,
            keep: 7,
        }
    }
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NmeaConfig {
    pub loco: LocoId,
    /// For both TCP and UDP.
    pub listen: SocketAddr,
    /// Without it, the first address that sends a sentence is the only one heard until a restart.
    pub from: Option<IpAddr>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GpsdConfig {
    pub loco: LocoId,
    /// `HOST:PORT`.
    pub address: String,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            listen: (Ipv4Addr::UNSPECIFIED, 8443).into(),
            data: "yardwatch-data".into(),
            log: LogFormat::default(),
            keep_days: 30,
            keep_gb: 20.0,
            backup: None,
            cluster: ClusterConfig::default(),
            longest_stop_days: 365,
            origins: Vec::new(),
            tls: TlsConfig::default(),
            mqtt: MqttConfig::default(),
            webhook: None,
            nmea: Vec::new(),
            gpsd: Vec::new(),
            mappings: Vec::new(),
            demo: false,
            file: None,
        }
    }
}

impl Default for MqttConfig {
    fn default() -> Self {
        Self {
            listen: None,
            tls_listen: None,
            broker: None,
            username: None,
            password: None,
            ca: None,
            client_certificate: None,
            client_key: None,
            messages_per_second: 100,
        }
    }
}

impl Config {
    /// Relative paths in the file count from its folder.
    pub fn read(path: &Path) -> Result<Self> {
        let text = files::text::read(path)?;
        let mut config: Self =
            files::text::parse_toml(&text).with_context(|| path.display().to_string())?;
        config.check().with_context(|| path.display().to_string())?;
        config.file = Some(path.into());
        let Self {
            backup,
            cluster,
            data,
            tls,
            mqtt,
            webhook,
            ..
        } = &mut config;
        let optional = [
            &mut cluster.ca,
            &mut tls.certificate,
            &mut tls.key,
            &mut mqtt.ca,
            &mut mqtt.client_certificate,
            &mut mqtt.client_key,
        ];
        let webhook_ca = webhook.as_mut().and_then(|webhook| webhook.ca.as_mut());
        for named in optional
            .into_iter()
            .flatten()
            .chain(webhook_ca)
            .chain(backup.as_mut().map(|it| &mut it.folder))
            .chain([data])
        {
            *named = path.parent().unwrap_or(path).join(&named);
        }
        Ok(config)
    }

    /// A gateway that anyone on this machine may use, with its broker on a free port.
    pub fn demo(listen: SocketAddr, data: PathBuf) -> Self {
        let mqtt = MqttConfig {
            listen: Some((Ipv4Addr::LOCALHOST, 0).into()),
            ..MqttConfig::default()
        };
        Self {
            listen,
            data,
            mqtt,
            demo: true,
            ..Self::default()
        }
    }

    pub fn check(&self) -> Result<()> {
        let Self { tls, mqtt, .. } = self;
        ensure!(
            !self.demo || self.listen.ip().is_loopback(),
            "the demo has no login, so it listens only on loopback, not on {}",
            self.listen
        );
        ensure!(
            tls.certificate.is_some() == tls.key.is_some(),
            "tls.certificate and tls.key go together"
        );
        ensure!(
            mqtt.client_certificate.is_some() == mqtt.client_key.is_some(),
            "mqtt.client_certificate and mqtt.client_key go together"
        );
        ensure!(
            mqtt.broker.is_none() || mqtt.listen.or(mqtt.tls_listen).is_none(),
            "mqtt.broker replaces the embedded broker, so mqtt.listen and mqtt.tls_listen cannot go with it"
        );
        ensure!(
            (1..=3650).contains(&self.keep_days),
            "keep_days must be from 1 to 3650"
        );
        let is_origin = |text: &String| {
            Url::parse(text).is_ok_and(|it| it.origin().ascii_serialization() == *text)
        };
        ensure!(
            self.cluster.address.iter().all(is_origin),
            "cluster.address must be like https://10.0.0.2:8443, with no path"
        );
        ensure!(
            (0.001..=1e6).contains(&self.keep_gb),
            "keep_gb must be from 0.001 to 1000000"
        );
        if let Some(BackupConfig {
            folder,
            every_hours,
            keep,
        }) = &self.backup
        {
            ensure!(
                !folder.as_os_str().is_empty(),
                "backup.folder must say where backups go"
            );
            ensure!(
                (0.001..=8760.0).contains(every_hours),
                "backup.every_hours must be from 0.001 to 8760"
            );
            ensure!(
                (1..=10_000).contains(keep),
                "backup.keep must be from 1 to 10000"
            );
        }
        ensure!(
            self.longest_stop_days >= 1,
            "longest_stop_days must be at least 1"
        );
        ensure!(
            (1..=100_000).contains(&mqtt.messages_per_second),
            "mqtt.messages_per_second must be from 1 to 100000"
        );
        if let Some(WebhookConfig {
            url,
            token,
            language,
            ..
        }) = &self.webhook
        {
            let is_web = |url: Url| ["http", "https"].contains(&url.scheme());
            ensure!(
                Url::parse(url).is_ok_and(is_web),
                "webhook.url must be an address that starts with http:// or https://"
            );
            ensure!(
                token
                    .iter()
                    .all(|token| token.bytes().all(|it| it.is_ascii_graphic())),
                "webhook.token may hold only ASCII letters, digits and signs"
            );
            ensure!(
                language.iter().all(|tag| Language::from_tag(tag).is_some()),
                "webhook.language must be one of {}",
                Language::ALL.map(Language::tag).join(", ")
            );
        }
        self.check_devices()
    }

    fn check_devices(&self) -> Result<()> {
        const MAX_DEVICES: usize = 1000;
        let (listened, dialled) = (
            self.nmea.iter().map(|it| &it.loco),
            self.gpsd.iter().map(|it| &it.loco),
        );
        ensure!(
            listened.len() + dialled.len() + self.mappings.len() <= MAX_DEVICES,
            "there may be up to {MAX_DEVICES} of nmea, gpsd and mapping together"
        );
        let mut locos = BTreeSet::new();
        for loco in listened.chain(dialled) {
            ensure!(
                loco.real().is_some(),
                "nmea and gpsd each need the id of a locomotive"
            );
            ensure!(
                locos.insert(loco),
                "locomotive {loco} has more than one nmea or gpsd"
            );
        }
        for GpsdConfig { address, .. } in &self.gpsd {
            let has_port = address
                .rsplit_once(':')
                .is_some_and(|(host, port)| !host.is_empty() && port.parse::<u16>().is_ok());
            ensure!(
                has_port,
                "gpsd address {address:?} must be a host and a port, such as 10.0.0.21:2947"
            );
        }
        for (index, mapping) in self.mappings.iter().enumerate() {
            mapping
                .check()
                .with_context(|| format!("mapping {}", index + 1))?;
        }
        Ok(())
    }

    /// Where the embedded broker listens, plain and with TLS. Told nothing, it takes the usual
    /// ports at the address of `listen`.
    pub fn broker_addresses(&self) -> (Option<SocketAddr>, Option<SocketAddr>) {
        let usual = |port| Some(SocketAddr::new(self.listen.ip(), port));
        match (self.mqtt.listen, self.mqtt.tls_listen) {
            (None, None) => (usual(1883), usual(8883)),
            chosen => chosen,
        }
    }
}
