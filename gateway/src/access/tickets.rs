//! A browser sends its cookies only to the gateway that set them. A ticket stands for them at the others.
//!
//! It holds the digests of the tokens, signed with a key that the gateways share. So a page's script never
//! sees a token, and a ticket ends with the login or the enrolment that it is for.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use super::secret::new_token;
use super::store;

#[derive(Debug)]
pub struct Tickets {
    path: PathBuf,
    key: Mutex<String>,
}

/// The digest of a login's token, and that of a tablet's. Either may be empty.
pub type Passes = [String; 2];

impl Tickets {
    pub(super) fn open(data: &Path) -> Self {
        let path = data.join("tickets.json");
        let stored = store::read(&path)
            .ok()
            .filter(|key: &String| !key.is_empty());
        Self {
            path,
            key: stored.unwrap_or_else(new_token).into(),
        }
    }

    pub fn key(&self) -> MutexGuard<'_, String> {
        self.key.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_key(&self, key: String) {
        if let Err(error) = store::write(&self.path, &key) {
            tracing::warn!("tickets will not outlast a restart: {error:#}");
        }
        *self.key() = key;
    }

    pub fn issue(&self, passes: &Passes) -> String {
        let text = passes.join(".");
        format!(
            "{text}.{}",
            BASE64_URL_SAFE_NO_PAD.encode(self.signature(&text).finalize().into_bytes())
        )
    }

    pub fn read(&self, ticket: &str) -> Option<Passes> {
        let (text, signature) = ticket.rsplit_once('.')?;
        self.signature(text)
            .verify_slice(&BASE64_URL_SAFE_NO_PAD.decode(signature).ok()?)
            .ok()?;
        text.split_once('.')
            .map(|(login, tablet)| [login.into(), tablet.into()])
    }

    fn signature(&self, text: &str) -> Hmac<Sha256> {
        let mac =
            Hmac::new_from_slice(self.key().as_bytes()).expect("it takes a key of any length");
        mac.chain_update(text)
    }
}
