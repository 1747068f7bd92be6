//! The app, from inside the binary.

use std::io::Read;

use axum::body::Body;
use axum::http::{HeaderMap, Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use flate2::read::GzDecoder;

struct Asset {
    path: &'static str,
    gzipped: bool,
    bytes: &'static [u8],
}

include!(concat!(env!("OUT_DIR"), "/assets.rs"));

pub async fn serve(method: Method, uri: Uri, request: HeaderMap) -> Response {
    let Some(asset) = find(uri.path()).filter(|_| method == Method::GET || method == Method::HEAD)
    else {
        return (StatusCode::NOT_FOUND, "there is nothing at this address").into_response();
    };
    let tag = format!("W/\"{BUILD_ID}\"");
    let headers = [
        (header::CONTENT_TYPE, content_type(asset.path)),
        // The paths stay the same from build to build, so a browser has to ask each time.
        (header::CACHE_CONTROL, "no-cache".into()),
        (header::ETAG, tag.clone()),
        (header::VARY, "accept-encoding".into()),
    ];
    let mentions = |name, word: &str| {
        request
            .get(name)
            .and_then(|it| it.to_str().ok())
            .is_some_and(|it| it.contains(word))
    };
    if mentions(header::IF_NONE_MATCH, &tag) {
        (StatusCode::NOT_MODIFIED, headers).into_response()
    } else if !asset.gzipped {
        (headers, Body::from(asset.bytes)).into_response()
    } else if mentions(header::ACCEPT_ENCODING, "gzip") {
        (
            headers,
            [(header::CONTENT_ENCODING, "gzip")],
            Body::from(asset.bytes),
        )
            .into_response()
    } else {
        let mut plain = Vec::new();
        GzDecoder::new(asset.bytes)
            .read_to_end(&mut plain)
            .expect("the build compressed it");
        (headers, Body::from(plain)).into_response()
    }
}

/// The app does its own routing, so each of its pages is index.html.
fn find(path: &str) -> Option<&'static Asset> {
    let is_page = matches!(path.split('/').nth(1), Some("" | "driver" | "control"));
    let at = |path| ASSETS.iter().find(|asset| asset.path == path);
    at(path).or_else(|| at("/index.html").filter(|_| is_page))
}

fn content_type(path: &str) -> String {
    match mime_guess::from_path(path).first_or_octet_stream() {
        kind if kind.type_() == "text" => format!("{kind}; charset=utf-8"),
        kind => kind.to_string(),
    }
}
