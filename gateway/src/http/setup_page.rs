//! The page that brings a new tablet to trust the gateway. It has to work before the app can, so it
//! is plain HTML, and is served without TLS too.

use std::sync::Arc;

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::{Html, IntoResponse, Response};
use qrcode::{QrCode, render::svg};
use yardwatch_core::language::Language;
use yardwatch_core::language::messages::setup;

use super::{Site, guard};
use crate::tls::{Certificates, fingerprint};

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

    let image = qr_code.find("<svg").map_or("", |start| &qr_code[start..]);

    let fingerprint = certificates.authority().map(|it| fingerprint(&it));
    let language = language(&uri, &headers).unwrap_or_default();
    Html(render(language, &address, image, fingerprint.as_deref())).into_response()
}

/// The one that was chosen on the page, or else the browser's first.
fn language(uri: &Uri, headers: &HeaderMap) -> Option<Language> {
    let preferred = || headers.get(header::ACCEPT_LANGUAGE)?.to_str().ok();
    let chosen = uri.query().and_then(|query| query.strip_prefix("lang="));
    Language::from_tag(chosen.or_else(preferred)?.split([',', ';', '&']).next()?)
}

/// The messages are HTML. `fingerprint` is that of the site CA, if there is one.
fn render(language: Language, address: &str, qr_code: &str, fingerprint: Option<&str>) -> String {
    let others = Language::ALL.into_iter().filter(|other| *other != language);
    let links = others.map(|other| {
        let (tag, name) = (other.tag(), other.name());
        format!(r#"<a href="?lang={tag}" lang="{tag}">{name}</a>"#)
    });
    let page = format!(
        include_str!("setup_page/page.html"),
        tag = language.tag(),
        other_languages = links.collect::<Vec<_>>().join(" "),
        address = address,
        qr_code = qr_code,
        fingerprint = fingerprint.unwrap_or_default(),
        title = setup::TITLE.in_language(language),
        scan_title = setup::SCAN_TITLE.in_language(language),
        scan_advice = setup::SCAN_ADVICE.in_language(language),
        qr_label = setup::QR_LABEL.in_language(language),
        trust_title = setup::TRUST_TITLE.in_language(language),
        trust_advice = setup::TRUST_ADVICE.in_language(language),
        download = setup::DOWNLOAD.in_language(language),
        android_search = setup::ANDROID_SEARCH.in_language(language),
        android_install = setup::ANDROID_INSTALL.in_language(language),
        android_pick = setup::ANDROID_PICK.in_language(language),
        ipad_install = setup::IPAD_INSTALL.in_language(language),
        ipad_open = setup::IPAD_OPEN.in_language(language),
        ipad_trust = setup::IPAD_TRUST.in_language(language),
        fingerprint_advice = setup::FINGERPRINT_ADVICE.in_language(language),
        install_title = setup::INSTALL_TITLE.in_language(language),
        install_advice = setup::INSTALL_ADVICE.in_language(language),
        open = setup::OPEN.in_language(language),
    );
    match fingerprint {
        Some(_) => page,
        None => page.split(SITE_CA_ONLY).step_by(2).collect(),
    }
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
