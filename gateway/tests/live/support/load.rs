//! A works at work around a gateway. Each locomotive and browser has a connection of its own, and
//! comes back by itself when that is lost.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rumqttc::MqttOptions;
use tokio::sync::oneshot;
use tokio::task::JoinSet;
use tokio::time::{MissedTickBehavior, interval_at, sleep};

use super::{Browser, Gateway, Http, Launch, Mqtt, fix, until};

/// The lines before this one are left for the test's own trains.
const FIRST_LINE: usize = 8;
const SPEED_KMH: f64 = 8.0;
const RETRY: Duration = Duration::from_millis(200);

#[derive(Debug, Clone, Copy)]
pub struct Load {
    /// Named from `0` up.
    pub locos: usize,
    /// Between one locomotive's fixes.
    pub period: Duration,
    /// One in five is in the control room, and the rest are terminals.
    pub browsers: usize,
}

/// A load that is running, on a thread of its own, until this is dropped.
pub struct RunningLoad {
    /// For each browser, the lines on which it has been told of [`Mqtt::endanger`]'s trains.
    dangers: Vec<Dangers>,
    _stop: oneshot::Sender<()>,
}

type Dangers = Arc<Mutex<BTreeSet<usize>>>;

impl Load {
    /// Gives the yard a line for each locomotive.
    pub fn make_room(self, launch: Launch) -> Launch {
        launch.lines(FIRST_LINE + self.locos)
    }

    /// Returns once the gateway has every locomotive and browser.
    pub async fn start(self, gateway: &Gateway, supervisor: &Http) -> RunningLoad {
        let mut browsers = Vec::new();
        for index in 0..self.browsers {
            let loco = (index % 5 > 0).then(|| (index % self.locos).to_string());
            let http = match &loco {
                Some(loco) => gateway.tablet(loco).await,
                None => supervisor.clone(),
            };
            browsers.push((http, loco, Dangers::default()));
        }
        let dangers = browsers.iter().map(|(.., seen)| seen.clone()).collect();
        let (broker, password) = (gateway.mqtt, gateway.device("load", &["loco/+"]));
        let (_stop, stopped) = oneshot::channel();
        on_own_thread(async move {
            let (mut tasks, start) = (JoinSet::new(), Instant::now());
            for loco in 0..self.locos {
                let mut options = Mqtt::options(broker, &format!("load-{loco}"), "");
                options.set_credentials("load", &password);
                tasks.spawn(self.drive(loco, options, start));
            }
            for (http, loco, dangers) in browsers {
                tasks.spawn(watch(http, loco, dangers));
            }
            stopped.await.ok();
        });
        until("the whole load", async || {
            gateway.metric("trains").await >= self.locos as f64
                && gateway.metric("browsers").await == self.browsers as f64
        })
        .await;
        RunningLoad { dangers, _stop }
    }

    /// The fleet's fixes are spread evenly over the period.
    async fn drive(self, loco: usize, options: MqttOptions, start: Instant) {
        let first = start + self.period.mul_f64(loco as f64 / self.locos as f64);
        let mut beat = interval_at(first.into(), self.period);
        beat.set_missed_tick_behavior(MissedTickBehavior::Skip);
        let topic = format!("loco/{loco}/fix");
        loop {
            let radio = Mqtt::connect(options.clone()).await.ok();
            while let Some(radio) = radio.as_ref().filter(|radio| radio.is_connected()) {
                beat.tick().await;
                // There and back again, well short of either end.
                let run_m = (start.elapsed().as_secs_f64() * SPEED_KMH / 3.6) % 4000.0;
                let east_m = 3000.0 - (2000.0 - run_m).abs();
                let speed_kmh = SPEED_KMH.copysign(2000.0 - run_m);
                radio
                    .publish(&topic, fix(FIRST_LINE + loco, east_m, speed_kmh))
                    .await;
            }
            sleep(RETRY).await;
        }
    }
}

impl RunningLoad {
    pub fn has_every_browser_seen(&self, line: usize) -> bool {
        let mut dangers = self.dangers.iter();
        dangers.all(|seen| seen.lock().unwrap().contains(&line))
    }
}

async fn watch(http: Http, loco: Option<String>, dangers: Dangers) {
    loop {
        if let Some(mut browser) = Browser::try_open(&http, loco.as_deref()).await {
            // Parsing it all would take more of the machine than the gateway does.
            while let Some(text) = browser.receive_text().await {
                if text.contains(r#""loco":"b"#) {
                    let names = text.split(r#""loco":"b"#).skip(1);
                    let lines =
                        names.filter_map(|name| name.split('"').next()?.parse::<usize>().ok());
                    dangers.lock().unwrap().extend(lines);
                }
            }
        }
        sleep(RETRY).await;
    }
}

pub fn on_own_thread(work: impl Future<Output = ()> + Send + 'static) {
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    std::thread::spawn(move || runtime.enable_all().build().unwrap().block_on(work));
}
