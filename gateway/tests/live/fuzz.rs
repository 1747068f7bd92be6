//! Mutants of all that a browser may send, over real WebSockets. The gateway must answer throughout,
//! and start again from the journal that they leave.

use proptest::strategy::{Strategy, ValueTree};
use serde_json::{Value, json};
use yardwatch_core::conflict::Kind;
use yardwatch_core::protocol::{OfflineEntry, ToBrowser, ToGateway};
use yardwatch_core::units::Timestamp;

use crate::fuzzing::{runner, text_mutants};
use crate::support::{Browser, Launch, soon};

/// Fewer than a socket may send at once.
const MUTANTS_TO_A_SOCKET: usize = 200;
const MARK: u32 = 777_777;

fn from_a_tablet() -> Vec<Value> {
    let alert = json!({"loco": "a0", "other": "b0", "kind": Kind::HeadOn});
    let offline = OfflineEntry::Acknowledged {
        time: Timestamp::from_millis(1_800_000_000_000),
        alert: serde_json::from_value(alert.clone()).unwrap(),
    };
    let consist = json!({"cars": 2, "mode": "pushing", "length_m": 60.0, "mass_t": 900.0});
    let peer = json!({"tablet": "tablet-1", "page": 1, "loco": "a0"});
    vec![
        json!({"acknowledge": alert}),
        json!({"status": {"link": "peers", "peers": ["b0"], "faults": ["sound_blocked"]}}),
        json!({"offline": [{"id": 7, "entry": offline}]}),
        json!({"signal": {"to": peer, "signal": {"offer": "v=0"}}}),
        order(json!({"action": "set_consist", "loco": "a0", "consist": consist})),
    ]
}

fn from_a_supervisor() -> Vec<Value> {
    let brakes = json!({"delay_s": 1.5, "offset_ms2": -0.05});
    let actions = [
        json!({"action": "limit_speed", "zone": "line-0", "speed_kmh": 5.0}),
        json!({"action": "place_torpedo", "torpedo": "T1", "zone": "line-0", "offset_m": 2100.0, "length_m": 30.0}),
        json!({"action": "correct_brakes", "loco": "b0", "brakes": brakes}),
        json!({"action": "set_track", "loco": "b0", "zone": "line-0"}),
    ];
    actions.map(order).into()
}

fn order(action: Value) -> Value {
    json!({"act": {"id": 1, "action": action}})
}

fn texts(sample: &Value) -> Vec<String> {
    serde_json::from_value::<ToGateway>(sample.clone()).unwrap();
    let sample = serde_json::to_vec_pretty(sample).unwrap();
    // Drawn ahead and never shrunk, since each one changes the gateway that the next one meets.
    let (mut runner, mutants) = (runner(), text_mutants(&sample));
    (0..runner.config().cases)
        .map(|_| mutants.new_tree(&mut runner).unwrap().current())
        .map(|mutant| String::from_utf8_lossy(&mutant.0).into())
        .collect()
}

#[tokio::test]
async fn websocket_messages() {
    let gateway = Launch::new().start();
    let (mut supervisor, tablet) = (gateway.supervisor().await, gateway.tablet("a0").await);
    gateway.fleet("fleet").await.provoke_warning(0).await;
    let senders = [
        (&tablet, Some("a0"), from_a_tablet()),
        (&supervisor, None, from_a_supervisor()),
    ];
    for (http, loco, samples) in senders {
        let texts: Vec<_> = samples.iter().flat_map(texts).collect();
        for texts in texts.chunks(MUTANTS_TO_A_SOCKET) {
            let mut browser = Browser::open(http, loco).await;
            let mark =
                json!({"act": {"id": MARK, "action": {"action": "sign_off", "loco": "nobody"}}});
            // A few at a time, so that what comes back is read.
            for few in texts.chunks(10) {
                for text in few.iter().cloned().chain([mark.to_string()]) {
                    browser.send_text(text).await;
                }
                let is_mark =
                    |message| matches!(message, ToBrowser::Acted { id: MARK, .. }).then_some(());
                browser
                    .find(&format!("an answer after {few:?}"), is_mark)
                    .await;
            }
        }
    }
    for hello in texts(&json!(ToGateway::Hello(Browser::hello(Some("a0"))))) {
        let mut browser = Browser::connect(&tablet).await.unwrap();
        browser.send_text(hello).await;
        soon("a welcome, a dismissal or a close", browser.receive()).await;
    }
    assert!(
        gateway
            .metric(r#"messages_rejected_total{source="browser/sam"}"#)
            .await
            > 0.0
    );
    assert!(!gateway.launch.log().contains("panicked"));

    let orders = supervisor.get("/api/journal/records/action").await.ok();
    assert_ne!(orders, json!([]));
    let gateway = gateway.restart();
    assert!(
        gateway.metric("trains").await >= 2.0,
        "{}",
        gateway.launch.log()
    );
    gateway.fleet("after").await.provoke_warning(1).await;
}
