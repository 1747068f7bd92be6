//! The train as a picture, and the driver's word on its cars, in gloves: nothing to type, and
//! nothing small.

use leptos::prelude::*;
use yardwatch_core::register::CarsChange;
use yardwatch_core::terminal::{CarsQuestion, PicturedCar, PicturedEnd, TrainPicture};
use yardwatch_core::train::Load;

use super::cab::{self, Cab, Form};
use super::{track, words};
use crate::shell::Translate;

/// The picture in small, which opens the editor.
pub fn button(cab: Cab) -> AnyView {
    let content = move || {
        Some(match cab.train.read().as_ref()? {
            train if train.is_known => picture(cab, train, None),
            _ => text("", words::SET_CONSIST.get().into()),
        })
    };
    view! {
        <button class="button consist" on:click=move |_| cab.form.set(Some(Form::Consist))>
            <small>{words::CONSIST.text()}</small>
            {content}
        </button>
    }
    .into_any()
}

/// The question about the cars, or else the last change with its undo.
pub fn card(cab: Cab) -> AnyView {
    let shown = Memo::new(move |_| {
        let train = cab.train.read();
        let train = train.as_ref()?;
        Some((train.question.clone(), train.undoable.clone()))
    });
    (move || {
        let (question, undoable) = shown.get()?;
        let cards = [question.map(ask), undoable.map(offer_undo)];
        Some(Vec::from_iter(cards.into_iter().flatten()))
    })
    .into_any()
}

pub fn editor(cab: Cab) -> AnyView {
    let chosen = RwSignal::new(None::<String>);
    let content = move || {
        let train = cab.train.get()?;
        let mut parts = vec![picture(cab, &train, Some(chosen))];
        parts.extend(choices(&train, chosen.read().as_deref()));
        parts.extend(train.undoable.map(offer_undo));
        let mut controls = Vec::new();
        let label = if train.is_known {
            words::DONE
        } else {
            words::CONFIRM
        };
        if !train.is_known {
            controls.push(key("button", words::CANCEL.get().into(), move || {
                cab.form.set(None)
            }));
        }
        controls.push(key("button primary", label.get().into(), move || {
            cab.form.set(None);
            if !train.is_known {
                say(CarsChange::Confirm);
            }
        }));
        parts.push(group("controls", controls));
        Some(parts)
    };
    view! { <section class="cover consist"><h2>{words::CONSIST.text()}</h2>{content}</section> }
        .into_any()
}

/// With `chosen`, each car is a button, and a car can be added at each end.
fn picture(cab: Cab, train: &TrainPicture, chosen: Option<RwSignal<Option<String>>>) -> AnyView {
    let side = |end: &PicturedEnd| {
        let mut parts = Vec::from_iter(end.cars.iter().filter_map(|car| {
            let (class, label) = (car_class(train, car), car_label(car));
            let Some(chosen) = chosen else {
                return (car.is_in_train || car.is_in_question)
                    .then(|| text(class, car.id.clone()));
            };
            let id = car.id.clone();
            let is_chosen =
                chosen_car(train, chosen.read().as_deref()).is_some_and(|it| it.1.id == id);
            Some(pressable(
                class,
                label,
                Some(is_chosen),
                Box::new(move || chosen.set(Some(id.clone()))),
            ))
        }));
        if chosen.is_some() && train.has_room {
            let label = words::ADD_CAR.get().into();
            parts.push(answer("car add", label, CarsChange::Add(end.end)));
        }
        parts
    };
    let [first, second] = &train.ends;
    let mut parts = side(first);
    parts.reverse();
    let arrow = |end: &PicturedEnd, arrow| if end.has_led { arrow } else { "" };
    let (before, after) = (arrow(first, "‹ "), arrow(second, " ›"));
    parts.push(text(
        "engine",
        format!("{before}{}{after}", cab.loco.get_value()),
    ));
    if !train.is_end_known {
        parts.insert(0, text("car doubt", "?".into()));
    }
    parts.extend(side(second));
    let row = group("formation", parts);
    if chosen.is_none() {
        return row;
    }
    let names = [first, second].map(|end| text("", track::direction(end.course_deg).into()));
    group("train-ends", vec![row, group("directions", names.into())])
}

fn car_class(train: &TrainPicture, car: &PicturedCar) -> &'static str {
    match car.details.load {
        _ if car.is_in_question || car.is_in_train && !train.is_end_known => "car doubt",
        _ if !car.is_in_train => "car parked",
        _ if car.details.is_surely_empty() => "car",
        _ => "car full",
    }
}

fn car_label(car: &PicturedCar) -> String {
    let state = match car.details.load {
        _ if !car.is_in_train => words::NOT_COUPLED,
        Load::Full => words::LOADED,
        _ if car.details.is_surely_empty() => words::EMPTY,
        _ => words::LOAD_UNKNOWN,
    };
    format!("{}\n{}", car.id, state.get())
}

/// The car that was tapped, or else the outermost of the train, with those beyond it.
fn chosen_car<'a>(
    train: &'a TrainPicture,
    chosen: Option<&str>,
) -> Option<(&'a PicturedEnd, &'a PicturedCar, &'a [PicturedCar])> {
    let find = |matches: &dyn Fn(&PicturedCar) -> bool| {
        train.ends.iter().find_map(|end| {
            let index = end.cars.iter().rposition(matches)?;
            Some((end, &end.cars[index], &end.cars[index..]))
        })
    };
    find(&|car| Some(&*car.id) == chosen).or_else(|| find(&|car| car.is_in_train))
}

