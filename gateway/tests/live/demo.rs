//! Simulated locomotives on a real broker.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::{Mqtt, Process};

#[tokio::test]
async fn the_demo_warns_210_and_its_driver_stops() {
    let mut demo = Command::new(env!("CARGO_BIN_EXE_yardwatch"));
    demo.args(["demo", "--listen", "127.0.0.1:0", "--json"]);
    let folder = tempfile::tempdir().unwrap();
    demo.current_dir(folder.path()).env("TMPDIR", folder.path());
    let mut demo = Process(
        demo.stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    );
    let greeting = BufReader::new(demo.0.stdout.take().unwrap()).lines().next();
    let greeting: Value = serde_json::from_str(&greeting.unwrap().unwrap()).unwrap();

    let broker = greeting["mqtt"].as_str().unwrap().parse().unwrap();
    let mut mqtt = Mqtt::connect(Mqtt::options(broker, "visitor", ""))
        .await
        .unwrap();
    assert!(mqtt.subscribe("yardwatch/loco/210/alert").await);
    assert_eq!(mqtt.warning("210").await["other"], "217");

    // Unwarned, it would run on at full speed for more than ten seconds.
    assert!(mqtt.subscribe("yardwatch/loco/210/motion").await);
    let mut readings_at_speed = 0;
    loop {
        let message = mqtt.receive().await.unwrap();
        let reading: Value = serde_json::from_slice(&message.payload).unwrap();
        match reading["speed_kmh"].as_f64() {
            Some(0.0) => break,
            Some(8.5..) => readings_at_speed += 1,
            _ => {}
        }
    }
    assert!(readings_at_speed < 10, "{readings_at_speed}");

    demo.signal("INT");
    assert!(demo.0.wait().unwrap().success());
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
