//! Gateways that stand in for each other.

use serde::{Deserialize, Serialize};

/// The answer to `GET /api/cluster`. A gateway that runs alone lists none.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Cluster {
    /// Each that has been heard since this one started, and this one first.
    pub gateways: Vec<GatewayHealth>,
    /// As `?ticket=`, it stands for the caller's cookies at any of them.
    pub ticket: String,
}

/// One gateway of a cluster.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct GatewayHealth {
    /// Where browsers reach it, such as `https://10.0.0.2:8443`.
    pub address: String,
    /// Its version of yardwatch.
    pub release: String,
    /// If not, the rest is as it was last heard.
    pub is_heard: bool,
    /// It dispatches, and commands the crossings.
    pub is_leader: bool,
    /// It can read and write the log of orders.
    pub has_quorum: bool,
    /// It hears the devices.
    pub has_broker: bool,
    /// The subjects of its alarms.
    pub alarms: Vec<String>,
}
