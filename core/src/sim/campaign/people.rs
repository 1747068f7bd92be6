//! One train and one person, scored by where both really are.

use serde::Serialize;

use super::{Campaign, Setup};
use crate::conflict::{Kind, TIME_TO_CLEAR};
use crate::sim::{
    EPOCH, Equipment, InProcessEngine, Order, Path, STEP, SeededRandom, Train, Walker, World,
};
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::{Level, Point, Vector, Yard};

/// A person this near the centre line would be hit.
const FOUL: f64 = 2.0;
/// How far from every track the person who is clear of it stands or walks.
const CLEAR: f64 = 10.0;
/// Both report for this long before the train could first matter.
const RUN_IN: Seconds = Seconds(35.0);
const LONGEST: Seconds = Seconds(300.0);

/// What the person is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Stance {
    /// They stand foul of the train's track.
    Standing,
    /// They walk along it, toward the train.
    Walking,
    /// They come from the side, and step onto it as the train gets there.
    Crossing,
    /// They stand 10 m from the nearest track, which is the train's.
    Clear,
}

impl Stance {
    /// Approaches take each in turn.
    pub const ALL: [Self; 4] = [Self::Standing, Self::Walking, Self::Crossing, Self::Clear];
}

/// A train that runs at a person and past, whatever anyone is told.
#[derive(Debug, Clone)]
pub struct Approach {
    world: World,
    stance: Stance,
    path: Path,
    /// How far along the path the person's place is at the start, and how fast that moves toward the train.
    mark: (Metres, Speed),
}

/// How one [`Approach`] went.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct ApproachOutcome {
    /// Its number in the campaign.
    pub index: u64,
    /// What the person was doing.
    pub stance: Stance,
    /// For how long their siren had sounded without a break when the train reached them.
    pub warned_s: Seconds,
    /// Whether the driver's first warning left room to stop short.
    pub could_stop: bool,
    /// Whether either of them had a siren about the other at any time.
    pub had_siren: bool,
}

impl ApproachOutcome {
    /// Whether a person in the train's way had less than [`TIME_TO_CLEAR`].
    pub fn is_late(&self) -> bool {
        self.stance != Stance::Clear && self.warned_s < TIME_TO_CLEAR
    }
}

impl Campaign {
    /// `None` if the yard has no room for it.
    pub fn approach(&self, index: u64, setup: &Setup) -> Option<Approach> {
        let stance = Stance::ALL[index as usize % Stance::ALL.len()];
        let yard = self
            .yards
            .get(index as usize / Stance::ALL.len() % self.yards.len().max(1))?;
        let mut chance = SeededRandom::stream(self.seed, index);
        (0..200).find_map(|_| {
            Approach::stage(
                World::new(yard.clone(), EPOCH, chance.seed()),
                stance,
                setup,
                &mut chance,
            )
        })
    }
}

