//! Who drives each locomotive.

use serde::{Deserialize, Serialize};

use crate::language::half_width;
use crate::units::Timestamp;

/// A driver's signing on or off at one locomotive.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Duty {
    /// The driver's name or number. `None` when the shift ends, or begins with no name.
    pub driver: Option<String>,
    /// By the gateway's clock, as the tablet knows it.
    pub since: Timestamp,
}

impl Duty {
    /// A longer name is cut.
    pub const MAX_NAME_CHARS: usize = 40;
    /// A tablet keeps this many for a gateway that is away, and sends no more at once.
    pub const MAX_KEPT: usize = 16;

    /// `typed` loses its control characters and spare spaces, and full-width letters and digits
    /// become plain ones, so that one driver is one name in the reports.
    pub fn new(typed: &str, since: Timestamp) -> Self {
        let plain = typed
            .chars()
            .map(half_width)
            .filter(|it| it.is_whitespace() || !it.is_control());
        let plain: String = plain.collect();
        let words: Vec<&str> = plain.split_whitespace().collect();
        let name: String = words.join(" ").chars().take(Self::MAX_NAME_CHARS).collect();
        let driver = (!name.is_empty()).then(|| name.trim_end().into());
        Self { driver, since }
    }
}
