//! Enrolment, and what a tablet may say to the gateway and to its peers.

use serde_json::{Value, json};
use yardwatch_core::engine::Action;
use yardwatch_core::protocol::{
    Dismissal, MAX_BYTES_TO_GATEWAY, Peer, Signal, ToBrowser, ToGateway,
};
use yardwatch_core::train::{Consist, Mode};

use crate::support::{Browser, Launch, soon};

fn peer(tablet: &str, loco: &str) -> Peer {
    Peer {
        person: None,
        tablet: tablet.into(),
        page: 1,
        loco: loco.parse().unwrap(),
    }
}

#[tokio::test]
async fn a_code_enrols_one_tablet_once() {
    let gateway = Launch::new().start();
    let issued = gateway
        .supervisor()
        .await
        .post("/api/tablets", json!({"loco": "210"}))
        .await
        .ok();
    let code = json!({"code": issued["code"]});
    let mut tablet = gateway.stranger();

    assert_eq!(
        tablet
            .post("/api/enrol", json!({"code": "00000-00000"}))
            .await
            .status,
        401
    );
    assert_eq!(
        tablet.post("/api/enrol", code.clone()).await.ok()["tablet"]["loco"],
        "210"
    );
    assert_eq!(
        gateway.stranger().post("/api/enrol", code).await.status,
        401
    );
    tablet.get("/api/yard").await.ok();
    assert_eq!(tablet.get("/api/health").await.status, 403);
}

#[tokio::test]
async fn a_tablet_speaks_only_for_its_own_locomotive() {
    let gateway = Launch::new().start();
    let tablet = gateway.tablet("210").await;
    for other in [Some("217"), None] {
        assert_eq!(
            Browser::greet(&tablet, Browser::hello(other))
                .await
                .unwrap_err(),
            Dismissal::Forbidden
        );
    }
    let mut terminal = Browser::open(&tablet, Some("210")).await;
    for (id, loco, refusal) in [
        (1, "217", Some("tablet-1 may not order that".into())),
        (2, "210", None),
    ] {
        let action = Action::SetConsist {
            loco: loco.parse().unwrap(),
            consist: Consist::new(1, Mode::Towing),
        };
        terminal.send(ToGateway::Act { id, action }).await;
        terminal.expect(ToBrowser::Acted { id, refusal }).await;
    }
}

#[tokio::test]
async fn a_tablet_sets_only_its_own_track_and_only_at_a_stand() {
    let gateway = Launch::new().start();
    let fleet = gateway.fleet("fleet").await;
    for (loco, line, kmh) in [("210", 0, 0.0), ("217", 1, 10.0)] {
        fleet
            .publish(
                &format!("loco/{loco}/fix"),
                crate::support::fix(line, 500.0, kmh),
            )
            .await;
    }
    crate::support::until("both trains", async || {
        gateway.metric("trains").await == 2.0
    })
    .await;
    for (tablet, loco, zone, refusal) in [
        ("210", "217", "line-1", Some("tablet-1 may not order that")),
        ("217", "217", "line-1", Some("217 is moving")),
        ("210", "210", "line-0", None),
    ] {
        let mut terminal = Browser::open(&gateway.tablet(tablet).await, Some(tablet)).await;
        let action = Action::SetTrack {
            loco: loco.parse().unwrap(),
            zone: zone.into(),
        };
        terminal.send(ToGateway::Act { id: 1, action }).await;
        let answer = terminal.find("the answer", |message| match message {
            ToBrowser::Acted { refusal, .. } => Some(refusal),
            _ => None,
        });
        assert_eq!(answer.await.as_deref(), refusal);
    }
}

#[tokio::test]
async fn signals_carry_the_gateways_word_for_who_sent_them() {
    let gateway = Launch::new().start();
    let mut one = Browser::open(&gateway.tablet("210").await, Some("210")).await;
    let mut other = Browser::open(&gateway.tablet("217").await, Some("217")).await;
    let mut watcher = Browser::open(&gateway.supervisor().await, Some("210")).await;
    one.expect(ToBrowser::Peers(vec![peer("tablet-2", "217")]))
        .await;

    let offer = |text: &str| ToGateway::Signal {
        to: peer("tablet-2", "217"),
        signal: Signal::Offer(text.into()),
    };
    watcher
        .send(offer("from a browser that only watches"))
        .await;
    watcher
        .send(ToGateway::Act {
            id: 1,
            action: Action::EndEmergencyStop,
        })
        .await;
    watcher
        .find("an answer", |message| {
            matches!(message, ToBrowser::Acted { .. }).then_some(())
        })
        .await;
    one.send(offer("from 210")).await;
    let first = other.find("a signal", |message| {
        matches!(message, ToBrowser::Signal { .. }).then_some(message)
    });
    assert_eq!(
        first.await,
        ToBrowser::Signal {
            from: peer("tablet-1", "210"),
            signal: Signal::Offer("from 210".into())
        }
    );
}

#[tokio::test]
async fn a_revoked_tablet_is_put_out_and_its_peers_are_told() {
    let gateway = Launch::new().start();
    let (lost, kept) = (gateway.tablet("210").await, gateway.tablet("217").await);
    let mut terminals = (
        Browser::open(&lost, Some("210")).await,
        Browser::open(&kept, Some("217")).await,
    );
    let revoked = ToBrowser::Revoked(vec!["tablet-1".into()]);

    gateway
        .supervisor()
        .await
        .request("DELETE", "/api/tablets/tablet-1", Value::Null)
        .await
        .ok();
    terminals
        .0
        .expect(ToBrowser::Dismissed(Dismissal::Revoked))
        .await;
    terminals.1.expect(revoked.clone()).await;
    assert_eq!(Browser::connect(&lost).await.unwrap_err(), 401);
    Browser::open(&kept, Some("217"))
        .await
        .expect(revoked)
        .await;

    gateway.access(&["revoke-tablet", "tablet-2"]);
    terminals
        .1
        .expect(ToBrowser::Dismissed(Dismissal::Revoked))
        .await;
}

#[tokio::test]
async fn nonsense_is_counted_and_an_oversized_message_closes_the_socket() {
    let gateway = Launch::new().start();
    let mut terminal = Browser::open(&gateway.tablet("210").await, Some("210")).await;
    terminal.send_text("{]".into()).await;
    terminal
        .send_text("x".repeat(MAX_BYTES_TO_GATEWAY + 1))
        .await;
    soon("the close", async {
        while terminal.receive().await.is_some() {}
    })
    .await;
    assert_eq!(
        gateway
            .metric(r#"messages_rejected_total{source="browser/tablet-1"}"#)
            .await,
        1.0
    );
}
