//! A draft's stop marks, beacons, detectors, derailers and crossings: where they are, and their cards.

use std::sync::Arc;

use leptos::prelude::*;
use yardwatch_core::language::messages::remedy::LAY_DETECTORS;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::units::{Metres, Seconds};
use yardwatch_core::yard::edit::{Edit, Fixture};
use yardwatch_core::yard::{Position, Yard, YardFile};

use super::doubts::Remarks;
use super::draft::{Draft, Picked};
use super::numbers::{Number, Numbers, number};
use crate::control::scene::SelectionCard;
use crate::control::ui::{Button, Checkbox, FieldValue, Form, Input, following};
use crate::shell::{Message, Translate};

/// One of them on the track. A crossing has one for each of its tracks.
pub struct Placed<'a> {
    pub kind: Fixture,
    pub index: usize,
    pub id: &'a str,
    pub position: Position,
}

pub fn all(yard: &Yard) -> impl Iterator<Item = Placed<'_>> {
    let file = yard.file();
    let at = move |zone: &str, offset| yard.find_place(zone, offset).ok();
    let stops = file.stops.iter().map(|it| {
        (
            &it.id,
            yard.find_position(&it.zone, it.offset_m, &it.toward).ok(),
        )
    });
    let beacons = file
        .beacons
        .iter()
        .map(move |it| (&it.id, at(&it.zone, it.offset_m)));
    let detectors = file
        .detectors
        .iter()
        .map(move |it| (&it.id, at(&it.zone, it.offset_m)));
    let derailers = file
        .derailers
        .iter()
        .map(move |it| (&it.id, at(&it.zone, it.offset_m)));
    let roads = file.crossings.iter().enumerate();
    let roads = roads.flat_map(|(index, it)| {
        yard.roads(it)
            .map(move |road| (Fixture::Crossing, (index, (&it.id, Some(road)))))
    });
    let all = (stops.enumerate().map(|it| (Fixture::Stop, it)))
        .chain(beacons.enumerate().map(|it| (Fixture::Beacon, it)))
        .chain(derailers.enumerate().map(|it| (Fixture::Derailer, it)))
        .chain(roads)
        .chain(detectors.enumerate().map(|it| (Fixture::Detector, it)));
    all.filter_map(|(kind, (index, (id, position)))| {
        Some(Placed {
            kind,
            index,
            id,
            position: position?,
        })
    })
}

/// How the card reaches one kind of entry.
struct Table {
    title: Message,
    numbers: &'static [Number],
    count: fn(&YardFile) -> usize,
    id: fn(&mut YardFile, usize) -> &mut String,
    remove: fn(&mut YardFile, usize),
}

macro_rules! table {
    ($title:expr, $entries:ident, [$($number:expr),*]) => {{
        static TABLE: Table = Table {
            title: $title,
            numbers: &[$($number),*],
            count: |file| file.$entries.len(),
            id: |file, index| &mut file.$entries[index].id,
            remove: |file, index| _ = file.$entries.remove(index),
        };
        &TABLE
    }};
}

const HEARTBEAT_NUMBER: Number = Number {
    label: HEARTBEAT,
    is_optional: true,
    read: |file, index| file.detectors[index].heartbeat_s.map(|it| it.0),
    write: |file, index, seconds| file.detectors[index].heartbeat_s = seconds.map(Seconds),
};

fn table(kind: Fixture) -> &'static Table {
    match kind {
        Fixture::Beacon => table!(
            BEACON,
            beacons,
            [number!(OFFSET, |file, at| file.beacons[at].offset_m.0)]
        ),
        Fixture::Derailer => table!(
            DERAILER,
            derailers,
            [number!(OFFSET, |file, at| file.derailers[at].offset_m.0)]
        ),
        Fixture::Detector => table!(
            DETECTOR,
            detectors,
            [
                number!(OFFSET, |file, at| file.detectors[at].offset_m.0),
                HEARTBEAT_NUMBER
            ]
        ),
        Fixture::Crossing => table!(CROSSING, crossings, []),
        _ => table!(
            STOP,
            stops,
            [
                number!(OFFSET, |file, at| file.stops[at].offset_m.0),
                number!(CAR, |file, at| file.stops[at].car),
                number!(TOLERANCE, |file, at| file.stops[at].tolerance_m.0)
            ]
        ),
    }
}

/// The one that was added last.
pub fn newest(yard: &Yard, kind: Fixture) -> Option<Picked> {
    Some(Picked::Fixture(
        kind,
        (table(kind).count)(yard.file()).checked_sub(1)?,
    ))
}

