//! Routers, gpsd, phone trackers and bridges, as they come.

use serde_json::{Value, json};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream, UdpSocket};
use yardwatch::clock::wall_clock;

use crate::support::{Http, Launch, Mosquitto, Mqtt, fix, until};
use crate::torpedoes::device;

/// On line 0, `minutes` of longitude east of its start.
fn sentence(minutes: f64) -> String {
    let time = wall_clock().to_string().replace(['-', ':'], "");
    let date = [&time[6..8], &time[4..6], &time[2..4]].concat();
    let body = format!(
        "GPRMC,{},A,3500.0000,N,135{minutes:07.4},E,0.0,90.0,{date},,,A",
        time[9..].trim_end_matches('Z')
    );
    format!(
        "${body}*{:02X}\r\n",
        body.bytes().fold(0, |sum, byte| sum ^ byte)
    )
}

/// Waits until the last message of `source` has been read as something with all these `words`.
async fn read_as(http: &mut Http, source: &str, words: &[&str]) -> Value {
    let mut last = Value::Null;
    until(&format!("{source} to be read as {words:?}"), async || {
        let all = http.get("/api/sources").await.ok();
        last = all
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["source"] == source)
            .cloned()
            .unwrap_or_default();
        let made = last["rejection"]
            .as_str()
            .or(last["understood"].as_str())
            .unwrap_or_default();
        words.iter().all(|word| made.contains(word))
    })
    .await;
    last
}

async fn is_told(http: &mut Http, words: &str) {
    until(words, async || {
        http.get("/api/health").await.body.contains(words)
    })
    .await;
}

#[tokio::test]
async fn raw_nmea_is_taken_cut_anywhere_and_only_from_its_sender() {
    let port = |loco, from| format!("[[nmea]]\nloco = '{loco}'\nlisten = '127.0.0.1:0'\n{from}\n");
    let gateway = Launch::new()
        .config(&(port("210", "") + &port("217", "from = '127.0.0.2'")))
        .start();
    let (mut http, address) = (gateway.supervisor().await, |loco| {
        gateway.greeting["nmea"][loco].as_str().unwrap()
    });
    let (here, elsewhere) = (
        UdpSocket::bind("127.0.0.1:0").await.unwrap(),
        UdpSocket::bind("127.0.0.2:0").await.unwrap(),
    );

    elsewhere
        .send_to(b"a port scan\n", address("210"))
        .await
        .unwrap();
    let mut router = TcpStream::connect(address("210")).await.unwrap();
    router.set_nodelay(true).unwrap();
    for byte in [b"\xb5\x62\x01 356938035643809,", sentence(0.6).as_bytes()].concat() {
        router.write_all(&[byte]).await.unwrap();
    }
    let last = read_as(&mut http, "loco/210", &["135.01"]).await;
    assert!(
        last["via"] == "TCP from 127.0.0.1" && last["raw"].as_str().unwrap().contains("$GPRMC")
    );
    // Or the two would be of one instant.
    tokio::time::sleep(std::time::Duration::from_millis(100)).await;
    for part in sentence(1.2).as_bytes().chunks(20) {
        here.send_to(part, address("210")).await.unwrap();
    }
    read_as(&mut http, "loco/210", &["135.02"]).await;

    elsewhere
        .send_to(sentence(1.8).as_bytes(), address("210"))
        .await
        .unwrap();
    is_told(&mut http, "NMEA from 127.0.0.2 is ignored").await;
    here.send_to(sentence(1.8).as_bytes(), address("217"))
        .await
        .unwrap();
    is_told(&mut http, "NMEA from 127.0.0.1 is ignored").await;
    assert_eq!(
        http.get("/api/trains").await.ok().as_array().unwrap().len(),
        1
    );
    elsewhere
        .send_to(sentence(2.4).as_bytes(), address("217"))
        .await
        .unwrap();
    read_as(&mut http, "loco/217", &["135.04"]).await;
    read_as(&mut http, "loco/210", &["135.02"]).await;
}

#[tokio::test]
async fn a_gpsd_is_asked_to_report_and_is_called_again_when_it_hangs_up() {
    let daemon = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let gateway = Launch::new()
        .config(&format!(
            "[[gpsd]]\nloco = '210'\naddress = '{}'",
            daemon.local_addr().unwrap()
        ))
        .start();
    let mut http = gateway.supervisor().await;
    for lon in ["135.01", "135.02"] {
        let (mut stream, mut command) = (daemon.accept().await.unwrap().0, [0; 100]);
        assert!(
            stream.read(&mut command).await.unwrap() > 0
                && command.starts_with(b"?WATCH={\"enable\":true")
        );
        let reports = format!(
            "{{\"class\":\"VERSION\"}}\r\n{{\"class\":\"TPV\",\"mode\":3,\"lat\":35.0,\"lon\":{lon}}}\r\n"
        );
        stream.write_all(reports.as_bytes()).await.unwrap();
        read_as(&mut http, "loco/210", &[lon]).await;
    }
    is_told(&mut http, "it closed the connection").await;
}

