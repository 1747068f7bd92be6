//! What a candidate remembers of the way that it came.

use super::*;
use crate::units::Speed;
use crate::yard::{Sketch, SwitchReport};

/// WEST and BRANCH join at `a`. From there SHORT runs east for 10 m, and EAST carries it on.
struct Junction {
    yard: Yard,
    switches: Switches,
}

impl Junction {
    fn new() -> Self {
        let nodes = Sketch::default()
            .node("w", 0.0, 0.0)
            .node("n", 0.0, 10.0)
            .junction("a", 100.0, 0.0, 35.0)
            .node("m", 110.0, 0.0)
            .node("e", 400.0, 0.0);
        let legs = nodes.zone("WEST", "w", "a").zone("BRANCH", "n", "a");
        let file = legs.zone("SHORT", "a", "m").zone("EAST", "m", "e");
        Self {
            yard: Yard::new(file.into_file()).unwrap(),
            switches: Switches::default(),
        }
    }

    /// For a train that stretches `least` to `most` behind its antenna, and `ahead` before it.
    fn around(&self, [least, most]: [f64; 2], ahead: f64) -> Surroundings<'_> {
        let extent = |least, most| Extent {
            least: Metres(least),
            most: Metres(most),
        };
        Surroundings {
            yard: &self.yard,
            switches: &self.switches,
            extents: Ends::from_fn(|end| match end {
                End::A => extent(ahead, ahead),
                End::B => extent(least, most),
            }),
        }
    }

    /// One with an error of 3 m, that has come by `zone` and is 20 m past `a`.
    fn past_a(&self, zone: &str) -> Candidate {
        let length = self.yard[self.yard.zone_id(zone).unwrap()].length;
        let offset = if zone == "SHORT" {
            Metres::ZERO
        } else {
            length
        };
        let position = self.yard.find_position(zone, offset, "a").unwrap();
        let mut candidate = Candidate::new(position, Filter::at_fix(0.0, 1.0, 0.0), 1.0);
        candidate.advance(&self.around([0.0; 2], 0.0), Metres(20.0), &mut Vec::new());
        candidate
    }

    /// How many of the two legs its tail may lie on, and how many it may set back onto.
    fn legs_behind(&self, candidate: &Candidate) -> [usize; 2] {
        let Self { yard, switches } = self;
        let lie = candidate.lie(yard, Some(switches), End::B, Metres(50.0));
        let reach = candidate.reach(yard, switches, End::B, Metres(50.0));
        [lie, reach].map(|reach| {
            let zones = reach.legs.iter().map(|leg| &*yard[leg.heading.zone()].id);
            zones.filter(|id| ["WEST", "BRANCH"].contains(id)).count()
        })
    }
}

#[test]
fn a_trail_binds_while_the_tail_surely_covers_the_switch_and_lasts_while_it_may() {
    let junction = Junction::new();
    for (behind, expected) in [
        ([24.0, 24.0], [1, 1]),
        ([22.0, 22.0], [1, 2]),
        ([7.0, 18.0], [1, 2]),
        ([7.0, 16.0], [2, 2]),
    ] {
        let mut candidate = junction.past_a("WEST");
        candidate.trim_trails(&junction.around(behind, 7.0));
        assert_eq!(junction.legs_behind(&candidate), expected, "{behind:?}");
    }
}

#[test]
fn setting_back_along_a_trail_keeps_the_rest_of_it() {
    let (junction, mut others) = (Junction::new(), Vec::new());
    let mut candidate = junction.past_a("WEST");
    candidate.advance(&junction.around([60.0; 2], 7.0), Metres(-15.0), &mut others);
    assert_eq!(junction.legs_behind(&candidate), [1, 1]);
    assert_eq!(others, []);
}

#[test]
fn a_switch_that_moves_behind_the_shortest_tail_ends_the_trail_there() {
    let junction = Junction::new();
    let switch = junction.yard.node_id("a").unwrap();
    for (least, expected) in [(19.0, [2, 2]), (21.0, [1, 1])] {
        let mut candidate = junction.past_a("WEST");
        let around = junction.around([least, 60.0], 7.0);
        candidate.switch_moved(&around, switch, &mut Vec::new());
        assert_eq!(junction.legs_behind(&candidate), expected, "{least}");
    }
}

#[test]
fn one_that_moves_under_the_train_opens_the_other_leg_if_the_report_may_be_that_late() {
    let junction = Junction::new();
    let switch = junction.yard.node_id("a").unwrap();
    let top_speed = Speed::from_kmh(junction.yard.file().fleet.top_speed_kmh);
    let unreported = (top_speed * SwitchReport::MAX_AGE).0;
    for (beyond, expected) in [(2.0, 1), (4.0, 0)] {
        let around = junction.around([60.0; 2], unreported - 20.0 + beyond);
        let mut others = Vec::new();
        let mut candidate = junction.past_a("SHORT");
        candidate.switch_moved(&around, switch, &mut others);
        assert_eq!(others.len(), expected, "{beyond}");
    }
}

#[test]
fn twins_keep_the_history_that_they_share_and_an_unlikely_one_has_no_say() {
    let junction = Junction::new();
    for (came_by, chance, expected) in [
        ("WEST", 1.0, [1, 1]),
        ("BRANCH", 1.0, [2, 2]),
        ("BRANCH", 1e-4, [1, 1]),
    ] {
        let mut twins = vec![junction.past_a("WEST"), junction.past_a(came_by)];
        twins[1].weight.scale(chance);
        weigh(&mut twins, Risks::of(&junction.yard));
        assert_eq!(twins.len(), 1);
        assert_eq!(junction.legs_behind(&twins[0]), expected, "{came_by}");
    }
}
