//! Carrying the plan in force over to another version of the yard.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Dispatch;
use crate::plan::orders::Orders;
use crate::plan::unmet::Unmet;
use crate::yard::{Heading, Yard, YardMapping};

/// The present ids of zones and nodes, by those that the orders were written with.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Renames {
    zones: BTreeMap<String, String>,
    nodes: BTreeMap<String, String>,
}

impl Renames {
    /// These, followed by what `mapping` renames of the track that `written` names.
    pub fn then(&self, mapping: YardMapping, written: &Orders) -> Self {
        let YardMapping { old, new } = mapping;
        let (mut next, mut written) = (Self::default(), written.clone());
        let (zones, nodes) = track_ids(&mut written);
        for id in zones {
            let zone = old.zone_id(self.zones.get(id).unwrap_or(id)).ok();
            let same = zone.and_then(|zone| mapping.heading(Heading::forward(zone)));
            next.zones
                .extend(same.map(|way| (id.clone(), new[way.zone()].id.clone())));
        }
        for id in nodes {
            let node = old.node_id(self.nodes.get(id).unwrap_or(id)).ok();
            let same = node.and_then(|node| mapping.node(node));
            next.nodes
                .extend(same.map(|node| (id.clone(), new[node].id.clone())));
        }
        next
    }

    /// The `written` orders with the present ids.
    pub fn apply(&self, mut written: Orders) -> Orders {
        let (zones, nodes) = track_ids(&mut written);
        for (ids, renames) in [(zones, &self.zones), (nodes, &self.nodes)] {
            for id in ids {
                *id = renames.get(id).unwrap_or(id).clone();
            }
        }
        written
    }
}

/// Every id of a zone in `orders`, and every id of a node.
fn track_ids(orders: &mut Orders) -> (Vec<&mut String>, Vec<&mut String>) {
    let plants = (orders.plants.iter_mut()).map(|it| (&mut it.zone, it.mouth.as_mut()));
    let sidings = (orders.sidings.iter_mut()).map(|it| (&mut it.zone, it.mouth.as_mut()));
    let (mut zones, mouths): (Vec<_>, Vec<_>) = plants.chain(sidings).unzip();
    zones.extend(&mut orders.refuges);
    zones.extend(orders.locos.iter_mut().map(|it| &mut it.at));
    zones.extend(orders.torpedoes.iter_mut().map(|it| &mut it.at));
    (zones, mouths.into_iter().flatten().collect())
}

impl Dispatch {
    /// The same plan on another version of the yard. `orders` have that version's ids.
    ///
    /// # Errors
    /// If a place, or a move that has not ended, needs track that is gone or has changed. The plan
    /// must then end, since its moves no longer keep the trains apart.
    pub fn migrated(&self, yard: Arc<Yard>, orders: &Orders) -> Result<Self, Unmet> {
        let mapping = YardMapping {
            old: &self.site.yard,
            new: &yard,
        };
        let saved = self.save().migrated(mapping)?;
        let mut dispatch = Self::restore(yard, orders, saved)?;
        dispatch.drivers.clone_from(&self.drivers);
        dispatch.registered.clone_from(&self.registered);
        dispatch.edition = self.edition + 1;
        Ok(dispatch)
    }
}
