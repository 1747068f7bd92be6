//! The gateway starts whatever is wrong with its files, and says what was lost.

use std::fs;
use std::os::unix::fs::FileExt;

use serde_json::{Value, json};

use crate::commands::records;
use crate::support::isolation::{is_isolated, run};
use crate::support::{Browser, Gateway, Http, Launch, Mqtt, until};

/// A works with a supervisor, a closure and a torpedo.
pub async fn furnish(gateway: &Gateway) -> Http {
    let mut sam = gateway.supervisor().await;
    for order in [
        json!({"action": "close_track", "zone": "line-7"}),
        json!({"action": "place_torpedo", "torpedo": "T1", "zone": "line-6", "offset_m": 900}),
    ] {
        assert_eq!(sam.post("/api/actions", order).await.status, 204);
    }
    sam
}

/// It has what [`furnish`] gave it, and warns.
pub async fn is_whole(gateway: &Gateway, line: usize) {
    let mut sam = gateway.sam();
    assert_eq!(sam.get("/api/torpedoes").await.ok()[0]["zone"], "line-6");
    let state = sam
        .get(&format!("/api/journal/replay?at={}", i64::MAX))
        .await
        .ok();
    assert_eq!(
        state["snapshot"]["conditions"]["restrictions"]["closed"],
        json!([7])
    );
    gateway.fleet("fleet").await.provoke_warning(line).await;
}

pub async fn alarm(http: &mut Http, subject: &str) -> String {
    let mut detail = String::new();
    until(subject, async || {
        let health = http.get("/api/health").await.ok();
        let found = health["alarms"]
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["subject"] == subject);
        found.map(|it| detail = it["detail"].to_string()).is_some()
    })
    .await;
    detail
}

fn overwrite(launch: &Launch, name: &str, offset: u64, bytes: &[u8]) {
    fs::File::options()
        .write(true)
        .open(launch.path(name))
        .unwrap()
        .write_all_at(bytes, offset)
        .unwrap();
}

fn stop_in_good_order(mut gateway: Gateway) -> Launch {
    gateway.process.signal("TERM");
    assert!(gateway.process.0.wait().unwrap().success());
    gateway.launch
}

#[tokio::test]
async fn no_damage_to_the_journal_loses_an_order_and_each_raises_an_alarm_until_it_is_checked() {
    const JOURNAL: &str = "data/journal.sqlite";
    type Damage = fn(&Launch);
    let damages: [(&str, Damage); 6] = [
        ("lost WAL", |it| {
            fs::remove_file(it.path("data/journal.sqlite-wal")).unwrap()
        }),
        ("emptied", |it| fs::write(it.path(JOURNAL), "").unwrap()),
        ("deleted", |it| fs::remove_file(it.path(JOURNAL)).unwrap()),
        ("cut short", |it| {
            fs::File::options()
                .write(true)
                .open(it.path(JOURNAL))
                .unwrap()
                .set_len(50_000)
                .unwrap()
        }),
        ("bad page", |it| overwrite(it, JOURNAL, 4096, &[0x5a; 4096])),
        ("bad header", |it| overwrite(it, JOURNAL, 0, &[0x5a; 100])),
    ];
    for (name, damage) in damages {
        println!("{name}");
        let gateway = Launch::new().start();
        furnish(&gateway).await;
        let launch = if name == "lost WAL" {
            gateway.stop()
        } else {
            stop_in_good_order(gateway)
        };
        damage(&launch);
        let gateway = launch.start();
        is_whole(&gateway, 0).await;
        if name == "bad page" {
            assert!(
                records(&mut gateway.sam(), "action")
                    .await
                    .to_string()
                    .contains("line-7")
            );
            assert!(
                fs::read_dir(gateway.launch.path("data"))
                    .unwrap()
                    .any(|it| it
                        .unwrap()
                        .file_name()
                        .to_string_lossy()
                        .contains(".damaged-"))
            );
        }

        let gateway = gateway.restart();
        let mut sam = gateway.sam();
        assert!(
            alarm(&mut sam, "damage/journal")
                .await
                .contains("last good copy")
        );
        assert_eq!(
            sam.post("/api/damage/checked", Value::Null).await.status,
            204
        );
        until("the alarm's end", async || {
            !sam.get("/api/health").await.body.contains("damage/")
        })
        .await;
        assert_eq!(sam.get("/api/notes").await.ok()[0]["author"], "sam");
    }
}

