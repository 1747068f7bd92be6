//! One port speaks both HTTPS and plain HTTP, so that a tablet that does not yet trust the gateway
//! can still reach the page that tells it how to.

use std::net::IpAddr;
use std::time::Duration;

use anyhow::Result;
use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;
use tower_layer::Layer;

use crate::tls::Certificates;

/// The first byte of a TLS handshake, which starts no HTTP method.
const TLS_RECORD: u8 = 0x16;
/// How long a connection may take over a request's head, or stand idle.
const PATIENCE: Duration = Duration::from_secs(15);

/// How a request came.
#[derive(Debug, Clone, Copy)]
pub struct Connection {
    pub peer: IpAddr,
    pub is_tls: bool,
}

pub async fn serve(
    stream: TcpStream,
    peer: IpAddr,
    certificates: Option<Certificates>,
    router: Router,
) -> Result<()> {
    let mut first = [0];
    tokio::time::timeout(PATIENCE, stream.peek(&mut first)).await??;
    match certificates.filter(|_| first == [TLS_RECORD]) {
        Some(certificates) => {
            speak(
                certificates.accept(stream).await?,
                Connection { peer, is_tls: true },
                router,
            )
            .await
        }
        None => {
            speak(
                stream,
                Connection {
                    peer,
                    is_tls: false,
                },
                router,
            )
            .await
        }
    }
}

async fn speak(
    stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
    connection: Connection,
    router: Router,
) -> Result<()> {
    let service = TowerToHyperService::new(Extension(connection).layer(router));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(PATIENCE);
    Ok(http
        .serve_connection(TokioIo::new(stream), service)
        .with_upgrades()
        .await?)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use tokio::io::{AsyncReadExt, AsyncWriteExt, duplex};

    use super::*;
    use crate::access::{Authenticator, Register};
    use crate::clock::wall_clock;
    use crate::config::Config;
    use crate::files;
    use crate::http::{Site, router};
    use crate::hub::Hub;
    use crate::journal::Journal;
    use crate::planning::Dispatcher;
    use crate::works::Works;

    /// The answer to a plain request. `peer` is only claimed: no socket is opened.
    async fn ask(is_demo: bool, peer: &str, host: &str, path: &str) -> String {
        let data = tempfile::tempdir().unwrap();
        let config = Config {
            data: data.path().into(),
            ..Config::default()
        };
        let yard = files::yard::parse(include_str!("../../../examples/three-lines/yard.toml"));
        let yard = Arc::new(yard.unwrap());
        let journal = Journal::open(&config, Some(Ok(yard.clone())), wall_clock())
            .unwrap()
            .journal;
        let dispatcher = Dispatcher::open(data.path(), None, |_| Ok(yard.clone()));
        let authenticator = Arc::new(Authenticator::open(data.path(), is_demo).unwrap());
        let site = Site {
            works: Works::new(
                Hub::new().0,
                journal,
                dispatcher,
                authenticator,
                Register::default(),
                None,
            ),
            certificates: Certificates::load(&config).ok(),
            origins: Vec::new(),
            data: config.data,
        };
        let (mut client, server) = duplex(1 << 20);
        let request = format!("GET {path} HTTP/1.1\r\nhost: {host}\r\nconnection: close\r\n\r\n");
        client.write_all(request.as_bytes()).await.unwrap();
        let connection = Connection {
            peer: peer.parse().unwrap(),
            is_tls: false,
        };
        speak(server, connection, router(Arc::new(site)))
            .await
            .unwrap();
        let mut answer = String::new();
        client.read_to_string(&mut answer).await.unwrap();
        answer
    }

    #[tokio::test]
    async fn without_tls_another_machine_gets_only_the_way_to_tls() {
        for (path, expected) in [
            ("/setup", "200 OK"),
            ("/ca.crt", "200 OK"),
            ("/", "location: /setup"),
            ("/control", "location: https://yard.test:8443/control"),
            ("/api/session", "403 Forbidden"),
        ] {
            let answer = ask(false, "192.0.2.1", "yard.test:8443", path).await;
            assert!(answer.contains(expected), "{path}: {answer}");
        }
    }

    #[tokio::test]
    async fn the_demo_is_open_only_on_loopback_and_by_its_own_name() {
        for (peer, host, expected) in [
            ("127.0.0.1", "localhost:8080", "200 OK"),
            ("::1", "[::1]:8080", "200 OK"),
            ("127.0.0.1", "rebound.example:8080", "403 Forbidden"),
            ("192.0.2.1", "localhost:8080", "403 Forbidden"),
        ] {
            assert!(
                ask(true, peer, host, "/api/access")
                    .await
                    .contains(expected),
                "{peer} {host}"
            );
        }
        assert!(
            Config::demo(([0, 0, 0, 0], 0).into(), "data".into())
                .check()
                .is_err()
        );
    }
}
