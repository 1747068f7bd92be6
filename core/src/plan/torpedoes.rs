//! Where a plan has its torpedoes stand.

use super::site::Site;
use super::situation::Situation;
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
    use super::orders::Process::{Convert, Tap};
    let mut planned = Vec::new();
    for (place, stock) in situation.stock.iter().enumerate() {
        let standing = stock.torpedoes.iter().zip(stock.gap..);
        for (torpedo, inside) in standing.filter(|(torpedo, _)| !is_moving(**torpedo)) {
            let torpedo = &situation.torpedoes[*torpedo];
            planned.push(PlannedTorpedo {
                id: torpedo.id.clone(),
                middle: site.car_middle(place, inside),
                load: match torpedo.stay.map(|stay| stay.process) {
                    Some(Tap | Convert) => Load::Unknown,
                    _ => Load::of(torpedo.load.is_some()),
                },
            });
        }
    }
    planned
}
