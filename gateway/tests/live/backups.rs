//! Replacing a box, and going back after an upgrade, as the manual says to.

use std::fs;

use serde_json::json;

use crate::damage::{alarm, furnish, is_whole};
use crate::support::{Browser, Http, Launch, Mqtt, until};

fn names(launch: &Launch, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(launch.path(folder)).into_iter().flatten();
    let mut names =
        Vec::from_iter(entries.map(|it| it.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

#[track_caller]
fn succeeds(launch: &Launch, args: &[&str]) {
    let output = launch.command(args, "");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

#[track_caller]
fn fails(launch: &Launch, args: &[&str], words: &str) {
    let output = launch.command(args, "");
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(1) && said.contains(words),
        "{args:?}: {said}"
    );
}

#[tokio::test]
async fn a_spare_box_serves_the_same_devices_tablets_and_works_from_one_file() {
    let gateway = Launch::new().start();
    furnish(&gateway).await;
    let (tablet, password) = (
        gateway.tablet("210").await,
        gateway.device("gnss", &["loco/210"]),
    );
    succeeds(&gateway.launch, &["backup", "all.zip", "--all"]);
    let (file, spare) = (gateway.launch.path("all.zip"), Launch::new().without_yard());

    let whole = fs::read(&file).unwrap();
    let mut spoiled = whole.clone();
    spoiled[whole.len() * 3 / 4] ^= 0xff;
    for bad in [
        &whole[..whole.len() / 2],
        &spoiled,
        b"",
        b"SQLite format 3\0",
    ] {
        fs::write(spare.path("bad.zip"), bad).unwrap();
        fails(&spare, &["restore", "bad.zip"], "bad.zip");
        assert_eq!(names(&spare, "data"), ["gateway.lock"]);
    }
    succeeds(&spare, &["restore", file.to_str().unwrap()]);
    let spare = spare.start();
    is_whole(&spare, 0).await;
    assert_eq!(
        spare.greeting["ca_fingerprint"],
        gateway.greeting["ca_fingerprint"]
    );
    assert!(
        Mqtt::connect(Mqtt::options(spare.mqtt, "gnss", &password))
            .await
            .is_ok()
    );
    assert!(
        Browser::connect(&Http::new(spare.http).with("cookie", &tablet.headers["cookie"]))
            .await
            .is_ok()
    );
    alarm(&mut spare.sam(), "damage/restore").await;
}

#[tokio::test]
async fn going_back_replaces_a_folder_only_when_told_to_and_keeps_what_it_held() {
    let gateway = Launch::new().start();
    let mut sam = furnish(&gateway).await;
    succeeds(&gateway.launch, &["backup", "before.zip", "--all"]);
    assert_eq!(
        sam.post(
            "/api/actions",
            json!({"action": "remove_torpedo", "torpedo": "T1"})
        )
        .await
        .status,
        204
    );
    fails(
        &gateway.launch,
        &["restore", "before.zip", "--replace"],
        "another gateway is using",
    );
    let launch = gateway.stop();
    fails(&launch, &["restore", "before.zip"], "--replace");
    succeeds(&launch, &["restore", "before.zip", "--replace"]);
    let aside = names(&launch, "data")
        .into_iter()
        .find(|it| it.starts_with("replaced-"))
        .unwrap();
    assert!(
        launch
            .path("data")
            .join(aside)
            .join("journal.sqlite-wal")
            .exists()
    );
    is_whole(&launch.start(), 0).await;
}

#[tokio::test]
async fn a_backup_overwrites_no_file_of_the_gateways_and_leaves_no_part_behind() {
    let gateway = Launch::new().start();
    furnish(&gateway).await;
    let launch = &gateway.launch;
    std::os::unix::fs::symlink("data", launch.path("link")).unwrap();
    for name in [
        "data/access.json",
        "data/journal.sqlite",
        "link/journal.sqlite-wal",
        "data/tls/ca.key",
        "data/../data/plan.json.gz",
    ] {
        fails(
            launch,
            &["backup", name],
            "a file of the gateway's data folder",
        );
    }
    fs::create_dir_all(launch.path("copies/.yardwatch-partial-killed")).unwrap();
    fs::create_dir(launch.path("copies/folder")).unwrap();
    fails(
        launch,
        &["backup", "copies/folder", "--all"],
        "cannot write copies/folder",
    );
    for name in ["copies/journal", "copies/journal", "data/copy", "data/copy"] {
        succeeds(launch, &["backup", name]);
    }
    assert_eq!(names(launch, "copies"), ["folder", "journal"]);
}

#[tokio::test]
async fn scheduled_backups_replace_the_oldest_and_a_failure_is_an_alarm() {
    let gateway = Launch::new()
        .config("[backup]\nfolder = 'copies'\nevery_hours = 0.001\nkeep = 1")
        .start();
    let mut sam = furnish(&gateway).await;
    let backups = || {
        Vec::from_iter(
            names(&gateway.launch, "copies")
                .into_iter()
                .filter(|it| it.ends_with(".zip")),
        )
    };
    until("a backup", async || !backups().is_empty()).await;
    let first = backups().remove(0);
    until("the next in its place", async || {
        backups().len() == 1 && backups()[0] != first
    })
    .await;
    fs::rename(gateway.launch.path("copies"), gateway.launch.path("moved")).unwrap();
    fs::write(gateway.launch.path("copies"), "").unwrap();
    assert!(alarm(&mut sam, "backup").await.contains("copies"));
}
