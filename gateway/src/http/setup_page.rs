//! The page that brings a new tablet to trust the gateway. It has to work before the app can, so it
//! is plain HTML, and is served without TLS too.

use std::sync::Arc;

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::{Html, IntoResponse, Response};
use qrcode::{QrCode, render::svg};

use super::{Site, guard};
use crate::tls::{Certificates, fingerprint};

const ENGLISH: &str = include_str!("setup_page/en.html");
const JAPANESE: &str = include_str!("setup_page/ja.html");
/// Around the steps that only a site CA needs.
const SITE_CA_ONLY: &str = "<!-- site CA -->";

pub async fn page(State(site): State<Arc<Site>>, uri: Uri, headers: HeaderMap) -> Response {
    let (Some(certificates), Some(host)) = (&site.certificates, guard::host(&headers)) else {
        return (StatusCode::NOT_FOUND, "the demo needs no set-up").into_response();
    };
    // Seen on the box itself, the page must still give an address that tablets can reach.
    let name = if guard::is_loopback_name(host.host()) {
        certificates.host()
    } else {
        host.host().into()
    };
    let name = name.replace(
        |c: char| !c.is_ascii_alphanumeric() && !".-_:[]".contains(c),
        "",
    );
    let address = format!("{name}:{}", host.port_u16().unwrap_or(443));
    let qr_code = QrCode::new(format!("http://{address}/setup"))
        .map(|code| code.render::<svg::Color>().build());
    let qr_code = qr_code.unwrap_or_default();

    let template = if wants_japanese(&uri, &headers) {
        JAPANESE
    } else {
        ENGLISH
    };
    let page = match certificates.authority() {
        Some(authority) => template.replace("{fingerprint}", &fingerprint(authority)),
        None => template.split(SITE_CA_ONLY).step_by(2).collect(),
    };
    let image = qr_code.find("<svg").map_or("", |start| &qr_code[start..]);
    Html(
        page.replace("{address}", &address)
            .replace("{qr_code}", image),
    )
    .into_response()
}

fn wants_japanese(uri: &Uri, headers: &HeaderMap) -> bool {
    let preferred = || headers.get(header::ACCEPT_LANGUAGE)?.to_str().ok();
    let chosen = uri.query().and_then(|query| query.strip_prefix("lang="));
    chosen
        .or_else(preferred)
        .is_some_and(|language| language.starts_with("ja"))
}

pub async fn style() -> impl IntoResponse {
    (
        [(header::CONTENT_TYPE, "text/css")],
        include_str!("setup_page/style.css"),
    )
}

/// As PEM, which Android, iPadOS, curl and mosquitto all read.
pub async fn authority(State(site): State<Arc<Site>>) -> Response {
    match site.certificates.as_ref().and_then(Certificates::authority) {
        Some(authority) => {
            let pem = pem::encode(&pem::Pem::new("CERTIFICATE", authority.to_vec()));
            ([(header::CONTENT_TYPE, "application/x-x509-ca-cert")], pem).into_response()
        }
        None => (StatusCode::NOT_FOUND, "this gateway has no site CA").into_response(),
    }
}
