//! A port for one receiver's raw NMEA, over TCP and UDP, cut anywhere.

use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::{Context, Result};
use tokio::io::AsyncReadExt;
use tokio::net::{TcpStream, UdpSocket};
use tokio::task::JoinSet;

use super::Feed;
use crate::config::NmeaConfig;
use crate::messages::{MAX_PAYLOAD_BYTES, nmea};
use crate::net;

/// A router that reconnects leaves its old connections open for a while.
const MAX_CONNECTIONS: usize = 32;
const SILENT: Duration = Duration::from_secs(30);
/// Longer than any sentence, a maker's own included.
const MAX_SENTENCE_BYTES: usize = 1024;
const READ_BYTES: usize = MAX_PAYLOAD_BYTES / 4;

#[derive(Clone)]
struct Port {
    feed: Feed,
    sender: Arc<OnceLock<IpAddr>>,
}

/// Returns where it listens.
pub(super) async fn start(
    config: &NmeaConfig,
    feed: Feed,
    services: &mut JoinSet<()>,
) -> Result<SocketAddr> {
    let listener = net::listen(config.listen, "--nmea")?;
    let address = listener.local_addr()?;
    let socket = UdpSocket::bind(address).await;
    let socket = socket.with_context(|| {
        format!("cannot listen for UDP on {address} (choose another address with --nmea)")
    })?;
    let sender = config
        .from
        .map_or_else(OnceLock::new, |it| it.to_canonical().into());
    let port = Port {
        feed,
        sender: sender.into(),
    };
    services.spawn(port.clone().read_datagrams(socket));
    services.spawn(net::accept_each(
        listener,
        MAX_CONNECTIONS,
        move |stream, peer| port.clone().read_stream(stream, peer),
    ));
    Ok(address)
}

impl Port {
    async fn read_stream(self, mut stream: TcpStream, peer: IpAddr) -> Result<()> {
        let (via, mut framer, mut bytes) = (
            format!("TCP from {peer}"),
            Framer::default(),
            vec![0; READ_BYTES],
        );
        while self.may_be_sender(peer) {
            match tokio::time::timeout(SILENT, stream.read(&mut bytes)).await?? {
                0 => break,
                count => self.pass_on(peer, &via, framer.push(&bytes[..count])).await,
            }
        }
        Ok(())
    }

    async fn read_datagrams(self, socket: UdpSocket) {
        let (mut framer, mut bytes) = (Framer::default(), vec![0; usize::from(u16::MAX)]);
        loop {
            let Ok((count, peer)) = socket.recv_from(&mut bytes).await else {
                continue;
            };
            let peer = peer.ip().to_canonical();
            if self.may_be_sender(peer) {
                for part in bytes[..count].chunks(READ_BYTES) {
                    self.pass_on(peer, &format!("UDP from {peer}"), framer.push(part))
                        .await;
                }
            }
        }
    }

    fn may_be_sender(&self, peer: IpAddr) -> bool {
        let other = self.sender.get().filter(|sender| **sender != peer);
        if let Some(sender) = other {
            self.feed.complain(format!(
                "NMEA from {peer} is ignored, since this port is for {sender}"
            ));
        }
        other.is_none()
    }

    /// Only a sentence makes its address the sender, so that a port scan cannot.
    async fn pass_on(&self, peer: IpAddr, via: &str, text: String) {
        if self.sender.get().is_none()
            && nmea::sentences(&text).any(|it| it.is_ok())
            && self.sender.set(peer).is_ok()
        {
            tracing::info!(topic = self.feed.topic, %peer, "this NMEA port now hears only this address");
        }
        if !text.trim().is_empty() && self.sender.get() == Some(&peer) {
            self.feed.send(via, text).await;
        }
    }
}

/// Holds back the unfinished sentence of one connection, so that a stream that comes a byte at a
/// time is not a message for each byte, and a broken connection leaves no half sentence behind.
#[derive(Default)]
struct Framer(Vec<u8>);

impl Framer {
    /// The whole sentences so far. A receiver's binary messages between them do no harm.
    fn push(&mut self, bytes: &[u8]) -> String {
        self.0.extend(bytes);
        let start = self
            .0
            .iter()
            .rposition(|it| b"$\r\n".contains(it))
            .unwrap_or(0);
        let last = &self.0[start..];
        let is_whole = matches!(last, [b'\r' | b'\n'] | [b'$', .., b'*', _, _])
            || last.len() > MAX_SENTENCE_BYTES;
        let rest = self
            .0
            .split_off(if is_whole { self.0.len() } else { start });
        let whole = std::mem::replace(&mut self.0, rest);
        let is_text = |byte: &u8| byte.is_ascii_graphic() || b" \r\n".contains(byte);
        let text = String::from_iter(
            whole
                .iter()
                .filter(|it| is_text(it))
                .map(|it| char::from(*it)),
        );
        if text.trim().is_empty() {
            text
        } else {
            text + "\n"
        }
    }
}