/// What can be said of the chosen car.
fn choices(train: &TrainPicture, chosen: Option<&str>) -> Vec<AnyView> {
    let Some((end, car, outward)) = chosen_car(train, chosen) else {
        return vec![text("hint", words::NO_CARS_HINT.get().into())];
    };
    let id = || car.id.clone();
    if !car.is_in_train {
        let label = words::COUPLED_TO.with(&[("cars", &car.id)]);
        return vec![group(
            "choices",
            vec![answer("button", label, CarsChange::Couple(id()))],
        )];
    }
    let by_load = |(load, label): (Load, crate::shell::Message)| {
        let is_so = car.details.load == load && (load == Load::Full || car.details.is_load_checked);
        let change = CarsChange::SetLoad(id(), load);
        pressable(
            "button",
            label.get().into(),
            Some(is_so),
            Box::new(move || say(change.clone())),
        )
    };
    let mut first =
        Vec::from([(Load::Full, words::LOADED), (Load::Empty, words::EMPTY)].map(by_load));
    for side in &train.ends {
        let has_one_side = train
            .ends
            .iter()
            .any(|it| it.cars.iter().all(|car| !car.is_in_train));
        if !train.is_end_known || side.end != end.end && has_one_side {
            let label =
                words::CARS_AT_END.with(&[("direction", &track::direction(side.course_deg))]);
            first.push(answer("button", label, CarsChange::SetEnd(side.end)));
        }
    }
    let left = Vec::from_iter(outward.iter().filter(|it| it.is_in_train).map(|it| &*it.id));
    let leave = words::LEAVE_HERE.with(&[("cars", &left.join(", "))]);
    let discard = words::NEVER_COUPLED.with(&[("cars", &car.id)]);
    let second = vec![
        answer("button", leave, CarsChange::Leave(id())),
        answer("button", discard, CarsChange::Discard(id())),
    ];
    vec![group("choices", first), group("choices", second)]
}

fn ask(question: CarsQuestion) -> AnyView {
    let (class, asked, mut answers, no) = match &question {
        CarsQuestion::Left(id) => (
            "cars-question card urgent",
            words::LEFT_QUESTION.with(&[("cars", id)]),
            vec![answer(
                "button primary",
                words::YES.get().into(),
                CarsChange::Leave(id.clone()),
            )],
            CarsChange::StillCoupled(id.clone()),
        ),
        CarsQuestion::Coupled { cars, is_urgent } => {
            let yes = |(index, id): (usize, &String)| {
                let label = match index {
                    0 => words::YES.get().into(),
                    _ => words::AND_TOO.with(&[("cars", &cars[1..=index].join(", "))]),
                };
                answer("button primary", label, CarsChange::Couple(id.clone()))
            };
            let first = cars.first().cloned().unwrap_or_default();
            (
                if *is_urgent {
                    "cars-question card urgent"
                } else {
                    "cars-question card"
                },
                words::COUPLED_QUESTION.with(&[("cars", &first)]),
                cars.iter().enumerate().take(2).map(yes).collect(),
                CarsChange::NotCoupled(first),
            )
        }
    };
    answers.push(answer("button", words::NO.get().into(), no));
    group(class, vec![text("asked", asked), group("answers", answers)])
}

fn offer_undo((change, gone): (CarsChange, Vec<String>)) -> AnyView {
    let (message, cars) = match change {
        CarsChange::Leave(_) => (words::LEFT_BEHIND, gone.join(", ")),
        CarsChange::Couple(id) | CarsChange::StillCoupled(id) => (words::COUPLED_TO, id),
        CarsChange::NotCoupled(id) | CarsChange::Discard(id) => (words::NOT_IN_TRAIN, id),
        _ => (words::CONSIST_CHANGED, String::new()),
    };
    let undo = || cab::act(|terminal, now| terminal.undo_cars(now));
    let parts = vec![
        text("", message.with(&[("cars", &cars)])),
        key("button", words::UNDO.get().into(), undo),
    ];
    group("cars-undo card", parts)
}

fn say(change: CarsChange) {
    cab::act(|terminal, now| terminal.change_cars(change, now));
}

fn answer(class: &'static str, label: String, change: CarsChange) -> AnyView {
    key(class, label, move || say(change.clone()))
}

pub fn key(class: &'static str, label: String, press: impl Fn() + 'static) -> AnyView {
    pressable(class, label, None, Box::new(press))
}

// Every element here is one of these three, since each further shape adds to the download.

fn pressable(
    class: &'static str,
    label: String,
    is_pressed: Option<bool>,
    press: Box<dyn Fn()>,
) -> AnyView {
    let is_pressed = is_pressed.map(|it| it.to_string());
    view! { <button class=class aria-pressed=is_pressed on:click=move |_| press()>{label}</button> }
        .into_any()
}

fn text(class: &'static str, text: String) -> AnyView {
    view! { <span class=class>{text}</span> }.into_any()
}

pub fn group(class: &'static str, parts: Vec<AnyView>) -> AnyView {
    view! { <span class=class>{parts}</span> }.into_any()
}
