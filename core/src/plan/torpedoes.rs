//! Where a plan has its torpedoes stand.

use super::site::{PlaceId, Site};
use super::situation::{Situation, Stage};
use crate::train::Load;
use crate::yard::Position;

/// A torpedo that a plan has standing in a siding or at a plant.
#[derive(Debug, Clone, PartialEq)]
pub struct PlannedTorpedo {
    /// As the orders name it.
    pub id: String,
    /// Its middle, facing inward.
    pub middle: Position,
    /// Unknown while it is being filled or emptied.
    pub load: Load,
}

/// `is_moving` tells of those that have left the place where `situation` has them.
pub(super) fn standing(
    site: &Site,
    situation: &Situation,
    is_moving: impl Fn(usize) -> bool,
) -> Vec<PlannedTorpedo> {
    let mut all: Vec<(usize, PlaceId, usize, Load)> = Vec::new();
    for (place, stock) in situation.stock.iter().enumerate() {
        let stock = stock.iter().enumerate();
        all.extend(stock.map(|(inside, torpedo)| (*torpedo, place, inside, Load::Empty)));
    }
    for load in &situation.loads {
        if let Stage::At { place, torpedo, .. } = load.stage {
            all.push((torpedo, place, 0, Load::Unknown));
        }
    }
    let standing = all.into_iter().filter(|(torpedo, ..)| !is_moving(*torpedo));
    let planned = standing.map(|(torpedo, place, inside, load)| PlannedTorpedo {
        id: site.torpedoes[torpedo].clone(),
        middle: site.car_middle(place, inside),
        load,
    });
    planned.collect()
}
