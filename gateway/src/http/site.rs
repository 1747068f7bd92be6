//! What every request is served from.

use std::path::PathBuf;
use std::sync::Arc;

use axum::extract::FromRef;

use crate::journal::Journal;
use crate::tls::Certificates;
use crate::works::Works;

pub struct Site {
    pub works: Works,
    /// None at a demo.
    pub certificates: Option<Certificates>,
    pub origins: Vec<String>,
    pub data: PathBuf,
}

impl FromRef<Arc<Site>> for Works {
    fn from_ref(site: &Arc<Site>) -> Self {
        site.works.clone()
    }
}

impl FromRef<Arc<Site>> for Journal {
    fn from_ref(site: &Arc<Site>) -> Self {
        site.works.journal.clone()
    }
}
