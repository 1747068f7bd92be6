//! What every request is served from.

use crate::tls::Certificates;
use crate::works::Works;

pub struct Site {
    pub works: Works,
    /// None at a demo.
    pub certificates: Option<Certificates>,
    pub origins: Vec<String>,
}