impl Approach {
    fn stage(
        world: World,
        stance: Stance,
        setup: &Setup,
        chance: &mut SeededRandom,
    ) -> Option<Self> {
        let mut world = world.with_receivers(&setup.receivers);
        let yard = world.yard().clone();
        let (consist, speed) = (
            chance.consist(&yard),
            Speed::from_kmh(chance.between(3.0, 10.0)),
        );
        let fleet = &yard.file().fleet;
        let length = fleet.loco_length_m + fleet.car_length_m * f64::from(consist.cars);
        // Far enough for a loaded train's stop, and for the person's walk toward it.
        let gap =
            speed * RUN_IN + Metres(60.0) + Metres(70.0) * f64::from(stance == Stance::Walking);
        let (path, mark) = Path::through(
            &yard,
            chance.place(&yard)?,
            gap + length,
            length + Metres(80.0),
            chance,
        );
        let is_open = path.headings().all(|it| !yard[it.zone()].covered);
        (is_open && mark >= gap + length && path.length() >= mark + Metres(80.0)).then_some(())?;
        let speed = speed.min(path.speed_limit(&yard));
        let mut train = Train::new(
            &yard,
            "210".parse().ok()?,
            consist,
            path.clone(),
            mark - gap,
        )
        .rolling(speed);
        train.order(Order::along(
            &yard,
            &path,
            train.antenna(),
            path.length() - Metres(10.0),
            speed,
        ));
        let accuracy =
            setup
                .accuracy
                .unwrap_or(Metres(if chance.happens(0.5) { 0.3 } else { 2.5 }));
        world.add_train(train, Equipment::ordinary(accuracy));

        let beside = |along: Metres, aside: f64| {
            let pose = path.pose(&yard, along)?;
            Some(pose.point + Vector::new(pose.direction.y, -pose.direction.x) * aside)
        };
        let (aside, side) = (
            chance.between(-FOUL, FOUL),
            if chance.happens(0.5) { 1.0 } else { -1.0 },
        );
        let mut person = Walker::new(
            "ann".parse().ok()?,
            beside(mark, aside)?,
            &setup.receivers.traces,
            chance.seed(),
        );
        let mut closing = Speed::ZERO;
        match stance {
            Stance::Standing => {}
            Stance::Walking => {
                let steps = (1..=(gap.0 / 5.0) as u32)
                    .map(|step| beside(mark - Metres(5.0) * f64::from(step), aside));
                closing = person.speed();
                person = person.walking(
                    steps
                        .map(|it| Some((it?, Seconds::ZERO)))
                        .collect::<Option<_>>()?,
                );
            }
            Stance::Crossing => {
                let target = beside(mark, side * FOUL)?;
                person.point = beside(mark, side * (FOUL + (person.speed() * (gap / speed)).0))?;
                person = person.walking(vec![(target, LONGEST)]);
            }
            Stance::Clear => {
                person.point = beside(mark, side * CLEAR).filter(|it| is_clear(&yard, *it))?
            }
        }
        world.add_person(person);
        Some(Self {
            world,
            stance,
            path,
            mark: (mark, closing),
        })
    }

    /// Drives it through the engine.
    pub fn outcome(mut self, index: u64) -> ApproachOutcome {
        let yard = self.world.yard().clone();
        let mut engine = InProcessEngine::new(yard.clone());
        let (mut siren_since, mut could_stop, mut had_siren) = (None::<Timestamp>, None, false);
        loop {
            let reports = self.world.step();
            let (now, train) = (self.world.now(), &self.world.trains()[0]);
            let gap = self.gap(&yard);
            for change in engine.judge(reports, now) {
                if (change.kind, change.level) == (Kind::Person, Level::Warning) {
                    could_stop.get_or_insert(
                        gap > train.stopping_distance(train.speed(), self.world.rail()),
                    );
                    had_siren = true;
                }
            }
            for alert in engine.take_person_alerts() {
                siren_since = (alert.change.level == Level::Warning).then_some(now);
                had_siren |= siren_since.is_some();
            }
            let passed = if self.stance == Stance::Clear {
                train.makeup().length()
            } else {
                Metres::ZERO
            };
            if gap + passed <= train.speed() * STEP || now - EPOCH > LONGEST || train.is_idle() {
                return ApproachOutcome {
                    index,
                    stance: self.stance,
                    warned_s: siren_since.map_or(Seconds::ZERO, |since| now - since),
                    could_stop: could_stop == Some(true),
                    had_siren,
                };
            }
        }
    }

    /// From the leading end to the person's place, along the track.
    fn gap(&self, yard: &Yard) -> Metres {
        let (train, (mark, closing)) = (&self.world.trains()[0], self.mark);
        let position = train.position(yard);
        let stage = self
            .path
            .stages()
            .iter()
            .find(|it| it.heading == position.heading());
        let nose = stage.map_or(Metres::INFINITY, |it| it.start + position.along()) + train.nose()
            - train.antenna();
        mark - closing * (self.world.now() - EPOCH) - nose
    }
}

fn is_clear(yard: &Yard, point: Point) -> bool {
    yard.nearest_track(point)
        .is_some_and(|it| it.distance.0 >= CLEAR - 0.01)
}
