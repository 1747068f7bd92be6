//! Constant warning time: closing the road by where trains are, not only by what they have passed.

use super::Plan;
use crate::units::{Acceleration, Metres, Seconds, Speed};
use crate::yard::{Position, Reach, Span, Yard};

/// The least warning that road users get.
const LEAST_WARNING: Seconds = Seconds(20.0);
/// For a message to arrive and the lights to start.
const LATENCY: Seconds = Seconds(2.0);
/// Once it warns, a train that is still coming must fall back this much for the road to reopen.
const HYSTERESIS: Seconds = Seconds(10.0);
/// From the middle of the road to its edge.
const HALF_ROAD: Metres = Metres(3.0);

/// What is known of the vehicles near the crossings.
#[derive(Debug, Clone, Default)]
pub struct NearbyVehicles {
    /// Each train that may matter to some crossing.
    pub sightings: Vec<TrackedTrain>,
    /// The track under cars that stand by themselves, and that which a runaway is about to take.
    pub parked: Vec<Span>,
    /// Positions are coming in, and no train is unaccounted for.
    pub is_complete: bool,
}

/// A train, by its own reports.
#[derive(Debug, Clone)]
pub struct TrackedTrain {
    /// Its position is fresh and close. Only then may it shorten a closure.
    pub is_sure: bool,
    /// For each place where it may be, the track that it may cover.
    pub bodies: Vec<Vec<Span>>,
    /// Both ends, at each such place. None once it has fallen silent.
    pub fronts: Vec<Front>,
}

/// One end of a train, and the track that it can take.
#[derive(Debug, Clone)]
pub struct Front {
    /// From the antenna.
    pub reach: Reach,
    /// How far along `reach` this end may be already.
    pub lead: Metres,
    /// Negative while the train runs the other way.
    pub speed: Speed,
    /// The hardest that it can brake.
    pub braking: Acceleration,
    /// A driver who finds the road open within this distance is alerted.
    pub sighting_distance: Metres,
}

impl Front {
    /// How far the reach of an end at this `speed` must go beyond its lead.
    pub fn horizon(yard: &Yard, speed: Speed) -> Metres {
        let time = LEAST_WARNING + LATENCY + HYSTERESIS;
        yard.file().fleet.furthest_run(speed.max(Speed::ZERO), time) + HALF_ROAD
    }

    /// Whether it could be on the road with too little warning, were the road open now.
    fn threatens(&self, yard: &Yard, road: Position, is_warning: bool) -> bool {
        let Some((_, distance)) = self.reach.to_place(yard, road) else {
            return false;
        };
        let gap = distance - self.lead - HALF_ROAD;
        if self.speed < Speed::ZERO {
            // It has to stop and set back, which will be seen long before it gets anywhere.
            let (speed, braking) = (self.speed.abs(), self.braking);
            let time = (LEAST_WARNING - speed / braking).max(Seconds::ZERO);
            return gap <= Metres::ZERO
                || gap + speed.distance_to_stop(braking)
                    < yard.file().fleet.furthest_run(Speed::ZERO, time);
        }
        let slack = match (is_warning, self.speed > Speed::ZERO) {
            (false, _) => Seconds::ZERO,
            (true, false) => LATENCY,
            (true, true) => HYSTERESIS,
        };
        let run = yard
            .file()
            .fleet
            .furthest_run(self.speed, LEAST_WARNING + LATENCY + slack);
        gap < run.max(self.sighting_distance + self.speed * (LATENCY + slack))
    }
}

impl NearbyVehicles {
    /// Whether some vehicle is on the road, or could be with too little warning.
    pub(super) fn threatens(&self, yard: &Yard, plan: &Plan, is_warning: bool) -> bool {
        plan.roads.iter().any(|road| {
            let along = road.along();
            let crossing = yard.span(road.heading(), along - HALF_ROAD, along + HALF_ROAD);
            let mut fronts = self.sightings.iter().flat_map(|train| &train.fronts);
            touches(&self.parked, &[crossing])
                || fronts.any(|front| front.threatens(yard, *road, is_warning))
        })
    }

    /// Whether each of the `trains` that a count has in `section` is one whose position is sure.
    pub(super) fn accounts_for(&self, trains: u16, section: &[Span]) -> bool {
        let (mut sure, mut unsure) = (0, 0);
        for train in &self.sightings {
            let places = train
                .bodies
                .iter()
                .filter(|body| touches(body, section))
                .count();
            if train.is_sure && places == train.bodies.len() {
                sure += 1;
            } else if !train.is_sure && places > 0 {
                unsure += 1;
            }
        }
        sure >= trains && unsure == 0
    }

    pub(super) fn may_be_in(&self, section: &[Span]) -> bool {
        let mut bodies = self.sightings.iter().flat_map(|train| &train.bodies);
        bodies.any(|body| touches(body, section))
    }

    pub(super) fn shows_empty(&self, section: &[Span]) -> bool {
        self.is_complete
            && self.sightings.iter().all(|train| train.is_sure)
            && !self.may_be_in(section)
    }
}

fn touches(body: &[Span], section: &[Span]) -> bool {
    (body.iter()).any(|part| section.iter().any(|span| part.overlap(*span).is_some()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::Sketch;

    /// The greatest whole gap between its lead and the road's edge at which a train closes the road.
    fn closes_from(kmh: f64, sighting_distance: f64, is_warning: bool) -> Option<u32> {
        let sketch = Sketch::default().node("w", 0.0, 0.0).node("e", 900.0, 0.0);
        let yard = Yard::new(sketch.zone("A", "w", "e").into_file()).unwrap();
        let place = |offset| yard.find_place("A", Metres(offset)).unwrap();
        let speed = Speed::from_kmh(kmh);
        (0..400).rfind(|gap| {
            let front = Front {
                reach: yard.reach(place(787.0 - f64::from(*gap)), Metres::ZERO, |_| true),
                lead: Metres(10.0),
                speed,
                braking: Acceleration(0.1),
                sighting_distance: Metres(sighting_distance),
            };
            let threatens = front.threatens(&yard, place(800.0), is_warning);
            let is_in_sight = f64::from(*gap) + HALF_ROAD.0 <= Front::horizon(&yard, speed).0;
            assert!(!threatens || is_in_sight || sighting_distance > 0.0);
            threatens
        })
    }

    #[test]
    fn the_road_closes_at_the_run_of_22_seconds_at_full_power() {
        assert_eq!(closes_from(12.0, 0.0, false), Some(73));
        assert_eq!(closes_from(0.0, 0.0, false), Some(36));
    }

    #[test]
    fn it_stays_closed_for_a_little_more_and_for_much_more_while_the_train_comes_on() {
        assert_eq!(closes_from(0.0, 0.0, true), Some(42));
        assert_eq!(closes_from(12.0, 0.0, true), Some(106));
    }

    #[test]
    fn it_closes_before_the_driver_would_be_told_that_it_is_open() {
        assert_eq!(closes_from(12.0, 200.0, false), Some(206));
        assert_eq!(closes_from(12.0, 200.5, true), Some(240));
    }

    #[test]
    fn a_train_that_draws_away_counts_for_the_run_back_once_it_could_have_stopped() {
        // It stops in 4 s and 0.8 m, and runs 19.2 m in the 16 s that are left.
        assert_eq!(closes_from(-1.44, 0.0, false), Some(18));
    }
}
