//! Reads a gpsd's reports, and connects again whenever it has to.

use std::convert::Infallible;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;
use tokio::time::timeout;

use super::Feed;

const WATCH: &[u8] = b"?WATCH={\"enable\":true,\"json\":true};\n";
/// gpsd reports every second even with no fix, so a quieter connection is dead.
const SILENT: Duration = Duration::from_secs(5);
const RETRY: Duration = Duration::from_secs(1);
/// Room for a report of every satellite in view.
const MAX_LINE_BYTES: u64 = 64 << 10;

pub(super) async fn follow(address: String, feed: Feed) {
    let via = format!("gpsd at {address}");
    loop {
        let Err(error) = read(&address, &via, &feed).await;
        feed.complain(format!("{via}: {error:#}"));
        tokio::time::sleep(RETRY).await;
    }
}

async fn read(address: &str, via: &str, feed: &Feed) -> Result<Infallible> {
    let mut stream = timeout(SILENT, TcpStream::connect(address))
        .await
        .ok()
        .context("it does not answer")??;
    stream.write_all(WATCH).await?;
    let mut stream = BufReader::new(stream);
    loop {
        let (mut limited, mut line) = ((&mut stream).take(MAX_LINE_BYTES), Vec::new());
        timeout(SILENT, limited.read_until(b'\n', &mut line))
            .await
            .ok()
            .context("it reports nothing")??;
        ensure!(!line.is_empty(), "it closed the connection");
        ensure!(
            line.ends_with(b"\n"),
            "a report is cut short, or over {MAX_LINE_BYTES} bytes"
        );
        let line = String::from_utf8_lossy(&line);
        if line.contains("\"TPV\"") {
            feed.send(via, line.into()).await;
        }
    }
}
