//! The baseline from the literature: the head-on and converging rules, with each locomotive taken
//! to be exactly where its last fix is nearest to the track. It is given each train's true length,
//! mode and rail for nothing.

use std::collections::BTreeMap;

use super::drive::Watcher;
use crate::conflict::{Kind, Restrictions, SceneTrain, TrackState, Traffic};
use crate::engine::Event;
use crate::locate::Fix;
use crate::sim::{REACTION, Report, Train, World};
use crate::train::LocoId;
use crate::units::Metres;
use crate::yard::{Level, Switches, Vector, course_to_vector};

#[derive(Default)]
pub(super) struct Published {
    traffic: Traffic,
    /// The way that each last ran.
    courses: BTreeMap<LocoId, Vector>,
}

impl Published {
    fn place(&mut self, world: &World, train: &Train, fix: &Fix) -> Option<()> {
        let (yard, makeup) = (world.yard(), train.makeup());
        let course = self.courses.entry(train.id().clone()).or_default();
        *course = fix.course_deg.map_or(*course, course_to_vector);
        let mut position = yard
            .nearest_track(yard.projection().to_point(fix.place))?
            .position;
        if yard.pose(position)?.direction.dot(*course) < 0.0 {
            position = yard.turned(position);
        }
        let speed = fix.speed?;
        let train = SceneTrain {
            loco: train.id().clone(),
            zone: yard[position.zone()].id.clone(),
            offset_m: yard.offset(position),
            toward: yard[yard.toward(position.heading())].id.clone(),
            // The published rules give a standing train a direction too.
            speed_kmh: speed.kmh().max(f64::MIN_POSITIVE),
            ahead_m: makeup.extent(train.is_pushing()),
            behind_m: Metres::ZERO,
            braking_m: makeup.brakes.distance(speed, REACTION, world.rail(), 0.0)?,
        };
        self.traffic.place(yard, train.presence(yard, position));
        Some(())
    }
}

impl Watcher for Published {
    fn watch(&mut self, world: &mut World, reports: Vec<Report>) {
        for report in reports {
            let Event::Fix { loco, fix, .. } = &report.event else {
                continue;
            };
            let train = world.trains().iter().find(|train| train.id() == loco);
            if train
                .and_then(|train| self.place(world, train, fix))
                .is_none()
            {
                continue;
            }
            let track_state = TrackState {
                yard: world.yard(),
                switches: &Switches::default(),
                restrictions: &Restrictions::default(),
            };
            let mut found = Vec::new();
            self.traffic.judge_all(&track_state, &mut found);
            found.retain(|conflict| matches!(conflict.kind, Kind::HeadOn | Kind::Converging));
            for conflict in found.iter().filter(|found| found.level == Level::Warning) {
                if let Some(train) = world.train_mut(&conflict.loco) {
                    train.warn(report.arrives);
                }
            }
        }
    }
}