#[tokio::test]
async fn a_plain_kill_is_no_damage() {
    let gateway = Launch::new().start();
    furnish(&gateway).await;
    let gateway = gateway.restart().restart();
    is_whole(&gateway, 0).await;
    assert!(
        !gateway.launch.log().contains("damage"),
        "{}",
        gateway.launch.log()
    );
}

#[tokio::test]
async fn damage_lets_no_revoked_tablet_in_and_keeps_the_site_ca() {
    let gateway = Launch::new().start();
    furnish(&gateway).await;
    let (kept, revoked) = (gateway.tablet("210").await, gateway.tablet("217").await);
    let (fingerprint, launch) = (gateway.greeting["ca_fingerprint"].clone(), gateway.stop());
    // The journal never hears of this.
    assert!(
        launch
            .command(&["access", "revoke-tablet", "tablet-2"], "")
            .status
            .success()
    );
    overwrite(&launch, "data/access.json", 30, b"\0\0\0");
    overwrite(&launch, "data/tls/ca.pem", 100, b"AAAAAAAA");
    fs::write(launch.path("yard.toml"), "format = 1\nnmae = 'typo'").unwrap();
    let gateway = launch.start();
    is_whole(&gateway, 0).await;
    assert_eq!(gateway.greeting["ca_fingerprint"], fingerprint);
    assert!(Browser::connect(&kept).await.is_ok());
    assert_eq!(Browser::connect(&revoked).await.unwrap_err(), 401);
    for (subject, words) in [
        ("damage/access", "last good copy"),
        ("damage/authority", "last good copy"),
        ("yard", "line 2"),
    ] {
        assert!(alarm(&mut gateway.sam(), subject).await.contains(words));
    }

    let launch = gateway.stop();
    for name in [
        "access.json",
        "last-good/access.json",
        "tls/ca.key",
        "last-good/ca.key",
    ] {
        fs::write(launch.path("data").join(name), "x").unwrap();
    }
    let gateway = launch.start();
    assert_ne!(gateway.greeting["ca_fingerprint"], fingerprint);
    assert_eq!(
        [
            Browser::connect(&kept).await.unwrap_err(),
            Browser::connect(&revoked).await.unwrap_err()
        ],
        [401; 2]
    );
    assert!(
        alarm(&mut gateway.supervisor().await, "damage/access")
            .await
            .contains("was lost")
    );
}

#[tokio::test]
async fn it_starts_on_a_full_disk_and_keeps_room_for_orders_and_revocations() {
    if !is_isolated() {
        return;
    }
    let launch = Launch::new();
    let data = launch.path("data").display().to_string();
    run(&format!(
        "mkdir {data}; mount -t tmpfs -o size=64m disk {data}"
    ));
    let fill = || run(&format!("! cat /dev/zero >>{data}/filler 2>/dev/null"));
    let gateway = launch.start();
    furnish(&gateway).await;
    let (tablet, password) = (
        gateway.tablet("210").await,
        gateway.device("gnss", &["loco/+"]),
    );
    let launch = stop_in_good_order(gateway);
    fill();
    let gateway = launch.start();
    assert!(
        alarm(&mut gateway.sam(), "journal")
            .await
            .contains("disk is full")
    );
    for index in 2..10 {
        fill();
        let order = json!({"action": "place_torpedo", "torpedo": format!("T{index}"), "zone": "line-5", "offset_m": index * 100});
        assert_eq!(gateway.sam().post("/api/actions", order).await.status, 204);
    }
    fill();
    gateway
        .sam()
        .request("DELETE", "/api/tablets/tablet-1", Value::Null)
        .await
        .ok();

    // With not even a reserve it can write nothing, and still has everything.
    let launch = stop_in_good_order(gateway);
    fs::remove_file(launch.path("data/reserve")).unwrap();
    fill();
    let gateway = launch.start();
    assert_eq!(
        gateway
            .sam()
            .get("/api/torpedoes")
            .await
            .ok()
            .as_array()
            .unwrap()
            .len(),
        9
    );
    assert_eq!(Browser::connect(&tablet).await.unwrap_err(), 401);
    let options = Mqtt::options(gateway.mqtt, "gnss", &password);
    let mut fleet = Mqtt::connect(options).await.unwrap();
    assert!(fleet.subscribe("yardwatch/loco/+/alert").await);
    fleet.provoke_warning(1).await;
    alarm(&mut gateway.sam(), "journal").await;

    fs::remove_file(gateway.launch.path("data/filler")).unwrap();
    until("no alarm", async || {
        gateway.sam().get("/api/health").await.ok()["alarms"] == json!([])
    })
    .await;
    is_whole(&gateway, 2).await;
}
