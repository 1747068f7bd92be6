//! A gateway under load, on either broker.

use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::{Gateway, Http, Launch, Load, Mosquitto, Mqtt, Process, RunningLoad, until};

const LIGHT: Load = Load {
    locos: 20,
    period: Duration::from_secs(1),
    browsers: 2,
};
const FULL: Load = Load {
    locos: 200,
    period: Duration::from_millis(100),
    browsers: 25,
};
/// Under the full load, which has the machine to itself, a slower warning fails the test.
const PROMPTLY: Duration = Duration::from_secs(1);

pub enum Broker {
    Embedded,
    Mosquitto,
}

pub struct Shift {
    pub gateway: Gateway,
    pub supervisor: Http,
    pub load: Load,
    mosquitto: Option<Mosquitto>,
    traffic: RunningLoad,
    /// How many lines have been used to show that warnings come.
    lines_used: usize,
}

pub fn is_full_load() -> bool {
    std::env::var("YARDWATCH_FULL_LOAD").is_ok_and(|value| value == "1")
}

impl Shift {
    pub async fn start(broker: Broker, launch: Launch) -> Self {
        let load = if is_full_load() { FULL } else { LIGHT };
        let (launch, mosquitto) = match broker {
            Broker::Embedded => (launch, None),
            Broker::Mosquitto => {
                let mosquitto = Mosquitto::open().await;
                (launch.on(&mosquitto), Some(mosquitto))
            }
        };
        let gateway = load.make_room(launch).start();
        let supervisor = gateway.supervisor().await;
        Self {
            traffic: load.start(&gateway, &supervisor).await,
            gateway,
            supervisor,
            load,
            mosquitto,
            lines_used: 0,
        }
    }

    /// The embedded broker freezes and dies with the gateway.
    pub fn broker(&mut self) -> &mut Process {
        match &mut self.mosquitto {
            Some(mosquitto) => &mut mosquitto.process,
            None => &mut self.gateway.process,
        }
    }

    pub async fn restart_broker(mut self) -> Self {
        let Some(mosquitto) = &mut self.mosquitto else {
            return self.restart_gateway();
        };
        mosquitto.process.kill();
        mosquitto.start_again().await;
        self
    }

    pub fn restart_gateway(self) -> Self {
        Self {
            gateway: self.gateway.restart(),
            ..self
        }
    }

    /// The whole fleet is heard, and a new danger reaches its driver and every browser.
    pub async fn assert_warnings_come(&mut self) -> Value {
        let line = self.lines_used;
        self.lines_used += 1;
        let since = self.health().await["now"].as_i64();
        until("the whole fleet and every browser", async || {
            let health = self.health().await;
            let fresh = health["sources"].as_array().unwrap().iter().filter(|it| {
                let name = it["source"].as_str().unwrap().trim_start_matches("loco/");
                name.parse::<usize>().is_ok() && it["last_accepted"].as_i64() > since
            });
            fresh.count() == self.load.locos
                && self.gateway.metric("browsers").await >= self.load.browsers as f64
        })
        .await;
        let mut fleet = self.fleet(&format!("fleet-{line}")).await;
        let start = Instant::now();
        let alert = fleet.provoke_warning(line).await;
        let to_driver = start.elapsed();
        until("the danger in every browser", async || {
            self.traffic.has_every_browser_seen(line)
        })
        .await;
        let to_browsers = start.elapsed();
        println!("warned in {to_driver:.1?}, and every browser told within {to_browsers:.0?}");
        assert!(!is_full_load() || to_browsers < PROMPTLY);
        alert
    }

    pub async fn fleet(&self, name: &str) -> Mqtt {
        self.gateway.fleet(name).await
    }

    pub async fn health(&self) -> Value {
        self.supervisor.clone().get("/api/health").await.ok()
    }

    pub async fn await_alarm(&self, subject: &str, words: &str) {
        let is_it = |alarm: &Value| {
            alarm["subject"] == subject && alarm["detail"].as_str().unwrap().contains(words)
        };
        until(subject, async || {
            self.health().await["alarms"]
                .as_array()
                .unwrap()
                .iter()
                .any(is_it)
        })
        .await;
    }

    pub async fn rejected(&self, source: &str) -> f64 {
        let series = format!("messages_rejected_total{{source=\"{source}\"}}");
        self.gateway.metric(&series).await
    }
}
