//! The real binary, with real brokers and sockets, on loopback or in network namespaces.

mod accounts;
mod backups;
mod cluster;
mod commands;
mod commissioning;
mod crossings;
mod damage;
mod demo;
mod devices;
mod dispatch;
mod failover;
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
mod shared_address;
mod stock_devices;
mod stopping;
mod stress;
mod support;
mod tablets;
mod tls;
mod torpedoes;
