//! What is to be planned, and an answer to it.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::jobs::Promises;
use super::orders::{Orders, Unmet};
use super::router::Move;
use super::schedule::Choice;
use super::site::Site;
use super::situation::Situation;
use super::torpedoes::{PlannedTorpedo, standing};
use super::track::{Atlas, Reservations, Resource};
use crate::train::LocoId;
use crate::units::Seconds;
use crate::yard::{Position, Yard, ZoneId};

/// Checked orders on a yard, ready to be solved.
#[derive(Debug)]
pub struct Problem {
    pub(super) atlas: Arc<Atlas>,
    pub(super) situation: Situation,
    /// What running trains hold.
    pub(super) reservations: Reservations,
    /// The plan before this one, from which it strays no further than is worth while.
    pub(super) earlier: Option<Schedule>,
    pub(super) promises: Promises,
}

/// Which charge each load fills, and which plants treat it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Schedule {
    pub(super) choices: Vec<Choice>,
    /// What each transfer was expected to wait for a locomotive and for track.
    pub allowance: Seconds,
    /// Its weighted hot-metal time and late taps with that allowance, in seconds.
    pub cost: f64,
}

impl Schedule {
    pub(super) fn fits(&self, site: &Site, situation: &Situation) -> bool {
        self.choices.iter().all(|it| {
            let last_place = Some(it.converter).max(it.bay).max(it.deslagger);
            it.load < situation.loads.len() && last_place < Some(site.places.len())
        })
    }
}

/// A schedule with a locomotive, a route and a time for each move.
#[derive(Debug, Clone)]
pub struct Solution {
    /// The charges and plants that its moves serve.
    pub schedule: Schedule,
    pub(super) moves: Vec<Move>,
}

impl Problem {
    /// Checks the orders against the yard, and says which entry cannot be met.
    pub fn new(yard: Arc<Yard>, orders: &Orders) -> Result<Self, Unmet> {
        Self::avoiding(yard, orders, &BTreeSet::new())
    }

    /// As [`Self::new`], with no route entering a `closed` zone.
    pub fn avoiding(
        yard: Arc<Yard>,
        orders: &Orders,
        closed: &BTreeSet<ZoneId>,
    ) -> Result<Self, Unmet> {
        let site = Site::new(yard, orders)?;
        Ok(Self {
            situation: Situation {
                closed: closed.clone(),
                ..Situation::at_start(&site, orders)?
            },
            reservations: Reservations::new(Resource::count(&site.yard)),
            atlas: Atlas::new(Arc::new(site), closed, &BTreeSet::new()).into(),
            earlier: None,
            promises: Promises::new(),
        })
    }

    /// Where each torpedo starts.
    pub fn torpedoes(&self) -> Vec<PlannedTorpedo> {
        standing(&self.atlas.site, &self.situation, |_| false)
    }

    /// Where each locomotive starts, facing away from the way out.
    pub fn starts(&self) -> impl Iterator<Item = (&LocoId, Position)> {
        let (site, locos) = (&self.atlas.site, &self.situation.locos);
        site.locos
            .iter()
            .zip(locos.iter().map(|loco| site.position(loco.stand)))
    }
}
