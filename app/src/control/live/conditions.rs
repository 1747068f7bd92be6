//! All that supervisors have laid over the yard, so that none of it is forgotten.

use leptos::prelude::*;
use yardwatch_core::engine::{Action, Engine};
use yardwatch_core::language::messages::live::*;
use yardwatch_core::yard::{RailCondition, ZoneId};

use crate::control::context::ControlContext;
use crate::control::scene::Selection;
use crate::control::ui::{self, Field, Form, Row, Table, text};
use crate::control::words::{self, DRY, SLIPPERY, STATE, TRACK, WET};
use crate::shell::Translate;

const RAILS: [RailCondition; 3] = [
    RailCondition::Dry,
    RailCondition::Wet,
    RailCondition::Slippery,
];

pub fn view(control: ControlContext) -> AnyView {
    let scene = control.live;
    let mut table = Table::new(&[TRACK, STATE], NO_RESTRICTIONS, move || {
        scene.read(rows).unwrap_or_default()
    })
    .on_open(move |key| {
        let found = scene.peek(|engine| {
            Some(Selection::zone(
                engine.yard(),
                engine.yard().zone_id(key.split_once('/')?.1).ok()?,
            ))
        });
        found
            .flatten()
            .into_iter()
            .for_each(|zone| scene.show(zone));
    });
    if control.supervises {
        table = table.button(LIFT, move |key| match key.split_once('/') {
            Some(("closed", zone)) => control.act(Action::ReopenTrack { zone: zone.into() }),
            Some((_, zone)) => control.act(Action::LimitSpeed {
                zone: zone.into(),
                speed_kmh: None,
            }),
            None => {}
        });
    }
    ui::section(CONDITIONS, vec![table.view(), rail(control)])
}

fn rows(engine: &Engine) -> Vec<Row> {
    let restrictions = &engine.conditions().restrictions;
    let row = |kind: &str, zone: &ZoneId, state: String| {
        let id = &engine.yard()[*zone].id;
        Row::new(format!("{kind}/{id}"), vec![id.clone(), state])
    };
    let closed = restrictions
        .closed
        .iter()
        .map(|zone| row("closed", zone, CLOSED.get().into()));
    closed
        .chain(
            restrictions
                .speed_limits
                .iter()
                .map(|(zone, limit)| row("limit", zone, text::speed(*limit))),
        )
        .collect()
}

fn rail(control: ControlContext) -> AnyView {
    let present = Memo::new(move |_| {
        control
            .live
            .read(|engine| engine.conditions().restrictions.rail(engine.yard()))
            .unwrap_or_default()
    });
    let state = ui::paragraph("", move || {
        words::action(&Action::SetRail {
            condition: present.get(),
        })
    });
    if !control.supervises {
        return state;
    }
    let choice = Field::new(RAIL, "0");
    Effect::new(move || choice.value.set((present.get() as usize).to_string()));
    let set = move || {
        control.act(Action::SetRail {
            condition: RAILS[choice.number().unwrap_or_default() as usize],
        })
    };
    let form = Form::inline(
        vec![choice.choice_of(&[("0", DRY), ("1", WET), ("2", SLIPPERY)])],
        SET_RAIL,
    );
    ui::group("stack", vec![state, form.on_submit(set)])
}
