//! One browser's WebSocket, from its hello to its end.

use std::sync::Arc;
use std::time::{Duration, Instant};

use aide::axum::routing::get;
use anyhow::{Context, Result, bail, ensure};
use axum::Extension;
use axum::extract::State;
use axum::extract::ws::Utf8Bytes;
use axum::response::Response;
use tokio::sync::mpsc;
use tokio::time::timeout;
use yardwatch_core::protocol::{Dismissal, Hello, SOCKET_PATH, ToBrowser, ToGateway, VERSION};

use super::caller::{Caller, Visitor};
use super::routes::Routes;
use super::websocket::{Upgrade, WebSocket};
use super::{BUILD_ID, Site};
use crate::access::Credential;
use crate::hub::{BrowserId, encode};
use crate::rate::RateLimit;

/// Browsers answer a ping even when their page's timers are slowed.
const PING: Duration = Duration::from_secs(3);
/// A browser that says nothing, or takes nothing, for this long is gone.
const PATIENCE: Duration = Duration::from_secs(12);
const FLUSH_TIME: Duration = Duration::from_secs(5);
/// With ten seconds' worth at once, enough to be introduced to 200 peers.
const REQUESTS_PER_SECOND: u32 = 100;

pub fn routes() -> Routes {
    Routes::new().route(
        SOCKET_PATH,
        get(open),
        "Opens the app's WebSocket, whose messages may change with the protocol's version.",
    )
}

async fn open(
    _: Caller,
    State(site): State<Arc<Site>>,
    Extension(visitor): Extension<Visitor>,
    upgrade: Upgrade,
) -> Response {
    upgrade.accept(
        async move |mut socket| match converse(&site, visitor, &mut socket).await {
            Ok(dismissal) => drop(timeout(FLUSH_TIME, dismiss(socket, dismissal)).await),
            Err(error) => tracing::debug!("a browser left: {error:#}"),
        },
    )
}

/// Ends with why the gateway is closing the socket, or with how the browser was lost.
async fn converse(site: &Site, visitor: Visitor, socket: &mut WebSocket) -> Result<Dismissal> {
    let hello = timeout(PATIENCE, hello(socket)).await??;
    if hello.protocol != VERSION {
        return Ok(Dismissal::Outdated);
    }
    let own = visitor
        .tablet
        .clone()
        .filter(|(_, tablet)| tablet.loco == hello.loco);
    let (pass, identity) = own
        .or(visitor.account)
        .or(visitor.tablet)
        .context("it has no pass")?;
    let (id, frames) = match site
        .works
        .hub
        .run(|live| live.join(identity, hello, BUILD_ID))
        .await?
    {
        Ok(joined) => joined,
        Err(dismissal) => return Ok(dismissal),
    };
    let outcome = relay(site, &pass, id, frames, socket).await;
    site.works.hub.run(move |live| live.leave(id)).await.ok();
    outcome
}

async fn hello(socket: &mut WebSocket) -> Result<Hello> {
    match serde_json::from_str(&socket.receive().await?.unwrap_or_default())? {
        ToGateway::Hello(hello) => Ok(hello),
        _ => bail!("it did not say hello"),
    }
}

async fn relay(
    site: &Site,
    pass: &Credential,
    id: BrowserId,
    mut frames: mpsc::Receiver<Utf8Bytes>,
    socket: &mut WebSocket,
) -> Result<Dismissal> {
    let mut access_changes = site.works.authenticator.store.changes();
    let mut ping = tokio::time::interval(PING);
    let mut limit = RateLimit::per_second(REQUESTS_PER_SECOND);
    let mut heard = Instant::now();
    let mut holds = site.works.authenticator.identity(pass).is_some();
    while holds {
        tokio::select! {
            frame = frames.recv() => match frame {
                // What is still queued for a browser that was cut off is stale.
                Some(frame) if !frames.is_closed() => timeout(PATIENCE, socket.send(frame)).await??,
                _ if site.works.hub.has_stopped() => return Ok(Dismissal::Stopping),
                _ => return Ok(Dismissal::Busy),
            },
            message = socket.receive() => {
                heard = Instant::now();
                if limit.admit("", heard).is_none() {
                    return Ok(Dismissal::Busy);
                }
                if let Some(text) = message? {
                    let request = serde_json::from_str(&text);
                    site.works.hub.run(move |live| live.request(id, request)).await?;
                }
            }
            _ = access_changes.changed() => holds = site.works.authenticator.identity(pass).is_some(),
            _ = ping.tick() => {
                ensure!(heard.elapsed() < PATIENCE, "it fell silent");
                timeout(PATIENCE, socket.ping()).await??;
                holds = site.works.authenticator.identity(pass).is_some();
            }
        }
    }
    Ok(Dismissal::Revoked)
}

async fn dismiss(mut socket: WebSocket, dismissal: Dismissal) -> Result<()> {
    socket
        .send(encode(&ToBrowser::Dismissed(dismissal)))
        .await?;
    socket.close().await
}
