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
