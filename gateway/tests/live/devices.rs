//! Who may say what on the embedded broker.

use rumqttc::{ConnectionError, LastWill, MqttOptions, QoS};

use crate::support::{Launch, Mqtt, fix, until};

async fn is_refused(options: MqttOptions) -> bool {
    matches!(
        Mqtt::connect(options).await,
        Err(ConnectionError::ConnectionRefused(_))
    )
}

#[tokio::test]
async fn a_device_needs_its_own_password() {
    let gateway = Launch::new().start();
    let password = gateway.device("210", &["loco/210"]);
    gateway.device("217", &["loco/217"]);
    assert!(
        is_refused(MqttOptions::new(
            "anonymous",
            "127.0.0.1",
            gateway.mqtt.port()
        ))
        .await
    );
    for name in ["217", "nobody", ":gateway"] {
        assert!(
            is_refused(Mqtt::options(gateway.mqtt, name, &password)).await,
            "{name}"
        );
    }
    assert!(
        Mqtt::connect(Mqtt::options(gateway.mqtt, "210", &password))
            .await
            .is_ok()
    );
}

#[tokio::test]
async fn a_device_can_forge_neither_a_fix_nor_an_alert() {
    let gateway = Launch::new().start();
    let connect = async |name, rights| {
        Mqtt::connect(Mqtt::options(
            gateway.mqtt,
            name,
            &gateway.device(name, rights),
        ))
        .await
        .unwrap()
    };
    let (mut device, mut recorder) = (
        connect("210", &["loco/210"]).await,
        connect("log", &["--read-all"]).await,
    );
    assert!(recorder.subscribe("#").await && device.subscribe("yardwatch/loco/210/alert").await);
    assert!(!device.subscribe("yardwatch/#").await);

    for topic in [
        "loco/217/fix",
        "loco/210/alert",
        "switch/w0",
        "loco/210/fix",
    ] {
        device.publish(topic, fix(0, 1000.0, 0.0)).await;
    }
    assert_eq!(
        recorder.receive().await.unwrap().topic,
        "yardwatch/loco/210/fix"
    );
    let refusals = r#"messages_rejected_total{source="device/210"}"#;
    until("the refusals", async || {
        gateway.metric(refusals).await == 4.0
    })
    .await;
}

#[tokio::test]
async fn a_device_cannot_speak_through_a_last_will_or_take_anothers_place() {
    let gateway = Launch::new().start();
    let mut fleet = gateway.fleet("fleet").await;
    let password = gateway.device("210", &["loco/210"]);

    let mut with_will = Mqtt::options(gateway.mqtt, "210", &password);
    with_will.set_last_will(LastWill::new(
        "yardwatch/loco/217/fix",
        fix(0, 0.0, 0.0),
        QoS::AtMostOnce,
        false,
    ));
    assert!(is_refused(with_will).await);
    let mut same_id = Mqtt::options(gateway.mqtt, "210", &password);
    same_id.set_client_id("fleet".into());
    assert!(is_refused(same_id).await);
    fleet.provoke_warning(0).await;
}

#[tokio::test]
async fn a_revoked_device_is_put_out_at_once() {
    let gateway = Launch::new().start();
    let options = Mqtt::options(gateway.mqtt, "210", &gateway.device("210", &["loco/210"]));
    let mut device = Mqtt::connect(options.clone()).await.unwrap();
    let mut fleet = gateway.fleet("fleet").await;

    gateway.access(&["revoke-device", "210"]);
    assert!(device.receive().await.is_none());
    assert!(is_refused(options).await);
    fleet.provoke_warning(0).await;
}
