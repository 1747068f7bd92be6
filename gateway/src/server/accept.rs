//! Taking TCP connections, within bounds.

use std::collections::HashMap;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use anyhow::{Context, Result};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;

/// For when the system has no descriptor left for another connection.
const PAUSE: Duration = Duration::from_millis(100);

pub async fn listen(address: SocketAddr, flag: &str) -> Result<TcpListener> {
    let listener = TcpListener::bind(address).await;
    listener
        .with_context(|| format!("cannot listen on {address} (choose another address with {flag})"))
}

/// Serves each connection on a task of its own, for ever. No other machine gets more than a
/// quarter of the `most` places; past a limit, a connection is closed at once.
pub async fn accept_each<F>(
    listener: TcpListener,
    most: usize,
    serve: impl Fn(TcpStream, IpAddr) -> F,
) where
    F: Future<Output = Result<()>> + Send + 'static,
{
    let mut tasks = JoinSet::<Result<()>>::new();
    let mut peers = HashMap::new();
    loop {
        tokio::select! {
            Some(ended) = tasks.join_next_with_id() => {
                let peer = peers.remove(&ended.as_ref().map_or_else(|panic| panic.id(), |(id, _)| *id));
                if let Ok((_, Err(error))) = ended {
                    tracing::debug!(?peer, "a connection failed: {error:#}");
                }
            }
            accepted = listener.accept() => {
                let Ok((stream, peer)) = accepted else {
                    tokio::time::sleep(PAUSE).await;
                    continue;
                };
                let peer = peer.ip().to_canonical();
                let own = peers.values().filter(|other| **other == peer).count();
                let has_room = peers.len() < most && (peer.is_loopback() || own < most / 4);
                if has_room && stream.set_nodelay(true).is_ok() {
                    peers.insert(tasks.spawn(serve(stream, peer)).id(), peer);
                }
            }
        }
    }
}
