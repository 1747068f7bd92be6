//! A WebSocket that sends a long message in fragments, which axum's own cannot.
//!
//! A socket's buffer grows to its longest frame and stays so. With whole messages, each browser
//! would keep the gateway holding a copy of the yard.

use aide::OperationInput;
use aide::generate::GenContext;
use aide::openapi::Operation;
use anyhow::{Context, Result};
use axum::extract::FromRequestParts;
use axum::extract::ws::rejection::{ConnectionNotUpgradable, WebSocketUpgradeRejection};
use axum::extract::ws::{Utf8Bytes, WebSocketUpgrade};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use futures_util::{SinkExt, StreamExt};
use hyper::upgrade::{OnUpgrade, Upgraded};
use hyper_util::rt::TokioIo;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::derive_accept_key;
use tokio_tungstenite::tungstenite::protocol::frame::Frame;
use tokio_tungstenite::tungstenite::protocol::frame::coding::{Data, OpCode};
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};
use tokio_tungstenite::tungstenite::{self, Message};
use yardwatch_core::protocol::MAX_BYTES_TO_GATEWAY;

/// The default would be most of the gateway's memory with a few dozen browsers.
const BUFFER_BYTES: usize = 4096;
/// With its header, it fits in one record of TLS.
const FRAGMENT_BYTES: usize = 16_000;

pub struct Upgrade {
    connection: OnUpgrade,
    accept_key: String,
}

impl<S: Send + Sync> FromRequestParts<S> for Upgrade {
    type Rejection = WebSocketUpgradeRejection;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Self::Rejection> {
        let connection = parts.extensions.get::<OnUpgrade>().cloned();
        // It checks the request.
        _ = WebSocketUpgrade::from_request_parts(parts, state).await?;
        let key = parts.headers.get(header::SEC_WEBSOCKET_KEY);
        Ok(Self {
            connection: connection.ok_or_else(ConnectionNotUpgradable::default)?,
            accept_key: derive_accept_key(key.map_or(&[], |it| it.as_bytes())),
        })
    }
}

impl OperationInput for Upgrade {
    fn operation_input(context: &mut GenContext, operation: &mut Operation) {
        WebSocketUpgrade::operation_input(context, operation);
    }
}

impl Upgrade {
    /// `converse` runs once the response has been sent.
    pub fn accept<F: Future<Output = ()> + Send>(
        self,
        converse: impl FnOnce(WebSocket) -> F + Send + 'static,
    ) -> Response {
        let config = WebSocketConfig::default()
            .max_message_size(Some(MAX_BYTES_TO_GATEWAY))
            .max_frame_size(Some(MAX_BYTES_TO_GATEWAY))
            .read_buffer_size(BUFFER_BYTES)
            .write_buffer_size(BUFFER_BYTES);
        tokio::spawn(async move {
            if let Ok(stream) = self.connection.await.map(TokioIo::new) {
                let socket = WebSocketStream::from_raw_socket(stream, Role::Server, Some(config));
                converse(WebSocket(socket.await)).await;
            }
        });
        let headers = [
            (header::CONNECTION, "upgrade"),
            (header::UPGRADE, "websocket"),
            (header::SEC_WEBSOCKET_ACCEPT, &self.accept_key),
        ];
        (StatusCode::SWITCHING_PROTOCOLS, headers).into_response()
    }
}

pub struct WebSocket(WebSocketStream<TokioIo<Upgraded>>);

impl WebSocket {
    /// `None` for a message that is no text, such as the answer to a ping.
    pub async fn receive(&mut self) -> Result<Option<tungstenite::Utf8Bytes>> {
        Ok(match self.0.next().await.context("it closed")?? {
            Message::Text(text) => Some(text),
            _ => None,
        })
    }

    pub async fn send(&mut self, text: Utf8Bytes) -> Result<()> {
        let (mut rest, mut kind) = (Bytes::from(text), Data::Text);
        loop {
            let part = rest.split_to(rest.len().min(FRAGMENT_BYTES));
            let frame = Frame::message(part, OpCode::Data(kind), rest.is_empty());
            self.0.send(Message::Frame(frame)).await?;
            if rest.is_empty() {
                return Ok(());
            }
            kind = Data::Continue;
        }
    }

    pub async fn ping(&mut self) -> Result<()> {
        Ok(self.0.send(Message::Ping(Bytes::new())).await?)
    }

    pub async fn close(mut self) -> Result<()> {
        self.0.send(Message::Close(None)).await?;
        // Closing on unread input would reset the connection, and the last message might never be read.
        while self.0.next().await.transpose()?.is_some() {}
        Ok(())
    }
}
