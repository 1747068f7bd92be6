//! The job card: the next move, its route, and where to wait and for whom.

use js_sys::Date;
use leptos::prelude::*;
use yardwatch_core::language::messages::job::*;
use yardwatch_core::plan::{Card, Errand, Reason, Wait};
use yardwatch_core::protocol::Link;
use yardwatch_core::yard::{Position, Yard};

use super::cab::{Cab, with_engine};
use super::job_store::CARD;
use crate::shell::Translate;

pub fn view(cab: Cab) -> AnyView {
    let lines = Memo::new(move |_| {
        let (card, own) = (CARD.read(), cab.own.read());
        let card = card
            .as_ref()
            .filter(|card| card.loco == *cab.loco.read_value())?;
        let (own, is_fresh) = (
            own.as_ref().map(|own| own.position),
            cab.screen.read().link == Link::Gateway,
        );
        with_engine(|engine| lines(engine.yard(), card, own, is_fresh))?
    });
    let draw = |lines: Vec<(&'static str, String)>| {
        let lines = lines
            .into_iter()
            .map(|(class, text)| view! { <p class=class>{text}</p> });
        view! { <section class="job card" aria-label=JOB.get()>{lines.collect_view()}</section> }
    };
    (move || lines.get().map(draw)).into_any()
}

/// Each with its class.
fn lines(
    yard: &Yard,
    card: &Card,
    own: Option<Position>,
    is_fresh: bool,
) -> Option<Vec<(&'static str, String)>> {
    let (errand, later) = card.errands.split_first()?;
    // The card may be older than the yard.
    let mut headings = errand.legs.iter().flat_map(|leg| &leg.headings);
    let is_on_yard = headings.all(|(heading, _)| yard.has_heading(*heading));
    if !is_on_yard
        || card
            .wait
            .as_ref()
            .is_some_and(|wait| !yard.holds(wait.position))
    {
        return None;
    }
    let mut lines = vec![("what", what(errand))];
    lines.push(match &card.wait {
        Some(wait) => ("wait", waiting(yard, errand, wait, own)),
        None => ("go", GO.with(&[("to", &errand.to)])),
    });
    if !is_fresh {
        lines.push(("old", OLD.get().into()));
    }
    lines.push(("route", route(yard, errand) + &after(errand)));
    for errand in later {
        let job = what(errand) + &after(errand);
        lines.push((
            "later",
            THEN.with(&[("time", &time(errand)), ("job", &job)]),
        ));
    }
    Some(lines)
}

fn what(errand: &Errand) -> String {
    let message = match errand.torpedo {
        None => LIGHT,
        Some(_) if errand.is_loaded => HAUL_FULL,
        Some(_) => HAUL_EMPTY,
    };
    let torpedo = errand.torpedo.as_deref().unwrap_or_default();
    message.with(&[
        ("torpedo", &torpedo),
        ("from", &errand.from),
        ("to", &errand.to),
    ])
}

fn waiting(yard: &Yard, errand: &Errand, wait: &Wait, own: Option<Position>) -> String {
    let leg = errand.legs.iter().find(|leg| wait.at <= leg.end);
    let left = own.and_then(|own| Some((wait.at - leg?.odometer_of(yard, own)?).0 as i32));
    let place = match left {
        _ if wait.at.0 <= 0.0 => HERE.get().into(),
        Some(..5) => HERE.get().into(),
        Some(left) => AHEAD.with(&[("n", &(left / 5 * 5))]),
        None => ON.with(&[("track", &track(yard, wait.position.zone().index()))]),
    };
    match &wait.reason {
        Reason::Time => LEAVE_AT.with(&[("time", &time(errand))]),
        Reason::Loco(loco) => FOR_LOCO.with(&[("place", &place), ("loco", loco)]),
        Reason::Closure(zone) => FOR_TRACK.with(&[("place", &place), ("zone", zone)]),
        Reason::Position => UNSEEN.with(&[("from", &errand.from)]),
        Reason::Failure => FAILED.get().into(),
    }
}

fn route(yard: &Yard, errand: &Errand) -> String {
    let mut names = Vec::new();
    for leg in &errand.legs {
        names.extend(
            leg.headings
                .iter()
                .map(|(heading, _)| track(yard, heading.zone().index())),
        );
        names.push(REVERSE.get());
    }
    names.pop();
    names.dedup();
    names[1.min(names.len())..].join(" › ")
}

fn after(errand: &Errand) -> String {
    let locos: Vec<&str> = errand.after.iter().map(|loco| loco.as_str()).collect();
    if locos.is_empty() {
        return String::new();
    }
    format!(" ({})", AFTER.with(&[("locos", &locos.join(", "))]))
}

fn track(yard: &Yard, zone: usize) -> &str {
    let zone = &yard.file().zones[zone];
    zone.name.as_ref().unwrap_or(&zone.id)
}

fn time(errand: &Errand) -> String {
    let date = Date::new(&(errand.departs.millis() as f64).into());
    format!("{:02}:{:02}", date.get_hours(), date.get_minutes())
}
