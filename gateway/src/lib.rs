//! Everything between the core and the world: commands, files, MQTT, HTTP and the journal.

pub mod commands;
pub mod files;
pub mod messages;
