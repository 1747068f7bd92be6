use futures_util::{SinkExt, StreamExt};
use tokio::net::{TcpSocket, TcpStream};
use tokio_tungstenite::tungstenite::client::IntoClientRequest;
use tokio_tungstenite::tungstenite::{Error, Message};
use tokio_tungstenite::{WebSocketStream, client_async};
use yardwatch_core::protocol::{
    Dismissal, Hello, SOCKET_PATH, ToBrowser, ToGateway, VERSION, Welcome,
};

use super::{Http, soon};

/// The app's end of the WebSocket.
#[derive(Debug)]
pub struct Browser(WebSocketStream<TcpStream>);

impl Browser {
    /// Fails with the HTTP status of a refusal.
    pub async fn connect(http: &Http) -> Result<Self, u16> {
        Self::dial(http).await.map_err(|error| match error {
            Error::Http(response) => response.status().as_u16(),
            error => panic!("{error}"),
        })
    }

    /// As [`Self::open`], but for a gateway that may be away.
    pub async fn try_open(http: &Http, loco: Option<&str>) -> Option<Self> {
        let mut browser = Self::dial(http).await.ok()?;
        let hello = serde_json::to_string(&ToGateway::Hello(Self::hello(loco))).unwrap();
        browser.0.send(Message::text(hello)).await.ok()?;
        Some(browser)
    }

    async fn dial(http: &Http) -> Result<Self, Error> {
        let mut request = format!("ws://{}{SOCKET_PATH}", http.address)
            .into_client_request()
            .unwrap();
        for (name, value) in &http.headers {
            request.headers_mut().insert(*name, value.parse().unwrap());
        }
        let socket = TcpSocket::new_v4().unwrap();
        // So that one that stops reading is soon felt.
        socket.set_recv_buffer_size(128 * 1024).unwrap();
        let stream = socket.connect(http.address).await?;
        stream.set_nodelay(true)?;
        Ok(Self(client_async(request, stream).await?.0))
    }

    pub fn hello(loco: Option<&str>) -> Hello {
        let loco = loco.map(|loco| loco.parse().unwrap());
        Hello {
            person: None,
            protocol: VERSION,
            build: "test".into(),
            yard_version: None,
            loco,
            page: 1,
        }
    }

    pub async fn greet(http: &Http, hello: Hello) -> Result<(Self, Welcome), Dismissal> {
        let mut browser = Self::connect(http).await.unwrap();
        browser.send(ToGateway::Hello(hello)).await;
        match soon("a welcome", browser.receive()).await.unwrap() {
            ToBrowser::Welcome(welcome) => Ok((browser, welcome)),
            ToBrowser::Dismissed(dismissal) => Err(dismissal),
            other => panic!("{other:?}"),
        }
    }

    /// A terminal, or with no locomotive the control room.
    pub async fn open(http: &Http, loco: Option<&str>) -> Self {
        Self::greet(http, Self::hello(loco)).await.unwrap().0
    }

    pub async fn send(&mut self, message: ToGateway) {
        self.send_text(serde_json::to_string(&message).unwrap())
            .await;
    }

    pub async fn send_text(&mut self, text: String) {
        self.0.send(Message::text(text)).await.unwrap();
    }

    /// `None` once the socket has closed.
    pub async fn receive_text(&mut self) -> Option<String> {
        loop {
            if let Message::Text(text) = self.0.next().await?.ok()? {
                return Some(text.as_str().into());
            }
        }
    }

    pub async fn receive(&mut self) -> Option<ToBrowser> {
        Some(serde_json::from_str(&self.receive_text().await?).unwrap())
    }

    /// Reads up to the first message that `pick` takes something from.
    pub async fn find<T>(&mut self, what: &str, mut pick: impl FnMut(ToBrowser) -> Option<T>) -> T {
        let found = async {
            loop {
                let message = self
                    .receive()
                    .await
                    .unwrap_or_else(|| panic!("closed before {what}"));
                if let Some(found) = pick(message) {
                    return found;
                }
            }
        };
        soon(what, found).await
    }

    pub async fn expect(&mut self, wanted: ToBrowser) {
        self.find(&format!("{wanted:?}"), |message| {
            (message == wanted).then_some(())
        })
        .await;
    }
}