#[component]
pub fn FixtureCard(draft: Draft, kind: Fixture, index: usize) -> impl IntoView {
    let table = table(kind);
    let yard = move || {
        draft
            .yard
            .get()
            .filter(|it| index < (table.count)(it.file()))
    };
    let own_id = Memo::new(move |_| {
        yard()
            .and_then(|yard| {
                Some(
                    all(&yard)
                        .find(|it| (it.kind, it.index) == (kind, index))?
                        .id
                        .to_owned(),
                )
            })
            .unwrap_or_default()
    });
    let (id, numbers) = (
        following(move || own_id.get()),
        Numbers::new(draft, table.numbers, index, table.count),
    );
    let signs = following(move || {
        let yard = yard().filter(|_| kind == Fixture::Stop);
        let signs = yard.iter().flat_map(|it| &it.file().stops[index].signs_m);
        Vec::from_iter(signs.map(|it| it.0.to_string())).join(", ")
    });
    let save = move || {
        let typed = signs.trimmed();
        let typed = typed
            .split([',', '、', ' ', ';'])
            .filter(|it| !it.is_empty());
        let Ok(signs) = typed
            .map(|it| it.parse().map(Metres))
            .collect::<Result<Vec<_>, _>>()
        else {
            return draft.control.refuse(BAD_SIGNS.get().into());
        };
        draft.edit(&|file| {
            let old = std::mem::replace((table.id)(file, index), id.trimmed());
            rename_in_crossings(file, kind, &old, &id.trimmed());
            numbers.write(file);
            if kind == Fixture::Stop {
                file.stops[index].signs_m.clone_from(&signs);
            }
        });
    };
    let delete = move || {
        draft.picked.set(None);
        draft.edit(&|file| {
            (table.remove)(file, index);
            file.drop_dangling_approaches();
        });
    };
    view! {
        <SelectionCard selected=draft.picked title=move || format!("{} {}", table.title.get(), own_id.get())>
            <Remarks draft picked=Picked::Fixture(kind, index) />
            <Form submit=APPLY on_submit=save>
                <Input label=ID value=id />
                {numbers.inputs()}
                {(kind == Fixture::Stop).then(|| view! { <div class="wide"><Input label=SIGNS value=signs required=false /></div> })}
            </Form>
            {move || yard().map(|yard| extras(draft, yard, kind, index))}
            <Button label=DELETE on_press=delete />
        </SelectionCard>
    }
}

fn rename_in_crossings(file: &mut YardFile, kind: Fixture, old: &str, new: &str) {
    for crossing in &mut file.crossings {
        let mut names = Vec::from_iter(
            crossing
                .obstacle
                .iter_mut()
                .filter(|_| kind == Fixture::Detector),
        );
        for approach in &mut crossing.approaches {
            match kind {
                Fixture::Detector => names.extend([&mut approach.start, &mut approach.stop]),
                Fixture::Crossing => {
                    names.extend(approach.before.iter_mut().chain(&mut approach.after))
                }
                _ => {}
            }
        }
        names
            .into_iter()
            .filter(|it| *it == old)
            .for_each(|it| *it = new.into());
    }
}

fn extras(draft: Draft, yard: Arc<Yard>, kind: Fixture, index: usize) -> AnyView {
    let file = yard.file();
    match kind {
        Fixture::Stop => {
            let turn = move |file: &mut YardFile| {
                let stop = &mut file.stops[index];
                let ends = file
                    .zones
                    .iter()
                    .filter(|it| it.id == stop.zone)
                    .flat_map(|it| [&it.from, &it.to]);
                stop.toward = { ends }
                    .find(|it| **it != stop.toward)
                    .cloned()
                    .unwrap_or_default();
            };
            view! { <Button label=TURN on_press=move || _ = draft.edit(&turn) /> }.into_any()
        }
        Fixture::Detector => {
            let on_change =
                move |is_on| _ = draft.edit(&|file| file.detectors[index].directional = is_on);
            view! { <Checkbox label=DIRECTIONAL.get() is_checked=file.detectors[index].directional on_change /> }.into_any()
        }
        Fixture::Crossing => {
            let crossing = &file.crossings[index];
            let size = match crossing.approaches.len() {
                0 => NO_APPROACHES.get().into(),
                approaches => CROSSING_SIZE
                    .with(&[("tracks", &crossing.at.len()), ("approaches", &approaches)]),
            };
            let lay = [Edit::LayDetectors(crossing.id.clone())];
            let on_change =
                move |is_on| _ = draft.edit(&|file| file.crossings[index].reversing = is_on);
            view! {
                <p>{size}</p>
                <Checkbox label=REVERSING.get() is_checked=crossing.reversing on_change />
                <Button label=LAY_DETECTORS on_press=move || _ = draft.apply(&lay) />
            }
            .into_any()
        }
        _ => ().into_any(),
    }
}
