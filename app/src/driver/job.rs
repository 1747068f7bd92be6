//! The job card: the next move, its route, and where to wait and for whom.

use js_sys::Date;
use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;
use yardwatch_core::language::messages::job::*;
use yardwatch_core::plan::api::JobAnswer;
use yardwatch_core::plan::{Answer, Card, Errand, Hold, Reason, Service, Wait};
use yardwatch_core::protocol::Link;
use yardwatch_core::yard::{Position, Yard};

use super::cab::{Cab, with_engine};
use super::consist::{group, key};
use super::job_store::CARD;
use crate::shell::{Message, Translate, http};

pub fn view(cab: Cab) -> AnyView {
    // Why the last answer was not taken, and the move that it was about.
    let refusal = RwSignal::new(None::<(Option<u32>, String)>);
    let shown = Memo::new(move |_| {
        let (card, own) = (CARD.read(), cab.own.read());
        let card = card
            .as_ref()
            .filter(|card| card.loco == *cab.loco.read_value())?;
        let (own, is_fresh) = (
            own.as_ref().map(|own| own.position),
            cab.screen.read().link == Link::Gateway,
        );
        let errand = card.errands.first().map(|it| it.id);
        let mut lines = with_engine(|engine| lines(engine.yard(), card, own, is_fresh))??;
        lines.extend(
            refusal
                .get()
                .filter(|(about, _)| *about == errand)
                .map(|(_, why)| ("old", why)),
        );
        Some((
            lines,
            errand,
            if is_fresh { answers(card) } else { Vec::new() },
        ))
    });
    let button = move |errand, answer| {
        let press = move || {
            let path = format!(
                "/api/jobs/{}/answer",
                http::encode(cab.loco.read_value().as_str())
            );
            spawn_local(async move {
                let outcome = http::post::<()>(&path, &JobAnswer { errand, answer }).await;
                refusal.set(outcome.err().map(|error| (errand, error.to_string())));
            });
        };
        key("button", label(answer).get().into(), press)
    };
    // The buttons are drawn apart from the lines, which change with every few metres run.
    let offered = Memo::new(move |_| {
        shown
            .read()
            .as_ref()
            .map(|(_, errand, answers)| (*errand, answers.clone()))
    });
    let buttons = move || {
        let (errand, answers) = offered.get()?;
        Some(group(
            "answers",
            answers
                .into_iter()
                .map(|answer| button(errand, answer))
                .collect(),
        ))
    };
    let lines = move || {
        let lines = shown.get().into_iter().flat_map(|(lines, ..)| lines);
        lines
            .map(|(class, text)| view! { <p class=class>{text}</p> })
            .collect_view()
    };
    let is_shown = Memo::new(move |_| shown.read().is_some());
    let card = move || view! { <section class="job card" aria-label=JOB.text()>{lines}{buttons}</section> };
    (move || is_shown.get().then(card)).into_any()
}

fn answers(card: &Card) -> Vec<Answer> {
    let errand = card
        .errands
        .first()
        .filter(|_| card.service != Service::Failed);
    match (card.hold, errand) {
        (Some(Hold::Declined), _) => vec![Answer::Ready],
        (Some(Hold::Stop), _) | (_, None) => Vec::new(),
        (_, Some(errand)) if card.is_cleared && errand.confirm_by_sight => {
            vec![Answer::Done, Answer::NotReady, Answer::Cannot]
        }
        _ if card.is_cleared => vec![Answer::Done, Answer::Cannot],
        _ => vec![Answer::Cannot],
    }
}

fn label(answer: Answer) -> Message {
    match answer {
        Answer::Done => DONE,
        Answer::NotReady => NOT_READY,
        Answer::Cannot => CANNOT,
        Answer::Ready => READY,
    }
}

/// Each with its class.
fn lines(
    yard: &Yard,
    card: &Card,
    own: Option<Position>,
    is_fresh: bool,
) -> Option<Vec<(&'static str, String)>> {
    let notice = match (card.hold, card.service) {
        (Some(Hold::Declined), _) => Some(DECLINED),
        (_, Service::Failed) => Some(FAILED),
        (Some(Hold::Stop), _) => Some(STOP),
        (_, Service::Withdrawn) => Some(WITHDRAWN),
        _ => None,
    };
    let mut lines = Vec::from_iter(notice.map(|it| ("notice", it.get().to_owned())));
    let old = (!is_fresh).then(|| ("old", OLD.get().into()));
    // A withdrawn locomotive may still be asked to end its move, or to get out of the way.
    let has_moves = notice.is_none()
        || (card.service == Service::Withdrawn && card.hold.is_none_or(|it| it == Hold::Release));
    let Some((errand, later)) = card.errands.split_first().filter(|_| has_moves) else {
        lines.extend(old);
        return notice.map(|_| lines);
    };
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
    lines.push(("what", what(errand)));
    if errand.keeps > 0 {
        let cars = cars(errand);
        let (kept, left) = cars.split_at(errand.keeps.min(cars.len()));
        let message = if left.is_empty() {
            KEEP_ALL.get().into()
        } else {
            KEEP.with(&[("left", &left.join(", ")), ("kept", &kept.join(", "))])
        };
        lines.push(("cars", message));
    }
    if errand.confirm_by_sight {
        lines.push(("notice", BY_SIGHT.with(&[("from", &errand.from)])));
    }
    lines.push(match &card.wait {
        _ if card.hold == Some(Hold::Release) => {
            ("notice", NOT_RELEASED.with(&[("from", &errand.from)]))
        }
        Some(wait) => ("wait", waiting(yard, errand, wait, own)),
        None => ("go", GO.with(&[("to", &errand.to)])),
    });
    lines.extend(old);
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

/// From the locomotive outward.
fn cars(errand: &Errand) -> Vec<&str> {
    errand
        .others
        .iter()
        .chain(&errand.torpedo)
        .map(String::as_str)
        .collect()
}

fn what(errand: &Errand) -> String {
    let message = match errand.torpedo {
        None => LIGHT,
        Some(_) if errand.is_loaded => HAUL_FULL,
        Some(_) => HAUL_EMPTY,
    };
    let torpedo = cars(errand).join(", ");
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
        names.push(REVERSE.get().into());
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

fn track(yard: &Yard, zone: usize) -> String {
    let zone = yard.zones().nth(zone).map(|(zone, _)| zone);
    zone.and_then(|zone| super::track::label(yard, zone))
        .unwrap_or_default()
}

fn time(errand: &Errand) -> String {
    let date = Date::new(&(errand.departs.millis() as f64).into());
    format!("{:02}:{:02}", date.get_hours(), date.get_minutes())
}
