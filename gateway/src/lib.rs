//! Everything between the core and the world. The modules stand in layers, the lowest first, and
//! none imports one that comes after it.

// The system.
mod background;
pub mod clock;
mod disk;
mod net;
mod rate;

// Formats.
mod any_case;
mod gzip;

pub mod messages;

pub mod files;

mod reason;

pub mod config;
mod logging;

// Links, and who may use them.
pub mod access;
pub mod tls;

pub mod mqtt;

// The state of the works.
pub mod command;
mod replication;

pub mod hub;

pub mod crossings;
pub mod journal;
pub mod planning;
mod stop_monitor;
mod torpedo_monitor;
mod webhook;

mod backup;
mod worker;
pub mod works;

// The ways in.
mod cluster;
mod feeds;
mod ground_monitor;
pub mod http;

pub mod server;
mod simulation;

pub mod cli;
