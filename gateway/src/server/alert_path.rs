//! The thread on which a fix is read, judged and answered.

use std::time::Duration;

use anyhow::{Result, bail};
use tokio::sync::oneshot;
use tokio::task::JoinHandle;

/// For the last words to browsers, the broker and the log.
const FLUSH_TIME: Duration = Duration::from_millis(100);

/// The MQTT client and the engine's task share one thread, and have it to themselves: an alert
/// then waits neither for another thread to wake, nor for any browser to be served.
pub struct AlertPath {
    pub thread: JoinHandle<Result<()>>,
    stop: oneshot::Sender<()>,
}

impl AlertPath {
    /// `engine` runs until the receiver that it is given fires, and `client` for ever.
    pub fn start<F: Future<Output = ()>>(
        engine: impl FnOnce(oneshot::Receiver<()>) -> F + Send + 'static,
        client: impl Future<Output = ()> + Send + 'static,
    ) -> Self {
        let (stop, stopped) = oneshot::channel();
        let thread = tokio::task::spawn_blocking(move || {
            let runtime = tokio::runtime::Builder::new_current_thread()
                .enable_all()
                .build()?;
            runtime.block_on(async {
                tokio::select! {
                    ended = tokio::spawn(client) => bail!("the MQTT client stopped: {ended:?}"),
                    () = engine(stopped) => tokio::time::sleep(FLUSH_TIME).await,
                }
                Ok(())
            })
        });
        Self { thread, stop }
    }

    pub async fn stop(self) -> Result<()> {
        drop(self.stop);
        self.thread.await?
    }
}
