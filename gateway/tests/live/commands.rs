//! Every change is a command with its author, and a change of yard loses nothing.

use serde_json::{Value, json};

use crate::support::{Gateway, Http, Launch, PASSWORD, fix, until};

/// The author and the body of each record of `subject`, the oldest first.
pub async fn records(http: &mut Http, subject: &str) -> Value {
    let records = http
        .get(&format!("/api/journal/records/{subject}"))
        .await
        .ok();
    let records = records.as_array().unwrap().iter().rev();
    records
        .map(|it| json!([it["author"], it["body"]]))
        .collect()
}

async fn log_in(gateway: &Gateway) -> Http {
    let mut http = gateway.stranger();
    let login = json!({"name": "sam", "password": PASSWORD});
    http.post("/api/login", login).await.ok();
    http
}

#[tokio::test]
async fn access_is_logged_without_secrets_and_follows_from_the_log_alone() {
    let mut gateway = Launch::new().start();
    let mut sam = gateway.supervisor().await;
    let is_logged = async || records(&mut sam, "access").await != json!([]);
    until("the first account's record", is_logged).await;
    let code = sam.post("/api/tablets", json!({"loco": "210"})).await.ok();
    let mut tablet = gateway.stranger();
    tablet
        .post("/api/enrol", json!({"code": code["code"]}))
        .await
        .ok();
    let account = json!({"name": "kim", "password": PASSWORD, "role": "viewer"});
    sam.post("/api/accounts", account).await.ok();
    sam.request("DELETE", "/api/tablets/tablet-1", Value::Null)
        .await
        .ok();
    gateway.device("gnss", &["loco/210"]);
    let has_all = async || records(&mut sam, "access").await.get(5).is_some();
    until("the record of the command line's change", has_all).await;
    let expected = json!([
        ["sam", "issued an enrolment code for locomotive 210"],
        [null, "enrolled a tablet"],
        ["sam", "set account kim"],
        ["sam", "revoked tablet-1"],
        [null, "took over a change to access.json"],
    ]);
    assert_eq!(
        json!(records(&mut sam, "access").await.as_array().unwrap()[1..]),
        expected
    );

    gateway.process.kill();
    let path = gateway.launch.path("data/access.json");
    let before = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(&path).unwrap();
    let gateway = gateway.launch.start();
    log_in(&gateway).await;
    assert_eq!(std::fs::read_to_string(&path).unwrap(), before);
}

#[tokio::test]
async fn an_older_draft_cannot_undo_another_supervisors_yard() {
    let gateway = Launch::new().start();
    let mut sam = gateway.supervisor().await;
    let live = sam.get("/api/yard").await.ok();
    let path = format!("/api/yards?based_on={}", live["version"].as_str().unwrap());
    let named = |name: &str| {
        let mut file = live["file"].clone();
        file["name"] = json!(name);
        file
    };
    for (name, status) in [("First", 200), ("First", 200), ("Second", 409)] {
        assert_eq!(sam.post(&path, named(name)).await.status, status, "{name}");
    }
    assert_eq!(sam.get("/api/yard").await.ok()["file"]["name"], "First");
    let logged = records(&mut sam, "yard").await;
    assert_eq!([&logged[1][0], &logged[1][1]["name"]], ["sam", "First"]);
}

#[tokio::test]
async fn no_yard_that_would_lose_a_vehicle_goes_live_from_the_control_room_or_from_the_file() {
    let mut gateway = Launch::new().lines(3).start();
    let (mut sam, fleet) = (gateway.supervisor().await, gateway.fleet("fleet").await);
    let park =
        json!({"action": "place_torpedo", "torpedo": "T1", "zone": "line-2", "offset_m": 900});
    assert_eq!(sam.post("/api/actions", park).await.status, 204);
    fleet.publish("loco/210/fix", fix(2, 100.0, 0.0)).await;
    let mut file = sam.get("/api/yard").await.ok()["file"].take();
    file["zone"].as_array_mut().unwrap().pop();
    let nodes = file["node"].as_array_mut().unwrap();
    nodes.retain(|node| !node["id"].as_str().unwrap().ends_with('2'));
    let expected = json!([
        {"kind": "vehicles_lost", "ids": ["210", "T1"]},
        {"kind": "tracks_removed", "ids": ["line-2"]},
    ]);
    until("both in the preview", async || {
        sam.post("/api/yards/preview", file.clone()).await.ok()["changes"] == expected
    })
    .await;
    let refusal = sam.post("/api/yards", file).await;
    assert!(
        refusal.status == 422 && refusal.body.contains("210, T1"),
        "{refusal:?}"
    );

    gateway.process.kill();
    let gateway = gateway.launch.lines(2).start();
    let mut sam = log_in(&gateway).await;
    assert!(sam.get("/api/yard").await.body.contains("line-2"));
    let is_alarmed = async || {
        sam.get("/api/health")
            .await
            .body
            .contains("no track for T1")
    };
    until("the alarm", is_alarmed).await;
}
