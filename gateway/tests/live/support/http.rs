use std::collections::BTreeMap;
use std::net::SocketAddr;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::Value;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::TcpStream;

use super::soon;

/// A client that keeps its cookies, and sends exactly the headers that it is given.
#[derive(Clone)]
pub struct Http {
    pub address: SocketAddr,
    pub headers: BTreeMap<&'static str, String>,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Http {
    pub fn new(address: SocketAddr) -> Self {
        Self {
            address,
            headers: [("host", address.to_string())].into(),
        }
    }

    pub fn with(&self, name: &'static str, value: &str) -> Self {
        let mut http = self.clone();
        http.headers.insert(name, value.into());
        http
    }

    /// Sends the name and password with each request.
    pub fn basic(&self, name: &str, password: &str) -> Self {
        let encoded = BASE64_STANDARD.encode(format!("{name}:{password}"));
        self.with("authorization", &format!("Basic {encoded}"))
    }

    pub async fn get(&mut self, path: &str) -> Reply {
        self.request("GET", path, Value::Null).await
    }

    pub async fn post(&mut self, path: &str, body: Value) -> Reply {
        self.request("POST", path, body).await
    }

    pub async fn request(&mut self, method: &str, path: &str, body: Value) -> Reply {
        self.over(
            TcpStream::connect(self.address).await.unwrap(),
            method,
            path,
            body,
        )
        .await
    }

    /// The body is sent as it is.
    pub async fn send(&mut self, method: &str, path: &str, body: String) -> Reply {
        self.exchange(
            TcpStream::connect(self.address).await.unwrap(),
            method,
            path,
            body,
        )
        .await
        .unwrap()
    }

    pub async fn over(
        &mut self,
        stream: impl AsyncRead + AsyncWrite + Unpin,
        method: &str,
        path: &str,
        body: Value,
    ) -> Reply {
        let body = if body.is_null() {
            String::new()
        } else {
            body.to_string()
        };
        self.exchange(stream, method, path, body).await.unwrap()
    }

    /// `None` if the connection ends with no answer.
    pub async fn exchange(
        &mut self,
        mut stream: impl AsyncRead + AsyncWrite + Unpin,
        method: &str,
        path: &str,
        body: String,
    ) -> Option<Reply> {
        let mut request = format!("{method} {path} HTTP/1.1\r\nconnection: close\r\n");
        for (name, value) in &self.headers {
            request += &format!("{name}: {value}\r\n");
        }
        request += &format!(
            "content-type: application/json\r\ncontent-length: {}\r\n\r\n{body}",
            body.len()
        );
        stream.write_all(request.as_bytes()).await.ok()?;
        let mut reply = Vec::new();
        // A refusal that leaves the request unread ends in a reset.
        soon(path, stream.read_to_end(&mut reply)).await.ok();
        let reply = String::from_utf8_lossy(&reply);
        let (head, body) = reply.split_once("\r\n\r\n")?;
        if let Some(cookie) = head
            .lines()
            .find_map(|line| line.strip_prefix("set-cookie: "))
        {
            self.headers
                .insert("cookie", cookie.split(';').next().unwrap().into());
        }
        Some(Reply {
            status: head[9..12].parse().unwrap(),
            head: head.into(),
            body: body.into(),
        })
    }
}

impl Reply {
    /// The JSON of a success.
    #[track_caller]
    pub fn ok(self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }
}
