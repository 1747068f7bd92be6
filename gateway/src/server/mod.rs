//! A running gateway: the broker, the engine's task and the web server, started and stopped as one.

mod alert_path;
mod watch;

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::task::JoinSet;
use yardwatch_core::train::LocoId;
use yardwatch_core::yard::Yard;

use self::alert_path::AlertPath;
use crate::access::Authenticator;
use crate::clock::wall_clock;
use crate::command::yard_version;
use crate::config::Config;
use crate::crossings::CrossingPublisher;
use crate::ground_monitor::GroundMonitor;
use crate::hub::{Extension, Hub, Live};
use crate::journal::{self, Journal, Resumed};
use crate::mqtt::{self, Broker};
use crate::net::listen;
use crate::planning::Dispatcher;
use crate::replication::{Log, Standing};
use crate::stop_monitor::StopMonitor;
use crate::tls::{Certificates, fingerprint};
use crate::torpedo_monitor::TorpedoMonitor;
use crate::webhook::Webhook;
use crate::works::Works;
use crate::{backup, cluster, disk, feeds, files, http};

/// How long the first connection to the broker is awaited. After that the gateway runs without.
const BROKER_WAIT: Duration = Duration::from_secs(2);

const CLUSTER_WAIT: Duration = Duration::from_secs(8);

pub struct Server {
    pub works: Works,
    pub http: SocketAddr,
    /// Where the embedded broker listens, plain and with TLS.
    pub mqtt: Option<SocketAddr>,
    pub mqtt_tls: Option<SocketAddr>,
    /// Where each locomotive's raw NMEA is taken.
    pub nmea: BTreeMap<LocoId, SocketAddr>,
    /// The name or address that other machines are most likely to reach it by.
    pub host: String,
    /// The same with its scheme and port.
    pub address: String,
    /// Of the site CA, if there is one.
    pub fingerprint: Option<String>,
    /// Present while there is no supervisor.
    pub setup_code: Option<String>,
    log: Option<Log>,
    alert_path: AlertPath,
    /// None of these ends by itself.
    services: JoinSet<()>,
    signals: [Signal; 2],
    _data_lock: std::fs::File,
}

