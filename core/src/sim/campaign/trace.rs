//! One encounter in full, for finding out what went wrong.

use std::fmt::Debug;

use super::drive::{Watcher, gap};
use super::radius::Rangefinder;
use super::truth::Truth;
use super::yardwatch::Yardwatch;
use super::{EPOCH, Encounter};
use crate::alert::AlertChange;
use crate::engine::Engine;
use crate::sim::{Report, Train, World};
use crate::units::{Seconds, Timestamp};
use crate::yard::Yard;

/// One encounter in full, for finding out what went wrong.
#[derive(Debug, Clone, Default)]
pub struct Trace {
    /// Everything that the engine was told.
    pub reports: Vec<Report>,
    /// The truth beside the engine's belief for every second, and each alert, as lines of text.
    pub story: Vec<String>,
}

struct Tracer {
    yardwatch: Yardwatch,
    trace: Trace,
    tells_at: Timestamp,
}

impl Trace {
    /// Drives `encounter` with warnings, and records each second.
    pub fn of(encounter: &Encounter) -> Self {
        let mut drive = encounter.drive();
        let truth = Truth::of(encounter, &mut Rangefinder::default());
        let mut story = vec![format!(
            "{:?} on {:?} rail, {}: {}",
            encounter.situation,
            drive.world.rail(),
            encounter.conditions,
            truth.class.description()
        )];
        let faults = drive.world.faults();
        story.extend(faults.map(|(loco, spell)| format!("Fault of {loco}: {spell}")));
        let start = if encounter.starts_known {
            "known"
        } else {
            "cold"
        };
        story.push(format!("The start is {start}"));
        let last_chance = truth.last_chance.map(|time| (time - EPOCH).0);
        story.extend(last_chance.map(|time| format!("A warning is in time until {time:.0} s")));
        let mut tracer = Tracer {
            yardwatch: Yardwatch::new(drive.world.yard().clone()),
            trace: Self {
                story,
                ..Self::default()
            },
            tells_at: EPOCH,
        };
        while !drive.is_over() {
            drive.step(&mut tracer);
        }
        let ending = match drive.contact {
            Some(contact) => format!("{}  CONTACT", clock(contact.time)),
            None => "No contact".into(),
        };
        tracer.trace.story.push(ending);
        tracer.trace
    }
}

impl Watcher for Tracer {
    fn watch(&mut self, world: &mut World, reports: Vec<Report>) {
        self.trace.reports.extend(reports.iter().cloned());
        let changes = self.yardwatch.judge(world, reports);
        let alerts = changes
            .iter()
            .map(|change| tell_alert(world.yard(), change));
        self.trace.story.extend(alerts);
        if world.now() >= self.tells_at || !changes.is_empty() {
            self.tells_at = world.now() + Seconds(1.0);
            let width = gap(world).map(|gap| gap.width.0).unwrap_or_default();
            for train in world.trains() {
                let (time, truth) = (clock(world.now()), tell_truth(world, train));
                let belief =
                    tell_belief(self.yardwatch.in_process.engine(), train).unwrap_or_default();
                let line = format!("{time}  gap {width:5.1} m  {truth} | {belief}");
                self.trace.story.push(line);
            }
        }
    }
}

fn clock(time: Timestamp) -> String {
    format!("{:5.1} s", (time - EPOCH).0)
}

fn tell_alert(yard: &Yard, change: &AlertChange) -> String {
    let (time, loco, level) = (clock(change.time), &change.loco, change.level.as_str());
    let margin = change.conflict.margin();
    let margin = margin.map(|margin| format!(", margin {:.1} m", margin.0));
    let (kind, margin) = (change.kind, margin.unwrap_or_default());
    let node = change
        .conflict
        .node
        .map(|node| format!(", at {}", yard[node].id));
    let node = node.unwrap_or_default();
    let stretch = change.conflict.stretch.iter();
    let zones: String = stretch
        .map(|span| format!(" {}", yard[span.zone].id))
        .collect();
    let advice = if change.conflict.is_from_behind {
        ", keep moving"
    } else {
        ""
    };
    let unlikely = if change.conflict.is_unlikely {
        ", unlikely"
    } else {
        ""
    };
    let causes = listed("causes", change.conflict.causes.iter());
    format!(
        "{time}  ALERT {loco}: {kind:?} {level}{advice}{unlikely}{margin}{node}{causes};{zones}"
    )
}

/// Nothing if there are no `items`.
fn listed(title: &str, items: impl IntoIterator<Item = impl Debug>) -> String {
    let names: Vec<_> = items.into_iter().map(|item| format!("{item:?}")).collect();
    if names.is_empty() {
        String::new()
    } else {
        format!(", {title}: {}", names.join(" "))
    }
}

fn tell_truth(world: &World, train: &Train) -> String {
    let (yard, position) = (world.yard(), train.position(world.yard()));
    let mode = if train.is_pushing() { "pushes" } else { "tows" };
    format!(
        "{} {mode} {} at {:4.1} km/h on {} {:.1} m",
        train.id(),
        train.consist().cars,
        train.speed().kmh(),
        yard[position.zone()].id,
        yard.offset(position).0
    )
}

fn tell_belief(engine: &Engine, train: &Train) -> Option<String> {
    let (yard, known) = (engine.yard(), engine.train(train.id())?);
    let faulty = listed("faulty", known.faulty_inputs(&yard.file().fleet));
    if known.locator().candidates().is_empty() {
        return Some(format!("on no track{faulty}"));
    }
    let places = known.locator().candidates().iter().map(|candidate| {
        let position = candidate.position();
        let (zone, offset) = (&yard[position.zone()].id, yard.offset(position).0);
        let (error, chance) = (candidate.error().0, candidate.chance());
        format!("{zone} {offset:.1}±{error:.1} ({chance:.0e})")
    });
    let cars = match known.locator().leading().zip(known.cars_end()) {
        Some((leading, cars)) if leading == cars => "pushes",
        Some(_) => "tows",
        None => "is",
    };
    Some(format!(
        "{cars} at {:4.1} km/h, {:.0} s old, on {}{faulty}",
        known.locator().speed().kmh(),
        known.age(engine.now()).0,
        places.collect::<Vec<_>>().join(" or ")
    ))
}
