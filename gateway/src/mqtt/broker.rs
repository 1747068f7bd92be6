//! The embedded broker.

use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use rmqtt::context::ServerContext;
use rmqtt::net::{Builder, Listener};
use rmqtt::router::DefaultRouter;
use rmqtt::server::MqttServer;
use rumqttc::MqttOptions;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;

use super::hooks::{BrokerHooks, GATEWAY_USER, ReportRefusal};
use super::retained::Retained;
use super::router::SerialRouter;
use crate::access::{Authenticator, new_token};
use crate::config::Config;
use crate::messages::MAX_PAYLOAD_BYTES;
use crate::net;
use crate::tls::Certificates;

const MAX_CLIENTS: usize = 2000;
/// A larger packet ends its sender's connection. The room above the largest payload lets the
/// gateway see one that is merely too long, and say so.
const MAX_PACKET_BYTES: u32 = 4 * MAX_PAYLOAD_BYTES as u32;
/// For each subscriber. When it is full, the broker drops that subscriber's messages.
const QUEUE: usize = 10_000;

#[derive(Debug)]
pub struct Broker {
    pub plain: Option<SocketAddr>,
    pub tls: Option<SocketAddr>,
    /// On loopback, for the gateway and for what arrives by TLS. It asks for credentials too.
    inner: SocketAddr,
    gateway_password: String,
}

impl Broker {
    pub async fn start(
        config: &Config,
        authenticator: &Arc<Authenticator>,
        certificates: Option<&Certificates>,
        report_refusal: ReportRefusal,
        services: &mut JoinSet<()>,
    ) -> Result<Self> {
        // The busy check turns clients away when the machine is loaded, which is no time to go deaf.
        let context = ServerContext::new()
            .busy_check_enable(false)
            .mqtt_max_sessions(MAX_CLIENTS as isize);
        let context = context.build().await;
        *context.extends.retain_mut().await = Box::new(Retained::default());
        let router = SerialRouter::new(DefaultRouter::new(Some(context.clone())));
        *context.extends.router_mut().await = Box::new(router);
        let gateway_password = new_token();
        let hooks = BrokerHooks::new(
            context.clone(),
            authenticator.clone(),
            report_refusal,
            &gateway_password,
            config,
        );
        hooks.install().await;
        services.spawn(hooks.evict());

        let listener = bind((Ipv4Addr::LOCALHOST, 0).into())?;
        let mut broker = Self {
            plain: None,
            tls: None,
            inner: listener.local_addr()?,
            gateway_password,
        };
        let mut server = MqttServer::new(context).listener_by_id(listener, 1);
        let (plain, tls) = config.broker_addresses();
        if let Some(address) = plain {
            let listener = bind(address).with_context(|| {
                format!("cannot listen for MQTT on {address} (choose another address with --mqtt-listen, or use the broker that is there with --broker)")
            })?;
            broker.plain = Some(listener.local_addr()?);
            server = server.listener_by_id(listener, 2);
        }
        if let Some((address, certificates)) = tls.zip(certificates) {
            let listener = net::listen(address, "--mqtt-tls-listen")?;
            broker.tls = Some(listener.local_addr()?);
            services.spawn(unwrap_tls(listener, certificates.clone(), broker.inner));
        }
        services.spawn(async move {
            if let Err(error) = server.build().run().await {
                tracing::error!("the embedded broker failed: {error:#}");
            }
        });
        Ok(broker)
    }

    pub fn gateway_options(&self) -> MqttOptions {
        let mut options = super::address::options(&self.inner.ip().to_string(), self.inner.port());
        options.set_credentials(GATEWAY_USER, &self.gateway_password);
        options
    }
}

fn bind(address: SocketAddr) -> Result<Listener> {
    Builder::new()
        .laddr(address)
        .reuseaddr(Some(true))
        .nodelay(true)
        .allow_anonymous(false)
        .handshake_timeout(Duration::from_secs(10))
        .max_connections(MAX_CLIENTS)
        .max_packet_size(MAX_PACKET_BYTES)
        .max_mqueue_len(QUEUE)
        .max_subscriptions(100)
        .max_clientid_len(128)
        .max_topic_levels(16)
        .bind()?
        .tcp()
}

/// The broker's own TLS reads its certificate only once, and ours is renewed while it runs.
async fn unwrap_tls(listener: TcpListener, certificates: Certificates, inner: SocketAddr) {
    net::accept_each(listener, MAX_CLIENTS, move |stream, _| {
        let certificates = certificates.clone();
        async move {
            let mut device = certificates.accept(stream).await?;
            let mut broker = TcpStream::connect(inner).await?;
            broker.set_nodelay(true)?;
            tokio::io::copy_bidirectional(&mut device, &mut broker).await?;
            Ok(())
        }
    })
    .await;
}