impl Server {
    /// By the time that this returns, a broker that is up has the gateway's subscription.
    pub async fn start(yard: Option<Result<Arc<Yard>>>, config: Config) -> Result<Self> {
        config.check()?;
        let signals = [
            signal(SignalKind::interrupt())?,
            signal(SignalKind::terminate())?,
        ];
        let is_new = !journal::has_run(&config.data);
        let data_lock = disk::lock(&config.data)?;
        let listener = listen(config.listen, "--listen")?;
        let http = listener.local_addr()?;
        let authenticator = Arc::new(Authenticator::open(&config.data, config.demo)?);
        let certificates = (!config.demo)
            .then(|| Certificates::load(&config))
            .transpose()?;

        let (hub, task) = Hub::new();
        let mut services = JoinSet::new();
        let (options, broker) = match &config.mqtt.broker {
            Some(url) => (mqtt::outside_broker(url, &config.mqtt)?, None),
            None => {
                let hub = hub.clone();
                let report = Arc::new(move |source: String, reason: String| {
                    hub.post(move |live| live.reject(&source, &reason));
                });
                let broker = Broker::start(
                    &config,
                    &authenticator,
                    certificates.as_ref(),
                    report,
                    &mut services,
                )
                .await?;
                (broker.gateway_options(), Some(broker))
            }
        };
        let (mut outbox, client) = mqtt::Client::new(options, config.mqtt.messages_per_second);
        let mut client = client.with_mappings(config.mappings.clone());
        let log = match config.cluster.servers.is_empty() {
            true => None,
            false => Some(Log::connect(&config.cluster).await?),
        };
        if log.is_some() && broker.is_none() {
            client.share_broker(&mut outbox);
        }
        let nmea = feeds::start(&config, &hub, &mut services).await?;
        let mut subscribed = client.subscribed();

        let Resumed {
            journal,
            recorder,
            engine,
            access,
            plan,
            yards,
            stops,
            duties,
        } = Journal::open(&config, yard, wall_clock())?;
        if let Err(error) = authenticator.store.recover(&access) {
            tracing::error!("nobody is let in: {error}");
        }
        let find_yard = |version: &str| match yards.iter().find(|(it, _)| it == version) {
            _ if version == yard_version(engine.yard()) => Ok(engine.yard().clone()),
            Some((_, toml)) => files::yard::parse(toml).map(Arc::new),
            None => bail!("the journal has no yard {version}"),
        };
        let dispatcher = Dispatcher::open(&config.data, plan, find_yard);
        let works = Works::new(
            hub.clone(),
            journal,
            dispatcher,
            authenticator.clone(),
            access,
            log.clone(),
        );
        let mut extensions: Vec<Box<dyn Extension>> = vec![
            Box::new(recorder),
            Box::new(CrossingPublisher::new(&engine, &config.mqtt, &hub)?),
            Box::new(StopMonitor::start()?),
            Box::new(TorpedoMonitor::default()),
            Box::new(GroundMonitor::default()),
        ];
        if let Some(webhook) = &config.webhook {
            extensions.push(Box::new(Webhook::start(webhook)?));
        }
        let host = certificates
            .as_ref()
            .map_or_else(|| http.ip().to_string(), Certificates::host);
        let scheme = if http.ip().is_loopback() {
            "http"
        } else {
            "https"
        };
        let address = config
            .cluster
            .address
            .clone()
            .unwrap_or(format!("{scheme}://{host}:{}", http.port()));
        let mut live = Live::new(engine, stops, &duties, outbox);
        if let Some(log) = &log {
            live.join_cluster(cluster::start(
                log,
                &works,
                certificates.clone(),
                address.clone(),
                &mut services,
            ));
        }
        let engine = |stop| task.run(live, extensions, stop);
        let alert_path = AlertPath::start(engine, client.run(hub.messages()));
        services.spawn(works.dispatcher.clone().run(hub.clone(), log.clone()));
        services.spawn(works.clone().follow_access());
        services.spawn(watch::damage(config.data.clone(), hub.clone()));
        services.spawn(watch::progress(hub.clone(), broker.is_some()));
        if let Some(schedule) = config.backup.clone() {
            services.spawn(backup::run_schedule(config.clone(), schedule, hub.clone()));
        }
        if let Some(certificates) = &certificates {
            services.spawn(certificates.clone().keep_fresh(move |complaint| {
                let hub = hub.clone();
                async move {
                    hub.run(|live| live.set_alarm("certificate", complaint))
                        .await
                }
            }));
        }
        tokio::time::timeout(BROKER_WAIT, subscribed.changed())
            .await
            .ok();

        if let Some(log) = log.as_ref().filter(|_| is_new) {
            // What it prints next should be the cluster's, if that can be had soon.
            let mut standing = log.standing().subscribe();
            tokio::time::timeout(CLUSTER_WAIT, standing.wait_for(Standing::has_quorum))
                .await
                .ok();
        }

        let fingerprint = certificates
            .as_ref()
            .and_then(Certificates::authority)
            .map(|it| fingerprint(&it));
        let setup_code = authenticator.setup_code().map(String::from);
        let site = http::Site {
            works: works.clone(),
            certificates,
            origins: config.origins,
            data: config.data,
        };
        services.spawn(http::serve(listener, site));
        Ok(Self {
            works,
            http,
            mqtt: broker.as_ref().and_then(|broker| broker.plain),
            mqtt_tls: broker.as_ref().and_then(|broker| broker.tls),
            nmea,
            host,
            address,
            log,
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
        sd_notify::notify(&[sd_notify::NotifyState::Ready]).ok();
        let [interrupt, terminate] = &mut self.signals;
        let failed = tokio::select! {
            _ = interrupt.recv() => None,
            _ = terminate.recv() => None,
            ended = self.services.join_next() => ended,
            ended = &mut self.alert_path.thread => bail!("the engine stopped: {ended:?}"),
        };
        tracing::info!("stopping");
        if let Some(log) = &self.log {
            log.resign_for_good().await;
        }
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
