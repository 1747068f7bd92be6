//! The words for people, work sites and dangers.

use yardwatch_core::engine::{Action, WorkSite};
use yardwatch_core::language::messages::people::*;
use yardwatch_core::locate::Work;
use yardwatch_core::protocol::Alarm;
use yardwatch_core::units::Metres;

use crate::control::ui::text;
use crate::shell::{Message, Translate};

/// The alarms that somebody must act on at once, and those that can wait their turn.
const URGENT: [&str; 6] = [
    "person/",
    "call/",
    "rolling/",
    "runaway/",
    "detector/",
    "derailment/",
];
const OTHER: [&str; 4] = ["site/", "foul/", "switch/", "consist/"];

/// Whether it is about the yard, and not a fault of the gateway.
pub fn is_about_the_ground(alarm: &Alarm) -> bool {
    URGENT.iter().any(|it| alarm.subject.starts_with(it)) || can_wait(alarm)
}

pub fn can_wait(alarm: &Alarm) -> bool {
    OTHER.iter().any(|it| alarm.subject.starts_with(it))
}

pub fn work(work: &Work) -> String {
    let words = match work {
        Work::Alone => return ALONE.get().into(),
        Work::OffDuty => return OFF_DUTY.get().into(),
        Work::Beside(_) => BESIDE,
        Work::Riding(_) => RIDING,
        Work::Between(_) => BETWEEN,
    };
    words.with(&[("loco", &work.loco().map_or("", |it| it.as_str()))])
}

/// Such as "Main line (M-3), 120 m".
pub fn limits(site: &WorkSite) -> String {
    let length = site
        .limits
        .iter()
        .fold(Metres::ZERO, |sum, it| sum + (it.to_m - it.from_m).abs());
    let mut ends = Vec::from_iter(
        site.limits
            .last()
            .into_iter()
            .chain(site.limits.first())
            .map(|it| super::track(&it.zone)),
    );
    ends.dedup();
    format!("{}, {}", ends.join(" – "), text::metres(length))
}

/// The label of an order's button, and what it is about.
pub fn request(action: &Action) -> (Message, String) {
    match action {
        Action::Declare {
            person,
            declaration,
        } => {
            let call = declaration
                .called
                .map(|it| format!(" · {} {}", super::EMERGENCY_STOP.get(), text::clock(it)));
            (
                SAYS,
                format!(
                    "{person} · {}{}",
                    work(&declaration.work),
                    call.unwrap_or_default()
                ),
            )
        }
        Action::SetCrew { person, loco } => (
            SET_CREW,
            format!(
                "{person} · {}",
                work(&loco.clone().map_or(Work::Alone, Work::Beside))
            ),
        ),
        Action::SignOffPerson { person } => (SIGN_OFF, person.to_string()),
        Action::RequestSite { site } => (
            REQUEST,
            format!("{} · {} · {}", site.holder, limits(site), site.reason),
        ),
        Action::GrantSite { site } => (GRANT, site.clone()),
        Action::HandBackSite { site, .. } => (END_SITE, site.clone()),
        Action::ClearDanger { danger } => (CLEAR, danger.clone()),
        _ => (SAYS, String::new()),
    }
}

/// What was done, for a confirmation or the history.
pub fn done(action: &Action) -> String {
    let (label, target) = request(action);
    format!("{}: {target}", label.get())
}
