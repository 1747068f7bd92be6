//! What every page shares: routes, words, day and night, storage and the way to the gateway.
//!
//! The content security policy forbids `style="..."` attributes. Leptos' `style:name=value` goes
//! through the CSSOM, and is allowed.

pub mod clock;
pub mod gateways;
pub mod http;
mod icon;
mod preferences;
pub mod promise;
mod route;
pub mod socket;
pub mod speaker;
pub mod store;
mod words;

pub use self::icon::{Icon, icon};
pub use self::preferences::{follow_preferences, preference_buttons};
pub use self::route::Route;
pub use self::words::{Message, Translate, explain, language, set_known_reasons};
