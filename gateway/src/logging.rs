//! The log, on standard error.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};

use tracing_subscriber::EnvFilter;

use crate::config::LogFormat;

/// Lines past this many are dropped: a log that nobody reads must not stop the warnings.
const QUEUE: usize = 1024;

struct Queue(SyncSender<Vec<u8>>);

impl Write for &Queue {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        self.0.try_send(line.to_vec()).ok();
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// `YARDWATCH_LOG` chooses how much is logged, as `debug` or `yardwatch=warn,rmqtt=info`.
pub fn start_logging(format: LogFormat) {
    let (queue, lines) = sync_channel::<Vec<u8>>(QUEUE);
    std::thread::spawn(move || {
        lines
            .iter()
            .for_each(|line| drop(io::stderr().write_all(&line)))
    });
    let filter =
        EnvFilter::try_from_env("YARDWATCH_LOG").unwrap_or_else(|_| "error,yardwatch=info".into());
    let log = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(Arc::new(Queue(queue)));
    // Only a second start can fail, and the first one's log serves as well.
    match format {
        LogFormat::Text => log
            .with_target(false)
            .with_ansi(io::stderr().is_terminal())
            .try_init()
            .ok(),
        LogFormat::Json => log.json().flatten_event(true).try_init().ok(),
    };
}
