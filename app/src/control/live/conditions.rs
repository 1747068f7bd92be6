//! The closures, speed limits and rail condition that supervisors have set, in one list.

use leptos::prelude::*;
use yardwatch_core::engine::{Action, Engine};
use yardwatch_core::language::messages::frame::NO_DATA;
use yardwatch_core::language::messages::live::*;
use yardwatch_core::yard::{RailCondition, ZoneId};

use crate::control::context::ControlContext;
use crate::control::scene::Selection;
use crate::control::ui::{Choice, Form, Options, Row, Section, Table, following, text};
use crate::control::words::{self, DRY, SLIPPERY, STATE, TRACK, WET};
use crate::shell::Translate;

const RAIL_CONDITIONS: Options<RailCondition> = &[
    (RailCondition::Dry, "0", DRY),
    (RailCondition::Wet, "1", WET),
    (RailCondition::Slippery, "2", SLIPPERY),
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Restriction {
    Closure,
    SpeedLimit,
}

#[component]
pub fn TrackConditions() -> impl IntoView {
    let control = ControlContext::expect();
    let scene = control.live;
    let open = move |(_, zone): (Restriction, String)| {
        if let Some(yard) = scene.yard.get_untracked()
            && let Ok(zone) = yard.zone_id(&zone)
        {
            scene.show(Selection::zone(&yard, zone));
        }
    };
    let lift = move |(restriction, zone): (Restriction, String)| {
        control.act(match restriction {
            Restriction::Closure => Action::ReopenTrack { zone },
            Restriction::SpeedLimit => Action::LimitSpeed {
                zone,
                speed_kmh: None,
            },
        })
    };
    view! {
        <Section title=CONDITIONS>
            <Table
                columns=[TRACK, STATE]
                rows=move || scene.read(restriction_rows).unwrap_or_default()
                empty=move || if scene.yard.read().is_some() { NO_RESTRICTIONS } else { NO_DATA }
                on_open=open
                button=control.supervises.then_some(LIFT)
                on_button=lift
            />
            <Rail />
        </Section>
    }
}

pub fn restriction_rows(engine: &Engine) -> Vec<Row<(Restriction, String)>> {
    let restrictions = &engine.conditions().restrictions;
    let row = |restriction, zone: &ZoneId, state: String| {
        let id = &engine.yard()[*zone].id;
        Row::new((restriction, id.clone()), [words::track(id), state])
    };
    let (closed, limits) = (restrictions.closed.iter(), restrictions.speed_limits.iter());
    let closed = closed.map(|zone| row(Restriction::Closure, zone, CLOSED.get().into()));
    let limits =
        limits.map(|(zone, limit)| row(Restriction::SpeedLimit, zone, text::speed(*limit)));
    closed.chain(limits).collect()
}

#[component]
fn Rail() -> impl IntoView {
    let control = ControlContext::expect();
    let in_force = Memo::new(move |_| {
        let rail = |engine: &Engine| engine.conditions().restrictions.rail(engine.yard());
        control.live.read(rail).unwrap_or_default()
    });
    let action = |condition| Action::SetRail { condition };
    let state = move || view! { <p>{move || words::action(&action(in_force.get()))}</p> };
    let chosen = following(move || in_force.get());
    view! {
        <Show when=move || control.supervises fallback=state>
            <div class="stack">
                {state()}
                <Form submit=SET_RAIL on_submit=move || control.act(action(chosen.get_untracked()))>
                    <Choice label=RAIL value=chosen options=RAIL_CONDITIONS />
                </Form>
            </div>
        </Show>
    }
}