#[tokio::test]
async fn a_phone_tracker_reports_over_http_with_its_devices_password() {
    let gateway = Launch::new().start();
    let (mut http, mut phone, now) = (gateway.supervisor().await, gateway.stranger(), wall_clock());
    let add = json!({"name": "phone", "sources": ["loco/210"]});
    let path = format!(
        "/api/tracker/phone/{}",
        http.post("/api/devices", add).await.ok()["password"]
            .as_str()
            .unwrap()
    );
    let query = format!(
        "?id=7&lat=35&lon=135.01&timestamp={}&speed=5&bearing=90&accuracy=4",
        now.millis() / 1000
    );
    assert_eq!(
        phone
            .get(&format!("/api/tracker/phone/guess{query}"))
            .await
            .status,
        404
    );
    phone.get(&format!("{path}{query}")).await.ok();
    let last = read_as(
        &mut http,
        "loco/210",
        &["135.01", "\"speed_kmh\":9.26", "\"accuracy_m\":4"],
    )
    .await;
    assert!(!last.to_string().contains(&path));
    let coords = json!({"latitude": 35, "longitude": 135.02, "speed": 2.5, "heading": -1});
    phone
        .post(
            &path,
            json!({"device_id": "7", "location": {"timestamp": now.to_string(), "coords": coords}}),
        )
        .await
        .ok();
    read_as(&mut http, "loco/210", &["135.02", "\"speed_kmh\":9.0}"]).await;
}

#[tokio::test]
async fn a_devices_own_topic_fields_and_units_are_mapped_with_its_rights() {
    let config = r#"
        [[mapping]]
        topic = "owntracks/works/+"
        source = "loco/+"
        [[mapping]]
        topic = "router/77/gnss"
        source = "loco/217"
        fields = { lat = "gps.pos.0", lon = "gps.pos.1", degrees_scale = 1e-7, speed = "v", speed_unit = "MPH" }"#;
    let gateway = Launch::new().config(config).start();
    let (mut http, phone) = (
        gateway.supervisor().await,
        device(&gateway, "phone", &["loco/210"]).await,
    );
    let location = json!({"_type": "location", "lat": 35, "lon": 135.01, "tst": wall_clock().millis() / 1000, "vel": 7, "cog": 90});
    phone
        .publish_on("owntracks/works/217", location.to_string())
        .await;
    is_told(&mut http, "it may not publish on owntracks/works/217").await;
    phone
        .publish_on("owntracks/works/210", location.to_string())
        .await;
    assert_eq!(
        read_as(&mut http, "loco/210", &["135.01", "\"speed_kmh\":7.0"]).await["via"],
        "owntracks/works/210"
    );

    let router = device(&gateway, "router", &["loco/217"]).await;
    router
        .publish_on("router/77/gnss", r#"{"gps": {"position": []}}"#)
        .await;
    read_as(&mut http, "loco/217", &["no readable `lat`"]).await;
    router
        .publish_on(
            "router/77/gnss",
            r#"{"gps": {"pos": [350000000, 1350200000]}, "v": "10"}"#,
        )
        .await;
    assert!(
        read_as(&mut http, "loco/217", &["135.0", "\"speed_kmh\":16.09"]).await["raw"]
            .as_str()
            .unwrap()
            .contains("1350200000")
    );
}

#[tokio::test]
async fn a_bridge_joins_with_the_manuals_settings_and_is_told_why_with_others() {
    let gateway = Launch::new().start();
    let (mut http, password) = (
        gateway.supervisor().await,
        gateway.device("bridge", &["loco/+"]),
    );
    let manual = include_str!("../../../docs/devices.md");
    let settings = &manual[manual.find("connection yardwatch").unwrap()..];
    let settings = settings[..settings.find("```").unwrap()]
        .replace("GATEWAY:1883", &gateway.mqtt.to_string())
        .replace("PASSWORD", &password);
    for (setting, words) in [
        ("try_private", "needs `try_private false`"),
        ("notifications", "needs `notifications false`"),
    ] {
        let _refused = Mosquitto::with(
            &settings.replace(&format!("{setting} false"), &format!("{setting} true")),
        )
        .await;
        until(words, async || gateway.launch.log().contains(words)).await;
    }
    let plant = Mosquitto::with(&format!("allow_anonymous true\n{settings}")).await;
    let receiver = Mqtt::connect(Mqtt::options(plant.address, "receiver", "none"))
        .await
        .unwrap();
    until("a fix over the bridge", async || {
        receiver.publish("loco/210/fix", fix(0, 100.0, 0.0)).await;
        http.get("/api/trains").await.body.contains("line-0")
    })
    .await;
}
