//! The log, on standard error.

use std::fmt::Debug;
use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::Duration;

use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, SubscriberExt};
use tracing_subscriber::util::SubscriberInitExt;
use tracing_subscriber::{EnvFilter, Layer, fmt};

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
    let chosen = EnvFilter::try_from_env("YARDWATCH_LOG").ok();
    let refusals = chosen.is_none().then(BrokerRefusals::start);
    let filter = chosen.unwrap_or_else(|| "error,yardwatch=info,rmqtt::server=info".into());
    let (all, log) = (
        tracing_subscriber::registry().with(filter).with(refusals),
        fmt::layer(),
    );
    let log = log.with_writer(Arc::new(Queue(queue)));
    // Only a second start can fail, and the first one's log serves as well.
    match format {
        LogFormat::Text => all
            .with(log.with_target(false).with_ansi(io::stderr().is_terminal()))
            .try_init()
            .ok(),
        LogFormat::Json => all.with(log.json().flatten_event(true)).try_init().ok(),
    };
}

/// The embedded broker calls no hook for a client whose protocol it does not know, and only logs
/// that. This takes its line, and writes one that says what to do.
struct BrokerRefusals(SyncSender<String>);

impl BrokerRefusals {
    /// A bridge tries again every few seconds.
    const PAUSE: Duration = Duration::from_secs(10);

    fn start() -> Self {
        let (sender, senders) = sync_channel::<String>(1);
        std::thread::spawn(move || {
            for from in senders {
                tracing::warn!(
                    from,
                    "refused a client that does not speak plain MQTT 3.1, 3.1.1 or 5. A Mosquitto bridge needs `try_private false`, and a TLS client needs the TLS port"
                );
                std::thread::sleep(Self::PAUSE);
            }
        });
        Self(sender)
    }
}

impl<S: Subscriber> Layer<S> for BrokerRefusals {
    fn event_enabled(&self, event: &Event, _: Context<S>) -> bool {
        // Lines from the `log` crate all have this target until they are written.
        if event.metadata().target() != "log" || *event.metadata().level() == Level::ERROR {
            return true;
        }
        event.record(&mut |field: &Field, value: &dyn Debug| {
            let text = format!("{value:?}");
            if field.name() == "message"
                && text.contains("version detection failed")
                && let Some((_, from)) = text.rsplit_once("from: ")
            {
                self.0.try_send(from.into()).ok();
            }
        });
        false
    }
}
