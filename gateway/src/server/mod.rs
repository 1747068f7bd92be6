//! A running gateway: the broker, the engine's task and the web server, started and stopped as one.

mod accept;
mod alert_path;
mod config;
mod data;
mod logging;
mod parts;

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::task::JoinSet;
use yardwatch_core::yard::Yard;

pub use self::accept::{accept_each, listen};
use self::alert_path::AlertPath;
pub use self::config::{Config, LogFormat, MqttConfig, TlsConfig};
pub use self::data::{create_private_folder, write_private};
pub use self::logging::start_logging;
use crate::access::Gate;
use crate::http;
use crate::hub::{Hub, Live};
use crate::mqtt::{self, Broker};
use crate::planning::{self, Desk};
use crate::tls::{Certificates, fingerprint};

/// How long the first connection to the broker is awaited. After that the gateway runs without.
const BROKER_WAIT: Duration = Duration::from_secs(2);

pub struct Server {
    pub hub: Hub,
    pub desk: Desk,
    pub http: SocketAddr,
    /// Where the embedded broker listens, plain and with TLS.
    pub mqtt: Option<SocketAddr>,
    pub mqtt_tls: Option<SocketAddr>,
    /// The name or address that other machines are most likely to reach it by.
    pub host: String,
    /// Of the site CA, if there is one.
    pub fingerprint: Option<String>,
    /// Present while there is no supervisor.
    pub setup_code: Option<String>,
    alert_path: AlertPath,
    /// None of these ends by itself.
    services: JoinSet<()>,
    signals: [Signal; 2],
    _data_lock: std::fs::File,
}

impl Server {
    /// By the time that this returns, a broker that is up has the gateway's subscription.
    pub async fn start(yard: Arc<Yard>, config: Config) -> Result<Self> {
        config.check()?;
        let signals = [
            signal(SignalKind::interrupt())?,
            signal(SignalKind::terminate())?,
        ];
        let data_lock = data::lock(&config.data)?;
        let listener = listen(config.listen, "--listen")?;
        let http = listener.local_addr()?;
        let gate = Arc::new(Gate::open(&config.data, config.demo)?);
        let certificates = (!config.demo)
            .then(|| Certificates::load(&config))
            .transpose()?;

        let (hub, task) = Hub::new();
        let mut services = JoinSet::new();
        let (options, broker) = match &config.mqtt.broker {
            Some(url) => (mqtt::outside_broker(url, &config.mqtt)?, None),
            None => {
                let broker =
                    Broker::start(&config, &gate, certificates.as_ref(), &hub, &mut services)
                        .await?;
                (broker.gateway_options(), Some(broker))
            }
        };
        let (outbox, client) = mqtt::Client::new(options, config.mqtt.messages_per_second);
        let mut subscribed = client.subscribed();

        let parts = parts::assemble(yard, &config, &hub)?;
        let desk = Desk::open(&config.data, parts.engine.yard());
        let live = Live::new(parts.engine, outbox);
        let engine = |stop| task.run(live, parts.extensions, stop);
        let alert_path = AlertPath::start(engine, client.run(hub.clone()));
        services.spawn(desk.clone().run(hub.clone()));
        services.spawn(gate.clone().follow(hub.clone()));
        if let Some(certificates) = &certificates {
            services.spawn(certificates.clone().keep_fresh(hub.clone()));
        }
        tokio::time::timeout(BROKER_WAIT, subscribed.changed())
            .await
            .ok();

        let host = certificates
            .as_ref()
            .map_or_else(|| http.ip().to_string(), |certificates| certificates.host());
        let fingerprint = certificates
            .as_ref()
            .and_then(Certificates::authority)
            .map(fingerprint);
        let setup_code = gate.setup_code().map(String::from);
        let site = http::Site {
            hub: hub.clone(),
            gate,
            certificates,
            origins: config.origins,
        };
        let routes = parts.routes.merge(planning::routes(desk.clone()));
        services.spawn(http::serve(listener, site, routes));
        Ok(Self {
            hub,
            desk,
            http,
            mqtt: broker.as_ref().and_then(|broker| broker.plain),
            mqtt_tls: broker.as_ref().and_then(|broker| broker.tls),
            host,
            fingerprint,
            setup_code,
            alert_path,
            services,
            signals,
            _data_lock: data_lock,
        })
    }

    /// Runs until Ctrl-C or SIGTERM. If any part fails, so does the whole: a gateway that is gone
    /// is noticed and restarted, and half of one might not be.
    pub async fn run(mut self) -> Result<()> {
        let [interrupt, terminate] = &mut self.signals;
        let failed = tokio::select! {
            _ = interrupt.recv() => None,
            _ = terminate.recv() => None,
            ended = self.services.join_next() => ended,
            ended = &mut self.alert_path.thread => bail!("the engine stopped: {ended:?}"),
        };
        tracing::info!("stopping");
        self.alert_path
            .stop()
            .await
            .context("stopping the engine")?;
        match failed {
            Some(ended) => bail!("a part of the gateway stopped: {ended:?}"),
            None => Ok(()),
        }
    }
}
