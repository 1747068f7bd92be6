//! MQTT messages as events and events as messages, live and in logs.

mod alert;
mod crossing;
mod decode;
mod dispatch;
mod encode;
pub mod gpsd;
mod json_fix;
mod lenient;
pub mod log;
mod mapping;
pub mod nmea;
mod osmand;
mod payload;
mod rejection;
mod source;
mod speed_unit;
#[cfg(test)]
mod tests;
pub mod time;
mod topic;
mod torpedo;

pub use self::alert::{alert_message, person_alert_message};
pub use self::crossing::{
    crossing_message, digest_message, digest_topic, read_digest, reset_message, reset_topic,
    state_topic,
};
pub use self::decode::{Decoder, MAX_PAYLOAD_BYTES, push_latest};
pub use self::dispatch::{arrival_message, plant_state_message};
pub use self::encode::encode;
pub use self::lenient::nan_as_null;
pub use self::mapping::{Fields, Mapping};
pub use self::rejection::Rejection;
pub use self::source::{check_source, source_of};
pub use self::speed_unit::SpeedUnit;
pub use self::topic::{ROOT, Topic};
pub use self::torpedo::torpedo_message;

/// What goes over MQTT.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Message {
    pub topic: String,
    pub payload: String,
    /// Whether the broker kept it from some earlier time.
    pub retained: bool,
}
