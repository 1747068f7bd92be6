//! Everything between the core and the world: commands, files, MQTT, HTTP and the journal.

pub mod access;
pub mod commands;
pub mod crossings;
pub mod files;
pub mod http;
pub mod hub;
pub mod journal;
pub mod messages;
pub mod mqtt;
pub mod planning;
mod rate;
pub mod server;
mod simulation;
mod stopping;
pub mod tls;
