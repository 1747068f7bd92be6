//! The limit, the next switch, the next hazard and the stopping distance, for reading at a glance.

use leptos::prelude::*;
use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::{Hazard, SwitchLie};
use yardwatch_core::language::messages::outlook::*;
use yardwatch_core::units::{Metres, Speed};

use super::cab::Cab;
use crate::shell::{Icon, Message, Translate, icon, language};

/// One value under its title.
#[derive(Clone, Default, PartialEq)]
struct Tile {
    distance: Option<Metres>,
    words: String,
    icon: Option<Icon>,
    is_abnormal: bool,
}

type ReadTile = fn(Cab) -> Tile;

fn whole_kmh(speed: Speed) -> i32 {
    speed.kmh().round() as i32
}

/// A round sign, for beside the speed.
pub fn limit(cab: Cab) -> AnyView {
    let kmh = Memo::new(move |_| cab.outlook.read().limit.map(whole_kmh));
    let label = move || kmh.get().map(|kmh| LIMIT.with(&[("kmh", &kmh)]));
    view! { <span class="limit" role="img" aria-label=label hidden=move || kmh.get().is_none()>{kmh}</span> }.into_any()
}

pub fn view(cab: Cab) -> AnyView {
    let tiles: [(Message, ReadTile); 3] = [(SWITCH, switch), (HAZARD, hazard), (STOPS_IN, stop)];
    let draw = |(title, read): (Message, ReadTile)| {
        let tile = Memo::new(move |_| read(cab));
        let distance =
            move || (tile.read().distance).map_or("–".into(), |it| format!("{} m", it.0 as u32));
        view! {
            <div class="card" class:abnormal=move || tile.read().is_abnormal>
                <dt>{title.text()}</dt>
                <dd><b>{distance}</b> <span>{move || tile.read().icon.map(icon)} {move || tile.read().words.clone()}</span></dd>
            </div>
        }
    };
    view! { <dl class="outlook">{tiles.map(draw)}</dl> }.into_any()
}

fn switch(cab: Cab) -> Tile {
    let Some(switch) = cab.outlook.read().switch else {
        return Tile::default();
    };
    let (words, shape) = match switch.lie {
        SwitchLie::Left => (LEFT, "M16 21v-7L7 5M7 12V5h7"),
        SwitchLie::Right => (RIGHT, "M8 21v-7l9-9M17 12V5h-7"),
        SwitchLie::Set => (SET, "M12 21V4M6 10l6-6l6 6"),
        SwitchLie::Against => (AGAINST, "M5 5l14 14M19 5L5 19"),
        SwitchLie::Unknown => (UNKNOWN, "M12 21v-8L5 4M12 13l7-9"),
    };
    Tile {
        distance: Some(Metres(switch.distance.0.floor())),
        words: words.get().into(),
        icon: Some(Icon(shape)),
        is_abnormal: switch.lie == SwitchLie::Against,
    }
}

fn hazard(cab: Cab) -> Tile {
    let outlook = cab.outlook.read();
    let Some((distance, hazard)) = &outlook.hazard else {
        return Tile::default();
    };
    let words = match hazard {
        Hazard::Train(loco) => TRAIN.with(&[("loco", loco)]),
        Hazard::Cars(name) => CARS.with(&[("name", name)]),
        Hazard::ClosedTrack => language().title(Kind::ClosedTrack).into(),
        Hazard::EndOfTrack => language().title(Kind::EndOfTrack).into(),
        Hazard::Crossing => CROSSING.get().into(),
        Hazard::Limit(limit) => LIMIT.with(&[("kmh", &whole_kmh(*limit))]),
        _ => String::new(),
    };
    Tile {
        distance: Some(Metres(distance.0.floor())),
        words,
        ..Tile::default()
    }
}

fn stop(cab: Cab) -> Tile {
    let distance = cab.outlook.read().stopping_distance;
    Tile {
        distance: distance.map(|it| Metres(it.0.ceil())),
        ..Tile::default()
    }
}
