use std::io::Write;
use std::net::SocketAddr;
use std::process::{Command, ExitCode, Stdio};
use std::sync::Arc;

use anyhow::{Context, Result};
use yardwatch_core::sim::{Roster, SeededRandom, Shift, Walker, World};
use yardwatch_core::units::{Metres, Seconds};

use super::demo_crews::staff_demo;
use super::serve::socket_address;
use crate::clock::wall_clock;
use crate::config::{Config, MqttConfig};
use crate::files;
use crate::logging::start_logging;
use crate::mqtt::outside_broker;
use crate::server::Server;
use crate::simulation::SimulatedDevices;

const STEELWORKS: &str = include_str!("../../../examples/steelworks/yard.toml");

/// The two that are sent at each other. The planner drives the rest.
const ROSTER: Roster = Roster {
    trains: 2,
    accuracy: Metres(0.3),
    switches_report: true,
    rehearses: true,
    seed: 1,
};

/// Run a simulated shift at the example steelworks
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Where to serve the app; loopback only, since there is no login
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8080", value_parser = socket_address)]
    listen: SocketAddr,
    /// Open it in a browser
    #[arg(long)]
    open: bool,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let yard = Arc::new(files::yard::parse(STEELWORKS)?);
        let data = tempfile::tempdir().context("cannot make a folder for the demo's journal")?;
        let config = Config::demo(self.listen, data.path().into());
        start_logging(config.log);
        tokio::runtime::Runtime::new()?.block_on(async {
            let server = Server::start(Some(Ok(yard.clone())), config).await?;
            let mqtt = server.mqtt.context("the demo's broker is not listening")?;
            let options = outside_broker(&format!("mqtt://{mqtt}"), &MqttConfig::default())?;
            let devices = SimulatedDevices::connect(options).await?;
            let mut shift = Shift::new(yard, ROSTER, wall_clock())?;
            let direct = staff_demo(shift.world_mut(), &server.works, ROSTER.accuracy).await?;
            for train in shift.world_mut().trains_mut() {
                train.guide_to_marks();
            }
            add_people(shift.world_mut());
            tokio::spawn(devices.work(shift, Seconds::INFINITY, direct));
            // Nobody need be reading.
            writeln!(std::io::stdout(), "{}", greeting(server.http, mqtt, json)).ok();
            if self.open {
                open_browser(format!("http://{}/", server.http));
            }
            server.run().await
        })?;
        Ok(ExitCode::SUCCESS)
    }
}

fn greeting(http: SocketAddr, mqtt: SocketAddr, json: bool) -> String {
    if json {
        return serde_json::json!({ "http": http, "mqtt": mqtt }).to_string();
    }
    format!(
        "A simulated shift is running at http://{http}/\n  \
         Driver of 210  http://{http}/driver/210  (meets 217 every minute or two)\n  \
         A phone        http://{http}/person/inspector\n  \
         Control room   http://{http}/control\n  \
         MQTT           mqtt://{mqtt}\n\
         Ctrl-C stops it, and nothing is kept."
    )
}

/// The demo goes on without: its address has been printed.
fn open_browser(url: String) {
    let opener = if cfg!(target_os = "macos") {
        "open"
    } else {
        "xdg-open"
    };
    std::thread::spawn(move || {
        let mut command = Command::new(opener);
        let status = command
            .arg(&url)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status();
        if !status.is_ok_and(|status| status.success()) {
            eprintln!("No browser could be started. Open {url} yourself.");
        }
    });
}

/// Three keep to walkways. An inspector steps up to the track for a minute in every five.
fn add_people(world: &mut World) -> Option<()> {
    const FROM_TRACK: f64 = 3.5;
    world.add_walkers(3, &[], ROSTER.seed);
    let [walkway, _] = Walker::walkway(world.yard(), &mut SeededRandom::new(ROSTER.seed))?;
    let track = world
        .yard()
        .pose(world.yard().nearest_track(walkway)?.position)?
        .point;
    let lineside = track + (walkway - track).with_length(FROM_TRACK);
    let route = vec![(walkway, Seconds(240.0)), (lineside, Seconds(60.0))];
    world.add_person(
        Walker::new("inspector".parse().ok()?, walkway, &[], ROSTER.seed).walking(route),
    );
    Some(())
}
