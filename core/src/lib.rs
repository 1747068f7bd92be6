//! Every decision that yardwatch makes, with no I/O, clock, thread or async, so that the gateway
//! and the tablets run the very same code.
//!
//! # Glossary
//!
//! | Word | Meaning |
//! |---|---|
//! | yard | All the track, as zones joined at nodes |
//! | zone | A piece of plain track between two nodes |
//! | node | A place where zones meet or end. It lists the pairs of zones that a train can pass between |
//! | switch | A node where a train has a choice |
//! | heading | A zone, run toward one of its two nodes |
//! | clearance | How far from a node its legs lie too close for two trains to pass |
//! | locomotive | The only vehicle that reports where it is |
//! | consist | The cars coupled to a locomotive |
//! | torpedo | A car that carries molten iron |
//! | placeholder | The name of a car whose number is not known |
//! | train | A locomotive with its consist |
//! | fix | One GNSS position |
//! | candidate | One of the places where a locomotive may be |
//! | margin | The track that would be left if a train braked now |
//! | conflict | A danger found at one instant |
//! | alert | A conflict as a driver is told of it: an advisory or a warning |
//!
//! Imports point one way:
//!
//! ```text
//! units ← yard ← train ← locate ← conflict ← alert ← engine ← protocol, terminal, report, sim
//!                   ↑       ↖ survey                   │
//!                   ↑       ↖ register ←───────────────┤
//!                   └ stop, crossing, plan ←───────────┘
//! ```

#![warn(missing_docs)]

pub mod alert;
mod collect;
pub mod conflict;
pub mod crossing;
pub mod engine;
pub mod language;
pub mod locate;
pub mod plan;
pub mod protocol;
pub mod register;
pub mod report;
pub mod sim;
pub mod stop;
pub mod survey;
pub mod terminal;
pub mod train;
pub mod units;
pub mod yard;
