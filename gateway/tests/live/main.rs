//! The real binary, with real brokers and sockets, all on loopback.

mod accounts;
mod commands;
mod commissioning;
mod crossings;
mod demo;
mod devices;
mod dispatch;
mod faults;
mod fuzz;
#[path = "../fuzzing/mod.rs"]
mod fuzzing;
mod journal;
mod mes;
mod openapi;
mod people;
mod planning;
mod released;
mod serving;
mod stock_devices;
mod stopping;
mod support;
mod tablets;
mod tls;
mod torpedoes;
