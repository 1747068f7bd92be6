//! Taking TCP connections, within bounds.

use std::collections::HashMap;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use anyhow::{Context, Result};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::task::JoinSet;

/// Left to itself, the system would hold megabytes of old positions for a stalled client.
const SEND_BUFFER_BYTES: u32 = 128 * 1024;
const BACKLOG: u32 = 1024;
/// For when the system has no descriptor left for another connection.
const PAUSE: Duration = Duration::from_millis(100);

pub fn listen(address: SocketAddr, flag: &str) -> Result<TcpListener> {
    let bind = || {
        let socket = if address.is_ipv4() {
            TcpSocket::new_v4()
        } else {
            TcpSocket::new_v6()
        }?;
        socket.set_reuseaddr(true)?;
        socket.set_send_buffer_size(SEND_BUFFER_BYTES)?;
        socket.bind(address)?;
        socket.listen(BACKLOG)
    };
    bind()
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
