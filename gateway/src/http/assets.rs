//! The app, from inside the binary.

use std::borrow::Cow;
use std::io::Read;

use axum::body::Body;
use axum::http::{HeaderMap, Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use flate2::read::GzDecoder;

use super::error::NOTHING_HERE;

struct Asset {
    path: &'static str,
    /// Gzipped if there is a `brotli`, and otherwise as it is.
    bytes: &'static [u8],
    /// A quarter smaller, but browsers offer to take it only over HTTPS.
    brotli: Option<&'static [u8]>,
}

include!(concat!(env!("OUT_DIR"), "/assets.rs"));

pub async fn serve(method: Method, uri: Uri, request: HeaderMap) -> Response {
    let Some(asset) = find(uri.path()).filter(|_| method == Method::GET || method == Method::HEAD)
    else {
        return (StatusCode::NOT_FOUND, NOTHING_HERE).into_response();
    };
    let tag = format!("W/\"{BUILD_ID}\"");
    let headers = [
        (header::CONTENT_TYPE, content_type(asset.path)),
        // The paths stay the same from build to build, so a browser has to ask each time.
        (header::CACHE_CONTROL, "no-cache".into()),
        (header::ETAG, tag.clone()),
        (header::VARY, "accept-encoding".into()),
    ];
    let asked = |name| {
        let value = request.get(name).and_then(|it| it.to_str().ok());
        value.unwrap_or_default()
    };
    if asked(header::IF_NONE_MATCH).contains(&tag) {
        return (StatusCode::NOT_MODIFIED, headers).into_response();
    }
    let (encoding, bytes) = asset.encoded(asked(header::ACCEPT_ENCODING));
    let encoding = encoding.map(|name| [(header::CONTENT_ENCODING, name)]);
    (headers, encoding, Body::from(bytes)).into_response()
}

impl Asset {
    /// The smallest form that `accept_encoding` allows, and the name of its encoding.
    fn encoded(&self, accept_encoding: &str) -> (Option<&'static str>, Cow<'static, [u8]>) {
        let accepts = |wanted: &str| {
            accept_encoding.split(',').any(|offer| {
                let (name, weight) = offer.split_once(';').unwrap_or((offer, ""));
                let weight = weight.trim().trim_start_matches("q=").parse::<f32>();
                name.trim().eq_ignore_ascii_case(wanted) && weight != Ok(0.0)
            })
        };
        match self.brotli {
            None => (None, self.bytes.into()),
            Some(brotli) if accepts("br") => (Some("br"), brotli.into()),
            Some(_) if accepts("gzip") => (Some("gzip"), self.bytes.into()),
            Some(_) => {
                let mut plain = Vec::new();
                GzDecoder::new(self.bytes)
                    .read_to_end(&mut plain)
                    .expect("the build compressed it");
                (None, plain.into())
            }
        }
    }
}

/// The app does its own routing, so each of its modules has just one page.
fn find(path: &str) -> Option<&'static Asset> {
    let at = |path| ASSETS.iter().find(|asset| asset.path == path);
    at(path).or_else(|| match path.split('/').nth(1)? {
        "" | "driver" | "person" => at("/index.html"),
        "control" => at("/control.html"),
        _ => None,
    })
}

fn content_type(path: &str) -> String {
    match mime_guess::from_path(path).first_or_octet_stream() {
        kind if kind.type_() == "text" => format!("{kind}; charset=utf-8"),
        kind => kind.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use flate2::{Compression, read::GzEncoder};

    use super::*;

    #[test]
    fn a_browser_gets_the_smallest_form_that_it_accepts() {
        let mut gzipped = Vec::new();
        GzEncoder::new(&b"plain"[..], Compression::fast())
            .read_to_end(&mut gzipped)
            .unwrap();
        let asset = Asset {
            path: "/file",
            bytes: gzipped.leak(),
            brotli: Some(b"brotli"),
        };
        for (accepted, encoding, bytes) in [
            ("gzip, deflate, br, zstd", Some("br"), &b"brotli"[..]),
            ("gzip, deflate", Some("gzip"), asset.bytes),
            ("br;q=0, GZIP; q=0.5", Some("gzip"), asset.bytes),
            ("identity", None, b"plain"),
            ("", None, b"plain"),
        ] {
            assert_eq!(asset.encoded(accepted), (encoding, bytes.into()));
        }
    }
}
