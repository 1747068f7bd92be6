//! How to reach a broker.

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use percent_encoding::percent_decode_str;
use rumqttc::{MqttOptions, TlsConfiguration, Transport};
use rustls::crypto::aws_lc_rs::default_provider;
use rustls::{ClientConfig, RootCertStore};
use url::Url;

use crate::access::new_token;
use crate::config::MqttConfig;
use crate::tls::{read_certificates, read_key};

/// The client id is random, because a broker drops a client when another takes its id.
pub(super) fn options(host: &str, port: u16) -> MqttOptions {
    MqttOptions::new(format!("yardwatch-{}", &new_token()[1..13]), host, port)
}

/// For `mqtt://HOST[:PORT]` or `mqtts://HOST[:PORT]`, with an optional `USER:PASSWORD@`. No error
/// repeats the address, since it may hold a password.
pub fn outside_broker(address: &str, config: &MqttConfig) -> Result<MqttOptions> {
    const FORM: &str = "a broker's address is mqtt://HOST:PORT or mqtts://HOST:PORT";
    let url = Url::parse(address).context(FORM)?;
    let (transport, usual_port) = match url.scheme() {
        "mqtt" => {
            ensure!(
                config.ca.is_none() && config.client_key.is_none(),
                "certificates are given for the broker, so its address must start with mqtts://"
            );
            (Transport::tcp(), 1883)
        }
        "mqtts" => (
            Transport::tls_with_config(TlsConfiguration::Rustls(Arc::new(tls(config)?))),
            8883,
        ),
        _ => bail!(FORM),
    };
    let mut options = options(
        url.host_str().context(FORM)?,
        url.port().unwrap_or(usual_port),
    );
    options.set_transport(transport);
    let decode = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let username = Some(url.username())
        .filter(|name| !name.is_empty())
        .map(decode);
    if let Some(username) = username.or(config.username.clone()) {
        let password = url.password().map(decode).or(config.password.clone());
        options.set_credentials(username, password.unwrap_or_default());
    }
    Ok(options)
}

fn tls(config: &MqttConfig) -> Result<ClientConfig> {
    let authorities = match &config.ca {
        Some(path) => read_certificates(path)?,
        None => rustls_native_certs::load_native_certs().certs,
    };
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(authorities);
    ensure!(
        !roots.is_empty(),
        "no authority could vouch for the broker; name one as mqtt.ca"
    );
    let builder = ClientConfig::builder_with_provider(Arc::new(default_provider()))
        .with_safe_default_protocol_versions()?
        .with_root_certificates(roots);
    match config
        .client_certificate
        .as_ref()
        .zip(config.client_key.as_ref())
    {
        Some((certificate, key)) => builder
            .with_client_auth_cert(read_certificates(certificate)?, read_key(key)?)
            .with_context(|| key.display().to_string()),
        None => Ok(builder.with_no_client_auth()),
    }
}
