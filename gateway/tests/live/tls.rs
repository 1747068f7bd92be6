//! Certificates, for browsers and for MQTT both ways.

use std::net::SocketAddr;
use std::process::Command;
use std::sync::Arc;

use rumqttc::{TlsConfiguration, Transport};
use rustls::crypto::aws_lc_rs::default_provider;
use rustls::pki_types::{CertificateDer, pem::PemObject};
use rustls::{ClientConfig, RootCertStore};
use serde_json::{Value, json};
use tokio::net::TcpStream;
use tokio_rustls::{TlsConnector, client::TlsStream};

use crate::support::{Launch, Mosquitto, Mqtt, PASSWORD, until};

fn trusting(authority: &str) -> Arc<ClientConfig> {
    let mut roots = RootCertStore::empty();
    roots
        .add(CertificateDer::from_pem_slice(authority.as_bytes()).unwrap())
        .unwrap();
    let builder = ClientConfig::builder_with_provider(Arc::new(default_provider()));
    Arc::new(
        builder
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_root_certificates(roots)
            .with_no_client_auth(),
    )
}

async fn connect(
    address: SocketAddr,
    name: &'static str,
    authority: &str,
) -> std::io::Result<TlsStream<TcpStream>> {
    let stream = TcpStream::connect(address).await?;
    TlsConnector::from(trusting(authority))
        .connect(name.try_into().unwrap(), stream)
        .await
}

/// Writes plant.pem and plant.key, and gives the certificate.
fn plant_certificate(launch: &Launch, name: &str) -> String {
    let made = rcgen::generate_simple_self_signed([name.into()]).unwrap();
    std::fs::write(launch.path("plant.pem"), made.cert.pem()).unwrap();
    std::fs::write(launch.path("plant.key"), made.signing_key.serialize_pem()).unwrap();
    made.cert.pem()
}

#[tokio::test]
async fn the_site_ca_from_the_set_up_page_vouches_for_https_across_a_restart() {
    let gateway = Launch::new().config("tls.names = ['yard.test']").start();
    let mut http = gateway.stranger();
    let page = http.get("/setup").await.body;
    let fingerprint = gateway.greeting["ca_fingerprint"].as_str().unwrap();
    assert!(
        ["<svg", "Android", "iPadOS", "/ca.crt", fingerprint]
            .iter()
            .all(|part| page.contains(part))
    );
    assert!(
        http.with("accept-language", "ja,en")
            .get("/setup")
            .await
            .body
            .contains("証明書")
    );
    let authority = http.get("/ca.crt").await.body;
    gateway.supervisor().await;

    let gateway = gateway.restart();
    for name in ["yard.test", "127.0.0.1"] {
        let stream = connect(gateway.http, name, &authority).await.unwrap();
        let reply = http
            .over(
                stream,
                "POST",
                "/api/login",
                json!({"name": "sam", "password": PASSWORD}),
            )
            .await;
        assert!(reply.status == 200 && reply.head.contains("; Secure"));
    }
    assert!(
        connect(gateway.http, "other.test", &authority)
            .await
            .is_err()
    );
}

#[tokio::test]
async fn the_plants_own_certificate_replaces_the_site_ca() {
    let launch = Launch::new().config("tls = { certificate = 'plant.pem', key = 'plant.key' }");
    let certificate = plant_certificate(&launch, "yard.plant.test");
    let gateway = launch.start();
    let mut http = gateway.stranger();

    let stream = connect(gateway.http, "yard.plant.test", &certificate)
        .await
        .unwrap();
    assert_eq!(
        http.over(stream, "GET", "/api/session", Value::Null)
            .await
            .ok()["needs_setup"],
        true
    );
    assert_eq!(http.get("/ca.crt").await.status, 404);
    assert!(!http.get("/setup").await.body.contains("/ca.crt"));
}

#[tokio::test]
async fn a_device_reaches_the_embedded_broker_over_tls() {
    let gateway = Launch::new().start();
    let authority = gateway.stranger().get("/ca.crt").await.body;
    let connect = async |password: &str| {
        let address = gateway.greeting["mqtt_tls"]
            .as_str()
            .unwrap()
            .parse()
            .unwrap();
        let mut options = Mqtt::options(address, "fleet", password);
        options.set_transport(Transport::Tls(TlsConfiguration::Rustls(trusting(
            &authority,
        ))));
        Mqtt::connect(options).await
    };
    let mut fleet = connect(&gateway.device("fleet", &["loco/+"]))
        .await
        .unwrap();
    fleet.subscribe("yardwatch/loco/+/alert").await;
    fleet.provoke_warning(0).await;
    assert!(connect("wrong").await.is_err());
}

#[tokio::test]
async fn an_outside_broker_is_reached_with_credentials_and_tls_or_not_at_all() {
    let files = Launch::new();
    plant_certificate(&files, "127.0.0.1");
    let [certificate, key, passwords] =
        ["plant.pem", "plant.key", "passwords"].map(|name| files.path(name));
    let made = Command::new("mosquitto_passwd")
        .args(["-c", "-b"])
        .arg(&passwords)
        .args(["gateway", "p@ss+word"])
        .status();
    assert!(made.unwrap().success());
    let settings = format!(
        "certfile {}\nkeyfile {}\npassword_file {}",
        certificate.display(),
        key.display(),
        passwords.display()
    );
    let mosquitto = Mosquitto::with(&settings).await;
    let url = |password| format!("mqtts://gateway:{password}@{}", mosquitto.address);
    let trust = format!("mqtt.ca = {certificate:?}");

    let gateway = Launch::new()
        .config(&trust)
        .broker(url("p%40ss+word"))
        .start();
    until("health", async || {
        gateway.stranger().get("/healthz").await.status == 200
    })
    .await;

    let deceived = Launch::new()
        .config("mqtt.ca = 'plant.pem'")
        .broker(url("p%40ss+word"));
    plant_certificate(&deceived, "127.0.0.1");
    for (launch, reason) in [
        (deceived, "certificate"),
        (Launch::new().config(&trust).broker(url("wrong")), "refused"),
    ] {
        let gateway = launch.start();
        until(reason, async || gateway.launch.log().contains(reason)).await;
        assert_eq!(gateway.stranger().get("/healthz").await.status, 503);
    }
}
